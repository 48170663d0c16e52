//! The payloads of the golden files. They use every feature of the format, most of which no short recipe leads an
//! encoder to, and some of which hufz no longer writes.

use std::fs;
use std::sync::LazyLock;

use hufz::internals::{BlockHeader, FRAME_START, Header};

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/golden/files");
/// A longer block would slow the runs down, and in a longer payload few edits would hit a field that matters.
const MAX_ORIGINAL_BYTES: usize = 640 * 1024;
const MAX_PAYLOAD_BYTES: usize = 8 * 1024;

/// A header and its payload.
pub type Block = (BlockHeader, Vec<u8>);

/// In the order of the files' names, so that a saved input keeps its meaning on any machine.
static BLOCKS: LazyLock<Vec<Block>> = LazyLock::new(|| {
    let entries = fs::read_dir(FOLDER).expect("the golden files");
    let mut paths = Vec::from_iter(entries.map(|entry| entry.expect("a golden file").path()));
    paths.sort();
    let blocks = paths.iter().flat_map(|path| blocks_in(&fs::read(path).expect("a golden file")));
    blocks
        .filter(|(header, payload)| header.original_length <= MAX_ORIGINAL_BYTES && payload.len() <= MAX_PAYLOAD_BYTES)
        .collect()
});

/// One of the blocks whose method is among `numbers`.
pub fn block(numbers: &[u8], choice: u8) -> &'static Block {
    let blocks = BLOCKS.iter().filter(|(header, _)| numbers.contains(&header.coding.number));
    blocks.cycle().nth(choice.into()).expect("a golden block of each method")
}

/// A file of another format has none.
fn blocks_in(mut file: &[u8]) -> Vec<Block> {
    let mut blocks = Vec::new();
    while let Some(frame) = file.strip_prefix(&FRAME_START) {
        file = frame;
        while let Some((header, header_bytes)) = Header::at_start_of(file) {
            file = &file[header_bytes..];
            let (Header::Block(fields) | Header::Index(fields)) = header else { break };
            let payload = file.split_off(..fields.coded_length).expect("a whole payload");
            if matches!(header, Header::Block(_)) {
                blocks.push((fields, payload.to_vec()));
            }
        }
    }
    blocks
}

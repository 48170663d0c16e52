//! The index and the seekable decoder, behind the index's checksum.

use std::io::{Cursor, Read, Seek, SeekFrom};
use std::sync::LazyLock;

use arbitrary::Arbitrary;
use hufz::internals::{Buffer, Coding, Scratch, encode};
use hufz::{ExpandOptions, Expander, Method, Options, SeekableDecoder};

use crate::frames::write_frame;
use crate::inputs::{Edit, edited};

/// Around the index's stride, and far below it.
const BLOCK_LENGTHS: [usize; 4] = [9, 300_000, 1 << 20, (1 << 20) + 1];

/// A block, its coding and its payload.
type Coded = (Vec<u8>, &'static Coding, Vec<u8>);

/// For each length, a block of one repeated byte that tells which it is.
static BLOCKS: LazyLock<[Coded; 4]> = LazyLock::new(|| {
    std::array::from_fn(|kind| {
        let (block, mut payload) = (vec![kind as u8; BLOCK_LENGTHS[kind]], Buffer::default());
        let coding = encode(&block, &Options::new().method(Method::Rle), &mut Scratch::default(), &mut payload);
        let payload = if coding.is_stored() { block.clone() } else { payload.to_vec() };
        (block, coding, payload)
    })
});

#[derive(Arbitrary, Debug)]
struct Frame {
    blocks: Vec<u8>,
    /// Damage to the index, which then gets a sound header; `None` for no index.
    index_edits: Option<Vec<Edit>>,
}

/// Joined frames, damage to them, and the places to read.
#[derive(Arbitrary, Debug)]
pub struct Journey {
    stops: [u32; 4],
    padding_bytes: u8,
    edits: Vec<Edit>,
    frames: Vec<Frame>,
}

impl Frame {
    /// Appends the frame to `packed`, and its blocks' kinds to `kinds`.
    fn write(&self, packed: &mut Vec<u8>, kinds: &mut Vec<usize>) {
        let first = kinds.len();
        kinds.extend(self.blocks.iter().take(7).map(|&kind| usize::from(kind) % BLOCKS.len()));
        let blocks = kinds[first..].iter().map(|&kind| &BLOCKS[kind]);
        let blocks = blocks.map(|(block, coding, payload)| (&block[..], *coding, &payload[..]));
        write_frame(blocks, self.index_edits.as_deref(), packed);
    }
}

/// Whatever an index says, each read of undamaged frames must give the right byte, unless the index claims the frames
/// before it for its own. Nothing may panic on damaged ones.
pub fn check_seeking(journey: &Journey) {
    let (mut packed, mut kinds) = (Vec::new(), Vec::new());
    journey.frames.iter().take(3).for_each(|frame| frame.write(&mut packed, &mut kinds));
    packed.resize(packed.len() + usize::from(journey.padding_bytes), 0);
    let packed = edited(packed, &journey.edits);
    let length: usize = kinds.iter().map(|&kind| BLOCK_LENGTHS[kind]).sum();
    let is_sound = |frame: &Frame| frame.index_edits.as_ref().is_none_or(Vec::is_empty);
    let has_one_answer = journey.frames.len() == 1 || journey.frames.iter().all(is_sound);
    let must_agree = journey.edits.is_empty() && !journey.frames.is_empty() && has_one_answer;

    let info = hufz::info(Cursor::new(&packed)).map(|info| info.totals().original_bytes());
    assert!(!must_agree || info.is_ok_and(|bytes| bytes == length as u64));
    let (mut decoder, expander) = (SeekableDecoder::new(Cursor::new(&packed)), Expander::new(&ExpandOptions::new()));
    for stop in journey.stops.map(|stop| stop as usize % (length + 2)) {
        let mut ends =
            kinds.iter().scan(0, |end, &kind| Some((std::mem::replace(end, *end + BLOCK_LENGTHS[kind]), kind)));
        let expected =
            Vec::from_iter(ends.find(|&(start, kind)| stop < start + BLOCK_LENGTHS[kind]).map(|(_, kind)| kind as u8));
        let (mut read, mut ranged) = (Vec::new(), Vec::new());
        let sought =
            decoder.seek(SeekFrom::Start(stop as u64)).and_then(|_| (&mut decoder).take(1).read_to_end(&mut read));
        let cut = expander.expand_range(Cursor::new(&packed), &mut ranged, stop as u64..=stop as u64);
        assert!(!must_agree || (sought.is_ok() && cut.is_ok() && read == expected && ranged == expected));
    }
    let found = decoder.original_len();
    assert!(!must_agree || found.is_ok_and(|bytes| bytes == length as u64));
}

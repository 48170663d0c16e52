//! Frames with an index, which hufz itself gives only to originals that are too long to fuzz.

use hufz::internals::{BlockHeader, Coding, FRAME_START, Header, Index};

use crate::inputs::{Edit, edited};

/// Appends a frame of `blocks`, each an original, its coding and its payload. `index_edits` are damage to the index,
/// which then gets a sound header; `None` for no index.
pub fn write_frame<'a>(
    blocks: impl Iterator<Item = (&'a [u8], &'static Coding, &'a [u8])>,
    index_edits: Option<&[Edit]>,
    packed: &mut Vec<u8>,
) {
    let (start, mut index, mut position, mut id) = (packed.len(), Index::default(), 0, None);
    packed.extend(FRAME_START);
    for (original, coding, payload) in blocks {
        let stored = BlockHeader::stored(position, original);
        let frame_id = *id.get_or_insert(stored.checksum);
        let header = BlockHeader { coding, coded_length: payload.len(), frame_id, ..stored };
        index.add(&header, (packed.len() - start) as u64);
        Header::Block(header).write(packed);
        packed.extend(payload);
        position = header.end();
    }
    if let Some((edits, frame_id)) = index_edits.zip(id) {
        let mut payload = Vec::new();
        index.write((packed.len() - start) as u64, |byte| payload.push(byte));
        let mut payload = edited(payload, edits);
        payload.resize(payload.len().max(1), 0);
        Header::Index(BlockHeader { frame_id, ..BlockHeader::stored(position, &payload) }).write(packed);
        packed.extend(payload);
    }
    Header::End { position }.write(packed);
}

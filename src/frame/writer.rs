//! Writes what a frame has around its payloads: magic, version, headers, index and end marker.

use std::io::{self, IoSlice, Write};

use super::header::{BlockHeader, FRAME_START, Header};
use super::index::{Index, MAX_UNINDEXED_BYTES};
use crate::totals::Totals;

/// Spells one frame, given its blocks in order. The caller writes each piece before asking for the next.
#[derive(Default)]
pub struct Framer {
    /// Of the pieces given out, and their payloads.
    pub totals: Totals,
    frame_id: u32,
    index: Index,
    piece: Vec<u8>,
}

impl Framer {
    /// Begins another frame, in the same memory.
    pub fn restart(&mut self) {
        self.totals = Totals::default();
        self.index.clear();
    }

    /// The piece given out last.
    pub fn piece(&self) -> &[u8] {
        &self.piece
    }

    /// What goes in front of the next block's payload.
    pub fn before_payload(&mut self, header: BlockHeader) -> &[u8] {
        let offset = self.start_piece();
        if header.position == 0 {
            self.frame_id = header.checksum;
        }
        Header::Block(BlockHeader { frame_id: self.frame_id, ..header }).write(&mut self.piece);
        self.index.add(&header, offset);
        self.totals.original_bytes = header.end();
        self.totals.compressed_bytes += (self.piece.len() + header.coded_length) as u64;
        &self.piece
    }

    /// What follows the last payload.
    pub fn ending(&mut self) -> &[u8] {
        let (offset, position) = (self.start_piece(), self.totals.original_bytes);
        if position > MAX_UNINDEXED_BYTES {
            // The header needs the payload's checksum, so it is written second and moved to the front.
            self.index.write(offset, |byte| self.piece.push(byte));
            let header = BlockHeader { frame_id: self.frame_id, ..BlockHeader::stored(position, &self.piece) };
            Header::Index(header).write(&mut self.piece);
            self.piece.rotate_left(header.coded_length);
        }
        Header::End { position }.write(&mut self.piece);
        self.totals.compressed_bytes += self.piece.len() as u64;
        &self.piece
    }

    /// Gives the offset of the piece's header. The frame's start goes out with its first header, so that nothing is
    /// written for an input that cannot be read at all.
    fn start_piece(&mut self) -> u64 {
        self.piece.clear();
        if self.totals.compressed_bytes == 0 {
            self.piece.extend(FRAME_START);
        }
        self.totals.compressed_bytes + self.piece.len() as u64
    }
}

/// Writes both `parts` from `sent_bytes` on, and counts those up. After a failure it can be called again.
///
/// One system call takes a header and its payload, with no copy to join them.
pub fn send(output: &mut impl Write, parts: [&[u8]; 2], sent_bytes: &mut usize) -> io::Result<()> {
    let mut unsent = &mut parts.map(IoSlice::new)[..];
    IoSlice::advance_slices(&mut unsent, *sent_bytes);
    while !unsent.is_empty() {
        match output.write_vectored(unsent) {
            Ok(0) => return Err(io::ErrorKind::WriteZero.into()),
            Ok(len) => {
                *sent_bytes += len;
                IoSlice::advance_slices(&mut unsent, len);
            }
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    Ok(())
}

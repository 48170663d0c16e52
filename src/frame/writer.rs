//! Writes a frame: magic, version, blocks, end marker.

use std::io::{self, IoSlice, Write};

use super::block::Block;
use super::header::{BlockHeader, Header};
use super::magic::{MAGIC, VERSION};
use super::stream::Totals;

/// Writes compressed blocks in order. Nothing is written before the first block, or the end.
pub struct FrameWriter<W> {
    pub output: W,
    pub totals: Totals,
    /// What goes out in front of the next payload.
    pending: Vec<u8>,
    frame_id: Option<u32>,
}

impl<W: Write> FrameWriter<W> {
    pub fn new(output: W) -> Self {
        Self { output, totals: Totals::default(), pending: [&MAGIC[..], &[VERSION]].concat(), frame_id: None }
    }

    pub fn write_block(&mut self, block: &Block) -> io::Result<()> {
        let frame_id = *self.frame_id.get_or_insert(block.header.checksum);
        self.totals.original_bytes += block.original.len() as u64;
        self.write(Header::Block(BlockHeader { frame_id, ..block.header }), block.payload())
    }

    /// Writes the end marker, and flushes.
    pub fn finish(&mut self) -> io::Result<()> {
        self.write(Header::End { position: self.totals.original_bytes }, &[])?;
        self.output.flush()
    }

    /// One system call takes the header and the payload, with no copy to join them.
    fn write(&mut self, header: Header, payload: &[u8]) -> io::Result<()> {
        header.write(&mut self.pending);
        self.totals.compressed_bytes += (self.pending.len() + payload.len()) as u64;
        let mut parts = &mut [IoSlice::new(&self.pending), IoSlice::new(payload)][..];
        while !parts.is_empty() {
            match self.output.write_vectored(parts) {
                Ok(0) => return Err(io::ErrorKind::WriteZero.into()),
                Ok(written) => IoSlice::advance_slices(&mut parts, written),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        self.pending.clear();
        Ok(())
    }
}

//! One block in both its forms: the unit of work for a thread.

use super::header::{self, BlockHeader};
use crate::bits::Buffer;
use crate::codec::{self, Scratch};
use crate::error::{Damage, Result};
use crate::options::Options;

/// A block's header and buffers. The buffers are reused from block to block.
pub struct Block {
    pub header: BlockHeader,
    /// Where the header begins in the compressed input.
    pub offset: u64,
    /// Where the payload begins in its file, if it is still to be read from there.
    pub payload_offset: u64,
    pub original: Buffer,
    /// Unused while the block is stored: its payload is then `original` itself.
    coded: Buffer,
}

impl Default for Block {
    fn default() -> Self {
        let header = BlockHeader {
            coding: &codec::STORED,
            position: 0,
            original_length: 0,
            coded_length: 0,
            frame_id: 0,
            checksum: 0,
        };
        Self { header, offset: 0, payload_offset: 0, original: Buffer::default(), coded: Buffer::default() }
    }
}

impl Block {
    /// Codes `original`, which lies at `header.position`. Sets the rest of the header, except `frame_id`.
    pub fn compress(&mut self, options: &Options, scratch: &mut Scratch) {
        self.header.checksum = header::checksum(self.header.position, &self.original);
        scratch.position = self.header.position;
        self.header.coding = codec::encode(&self.original, options, scratch, &mut self.coded);
        self.header.original_length = self.original.len();
        self.header.coded_length = self.payload().len();
    }

    pub fn payload(&self) -> &[u8] {
        if self.header.coding.is_stored() { &self.original } else { &self.coded }
    }

    /// The place for the payload that `header` announces.
    pub fn payload_room(&mut self) -> &mut [u8] {
        let header = self.header;
        let payload = if header.coding.is_stored() { &mut self.original } else { &mut self.coded };
        // Room that is not touched costs little, and spares a move to fresh pages for a longer payload.
        payload.reset(header.original_length);
        payload.reset(header.coded_length)
    }

    /// Has `read` fill in the payload, and expands it. The payload's buffer is the thread's and not the
    /// block's, so that a thread's buffers fit in one huge page.
    pub fn read_and_expand(&mut self, scratch: &mut Scratch, read: impl FnOnce(&mut [u8]) -> Result<()>) -> Result<()> {
        self.coded = std::mem::take(&mut scratch.spare_payload);
        let result = read(self.payload_room()).and_then(|()| self.expand(scratch));
        scratch.spare_payload = std::mem::take(&mut self.coded);
        result
    }

    /// Decodes the payload into `original`, and checks it.
    pub fn expand(&mut self, scratch: &mut Scratch) -> Result<()> {
        let BlockHeader { coding, position, original_length, checksum, .. } = self.header;
        if !coding.is_stored() {
            let original = self.original.reset(original_length);
            coding.decode(&self.coded, original, scratch).map_err(|damage| damage.at(self.offset))?;
        }
        if header::checksum(position, &self.original) != checksum {
            return Err(Damage("a block fails its checksum").at(self.offset));
        }
        Ok(())
    }
}

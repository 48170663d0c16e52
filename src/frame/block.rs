//! One block in both its forms: the unit of work for a thread.

use super::header::BlockHeader;
use super::setup::Setup;
use crate::bits::Buffer;
use crate::codec::{self, Scratch, difference};
use crate::error::{Damage, Error, Result};
use crate::method::Method;
use crate::options::{ExpandOptions, Options};
use crate::threads::Pace;

/// How the work of compressing a block compares with reading it.
pub fn pace(options: &Options) -> Pace {
    match options.method {
        _ if options.is_thorough() => Pace::Slow,
        Method::Huffman | Method::ShannonFano | Method::Rle if options.symbol_bits == u8::BITS => Pace::Fast,
        _ => Pace::Moderate,
    }
}

/// Codes `original`, which lies at `position` in its frame. The payload is in `coded`, unless the block is stored.
pub fn compress(
    original: &[u8],
    position: u64,
    setup: &Setup<Options>,
    scratch: &mut Scratch,
    coded: &mut Buffer,
) -> Result<BlockHeader> {
    setup.check_stop()?;
    let options = &setup.options;
    let stored = BlockHeader::stored(position, original);
    coded.clear();
    coded.try_room(original.len())?;
    scratch.ensure(codec::encoding_bytes(options, setup.base.is_some(), original.len()))?;
    scratch.position = position;
    let coding = match &setup.base {
        None => codec::encode(original, options, scratch, coded),
        Some(base) => {
            let mut earlier = std::mem::take(&mut scratch.base_bytes);
            let covered_bytes = base.read(earlier.try_room(original.len())?, position)?;
            let coding = difference::encode(original, earlier.room(covered_bytes), options, scratch, coded);
            scratch.base_bytes = earlier;
            coding
        }
    };
    Ok(if coding.is_stored() { stored } else { BlockHeader { coding, coded_length: coded.len(), ..stored } })
}

/// The payload of a block that [`compress`] gave `header`.
pub fn payload<'a>(header: &BlockHeader, original: &'a [u8], coded: &'a [u8]) -> &'a [u8] {
    if header.coding.is_stored() { original } else { coded }
}

/// Decodes `payload` into `original`, and checks it. The header begins at `offset` in the input.
pub fn expand(
    (header, offset): (&BlockHeader, u64),
    payload: &[u8],
    original: &mut [u8],
    setup: &Setup<ExpandOptions>,
    scratch: &mut Scratch,
) -> Result<()> {
    setup.check_stop()?;
    scratch.ensure(header.coding.decoding_bytes(original.len()))?;
    let mut decode = |original: &mut [u8]| {
        header.coding.decode(payload, original, scratch).map_err(|damage| damage.at(offset))?;
        check(header, offset, original)
    };
    if !header.coding.needs_base() {
        return decode(original);
    }
    let stamp = difference::Stamp::at_start_of(payload, original.len()).map_err(|damage| damage.at(offset))?;
    let base = setup.base.as_ref().ok_or(Error::MissingBase)?;
    let read_base = |original: &mut [u8]| base.read(&mut original[..stamp.covered_bytes], header.position);
    let wrong_base = Error::WrongBase { range: header.position..header.position + stamp.covered_bytes as u64 };
    if read_base(original)? < stamp.covered_bytes {
        return Err(wrong_base);
    }
    // The block's own checksum vouches for the base too. The stamp only says which of the two is at fault.
    decode(original).or_else(|damage| {
        let len = read_base(original)?;
        Err(if difference::Stamp::of(&original[..len]) == stamp { damage } else { wrong_base })
    })
}

fn check(header: &BlockHeader, offset: u64, original: &[u8]) -> Result<()> {
    if header.is_checksum_of(original) { Ok(()) } else { Err(Damage("a block fails its checksum").at(offset)) }
}

/// A block's header and buffers. The buffers are reused from block to block.
#[derive(Default)]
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

impl Block {
    /// Codes `original`, which lies at `header.position`, and sets the rest of the header.
    pub fn compress(&mut self, setup: &Setup<Options>, scratch: &mut Scratch) -> Result<()> {
        scratch.doubt_memory();
        self.header = compress(&self.original, self.header.position, setup, scratch, &mut self.coded)?;
        Ok(())
    }

    pub fn payload(&self) -> &[u8] {
        payload(&self.header, &self.original, &self.coded)
    }

    /// The place for the payload that `header` announces. Asking again gives the same bytes.
    pub fn payload_room(&mut self) -> Result<&mut [u8]> {
        let header = self.header;
        let payload = if header.coding.is_stored() { &mut self.original } else { &mut self.coded };
        // Room that is not touched costs little, and spares a move to fresh pages for a longer payload.
        payload.try_reset(header.original_length)?;
        Ok(payload.reset(header.coded_length))
    }

    /// Has `read` fill in the payload, and expands it. The payload's buffer is the thread's and not the
    /// block's, so that a thread's buffers fit in one huge page.
    pub fn read_and_expand(
        &mut self,
        setup: &Setup<ExpandOptions>,
        scratch: &mut Scratch,
        read: impl FnOnce(&mut [u8]) -> Result<()>,
    ) -> Result<()> {
        self.coded = std::mem::take(&mut scratch.spare_payload);
        let result = self.payload_room().and_then(read).and_then(|()| self.expand(setup, scratch));
        scratch.spare_payload = std::mem::take(&mut self.coded);
        result
    }

    /// Decodes the payload into `original`, and checks it.
    pub fn expand(&mut self, setup: &Setup<ExpandOptions>, scratch: &mut Scratch) -> Result<()> {
        if self.header.coding.is_stored() {
            setup.check_stop()?;
            return check(&self.header, self.offset, &self.original);
        }
        let original = self.original.try_reset(self.header.original_length)?;
        scratch.doubt_memory();
        expand((&self.header, self.offset), &self.coded, original, setup, scratch)
    }
}

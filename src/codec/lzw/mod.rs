//! Lempel-Ziv-Welch. The [`Compressor`] and the [`Expander`] deal in code numbers, so they serve both
//! the `.huf` method here and the `.Z` format, which pack those numbers differently.

mod clearing;
mod compressor;
mod dictionary;
mod expander;
mod matcher;
mod width;

pub use compressor::Compressor;
pub use expander::Expander;
pub use matcher::Matcher;

use self::width::Width;
use super::{Coding, LZW, Scratch};
use crate::bits::{BitReader, BitWriter, Buffer, Cursor};
use crate::error::Damage;
use crate::options::Options;

/// A code number.
pub type Code = u16;

/// The code that empties the dictionary. Those below it are the bytes themselves.
pub const CLEAR: Code = 256;
/// The first code for a learned string.
pub const FIRST_LEARNED: u32 = CLEAR as u32 + 1;

/// Codes are unpacked this many at a time, which keeps both loops short and their data in L1.
pub const BATCH_CODES: usize = 2048;

/// The dictionaries, kept from block to block.
#[derive(Default)]
pub struct Memory {
    compressor: Compressor,
    expander: Expander,
}

/// Writes the widest width, the number of codes, and the codes.
pub fn encode(block: &[u8], options: &Options, scratch: &mut Scratch, payload: &mut Buffer) -> &'static Coding {
    // A short block cannot fill a large dictionary, so it need not wipe one.
    let needed_bits = (block.len() + FIRST_LEARNED as usize).next_power_of_two().ilog2();
    let max_bits = options.max_bits.min(needed_bits.max(*Options::MAX_BITS.start()));
    payload.extend(&[max_bits as u8, 0, 0, 0]);
    let (mut writer, mut width, mut code_count) = (BitWriter::new(payload), Width::new(max_bits), 0);
    let mut write = |codes: &[Code]| {
        code_count += codes.len();
        width.write(codes, &mut writer);
    };
    let compressor = &mut scratch.lzw.compressor;
    compressor.start(max_bits, options);
    compressor.feed(block, &mut write);
    compressor.finish(&mut write);
    writer.finish();
    payload[1..4].copy_from_slice(&code_count.to_le_bytes()[..3]);
    &LZW
}

/// Undoes [`encode`].
pub fn decode(payload: &mut Cursor<'_>, mut block: &mut [u8], scratch: &mut Scratch) -> Result<(), Damage> {
    const WRONG_LENGTH: Damage = Damage("the codes do not add up to the block's length");
    let max_bits = u32::from(payload.byte()?);
    if !Options::MAX_BITS.contains(&max_bits) {
        return Err(Damage("the code width is not 10 to 16 bits"));
    }
    let mut unread_codes = payload.take(3)?.iter().rev().fold(0, |count, &byte| count << 8 | usize::from(byte));
    let (mut reader, mut width) = (BitReader::new(payload.rest()), Width::new(max_bits));
    let expander = &mut scratch.lzw.expander;
    expander.start(max_bits, true);
    let mut deliver =
        |bytes: &[u8]| block.split_off_mut(..bytes.len()).map(|part| part.copy_from_slice(bytes)).ok_or(WRONG_LENGTH);
    let mut batch = [0; BATCH_CODES];
    while unread_codes > 0 {
        let codes = &mut batch[..unread_codes.min(BATCH_CODES)];
        unread_codes -= codes.len();
        width.read(&mut reader, codes);
        reader.used_bytes()?;
        expander.expand(codes, &mut deliver, |_, damage| damage)?;
    }
    expander.flush(&mut deliver)?;
    payload.take(reader.used_bytes()?)?;
    if block.is_empty() { Ok(()) } else { Err(WRONG_LENGTH) }
}

impl Memory {
    /// How much memory it holds.
    pub fn bytes(&self) -> usize {
        self.compressor.bytes() + self.expander.bytes()
    }
}

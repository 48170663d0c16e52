//! LZ77 with Huffman: repeats become references to earlier bytes of the block.
//!
//! A parser cuts the block into [`Sequence`]s. Their parts go into separate byte arrays, each coded by
//! the Huffman array coder, so that expanding is a few vector passes and a copy loop that reads no bits.

mod decode;
mod encode;
mod first;
mod format;
mod literals;
pub mod matching;
mod output;
mod parse;
mod sorted;
mod spell;
#[cfg(test)]
mod tests;

pub use decode::decode;
pub use encode::encode;
pub use first::decode as decode_first;

use super::room::Room;
use crate::bits::Buffer;
pub use crate::kernels::lz77::Sequence;

/// The longest block that the encoder takes. Its tables keep a position in 23 bits.
pub const MAX_BLOCK_BYTES: usize = 1 << 23;

/// How many bytes `level` codes at a time. Up to level 5 the tables forget sooner than a block ends.
pub fn block_bytes(level: u32) -> usize {
    if level <= 5 { MAX_BLOCK_BYTES / 2 } else { MAX_BLOCK_BYTES }
}

/// The tables and arrays, kept from block to block.
#[derive(Default)]
pub struct Memory {
    tables: parse::Tables,
    arrays: format::Arrays,
    /// The block with its calls made absolute.
    filtered: Buffer,
    literal_bytes: usize,
}

impl Memory {
    /// How many bytes of the block encoded last were in no match.
    pub fn literal_bytes(&self) -> usize {
        self.literal_bytes
    }

    /// How much memory it holds.
    pub fn bytes(&self) -> usize {
        self.tables.bytes() + self.arrays.bytes() + self.filtered.capacity()
    }
}

/// Hands out the sequences that `level` finds in a `block` of [`MAX_BLOCK_BYTES`] at most. The bytes
/// after the last sequence are literals.
pub fn parse(block: &[u8], level: u32, mut emit: impl FnMut(Sequence)) {
    let (mut position, mut left_bytes) = (0, 0);
    parse::run(block, level, &mut parse::Tables::default(), &mut Room::default(), &mut |sequences, end| {
        for &sequence in sequences {
            position += (sequence.literal_bytes + sequence.match_bytes) as usize;
            emit(Sequence { literal_bytes: std::mem::take(&mut left_bytes) + sequence.literal_bytes, ..sequence });
        }
        left_bytes += (end - position) as u32;
        position = end;
    });
}

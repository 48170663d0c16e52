//! LZ77 with Huffman: repeats become references to earlier bytes of the block.
//!
//! A parser cuts the block into [`Sequence`]s. Their parts go into separate byte arrays, each coded by
//! the Huffman array coder, so that expanding is a few vector passes and a copy loop that reads no bits.

mod decode;
mod encode;
mod format;
pub mod matching;
mod parse;

pub use decode::{decode, decode as decode_first};
pub use encode::encode;
pub use format::Sequence;

/// The encoder's blocks. Its tables keep a position in 22 bits.
pub const MAX_BLOCK_BYTES: usize = 1 << 22;

/// The tables and arrays, kept from block to block.
#[derive(Default)]
pub struct Memory {
    tables: parse::Tables,
    arrays: format::Arrays,
    literal_bytes: usize,
}

impl Memory {
    /// How many bytes of the block encoded last were in no match.
    pub fn literal_bytes(&self) -> usize {
        self.literal_bytes
    }
}

/// Hands out the sequences that `level` finds in a `block` of [`MAX_BLOCK_BYTES`] at most. The bytes
/// after the last sequence are literals.
pub fn parse(block: &[u8], level: u32, emit: impl FnMut(Sequence)) {
    parse::run(block, level, &mut parse::Tables::default(), emit);
}

impl Memory {
    /// How much memory it holds.
    pub fn bytes(&self) -> usize {
        0
    }
}

/// How many bytes `level` codes at a time.
pub fn block_bytes(_level: u32) -> usize {
    MAX_BLOCK_BYTES
}

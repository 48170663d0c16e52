//! Block sorting. The place is reserved; until it is filled, blocks are stored.

use super::{Coding, STORED, Scratch};
use crate::bits::{Buffer, Cursor};
use crate::error::Damage;
use crate::options::Options;

/// The working memory, kept from block to block.
#[derive(Default)]
pub struct Memory {}

impl Memory {
    /// How much memory it holds.
    pub fn bytes(&self) -> usize {
        0
    }
}

/// How many bytes `level` codes at a time.
pub fn block_bytes(_level: u32) -> usize {
    1 << 22
}

/// Appends the payload of `block`.
pub fn encode(block: &[u8], _: &Options, _: &mut Scratch, payload: &mut Buffer) -> &'static Coding {
    payload.extend(block);
    &STORED
}

/// Undoes [`encode`].
pub fn decode(_: &mut Cursor<'_>, _: &mut [u8], _: &mut Scratch) -> Result<(), Damage> {
    Err(Damage("the method is not built yet"))
}

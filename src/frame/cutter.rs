//! Where one block ends and the next begins.

use std::io::Read;

use crate::bits::Buffer;
use crate::error::Result;
use crate::input::read_full;

/// A byte has left the hash after this many more.
const HASHED_BYTES: usize = u64::BITS as usize;

/// A scattered number for each byte. Changing them moves every cut, and with that costs users one full transfer.
const GEARS: [u64; 256] = {
    let (mut gears, mut state, mut byte) = ([0; 256], 0u64, 0);
    while byte < 256 {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        gears[byte] = state ^ (state >> 32);
        byte += 1;
    }
    gears
};

/// Cuts an input into blocks of one length, or by their content.
pub struct Cutter {
    max_block_bytes: usize,
    is_by_content: bool,
    /// What was read beyond the last cut.
    carried: Buffer,
    ended: bool,
}

impl Cutter {
    pub fn new(max_block_bytes: usize, is_by_content: bool) -> Self {
        Self { max_block_bytes, is_by_content, carried: Buffer::default(), ended: false }
    }

    /// A cut is made when this many bytes are waiting, or the input has ended.
    pub fn max_block_bytes(&self) -> usize {
        self.max_block_bytes
    }

    /// The length of the block that `rest` begins with.
    ///
    /// By content, the cut comes after the highest rolling hash in the second half of a full block. Two inputs that
    /// differ only before that half mostly find the same highest hash, and from there on cut alike. Unlike a cut at
    /// the first hash over a threshold, there always is one.
    pub fn block_len(&self, rest: &[u8]) -> usize {
        let Some(window) = rest.get(..self.max_block_bytes).filter(|_| self.is_by_content) else {
            return rest.len().min(self.max_block_bytes);
        };
        let roll = |hash: u64, &byte: &u8| (hash << 1).wrapping_add(GEARS[usize::from(byte)]);
        let (first_half, second_half) = window.split_at(window.len() / 2);
        let mut hash = first_half[first_half.len().saturating_sub(HASHED_BYTES)..].iter().fold(0, roll);
        let (mut highest_hash, mut len) = (0, window.len());
        for (end, byte) in (first_half.len() + 1..).zip(second_half) {
            hash = roll(hash, byte);
            // The last of equals, so that a constant stretch gets full blocks.
            if hash >= highest_hash {
                (highest_hash, len) = (hash, end);
            }
        }
        len
    }

    /// Appends the next block of `input` to `block`, and gives its length; 0 at the end.
    pub fn next(&mut self, input: &mut impl Read, block: &mut Buffer) -> Result<usize> {
        let window = block.try_room(self.max_block_bytes)?;
        let (carried, unread) = window.split_at_mut(self.carried.len());
        carried.copy_from_slice(&self.carried);
        // A terminal would wait for a second end of input.
        let filled = carried.len() + if self.ended { 0 } else { read_full(input, unread)? };
        self.ended = filled < self.max_block_bytes;
        let len = self.block_len(&window[..filled]);
        self.carried.try_reset(filled - len)?.copy_from_slice(&window[len..filled]);
        block.advance(len);
        Ok(len)
    }
}

//! The bit reader.

use super::MAX_BITS_AT_ONCE;
use crate::error::Damage;

/// Reads the bits of a slice, each byte from its highest bit down. Past the end it reads zeros,
/// so that a loop can check [`overran`](Self::overran) once instead of at every step.
#[derive(Clone)]
pub struct BitReader<'a> {
    bytes: &'a [u8],
    position_bits: usize,
}

impl<'a> BitReader<'a> {
    /// Starts at the first bit of `bytes`.
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, position_bits: 0 }
    }

    /// The next `bits` bits, left unread.
    #[inline]
    pub fn peek(&self, bits: u32) -> u64 {
        debug_assert!(bits <= MAX_BITS_AT_ONCE);
        let rest = self.bytes.get(self.position_bits / 8..).unwrap_or_default();
        let word = rest.first_chunk().copied().unwrap_or_else(|| zero_padded(rest));
        // Two shifts, because one by 64 would overflow when `bits` is 0.
        u64::from_be_bytes(word) << (self.position_bits % 8) >> 1 >> (63 - bits)
    }

    /// Steps over `bits` bits.
    #[inline]
    pub fn skip(&mut self, bits: u32) {
        self.position_bits += bits as usize;
    }

    /// Reads `bits` bits.
    #[inline]
    pub fn read(&mut self, bits: u32) -> u64 {
        let value = self.peek(bits);
        self.skip(bits);
        value
    }

    /// How many bits have been read.
    #[inline]
    pub fn position_bits(&self) -> usize {
        self.position_bits
    }

    /// Whether more bits were read than there are.
    #[inline]
    pub fn overran(&self) -> bool {
        self.position_bits().div_ceil(8) > self.bytes.len()
    }

    /// How many bytes have been read, wholly or in part.
    pub fn used_bytes(&self) -> Result<usize, Damage> {
        if self.overran() { Err(Damage::ENDS_EARLY) } else { Ok(self.position_bits.div_ceil(8)) }
    }
}

#[cold]
fn zero_padded(tail: &[u8]) -> [u8; 8] {
    let mut word = [0; 8];
    word[..tail.len()].copy_from_slice(tail);
    word
}

//! The bit writer.

use super::{Buffer, MAX_BITS_AT_ONCE};

/// Appends bits to a buffer, filling each byte from its highest bit down.
pub struct BitWriter<'a> {
    bytes: &'a mut Buffer,
    /// Its low `pending_bits` bits, always fewer than 8, have not yet made a whole byte.
    word: u64,
    pending_bits: u32,
}

impl<'a> BitWriter<'a> {
    /// Starts a new byte at the end of `bytes`.
    pub fn new(bytes: &'a mut Buffer) -> Self {
        Self { bytes, word: 0, pending_bits: 0 }
    }

    /// Writes `value`, which must fit in `bits` bits, highest bit first.
    #[inline]
    pub fn write(&mut self, value: u64, bits: u32) {
        debug_assert!(bits <= MAX_BITS_AT_ONCE && value >> bits == 0);
        self.word = self.word << bits | value;
        let held_bits = self.pending_bits + bits;
        // Storing the whole word every time is cheaper than asking whether a byte is complete.
        self.bytes.room(8).copy_from_slice(&self.word.rotate_right(held_bits).to_be_bytes());
        self.bytes.advance(held_bits as usize / 8);
        self.pending_bits = held_bits % 8;
    }

    /// The whole bytes so far. A caller that streams may take them and clear the buffer.
    pub fn whole_bytes(&mut self) -> &mut Buffer {
        self.bytes
    }

    /// Pads the last byte with zeros.
    pub fn finish(mut self) {
        self.write(0, self.pending_bits.wrapping_neg() % 8);
    }
}

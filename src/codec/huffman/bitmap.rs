//! Bits that fill each byte from bit 0 up, which is the order that vector instructions like.

use crate::bits::{Buffer, Cursor, MAX_BITS_AT_ONCE};
use crate::error::Damage;

/// Writes fields into room that the caller has made: theirs, and 8 bytes more.
pub struct FieldWriter<'a> {
    room: &'a mut [u8],
    position_bits: usize,
    /// The bits of the byte that is not yet whole.
    pending: u64,
}

impl<'a> FieldWriter<'a> {
    pub fn new(room: &'a mut [u8]) -> Self {
        Self { room, position_bits: 0, pending: 0 }
    }

    /// Writes `value`, which must fit in `bits` bits, lowest bit first.
    #[inline(always)]
    pub fn write(&mut self, value: u64, bits: u32) {
        debug_assert!(bits <= MAX_BITS_AT_ONCE && value >> bits == 0);
        let pending_bits = self.position_bits as u32 % 8;
        let word = self.pending | value << pending_bits;
        self.room[self.position_bits / 8..][..8].copy_from_slice(&word.to_le_bytes());
        self.pending = word >> ((pending_bits + bits) & !7);
        self.position_bits += bits as usize;
    }

    pub fn position_bits(&self) -> usize {
        self.position_bits
    }
}

/// Appends whole bitmaps to a payload.
pub struct BitmapWriter<'a> {
    payload: &'a mut Buffer,
    /// The unused bits of the payload's last byte, if the next bitmap is to begin there.
    spare_bits: u32,
    is_padded: bool,
}

impl<'a> BitmapWriter<'a> {
    /// Starts a new byte. With `is_padded`, so does every later bitmap.
    pub fn new(payload: &'a mut Buffer, is_padded: bool) -> Self {
        Self { payload, spare_bits: 0, is_padded }
    }

    /// Where to put the next bitmap.
    #[inline(always)]
    pub fn room(&mut self, len: usize) -> &mut [u8] {
        self.payload.room(len)
    }

    /// Takes the first `bits` bits of the last [`room`](Self::room), which zeros must pad to a byte.
    #[inline(always)]
    pub fn advance(&mut self, bits: usize) {
        if self.spare_bits > 0 {
            self.move_into_spare_bits(bits.div_ceil(64));
        }
        self.payload.advance((bits + 7 - self.spare_bits as usize) / 8);
        if !self.is_padded {
            self.spare_bits = self.spare_bits.wrapping_sub(bits as u32) % 8;
        }
    }

    #[inline(always)]
    fn move_into_spare_bits(&mut self, words: usize) {
        let last = self.payload.len() - 1;
        let bytes = &mut self.payload.with_room(8 * words)[last..];
        let mut carried = bytes[0];
        for start in (0..words).map(|word| 8 * word) {
            let nine = &mut bytes[start..start + 9];
            let word = word_at(nine, 1);
            nine[..8].copy_from_slice(&(word << (8 - self.spare_bits) | u64::from(carried)).to_le_bytes());
            carried = (word >> (56 + self.spare_bits)) as u8;
        }
        bytes[8 * words] = carried;
    }
}

/// Reads fields and bitmaps. Past the end it reads zeros, which [`finish`](Self::finish) notices.
#[derive(Clone, Copy)]
pub struct BitmapReader<'a> {
    pub bytes: &'a [u8],
    pub position_bits: usize,
}

impl<'a> BitmapReader<'a> {
    /// Starts at the next byte of `payload`.
    pub fn new(payload: &Cursor<'a>) -> Self {
        Self { bytes: payload.rest(), position_bits: 0 }
    }

    /// A word whose low [`MAX_BITS_AT_ONCE`] bits are the next ones, left unread.
    #[inline(always)]
    pub fn peek(&self) -> u64 {
        word_at(self.bytes, self.position_bits / 8) >> (self.position_bits % 8)
    }

    /// Reads a field of `bits` bits.
    #[inline(always)]
    pub fn read(&mut self, bits: u32) -> u64 {
        let value = self.peek() & ((1 << bits) - 1);
        self.position_bits += bits as usize;
        value
    }

    /// Steps over the padding of a partly read byte.
    #[inline(always)]
    pub fn skip_padding(&mut self) {
        self.position_bits = self.position_bits.next_multiple_of(8);
    }

    /// Whether more bits were read than there are.
    #[inline(always)]
    pub fn overran(&self) -> bool {
        self.position_bits.div_ceil(8) > self.bytes.len()
    }

    /// Moves `payload`, where this started, past the bytes that have been read wholly or in part.
    #[inline(always)]
    pub fn finish(self, payload: &mut Cursor<'a>) -> Result<(), Damage> {
        payload.take(self.position_bits.div_ceil(8)).map(drop)
    }
}

/// The 8 bytes from `start`, with zeros for any past the end.
#[inline(always)]
pub fn word_at(bytes: &[u8], start: usize) -> u64 {
    #[cold]
    fn near_the_end(bytes: &[u8], start: usize) -> u64 {
        bytes.iter().skip(start).rev().fold(0, |word, &byte| word << 8 | u64::from(byte))
    }
    match bytes.get(start..).and_then(<[u8]>::first_chunk) {
        Some(&word) => u64::from_le_bytes(word),
        None => near_the_end(bytes, start),
    }
}

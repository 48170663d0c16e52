//! Checked reading of bytes from a payload.

use super::varint;
use crate::error::Damage;

/// The part of a payload that is still unread.
pub struct Cursor<'a> {
    rest: &'a [u8],
}

impl<'a> Cursor<'a> {
    /// Starts at the first of `bytes`.
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { rest: bytes }
    }

    /// All unread bytes, left unread.
    #[inline]
    pub fn rest(&self) -> &'a [u8] {
        self.rest
    }

    /// Reads `len` bytes.
    #[inline]
    pub fn take(&mut self, len: usize) -> Result<&'a [u8], Damage> {
        self.rest.split_off(..len).ok_or(Damage::ENDS_EARLY)
    }

    /// Reads one byte.
    #[inline]
    pub fn byte(&mut self) -> Result<u8, Damage> {
        self.rest.split_off_first().copied().ok_or(Damage::ENDS_EARLY)
    }

    /// Reads a [`varint`].
    #[inline]
    pub fn varint(&mut self) -> Result<u64, Damage> {
        varint::read(|| self.byte())?.ok_or(Damage("a number has more than 64 bits"))
    }

    /// Reads a [`varint`] that may be `limit` at most.
    #[inline]
    pub fn length(&mut self, limit: usize) -> Result<usize, Damage> {
        let length = usize::try_from(self.varint()?).ok().filter(|&length| length <= limit);
        length.ok_or(Damage("a length is too large"))
    }

    /// Checks that everything has been read.
    pub fn finish(&self) -> Result<(), Damage> {
        if self.rest.is_empty() { Ok(()) } else { Err(Damage("coded bytes are left over")) }
    }
}

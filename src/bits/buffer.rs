//! A byte buffer made for reuse.

use std::alloc::{Layout, handle_alloc_error};
use std::ops::{Deref, DerefMut};

use super::{pages, varint};
use crate::error::{Error, Result};
use crate::kernels::memory::Region;

/// Like `Vec<u8>`, except that the room past its end stays initialised. A fast loop can so write
/// whole words there in safe code, and nothing is zeroed again on reuse. It starts on a cache line.
#[derive(Default)]
pub struct Buffer {
    storage: Region,
    len: usize,
}

impl Buffer {
    /// Forgets the content and keeps the memory.
    pub fn clear(&mut self) {
        self.len = 0;
    }

    /// How much memory it holds.
    pub fn capacity(&self) -> usize {
        self.storage.len()
    }

    /// Keeps the first `len` bytes at most.
    pub fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }

    /// The next `len` bytes past the end, holding whatever was there before.
    #[inline]
    pub fn room(&mut self, len: usize) -> &mut [u8] {
        if self.storage.len() - self.len < len {
            self.grow(len);
        }
        &mut self.storage[self.len..][..len]
    }

    /// The same, with a lack of memory as an error.
    pub fn try_room(&mut self, len: usize) -> Result<&mut [u8]> {
        if self.storage.len() - self.len < len {
            self.try_grow(len)?;
        }
        Ok(self.room(len))
    }

    /// Drops the first `len` bytes, and moves the rest to the front.
    pub fn remove_front(&mut self, len: usize) {
        self.copy_within(len.., 0);
        self.len -= len;
    }

    /// The content, and `len` bytes of [`room`](Self::room) after it.
    #[inline]
    pub fn with_room(&mut self, len: usize) -> &mut [u8] {
        self.room(len);
        &mut self.storage[..self.len + len]
    }

    /// Takes `len` bytes of the last [`room`](Self::room) into the content.
    #[inline]
    pub fn advance(&mut self, len: usize) {
        debug_assert!(self.len + len <= self.storage.len());
        self.len += len;
    }

    /// Replaces the content with `len` bytes that the caller must overwrite.
    pub fn reset(&mut self, len: usize) -> &mut [u8] {
        self.clear();
        self.room(len);
        self.advance(len);
        self
    }

    /// The same, with a lack of memory as an error.
    pub fn try_reset(&mut self, len: usize) -> Result<&mut [u8]> {
        self.clear();
        self.try_room(len)?;
        Ok(self.reset(len))
    }

    /// Appends one byte.
    #[inline]
    pub fn push(&mut self, byte: u8) {
        self.room(1)[0] = byte;
        self.advance(1);
    }

    /// Appends `bytes`.
    #[inline]
    pub fn extend(&mut self, bytes: &[u8]) {
        self.room(bytes.len()).copy_from_slice(bytes);
        self.advance(bytes.len());
    }

    /// Appends `value` as a [`varint`].
    #[inline]
    pub fn push_varint(&mut self, value: u64) {
        varint::write(value, |byte| self.push(byte));
    }

    #[cold]
    fn grow(&mut self, extra: usize) {
        if self.try_grow(extra).is_err() {
            handle_alloc_error(Layout::array::<u8>(self.len + extra).unwrap_or(Layout::new::<u8>()));
        }
    }

    fn try_grow(&mut self, extra: usize) -> Result<()> {
        let mut storage = pages::allocate((self.len + extra).max(2 * self.storage.len())).ok_or(Error::OutOfMemory)?;
        storage[..self.len].copy_from_slice(self);
        self.storage = storage;
        Ok(())
    }
}

impl Deref for Buffer {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        &self.storage[..self.len]
    }
}

impl DerefMut for Buffer {
    #[inline]
    fn deref_mut(&mut self) -> &mut [u8] {
        &mut self.storage[..self.len]
    }
}

//! Compressed input that can be looked at before it is taken, so that a read that fails can be repeated.

use std::io::{Read, Seek, SeekFrom};

use crate::bits::Buffer;
use crate::error::{Error, Result};
use crate::input::read_some;

/// Read ahead for a header. Payloads bypass it, and stepping over them copies this much per block.
const LOOKAHEAD_BYTES: usize = 64;
/// Among blocks that are shorter than a quarter of this, one read brings in many.
const LONG_LOOKAHEAD_BYTES: usize = 16 * 1024;

/// Offsets count from where the source was when it was made.
pub trait Source {
    /// The next `len` bytes or more, left unread; fewer only at the end.
    fn peek(&mut self, len: usize) -> Result<&[u8]>;

    /// Steps over `len` of the bytes that were peeked at.
    fn consume(&mut self, len: usize);

    /// The offset of the next byte.
    fn offset(&self) -> u64;

    /// Like [`peek`](Self::peek), where fewer bytes are an error.
    fn peek_exact(&mut self, len: usize) -> Result<&[u8]> {
        let offset = self.offset();
        let bytes = self.peek(len)?;
        bytes.get(..len).ok_or(Error::Truncated { offset: offset + bytes.len() as u64 })
    }
}

/// Input that is all in memory.
pub struct Slice<'a> {
    bytes: &'a [u8],
    offset: usize,
}

impl<'a> Slice<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, offset: 0 }
    }

    /// Takes `len` bytes without copying them.
    pub fn take(&mut self, len: usize) -> Result<&'a [u8]> {
        self.peek_exact(len)?;
        self.offset += len;
        Ok(&self.bytes[self.offset - len..self.offset])
    }
}

impl Source for Slice<'_> {
    fn peek(&mut self, _: usize) -> Result<&[u8]> {
        Ok(&self.bytes[self.offset..])
    }

    fn consume(&mut self, len: usize) {
        self.offset += len;
    }

    fn offset(&self) -> u64 {
        self.offset as u64
    }
}

/// Input from a reader. It never waits for a byte that is not needed yet.
pub struct Stream<R> {
    pub input: R,
    buffer: Buffer,
    /// How much of `buffer` lies before `offset`.
    consumed_bytes: usize,
    offset: u64,
    lookahead_bytes: usize,
}

impl<R: Read> Source for Stream<R> {
    #[inline]
    fn peek(&mut self, len: usize) -> Result<&[u8]> {
        if self.buffered().len() < len {
            self.refill(len)?;
        }
        Ok(self.buffered())
    }

    fn consume(&mut self, len: usize) {
        self.consumed_bytes += len;
        self.offset += len as u64;
    }

    fn offset(&self) -> u64 {
        self.offset
    }
}

impl<R: Read> Stream<R> {
    pub fn new(input: R) -> Self {
        Self { input, buffer: Buffer::default(), consumed_bytes: 0, offset: 0, lookahead_bytes: LOOKAHEAD_BYTES }
    }

    /// Fills `payload` from `filled_bytes` on, and counts those up. After a failure it can be called again.
    pub fn read_payload(&mut self, payload: &mut [u8], filled_bytes: &mut usize) -> Result<()> {
        self.expect_payloads_of(payload.len());
        while *filled_bytes < payload.len() {
            let unfilled = &mut payload[*filled_bytes..];
            let len = if self.buffered().is_empty() && unfilled.len() >= self.lookahead_bytes {
                self.drop_buffer();
                read_some(&mut self.input, unfilled).inspect(|&len| self.offset += len as u64)?
            } else {
                read_some(&mut self.peek(1)?, unfilled).inspect(|&len| self.consume(len))?
            };
            if len == 0 {
                return Err(Error::Truncated { offset: self.offset });
            }
            *filled_bytes += len;
        }
        Ok(())
    }

    /// What has been read from the input, and lies at or after the offset.
    pub fn buffered(&self) -> &[u8] {
        &self.buffer[self.consumed_bytes..]
    }

    fn drop_buffer(&mut self) {
        self.buffer.clear();
        self.consumed_bytes = 0;
    }

    fn expect_payloads_of(&mut self, len: usize) {
        self.lookahead_bytes = if 4 * len < LONG_LOOKAHEAD_BYTES { LONG_LOOKAHEAD_BYTES } else { LOOKAHEAD_BYTES };
    }

    fn refill(&mut self, len: usize) -> Result<()> {
        self.buffer.remove_front(std::mem::take(&mut self.consumed_bytes));
        while self.buffer.len() < len {
            let room = self.buffer.try_room((len - self.buffer.len()).max(self.lookahead_bytes))?;
            match read_some(&mut self.input, room)? {
                0 => break,
                read_bytes => self.buffer.advance(read_bytes),
            }
        }
        Ok(())
    }
}

impl<R: Read + Seek> Stream<R> {
    /// Moves to `offset`, which may lie past the end.
    pub fn jump(&mut self, offset: u64) -> Result<()> {
        let (buffer_offset, input_offset) = (self.offset - self.consumed_bytes as u64, self.input_offset());
        if (buffer_offset..=input_offset).contains(&offset) {
            self.consumed_bytes = (offset - buffer_offset) as usize;
        } else {
            self.input.seek(SeekFrom::Current(offset.wrapping_sub(input_offset) as i64)).map_err(Error::Read)?;
            self.drop_buffer();
        }
        self.offset = offset;
        Ok(())
    }

    /// Whether the byte before `offset` is in memory.
    pub fn holds(&self, offset: u64) -> bool {
        (self.offset - self.consumed_bytes as u64 + 1..=self.input_offset()).contains(&offset)
    }

    /// Moves to the end and gives its offset, if the input can do that.
    pub fn jump_to_end(&mut self) -> Option<u64> {
        let start = self.input.stream_position().ok()?.checked_sub(self.input_offset())?;
        // A device may seek, and claim to end at 0.
        self.offset = self.input.seek(SeekFrom::End(0)).ok()?.wrapping_sub(start);
        self.drop_buffer();
        i64::try_from(self.offset).is_ok().then_some(self.offset)
    }

    /// Steps over `len` bytes: by reading them, if the input cannot seek.
    pub fn skip(&mut self, len: usize) -> Result<()> {
        self.expect_payloads_of(len);
        let start = self.offset;
        // A seek past the end succeeds, so the last byte is read to prove that all are there.
        if len > self.buffered().len() + 1 && self.jump(start + len as u64 - 1).is_ok() {
            if !self.peek(1)?.is_empty() {
                self.consume(1);
                return Ok(());
            }
            // Go back and read through, to learn where the input really ends.
            self.jump(start)?;
        }
        self.peek_exact(len)?;
        self.consume(len);
        Ok(())
    }

    fn input_offset(&self) -> u64 {
        self.offset.wrapping_add(self.buffered().len() as u64)
    }
}

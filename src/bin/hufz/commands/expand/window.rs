//! `--range` and `--max-output` for what has no blocks, where all that comes before a range must be gone through.

use std::io::{self, Read, Write};
use std::ops::Range;

use hufz::{Error, Result};

use crate::display::size::Sizes;

const COPY_BYTES: usize = 256 << 10;

/// Passes on the bytes in a range, and stops its writer with an error at the first byte after them.
pub struct Window<W> {
    output: W,
    range: Range<u64>,
    /// Whether the limit has cut `range` short.
    is_cut: bool,
    position: u64,
}

impl<W: Write> Window<W> {
    /// The limit counts only what is passed on.
    pub fn new(output: W, wanted: Range<u64>, limit_bytes: u64) -> Self {
        let range = wanted.start..wanted.end.min(wanted.start.saturating_add(limit_bytes));
        Self { output, is_cut: range != wanted, range, position: 0 }
    }

    /// Whether the writer's error was only this window stopping it.
    pub fn is_passed(&self) -> bool {
        self.position > self.range.end
    }

    /// Whether there was more to pass on than the limit allows.
    pub fn is_over_limit(&self) -> bool {
        self.is_passed() && self.is_cut
    }
}

impl<W: Write> Write for Window<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let index = |offset: u64| offset.saturating_sub(self.position).min(bytes.len() as u64) as usize;
        self.output.write_all(&bytes[index(self.range.start)..index(self.range.end)])?;
        self.position += bytes.len() as u64;
        if self.is_passed() { Err(io::Error::other("the range has ended")) } else { Ok(bytes.len()) }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}

/// As [`io::copy`], but it tells which side failed.
pub fn copy(mut input: impl Read, mut output: impl Write) -> Result<Sizes> {
    let (mut chunk, mut bytes) = (vec![0; COPY_BYTES], 0);
    while let len @ 1.. = input.read(&mut chunk).map_err(Error::Read)? {
        output.write_all(&chunk[..len]).map_err(Error::Write)?;
        bytes += len as u64;
    }
    Ok(Sizes { original_bytes: bytes, compressed_bytes: bytes })
}

//! Keeping a stalled input from holding back an error.

use std::io::{self, IoSlice, PipeWriter, Write};

/// An output whose end wakes a thread that waits for the input. The library drops its output as soon as
/// it has failed, but cannot return while a `read` is under way.
pub struct Tethered<W> {
    pub(super) output: W,
    /// Closing it rings the alarm.
    pub(super) cord: Option<PipeWriter>,
}

impl<W: Write> Write for Tethered<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.write_vectored(&[IoSlice::new(bytes)])
    }

    fn write_vectored(&mut self, parts: &[IoSlice<'_>]) -> io::Result<usize> {
        self.output.write_vectored(parts).inspect_err(|_| self.cord = None)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}

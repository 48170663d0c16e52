//! An input that several threads read at once.

use std::fs::File;
use std::io;

use indicatif::ProgressBar;

use hufz::ReadAt;

/// The bytes of `file` from `start` on.
pub struct Shared<'a> {
    pub(super) file: &'a File,
    pub(super) start: u64,
    pub(super) bar: Option<&'a ProgressBar>,
}

impl ReadAt for Shared<'_> {
    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        if let Some(bar) = self.bar {
            bar.set_position(bar.position().max(self.start + offset));
        }
        self.file.read_at(buffer, self.start + offset)
    }

    fn will_need(&self, offset: u64, len: u64) {
        self.file.will_need(self.start + offset, len);
    }
}

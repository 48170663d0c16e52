//! Noting an input's bytes as they pass.

use std::io::{self, Read, Seek, SeekFrom};

use super::hint::Sample;
use super::verify::Digest;
use crate::files::input::Input;

/// An input, and what verifying, the hint and the warnings need to know of it.
pub struct Observed<'a> {
    pub input: &'a mut Input,
    pub digest: Option<Digest>,
    pub sample: Option<&'a mut Sample>,
    /// Its first bytes.
    pub head: Vec<u8>,
}

impl Read for Observed<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.input.read(buffer)?;
        self.head.extend(&buffer[..len.min(hufz::Format::HEAD_BYTES - self.head.len())]);
        if let Some(digest) = &mut self.digest {
            digest.add(&buffer[..len]);
        }
        if let Some(sample) = &mut self.sample {
            sample.offer(&buffer[..len]);
        }
        Ok(len)
    }
}

impl Seek for Observed<'_> {
    /// A format that goes back to the start codes only what it reads in its last pass.
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        if to != SeekFrom::Current(0) {
            self.digest = self.digest.take().map(|_| Digest::default());
            self.head.clear();
        }
        self.input.seek(to)
    }
}

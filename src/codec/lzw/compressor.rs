//! LZW over bytes: the matcher, steered step by step.

use super::clearing::Record;
use super::matcher::Matcher;
use super::{CLEAR, Code, FIRST_LEARNED};
use crate::options::Options;

/// Turns bytes into codes, [`CLEAR`] among them.
#[derive(Default)]
pub struct Compressor {
    matcher: Matcher,
    codes: Vec<Code>,
    max_bits: u32,
    record: Record,
    /// Foresight saves up to 2% and doubles the time, so it is for the thorough levels.
    has_foresight: bool,
}

impl Compressor {
    /// Starts a new stream whose codes stay below 2^`max_bits`.
    pub fn start(&mut self, max_bits: u32, options: &Options) {
        self.matcher.start(FIRST_LEARNED, max_bits);
        self.record.start(max_bits);
        (self.max_bits, self.has_foresight) = (max_bits, options.is_thorough());
    }

    /// How much memory it holds.
    pub fn bytes(&self) -> usize {
        self.matcher.bytes() + self.codes.capacity() * size_of::<Code>() + self.record.bytes()
    }

    /// Hands out the codes of `bytes` in batches. The dictionary is judged at regular steps, so all
    /// calls but the last should bring a multiple of 4 KiB.
    pub fn feed(&mut self, bytes: &[u8], mut emit: impl FnMut(&[Code])) {
        let step_bytes = 16 << (self.max_bits / 2);
        for step in bytes.chunks(step_bytes) {
            self.codes.clear();
            // A code for each byte at most, and the two of a clear.
            self.codes.reserve(step_bytes + 2);
            if self.record.is_spent() {
                self.codes.extend(self.matcher.finish().into_iter().chain([CLEAR]));
                self.matcher.clear();
                self.record.start(self.max_bits);
            }
            if self.has_foresight && self.matcher.next_code().is_none() {
                self.matcher.feed_with_foresight(step, |code| self.codes.push(code));
            } else {
                self.matcher.feed(step, |code| self.codes.push(code));
            }
            self.record.add(step.len(), &self.codes, self.matcher.next_code(), self.max_bits);
            emit(&self.codes);
        }
    }

    /// Hands out the last code.
    pub fn finish(&mut self, mut emit: impl FnMut(&[Code])) {
        emit(self.matcher.finish().as_slice());
    }
}

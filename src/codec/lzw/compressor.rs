//! LZW over bytes, with the rule for when to clear the dictionary.

use super::matcher::Matcher;
use super::{CLEAR, Code, FIRST_LEARNED};

/// The weight of the latest step in the recent rate. More clears sooner after a change in the data,
/// and more often for no reason.
const LATEST_STEP_WEIGHT: f32 = 0.2;
/// Data has become easier when it takes this share of the codes that it took, or less.
const EASIER_RATE: f32 = 0.75;

/// Turns bytes into codes, [`CLEAR`] among them.
#[derive(Default)]
pub struct Compressor {
    matcher: Matcher,
    codes: Vec<Code>,
    max_bits: u32,
    cycle: Cycle,
}

/// The record of one dictionary, from its clearing on.
#[derive(Default)]
struct Cycle {
    bytes: f32,
    bits: f32,
    /// Codes per byte, averaged over the last few steps.
    recent_rate: f32,
    /// The same at the moment when the dictionary filled up.
    rate_when_filled: Option<f32>,
}

impl Compressor {
    /// Starts a new stream whose codes stay below 2^`max_bits`.
    pub fn start(&mut self, max_bits: u32) {
        self.matcher.start(FIRST_LEARNED, max_bits);
        (self.max_bits, self.cycle) = (max_bits, Cycle::default());
    }

    /// Hands out the codes of `bytes` in batches. The dictionary is judged at regular steps, so all
    /// calls but the last should bring a multiple of 64 KiB.
    pub fn feed(&mut self, bytes: &[u8], mut emit: impl FnMut(&[Code])) {
        for step in bytes.chunks(1 << (self.max_bits / 2 + 4)) {
            self.codes.clear();
            if self.cycle.is_spent(self.max_bits) {
                self.codes.extend(self.matcher.finish().into_iter().chain([CLEAR]));
                self.matcher.clear();
                self.cycle = Cycle::default();
            }
            self.matcher.feed(step, |code| self.codes.push(code));
            self.cycle.record(step.len(), self.codes.len(), self.matcher.next_code(), self.max_bits);
            emit(&self.codes);
        }
    }

    /// Hands out the last code.
    pub fn finish(&mut self, mut emit: impl FnMut(&[Code])) {
        emit(self.matcher.finish().as_slice());
    }
}

impl Cycle {
    fn record(&mut self, bytes: usize, codes: usize, next_code: Option<u32>, max_bits: u32) {
        let (code_bits, rate) = (next_code.map_or(max_bits, |code| code.ilog2() + 1), codes as f32 / bytes as f32);
        self.recent_rate += (rate - self.recent_rate) * if self.bytes == 0.0 { 1.0 } else { LATEST_STEP_WEIGHT };
        self.bytes += bytes as f32;
        self.bits += (codes * code_bits as usize) as f32;
        if next_code.is_none() {
            self.rate_when_filled.get_or_insert(self.recent_rate);
        }
    }

    /// A new dictionary can be expected to do what this one has done on average, learning included.
    /// So a full one is dropped when it falls behind its own average. It is also dropped when it does
    /// far better than it did: the data has then become easier, and is not what it learned from.
    fn is_spent(&self, max_bits: u32) -> bool {
        self.rate_when_filled.is_some_and(|rate_when_filled| {
            self.recent_rate * max_bits as f32 > self.bits / self.bytes
                || self.recent_rate < EASIER_RATE * rate_when_filled
        })
    }
}

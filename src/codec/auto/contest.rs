//! Codes one block in several ways, and keeps the smallest payload.

use crate::bits::Buffer;
use crate::codec::{Coding, Encode, STORED, Scratch, sample};
use crate::options::Options;

/// A block, and the smallest of its payloads so far.
pub struct Contest<'a> {
    pub block: &'a [u8],
    pub options: &'a Options,
    pub scratch: &'a mut Scratch,
    payload: &'a mut Buffer,
    coding: Option<&'static Coding>,
}

impl<'a> Contest<'a> {
    /// `payload` must be empty.
    pub fn new(block: &'a [u8], options: &'a Options, scratch: &'a mut Scratch, payload: &'a mut Buffer) -> Self {
        Self { block, options, scratch, payload, coding: None }
    }

    /// Codes the block with `encode`, keeps the payload if it is the smallest, and returns its length.
    pub fn enter(
        &mut self,
        encode: impl FnOnce(&[u8], &Options, &mut Scratch, &mut Buffer) -> &'static Coding,
    ) -> usize {
        if self.coding.is_none() {
            self.coding = Some(encode(self.block, self.options, self.scratch, self.payload));
            return self.payload.len();
        }
        let mut rival = std::mem::take(&mut self.scratch.spare_payload);
        rival.clear();
        let coding = encode(self.block, self.options, self.scratch, &mut rival);
        let rival_bytes = rival.len();
        if rival_bytes < self.payload.len() {
            // Swapping the buffers would pass the longer one back and forth, and make each grow in its turn.
            self.payload.clear();
            self.payload.extend(&rival);
            self.coding = Some(coding);
        }
        self.scratch.spare_payload = rival;
        rival_bytes
    }

    /// The length to beat, which is the block's own at most.
    pub fn best_bytes(&self) -> usize {
        self.coding.map_or(self.block.len(), |_| self.payload.len().min(self.block.len()))
    }

    /// How the smallest payload is coded.
    pub fn winner(self) -> &'static Coding {
        self.coding.unwrap_or(&STORED)
    }
}

/// The length that `encode` gives `bytes` at `level`.
pub fn coded_bytes(bytes: &[u8], encode: Encode, level: u32, scratch: &mut Scratch) -> usize {
    trial(scratch, |scratch, payload| encode(bytes, &Options::new().level(level), scratch, payload))
}

/// The length of what `encode` writes.
pub fn trial<T>(scratch: &mut Scratch, encode: impl FnOnce(&mut Scratch, &mut Buffer) -> T) -> usize {
    let mut payload = std::mem::take(&mut scratch.auto.trial);
    payload.clear();
    encode(scratch, &mut payload);
    scratch.auto.trial = payload;
    scratch.auto.trial.len()
}

/// Hands `work` a sample of `bytes`: `run_count` runs of `run_bytes`, end to end.
pub fn with_sample<T>(
    bytes: &[u8],
    run_count: usize,
    run_bytes: usize,
    scratch: &mut Scratch,
    work: impl FnOnce(&[u8], &mut Scratch) -> T,
) -> T {
    let mut room = std::mem::take(&mut scratch.auto.sample);
    let result = work(sample::gather(bytes, run_bytes, room.reset(run_count * run_bytes)), scratch);
    scratch.auto.sample = room;
    result
}

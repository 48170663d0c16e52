//! Chooses a method for each block, for little more than the time of the method that wins.
//!
//! `arrays` looks for numbers first. What they do not settle goes to `bytes`: LZ77, and any other method that an
//! estimate says might do better. From level 7, `deep` adds the slow searches where samples say that they can pay.

mod arrays;
mod bytes;
mod contest;
mod deep;
mod far_repeats;
#[cfg(test)]
mod tests;

use self::contest::Contest;
use super::{Coding, Scratch, bwt, lz77};
use crate::bits::Buffer;
use crate::options::Options;

/// The working memory, kept from block to block.
#[derive(Default)]
pub struct Memory {
    /// A sample of the block, and what a trial makes of it.
    sample: Buffer,
    trial: Buffer,
    /// The payload of what lies between arrays.
    between: Buffer,
}

impl Memory {
    /// How much memory it holds.
    pub fn bytes(&self) -> usize {
        self.sample.capacity() + self.trial.capacity() + self.between.capacity()
    }
}

/// How many bytes `level` codes at a time: as many as the methods that it considers would by themselves.
pub fn block_bytes(level: u32) -> usize {
    let sorted_bytes = if Options::new().level(level).is_thorough() { bwt::block_bytes(level) } else { 0 };
    lz77::block_bytes(level).max(sorted_bytes)
}

/// Writes the smallest payload that it finds to the empty `payload`.
pub fn encode(block: &[u8], options: &Options, scratch: &mut Scratch, payload: &mut Buffer) -> &'static Coding {
    let Options { level, width_bytes, number_type, row_records, .. } = *options;
    let options = &Options { width_bytes, number_type, row_records, ..Options::new().level(level) };
    let mut contest = Contest::new(block, options, scratch, payload);
    if !arrays::settle(&mut contest) {
        bytes::enter_methods(&mut contest);
    }
    contest.winner()
}

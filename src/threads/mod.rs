//! Working on blocks in parallel, in order and in bounded memory.
//!
//! The [`pipeline`] serves a call that owns both ends until it is done. A [`Crew`] serves an encoder or decoder, whose
//! caller keeps the reading and writing.

mod crew;
pub mod pipeline;

use std::thread;

pub use crew::Crew;

use crate::kernels::memory;

/// An input shorter than this is done before a thread or a huge page could pay off.
pub const MIN_LONG_INPUT_BYTES: usize = 512 * 1024;
/// Each thread holds a few blocks, so even a caller's own number is held to this.
const MAX_THREADS: usize = 256;
/// The address space that a thread takes before it does anything: its stack, and a heap of its own in glibc.
const IDLE_THREAD_BYTES: usize = 66 << 20;

/// How the work on a block compares with reading it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pace {
    /// Reading is a quarter of the time, and only one thread reads at once.
    Fast,
    Moderate,
    /// So slow that huge pages would only take memory.
    Slow,
}

impl Pace {
    /// How many threads a caller's `requested` stands for: 0 is the cores, as far as more help. They are fewer if
    /// there is no memory for them all, with blocks of `block_bytes`.
    pub fn thread_count(self, requested: usize, block_bytes: usize) -> usize {
        let useful_threads = if self == Self::Fast { 6 } else { 16 };
        let wanted = match requested {
            0 => thread::available_parallelism().map_or(1, usize::from).min(useful_threads),
            _ => requested.min(MAX_THREADS),
        };
        // Generous, since a thread too few costs time, and one too many the run.
        let busy_bytes = block_bytes.saturating_mul(if self == Self::Slow { 32 } else { 16 });
        let fit = |count: &usize| {
            memory::system_has(
                count.saturating_mul(busy_bytes).saturating_add((count - 1).saturating_mul(IDLE_THREAD_BYTES)),
            )
        };
        (2..=wanted).rev().find(fit).unwrap_or(1)
    }
}

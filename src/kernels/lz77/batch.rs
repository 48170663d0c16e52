//! A batch of sequences, and the checks that let them be copied with none.

use std::ops::Range;

use super::RECENT_CODES;
use crate::kernels::{GROUP_LEN, Kernels};

/// A batch has no more, and so stays in the L1 cache.
pub const BATCH_SEQUENCES: usize = 512;
/// A length of this value in a [`Batch`] stands for a longer one, which is left to the caller.
pub const LONG_BYTES: u8 = 255;
/// A match is fetched this many sequences before its turn. Fewer hide less of a cache miss.
pub const AHEAD_SEQUENCES: usize = 16;
/// Literals are nearly always this few, so the quickest path moves no more.
pub const SHORT_LITERAL_BYTES: usize = 16;
/// Set in a source whose sequence has more literals than that, or whose match overlaps it.
pub const IS_AWKWARD: u32 = 1 << 31;

/// Some sequences, part by part. Each part has room to spare, whose content does not matter.
#[repr(C, align(64))]
pub struct Batch {
    pub literal_bytes: [u8; BATCH_SEQUENCES + GROUP_LEN],
    pub match_bytes: [u8; BATCH_SEQUENCES + GROUP_LEN],
    /// Where each match is copied from.
    pub(super) sources: [u32; BATCH_SEQUENCES + AHEAD_SEQUENCES],
    /// Those of the [`RECENT_CODES`] sequences before the first, then one for each.
    pub distances: [u32; RECENT_CODES + BATCH_SEQUENCES],
}

impl Default for Batch {
    fn default() -> Self {
        Self { literal_bytes: [0; _], match_bytes: [0; _], sources: [0; _], distances: [1; _] }
    }
}

impl Batch {
    /// The distance of the sequence before the one at `index`.
    #[inline(always)]
    pub fn distance_before(&self, index: usize) -> usize {
        self.distances[RECENT_CODES - 1 + index] as usize
    }

    /// Sets the sources of the sequences at `indexes`, which follow `done` bytes. It stops before one that is long,
    /// ends past `limit`, or has no source in the block, and returns the index that it has reached.
    pub(super) fn find_sources(&mut self, kernels: Kernels, indexes: Range<usize>, done: usize, limit: usize) -> usize {
        assert!(indexes.start <= indexes.end && indexes.end <= BATCH_SEQUENCES && done <= limit && limit < 1 << 30);
        let (first, mut done) = match kernels.tier() {
            #[cfg(target_arch = "x86_64")]
            // SAFETY: these tiers have AVX2.
            crate::kernels::Tier::Avx2 | crate::kernels::Tier::Avx512 => unsafe {
                super::avx2::find_sources(self, indexes.clone(), done, limit)
            },
            _ => (indexes.start, done),
        };
        for index in first..indexes.end {
            let (literal_len, match_len) = (self.literal_bytes[index], self.match_bytes[index]);
            let (start, distance) = (done + usize::from(literal_len), self.distance_before(index + 1));
            done = start + usize::from(match_len);
            if literal_len.max(match_len) == LONG_BYTES || done > limit || distance.wrapping_sub(1) >= start {
                return index;
            }
            let is_awkward = (usize::from(literal_len) > SHORT_LITERAL_BYTES) | (usize::from(match_len) > distance);
            self.sources[index] = (start - distance) as u32 | (u32::from(is_awkward) * IS_AWKWARD);
        }
        indexes.end
    }
}

//! A stretch of bytes with its counts, which may come from a sample, and what they say about its cost.

use crate::bits::Buffer;
use crate::kernels::{GROUP_LEN, Group, Kernels};
use crate::prefix::count::{ByteCounts, combined, count_bytes};
use crate::prefix::estimate::{Cost, SAMPLING_BITS_PER_LEAF};

/// [`Kernels::thin`] keeps one byte in this many.
pub const THINNING: usize = 4;

/// The length and the counts.
pub struct Stretch {
    pub len: usize,
    pub counts: ByteCounts,
    pub cost: Cost,
    /// For each byte, how many others were passed over with it, summed.
    skips: usize,
}

impl Stretch {
    fn new(len: usize, counts: ByteCounts, skips: usize) -> Self {
        Self { len, cost: Cost::of(&counts), counts, skips }
    }

    /// Counts every byte.
    pub fn counted(bytes: &[u8]) -> Self {
        Self::new(bytes.len(), count_bytes(bytes), 0)
    }

    /// Estimates the counts from one byte in `one_in`, which is a power of [`THINNING`].
    pub fn sampled(bytes: &[u8], one_in: usize, sample: &mut Buffer) -> Self {
        if one_in == 1 {
            return Self::counted(bytes);
        }
        let (sampled, tail) = bytes.split_at(bytes.len() - bytes.len() % (one_in * GROUP_LEN));
        let mut groups: &[Group] = sampled.as_chunks().0;
        let mut room = sample.room(bytes.len() / 2).as_chunks_mut().0;
        for _ in 0..one_in.ilog(THINNING) {
            let thinned;
            (thinned, room) = room.split_at_mut(groups.len() / THINNING);
            Kernels::best().thin(groups.as_chunks().0, thinned);
            groups = thinned;
        }
        let mut counts = count_bytes(groups.as_flattened());
        counts.iter_mut().for_each(|count| *count <<= one_in.ilog2());
        tail.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
        Self::new(bytes.len(), counts, sampled.len() * (one_in - 1))
    }

    pub fn joined(&self, next: &Self) -> Self {
        Self::new(self.len + next.len, combined(&self.counts, &next.counts), self.skips + next.skips)
    }

    pub fn is_exact(&self) -> bool {
        self.skips == 0
    }

    /// How much longer its codewords are expected to be for the error of its counts.
    pub fn error_bits(&self) -> f32 {
        self.error_bits_at(self.skips as f32 / self.len as f32)
    }

    /// The same if this many bytes were passed over for each one counted.
    pub fn error_bits_at(&self, skips_per_byte: f32) -> f32 {
        SAMPLING_BITS_PER_LEAF * skips_per_byte * self.cost.leaves as f32
    }

    /// The estimate for its codewords and its trie. A sample's code seems to do as much better than the right one as it
    /// does worse.
    pub fn bits(&self, trie_bits_per_leaf: f32) -> f32 {
        self.cost.payload_bits + 2.0 * self.error_bits() + trie_bits_per_leaf * self.cost.leaves as f32
    }

    /// What a boundary between this and `next` saves.
    pub fn boundary_gain_bits(&self, next: &Self, joined: &Self, trie_bits_per_leaf: f32) -> f32 {
        joined.bits(trie_bits_per_leaf) - self.bits(trie_bits_per_leaf) - next.bits(trie_bits_per_leaf)
    }
}

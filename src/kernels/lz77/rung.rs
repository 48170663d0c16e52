//! One hash table of the quick search.

use super::lanes::{LANES, Lanes, mix};

/// A slot holds a position in these bits, and in the rest more bits of the hash. So the difference of two slots is a
/// distance if their hashes agree, and too large for one if not.
pub const POSITION_BITS: u32 = 23;
const TAG_BITS: u32 = u32::BITS - POSITION_BITS;

/// A table with the latest position for each hash of `hash_bytes` bytes.
pub struct Rung<'a> {
    /// A power of two of them, 2 to 2^23. They start as zeros.
    pub slots: &'a mut [u32],
    /// 4 or more.
    pub hash_bytes: usize,
}

impl Rung<'_> {
    /// For each word of a string after the first, the bytes that count.
    #[inline(always)]
    fn mask(&self, word: usize) -> u32 {
        u32::MAX.unbounded_shr(8 * (4 * word + 4).saturating_sub(self.hash_bytes) as u32)
    }

    fn word_count(&self) -> usize {
        self.hash_bytes.div_ceil(4).max(2)
    }

    /// The bits of a hash that are no part of an index.
    pub(super) fn shift(&self) -> u32 {
        u32::BITS - self.slots.len().trailing_zeros()
    }

    /// Hashes the first positions of `bytes`, in whole groups, and returns how many were not too near the end.
    #[inline(always)]
    pub(super) fn hash(&self, lanes: impl Lanes, bytes: &[u8], hashes: &mut [u32]) -> usize {
        let (word_count, second_mask) = (self.word_count(), self.mask(1));
        let groups =
            (bytes.len() + LANES).saturating_sub(word_count.saturating_add(3).saturating_mul(4)).min(hashes.len())
                / LANES;
        let hashes = &mut hashes.as_chunks_mut().0[..groups];
        // SAFETY: `groups` leaves 16 bytes from the last word of each.
        let at = |group: usize, word: usize| unsafe { &*bytes.as_ptr().add(LANES * group + 4 * word).cast() };
        for (group, hashes) in hashes.iter_mut().enumerate() {
            *hashes = lanes.mix(lanes.mix([0; LANES], at(group, 0), u32::MAX), at(group, 1), second_mask);
        }
        for (word, mask) in (2..word_count).map(|word| (word, self.mask(word))) {
            for (group, hashes) in hashes.iter_mut().enumerate() {
                *hashes = lanes.mix(*hashes, at(group, word), mask);
            }
        }
        LANES * groups
    }

    /// Records one position, unless it is too near the end.
    pub fn insert(&mut self, block: &[u8], position: usize) {
        if let Some(string) = block.get(position..position + 4 * self.word_count()) {
            let words = string.as_chunks().0.iter().enumerate();
            let hash = words.fold(0, |hash, (word, &bytes)| mix(hash, u32::from_le_bytes(bytes) & self.mask(word)));
            let (index, slot) = index_and_slot(hash, self.shift(), position as u32);
            self.slots[index as usize] = slot;
        }
    }
}

#[inline(always)]
pub fn index_and_slot(hash: u32, shift: u32, position: u32) -> (u32, u32) {
    (hash >> shift, hash >> (shift - TAG_BITS) << POSITION_BITS | position)
}

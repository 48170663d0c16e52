//! The quick search, a chunk at a time: look up every position, then walk through the answers and choose.
//!
//! A search that does both at once waits for a cache miss and mispredicts a branch at almost every step. Here the
//! look-ups wait for nothing, and the walk finds the next match in a bitmap and chooses without a branch.

use std::hint::select_unpredictable;

use super::Sequence;
use super::choice::{self, Choice, MIN_MATCH_BYTES, Match, Prices, literals_before};
use super::lanes::{GLANCE_BYTES, LANES, Lanes, Portable};
use super::rung::{POSITION_BITS, Rung, index_and_slot};
use crate::kernels::{Kernels, prefetch};

/// More would leave the L1 cache; fewer would lengthen the loops' ends.
pub const CHUNK_BYTES: usize = 1024;
/// Up to here in a block, sources are likely to be in the L2 cache.
const CACHED_BYTES: usize = 256 * 1024;
/// What the code of the last distance saves over another, in quarters of a bit.
const RECENT_GAIN: i32 = 8;
/// No chunk adds more.
pub const MAX_CHUNK_SEQUENCES: usize = CHUNK_BYTES / 2;
/// Choosing in a chunk looks at no more bytes after it, unless it follows a match.
const MARGIN_BYTES: usize = LANES + GLANCE_BYTES;

/// The state of a search through one block.
#[repr(C, align(64))]
pub struct Search<'a> {
    indexes: [u32; CHUNK_BYTES],
    new_slots: [u32; CHUNK_BYTES],
    old_slots: [u32; CHUNK_BYTES],
    /// For each position of the chunk, 0 or the distance of a likely match. None is greater than its position.
    found: [u32; CHUNK_BYTES + MARGIN_BYTES],
    block: &'a [u8],
    /// Where the next sequence's literals start.
    pub anchor: usize,
    pub prices: Prices,
    last_distance: usize,
}

impl<'a> Search<'a> {
    /// Starts on a `block` of 2^23 bytes at most.
    #[inline]
    pub fn new(block: &'a [u8], prices: Prices) -> Self {
        assert!(block.len() <= 1 << POSITION_BITS);
        let (found, indexes, new_slots, old_slots) = ([0; _], [0; _], [0; _], [0; _]);
        Self { block, anchor: 0, prices, last_distance: 1, found, indexes, new_slots, old_slots }
    }

    /// Appends the sequences whose matches start in the `len` bytes from `start`, or just after them. The `rungs` go
    /// from short strings to long. A match is weighed against those of the next `LOOKAHEAD` positions.
    pub fn chunk<const LOOKAHEAD: usize>(
        &mut self,
        rungs: &mut [Rung<'_>],
        start: usize,
        len: usize,
        sequences: &mut Vec<Sequence>,
    ) {
        const { assert!(LOOKAHEAD <= LANES) };
        assert!(len <= CHUNK_BYTES && len.is_multiple_of(LANES) && (self.anchor..self.block.len()).contains(&start));
        let kernels = Kernels::best();
        #[cfg(target_arch = "x86_64")]
        if let Some(lanes) = super::avx2::Avx2::of(kernels) {
            return self.chunk_with::<LOOKAHEAD>(kernels, lanes, rungs, start, len, sequences);
        }
        #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
        if kernels.tier() == crate::kernels::Tier::Neon {
            return self.chunk_with::<LOOKAHEAD>(kernels, super::neon::Neon, rungs, start, len, sequences);
        }
        self.chunk_with::<LOOKAHEAD>(kernels, Portable, rungs, start, len, sequences);
    }

    fn chunk_with<const LOOKAHEAD: usize>(
        &mut self,
        kernels: Kernels,
        lanes: impl Lanes,
        rungs: &mut [Rung<'_>],
        start: usize,
        len: usize,
        sequences: &mut Vec<Sequence>,
    ) {
        self.found[..len + LANES].fill(0);
        for rung in rungs {
            kernels.run(
                #[inline(always)]
                || self.look_up(lanes, rung, start, len),
            );
        }
        kernels.run(
            #[inline(always)]
            || {
                if start >= CACHED_BYTES {
                    self.fetch_sources(start, len);
                }
                // SAFETY: the margin is checked here.
                unsafe {
                    if start + len + MARGIN_BYTES <= self.block.len() {
                        self.choose::<LOOKAHEAD, false>(lanes, start, len, sequences);
                    } else {
                        self.choose::<LOOKAHEAD, true>(lanes, start, len, sequences);
                    }
                }
            },
        );
    }

    /// Records each position in `rung`, and notes in `found` how far back the one lies that it replaces.
    #[inline(always)]
    fn look_up(&mut self, lanes: impl Lanes, rung: &mut Rung<'_>, start: usize, len: usize) {
        assert!(rung.slots.len().is_power_of_two() && (2..=1 << POSITION_BITS).contains(&rung.slots.len()));
        let len = rung.hash(lanes, &self.block[start..], &mut self.indexes[..len]);
        let (indexes, new_slots) = (&mut self.indexes[..len], &mut self.new_slots[..len]);
        let (old_slots, shift, slots) = (&mut self.old_slots[..len], rung.shift(), &mut *rung.slots);
        for ((index, slot), position) in indexes.iter_mut().zip(&mut *new_slots).zip(start as u32..) {
            (*index, *slot) = index_and_slot(*index, shift, position);
        }
        let groups = indexes.as_chunks::<LANES>().0.iter().zip(new_slots.as_chunks::<LANES>().0);
        for ((indexes, new_slots), old_slots) in groups.zip(old_slots.as_chunks_mut::<LANES>().0) {
            for lane in 0..LANES {
                // SAFETY: an index is the top bits of a hash, as many as number the slots. The write is to an element;
                // it is volatile to keep the compiler from gathering the lanes in a vector, which is slower.
                unsafe {
                    let old = std::mem::replace(slots.get_unchecked_mut(indexes[lane] as usize), new_slots[lane]);
                    (&raw mut old_slots[lane]).write_volatile(old);
                }
            }
        }
        for ((found, &new), &old) in self.found.iter_mut().zip(&*new_slots).zip(&*old_slots) {
            let distance = new.wrapping_sub(old);
            *found = select_unpredictable(distance <= new % (1 << POSITION_BITS), distance, *found);
        }
    }

    /// Asks for the sources of the matches, so that the walk does not wait for each in turn.
    #[inline(always)]
    fn fetch_sources(&self, start: usize, len: usize) {
        // Neighbours tend to share a source, and the middle of a glance says most about its cache lines.
        const ONE_IN: usize = 3;
        const MIDDLE_BYTES: usize = 8;
        let runs = self.found[..len].as_chunks::<{ ONE_IN * LANES }>().0;
        for (found, position) in runs.iter().zip((start + MIDDLE_BYTES..).step_by(ONE_IN * LANES)) {
            for offset in (0..LANES).map(|lane| ONE_IN * lane) {
                prefetch(self.block, position + offset - found[offset] as usize);
            }
        }
    }

    /// # Safety
    /// If not `IS_NEAR_END`, the block must have [`MARGIN_BYTES`] after the chunk.
    #[inline(always)]
    unsafe fn choose<const LOOKAHEAD: usize, const IS_NEAR_END: bool>(
        &mut self,
        lanes: impl Lanes,
        start: usize,
        len: usize,
        sequences: &mut Vec<Sequence>,
    ) {
        let mut is_found = [0; CHUNK_BYTES / 8 + 8];
        for (bits, found) in is_found.iter_mut().zip(self.found[..len].as_chunks().0) {
            *bits = lanes.nonzero(found);
        }
        let (block, prices, mut anchor, mut last_distance) = (self.block, self.prices, self.anchor, self.last_distance);
        // SAFETY: the positions are `LOOKAHEAD` at most past the chunk. No distance in `found` is greater than its
        // position, `position` starts at `last_distance` or more, and no match is further back than its start.
        let glance = |position, distance| unsafe { choice::glance::<IS_NEAR_END>(lanes, block, position, distance) };
        let (mut position, end) = (start.max(last_distance), (start + len).min(block.len()));
        sequences.reserve(MAX_CHUNK_SEQUENCES);
        let (room, mut count) = (&mut sequences.spare_capacity_mut()[..MAX_CHUNK_SEQUENCES], 0);
        while position < end {
            let offset = (position - start) % CHUNK_BYTES;
            let ahead = u64::from_le_bytes(is_found[offset / 8..][..8].try_into().unwrap_or_default()) >> (offset % 8);
            let (ahead, same) = (ahead as u32, glance(position, last_distance));
            let skipped = ahead.trailing_zeros() as usize;
            let mut best = Choice::NONE;
            if ahead != 0 {
                let found = &self.found[offset + skipped..][..=LOOKAHEAD];
                for (delay, &distance) in found.iter().enumerate() {
                    let distance =
                        if delay == 0 { distance } else { select_unpredictable(distance == 0, found[0], distance) };
                    let len = glance(position + skipped + delay, distance as usize).trailing_ones();
                    let this = Choice::new(prices, delay, len, distance);
                    best = if delay == 0 { this } else { select_unpredictable(this > best, this, best) };
                }
            }
            // Where three bytes repeat at the last distance, no later than the matches above start.
            let recent_starts = same & same >> 1 & same >> 2 & ((8u64 << skipped) - 1) as u32;
            let mut chosen = best.at(position + skipped);
            let (is_worthy, mut glance_end) = (ahead != 0 && chosen.is_worthy(prices), chosen.start + GLANCE_BYTES);
            if recent_starts != 0 {
                let first = recent_starts.trailing_zeros() as usize;
                let len = (same >> first).trailing_ones() as usize;
                let gain = RECENT_GAIN + prices.byte * len as i32 + prices.delay * (skipped as i32 - first as i32);
                let is_better = !is_worthy | (first + len <= skipped + 1) | (gain > best.gain());
                let recent = Match { start: position + first, end: position + first + len, distance: last_distance };
                chosen = recent.or(!is_better, chosen);
                glance_end = select_unpredictable(is_better, position + GLANCE_BYTES, glance_end);
            } else if !is_worthy {
                position += (skipped + 1).min(GLANCE_BYTES + 1 - MIN_MATCH_BYTES as usize);
                continue;
            }
            while chosen.end == glance_end {
                // SAFETY: the match lies in the block, and so does its source.
                let same = unsafe { choice::glance::<true>(lanes, block, glance_end, chosen.distance) };
                (chosen.end, glance_end) = (glance_end + same.trailing_ones() as usize, glance_end + GLANCE_BYTES);
            }
            // SAFETY: as above.
            let literal_bytes = unsafe { literals_before(block, anchor, chosen) };
            room[count % MAX_CHUNK_SEQUENCES].write(Sequence {
                literal_bytes: literal_bytes as u32,
                match_bytes: (chosen.end - anchor - literal_bytes) as u32,
                distance: chosen.distance as u32,
            });
            (position, anchor, last_distance, count) = (chosen.end, chosen.end, chosen.distance, count + 1);
        }
        (self.anchor, self.last_distance) = (anchor, last_distance);
        // SAFETY: each match has three bytes or more, so `count` stayed within the room, and that many are written.
        unsafe { sequences.set_len(sequences.len() + count) };
    }
}

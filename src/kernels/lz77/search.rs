//! The quick search, a chunk at a time: look up every position, then walk through the answers and choose.
//!
//! A search that does both at once waits for a cache miss and mispredicts a branch at almost every step. Here the
//! look-ups wait for nothing, and the walk finds the next match in a bitmap and chooses without a branch.

use std::hint::select_unpredictable;

use super::Sequence;
use super::lanes::{GLANCE_BYTES, LANES, Lanes, Portable, mix};
use crate::kernels::Kernels;

/// More would leave the L1 cache; fewer would lengthen the loops' ends.
pub const CHUNK_BYTES: usize = 1024;
/// A slot holds a position in these bits, and in the rest more bits of the hash. So the difference of two slots is a
/// distance if their hashes agree, and too large for one if not.
const POSITION_BITS: u32 = 23;
const TAG_BITS: u32 = u32::BITS - POSITION_BITS;
const MIN_RECENT_MATCH_BYTES: usize = 3;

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

    #[inline(always)]
    fn index_and_slot(&self, hash: u32, position: u32) -> (u32, u32) {
        let shift = u32::BITS - self.slots.len().trailing_zeros();
        (hash >> shift, hash >> (shift - TAG_BITS) << POSITION_BITS | position)
    }

    /// Records one position, unless it is too near the end.
    pub fn insert(&mut self, block: &[u8], position: usize) {
        if let Some(string) = block.get(position..position + 4 * self.word_count()) {
            let words = string.as_chunks().0.iter().enumerate();
            let hash = words.fold(0, |hash, (word, &bytes)| mix(hash, u32::from_le_bytes(bytes) & self.mask(word)));
            let (index, slot) = self.index_and_slot(hash, position as u32);
            self.slots[index as usize] = slot;
        }
    }
}

/// The state of a search through one block.
pub struct Search<'a> {
    block: &'a [u8],
    /// Where the next sequence's literals start.
    pub anchor: usize,
    /// What a literal is thought to cost, in quarters of a bit.
    pub literal_price: i32,
    /// What a match must save, in the same unit, beyond its distance.
    pub match_price: i32,
    last_distance: usize,
    /// For each position of the chunk, 0 or the distance of a likely match. None is greater than its position.
    found: [u32; CHUNK_BYTES + LANES],
    indexes: [u32; CHUNK_BYTES],
    new_slots: [u32; CHUNK_BYTES],
    old_slots: [u32; CHUNK_BYTES],
}

#[derive(Clone, Copy)]
struct Match {
    start: usize,
    end: usize,
    distance: usize,
}

impl<'a> Search<'a> {
    /// Starts on a `block` of 2^23 bytes at most.
    #[inline]
    pub fn new(block: &'a [u8], literal_price: i32, match_price: i32) -> Self {
        assert!(block.len() <= 1 << POSITION_BITS);
        let (found, indexes, new_slots, old_slots) = ([0; _], [0; _], [0; _], [0; _]);
        Self { block, anchor: 0, literal_price, match_price, last_distance: 1, found, indexes, new_slots, old_slots }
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
            || self.choose::<LOOKAHEAD>(lanes, start, len, sequences),
        );
    }

    /// Records each position in `rung`, and notes in `found` how far back the one lies that it replaces.
    #[inline(always)]
    fn look_up(&mut self, lanes: impl Lanes, rung: &mut Rung<'_>, start: usize, len: usize) {
        assert!(rung.slots.len().is_power_of_two() && (2..=1 << POSITION_BITS).contains(&rung.slots.len()));
        let (word_count, second_mask) = (rung.word_count(), rung.mask(1));
        let (bytes, read_bytes) = (&self.block[start..], 4 * word_count + 12);
        let groups = ((bytes.len() + LANES).saturating_sub(read_bytes) / LANES).min(len / LANES);
        let (indexes, new_slots) = (self.indexes.as_chunks_mut::<LANES>().0, self.new_slots.as_chunks_mut::<LANES>().0);
        let (indexes, new_slots) = (&mut indexes[..groups], &mut new_slots[..groups]);
        let mut positions: [u32; LANES] = std::array::from_fn(|lane| (start + lane) as u32);
        for (group, (indexes, new_slots)) in indexes.iter_mut().zip(&mut *new_slots).enumerate() {
            // SAFETY: `groups` leaves `read_bytes` from the start of each, which is 16 from its last word.
            let at = |word: usize| unsafe { &*bytes.as_ptr().add(LANES * group + 4 * word).cast() };
            let mut hashes = lanes.mix(lanes.mix([0; LANES], at(0), u32::MAX), at(1), second_mask);
            for word in 2..word_count {
                hashes = lanes.mix(hashes, at(word), rung.mask(word));
            }
            for lane in 0..LANES {
                (indexes[lane], new_slots[lane]) = rung.index_and_slot(hashes[lane], positions[lane]);
                positions[lane] += LANES as u32;
            }
        }
        let old_slots = self.old_slots.as_chunks_mut::<LANES>().0;
        for ((indexes, new_slots), old_slots) in indexes.iter().zip(&*new_slots).zip(old_slots) {
            for lane in 0..LANES {
                // SAFETY: an index is the top bits of a hash, as many as number the slots. The write is to an element;
                // it is volatile to keep the compiler from gathering the lanes in a vector, which is slower.
                unsafe {
                    let old = std::mem::replace(rung.slots.get_unchecked_mut(indexes[lane] as usize), new_slots[lane]);
                    (&raw mut old_slots[lane]).write_volatile(old);
                }
            }
        }
        for index in 0..(LANES * groups).min(CHUNK_BYTES) {
            let distance = self.new_slots[index].wrapping_sub(self.old_slots[index]);
            let is_found = distance <= self.new_slots[index] & ((1 << POSITION_BITS) - 1);
            self.found[index] = select_unpredictable(is_found, distance, self.found[index]);
        }
    }

    #[inline(always)]
    fn choose<const LOOKAHEAD: usize>(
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
        let (block, literal_price, match_price) = (self.block, self.literal_price, self.match_price);
        let (mut anchor, mut last_distance) = (self.anchor, self.last_distance);
        let (mut position, end) = (start.max(last_distance), (start + len).min(block.len()));
        let (room, mut count) = (reserve(sequences), 0);
        while position < end {
            let offset = (position - start) % CHUNK_BYTES;
            let ahead = u64::from_le_bytes(is_found[offset / 8..][..8].try_into().unwrap_or_default()) >> (offset % 8);
            // SAFETY: `position` starts at `last_distance` or more, and no match is further back than its start.
            let same = unsafe { glance(lanes, block, position, last_distance) };
            let skipped = (same & same >> 1 & same >> 2).trailing_zeros() as usize;
            let recent_bytes = (u64::from(same) >> skipped).trailing_ones() as usize;
            let recent =
                Match { start: position + skipped, end: position + skipped + recent_bytes, distance: last_distance };
            let (mut best, mut glance_end) = (recent, position + GLANCE_BYTES);
            if ahead as u32 != 0 {
                let first = position + (ahead as u32).trailing_zeros() as usize;
                let found = &self.found[(first - start) % CHUNK_BYTES..][..=LOOKAHEAD];
                // SAFETY: no distance in `found` is greater than its position.
                let (fresh, gain) = unsafe { best_of(lanes, block, first, found, literal_price) };
                let recent_gain = literal_price * recent_bytes as i32 + DELAY * (first as i32 - recent.start as i32);
                let is_recent = (skipped < GLANCE_BYTES)
                    & ((recent.end <= first + 1) | ((recent.start <= first + 2) & (recent_gain > gain)));
                if !is_recent & ((gain < match_price) | (fresh.end < fresh.start + MIN_RECENT_MATCH_BYTES)) {
                    position = first + 1;
                    continue;
                }
                best = pick(is_recent, recent, fresh);
                glance_end = select_unpredictable(is_recent, glance_end, fresh.start + GLANCE_BYTES);
            } else if skipped == GLANCE_BYTES {
                position += GLANCE_BYTES + 1 - MIN_RECENT_MATCH_BYTES;
                continue;
            }
            while best.end == glance_end {
                // SAFETY: the match lies in the block, and so does its source.
                best.end += unsafe { glance(lanes, block, glance_end, best.distance) }.trailing_ones() as usize;
                glance_end += GLANCE_BYTES;
            }
            let literal_bytes = literals_before(block, anchor, best);
            room[count % room.len()].write(Sequence {
                literal_bytes: literal_bytes as u32,
                match_bytes: (best.end - anchor - literal_bytes) as u32,
                distance: best.distance as u32,
            });
            (position, anchor, last_distance, count) = (best.end, best.end, best.distance, count + 1);
        }
        (self.anchor, self.last_distance) = (anchor, last_distance);
        // SAFETY: each match has three bytes or more, so `count` stayed within the room, and that many are written.
        unsafe { sequences.set_len(sequences.len() + count) };
    }
}

/// What putting a match off by a byte is thought to cost, in quarters of a bit.
const DELAY: i32 = 12;

/// Room for all the sequences of a chunk.
#[inline(always)]
fn reserve(sequences: &mut Vec<Sequence>) -> &mut [std::mem::MaybeUninit<Sequence>] {
    sequences.reserve(CHUNK_BYTES / 2);
    &mut sequences.spare_capacity_mut()[..CHUNK_BYTES / 2]
}

#[inline(always)]
fn pick(is_first: bool, first: Match, second: Match) -> Match {
    Match {
        start: select_unpredictable(is_first, first.start, second.start),
        end: select_unpredictable(is_first, first.end, second.end),
        distance: select_unpredictable(is_first, first.distance, second.distance),
    }
}

/// The best of the matches `found` for the positions from `first`, with what it gains.
///
/// # Safety
/// No distance may be greater than its position.
#[inline(always)]
unsafe fn best_of(lanes: impl Lanes, block: &[u8], first: usize, found: &[u32], literal_price: i32) -> (Match, i32) {
    let (mut best, mut best_gain) = (Match { start: 0, end: 0, distance: 0 }, i32::MIN);
    for (delay, &distance) in found.iter().enumerate() {
        let (start, distance) = (first + delay, select_unpredictable(distance == 0, found[0], distance));
        // SAFETY: as the caller promises.
        let len = unsafe { glance(lanes, block, start, distance as usize) }.trailing_ones();
        let gain = literal_price * len as i32 + 4 * (distance.leading_zeros() as i32 - 31) - DELAY * delay as i32;
        let this = Match { start, end: start + len as usize, distance: distance as usize };
        best = if delay == 0 { this } else { pick(gain > best_gain, this, best) };
        best_gain = if delay == 0 { gain } else { best_gain.max(gain) };
    }
    (best, best_gain)
}

/// A bit for each of the bytes from `position` that is in the block and equals the one `distance` before it.
///
/// # Safety
/// `distance` must not be greater than `position`.
#[inline(always)]
unsafe fn glance(lanes: impl Lanes, block: &[u8], position: usize, distance: usize) -> u32 {
    #[cold]
    fn at_the_end(block: &[u8], position: usize, distance: usize) -> u32 {
        (position..block.len()).rev().fold(0, |mask, at| mask << 1 | u32::from(block[at] == block[at - distance]))
    }
    debug_assert!(distance <= position);
    if position as isize > block.len() as isize - GLANCE_BYTES as isize {
        return at_the_end(block, position, distance);
    }
    // SAFETY: the later range ends in the block, and the earlier one starts in it.
    unsafe { lanes.equal(&*block.as_ptr().add(position).cast(), &*block.as_ptr().add(position).sub(distance).cast()) }
}

/// How many bytes from `anchor` stay literals when `found` is grown backwards.
#[inline(always)]
fn literals_before(block: &[u8], anchor: usize, found: Match) -> usize {
    let Match { mut start, distance, .. } = found;
    if let Some(source) = start.checked_sub(distance + 8) {
        // SAFETY: both words end at or before the start of the match, which lies in the block.
        let word = |at: usize| u64::from_le_bytes(unsafe { block.as_ptr().add(at).cast::<[u8; 8]>().read() });
        let equal_bytes = (word(source) ^ word(start - 8)).leading_zeros() as usize / 8;
        let literal_bytes = start - anchor;
        if equal_bytes.min(literal_bytes) < 8 {
            return literal_bytes.saturating_sub(equal_bytes);
        }
    }
    while start > anchor.max(distance) && block[start - 1] == block[start - 1 - distance] {
        start -= 1;
    }
    start - anchor
}

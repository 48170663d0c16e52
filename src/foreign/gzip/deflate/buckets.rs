//! Finds earlier positions that may start with the same few bytes.
//!
//! A bucket is one word that holds its latest positions. Positions are entered ahead of the parser, in a loop
//! with no branches, and each keeps a copy of the bucket as it found it. So a search follows no chain: all its
//! comparisons start at once.

use super::search::Offset;
use super::text::{Text, WINDOW_BYTES};
use crate::kernels::deflate::Cpu;

/// One bit less makes the output about 0.5% longer; one more saves 0.2%, and misses the cache more often.
const HASH_BITS: u32 = 14;
/// Positions are entered in groups that start at a multiple of this.
pub const GROUP_POSITIONS: usize = 256;

/// The low bits of `WAYS` positions, the latest first, each little-endian.
type Bucket<const WAYS: usize> = [[u8; 2]; WAYS];

/// Buckets of 2 or 4 `WAYS`, and the candidates for the last `KEPT` positions that were entered.
pub struct Buckets<const WAYS: usize, const KEPT: usize> {
    /// Any 16 bits are an index, so that no hash needs a check. The pages past the last hash stay untouched.
    buckets: Box<[Bucket<WAYS>; 1 << u16::BITS]>,
    candidates: Box<[Bucket<WAYS>; KEPT]>,
    hashed_bytes: usize,
    entered_end: usize,
}

impl<const WAYS: usize, const KEPT: usize> Default for Buckets<WAYS, KEPT> {
    fn default() -> Self {
        Self { buckets: zeros(), candidates: zeros(), hashed_bytes: 0, entered_end: 0 }
    }
}

impl<const WAYS: usize, const KEPT: usize> Buckets<WAYS, KEPT> {
    /// Forgets everything, and hashes `hashed_bytes` of `text`, 8 at most, from here on.
    pub fn start(&mut self, text: Text, hashed_bytes: usize) {
        self.buckets[..1 << HASH_BITS].fill([(text.first as u16).to_le_bytes(); WAYS]);
        (self.hashed_bytes, self.entered_end) = (hashed_bytes, text.first.next_multiple_of(GROUP_POSITIONS));
    }

    /// Enters every position before `end`, and the rest of its group.
    pub fn enter(&mut self, cpu: Cpu, text: Text, end: usize) {
        let starts = (self.entered_end..end).step_by(GROUP_POSITIONS);
        self.entered_end = end.next_multiple_of(GROUP_POSITIONS);
        cpu.run(
            #[inline(always)]
            |_| {
                let (buckets, groups) = (&mut *self.buckets, self.candidates.as_chunks_mut().0);
                let mut hashes = [[0; GROUP_POSITIONS / 4]; 4];
                for start in starts {
                    let candidates = &mut groups[start % KEPT / GROUP_POSITIONS];
                    hash_group(&text.bytes[start..], self.hashed_bytes, &mut hashes);
                    enter_group(buckets, start, &hashes, candidates);
                    make_offsets(start, candidates);
                }
            },
        );
    }

    #[inline(always)]
    pub fn candidates(&self) -> Candidates<'_, WAYS, KEPT> {
        Candidates(&self.candidates)
    }
}

/// The candidates for the last `KEPT` positions that were entered.
#[derive(Clone, Copy)]
pub struct Candidates<'a, const WAYS: usize, const KEPT: usize>(&'a [Bucket<WAYS>; KEPT]);

impl<'a, const WAYS: usize, const KEPT: usize> Candidates<'a, WAYS, KEPT> {
    /// Those for `position`, the nearest first, as offsets in the window that ends there.
    ///
    /// A position is known only modulo the window, so one that has left it turns into another that is inside.
    /// That is as harmless as any other candidate that does not match. But the first position of all has nothing
    /// before it, and must not be searched.
    #[inline(always)]
    pub fn of(self, position: usize) -> &'a [Offset; WAYS] {
        &self.0[position % KEPT]
    }
}

/// The hashes of a group, in a row for each remainder of the position by 4. The words of a row do not overlap, so
/// the compiler hashes many at once.
type Hashes = [[u16; GROUP_POSITIONS / 4]; 4];

#[inline(always)]
fn hash_group(bytes: &[u8], hashed_bytes: usize, hashes: &mut Hashes) {
    // A multiplier's low zeros shift out the bytes that are not hashed.
    let only = |multiplier: u64, bytes: usize| (multiplier << (32 - 8 * bytes.min(4))) as u32;
    let multipliers = [only(0x9E37_79B1, hashed_bytes), only(0x85EB_CA77, hashed_bytes.saturating_sub(4))];
    for (remainder, row) in hashes.iter_mut().enumerate() {
        let words = |ahead: usize| bytes[remainder + ahead..][..GROUP_POSITIONS].as_chunks().0.iter();
        for ((hash, &low), &high) in row.iter_mut().zip(words(0)).zip(words(4)) {
            let low = u32::from_le_bytes(low).wrapping_mul(multipliers[0]);
            let high = u32::from_le_bytes(high).wrapping_mul(multipliers[1]);
            *hash = (low.wrapping_add(high) >> (32 - HASH_BITS)) as u16;
        }
    }
}

#[inline(always)]
fn enter_group<const WAYS: usize>(
    buckets: &mut [Bucket<WAYS>; 1 << u16::BITS],
    start: usize,
    hashes: &Hashes,
    copies: &mut [Bucket<WAYS>; GROUP_POSITIONS],
) {
    const UNROLLED: usize = 16;
    let (start, first_hash) = (start % WINDOW_BYTES, hashes[0][0]);
    if hashes.as_flattened().iter().fold(0, |differences, hash| differences | (hash ^ first_hash)) == 0 {
        // In a run of one byte each step waits for the last, so the bucket is kept in a register.
        let mut bucket = buckets[usize::from(first_hash)];
        (start..).zip(copies).for_each(|(position, copy)| *copy = push(&mut bucket, position));
        buckets[usize::from(first_hash)] = bucket;
        return;
    }
    for (part, copies) in copies.as_chunks_mut::<UNROLLED>().0.iter_mut().enumerate() {
        for (index, copy) in copies.iter_mut().enumerate() {
            let hash = hashes[index % 4][part * UNROLLED / 4 + index / 4];
            *copy = push(&mut buckets[usize::from(hash)], start + part * UNROLLED + index);
        }
    }
}

/// Puts `position` first in `bucket` by one shift of a word, and gives the bucket as it was.
#[inline(always)]
fn push<const WAYS: usize>(bucket: &mut Bucket<WAYS>, position: usize) -> Bucket<WAYS> {
    let (before, mut word) = (*bucket, [0; 8]);
    word[..2 * WAYS].copy_from_slice(before.as_flattened());
    let word = (u64::from_le_bytes(word) << 16) + position as u64;
    bucket.as_flattened_mut().copy_from_slice(&word.to_le_bytes()[..2 * WAYS]);
    before
}

/// Turns the positions in a group's copies into offsets in their windows.
#[inline(always)]
fn make_offsets<const WAYS: usize>(start: usize, copies: &mut [Bucket<WAYS>; GROUP_POSITIONS]) {
    let indexes = &const {
        let (mut indexes, mut index) = ([[0u16; WAYS]; GROUP_POSITIONS], 0);
        while index < GROUP_POSITIONS {
            indexes[index] = [index as u16; WAYS];
            index += 1;
        }
        indexes
    };
    for (place, index) in copies.as_flattened_mut().iter_mut().zip(indexes.as_flattened()) {
        let offset = u16::from_le_bytes(*place).wrapping_sub(start as u16).wrapping_sub(*index);
        *place = (offset % WINDOW_BYTES as u16).to_le_bytes();
    }
}

/// An array too large to pass through the stack.
fn zeros<const WAYS: usize, const LEN: usize>() -> Box<[Bucket<WAYS>; LEN]> {
    vec![[[0; 2]; WAYS]; LEN].try_into().expect("the lengths are equal")
}

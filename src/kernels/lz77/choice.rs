//! How the quick search measures matches, and weighs one against another.

use std::hint::select_unpredictable;

use super::lanes::{GLANCE_BYTES, Lanes};

pub const MIN_MATCH_BYTES: u32 = 3;

/// What things are thought to cost, in quarters of a bit.
#[derive(Clone, Copy)]
pub struct Prices {
    pub literal: i32,
    /// A sequence without the raw bits of its distance. A match is taken only if its bytes would cost more as literals.
    pub sequence: i32,
    /// Any byte that a match leaves to later ones. Matches are weighed against each other by this.
    pub byte: i32,
    /// Putting a match off by a byte.
    pub delay: i32,
}

#[derive(Clone, Copy)]
pub struct Match {
    pub start: usize,
    pub end: usize,
    pub distance: usize,
}

impl Match {
    #[inline(always)]
    pub fn is_worthy(self, prices: Prices) -> bool {
        let (len, raw_bits) = ((self.end - self.start) as i32, 31 - (self.distance as u32).leading_zeros() as i32);
        len >= MIN_MATCH_BYTES as i32 && prices.literal * len >= prices.sequence + 4 * raw_bits
    }

    #[inline(always)]
    pub fn or(self, is_other: bool, other: Self) -> Self {
        Self {
            start: select_unpredictable(is_other, other.start, self.start),
            end: select_unpredictable(is_other, other.end, self.end),
            distance: select_unpredictable(is_other, other.distance, self.distance),
        }
    }
}

/// A match in one register, so that the greatest is the best. From the top: its gain in 24 bits, its end and its start
/// as offsets in 8 bits each, and its distance.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub struct Choice(i64);

impl Choice {
    pub const NONE: Self = Self(i64::MIN);

    #[inline(always)]
    pub fn new(prices: Prices, delay: usize, len: u32, distance: u32) -> Self {
        let (per_byte, delay) = (i64::from(prices.byte) << 40 | 1 << 32, delay as i64);
        let gain = 4 * (i64::from(distance.leading_zeros()) - 31) - i64::from(prices.delay) * delay;
        Self(per_byte * i64::from(len) + ((gain << 40) + (delay << 32 | delay << 24) + i64::from(distance)))
    }

    #[inline(always)]
    pub fn gain(self) -> i32 {
        (self.0 >> 40) as i32
    }

    #[inline(always)]
    pub fn at(self, position: usize) -> Match {
        let [start, end] = [24, 32].map(|shift| position + usize::from((self.0 >> shift) as u8));
        Match { start, end, distance: self.0 as usize % (1 << 24) }
    }
}

/// A bit for each of the bytes from `position` that is in the block and equals the one `distance` before it.
///
/// # Safety
/// `distance` must not be greater than `position`. If not `IS_NEAR_END`, all the bytes must be in the block.
#[inline(always)]
pub unsafe fn glance<const IS_NEAR_END: bool>(
    lanes: impl Lanes,
    block: &[u8],
    position: usize,
    distance: usize,
) -> u32 {
    #[cold]
    fn at_the_end(block: &[u8], position: usize, distance: usize) -> u32 {
        (position..block.len()).rev().fold(0, |mask, at| mask << 1 | u32::from(block[at] == block[at - distance]))
    }
    debug_assert!(distance <= position);
    if IS_NEAR_END && position as isize > block.len() as isize - GLANCE_BYTES as isize {
        return at_the_end(block, position, distance);
    }
    // SAFETY: the later range ends in the block, and the earlier one starts in it.
    unsafe { lanes.equal(&*block.as_ptr().add(position).cast(), &*block.as_ptr().add(position).sub(distance).cast()) }
}

/// How many bytes from `anchor` stay literals when `found` is grown backwards.
///
/// # Safety
/// `found` must start in the block.
#[inline(always)]
pub unsafe fn literals_before(block: &[u8], anchor: usize, found: Match) -> usize {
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

//! Merging two lists, 32 symbols to a step.
//!
//! A shuffle cannot cross the middle of a register. So each list is read *around* the place that it has reached after
//! the first 16 symbols of a step: what those take ends in the middle, and what the other 16 take begins there.
//!
//! The loop is bound by its number of instructions and loads.

use std::arch::x86_64::*;

use super::{load16, opaque_at, opaque_vector, store32};
use crate::kernels::shuffles::{Patterns, ones_below};
use crate::kernels::{GROUP_LEN, Group, GroupBits, LEAD_BYTES};

const STEP_LEN: usize = 32;
const LANE_LEN: usize = STEP_LEN / 2;

/// What each of the four bitmap bytes of a step adds to its pattern.
///
/// A pattern holds an index into the rights, or the complement of one into the lefts, for which a shuffle gives 0. Either
/// moves the same way with each 1 bit between its symbol and the middle. So the two bytes next to the middle fill their
/// own 8 places, and shift the other 8 of their lane.
#[repr(C)]
struct Summands {
    outer: [Patterns<8>; 2],
    inner: [Patterns<LANE_LEN>; 2],
}

static SUMMANDS: Summands =
    Summands { outer: [summands(0, 0), summands(3, 24)], inner: [summands(1, 0), summands(2, 16)] };

/// For each value of bitmap byte number `byte`: what it adds to the `LEN` places of a step from `first_place` on.
const fn summands<const LEN: usize>(byte: usize, first_place: usize) -> Patterns<LEN> {
    let mut rows = [[0; LEN]; 256];
    let mut cell = 0;
    while cell < 256 * LEN {
        let (bits, place) = (cell / LEN, first_place + cell % LEN);
        let (is_own, ones, ones_before) = (place / 8 == byte, ones_below(bits, 8), ones_below(bits, place % 8));
        let is_right = bits >> (place % 8) & 1 == 1;
        let left_start = !((place % LANE_LEN) as u8);
        rows[bits][cell % LEN] = match (place < LANE_LEN, is_own) {
            (true, true) => (if is_right { LANE_LEN as u8 } else { left_start }) - (ones - ones_before),
            (true, false) => ones.wrapping_neg(),
            (false, true) => (if is_right { 0 } else { left_start }) + ones_before,
            (false, false) => ones,
        };
        cell += 1;
    }
    Patterns(rows)
}

#[inline]
#[target_feature(enable = "avx2")]
fn pattern(bytes: &[u8; 4]) -> __m256i {
    let outer = |table: usize, byte: u8| i64::from_le_bytes(SUMMANDS.outer[table].0[usize::from(byte)]);
    let inner = |table: usize, byte: u8| load16(&SUMMANDS.inner[table].0[usize::from(byte)]);
    let first = opaque_vector(_mm256_setr_epi64x(outer(0, bytes[0]), 0, 0, 0));
    let last = opaque_vector(_mm256_set1_epi64x(outer(1, bytes[3])));
    _mm256_add_epi8(_mm256_blend_epi32::<0xC0>(first, last), _mm256_setr_m128i(inner(0, bytes[1]), inner(1, bytes[2])))
}

/// `finish` makes 32 symbols from a pattern and the rights for it. It also gets the place in `left` of their middle,
/// which is after its lead and 16 short of the length of `out` at most.
///
/// # Safety
/// `bits` has as many groups as `out`. `right` has a lead, and then as many bytes as `out`.
#[inline]
#[target_feature(enable = "avx2,popcnt")]
unsafe fn merge_with(
    bits: &[GroupBits],
    [left, right]: [&[u8]; 2],
    out: &mut [Group],
    finish: impl Fn(__m256i, __m256i, *const u8) -> __m256i,
) {
    let (Some(last_bits), Some((last_group, groups))) = (bits.last(), out.split_last_mut()) else { return };
    let first_ones = u16::from_le_bytes([bits[0][0], bits[0][1]]).count_ones() as usize;
    let mut right_middle = right.as_ptr().wrapping_add(LEAD_BYTES + first_ones);
    // This lacks the place of the step in `out`, which an address adds for free.
    let mut left_middle = left.as_ptr().wrapping_add(LEAD_BYTES + LANE_LEN - first_ones);
    // `onward` has the bits from the group's second middle to the first of the next.
    let mut merge_group = |index: usize, bits: &GroupBits, onward: [u8; 4], group: &mut Group| {
        for (half, onward) in [[bits[2], bits[3], bits[4], bits[5]], onward].into_iter().enumerate() {
            // SAFETY: the bits before a middle are 16 fewer than the bytes of `out` at most.
            let rights = unsafe { load_around(right_middle) };
            let left_place = left_middle.wrapping_add(GROUP_LEN * index + STEP_LEN * half);
            store32(&mut group.as_chunks_mut().0[half], finish(pattern(&bits.as_chunks().0[half]), rights, left_place));
            let ones = u32::from_le_bytes(onward).count_ones() as usize;
            (left_middle, right_middle) =
                (opaque_at(left_middle.wrapping_sub(ones)), opaque_at(right_middle.wrapping_add(ones)));
        }
    };
    let from_second_middles = bits.as_flattened()[6..].as_chunks::<8>().0;
    for (index, ((group, bits), onward)) in groups.iter_mut().zip(bits).zip(from_second_middles).enumerate() {
        merge_group(index, bits, onward.as_chunks().0[0], group);
    }
    merge_group(groups.len(), last_bits, [0; 4], last_group);
}

/// # Safety
/// The 16 bytes before `place` and the 16 from it on can be read.
#[inline]
#[target_feature(enable = "avx2")]
unsafe fn load_around(place: *const u8) -> __m256i {
    // SAFETY: the caller vouches for it.
    unsafe { _mm256_loadu_si256(place.sub(LANE_LEN).cast()) }
}

/// # Safety
/// `bits` has as many groups as `out`. `left` and `right` each have a lead, and then as many bytes as `out`.
#[target_feature(enable = "avx2,popcnt")]
pub unsafe fn merge(bits: &[GroupBits], left: &[u8], right: &[u8], out: &mut [Group]) {
    let finish = |pattern: __m256i, rights: __m256i, left_place: *const u8| {
        // SAFETY: `left` has a lead and the length of `out`, so the places of `merge_with` are 16 bytes inside it.
        let lefts = unsafe { load_around(left_place) };
        let left_pattern = _mm256_xor_si256(pattern, _mm256_set1_epi8(-1));
        _mm256_or_si256(_mm256_shuffle_epi8(rights, pattern), _mm256_shuffle_epi8(lefts, left_pattern))
    };
    // SAFETY: the caller vouches for `bits` and `right`.
    unsafe { merge_with(bits, [left, right], out, finish) }
}

/// # Safety
/// `bits` has as many groups as `out`. `right` has a lead, and then as many bytes as `out`.
#[target_feature(enable = "avx2,popcnt")]
pub unsafe fn merge_with_leaf(bits: &[GroupBits], symbol: u8, right: &[u8], out: &mut [Group]) {
    let symbols = _mm256_set1_epi8(symbol as i8);
    // The shuffle gives 0 in the places of the leaf, which the second XOR turns into its symbol.
    let finish = |pattern: __m256i, rights: __m256i, _| {
        _mm256_xor_si256(_mm256_shuffle_epi8(_mm256_xor_si256(rights, symbols), pattern), symbols)
    };
    // SAFETY: the caller vouches for `bits` and `right`.
    unsafe { merge_with(bits, [&[], right], out, finish) }
}

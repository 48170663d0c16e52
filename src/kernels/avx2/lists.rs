//! Splitting and merging lists, 16 symbols to a shuffle.
//!
//! These loops are bound by their number of instructions, and most of those only work out addresses.

use std::arch::x86_64::*;

use super::{load16, load32, opaque_vector, store32};
use crate::kernels::shuffles::{FROM_LEFT, MERGE, REVERSE, SPLIT_FIRST, SPLIT_SECOND};
use crate::kernels::{GROUP_LEN, Group, GroupBits, LEAD_BYTES};

/// `value`, with its origin hidden. The compiler would else shorten the chains of additions and shifts here, which are
/// no bottleneck, for a third more instructions.
#[inline(always)]
fn opaque(mut value: usize) -> usize {
    // SAFETY: it is only a comment.
    unsafe { std::arch::asm!("/* {0} */", inout(reg) value, options(pure, nomem, nostack, preserves_flags)) };
    value
}

/// The same for a pointer.
#[inline(always)]
fn opaque_at<T>(pointer: *const T) -> *const T {
    pointer.with_addr(opaque(pointer.addr()))
}

/// # Safety
/// `right` and `bits` have as many groups as `list`.
#[target_feature(enable = "avx2,popcnt")]
pub unsafe fn split<const KEEP_LEFT: bool>(
    list: &mut [Group],
    threshold: u8,
    right: &mut [Group],
    bits: &mut [GroupBits],
) -> usize {
    // The average of a rank and this has its top bit set if the rank goes right.
    let complement = opaque_vector(_mm256_set1_epi8(!threshold as i8));
    for (bits, ranks) in bits.as_flattened_mut().as_chunks_mut().0.iter_mut().zip(list.as_flattened().as_chunks().0) {
        *bits = _mm256_movemask_epi8(_mm256_avg_epu8(load32(ranks), complement)).to_le_bytes();
    }
    let (list, right) = (list.as_mut_ptr().cast::<u8>().cast_const(), right.as_mut_ptr().cast::<u8>().cast_const());
    let (mut next_left, mut next_right) = (list, right);
    let (firsts, seconds) = (opaque_at(SPLIT_FIRST.0.as_ptr()), opaque_at(SPLIT_SECOND.0.as_ptr().cast::<u8>()));
    for (index, bits) in bits.iter().enumerate() {
        for (quarter, pair) in bits.as_chunks::<2>().0.iter().enumerate() {
            let [first, second] = [opaque(pair[0].into()), opaque(pair[1].into())];
            let first_ones = first.count_ones() as usize;
            let ones = opaque(first_ones + second.count_ones() as usize);
            let hole = opaque(size_of_val(&SPLIT_SECOND.0[0]) * second).wrapping_sub(first_ones);
            // SAFETY: a byte has 8 ones at most, so the read of the second pattern stays in its row. Neither side has
            // more symbols than were read before these 16, so both stores are in their lists, and the left one covers
            // only bytes already read.
            unsafe {
                let middle = _mm_loadu_si128(seconds.wrapping_add(opaque(hole)).wrapping_add(8).cast());
                let ranks = _mm_loadu_si128(list.add(GROUP_LEN * index + 16 * quarter).cast());
                let sides = _mm_shuffle_epi8(ranks, _mm_or_si128(load16(&*firsts.add(first)), middle));
                _mm_storeu_si128(next_right.cast_mut().cast(), sides);
                if KEEP_LEFT {
                    let lefts = _mm_shuffle_epi8(sides, load16(&REVERSE));
                    _mm_storeu_si128(next_left.wrapping_add(16 * quarter).cast_mut().cast(), lefts);
                }
            }
            (next_left, next_right) =
                (opaque_at(next_left.wrapping_sub(ones)), opaque_at(next_right.wrapping_add(ones)));
        }
        next_left = next_left.wrapping_add(GROUP_LEN);
    }
    next_right.addr() - right.addr()
}

/// `finish` makes 32 symbols from a pattern and the rights for it. It also gets the places in `left` of the middle of
/// each 16, which are after its lead and 8 short of the length of `out` at most.
///
/// # Safety
/// `right` has a lead, and then as many bytes as `out`.
#[inline]
#[target_feature(enable = "avx2,popcnt")]
unsafe fn merge_with(
    bits: &[GroupBits],
    [left, right]: [&[u8]; 2],
    out: &mut [Group],
    finish: impl Fn(__m256i, __m256i, [*const u8; 2]) -> __m256i,
) {
    let [mut left_end, mut right_end] = [left, right].map(|list| list.as_ptr().wrapping_add(LEAD_BYTES));
    for (group, bits) in out.iter_mut().zip(bits) {
        let mut word = usize::from_le_bytes(*bits);
        right_end = opaque_at(right_end.wrapping_add(word.count_ones() as usize));
        left_end = opaque_at(left_end.wrapping_sub(word.count_ones() as usize)).wrapping_add(GROUP_LEN);
        let mut first_byte = word % 256;
        // One shift to the next middle brings down the byte after it, and leaves the bits between it and the ends.
        let mut next_16 = |shift: usize, middle: usize| {
            word = opaque(word >> shift);
            let rows = [MERGE[0].0[first_byte], MERGE[1].0[word % 256]].map(i64::from_le_bytes);
            first_byte = word / 256 % 256;
            let ones = word.count_ones() as usize;
            let left = left_end.wrapping_add(ones).wrapping_sub(GROUP_LEN - middle);
            (_mm_set_epi64x(rows[1], rows[0]), left, right_end.wrapping_add(opaque(ones.wrapping_neg())))
        };
        for (half, out) in group.as_chunks_mut().0.iter_mut().enumerate() {
            let (earlier, later) = (next_16(8 + 8 * half, 32 * half + 8), next_16(16, 32 * half + 24));
            // SAFETY: the bits before a middle are 8 fewer than the bytes of `out` at most.
            let rights = unsafe { load_around([earlier.2, later.2]) };
            store32(out, finish(_mm256_set_m128i(later.0, earlier.0), rights, [earlier.1, later.1]));
        }
    }
}

/// The 16 bytes around each of two places.
///
/// # Safety
/// They can be read.
#[inline]
#[target_feature(enable = "avx2")]
unsafe fn load_around(places: [*const u8; 2]) -> __m256i {
    // SAFETY: the caller vouches for it.
    unsafe { _mm256_loadu2_m128i(places[1].sub(8).cast(), places[0].sub(8).cast()) }
}

/// # Safety
/// `left` and `right` each have a lead, and then as many bytes as `out`.
#[target_feature(enable = "avx2,popcnt")]
pub unsafe fn merge(bits: &[GroupBits], left: &[u8], right: &[u8], out: &mut [Group]) {
    let finish = |pattern: __m256i, rights: __m256i, left_places: [*const u8; 2]| {
        // SAFETY: `left` has a lead and the length of `out`, so the places of `merge_with` are 8 bytes inside it.
        let lefts = unsafe { load_around(left_places) };
        let left_pattern = _mm256_xor_si256(pattern, _mm256_set1_epi8(FROM_LEFT as i8));
        _mm256_or_si256(_mm256_shuffle_epi8(rights, pattern), _mm256_shuffle_epi8(lefts, left_pattern))
    };
    // SAFETY: the caller vouches for `right`.
    unsafe { merge_with(bits, [left, right], out, finish) }
}

/// # Safety
/// `right` has a lead, and then as many bytes as `out`.
#[target_feature(enable = "avx2,popcnt")]
pub unsafe fn merge_with_leaf(bits: &[GroupBits], symbol: u8, right: &[u8], out: &mut [Group]) {
    let symbols = _mm256_set1_epi8(symbol as i8);
    // The shuffle gives 0 in the places of the leaf, which the second XOR turns into its symbol.
    let finish = |pattern: __m256i, rights: __m256i, _| {
        _mm256_xor_si256(_mm256_shuffle_epi8(_mm256_xor_si256(rights, symbols), pattern), symbols)
    };
    // SAFETY: the caller vouches for `right`.
    unsafe { merge_with(bits, [&[], right], out, finish) }
}

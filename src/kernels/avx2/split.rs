//! Splitting a list, 16 symbols to a shuffle.
//!
//! The loop is bound by its number of instructions, and most of those only work out addresses.

use std::arch::x86_64::*;

use super::{load16, load32, opaque, opaque_at, opaque_vector};
use crate::kernels::shuffles::{REVERSE, SPLIT_FIRST, SPLIT_SECOND};
use crate::kernels::{GROUP_LEN, Group, GroupBits};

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

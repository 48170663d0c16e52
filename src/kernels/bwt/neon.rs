//! The list of keys in eight vectors: the front and the back of each row.

use std::arch::aarch64::*;
use std::mem::transmute;

use super::{KeyList, ROWS};

type Rows = [[int32x4_t; 2]; ROWS];

#[inline(always)]
fn load(list: &KeyList) -> Rows {
    // SAFETY: both are the same number of `i32`s in a row, and any bits are valid in either.
    unsafe { transmute::<KeyList, Rows>(list.clone()) }
}

#[inline]
#[target_feature(enable = "neon")]
pub fn rank(list: &KeyList, key: i32) -> usize {
    let (rows, key) = (load(list), vdupq_n_s32(key));
    let higher = |[front, back]: [int32x4_t; 2]| vaddq_u32(vcgtq_s32(front, key), vcgtq_s32(back, key));
    let all = vaddq_u32(vaddq_u32(higher(rows[0]), higher(rows[1])), vaddq_u32(higher(rows[2]), higher(rows[3])));
    vaddvq_u32(all).wrapping_neg() as usize
}

#[inline]
#[target_feature(enable = "neon")]
pub fn replace(list: &mut KeyList, leaving: i32, entering: i32) {
    let [first, second, third, fourth] = load(list);
    let (leaving, entering) = (vdupq_n_s32(leaving), vdupq_n_s32(entering));
    let below_fourth = [vextq_s32::<1>(first[0], first[1]), vextq_s32::<1>(first[1], vdupq_n_s32(0))];
    let close_half = |own, lower| vbslq_s32(vcgtq_s32(own, leaving), own, lower);
    let close_gap = |own: [_; 2], lower: [_; 2]| [close_half(own[0], lower[0]), close_half(own[1], lower[1])];
    let [first, second, third, fourth] =
        [close_gap(first, second), close_gap(second, third), close_gap(third, fourth), close_gap(fourth, below_fourth)];

    let above_first = [vextq_s32::<3>(vdupq_n_s32(i32::MAX), fourth[0]), vextq_s32::<3>(fourth[0], fourth[1])];
    let insert_half = |own, higher| vminq_s32(vmaxq_s32(own, entering), higher);
    let insert = |own: [_; 2], higher: [_; 2]| [insert_half(own[0], higher[0]), insert_half(own[1], higher[1])];
    let rows = [insert(first, above_first), insert(second, first), insert(third, second), insert(fourth, third)];
    // SAFETY: as in `load`.
    *list = unsafe { transmute::<Rows, KeyList>(rows) };
}

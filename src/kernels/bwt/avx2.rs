//! The list of keys in four vectors.

use std::arch::x86_64::*;

use super::{KeyList, ROWS};

#[inline]
#[target_feature(enable = "avx2,popcnt")]
pub fn rank(list: &KeyList, key: i32) -> usize {
    let [first, second, third, fourth]: [__m256i; ROWS] = bytemuck::cast(list.0);
    let key = _mm256_set1_epi32(key);
    let higher = |one, other| _mm256_packs_epi32(_mm256_cmpgt_epi32(one, key), _mm256_cmpgt_epi32(other, key));
    _mm256_movemask_epi8(_mm256_packs_epi16(higher(first, second), higher(third, fourth))).count_ones() as usize
}

#[inline]
#[target_feature(enable = "avx2")]
pub fn replace(list: &mut KeyList, leaving: i32, entering: i32) {
    let [first, second, third, fourth]: [__m256i; ROWS] = bytemuck::cast(list.0);
    let (leaving, entering) = (_mm256_set1_epi32(leaving), _mm256_set1_epi32(entering));
    let below_fourth = _mm256_permutevar8x32_epi32(first, _mm256_setr_epi32(1, 2, 3, 4, 5, 6, 7, 7));
    let below_fourth = _mm256_blend_epi32::<0x80>(below_fourth, _mm256_setzero_si256());
    let close_gap = |own, lower| _mm256_blendv_epi8(lower, own, _mm256_cmpgt_epi32(own, leaving));
    let [first, second, third, fourth] =
        [close_gap(first, second), close_gap(second, third), close_gap(third, fourth), close_gap(fourth, below_fourth)];

    let above_first = _mm256_permutevar8x32_epi32(fourth, _mm256_setr_epi32(0, 0, 1, 2, 3, 4, 5, 6));
    let above_first = _mm256_blend_epi32::<0x01>(above_first, _mm256_set1_epi32(i32::MAX));
    let insert = |own, higher| _mm256_min_epi32(_mm256_max_epi32(own, entering), higher);
    let rows = [insert(first, above_first), insert(second, first), insert(third, second), insert(fourth, third)];
    list.0 = bytemuck::cast(rows);
}

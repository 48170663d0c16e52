//! Counts bytes without touching a counter per byte.
//!
//! 512 bytes are turned into 8 vectors, one for each bit position. From those come a mask for each
//! value of the high nibble and one for each of the low, and a byte value's count is the population
//! count of the two masks together. High nibbles that do not occur, as half do not in text, cost nothing.

use std::arch::x86_64::*;
use std::mem::MaybeUninit;

use super::load;
use crate::kernels::{Group, portable};

/// The bytes that make one bit each of a vector.
type Slab = [Group; 8];
/// Slabs whose masks are made together. They fill 16 KiB, which L1 holds beside the input.
const TILE_SLABS: usize = 8;
/// Below this, a counter per byte is faster.
const MIN_BYTES: usize = 768;

#[target_feature(enable = "avx512bw,avx512vpopcntdq")]
pub fn count_bytes(bytes: &[u8]) -> [u32; 256] {
    if bytes.len() < MIN_BYTES { portable::count_bytes(bytes) } else { count_slabs(bytes) }
}

/// Apart, so that a short count does not pay for its large frame.
#[inline(never)]
#[target_feature(enable = "avx512bw,avx512vpopcntdq")]
fn count_slabs(bytes: &[u8]) -> [u32; 256] {
    let (mut counts, slabs) = ([0; 256], bytes.as_chunks().0.as_chunks().0);
    // The last slab is completed with zeros, which are then taken off.
    let (tail, mut last) = (&bytes[size_of_val(slabs)..], [[0; 64]; 8]);
    last.as_flattened_mut()[..tail.len()].copy_from_slice(tail);
    let (mut masks, mut len) = ([MaybeUninit::uninit(); TILE_SLABS], 0);
    let slab_count = bytes.len().div_ceil(size_of::<Slab>());
    for index in 0..slab_count {
        let [b0, b1, b2, b3, b4, b5, b6, b7] = bit_planes(slabs.get(index).unwrap_or(&last));
        masks[len].write([nibble_masks([b0, b1, b2, b3]), nibble_masks([b4, b5, b6, b7])]);
        len += 1;
        if len == TILE_SLABS || index + 1 == slab_count {
            // SAFETY: the first `len` have been written.
            add_tile(unsafe { std::slice::from_raw_parts(masks.as_ptr().cast(), len) }, &mut counts);
            len = 0;
        }
    }
    counts[0] -= (slab_count * size_of::<Slab>() - bytes.len()) as u32;
    counts
}

/// `masks` has those of the low nibble and those of the high, for each slab.
#[inline]
#[target_feature(enable = "avx512bw,avx512vpopcntdq")]
fn add_tile(masks: &[[[__m512i; 16]; 2]], counts: &mut [u32; 256]) {
    for (nibble, counts) in counts.as_chunks_mut::<16>().0.iter_mut().enumerate() {
        let mut anywhere = _mm512_setzero_si512();
        for [_, high] in masks {
            anywhere = _mm512_or_si512(anywhere, high[nibble]);
        }
        if _mm512_test_epi64_mask(anywhere, anywhere) == 0 {
            continue;
        }
        let mut row = [_mm512_setzero_si512(); 16];
        for [low, high] in masks {
            for (sum, &low) in row.iter_mut().zip(low) {
                *sum = _mm512_add_epi64(*sum, _mm512_popcnt_epi64(_mm512_and_si512(low, high[nibble])));
            }
        }
        // SAFETY: the reference covers the 64 bytes read and written.
        unsafe {
            let place = counts.as_mut_ptr().cast();
            _mm512_storeu_si512(place, _mm512_add_epi32(_mm512_loadu_si512(place), totals(row)));
        }
    }
}

/// The sum of the words of each vector, which must fit in 16 bits, as one of 16 lanes.
#[inline]
#[target_feature(enable = "avx512bw")]
fn totals(row: [__m512i; 16]) -> __m512i {
    // Packing joins neighbours: after three rounds, each 128-bit lane has its share of 8 totals.
    let join = |first, second| _mm512_packus_epi32(first, second);
    let add_pairs = |first, second| _mm512_madd_epi16(join(first, second), _mm512_set1_epi16(1));
    let four = |start: usize| add_pairs(join(row[start], row[start + 1]), join(row[start + 2], row[start + 3]));
    let (front, back) = (join(four(0), four(4)), join(four(8), four(12)));
    let halves = _mm512_add_epi16(_mm512_shuffle_i64x2::<0x44>(front, back), _mm512_shuffle_i64x2::<0xEE>(front, back));
    let wholes =
        _mm512_add_epi16(_mm512_shuffle_i64x2::<0x88>(halves, halves), _mm512_shuffle_i64x2::<0xDD>(halves, halves));
    _mm512_cvtepu16_epi32(_mm512_castsi512_si256(wholes))
}

/// Transposes the 8 × 8 bits at each byte position of the 8 groups, by swapping ever smaller squares.
#[inline]
#[target_feature(enable = "avx512bw")]
fn bit_planes(slab: &Slab) -> [__m512i; 8] {
    let mut rows = [_mm512_setzero_si512(); 8];
    for (row, group) in rows.iter_mut().zip(slab) {
        *row = load(group);
    }
    swap_squares::<4>(&mut rows, 0x0F);
    swap_squares::<2>(&mut rows, 0x33);
    swap_squares::<1>(&mut rows, 0x55);
    rows
}

#[inline]
#[target_feature(enable = "avx512bw")]
fn swap_squares<const SIDE: u32>(rows: &mut [__m512i; 8], low_bits: i8) {
    const FIRST_CHOOSES: i32 = 0xCA;
    let low_bits = _mm512_set1_epi8(low_bits);
    for upper in (0..8).filter(|row| row & SIDE as usize == 0) {
        let (one, other) = (rows[upper], rows[upper + SIDE as usize]);
        rows[upper] = _mm512_ternarylogic_epi64::<FIRST_CHOOSES>(low_bits, one, _mm512_slli_epi64::<SIDE>(other));
        rows[upper + SIDE as usize] =
            _mm512_ternarylogic_epi64::<FIRST_CHOOSES>(low_bits, _mm512_srli_epi64::<SIDE>(one), other);
    }
}

/// For each value of four bits, where it occurs.
#[inline]
#[target_feature(enable = "avx512bw")]
fn nibble_masks(bits: [__m512i; 4]) -> [__m512i; 16] {
    let mut masks = [_mm512_set1_epi8(-1); 16];
    for (place, &bit) in bits.iter().enumerate() {
        for value in 0..1 << place {
            masks[value | 1 << place] = _mm512_and_si512(bit, masks[value]);
            masks[value] = _mm512_andnot_si512(bit, masks[value]);
        }
    }
    masks
}

//! Counts bytes without touching a counter per byte.
//!
//! 512 bytes are turned into 8 vectors, one for each bit position. From those come a mask for each
//! value of the high nibble and one for each of the low, and a byte value's count is the population
//! count of the two masks together. High nibbles that do not occur, as half do not in text, cost nothing.

use std::arch::x86_64::*;

use super::load;
use crate::kernels::{Group, portable};

/// The bytes that make one bit each of a vector.
type Slab = [Group; 8];
/// Slabs whose masks are made together. They fill 16 KiB, which L1 holds beside the input.
const TILE_SLABS: usize = 8;
/// Few enough that a count fits in 16 bits, so that four share a word of the sums.
const TILES_PER_SUM: usize = 8;

#[target_feature(enable = "avx512bw,avx512vpopcntdq")]
pub fn count_bytes(bytes: &[u8]) -> [u32; 256] {
    let tiles = bytes.as_chunks().0.as_chunks().0.as_chunks::<TILE_SLABS>().0;
    let mut counts = portable::count_bytes(&bytes[size_of_val(tiles)..]);
    if tiles.is_empty() {
        return counts;
    }
    let mut masks = [[[_mm512_setzero_si512(); 16]; TILE_SLABS]; 2];
    for tiles in tiles.chunks(TILES_PER_SUM) {
        let mut sums = [[_mm512_setzero_si512(); 4]; 16];
        for tile in tiles {
            add_tile(tile, &mut masks, &mut sums);
        }
        for (four, &sum) in counts.as_chunks_mut::<4>().0.iter_mut().zip(sums.as_flattened()) {
            let fields = _mm512_reduce_add_epi64(sum);
            for (index, count) in four.iter_mut().enumerate() {
                *count += u32::from((fields >> (16 * index)) as u16);
            }
        }
    }
    counts
}

#[inline]
#[target_feature(enable = "avx512bw,avx512vpopcntdq")]
fn add_tile(tile: &[Slab; TILE_SLABS], masks: &mut [[[__m512i; 16]; TILE_SLABS]; 2], sums: &mut [[__m512i; 4]; 16]) {
    let [lows, highs] = masks;
    for ((slab, low), high) in tile.iter().zip(&mut *lows).zip(&mut *highs) {
        let [b0, b1, b2, b3, b4, b5, b6, b7] = bit_planes(slab);
        (*low, *high) = (nibble_masks([b0, b1, b2, b3]), nibble_masks([b4, b5, b6, b7]));
    }
    for (nibble, row_sums) in sums.iter_mut().enumerate() {
        let anywhere = highs.iter().fold(_mm512_setzero_si512(), |any, high| _mm512_or_si512(any, high[nibble]));
        if _mm512_test_epi64_mask(anywhere, anywhere) == 0 {
            continue;
        }
        let mut row = [_mm512_setzero_si512(); 16];
        for (low, high) in lows.iter().zip(&*highs) {
            for (sum, &low) in row.iter_mut().zip(low) {
                *sum = _mm512_add_epi64(*sum, _mm512_popcnt_epi64(_mm512_and_si512(low, high[nibble])));
            }
        }
        for (sum, &[first, second, third, fourth]) in row_sums.iter_mut().zip(row.as_chunks().0) {
            let lower = _mm512_or_si512(first, _mm512_slli_epi64::<16>(second));
            let upper = _mm512_or_si512(_mm512_slli_epi64::<32>(third), _mm512_slli_epi64::<48>(fourth));
            *sum = _mm512_add_epi64(*sum, _mm512_or_si512(lower, upper));
        }
    }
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

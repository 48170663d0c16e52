//! The loops that the compiler cannot find by itself, for AVX-512. Each takes whole vectors, and leaves the rest to
//! its portable twin.

use std::arch::x86_64::*;

use bytemuck::Pod;

use super::Word;
use super::lanes::Tile;
use super::raw_bits::Bins;

const VECTOR_BYTES: usize = 64;

/// The first vector of `items`, which must have one.
#[inline]
#[target_feature(enable = "avx512f")]
fn load<T: Pod>(items: &[T]) -> __m512i {
    assert!(size_of_val(items) >= VECTOR_BYTES);
    // SAFETY: the length is checked above, and a `Pod` has no padding.
    unsafe { _mm512_loadu_si512(items.as_ptr().cast()) }
}

#[inline]
#[target_feature(enable = "avx512f")]
fn store<T: Pod>(items: &mut [T], vector: __m512i) {
    assert!(size_of_val(items) >= VECTOR_BYTES);
    // SAFETY: the length is checked above, and any bits will do for a `Pod`.
    unsafe { _mm512_storeu_si512(items.as_mut_ptr().cast(), vector) }
}

/// The running sums within a vector of words.
#[inline]
#[target_feature(enable = "avx512f")]
fn sums<W: Word>(mut words: __m512i) -> __m512i {
    let zero = _mm512_setzero_si512();
    if W::BITS == 32 {
        words = add::<W>(words, _mm512_slli_epi64::<32>(words));
    }
    let last_of_pair = |words| if W::BITS == 32 { _mm512_shuffle_epi32::<0b1111_0101>(words) } else { words };
    let pairs = last_of_pair(words);
    let mut before = _mm512_alignr_epi64::<7>(pairs, zero);
    before = add::<W>(before, _mm512_alignr_epi64::<7>(before, zero));
    before = add::<W>(before, _mm512_alignr_epi64::<6>(before, zero));
    before = add::<W>(before, _mm512_alignr_epi64::<4>(before, zero));
    add::<W>(words, before)
}

#[inline]
#[target_feature(enable = "avx512f")]
fn add<W: Word>(one: __m512i, other: __m512i) -> __m512i {
    if W::BITS == 32 { _mm512_add_epi32(one, other) } else { _mm512_add_epi64(one, other) }
}

#[inline]
#[target_feature(enable = "avx512f")]
fn splat<W: Word>(word: W) -> __m512i {
    if W::BITS == 32 { _mm512_set1_epi32(word.signed() as i32) } else { _mm512_set1_epi64(word.signed()) }
}

/// Returns the values that are left, and the sum before them.
#[target_feature(enable = "avx512f")]
pub fn running_sums<W: Word>(values: &mut [W], before: W) -> (&mut [W], W) {
    let vector_len = VECTOR_BYTES / size_of::<W>();
    let (whole, rest) = values.split_at_mut(values.len() / vector_len * vector_len);
    let last_word = _mm512_set1_epi64(if W::BITS == 32 { 15 << 32 | 15 } else { 15 << 32 | 14 });
    let mut carry = splat(before);
    for vector in whole.chunks_exact_mut(vector_len) {
        let sums = sums::<W>(load(vector));
        store(vector, add::<W>(sums, carry));
        carry = add::<W>(carry, _mm512_permutexvar_epi32(last_word, sums));
    }
    (rest, whole.last().copied().unwrap_or(before))
}

#[inline]
#[target_feature(enable = "avx512bw,avx512vbmi")]
fn look_up(table: &[__m512i; 4], indexes: __m512i) -> __m512i {
    let low = _mm512_permutex2var_epi8(table[0], indexes, table[1]);
    let high = _mm512_permutex2var_epi8(table[2], indexes, table[3]);
    _mm512_mask_blend_epi8(_mm512_movepi8_mask(indexes), low, high)
}

/// Returns how many values it has set, and how many bits it has read.
#[target_feature(enable = "avx512bw,avx512vl,avx512vbmi,avx512vbmi2")]
pub fn join<W: Word>(symbols: &[u8], bins: &Bins, raw: &[u8], centre: W, values: &mut [W]) -> (usize, usize) {
    let table = |bytes: &[u8; 256]| [load(bytes), load(&bytes[64..]), load(&bytes[128..]), load(&bytes[192..])];
    let (tops_table, bits_table, centre) = (table(&bins.tops), table(&bins.raw_bits), splat(centre));
    let vector_len = VECTOR_BYTES / size_of::<W>();
    let (mut tops, mut bits, mut position_bits) = ([0u8; VECTOR_BYTES], [0u8; VECTOR_BYTES], 0);
    for (symbols, values) in symbols.as_chunks::<VECTOR_BYTES>().0.iter().zip(values.as_chunks_mut::<VECTOR_BYTES>().0)
    {
        let group_bits = look_up(&bits_table, load(symbols));
        store(&mut tops, look_up(&tops_table, load(symbols)));
        store(&mut bits, group_bits);
        let mut totals = [0u64; 8];
        store(&mut totals, _mm512_sad_epu8(group_bits, _mm512_setzero_si512()));
        for (index, values) in values.chunks_exact_mut(vector_len).enumerate() {
            let [tops, bits] = [&tops, &bits].map(|bytes| short(&bytes[index * vector_len..][..vector_len]));
            // A vector's fields take 504 bits at most, so with the 7 that may come before them they fit the window.
            let (window, skipped_bits) = (window(raw, position_bits / 8), position_bits % 8);
            let joined = if W::BITS == 32 {
                position_bits += (totals[2 * index] + totals[2 * index + 1]) as usize;
                join_narrow(_mm512_cvtepi8_epi32(tops), _mm512_cvtepu8_epi32(bits), window, skipped_bits)
            } else {
                position_bits += totals[index] as usize;
                join_wide(_mm512_cvtepi8_epi64(tops), _mm512_cvtepu8_epi64(bits), window, skipped_bits)
            };
            store(values, add::<W>(joined, centre));
        }
    }
    (symbols.len() / VECTOR_BYTES * VECTOR_BYTES, position_bits)
}

/// 8 or 16 bytes.
#[inline]
#[target_feature(enable = "avx512f")]
fn short(bytes: &[u8]) -> __m128i {
    let half = |start: usize| bytes[start..].first_chunk().map_or(0, |&half| i64::from_le_bytes(half));
    _mm_set_epi64x(half(8), half(0))
}

/// The 64 bytes from `start` on, with zeros for those past the end.
#[inline]
#[target_feature(enable = "avx512bw")]
fn window(raw: &[u8], start: usize) -> __m512i {
    if let Some(whole) = raw.get(start..start + VECTOR_BYTES) {
        return load(whole);
    }
    match raw.get(start..) {
        // SAFETY: `rest` is shorter than a vector, and the mask selects only its bytes.
        Some(rest @ [_, ..]) => unsafe { _mm512_maskz_loadu_epi8((1 << rest.len()) - 1, rest.as_ptr().cast()) },
        _ => _mm512_setzero_si512(),
    }
}

/// Takes the 32 bits that end where each field ends, and shifts the field from their top into the bottom of its `top`.
#[inline]
#[target_feature(enable = "avx512vbmi2")]
fn join_narrow(tops: __m512i, bits: __m512i, window: __m512i, skipped_bits: usize) -> __m512i {
    let ends = _mm512_add_epi32(sums::<u32>(bits), _mm512_set1_epi32(skipped_bits as i32));
    let places = _mm512_srli_epi32::<5>(ends);
    let earlier = _mm512_permutexvar_epi32(_mm512_sub_epi32(places, _mm512_set1_epi32(1)), window);
    _mm512_shldv_epi32(tops, _mm512_shrdv_epi32(earlier, _mm512_permutexvar_epi32(places, window), ends), bits)
}

#[inline]
#[target_feature(enable = "avx512vbmi2")]
fn join_wide(tops: __m512i, bits: __m512i, window: __m512i, skipped_bits: usize) -> __m512i {
    let ends = _mm512_add_epi64(sums::<u64>(bits), _mm512_set1_epi64(skipped_bits as i64));
    let places = _mm512_srli_epi64::<6>(ends);
    let earlier = _mm512_permutexvar_epi64(_mm512_sub_epi64(places, _mm512_set1_epi64(1)), window);
    _mm512_shldv_epi64(tops, _mm512_shrdv_epi64(earlier, _mm512_permutexvar_epi64(places, window), ends), bits)
}

/// Swaps rows and columns: first within each 4 by 4 square, then the squares.
#[inline]
#[target_feature(enable = "avx512f")]
pub fn transposed(tile: &Tile) -> Tile {
    let mut squares = [[_mm512_setzero_si512(); 4]; 4];
    for (rows, square) in tile.as_chunks::<4>().0.iter().zip(&mut squares) {
        let [a, b, c, d] = [load(&rows[0]), load(&rows[1]), load(&rows[2]), load(&rows[3])];
        let (ab_low, ab_high) = (_mm512_unpacklo_epi32(a, b), _mm512_unpackhi_epi32(a, b));
        let (cd_low, cd_high) = (_mm512_unpacklo_epi32(c, d), _mm512_unpackhi_epi32(c, d));
        *square = [
            _mm512_unpacklo_epi64(ab_low, cd_low),
            _mm512_unpackhi_epi64(ab_low, cd_low),
            _mm512_unpacklo_epi64(ab_high, cd_high),
            _mm512_unpackhi_epi64(ab_high, cd_high),
        ];
    }
    const EVEN: i32 = 0b10_00_10_00;
    const ODD: i32 = 0b11_01_11_01;
    let mut out = [[0; 16]; 16];
    for row in 0..4 {
        let [a, b, c, d] = [squares[0][row], squares[1][row], squares[2][row], squares[3][row]];
        let (ab_even, ab_odd) = (_mm512_shuffle_i32x4::<EVEN>(a, b), _mm512_shuffle_i32x4::<ODD>(a, b));
        let (cd_even, cd_odd) = (_mm512_shuffle_i32x4::<EVEN>(c, d), _mm512_shuffle_i32x4::<ODD>(c, d));
        store(&mut out[row], _mm512_shuffle_i32x4::<EVEN>(ab_even, cd_even));
        store(&mut out[row + 4], _mm512_shuffle_i32x4::<EVEN>(ab_odd, cd_odd));
        store(&mut out[row + 8], _mm512_shuffle_i32x4::<ODD>(ab_even, cd_even));
        store(&mut out[row + 12], _mm512_shuffle_i32x4::<ODD>(ab_odd, cd_odd));
    }
    out
}

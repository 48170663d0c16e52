//! The indexes of a flat subtree, to and from their bits.

use std::arch::x86_64::*;

use super::{Lookup, load16_twice, load32, opaque_vector, store32, translate};
use crate::kernels::Group;
use crate::kernels::shuffles::{self, by_index_bits};

/// # Safety
/// `index_bits` is 1 to 7, and `packed` has the length that `packed_room_bytes` gives.
#[target_feature(enable = "avx2")]
pub unsafe fn pack(ranks: &[Group], first_rank: u8, index_bits: u32, packed: &mut [u8]) {
    let close_gaps = load16_twice(&by_index_bits!(shuffles::closing_gaps::<16>)[index_bits as usize - 1]);
    let byte_weights = _mm256_set1_epi16((1u16 | 0x100 << index_bits) as i16);
    let pair_weights = _mm256_set1_epi32(1 | 0x1_0000 << (2 * index_bits));
    let four_bits = _mm256_set1_epi64x(i64::from(4 * index_bits));
    let lane_bytes = 2 * index_bits as usize;
    for (step, ranks) in ranks.as_flattened().as_chunks().0.iter().enumerate() {
        let indexes = _mm256_sub_epi8(load32(ranks), _mm256_set1_epi8(first_rank as i8));
        let fours = _mm256_madd_epi16(_mm256_maddubs_epi16(byte_weights, indexes), pair_weights);
        let upper = _mm256_sllv_epi64(_mm256_srli_epi64::<32>(fours), four_bits);
        let eights = _mm256_or_si256(_mm256_and_si256(fours, _mm256_set1_epi64x(0xFFFF_FFFF)), upper);
        let lanes = _mm256_shuffle_epi8(eights, close_gaps);
        // SAFETY: each 16-byte store starts inside the indexes, which 64 bytes of slack follow.
        unsafe {
            let out = packed.as_mut_ptr().add(2 * step * lane_bytes);
            _mm_storeu_si128(out.cast(), _mm256_castsi256_si128(lanes));
            _mm_storeu_si128(out.add(lane_bytes).cast(), _mm256_extracti128_si256::<1>(lanes));
        }
    }
}

/// # Safety
/// `index_bits` is 1 to 8, and `packed` has the length that `packed_room_bytes` gives.
#[target_feature(enable = "avx2")]
pub unsafe fn unpack(packed: &[u8], index_bits: u32, symbols: &[u8; 256], out: &mut [Group]) {
    // SAFETY: the caller's promise is passed on unchanged.
    unsafe {
        match index_bits {
            1 => unpack_bits(packed, symbols, out),
            2 => unpack_pairs(packed, symbols, out),
            3 => unpack_with::<1>(packed, index_bits, symbols, out),
            4 => unpack_nibbles(packed, symbols, out),
            5 => unpack_with::<2>(packed, index_bits, symbols, out),
            6 => unpack_with::<4>(packed, index_bits, symbols, out),
            7 => unpack_with::<8>(packed, index_bits, symbols, out),
            _ => translate(packed.as_chunks().0, symbols, out),
        }
    }
}

/// Gives each 32 symbols of `out` from the next `BYTES` of `packed`.
#[inline]
#[target_feature(enable = "avx2")]
fn unpack_each<const BYTES: usize>(packed: &[u8], out: &mut [Group], symbols: impl Fn(&[u8; BYTES]) -> __m256i) {
    for (out, packed) in out.iter_mut().zip(packed.as_chunks().0.as_chunks::<2>().0) {
        for (out, packed) in out.as_chunks_mut().0.iter_mut().zip(packed) {
            store32(out, symbols(packed));
        }
    }
}

#[target_feature(enable = "avx2")]
fn unpack_bits(packed: &[u8], symbols: &[u8; 256], out: &mut [Group]) {
    const EIGHT: i64 = 0x0101_0101_0101_0101;
    let (spread, own_bit) = (_mm256_setr_epi64x(0, EIGHT, 2 * EIGHT, 3 * EIGHT), 0x8040_2010_0804_0201_u64 as i64);
    let (second, difference) = (_mm256_set1_epi8(symbols[1] as i8), _mm256_set1_epi8((symbols[0] ^ symbols[1]) as i8));
    unpack_each(packed, out, |&bytes| {
        let bytes = _mm256_shuffle_epi8(_mm256_set1_epi32(i32::from_le_bytes(bytes)), spread);
        let is_first = _mm256_cmpeq_epi8(_mm256_and_si256(bytes, _mm256_set1_epi64x(own_bit)), _mm256_setzero_si256());
        _mm256_xor_si256(second, _mm256_and_si256(is_first, difference))
    });
}

#[target_feature(enable = "avx2")]
fn unpack_pairs(packed: &[u8], symbols: &[u8; 256], out: &mut [Group]) {
    // Each byte is spread over four, of which each keeps its own two bits; an index so comes out as itself or times 4.
    let table = _mm256_shuffle_epi8(
        load16_twice(&symbols.as_chunks().0[0]),
        load16_twice(&[0, 1, 2, 3, 1, 0, 0, 0, 2, 0, 0, 0, 3, 0, 0, 0]),
    );
    let spread = load32(&std::array::from_fn(|byte| byte as u8 / 4));
    unpack_each(packed, out, |&bytes| {
        let bytes = _mm256_shuffle_epi8(_mm256_set1_epi64x(i64::from_le_bytes(bytes)), spread);
        let nibbles = _mm256_blend_epi16::<0xAA>(bytes, _mm256_srli_epi16::<4>(bytes));
        _mm256_shuffle_epi8(table, _mm256_and_si256(nibbles, _mm256_set1_epi16(0x0C03)))
    });
}

#[target_feature(enable = "avx2")]
fn unpack_nibbles(packed: &[u8], symbols: &[u8; 256], out: &mut [Group]) {
    let table = load16_twice(&symbols.as_chunks().0[0]);
    unpack_each(packed, out, |bytes| {
        let pairs = _mm256_cvtepu8_epi16(super::load16(bytes));
        let nibbles = _mm256_or_si256(pairs, _mm256_slli_epi16::<4>(pairs));
        _mm256_shuffle_epi8(table, _mm256_and_si256(nibbles, _mm256_set1_epi8(15)))
    });
}

/// There is no shift by lane for 16 bits, so a product with these lifts each of 8 indexes to the high byte.
const fn lifts(index_bits: u32) -> [u8; 16] {
    let (mut factors, mut byte) = ([0; 16], 0);
    while byte < 16 {
        factors[byte] = (0x100u16 >> (byte as u32 / 2 * index_bits % 8)).to_le_bytes()[byte % 2];
        byte += 1;
    }
    factors
}

/// # Safety
/// As for [`unpack`].
#[target_feature(enable = "avx2")]
unsafe fn unpack_with<const ROWS: usize>(packed: &[u8], index_bits: u32, symbols: &[u8; 256], out: &mut [Group]) {
    let lookup = Lookup::<ROWS>::new(symbols);
    let [first_pairs, second_pairs] = &by_index_bits!(shuffles::index_byte_pairs)[index_bits as usize - 1];
    let (first_pairs, second_pairs) = (load16_twice(first_pairs), load16_twice(second_pairs));
    let lifts = opaque_vector(load16_twice(&by_index_bits!(lifts)[index_bits as usize - 1]));
    let mask = _mm256_set1_epi8((u8::MAX >> (8 - index_bits)) as i8);
    let lane_bytes = 2 * index_bits as usize;
    for (step, out) in out.as_flattened_mut().as_chunks_mut().0.iter_mut().enumerate() {
        // SAFETY: each 16-byte load starts inside the indexes, which 64 bytes of slack follow.
        let lanes = unsafe {
            let start = packed.as_ptr().add(2 * step * lane_bytes);
            _mm256_loadu2_m128i(start.add(lane_bytes).cast(), start.cast())
        };
        let eight =
            |pairs: __m256i| _mm256_srli_epi16::<8>(_mm256_mullo_epi16(_mm256_shuffle_epi8(lanes, pairs), lifts));
        let indexes = _mm256_and_si256(_mm256_packus_epi16(eight(first_pairs), eight(second_pairs)), mask);
        store32(out, lookup.get(indexes));
    }
}

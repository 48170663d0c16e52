//! The kernels for x86-64 with AVX2: table-driven byte shuffles.

use std::arch::x86_64::*;

use super::shuffles::{self, MERGE_FIRST, MERGE_SECOND, SPLIT, by_index_bits};
use super::{Group, GroupBits, InstructionSet, planes, portable};

pub static LOOPS: InstructionSet = InstructionSet {
    name: "avx2",
    tier: super::Tier::Avx2,
    is_available,
    count_bytes,
    translate,
    split: split::<true>,
    split_off_leaf: split::<false>,
    pack,
    count_ones,
    merge,
    merge_with_leaf,
    unpack,
    split_planes,
    join_planes,
    running_sums,
    mark_equal,
};

pub fn is_available() -> bool {
    is_x86_feature_detected!("sse4.2")
        && is_x86_feature_detected!("avx")
        && is_x86_feature_detected!("avx2")
        && is_x86_feature_detected!("popcnt")
        && is_x86_feature_detected!("bmi1")
        && is_x86_feature_detected!("bmi2")
        && is_x86_feature_detected!("lzcnt")
}

#[inline]
#[target_feature(enable = "avx2")]
fn load16(bytes: &[u8; 16]) -> __m128i {
    // SAFETY: the reference covers the 16 bytes read.
    unsafe { _mm_loadu_si128(bytes.as_ptr().cast()) }
}

#[inline]
#[target_feature(enable = "avx2")]
fn load16_twice(bytes: &[u8; 16]) -> __m256i {
    _mm256_broadcastsi128_si256(load16(bytes))
}

#[inline]
#[target_feature(enable = "avx2")]
fn store16(bytes: &mut [u8; 16], vector: __m128i) {
    // SAFETY: the reference covers the 16 bytes written.
    unsafe { _mm_storeu_si128(bytes.as_mut_ptr().cast(), vector) }
}

#[inline]
#[target_feature(enable = "avx2")]
fn load32(bytes: &[u8; 32]) -> __m256i {
    // SAFETY: the reference covers the 32 bytes read.
    unsafe { _mm256_loadu_si256(bytes.as_ptr().cast()) }
}

#[inline]
#[target_feature(enable = "avx2")]
fn store32(bytes: &mut [u8; 32], vector: __m256i) {
    // SAFETY: the reference covers the 32 bytes written.
    unsafe { _mm256_storeu_si256(bytes.as_mut_ptr().cast(), vector) }
}

/// A table of `ROWS` × 16 bytes, at most 128. Each row is kept XORed with the one before it. An index
/// less 16 per row turns negative past its own row, where a shuffle gives 0, so the XOR of all the
/// shuffles leaves just the wanted entry.
struct Lookup<const ROWS: usize>([__m256i; ROWS]);

impl<const ROWS: usize> Lookup<ROWS> {
    #[inline]
    #[target_feature(enable = "avx2")]
    fn new(table: &[u8]) -> Self {
        let (mut rows, mut previous) = ([_mm256_setzero_si256(); ROWS], _mm256_setzero_si256());
        for (row, entries) in rows.iter_mut().zip(table.as_chunks().0) {
            *row = _mm256_xor_si256(load16_twice(entries), previous);
            previous = load16_twice(entries);
        }
        Self(rows)
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    fn get(&self, mut indexes: __m256i) -> __m256i {
        let mut entries = _mm256_setzero_si256();
        for &row in &self.0 {
            entries = _mm256_xor_si256(entries, _mm256_shuffle_epi8(row, indexes));
            indexes = _mm256_sub_epi8(indexes, _mm256_set1_epi8(16));
        }
        entries
    }
}

#[target_feature(enable = "avx2")]
fn count_bytes(bytes: &[u8]) -> [u32; 256] {
    portable::count_bytes(bytes)
}

#[target_feature(enable = "avx2")]
fn translate(bytes: &[Group], table: &[u8; 256], out: &mut [Group]) {
    let (low, high) = (Lookup::<8>::new(&table[..128]), Lookup::<8>::new(&table[128..]));
    for (bytes, out) in bytes.as_flattened().as_chunks().0.iter().zip(out.as_flattened_mut().as_chunks_mut().0) {
        let bytes = load32(bytes);
        let mut entries = low.get(bytes);
        if _mm256_movemask_epi8(bytes) != 0 {
            entries = _mm256_blendv_epi8(entries, high.get(_mm256_xor_si256(bytes, _mm256_set1_epi8(-128))), bytes);
        }
        store32(out, entries);
    }
}

/// # Safety
/// `right` and `bits` have as many groups as `list`.
#[target_feature(enable = "avx2,popcnt")]
unsafe fn split<const KEEP_LEFT: bool>(
    list: &mut [Group],
    threshold: u8,
    right: &mut [Group],
    bits: &mut [GroupBits],
) -> usize {
    let (list, right) = (list.as_mut_ptr().cast::<u8>(), right.as_mut_ptr().cast::<u8>());
    let threshold = _mm256_set1_epi8(threshold as i8);
    let mut right_len = 0;
    for (step, step_bits) in bits.as_flattened_mut().as_chunks_mut::<4>().0.iter_mut().enumerate() {
        // SAFETY: `bits` has one bit for each byte of `list`, so these 32 bytes are in it.
        let ranks = unsafe { _mm256_loadu_si256(list.add(32 * step).cast()) };
        let mask = _mm256_movemask_epi8(_mm256_cmpeq_epi8(_mm256_max_epu8(ranks, threshold), ranks)) as u32;
        *step_bits = mask.to_le_bytes();
        for eighth in 0..4 {
            let (start, byte) = (32 * step + 8 * eighth, (mask >> (8 * eighth)) as u8);
            // SAFETY: the 8 bytes from `start` are in both lists, and `right_len <= start`, so both
            // stores begin at or before `start`. The left one covers only bytes already read.
            unsafe {
                let sides =
                    _mm_shuffle_epi8(_mm_loadl_epi64(list.add(start).cast()), load16(&SPLIT.0[usize::from(byte)]));
                if KEEP_LEFT {
                    _mm_storel_epi64(list.add(start - right_len).cast(), sides);
                }
                _mm_storel_epi64(right.add(right_len).cast(), _mm_unpackhi_epi64(sides, sides));
            }
            right_len += byte.count_ones() as usize;
        }
    }
    right_len
}

/// # Safety
/// `index_bits` is 1 to 7, and `packed` has the length that `packed_room_bytes` gives.
#[target_feature(enable = "avx2")]
unsafe fn pack(ranks: &[Group], first_rank: u8, index_bits: u32, packed: &mut [u8]) {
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

#[target_feature(enable = "avx2,popcnt")]
fn count_ones(bits: &[GroupBits]) -> usize {
    portable::count_ones(bits)
}

/// `from_left` gets the number of left symbols used so far, which is at most the length of `out`
/// less 16, and the pattern of right indexes. It gives the left symbols in place, and 0 elsewhere.
///
/// # Safety
/// `right` is as long as `out`.
#[inline]
#[target_feature(enable = "avx2,popcnt")]
unsafe fn merge_from(
    bits: &[GroupBits],
    from_left: impl Fn(usize, __m128i) -> __m128i,
    right: &[u8],
    out: &mut [Group],
) {
    let mut right_used = 0;
    for (group_index, (group, bits)) in out.iter_mut().zip(bits).enumerate() {
        for (quarter, (out, &pair)) in group.as_chunks_mut().0.iter_mut().zip(bits.as_chunks::<2>().0).enumerate() {
            let pattern = _mm_add_epi8(
                load16(&MERGE_FIRST.0[usize::from(pair[0])]),
                load16(&MERGE_SECOND.0[usize::from(pair[1])]),
            );
            // SAFETY: `right_used` is at most the number of bytes of `out` before these 16.
            let rights = unsafe { _mm_loadu_si128(right.as_ptr().add(right_used).cast()) };
            let lefts = from_left(64 * group_index + 16 * quarter - right_used, pattern);
            store16(out, _mm_or_si128(lefts, _mm_shuffle_epi8(rights, pattern)));
            right_used += u16::from_le_bytes(pair).count_ones() as usize;
        }
    }
}

/// # Safety
/// `left` and `right` are each as long as `out`.
#[target_feature(enable = "avx2,popcnt")]
unsafe fn merge(bits: &[GroupBits], left: &[u8], right: &[u8], out: &mut [Group]) {
    let from_left = |left_used: usize, pattern: __m128i| {
        // SAFETY: `merge_from` keeps `left_used` 16 short of the length of `out`, and so of `left`.
        let lefts = unsafe { _mm_loadu_si128(left.as_ptr().add(left_used).cast()) };
        _mm_shuffle_epi8(lefts, _mm_xor_si128(pattern, _mm_set1_epi8(-1)))
    };
    // SAFETY: the caller vouches for `right`.
    unsafe { merge_from(bits, from_left, right, out) }
}

/// # Safety
/// `right` is as long as `out`.
#[target_feature(enable = "avx2,popcnt")]
unsafe fn merge_with_leaf(bits: &[GroupBits], symbol: u8, right: &[u8], out: &mut [Group]) {
    let symbols = _mm_set1_epi8(symbol as i8);
    let from_left = |_: usize, pattern: __m128i| _mm_and_si128(symbols, _mm_cmpgt_epi8(_mm_setzero_si128(), pattern));
    // SAFETY: the caller vouches for `right`.
    unsafe { merge_from(bits, from_left, right, out) }
}

/// # Safety
/// `index_bits` is 1 to 8, and `packed` has the length that `packed_room_bytes` gives.
#[target_feature(enable = "avx2")]
unsafe fn unpack(packed: &[u8], index_bits: u32, symbols: &[u8; 256], out: &mut [Group]) {
    // SAFETY: the caller's promise is passed on unchanged.
    unsafe {
        match index_bits {
            ..=4 => unpack_with::<1>(packed, index_bits, symbols, out),
            5 => unpack_with::<2>(packed, index_bits, symbols, out),
            6 => unpack_with::<4>(packed, index_bits, symbols, out),
            7 => unpack_with::<8>(packed, index_bits, symbols, out),
            _ => translate(packed.as_chunks().0, symbols, out),
        }
    }
}

/// # Safety
/// As for [`unpack`].
#[target_feature(enable = "avx2")]
unsafe fn unpack_with<const ROWS: usize>(packed: &[u8], index_bits: u32, symbols: &[u8; 256], out: &mut [Group]) {
    let lookup = Lookup::<ROWS>::new(symbols);
    let first_pairs = load16_twice(&shuffles::index_byte_pairs(index_bits, 0));
    let second_pairs = load16_twice(&shuffles::index_byte_pairs(index_bits, index_bits));
    // There is no shift by lane for 16 bits, so a product lifts each index to the high byte.
    let lifts: [[u8; 2]; 8] = std::array::from_fn(|lane| (0x100u16 >> (lane as u32 * index_bits % 8)).to_le_bytes());
    let lifts = load16_twice(&lifts.as_flattened().as_chunks().0[0]);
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

#[target_feature(enable = "avx2")]
fn split_planes(values: &[u8], width_bytes: usize, rotate_bits: u32, planes: &mut [u8]) {
    planes::split(values, width_bytes, rotate_bits, planes);
}

#[target_feature(enable = "avx2")]
fn join_planes(planes: &[u8], width_bytes: usize, rotate_bits: u32, values: &mut [u8]) {
    planes::join(planes, width_bytes, rotate_bits, values);
}

#[target_feature(enable = "avx2")]
pub fn running_sums(bytes: &mut [u8]) {
    let (steps, tail) = bytes.as_chunks_mut();
    let mut carried = _mm256_setzero_si256();
    for step in steps {
        let mut sums = load32(step);
        sums = _mm256_add_epi8(sums, _mm256_slli_si256::<1>(sums));
        sums = _mm256_add_epi8(sums, _mm256_slli_si256::<2>(sums));
        sums = _mm256_add_epi8(sums, _mm256_slli_si256::<4>(sums));
        sums = _mm256_add_epi8(sums, _mm256_slli_si256::<8>(sums));
        let lane_totals = _mm256_shuffle_epi8(sums, _mm256_set1_epi8(15));
        let low_total_in_high_lane = _mm256_permute2x128_si256::<0x08>(lane_totals, lane_totals);
        store32(step, _mm256_add_epi8(_mm256_add_epi8(sums, low_total_in_high_lane), carried));
        let total = _mm256_add_epi8(lane_totals, _mm256_permute2x128_si256::<0x01>(lane_totals, lane_totals));
        carried = _mm256_add_epi8(carried, total);
    }
    portable::running_sums_from(_mm256_cvtsi256_si32(carried) as u8, tail);
}

#[target_feature(enable = "avx2")]
pub fn mark_equal(first: &[Group], second: &[Group], bits: &mut [GroupBits]) {
    let pairs = first.as_flattened().as_chunks().0.iter().zip(second.as_flattened().as_chunks().0);
    for (bits, (first, second)) in bits.as_flattened_mut().as_chunks_mut().0.iter_mut().zip(pairs) {
        *bits = _mm256_movemask_epi8(_mm256_cmpeq_epi8(load32(first), load32(second))).to_le_bytes();
    }
}

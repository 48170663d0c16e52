//! The kernels for x86-64 with AVX2: table-driven byte shuffles.

mod merge;
mod packing;
mod split;

use std::arch::x86_64::*;

use super::{ByteGrid, Group, GroupBits, InstructionSet, portable};

pub static LOOPS: InstructionSet = InstructionSet {
    name: "avx2",
    tier: super::Tier::Avx2,
    is_available,
    count_bytes,
    find_stranger,
    translate,
    split: split::split::<true>,
    split_off_leaf: split::split::<false>,
    pack: packing::pack,
    merge: merge::merge,
    merge_with_leaf: merge::merge_with_leaf,
    unpack: packing::unpack,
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

/// Runs `work`, which the compiler may inline here and so give these instructions.
#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
pub fn run<T>(work: impl FnOnce() -> T) -> T {
    work()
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

/// `value`, with its origin hidden. The compiler would else shorten the chains of additions in these loops, which are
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

/// `vector`, with its value hidden. Knowing it, the compiler would trade one instruction for several.
#[inline]
#[target_feature(enable = "avx2")]
fn opaque_vector(mut vector: __m256i) -> __m256i {
    // SAFETY: it is only a comment.
    unsafe { std::arch::asm!("/* {0} */", inout(ymm_reg) vector, options(pure, nomem, nostack, preserves_flags)) };
    vector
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
fn find_stranger(bytes: &[Group], known: &ByteGrid) -> Option<(usize, u64)> {
    let (low_rows, high_rows) = (load16_twice(&known.0[0]), load16_twice(&known.0[1]));
    let row_bits = _mm256_set1_epi64x(0x8040_2010_0804_0201_u64 as i64);
    let are_strangers = |bytes: &[u8; 32]| {
        let bytes = load32(bytes);
        let flipped = _mm256_xor_si256(bytes, _mm256_set1_epi8(-128));
        let columns = _mm256_or_si256(_mm256_shuffle_epi8(low_rows, bytes), _mm256_shuffle_epi8(high_rows, flipped));
        let rows = _mm256_and_si256(_mm256_srli_epi16::<4>(bytes), _mm256_set1_epi8(15));
        _mm256_andnot_si256(columns, _mm256_shuffle_epi8(row_bits, rows))
    };
    let zeros = |bytes| u64::from(_mm256_movemask_epi8(_mm256_cmpeq_epi8(bytes, _mm256_setzero_si256())) as u32);
    for (index, group) in bytes.iter().enumerate() {
        let (front, back) = (are_strangers(&group.as_chunks().0[0]), are_strangers(&group.as_chunks().0[1]));
        if zeros(_mm256_or_si256(front, back)) != u64::from(u32::MAX) {
            return Some((index, !(zeros(front) | zeros(back) << 32)));
        }
    }
    None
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

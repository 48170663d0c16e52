//! LZ77's steps for AVX2. CPUs with AVX-512 use them too.

use std::arch::x86_64::*;
use std::mem::transmute;
use std::ops::Range;

use super::batch::{BATCH_SEQUENCES, Batch, IS_AWKWARD, LONG_BYTES, SHORT_LITERAL_BYTES};
use super::distances::{RECENT_CODES, Shape};
use super::lanes::{GLANCE_BYTES, LANES, Lanes, MULTIPLIER, OVERLAPPING_WORDS};
use crate::kernels::{Kernels, Tier};

#[derive(Clone, Copy)]
pub struct Avx2(());

impl Avx2 {
    pub fn of(kernels: Kernels) -> Option<Self> {
        (kernels.tier() != Tier::Portable).then_some(Self(()))
    }
}

impl Lanes for Avx2 {
    #[inline(always)]
    fn equal(self, first: &[u8; GLANCE_BYTES], second: &[u8; GLANCE_BYTES]) -> u32 {
        // SAFETY: `self` proves AVX2, and each load reads the 32 bytes of its array.
        unsafe {
            let (first, second) =
                (_mm256_loadu_si256(first.as_ptr().cast()), _mm256_loadu_si256(second.as_ptr().cast()));
            _mm256_movemask_epi8(_mm256_cmpeq_epi8(first, second)) as u32
        }
    }

    #[inline(always)]
    fn nonzero(self, values: &[u32; LANES]) -> u8 {
        // SAFETY: `self` proves AVX2, and the load reads the 32 bytes of its array.
        unsafe {
            let zeros = _mm256_cmpeq_epi32(_mm256_loadu_si256(values.as_ptr().cast()), _mm256_setzero_si256());
            !_mm256_movemask_ps(_mm256_castsi256_ps(zeros)) as u8
        }
    }

    #[inline(always)]
    fn mix(self, hashes: [u32; LANES], bytes: &[u8; 16], mask: u32) -> [u32; LANES] {
        // SAFETY: `self` proves AVX2, each load reads the whole of its array, and any bits make a `u32`.
        unsafe {
            let bytes = _mm256_broadcastsi128_si256(_mm_loadu_si128(bytes.as_ptr().cast()));
            let words = _mm256_shuffle_epi8(bytes, _mm256_loadu_si256(OVERLAPPING_WORDS.as_ptr().cast()));
            let hashes = _mm256_loadu_si256(hashes.as_ptr().cast());
            let folded = _mm256_xor_si256(hashes, _mm256_srli_epi32::<15>(hashes));
            let sums = _mm256_add_epi32(folded, _mm256_and_si256(words, _mm256_set1_epi32(mask as i32)));
            transmute::<__m256i, [u32; LANES]>(_mm256_mullo_epi32(sums, _mm256_set1_epi32(MULTIPLIER as i32)))
        }
    }
}

/// Does what [`Kernels::read_distances`] does, for whole groups of codes.
///
/// # Safety
/// `raw` must have the room that function asks for, and `distances` a group more than `codes`. No code may have more
/// than [`MAX_RAW_BITS`](super::distances::MAX_RAW_BITS), and the starting `bit` must be below 8.
#[target_feature(enable = "avx2,bmi1,bmi2")]
pub unsafe fn read_distances(
    shape: Shape,
    codes: &[[u8; LANES]],
    raw: &[u8],
    mut bit: usize,
    distances: &mut [[u32; LANES]],
) -> usize {
    const EACH_BYTE: u64 = u64::from_le_bytes([1; 8]);
    let splat = |value: u32| _mm256_set1_epi32(value as i32);
    let (top, low_bits) = (splat(1 << shape.top_bits), splat(shape.low_bits));
    let (top_mask, low_mask) = (splat((1 << shape.top_bits) - 1), splat((1 << shape.low_bits) - 1));
    let (first_code, class_bits) = (_mm_set1_epi8(RECENT_CODES as i8), shape.top_bits + shape.low_bits);
    // SAFETY: the caller gives `distances` a first group, and any bits make a vector.
    let mut before = unsafe { transmute::<[u32; LANES], __m256i>(*distances.get_unchecked(0)) };
    for (&codes, distances) in codes.iter().zip(&mut distances[1..]) {
        let codes = _mm_cvtsi64_si128(i64::from_le_bytes(codes));
        let classes = _mm_subs_epu8(codes, first_code);
        let widths = (_mm_cvtsi128_si64(classes) as u64 >> class_bits) & (EACH_BYTE * (0xFF >> class_bits));
        // Eight widths and a part of a byte add up to less than 256, so one product gives every sum.
        let ends = (widths + (bit % 8) as u64).wrapping_mul(EACH_BYTE);
        let starts = ends - widths;
        let second_half_byte = (starts >> 35) & 31;
        let starts = starts - second_half_byte * ((8 * EACH_BYTE) << 32);
        // SAFETY: `raw` has three bytes for each code and 32 more, and neither load ends more than 28 bytes past `bit`.
        let bytes = unsafe {
            let first_half = raw.as_ptr().add(bit / 8);
            _mm256_loadu2_m128i(first_half.add(second_half_byte as usize).cast(), first_half.cast())
        };
        bit = bit / 8 * 8 + (ends >> 56) as usize;

        let [starts, widths] = [starts, widths].map(|bytes| _mm256_cvtepu8_epi32(_mm_cvtsi64_si128(bytes as i64)));
        let (codes, classes) = (_mm256_cvtepu8_epi32(codes), _mm256_cvtepu8_epi32(classes));
        let fields = fields(bytes, starts, widths);
        let tops = _mm256_or_si256(_mm256_and_si256(_mm256_srlv_epi32(classes, low_bits), top_mask), top);
        let highs = _mm256_sub_epi32(_mm256_or_si256(_mm256_sllv_epi32(tops, widths), fields), top);
        let spelled = _mm256_or_si256(_mm256_sllv_epi32(highs, low_bits), _mm256_and_si256(classes, low_mask));
        before = with_recent(codes, _mm256_add_epi32(spelled, splat(1)), before);
        // SAFETY: any bits make a `u32`.
        *distances = unsafe { transmute::<__m256i, [u32; LANES]>(before) };
    }
    bit
}

/// The fields of `widths` bits that start `starts` bits into each lane's half of `bytes`.
#[inline]
#[target_feature(enable = "avx2")]
fn fields(bytes: __m256i, starts: __m256i, widths: __m256i) -> __m256i {
    let first_bytes = _mm256_broadcastsi128_si256(_mm_setr_epi32(0, 0x0404_0404, 0x0808_0808, 0x0C0C_0C0C));
    let places = _mm256_shuffle_epi8(_mm256_srli_epi32::<3>(starts), first_bytes);
    let words = _mm256_shuffle_epi8(bytes, _mm256_add_epi32(places, _mm256_set1_epi32(0x0302_0100)));
    let shifted = _mm256_srlv_epi32(words, _mm256_and_si256(starts, _mm256_set1_epi32(7)));
    _mm256_andnot_si256(_mm256_sllv_epi32(_mm256_set1_epi32(-1), widths), shifted)
}

/// Replaces each of `spelled` whose code refers to an earlier distance, here or in the group `before`.
#[inline]
#[target_feature(enable = "avx2")]
fn with_recent(codes: __m256i, spelled: __m256i, before: __m256i) -> __m256i {
    let pick = |lanes: __m256i, if_negative: __m256i, otherwise: __m256i| {
        let [lanes, if_negative, otherwise] = [lanes, if_negative, otherwise].map(|value| _mm256_castsi256_ps(value));
        _mm256_castps_si256(_mm256_blendv_ps(otherwise, if_negative, lanes))
    };
    let is_recent = _mm256_cmpgt_epi32(_mm256_set1_epi32(RECENT_CODES as i32), codes);
    // The lane that each takes its distance from. A negative one lies in the group before.
    let mut lanes = _mm256_add_epi32(_mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7), _mm256_andnot_si256(codes, is_recent));
    // Each round doubles the number of references that have been followed.
    for _ in 0..LANES.ilog2() {
        lanes = pick(lanes, lanes, _mm256_permutevar8x32_epi32(lanes, lanes));
    }
    pick(lanes, _mm256_permutevar8x32_epi32(before, lanes), _mm256_permutevar8x32_epi32(spelled, lanes))
}

/// Does what [`Batch::find_sources`] does, for as many whole groups as pass. Returns the index and the position after
/// them.
#[target_feature(enable = "avx2")]
pub fn find_sources(batch: &mut Batch, indexes: Range<usize>, done: usize, limit: usize) -> (usize, usize) {
    let splat = |value: usize| _mm256_set1_epi32(value as i32);
    let (mut index, count, mut done) = (indexes.start, indexes.end.min(BATCH_SEQUENCES), splat(done));
    while index < count.saturating_sub(LANES - 1) {
        let [literal_bytes, match_bytes] = [&batch.literal_bytes, &batch.match_bytes].map(|lengths| {
            let lengths = i64::from_le_bytes(lengths[index..index + LANES].try_into().unwrap_or_default());
            _mm256_cvtepu8_epi32(_mm_cvtsi64_si128(lengths))
        });
        // SAFETY: the load reads the eight values of its slice.
        let distances = unsafe { _mm256_loadu_si256(batch.distances[RECENT_CODES + index..][..LANES].as_ptr().cast()) };
        let sums = running_sums(_mm256_add_epi32(literal_bytes, match_bytes));
        let ends = _mm256_add_epi32(done, sums);
        let starts = _mm256_sub_epi32(ends, match_bytes);
        let sources = _mm256_sub_epi32(starts, distances);
        // Only the signs count. As unsigned numbers, a source is less than its start if its distance is right.
        let is_outside = _mm256_cmpeq_epi32(_mm256_max_epu32(sources, starts), sources);
        let is_long = _mm256_cmpeq_epi32(_mm256_max_epi32(literal_bytes, match_bytes), splat(LONG_BYTES.into()));
        let is_left = _mm256_or_si256(_mm256_or_si256(is_outside, is_long), _mm256_sub_epi32(splat(limit), ends));
        if _mm256_movemask_ps(_mm256_castsi256_ps(is_left)) != 0 {
            break;
        }
        let has_many_literals = _mm256_sub_epi32(splat(SHORT_LITERAL_BYTES), literal_bytes);
        let is_awkward = _mm256_or_si256(has_many_literals, _mm256_sub_epi32(distances, match_bytes));
        let sources = _mm256_or_si256(sources, _mm256_and_si256(is_awkward, splat(IS_AWKWARD as usize)));
        // SAFETY: the store writes the eight values of its slice.
        unsafe { _mm256_storeu_si256(batch.sources[index..index + LANES].as_mut_ptr().cast(), sources) };
        done = _mm256_add_epi32(done, _mm256_permutevar8x32_epi32(sums, splat(LANES - 1)));
        index += LANES;
    }
    (index, _mm256_cvtsi256_si32(done) as usize)
}

#[inline]
#[target_feature(enable = "avx2")]
fn running_sums(values: __m256i) -> __m256i {
    let pairs = _mm256_add_epi32(values, _mm256_slli_epi64::<32>(values));
    let halves = _mm256_add_epi32(pairs, _mm256_slli_si256::<8>(_mm256_shuffle_epi32::<0b0101_0101>(pairs)));
    let totals = _mm256_shuffle_epi32::<0xFF>(halves);
    _mm256_add_epi32(halves, _mm256_permute2x128_si256::<0x08>(totals, totals))
}

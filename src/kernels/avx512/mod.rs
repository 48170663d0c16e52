//! The kernels for x86-64 with AVX-512 VBMI2 (Ice Lake, Zen 4 and later), where one instruction
//! splits or merges a whole group by a mask.

mod count;

use std::arch::x86_64::*;

use super::shuffles::{self, by_index_bits};
use super::{ByteGrid, Group, GroupBits, InstructionSet, LEAD_BYTES, avx2};

pub static LOOPS: InstructionSet = InstructionSet {
    name: "avx512",
    tier: super::Tier::Avx512,
    is_available,
    count_bytes: count::count_bytes,
    find_stranger,
    translate,
    split: split::<true>,
    split_off_leaf: split::<false>,
    pack,
    merge,
    merge_with_leaf,
    unpack,
    running_sums: avx2::running_sums,
    mark_equal: avx2::mark_equal,
};

fn is_available() -> bool {
    // To the compiler, AVX-512 implies FMA and F16C.
    avx2::is_available()
        && is_x86_feature_detected!("fma")
        && is_x86_feature_detected!("f16c")
        && is_x86_feature_detected!("avx512f")
        && is_x86_feature_detected!("avx512bw")
        && is_x86_feature_detected!("avx512vl")
        && is_x86_feature_detected!("avx512vbmi")
        && is_x86_feature_detected!("avx512vbmi2")
        && is_x86_feature_detected!("avx512vpopcntdq")
}

/// Runs `work`, which the compiler may inline here and so give these instructions.
#[target_feature(enable = "avx512vl,avx512vbmi,avx512vbmi2,avx512vpopcntdq,bmi1,bmi2,lzcnt,popcnt")]
pub fn run<T>(work: impl FnOnce() -> T) -> T {
    work()
}

#[inline]
#[target_feature(enable = "avx512bw")]
fn load(group: &Group) -> __m512i {
    // SAFETY: the reference covers the 64 bytes read.
    unsafe { _mm512_loadu_si512(group.as_ptr().cast()) }
}

#[inline]
#[target_feature(enable = "avx512bw")]
fn store(group: &mut Group, vector: __m512i) {
    // SAFETY: the reference covers the 64 bytes written.
    unsafe { _mm512_storeu_si512(group.as_mut_ptr().cast(), vector) }
}

/// A table of 256 bytes in four registers.
struct Lookup([__m512i; 4]);

impl Lookup {
    #[inline]
    #[target_feature(enable = "avx512bw")]
    fn new(table: &[u8; 256]) -> Self {
        let rows = table.as_chunks().0;
        Self([load(&rows[0]), load(&rows[1]), load(&rows[2]), load(&rows[3])])
    }

    /// Ignores the top bit of each index.
    #[inline]
    #[target_feature(enable = "avx512vbmi")]
    fn get_low_half(&self, indexes: __m512i) -> __m512i {
        _mm512_permutex2var_epi8(self.0[0], indexes, self.0[1])
    }

    #[inline]
    #[target_feature(enable = "avx512vbmi")]
    fn get(&self, indexes: __m512i) -> __m512i {
        let high_half = _mm512_permutex2var_epi8(self.0[2], indexes, self.0[3]);
        _mm512_mask_blend_epi8(_mm512_movepi8_mask(indexes), self.get_low_half(indexes), high_half)
    }
}

#[target_feature(enable = "avx512vbmi")]
fn find_stranger(bytes: &[Group], known: &ByteGrid) -> Option<(usize, u64)> {
    // A permutation takes the low 6 bits of a byte. Each entry has a bit for each value of the other two.
    let rows = |half: usize| {
        // SAFETY: the reference covers the 16 bytes read.
        let columns = _mm512_broadcast_i32x4(unsafe { _mm_loadu_si128(known.0[half].as_ptr().cast()) });
        let shifted = _mm512_srlv_epi64(columns, _mm512_setr_epi64(0, 0, 1, 1, 2, 2, 3, 3));
        _mm512_and_si512(shifted, _mm512_set1_epi8(0x11))
    };
    let table = _mm512_or_si512(rows(0), _mm512_slli_epi64::<1>(rows(1)));
    let quarter_bits = _mm512_set1_epi32(0x2002_1001);
    for (index, group) in bytes.iter().enumerate() {
        let bytes = load(group);
        let own_bits = _mm512_permutexvar_epi8(_mm512_srli_epi16::<6>(bytes), quarter_bits);
        let strangers = _mm512_testn_epi8_mask(_mm512_permutexvar_epi8(bytes, table), own_bits);
        if strangers != 0 {
            return Some((index, strangers));
        }
    }
    None
}

#[target_feature(enable = "avx512vbmi")]
fn translate(bytes: &[Group], table: &[u8; 256], out: &mut [Group]) {
    let lookup = Lookup::new(table);
    for (bytes, out) in bytes.iter().zip(out) {
        store(out, lookup.get(load(bytes)));
    }
}

/// # Safety
/// `right` and `bits` have as many groups as `list`.
#[target_feature(enable = "avx512vbmi2,popcnt")]
unsafe fn split<const KEEP_LEFT: bool>(
    list: &mut [Group],
    threshold: u8,
    right: &mut [Group],
    bits: &mut [GroupBits],
) -> usize {
    let (list, right) = (list.as_mut_ptr().cast::<u8>(), right.as_mut_ptr().cast::<u8>());
    let threshold = _mm512_set1_epi8(threshold as i8);
    let mut right_len = 0;
    for (index, group_bits) in bits.iter_mut().enumerate() {
        let start = 64 * index;
        // SAFETY: the 64 bytes from `start` are in both lists, and `right_len <= start`, so both stores
        // begin at or before `start`. The left one covers only bytes already read.
        let goes_right = unsafe {
            let ranks = _mm512_loadu_si512(list.add(start).cast());
            let goes_right = _mm512_cmpge_epu8_mask(ranks, threshold);
            // The zeroing form would wait for its destination register on Zen 4 and 5; this one does not.
            if KEEP_LEFT {
                _mm512_storeu_si512(
                    list.add(start - right_len).cast(),
                    _mm512_mask_compress_epi8(ranks, !goes_right, ranks),
                );
            }
            _mm512_storeu_si512(right.add(right_len).cast(), _mm512_mask_compress_epi8(ranks, goes_right, ranks));
            goes_right
        };
        *group_bits = goes_right.to_le_bytes();
        right_len += goes_right.count_ones() as usize;
    }
    right_len
}

/// # Safety
/// `index_bits` is 1 to 7, and `packed` has the length that `packed_room_bytes` gives.
#[target_feature(enable = "avx512vbmi")]
unsafe fn pack(ranks: &[Group], first_rank: u8, index_bits: u32, packed: &mut [u8]) {
    let close_gaps = load(&by_index_bits!(shuffles::closing_gaps::<64>)[index_bits as usize - 1]);
    let byte_weights = _mm512_set1_epi16((1u16 | 0x100 << index_bits) as i16);
    let pair_weights = _mm512_set1_epi32(1 | 0x1_0000 << (2 * index_bits));
    let four_bits = _mm512_set1_epi64(i64::from(4 * index_bits));
    for (index, ranks) in ranks.iter().enumerate() {
        let indexes = _mm512_sub_epi8(load(ranks), _mm512_set1_epi8(first_rank as i8));
        let fours = _mm512_madd_epi16(_mm512_maddubs_epi16(byte_weights, indexes), pair_weights);
        let upper = _mm512_sllv_epi64(_mm512_srli_epi64::<32>(fours), four_bits);
        let eights = _mm512_or_si512(_mm512_and_si512(fours, _mm512_set1_epi64(0xFFFF_FFFF)), upper);
        // SAFETY: the 64-byte store starts inside the indexes, which 64 bytes of slack follow.
        unsafe {
            let out = packed.as_mut_ptr().add(index * 8 * index_bits as usize);
            _mm512_storeu_si512(out.cast(), _mm512_permutexvar_epi8(close_gaps, eights));
        }
    }
}

/// `from_left` gets the number of left symbols used so far, which is at most the length of `out`
/// less 64, and the mask of the places for more. It gives a vector with them in those places.
///
/// # Safety
/// `right` has a lead, and then as many bytes as `out`.
#[inline]
#[target_feature(enable = "avx512vbmi2,popcnt")]
unsafe fn merge_from(bits: &[GroupBits], from_left: impl Fn(usize, u64) -> __m512i, right: &[u8], out: &mut [Group]) {
    let mut right_used = 0;
    for (index, (out, &bits)) in out.iter_mut().zip(bits).enumerate() {
        let from_right = u64::from_le_bytes(bits);
        // SAFETY: `right_used` is at most the number of bytes of `out` before this group.
        let rights = unsafe { _mm512_loadu_si512(right.as_ptr().add(LEAD_BYTES + right_used).cast()) };
        store(out, _mm512_mask_expand_epi8(from_left(64 * index - right_used, !from_right), from_right, rights));
        right_used += from_right.count_ones() as usize;
    }
}

/// # Safety
/// `left` and `right` each have a lead, and then as many bytes as `out`.
#[target_feature(enable = "avx512vbmi2,popcnt")]
unsafe fn merge(bits: &[GroupBits], left: &[u8], right: &[u8], out: &mut [Group]) {
    let from_left = |left_used: usize, places: u64| {
        // SAFETY: `merge_from` keeps `left_used` 64 short of the length of `out`, and so of `left`.
        let lefts = unsafe { _mm512_loadu_si512(left.as_ptr().add(LEAD_BYTES + left_used).cast()) };
        _mm512_mask_expand_epi8(lefts, places, lefts)
    };
    // SAFETY: the caller vouches for `right`.
    unsafe { merge_from(bits, from_left, right, out) }
}

/// # Safety
/// `right` has a lead, and then as many bytes as `out`.
#[target_feature(enable = "avx512vbmi2,popcnt")]
unsafe fn merge_with_leaf(bits: &[GroupBits], symbol: u8, right: &[u8], out: &mut [Group]) {
    let symbols = _mm512_set1_epi8(symbol as i8);
    // SAFETY: the caller vouches for `right`.
    unsafe { merge_from(bits, |_, _| symbols, right, out) }
}

/// Gives each 64-bit word the bytes of its 8 indexes.
const fn opening_gaps(index_bits: u32) -> Group {
    let (mut pattern, mut byte) = ([0; 64], 0);
    while byte < 64 {
        pattern[byte as usize] = (byte / 8 * index_bits + byte % 8) as u8;
        byte += 1;
    }
    pattern
}

/// # Safety
/// `index_bits` is 1 to 8, and `packed` has the length that `packed_room_bytes` gives.
#[target_feature(enable = "avx512vbmi")]
unsafe fn unpack(packed: &[u8], index_bits: u32, symbols: &[u8; 256], out: &mut [Group]) {
    if index_bits == 8 {
        return translate(packed.as_chunks().0, symbols, out);
    }
    let lookup = Lookup::new(symbols);
    let open_gaps = load(&by_index_bits!(opening_gaps)[index_bits as usize - 1]);
    let first_bits = _mm512_set1_epi64(0x0706_0504_0302_0100 * i64::from(index_bits));
    let mask = _mm512_set1_epi8((u8::MAX >> (8 - index_bits)) as i8);
    for (index, out) in out.iter_mut().enumerate() {
        // SAFETY: the 64-byte load starts inside the indexes, which 64 bytes of slack follow.
        let bytes = unsafe { _mm512_loadu_si512(packed.as_ptr().add(index * 8 * index_bits as usize).cast()) };
        let indexes = _mm512_multishift_epi64_epi8(first_bits, _mm512_permutexvar_epi8(open_gaps, bytes));
        store(out, lookup.get_low_half(_mm512_and_si512(indexes, mask)));
    }
}

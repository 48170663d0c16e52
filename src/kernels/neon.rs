//! The kernels for 64-bit ARM: table-driven byte shuffles.

use std::arch::aarch64::*;

use super::shuffles::{self, MERGE_FIRST, MERGE_SECOND, SPLIT, by_index_bits};
use super::{Group, GroupBits, InstructionSet, planes, portable};

pub static LOOPS: InstructionSet = InstructionSet {
    name: "neon",
    tier: super::Tier::Neon,
    is_available: || std::arch::is_aarch64_feature_detected!("neon"),
    translate,
    split: split::<true>,
    split_off_leaf: split::<false>,
    pack,
    merge,
    merge_with_leaf,
    unpack,
    running_sums,
    mark_equal,
    // NEON is part of the baseline here, so the compiler already uses it for these.
    count_bytes: portable::count_bytes,
    count_ones: portable::count_ones,
    split_planes: planes::split,
    join_planes: planes::join,
};

#[inline]
#[target_feature(enable = "neon")]
fn load(bytes: &[u8; 16]) -> uint8x16_t {
    // SAFETY: the reference covers the 16 bytes read.
    unsafe { vld1q_u8(bytes.as_ptr()) }
}

#[inline]
#[target_feature(enable = "neon")]
fn load_group(group: &Group) -> uint8x16x4_t {
    // SAFETY: the reference covers the 64 bytes read.
    unsafe { vld1q_u8_x4(group.as_ptr()) }
}

#[inline]
#[target_feature(enable = "neon")]
fn store(bytes: &mut [u8; 16], vector: uint8x16_t) {
    // SAFETY: the reference covers the 16 bytes written.
    unsafe { vst1q_u8(bytes.as_mut_ptr(), vector) }
}

/// One bit for each byte of two groups, from a comparison that gives all ones or all zeros.
#[inline]
#[target_feature(enable = "neon")]
fn group_bits(
    first: uint8x16x4_t,
    second: uint8x16x4_t,
    compare: impl Fn(uint8x16_t, uint8x16_t) -> uint8x16_t,
) -> GroupBits {
    let weights = vreinterpretq_u8_u64(vdupq_n_u64(0x8040_2010_0804_0201));
    let weighted = |one: uint8x16_t, other: uint8x16_t| vandq_u8(compare(one, other), weights);
    let front = vpaddq_u8(weighted(first.0, second.0), weighted(first.1, second.1));
    let back = vpaddq_u8(weighted(first.2, second.2), weighted(first.3, second.3));
    let fours = vpaddq_u8(front, back);
    vgetq_lane_u64::<0>(vreinterpretq_u64_u8(vpaddq_u8(fours, fours))).to_le_bytes()
}

/// The first `QUARTERS` × 64 bytes of a table. An index past one quarter leaves its byte for the next.
struct Lookup<const QUARTERS: usize>([uint8x16x4_t; QUARTERS]);

impl<const QUARTERS: usize> Lookup<QUARTERS> {
    #[inline]
    #[target_feature(enable = "neon")]
    fn new(table: &[u8; 256]) -> Self {
        Self(std::array::from_fn(|quarter| load_group(&table.as_chunks().0[quarter])))
    }

    #[inline]
    #[target_feature(enable = "neon")]
    fn get(&self, mut indexes: uint8x16_t) -> uint8x16_t {
        let mut entries = vqtbl4q_u8(self.0[0], indexes);
        for &quarter in &self.0[1..] {
            indexes = vsubq_u8(indexes, vdupq_n_u8(64));
            entries = vqtbx4q_u8(entries, quarter, indexes);
        }
        entries
    }
}

#[target_feature(enable = "neon")]
fn translate(bytes: &[Group], table: &[u8; 256], out: &mut [Group]) {
    let lookup = Lookup::<4>::new(table);
    for (bytes, out) in bytes.as_flattened().as_chunks().0.iter().zip(out.as_flattened_mut().as_chunks_mut().0) {
        store(out, lookup.get(load(bytes)));
    }
}

/// # Safety
/// `right` and `bits` have as many groups as `list`.
#[target_feature(enable = "neon")]
unsafe fn split<const KEEP_LEFT: bool>(
    list: &mut [Group],
    threshold: u8,
    right: &mut [Group],
    bits: &mut [GroupBits],
) -> usize {
    let (list, right) = (list.as_mut_ptr().cast::<u8>(), right.as_mut_ptr().cast::<u8>());
    let threshold = load_group(&[threshold; 64]);
    let mut right_len = 0;
    for (index, bytes) in bits.iter_mut().enumerate() {
        // SAFETY: `list` has a group for each item of `bits`.
        *bytes =
            group_bits(unsafe { vld1q_u8_x4(list.add(64 * index)) }, threshold, |rank, limit| vcgeq_u8(rank, limit));
        for (eighth, (&byte, ones)) in bytes.iter().zip(ones_per_byte(*bytes)).enumerate() {
            let start = 64 * index + 8 * eighth;
            // SAFETY: the 8 bytes from `start` are in both lists, and `right_len <= start`, so both
            // stores begin at or before `start`. The left one covers only bytes already read.
            unsafe {
                let ranks = vld1_u8(list.add(start));
                let sides = vqtbl1q_u8(vcombine_u8(ranks, ranks), load(&SPLIT.0[usize::from(byte)]));
                if KEEP_LEFT {
                    vst1_u8(list.add(start - right_len), vget_low_u8(sides));
                }
                vst1_u8(right.add(right_len), vget_high_u8(sides));
            }
            right_len += usize::from(ones);
        }
    }
    right_len
}

/// Only vectors have a population count, so one is taken for a whole group.
#[inline]
#[target_feature(enable = "neon")]
fn ones_per_byte(bits: GroupBits) -> [u8; 8] {
    vget_lane_u64::<0>(vreinterpret_u64_u8(vcnt_u8(vcreate_u8(u64::from_le_bytes(bits))))).to_le_bytes()
}

/// # Safety
/// `index_bits` is 1 to 7, and `packed` has the length that `packed_room_bytes` gives.
#[target_feature(enable = "neon")]
unsafe fn pack(ranks: &[Group], first_rank: u8, index_bits: u32, packed: &mut [u8]) {
    let close_gaps = load(&by_index_bits!(shuffles::closing_gaps::<16>)[index_bits as usize - 1]);
    // Each round moves the upper half of every lane down against the bits in its lower half.
    let join_halves = |lanes: uint64x2_t, lower_halves: u64, half_bits: u32| {
        let lower_halves = vdupq_n_u64(lower_halves);
        let gap_bits = i64::from(half_bits - half_bits / 8 * index_bits);
        vorrq_u64(vandq_u64(lanes, lower_halves), vshlq_u64(vbicq_u64(lanes, lower_halves), vdupq_n_s64(-gap_bits)))
    };
    for (step, ranks) in ranks.as_flattened().as_chunks().0.iter().enumerate() {
        let indexes = vreinterpretq_u64_u8(vsubq_u8(load(ranks), vdupq_n_u8(first_rank)));
        let pairs = join_halves(indexes, 0x00FF_00FF_00FF_00FF, 8);
        let eights = join_halves(join_halves(pairs, 0x0000_FFFF_0000_FFFF, 16), 0x0000_0000_FFFF_FFFF, 32);
        let bytes = vqtbl1q_u8(vreinterpretq_u8_u64(eights), close_gaps);
        // SAFETY: the 16-byte store starts inside the indexes, which 64 bytes of slack follow.
        unsafe { vst1q_u8(packed.as_mut_ptr().add(2 * step * index_bits as usize), bytes) };
    }
}

/// `from_left` gets the number of left symbols used so far, which is at most the length of `out`
/// less 16. It gives the next 16.
///
/// # Safety
/// `right` is as long as `out`.
#[inline]
#[target_feature(enable = "neon")]
unsafe fn merge_from(bits: &[GroupBits], from_left: impl Fn(usize) -> uint8x16_t, right: &[u8], out: &mut [Group]) {
    let mut right_used = 0;
    for (index, (group, bits)) in out.iter_mut().zip(bits).enumerate() {
        let ones = ones_per_byte(*bits);
        for (quarter, out) in group.as_chunks_mut().0.iter_mut().enumerate() {
            let (first, second) = (usize::from(bits[2 * quarter]), usize::from(bits[2 * quarter + 1]));
            let pattern = vaddq_u8(load(&MERGE_FIRST.0[first]), load(&MERGE_SECOND.0[second]));
            // SAFETY: `right_used` is at most the number of bytes of `out` before these 16.
            let rights = vqtbl1q_u8(unsafe { vld1q_u8(right.as_ptr().add(right_used)) }, pattern);
            store(out, vqtbx1q_u8(rights, from_left(64 * index + 16 * quarter - right_used), vmvnq_u8(pattern)));
            right_used += usize::from(ones[2 * quarter] + ones[2 * quarter + 1]);
        }
    }
}

/// # Safety
/// `left` and `right` are each as long as `out`.
#[target_feature(enable = "neon")]
unsafe fn merge(bits: &[GroupBits], left: &[u8], right: &[u8], out: &mut [Group]) {
    // SAFETY: the caller vouches for `right`, and `merge_from` keeps `left_used` 16 short of the
    // length of `out`, and so of `left`.
    unsafe { merge_from(bits, |left_used| vld1q_u8(left.as_ptr().add(left_used)), right, out) }
}

/// # Safety
/// `right` is as long as `out`.
#[target_feature(enable = "neon")]
unsafe fn merge_with_leaf(bits: &[GroupBits], symbol: u8, right: &[u8], out: &mut [Group]) {
    let symbols = vdupq_n_u8(symbol);
    // SAFETY: the caller vouches for `right`.
    unsafe { merge_from(bits, |_| symbols, right, out) }
}

/// # Safety
/// `index_bits` is 1 to 8, and `packed` has the length that `packed_room_bytes` gives.
#[target_feature(enable = "neon")]
unsafe fn unpack(packed: &[u8], index_bits: u32, symbols: &[u8; 256], out: &mut [Group]) {
    // SAFETY: the caller's promise is passed on unchanged.
    unsafe {
        match index_bits {
            ..=6 => unpack_with::<1>(packed, index_bits, symbols, out),
            7 => unpack_with::<2>(packed, index_bits, symbols, out),
            _ => translate(packed.as_chunks().0, symbols, out),
        }
    }
}

/// # Safety
/// As for [`unpack`].
#[target_feature(enable = "neon")]
unsafe fn unpack_with<const QUARTERS: usize>(packed: &[u8], index_bits: u32, symbols: &[u8; 256], out: &mut [Group]) {
    let lookup = Lookup::<QUARTERS>::new(symbols);
    let first_pairs = load(&shuffles::index_byte_pairs(index_bits, 0));
    let second_pairs = load(&shuffles::index_byte_pairs(index_bits, index_bits));
    // Only the low byte of each lane's count is looked at, and a negative one shifts to the right.
    let shifts = vreinterpretq_s16_u8(load(&std::array::from_fn(|byte| {
        ((byte as u32 / 2 * index_bits % 8) as u8).wrapping_neg()
    })));
    let mask = vdupq_n_u8(u8::MAX >> (8 - index_bits));
    for (step, out) in out.as_flattened_mut().as_chunks_mut().0.iter_mut().enumerate() {
        // SAFETY: the 16-byte load starts inside the indexes, which 64 bytes of slack follow.
        let bytes = unsafe { vld1q_u8(packed.as_ptr().add(2 * step * index_bits as usize)) };
        let eight =
            |pairs: uint8x16_t| vreinterpretq_u8_u16(vshlq_u16(vreinterpretq_u16_u8(vqtbl1q_u8(bytes, pairs)), shifts));
        store(out, lookup.get(vandq_u8(vuzp1q_u8(eight(first_pairs), eight(second_pairs)), mask)));
    }
}

#[target_feature(enable = "neon")]
fn running_sums(bytes: &mut [u8]) {
    let (steps, tail) = bytes.as_chunks_mut();
    let zeros = vdupq_n_u8(0);
    let mut carried = zeros;
    for step in steps {
        let mut sums = load(step);
        sums = vaddq_u8(sums, vextq_u8::<15>(zeros, sums));
        sums = vaddq_u8(sums, vextq_u8::<14>(zeros, sums));
        sums = vaddq_u8(sums, vextq_u8::<12>(zeros, sums));
        sums = vaddq_u8(sums, vextq_u8::<8>(zeros, sums));
        store(step, vaddq_u8(sums, carried));
        carried = vaddq_u8(carried, vdupq_laneq_u8::<15>(sums));
    }
    portable::running_sums_from(vgetq_lane_u8::<0>(carried), tail);
}

#[target_feature(enable = "neon")]
fn mark_equal(first: &[Group], second: &[Group], bits: &mut [GroupBits]) {
    for ((bits, first), second) in bits.iter_mut().zip(first).zip(second) {
        *bits = group_bits(load_group(first), load_group(second), |one, other| vceqq_u8(one, other));
    }
}

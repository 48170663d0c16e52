//! The kernels for 64-bit ARM: table-driven byte shuffles.

mod lists;

use std::arch::aarch64::*;

use super::shuffles::{self, by_index_bits};
use super::{ByteGrid, Group, GroupBits, InstructionSet, portable};

pub static LOOPS: InstructionSet = InstructionSet {
    name: "neon",
    tier: super::Tier::Neon,
    is_available: || std::arch::is_aarch64_feature_detected!("neon"),
    find_stranger,
    translate,
    split: lists::split::<true>,
    split_off_leaf: lists::split::<false>,
    pack,
    merge: lists::merge,
    merge_with_leaf: lists::merge_with_leaf,
    unpack,
    running_sums,
    mark_equal,
    // NEON is part of the baseline here, so the compiler already uses it for this.
    count_bytes: portable::count_bytes,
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

/// `vector`, with its value hidden. Knowing it, the compiler would replace one look-up or pairwise sum with two or three
/// other instructions.
#[inline(always)]
fn opaque(mut vector: uint8x16_t) -> uint8x16_t {
    // SAFETY: it is only a comment.
    unsafe { std::arch::asm!("/* {0:v} */", inout(vreg) vector, options(pure, nomem, nostack, preserves_flags)) };
    vector
}

/// One bit for each byte of two groups, from a comparison that gives all ones or all zeros.
#[inline]
#[target_feature(enable = "neon")]
fn group_bits(
    first: uint8x16x4_t,
    second: uint8x16x4_t,
    compare: impl Fn(uint8x16_t, uint8x16_t) -> uint8x16_t,
) -> GroupBits {
    let weights = opaque(vreinterpretq_u8_u64(vdupq_n_u64(0x8040_2010_0804_0201)));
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
fn find_stranger(bytes: &[Group], known: &ByteGrid) -> Option<(usize, u64)> {
    let grid = uint8x16x2_t(load(&known.0[0]), load(&known.0[1]));
    let row_bits = vreinterpretq_u8_u64(vdupq_n_u64(0x8040_2010_0804_0201));
    let are_known = |bytes: uint8x16_t| {
        let columns = vqtbl2q_u8(grid, vsliq_n_u8::<4>(bytes, vshrq_n_u8::<7>(bytes)));
        vtstq_u8(columns, vqtbl1q_u8(row_bits, vshrq_n_u8::<4>(bytes)))
    };
    for (index, group) in bytes.iter().enumerate() {
        let group = load_group(group);
        let all = vandq_u8(
            vandq_u8(are_known(group.0), are_known(group.1)),
            vandq_u8(are_known(group.2), are_known(group.3)),
        );
        if vminvq_u32(vreinterpretq_u32_u8(all)) != u32::MAX {
            return Some((index, !u64::from_le_bytes(group_bits(group, group, |bytes, _| are_known(bytes)))));
        }
    }
    None
}

#[target_feature(enable = "neon")]
fn translate(bytes: &[Group], table: &[u8; 256], out: &mut [Group]) {
    let lookup = Lookup::<4>::new(table);
    for (bytes, out) in bytes.as_flattened().as_chunks().0.iter().zip(out.as_flattened_mut().as_chunks_mut().0) {
        store(out, lookup.get(load(bytes)));
    }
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

/// # Safety
/// `index_bits` is 1 to 8, and `packed` has the length that `packed_room_bytes` gives.
#[target_feature(enable = "neon")]
unsafe fn unpack(packed: &[u8], index_bits: u32, symbols: &[u8; 256], out: &mut [Group]) {
    // SAFETY: the caller's promise is passed on unchanged.
    unsafe {
        let row = |index: usize| load(&symbols.as_chunks().0[index]);
        // A look-up takes longer for each register of its table.
        match index_bits {
            1 => unpack_bits(packed, symbols, out),
            4 => unpack_nibbles(packed, row(0), out),
            2 | 3 => unpack_with(packed, index_bits, out, |indexes| vqtbl1q_u8(row(0), indexes)),
            5 => unpack_with(packed, index_bits, out, |indexes| vqtbl2q_u8(uint8x16x2_t(row(0), row(1)), indexes)),
            6 => unpack_with(packed, index_bits, out, |indexes| Lookup::<1>::new(symbols).get(indexes)),
            7 => unpack_with(packed, index_bits, out, |indexes| Lookup::<2>::new(symbols).get(indexes)),
            _ => translate(packed.as_chunks().0, symbols, out),
        }
    }
}

#[target_feature(enable = "neon")]
fn unpack_bits(packed: &[u8], symbols: &[u8; 256], out: &mut [Group]) {
    let own_bit = vreinterpretq_u8_u64(vdupq_n_u64(0x8040_2010_0804_0201));
    let (first, second) = (vdupq_n_u8(symbols[0]), vdupq_n_u8(symbols[1]));
    for (group, &bits) in out.iter_mut().zip(packed.as_chunks().0) {
        let bits = vreinterpretq_u8_u64(vdupq_n_u64(u64::from_le_bytes(bits)));
        for (quarter, out) in (0..).zip(group.as_chunks_mut().0) {
            let spread = vqtbl1q_u8(bits, vcombine_u8(vdup_n_u8(2 * quarter), vdup_n_u8(2 * quarter + 1)));
            store(out, vbslq_u8(vtstq_u8(spread, own_bit), second, first));
        }
    }
}

#[target_feature(enable = "neon")]
fn unpack_nibbles(packed: &[u8], symbols: uint8x16_t, out: &mut [Group]) {
    for (out, packed) in out.as_flattened_mut().as_chunks_mut().0.as_chunks_mut().0.iter_mut().zip(packed.as_chunks().0)
    {
        let ([front, back], bytes) = (out, load(packed));
        let (lows, highs) = (vandq_u8(bytes, vdupq_n_u8(15)), vshrq_n_u8::<4>(bytes));
        store(front, vqtbl1q_u8(symbols, vzip1q_u8(lows, highs)));
        store(back, vqtbl1q_u8(symbols, vzip2q_u8(lows, highs)));
    }
}

/// # Safety
/// As for [`unpack`].
#[inline]
#[target_feature(enable = "neon")]
unsafe fn unpack_with(packed: &[u8], index_bits: u32, out: &mut [Group], look_up: impl Fn(uint8x16_t) -> uint8x16_t) {
    let [first_pairs, second_pairs] = &by_index_bits!(shuffles::index_byte_pairs)[index_bits as usize - 1];
    let (first_pairs, second_pairs) = (load(first_pairs), load(second_pairs));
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
        store(out, look_up(vandq_u8(vuzp1q_u8(eight(first_pairs), eight(second_pairs)), mask)));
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

//! Splitting and merging lists, 16 symbols to a look-up.

use std::arch::aarch64::*;

use super::{group_bits, load, load_group, opaque, store};
use crate::kernels::shuffles::{Patterns, REVERSE, SPLIT_FIRST, SPLIT_SECOND, ones_below};
use crate::kernels::{GROUP_LEN, Group, GroupBits, LEAD_BYTES};

/// A product with it adds to each byte of a word all those below.
const RUNNING_SUMS: u64 = 0x0101_0101_0101_0101;

/// The number of ones in each byte. Only vectors have a population count, so one is taken for a whole group.
#[inline]
#[target_feature(enable = "neon")]
fn ones_per_byte(bits: GroupBits) -> u64 {
    vget_lane_u64::<0>(vreinterpret_u64_u8(vcnt_u8(vcreate_u8(u64::from_le_bytes(bits)))))
}

/// # Safety
/// `right` and `bits` have as many groups as `list`.
#[target_feature(enable = "neon")]
pub unsafe fn split<const KEEP_LEFT: bool>(
    list: &mut [Group],
    threshold: u8,
    right: &mut [Group],
    bits: &mut [GroupBits],
) -> usize {
    let threshold = load_group(&[threshold; GROUP_LEN]);
    for (bits, ranks) in bits.iter_mut().zip(&*list) {
        *bits = group_bits(load_group(ranks), threshold, |rank, limit| vcgeq_u8(rank, limit));
    }
    let (list, right) = (list.as_mut_ptr().cast::<u8>(), right.as_mut_ptr().cast::<u8>());
    let mut right_len = 0;
    for (index, bits) in bits.iter().enumerate() {
        let ones = ones_per_byte(*bits);
        let sums = ones.wrapping_mul(RUNNING_SUMS);
        let (ones, ones_before) = (ones.to_le_bytes(), (sums << 8).to_le_bytes());
        for first in [0, 2, 4, 6] {
            let (start, rights) = (GROUP_LEN * index + 8 * first, right_len + usize::from(ones_before[first]));
            // SAFETY: a byte has 8 ones at most, so the read of the second pattern stays in its row. The 16 bytes from
            // `start` are in both lists, and `rights <= start`, so both stores begin at or before `start`. The left
            // one covers only bytes already read.
            unsafe {
                let middle = SPLIT_SECOND.0[usize::from(bits[first + 1])].as_ptr().add(8 - usize::from(ones[first]));
                let pattern = vorrq_u8(load(&SPLIT_FIRST.0[usize::from(bits[first])]), vld1q_u8(middle));
                let sides = vqtbl1q_u8(vld1q_u8(list.add(start)), pattern);
                if KEEP_LEFT {
                    vst1q_u8(list.add(start - rights), vqtbl1q_u8(sides, opaque(load(&REVERSE))));
                }
                vst1q_u8(right.add(rights), sides);
            }
        }
        right_len += (sums >> 56) as usize;
    }
    right_len
}

/// Merges 16 symbols from 16 bytes of each list, which are read so that the symbols of the first bitmap byte end in
/// their middle, and those of the second begin there. Each byte's half of the pattern then depends on it alone: the
/// first's row of the first table, and the second's of the second. An index into the left list has [`FROM_LEFT`] added.
static MERGE: [Patterns<8>; 2] = [merge_patterns(true), merge_patterns(false)];
/// This bit selects the second register of a table.
const FROM_LEFT: u8 = 0x10;

const fn merge_patterns(ends_in_the_middle: bool) -> Patterns<8> {
    let mut rows = [[0; 8]; 256];
    let mut cell = 0;
    while cell < 256 * 8 {
        let (bits, place) = (cell / 8, cell % 8);
        let (alike, side) = if bits >> place & 1 == 1 { (bits, 0) } else { (!bits, FROM_LEFT) };
        let start = if ends_in_the_middle { 8 - ones_below(alike, 8) } else { 8 };
        rows[bits][place] = side + start + ones_below(alike, place);
        cell += 1;
    }
    Patterns(rows)
}

/// `finish` makes 16 symbols from a pattern and the rights for it. It also gets the place of their middle in the left
/// list, which is 8 short of the length of `out` at most.
///
/// # Safety
/// `right` has a lead, and then as many bytes as `out`.
#[inline]
#[target_feature(enable = "neon")]
unsafe fn merge_with(
    bits: &[GroupBits],
    right: &[u8],
    out: &mut [Group],
    finish: impl Fn(uint8x16_t, uint8x16_t, usize) -> uint8x16_t,
) {
    let mut right_used = 0;
    for (index, (group, bits)) in out.iter_mut().zip(bits).enumerate() {
        let mut word = u64::from_le_bytes(*bits);
        // SAFETY: it is only a comment. It keeps the word in a general register, where its bytes are cheaper to take out.
        unsafe { std::arch::asm!("/* {0} */", inout(reg) word, options(pure, nomem, nostack, preserves_flags)) };
        let ones_so_far = ones_per_byte(*bits).wrapping_mul(RUNNING_SUMS).to_le_bytes();
        for (quarter, out) in group.as_chunks_mut().0.iter_mut().enumerate() {
            let half = |half: usize| {
                vcreate_u8(u64::from_le_bytes(MERGE[half].0[(word >> (16 * quarter + 8 * half)) as usize % 256]))
            };
            let rights_before = right_used + usize::from(ones_so_far[2 * quarter]);
            // SAFETY: the bits before a middle are 8 fewer than the bytes of `out` at most.
            let rights = unsafe { load_around(right, rights_before) };
            store(
                out,
                finish(vcombine_u8(half(0), half(1)), rights, GROUP_LEN * index + 16 * quarter + 8 - rights_before),
            );
        }
        right_used += usize::from(ones_so_far[7]);
    }
}

/// The 16 bytes around a place in a list.
///
/// # Safety
/// `list` has a lead, and then 8 bytes more than `place`.
#[inline]
#[target_feature(enable = "neon")]
unsafe fn load_around(list: &[u8], place: usize) -> uint8x16_t {
    // SAFETY: the lead has the 8 bytes before place 0, and the caller vouches for the end.
    unsafe { vld1q_u8(list.as_ptr().add(LEAD_BYTES - 8).add(place)) }
}

/// # Safety
/// `left` and `right` each have a lead, and then as many bytes as `out`.
#[target_feature(enable = "neon")]
pub unsafe fn merge(bits: &[GroupBits], left: &[u8], right: &[u8], out: &mut [Group]) {
    // SAFETY: `merge_with` keeps the place 8 short of the length of `out`.
    let finish =
        |pattern, rights, place| vqtbl2q_u8(uint8x16x2_t(rights, unsafe { load_around(left, place) }), pattern);
    // SAFETY: the caller vouches for `right`.
    unsafe { merge_with(bits, right, out, finish) }
}

/// # Safety
/// `right` has a lead, and then as many bytes as `out`.
#[target_feature(enable = "neon")]
pub unsafe fn merge_with_leaf(bits: &[GroupBits], symbol: u8, right: &[u8], out: &mut [Group]) {
    let symbols = vdupq_n_u8(symbol);
    // SAFETY: the caller vouches for `right`.
    unsafe { merge_with(bits, right, out, |pattern, rights, _| vqtbx1q_u8(symbols, rights, pattern)) }
}

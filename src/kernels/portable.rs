//! The portable twins: what each kernel means, in safe code for any CPU.

use std::ops::AddAssign;

use super::{ByteGrid, Group, GroupBits, InstructionSet, LEAD_BYTES};

pub static LOOPS: InstructionSet = InstructionSet {
    name: "off",
    tier: super::Tier::Portable,
    is_available: || true,
    count_bytes,
    find_stranger,
    translate,
    split: split::<true>,
    split_off_leaf: split::<false>,
    pack,
    merge,
    merge_with_leaf,
    unpack,
    running_sums: |bytes| running_sums_from(0, bytes),
    mark_equal,
};

/// Rows of exactly 1 KiB would put a value's counters at addresses that the CPU takes for one another.
const COUNT_ROW_LEN: usize = 256 + 16;

/// Counters for neighbouring bytes sit in different tables, so that a run of one value does not wait for its own last
/// increment. Fewer bytes get fewer and narrower tables, which are quicker to clear and to add up.
#[inline(always)]
pub fn count_bytes(bytes: &[u8]) -> [u32; 256] {
    match bytes.len() {
        ..64 => count_in::<u32, 1>(bytes),
        64..1000 => count_in::<u8, 4>(bytes),
        1000..16_384 => count_in::<u16, 8>(bytes),
        _ => count_in::<u32, 8>(bytes),
    }
}

#[inline(always)]
fn count_in<Counter: Copy + From<u8> + Into<u32> + AddAssign, const TABLES: usize>(bytes: &[u8]) -> [u32; 256] {
    let (mut tables, (steps, tail)) = ([[Counter::from(0); COUNT_ROW_LEN]; TABLES], bytes.as_chunks::<16>());
    let mut add = |bytes: &[u8]| {
        for (index, &byte) in bytes.iter().enumerate() {
            tables[index % TABLES][usize::from(byte)] += Counter::from(1);
        }
    };
    steps.iter().for_each(|step| add(step));
    add(tail);
    std::array::from_fn(|byte| tables.iter().map(|table| table[byte].into()).sum())
}

fn find_stranger(bytes: &[Group], known: &ByteGrid) -> Option<(usize, u64)> {
    let is_stranger: [bool; 256] = std::array::from_fn(|byte| !known.contains(byte as u8));
    let index =
        bytes.iter().position(|group| group.iter().fold(false, |any, &byte| any | is_stranger[usize::from(byte)]))?;
    Some((
        index,
        bytes[index].iter().rev().fold(0, |bits, &byte| bits << 1 | u64::from(is_stranger[usize::from(byte)])),
    ))
}

fn translate(bytes: &[Group], table: &[u8; 256], out: &mut [Group]) {
    for (translated, &byte) in out.as_flattened_mut().iter_mut().zip(bytes.as_flattened()) {
        *translated = table[usize::from(byte)];
    }
}

fn split<const KEEP_LEFT: bool>(
    list: &mut [Group],
    threshold: u8,
    right: &mut [Group],
    bits: &mut [GroupBits],
) -> usize {
    let (list, right) = (list.as_flattened_mut(), right.as_flattened_mut());
    let mut right_len = 0;
    for (byte_index, byte) in bits.as_flattened_mut().iter_mut().enumerate() {
        *byte = 0;
        for bit in 0..8 {
            let index = 8 * byte_index + bit;
            let (rank, goes_right) = (list[index], list[index] >= threshold);
            // Both sides are written and only one advances: a branch here could not be predicted.
            if KEEP_LEFT {
                list[index - right_len] = rank;
            }
            right[right_len] = rank;
            right_len += usize::from(goes_right);
            *byte |= u8::from(goes_right) << bit;
        }
    }
    right_len
}

fn pack(ranks: &[Group], first_rank: u8, index_bits: u32, packed: &mut [u8]) {
    for (step, eight) in ranks.as_flattened().as_chunks::<8>().0.iter().enumerate() {
        let word = eight.iter().rev().fold(0u64, |word, rank| word << index_bits | u64::from(rank - first_rank));
        packed[step * index_bits as usize..][..8].copy_from_slice(&word.to_le_bytes());
    }
}

#[inline(always)]
fn merge_from(bits: &[GroupBits], left: impl Fn(usize) -> u8, right: &[u8], out: &mut [Group]) {
    let (mut left_index, mut right_index) = (LEAD_BYTES, LEAD_BYTES);
    for (group, &word) in out.iter_mut().zip(bits) {
        for (bit, byte) in group.iter_mut().enumerate() {
            let from_right = u64::from_le_bytes(word) >> bit & 1 == 1;
            *byte = std::hint::select_unpredictable(from_right, right[right_index], left(left_index));
            left_index += usize::from(!from_right);
            right_index += usize::from(from_right);
        }
    }
}

fn merge(bits: &[GroupBits], left: &[u8], right: &[u8], out: &mut [Group]) {
    merge_from(bits, |index| left[index], right, out);
}

fn merge_with_leaf(bits: &[GroupBits], symbol: u8, right: &[u8], out: &mut [Group]) {
    merge_from(bits, |_| symbol, right, out);
}

fn unpack(packed: &[u8], index_bits: u32, symbols: &[u8; 256], out: &mut [Group]) {
    let mask = u8::MAX >> (8 - index_bits);
    let words = packed.windows(8).step_by(index_bits as usize);
    for (eight, word) in out.as_flattened_mut().as_chunks_mut::<8>().0.iter_mut().zip(words) {
        let word = u64::from_le_bytes(std::array::from_fn(|index| word[index]));
        *eight = std::array::from_fn(|index| symbols[usize::from((word >> (index as u32 * index_bits)) as u8 & mask)]);
    }
}

#[inline(always)]
pub fn running_sums_from(mut sum: u8, bytes: &mut [u8]) {
    for byte in bytes {
        sum = sum.wrapping_add(*byte);
        *byte = sum;
    }
}

fn mark_equal(first: &[Group], second: &[Group], bits: &mut [GroupBits]) {
    const LOW_SEVENS: u64 = 0x7F7F_7F7F_7F7F_7F7F;
    let pairs = first.as_flattened().as_chunks().0.iter().zip(second.as_flattened().as_chunks().0);
    for (byte, (&first, &second)) in bits.as_flattened_mut().iter_mut().zip(pairs) {
        let difference = u64::from_le_bytes(first) ^ u64::from_le_bytes(second);
        let top_bit_if_equal = !(((difference & LOW_SEVENS) + LOW_SEVENS) | difference | LOW_SEVENS);
        // The product gathers the eight top bits in its highest byte.
        *byte = (top_bit_if_equal.wrapping_mul(0x0002_0408_1020_4081) >> 56) as u8;
    }
}

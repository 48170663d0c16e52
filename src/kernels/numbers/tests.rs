//! Each loop, under every instruction set, against a plain one.

use super::lanes::{self, LANES};
use super::raw_bits::{self, Bins, CELLS, SLACK_BYTES};
use super::{Word, for_each_place, sums};
use crate::kernels::Kernels;
use crate::testing::noise;

fn words<W: Word>(len: usize, seed: u64) -> Vec<W> {
    noise(8 * len, seed).as_chunks().0.iter().map(|&bytes| W::of(u64::from_le_bytes(bytes))).collect()
}

fn for_each_set_and_length(check: impl Fn(usize)) {
    for kernels in Kernels::available() {
        kernels.force(|| (0..150).chain([511, 512, 513, 1500]).for_each(&check));
    }
}

fn check_sums<W: Word>(len: usize) {
    let (original, before, row_len) = (words::<W>(len, 1), W::of(77), 1 + len % 19);
    let less = |distance| {
        Vec::from_iter(
            (0..len).map(|at| original[at].minus(at.checked_sub(distance).map_or(before, |at| original[at]))),
        )
    };
    let mut values = original.clone();
    sums::take_differences(&mut values, before);
    assert!(values == less(1));
    sums::running_sums(&mut values, before);
    sums::subtract_rows(&mut values, row_len, before);
    assert!(values == less(row_len));
    sums::add_rows(&mut values, row_len, before);
    assert!(values == original);
}

#[test]
fn sums_undo_differences() {
    for_each_set_and_length(check_sums::<u32>);
    for_each_set_and_length(check_sums::<u64>);
}

/// With one bin for each sign and bit length, up to a limit that changes with `len`.
fn check_raw_bits<W: Word>(len: usize) {
    let least_shift = len as u32 % W::BITS;
    let shifts = noise(len, 3).into_iter().map(|byte| least_shift.max(u32::from(byte) % W::BITS));
    let original =
        Vec::from_iter(words::<W>(len, 2).into_iter().zip(shifts).map(|(word, shift)| word.shift_signed(shift)));
    let (mut table, mut bins, mut expected) = ([0; CELLS], Bins { tops: [0; 256], raw_bits: [0; 256] }, Vec::new());
    for &value in &original {
        let length = value.magnitude().bit_length();
        let (symbol, bits) = (3 * length as usize + usize::from(value.signed() < 0), length.saturating_sub(1));
        (bins.tops[symbol], bins.raw_bits[symbol]) = (value.shift_signed(bits).signed() as u8, bits as u8);
        table[raw_bits::cell(value)] = symbol as u16 | (bits as u16) << 8;
        expected.extend((0..bits).map(|place| (value.unsigned() >> place & 1) as u8));
    }
    let (mut symbols, mut raw) = (vec![0; len], vec![0xFF; 8 * len + SLACK_BYTES]);
    let raw_bytes = raw_bits::split(&mut original.clone(), &table, &mut symbols, &mut raw, |_, _, _| {});
    let packed = expected.chunks(8).map(|bits| bits.iter().rev().fold(0, |byte, bit| byte << 1 | bit));
    assert_eq!(raw[..raw_bytes], Vec::from_iter(packed));
    let mut joined = vec![W::ONE; len];
    assert_eq!(raw_bits::join(&symbols, &bins, &raw[..raw_bytes], W::ZERO, &mut joined), expected.len());
    assert!(joined == original);
    assert_eq!(raw_bits::join(&symbols, &bins, &raw[..raw_bytes / 2], W::ZERO, &mut joined), expected.len());
}

#[test]
fn raw_bits_are_a_bitmap_and_come_back() {
    for_each_set_and_length(check_raw_bits::<u32>);
    for_each_set_and_length(check_raw_bits::<u64>);
}

#[test]
fn a_tile_has_one_value_of_each_lane_in_each_step() {
    for_each_set_and_length(|len| {
        let values = words::<u32>(len, 4);
        let tile = lanes::load(&values, LANES, 0, 0);
        let mut stored = vec![0u32; len];
        lanes::store(&tile, LANES, 0, 0, &mut stored);
        for (place, &value) in values.iter().enumerate().take(LANES * LANES) {
            assert_eq!((tile[place % LANES][place / LANES] as u32, stored[place]), (value, value));
        }
    });
}

#[test]
fn every_place_is_visited_in_order() {
    for_each_set_and_length(|len| {
        let bytes = Vec::from_iter(noise(len, 5).iter().map(|byte| byte % 3));
        for is_equal in [false, true] {
            let mut places = Vec::new();
            for_each_place(&bytes, 1, is_equal, |place| places.push(place));
            assert_eq!(places, Vec::from_iter((0..len).filter(|&place| (bytes[place] == 1) == is_equal)));
        }
    });
}

//! Arrays of each kind: what is found in them, how small they become, and that they come back.

use proptest::prelude::*;

use super::*;
use crate::kernels::Kernels;
use crate::testing::{noise, seeded};

/// Numbers from 0 to `sides` - 1, which must be a power of two.
fn dice(len: usize, sides: i64, seed: u64) -> Vec<i64> {
    noise(4 * len, seed).as_chunks().0.iter().map(|&bytes| i64::from(u32::from_le_bytes(bytes)) % sides).collect()
}

/// A walk whose steps have 4 bits.
fn walk(len: usize, seed: u64) -> Vec<i64> {
    let steps = dice(len, 16, seed).into_iter().map(|die| die - 8 + i64::from(die >= 8));
    steps.scan(0, |level, step| Some(std::mem::replace(level, *level + step))).collect()
}

fn bytes<const WIDTH: usize>(numbers: Vec<i64>, stored: impl Fn(i64) -> [u8; WIDTH]) -> Vec<u8> {
    numbers.into_iter().flat_map(stored).collect()
}

fn zipped<const WIDTH: usize>(one: Vec<i64>, other: Vec<i64>, stored: impl Fn(i64, i64) -> [u8; WIDTH]) -> Vec<u8> {
    one.into_iter().zip(other).flat_map(|(one, other)| stored(one, other)).collect()
}

/// Left + above - corner is off by 2 bits.
fn grid(len: usize, row: usize, seed: u64) -> Vec<i64> {
    let mut grid = Vec::from_iter(dice(len, 4, seed).into_iter().map(|die| die - 2 + i64::from(die >= 2)));
    (1..len).filter(|at| at % row > 0).for_each(|at| grid[at] += grid[at - 1]);
    (row..len).for_each(|at| grid[at] += grid[at - row]);
    grid
}

/// A ringing filter, struck with 4 bits a sample.
fn sound(len: usize, seed: u64) -> Vec<i64> {
    let ring = |state: &mut [i64; 2], die: i64| {
        *state = [(state[0] * 90 - state[1] * 63) / 64 + die - 8, state[0]];
        Some(state[0])
    };
    dice(len, 16, seed).into_iter().scan([0; 2], ring).collect()
}

const KINDS: usize = 16;

/// An array of `len` records, a part of its description, and the bits that a record holds.
fn array(kind: usize, len: usize, seed: u64) -> (Vec<u8>, &'static str, f64) {
    const NOW: i64 = 1_700_000_000_000_000_000;
    let (walk, other_walk, places) = (walk(len, seed), walk(len, !seed), Vec::from_iter(0..len as i64));
    let dice = |sides| dice(len, sides, seed ^ 1);
    let price = |cents: i64| (cents + 50_000) as f64 / 100.0;
    let gaps = dice(16).into_iter().scan(0, |tick, die| Some(std::mem::replace(tick, *tick + 1 + i64::from(die == 0))));
    match kind {
        0 => (bytes(walk, |cents| price(cents).to_le_bytes()), "f64, 2 decimals, differences", 4.0),
        1 => (bytes(walk, |cents| (price(5 * cents) as f32).to_be_bytes()), "f32be, 2 decimals, differences", 4.0),
        2 => {
            ([b"odd header:".to_vec(), bytes(walk, |level| (level as i32 + 70_000).to_le_bytes())].concat(), "u32", 4.0)
        }
        3 => (bytes(places, |place| (NOW + place * 1_000_000_000).to_le_bytes()), "u64, a common divisor", 0.01),
        4 => (
            zipped(gaps.collect(), dice(8), |tick, jitter| (NOW + tick * 1000 + jitter).to_le_bytes()),
            "u64, a steady step",
            3.34,
        ),
        5 => (bytes(dice(4), |die| ((die + 2) as f64).sqrt().sqrt().to_le_bytes()), "64, few distinct values", 2.0),
        6 => (
            zipped(walk, dice(8), |cents, die| if die == 0 { f64::NAN } else { price(cents) }.to_le_bytes()),
            "f64, 2 decimals",
            4.15,
        ),
        7 => (
            bytes(grid(len, 101, seed), |height| (height as i16).to_be_bytes()),
            "i16be, differences, rows of 101",
            2.1,
        ),
        8 => (
            zipped(walk, other_walk, |x, y| {
                (price(x).to_bits() as u128 | (price(-y - 90_000).to_bits() as u128) << 64).to_le_bytes()
            }),
            "f64x2, 2 decimals",
            8.0,
        ),
        9 => (
            zipped(walk, dice(2), |level, die| [level as u8, (level + 40 + die) as u8, 0x55]),
            "u8, less the field before",
            5.3,
        ),
        10 => (bytes(sound(len, seed), |sample| (sample as i16).to_le_bytes()), "i16, weighted prediction", 4.3),
        11 => (bytes(walk, |steps| (steps as f64 * std::f64::consts::E).to_le_bytes()), "f64", 4.3),
        12 => (bytes(dice(1 << 20), |die| f64::from(die as f32 / 7.1 + 2e5).to_le_bytes()), "f64", 23.5),
        13 => (
            zipped(dice(64), walk, |die, level| if die == 0 { level as i32 % 2 + 9 } else { 0 }.to_le_bytes()),
            "",
            0.14,
        ),
        14 => (bytes(dice(1 << 16), |die| ((die >> 14) * 100_000_000 + die % (1 << 14)).to_le_bytes()), "u64", 16.0),
        _ => {
            let fractions = Vec::from_iter(
                dice(1 << 26).iter().zip(dice(1 << 26).iter().rev()).map(|(high, low)| high << 26 | low),
            );
            let recurring = bytes(places, |place| (0x3FF << 52 | fractions[place as usize % 14_000]).to_le_bytes());
            (recurring, "f64; repeated records", 52.0 * 14_000.0 / len as f64)
        }
    }
}

fn coded(block: &[u8], options: &Options, scratch: &mut Scratch) -> Vec<u8> {
    let mut payload = Buffer::default();
    encode(block, options, scratch, &mut payload);
    payload.to_vec()
}

fn decoded(payload: &[u8], len: usize, filler: u8, scratch: &mut Scratch) -> Result<Vec<u8>, Damage> {
    let mut block = vec![filler; len];
    NUMBERS.decode(payload, &mut block, scratch).map(|()| block)
}

#[test]
fn each_kind_is_found_and_comes_near_what_it_holds() {
    const LEN: usize = 40_000;
    let misses = (0..KINDS).filter_map(|kind| {
        let (block, description, bits) = array(kind, LEN, 1);
        let payload = coded(&block, &Options::new(), &mut Scratch::default());
        assert!(decoded(&payload, block.len(), 0, &mut Scratch::default()) == Ok(block), "kind {kind}");
        let (found, own_bits) =
            (describe(&payload[..payload.len().min(256)]).unwrap(), 8.0 * payload.len() as f64 / LEN as f64);
        (!found.contains(description) || own_bits > 1.04 * bits + 0.03).then_some((kind, found, own_bits))
    });
    assert_eq!(Vec::from_iter(misses), []);
}

#[test]
fn hints_hold_wherever_a_block_begins() {
    let pixels = bytes(grid(20_000, 101, 2), |height| {
        [height as i16, 7, -height as i16].map(i16::to_be_bytes).concat().try_into().unwrap_or([0; 6])
    });
    let options = Options::new().number_type("i16bex3".parse().unwrap()).row(101);
    for position in 0..6 {
        let mut scratch = Scratch { position: position as u64, ..Scratch::default() };
        let found = describe(&coded(&pixels[position..], &options, &mut scratch)).unwrap();
        assert_eq!(found, "i16be, differences, rows of 101; i16be; i16be, differences, rows of 101", "{position}");
    }
}

#[test]
fn a_warm_scratch_does_not_grow() {
    let (blocks, mut scratch) = (Vec::from_iter((0..KINDS).map(|kind| array(kind, 9000, 3).0)), Scratch::default());
    let mut pass = || {
        blocks.iter().for_each(|block| drop(coded(block, &Options::new(), &mut scratch)));
        scratch.bytes()
    };
    assert_eq!(pass(), pass());
}

/// Arrays with a few bytes changed, which may make NaNs, negative zeros and outliers.
fn blocks() -> impl Strategy<Value = Vec<u8>> {
    let len = prop_oneof![2 => 1..40usize, 3 => 1..3000usize, 1 => 8000..12_000usize];
    let changes = prop::collection::vec(
        (any::<prop::sample::Index>(), prop::sample::select(vec![0, 0x7F, 0x80, 0xFF]), 1..9usize),
        0..4,
    );
    (0..KINDS, len, any::<u64>(), changes).prop_map(|(kind, len, seed, changes)| {
        let mut block = array(kind, len, seed).0;
        for (index, byte, count) in changes {
            let start = index.index(block.len());
            block[start..].iter_mut().take(count).for_each(|changed| *changed = byte);
        }
        block
    })
}

/// With hints that are mostly wrong.
fn options() -> impl Strategy<Value = Options> {
    let names = vec!["u8", "i8x64", "f16", "bf16be", "i16x2", "f32", "u32be", "f64", "f64bex8", "i64", "u64x2"];
    let row = prop::sample::select(vec![1, 2, 3, 101, 5000, u32::MAX]);
    let hints = (prop::option::weighted(0.3, prop::sample::select(names)), prop::option::weighted(0.2, row));
    (prop::sample::select(vec![1, 3, 5]), hints).prop_map(|(level, (name, row_records))| Options {
        number_type: name.map(|name| name.parse().unwrap()),
        row_records,
        ..Options::new().level(level)
    })
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn every_instruction_set_gives_the_same_bytes_and_the_block_back(earlier in blocks(), block in blocks(), options in options()) {
        let payload = coded(&block, &options, &mut Scratch::default());
        let mut used = Scratch::default();
        coded(&earlier, &options, &mut used);
        for kernels in Kernels::available() {
            prop_assert!(kernels.force(|| coded(&block, &options, &mut used)) == payload);
            prop_assert!(kernels.force(|| decoded(&payload, block.len(), 0xA5, &mut used)).as_ref() == Ok(&block));
        }
    }

    #[test]
    fn a_damaged_payload_has_one_answer(
        block in blocks(),
        options in options(),
        changes in prop::collection::vec((any::<prop::sample::Index>(), any::<u8>()), 12),
    ) {
        let mut used = Scratch::default();
        let payload = coded(&block, &options, &mut used);
        for (turn, (index, byte)) in changes.into_iter().enumerate() {
            let mut damaged = payload.clone();
            damaged[index.index(payload.len().min(16 << turn))] = byte >> (turn % 3 * 3);
            describe(&damaged);
            let answer = decoded(&damaged, block.len(), 0, &mut used);
            let portable = Kernels::available().next().unwrap();
            prop_assert!(portable.force(|| decoded(&damaged, block.len(), 0xFF, &mut Scratch::default())) == answer);
        }
    }
}

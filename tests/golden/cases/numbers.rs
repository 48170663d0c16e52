//! The golden files of numbers. They depend on every byte that these functions return.

use hufz::Method;

use super::{Case, huf, with};
use crate::originals::{noise, story};

pub fn cases() -> Vec<Case> {
    let numbers = || with(Method::Numbers);
    let stated = |name: &str| numbers().number_type(name.parse().unwrap());
    let text_and_ramp =
        [story().into_iter().cycle().take(300_000).collect(), each(75_000, |at, _| (7 * at as u32).to_le_bytes())];
    vec![
        huf("numbers-records", [&b"abc"[..], &records(), b"de"].concat(), numbers()),
        huf("numbers-decimals", prices(), stated("f64")),
        huf("numbers-steps", each(600, |_, die| (f32::from(die) * 0.013_71).to_be_bytes()), stated("f32be")),
        huf(
            "numbers-floats",
            each(600, |at, die| f64::from(1.0 / (at as f32 + 9.0 + f32::from(die) / 999.0)).to_le_bytes()),
            stated("f64"),
        ),
        huf("numbers-signs", each(600, |_, die| [die.rotate_left(3), 0x3C | die & 0x81]), stated("bf16")),
        huf("numbers-dictionary", each(900, |_, die| f64::from(die % 3 + 5).sqrt().to_le_bytes()), stated("f64")),
        huf("numbers-jitter", each(1200, |at, die| (1000 * at + i64::from(die % 4)).to_le_bytes()), stated("i64")),
        huf("numbers-cubes", each(600, |at, _| (at * at * at).to_le_bytes()), stated("i64")),
        huf(
            "numbers-clusters",
            each(1200, |at, die| (i32::from(die % 3) * 50_000_000 + (at * at % 1021) as i32).to_le_bytes()),
            stated("i32"),
        ),
        huf("numbers-colours", colours(), stated("u8x3").row(40)),
        huf("numbers-sound", sound(), stated("i16").level(5)),
        huf(
            "numbers-bursts",
            each(12_000, |at, die| [if at / 1500 % 2 == 0 { die % 32 } else { u8::from(die == 0) }]),
            stated("u8"),
        ),
        huf("numbers-repeats", repeats(), stated("u64")),
        huf("numbers-embedded", text_and_ramp.concat(), with(Method::Auto)),
    ]
}

/// The bytes of `count` records, each made from its place and a random byte.
fn each<const BYTES: usize>(count: usize, mut record: impl FnMut(i64, u8) -> [u8; BYTES]) -> Vec<u8> {
    (0..).zip(noise(count, 256)).flat_map(|(at, die)| record(at, die)).collect()
}

/// A time in whole minutes, and a temperature.
fn records() -> Vec<u8> {
    let (mut minutes, mut tenths) = (28_000_000i64, 150i16);
    each(700, |_, die| -> [u8; 12] {
        (minutes, tenths) = (minutes + i64::from(die % 8), tenths + i16::from(die / 52) - 2);
        [&(60_000 * minutes).to_le_bytes()[..], &(f32::from(tenths) / 10.0).to_le_bytes()].concat().try_into().unwrap()
    })
}

/// Some are missing, some a unit off in the last place, and one is a negative zero.
fn prices() -> Vec<u8> {
    let mut cents = 2000;
    each(3000, |at, die| {
        cents += i32::from(die % 5) - 2;
        let price = f64::from(cents) / 100.0;
        match (at, die) {
            (7, _) => -0.0,
            (_, 250..) => f64::NAN,
            (_, 1) if at % 2 == 0 => price.next_up(),
            _ => price,
        }
        .to_le_bytes()
    })
}

/// Stripes that run down an image, in three shades.
fn colours() -> Vec<u8> {
    each(1600, |at, die| {
        let shade = (at % 40 * (at % 40) * 7 % 150) as u8 + die % 8;
        [shade, shade + 20, shade + 40 + die / 128]
    })
}

/// A ringing filter, in multiples of 3 but for a few samples.
fn sound() -> Vec<u8> {
    let mut state = [0i32; 2];
    each(9000, |at, die| {
        state = [(state[0] * 90 - state[1] * 63) / 64 + i32::from(die % 8) - 4, state[0]];
        (3 * state[0] as i16 + i16::from(at % 2000 == 5)).to_le_bytes()
    })
}

/// Random values, of which stretches recur.
fn repeats() -> Vec<u8> {
    let values = noise(8 * 200, 256);
    [&values[..], &values[80..800], &values[400..], &values[8..16]].concat()
}

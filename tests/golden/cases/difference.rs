//! The golden files of differences. All are against one base.

use hufz::{Method, Options};

use super::{Case, Recipe};
use crate::originals::{noise, story, words};

const BASE_BYTES: usize = 40_000;

pub fn base() -> Vec<u8> {
    noise(BASE_BYTES, 256)
}

/// The base, with `step` added to the values of `width` bytes at `places`.
fn stepped(width: usize, lead: usize, places: impl Iterator<Item = usize>, step: impl Fn(usize) -> i64) -> Vec<u8> {
    let mut bytes = base();
    for place in places {
        let value = &mut bytes[lead + place * width..][..width];
        let old = value.iter().rev().fold(0, |old, &byte| old << 8 | i64::from(byte));
        value.copy_from_slice(&old.wrapping_add(step(place)).to_le_bytes()[..width]);
    }
    bytes
}

pub fn cases() -> Vec<Case> {
    let case_with = |method, stem: &str, original| Case {
        name: format!("difference-{stem}.huf"),
        original,
        recipe: Recipe::Against(Options::new().method(method)),
    };
    let case = |stem, original| case_with(Method::Huffman, stem, original);
    let swing = |place: usize, size: i64| if place.is_multiple_of(3) { size } else { -size };
    let mut patched = base();
    patched[1000..][..story().len()].copy_from_slice(&story());
    patched[30_000..32_000].copy_from_slice(&words(2000));
    vec![
        case("none", base()),
        case("bytes", stepped(1, 0, (0..BASE_BYTES).step_by(401), |place| swing(place, 1))),
        case("clusters", stepped(2, 1, (0..300).chain(19_000..19_200).step_by(5), |place| swing(place, 200))),
        case(
            "all-values",
            stepped(4, 0, 0..2000, |place| swing(place, if place % 50 == 0 { 1 << 30 } else { 70_000 }))[..8000]
                .to_vec(),
        ),
        case("carries", stepped(4, 2, (0..9000).step_by(53), |place| swing(place, 40_000))),
        case("wide-values", stepped(8, 5, (0..4000).step_by(97), |place| swing(place, 0x7654_3210_FEDC))),
        case_with(Method::Lzw, "patches", patched),
        case("longer", [base(), words(1000)].concat()),
    ]
}

//! The golden files of gzip: each kind of block, and each parser.

use super::{Case, Recipe};
use crate::originals::*;

pub fn cases() -> Vec<Case> {
    let case = |stem: &str, original, flags: &str| Case {
        name: format!("{stem}.gz"),
        original,
        recipe: Recipe::Foreign { format: "gzip", flags: flags.into() },
    };
    vec![
        case("empty", Vec::new(), ""),
        case("stored", noise(300, 256), ""),
        case("fixed-code", b"abracadabra, abracadabra".into(), ""),
        case("own-code", story(), ""),
        case("no-matches", story(), "--method huffman"),
        case("greedy", echoes(), "--fast"),
        case("optimal", patchwork(700), "--best"),
        case("pieces", [story(), vec![0; 140_000], story()].concat(), "--rsyncable"),
    ]
}

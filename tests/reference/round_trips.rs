//! The reference decoder expands what hufz writes, and what it once wrote.

use std::fs;

use hufz::{Method, Options};

use crate::cases::Recipe;
use crate::decoder::features::{Feature, Features};
use crate::decoder::frame;
use crate::{cases, originals, rare_paths};

fn every_option() -> Vec<Options> {
    let with = |method| Options::new().method(method);
    let mut all = vec![with(Method::Rle), with(Method::Adaptive)];
    for method in [Method::Numbers, Method::Bwt] {
        all.extend([1, 3, 6, 9].map(|level| with(method).level(level)));
    }
    for method in [Method::Huffman, Method::ShannonFano] {
        all.extend((1..=16).map(|bits| with(method).symbol_bits(bits)));
    }
    for method in [Method::Lz77, Method::Auto] {
        all.extend((1..=9).map(|level| with(method).level(level)));
    }
    all.extend((10..=16).map(|bits| with(Method::Lzw).max_bits(bits)));
    all.extend([1, 2, 4, 8].map(|width| Options::new().width(width)));
    all.push(Options::new());
    all
}

#[track_caller]
fn assert_expands(file: &[u8], original: &[u8], met: &mut Features, what: &str) {
    let expanded = frame::file(file, &crate::BASE, met).unwrap_or_else(|refusal| panic!("{what}: {refusal:?}"));
    assert!(expanded == original, "{what}: other bytes");
}

/// What hufz reads and need not write: the first LZ77 format, eight bits for every byte, which never beat a stored
/// segment, a stripe of single bytes, since `auto` puts mixed blocks in those of numbers, and the later methods'
/// features, some of which only built files reach.
fn is_only_in_golden_files(feature: &Feature) -> bool {
    use Feature::*;
    let is_first_lz77 = matches!(
        feature,
        Method(6 | 7)
            | SeveralSections
            | RecentHead(_)
            | HeadAlone
            | HeadWithLow
            | HeadWithMiddle
            | LiteralExtra { .. }
            | MatchExtra { .. }
            | OverlappingMatch
    );
    is_first_lz77 || matches!(feature, FlatDepth(8) | WidthBytes(1) | Named(_))
}

#[test]
fn todays_files_expand_and_reach_every_feature() {
    let mut met = Features::default();
    for case in cases::all().iter().filter(|case| !matches!(case.recipe, Recipe::Built(_))) {
        if let Some(file) = case.compress() {
            assert_expands(&file, &case.original, &mut met, &case.name);
        }
    }
    let to_utf16 = |text: Vec<u8>| Vec::from_iter(text.into_iter().flat_map(|byte| [byte, 0]));
    let vocabulary = Vec::from_iter(originals::noise(12_000, 26).into_iter().map(|letter| b'a' + letter));
    let words = originals::noise(80_000, 256);
    let words =
        words.chunks(2).map(|dice| &vocabulary[6 * (usize::from(dice[0]) * 7 + usize::from(dice[1] % 7))..][..6]);
    let utf16 = to_utf16(Vec::from_iter(words).join(&b' '));
    // Floats that are noise, for more than one stripe.
    let mut rng = fastrand::Rng::with_seed(1);
    let weights = Vec::from_iter((0..200_000).flat_map(|_| (rng.f32() + rng.f32() - 1.0).to_le_bytes()));
    for (what, original) in [("UTF-16", &utf16), ("weights", &weights)] {
        let file = hufz::compress(original, &Options::new().method(Method::Auto)).unwrap();
        assert_expands(&file, original, &mut met, what);
    }
    let long =
        [to_utf16(originals::words(150_000)), originals::noise(900_000, 12), originals::floats(100_000)].concat();
    for method in [Method::Huffman, Method::Lzw, Method::Lz77, Method::Auto] {
        let file = hufz::compress(&long, &Options::new().method(method).level(6)).unwrap();
        assert_expands(&file, &long, &mut met, &format!("{method:?}"));
    }
    let unwritten = Vec::from_iter(met.missing().into_iter().filter(|feature| !is_only_in_golden_files(feature)));
    assert_eq!(unwritten, []);
}

#[test]
fn the_golden_files_reach_every_feature() {
    let mut met = Features::default();
    for case in cases::all().iter().filter(|case| case.name.ends_with(".huf")) {
        let file = fs::read(format!("{}/tests/golden/files/{}", env!("CARGO_MANIFEST_DIR"), case.name)).unwrap();
        assert_expands(&file, &case.original, &mut met, &case.name);
    }
    for (name, file) in rare_paths::files() {
        frame::file(&file, &crate::BASE, &mut met).expect(name);
    }
    assert_eq!(met.missing(), []);
}

#[test]
fn every_option_on_seeded_mixtures() {
    let sources = [
        originals::words(80_000),
        originals::noise(20_000, 256),
        originals::sparse(80_000, 30),
        originals::floats(20_000),
        originals::ramp(10_000, 8),
        originals::runs(300),
        originals::ring(400, 0),
    ];
    let mut rng = fastrand::Rng::with_seed(1);
    for options in every_option() {
        for round in 0..24 {
            let mut original = Vec::new();
            for _ in 0..rng.usize(1..4) {
                let source = &sources[rng.usize(..sources.len())];
                let longest = 1 << rng.usize(4..18);
                original.extend(source.iter().skip(rng.usize(..16)).take(rng.usize(..longest)));
            }
            let file = hufz::compress(&original, &options).unwrap();
            assert_expands(&file, &original, &mut Features::default(), &format!("{options:?}, round {round}"));
        }
    }
}

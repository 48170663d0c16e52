//! What the levels promise, and the refusals that no damaged file is likely to reach.

use super::*;
use crate::bits::Cursor;
use crate::codec::Scratch;
use crate::error::Damage;
use crate::method::Method;
use crate::options::Options;
use crate::testing::noise;

/// The length of the payload, which is checked to give `block` back.
fn coded_bytes(block: &[u8], level: u32) -> usize {
    let (mut payload, mut scratch) = (Buffer::default(), Scratch::default());
    let coding = encode(block, &Options::new().method(Method::Lz77).level(level), &mut scratch, &mut payload);
    let mut decoded = vec![0xA5; block.len()];
    assert_eq!(coding.decode(&payload, &mut decoded, &mut scratch), Ok(()));
    assert!(decoded == block);
    payload.len()
}

fn made_of(len: usize, mut piece: impl FnMut(&mut fastrand::Rng, usize) -> Vec<u8>) -> Vec<u8> {
    let mut rng = fastrand::Rng::with_seed(77);
    (0..).flat_map(|index| piece(&mut rng, index)).take(len).collect()
}

fn letters(rng: &mut fastrand::Rng, alphabet: &[u8], len: usize) -> Vec<u8> {
    (0..len).map(|_| alphabet[rng.usize(..alphabet.len())]).collect()
}

/// Kinds of data on which a deeper search is easily misled.
fn kinds(len: usize) -> Vec<(&'static str, Vec<u8>)> {
    let read = |quality: &'static [u8]| {
        move |rng: &mut fastrand::Rng, index: usize| {
            let (bases, quality) = (letters(rng, b"ACGT", 100), letters(rng, quality, 100));
            [format!("@read.{index} length=100\n").as_bytes(), &bases, b"\n+\n", &quality, b"\n"].concat()
        }
    };
    let runs = |most: usize| move |rng: &mut fastrand::Rng, index: usize| vec![b"ab"[index % 2]; rng.usize(1..=most)];
    let log_line = |rng: &mut fastrand::Rng, index: usize| {
        let (page, status) =
            (["index", "cart", "search", "help"][rng.usize(..4)], [200, 200, 200, 404][rng.usize(..4)]);
        format!("{} 10.0.{}.{} GET /{page}?id={:x} {status}\n", index / 7, rng.u8(..4), rng.u8(..), rng.u32(..)).into()
    };
    vec![
        ("reads", made_of(len, read(b"!\"#$%&'()*+,-./0123456789:;<=>?@ABCDEFGHI"))),
        ("reads of few qualities", made_of(len, read(b"FFFFFFFFFFFF::,#"))),
        ("bases", made_of(len, |rng, _| letters(rng, b"ACGT", 1))),
        ("digits", made_of(len, |rng, _| letters(rng, b"0123456789", 1))),
        ("two values", made_of(len, runs(2))),
        ("short runs", made_of(len, runs(12))),
        ("runs", made_of(len, runs(60))),
        ("long runs", made_of(len, runs(600))),
        ("counters", made_of(len, |rng, index| [index as u32, 7, rng.u32(..50)].map(u32::to_le_bytes).concat())),
        ("log", made_of(len, log_line)),
    ]
}

#[test]
fn no_level_is_over_a_hundredth_larger_than_a_lower_one() {
    let mut faults = Vec::new();
    for (name, block) in kinds(200_000) {
        let sizes = Vec::from_iter(Options::LEVELS.map(|level| coded_bytes(&block, level)));
        if (1..sizes.len()).any(|level| sizes[..level].iter().any(|lower| 100 * sizes[level] > 101 * lower)) {
            faults.push(format!("{name}: {sizes:?}"));
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn repeated_noise_is_found_at_any_distance() {
    for (level, gap_bytes) in Options::LEVELS.flat_map(|level| [0, 1, 777].map(|gap_bytes| (level, gap_bytes))) {
        let block = [noise(100_000, 1), noise(gap_bytes, 2), noise(100_000, 1)].concat();
        assert!(coded_bytes(&block, level) < 105_000, "level {level}, a gap of {gap_bytes}");
    }
}

#[test]
fn a_match_can_span_the_longest_block() {
    let mut block = vec![0; MAX_BLOCK_BYTES];
    block[..3000].copy_from_slice(&noise(3000, 1));
    block.copy_within(..3000, MAX_BLOCK_BYTES - 3000);
    for level in [3, 6, 9] {
        assert!(coded_bytes(&block, level) < 3300, "level {level}");
    }
}

#[test]
fn parse_joins_the_literals_of_several_sections() {
    let block = [noise(1_200_000, 1), vec![7; 5000]].concat();
    let mut position = 0;
    parse(&block, 3, |Sequence { literal_bytes, match_bytes, distance }| {
        let start = position + literal_bytes as usize;
        position = start + match_bytes as usize;
        assert!(block[start..position] == block[start - distance as usize..position - distance as usize]);
    });
    assert_eq!(position, block.len());
}

#[test]
fn payloads_that_break_a_rule_are_refused() {
    /// The head of a tight array's only segment, which is stored.
    const STORED: u8 = 0b100;
    let decoded = |payload: &[u8]| {
        let mut block = [0; 5];
        decode(&mut Cursor::new(payload), &mut block, &mut Scratch::default()).map(|()| block)
    };
    let with = |mode, token, code| [0, mode, 1, 2, STORED, token, STORED, code, STORED, b'a', b'b', 0xFF];
    assert_eq!(decoded(&with(0, 2 << 5 | 1, 0)), Ok(*b"abbbb"));
    let cases: [(&[u8], _); 8] = [
        (&[2], "a block has an unknown filter"),
        (&[0, 0, 0, 0], "a section is empty"),
        (&with(0x80, 2 << 5 | 1, 0), "a section has an unknown mode"),
        (&with(0b1010, 2 << 5 | 1, 0), "a section has an unknown mode"),
        (&with(0, 2 << 5 | 1, 9), "a match starts outside its block"),
        (&with(0, 2 << 5 | 1, 32), "a distance is too long"),
        (&with(0, 2 << 5 | 2, 0), "a sequence goes past the end of its block"),
        (&with(0, 3 << 5, 0), "the arrays of a section do not fit together"),
    ];
    for (payload, message) in cases {
        assert_eq!(decoded(payload), Err(Damage(message)));
    }
}

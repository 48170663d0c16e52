use proptest::prelude::*;

use super::lengths::{self, MAX_CODE_BITS};
use super::token::{self, Counts, EXTRA_BITS, MAIN_SYMBOLS, Match};
use crate::kernels::Kernels;
use crate::testing::{noise, seeded};
use crate::{Method, Options, gzip};

/// The bits of the best code with no codeword over `limit_bits`, by trying every shape of trie: going down a level
/// costs a bit for each symbol not placed yet, and the heaviest of those may take a free node of this level.
fn least_bits(counts: &[u32], limit_bits: usize) -> u64 {
    const NEVER: u64 = u64::MAX / 2;
    let mut weights: Vec<u64> = counts.iter().filter(|&&count| count > 0).map(|&count| count.into()).collect();
    weights.sort_unstable();
    // By the number of symbols left, and of free nodes; more of those than symbols are of no use.
    let mut below = vec![vec![NEVER; weights.len() + 1]; weights.len() + 1];
    for _ in 0..limit_bits {
        let mut level = vec![vec![0; weights.len() + 1]];
        for left in 1..=weights.len() {
            let left_weight: u64 = weights[..left].iter().sum();
            let least = |free: usize| match free {
                0 => NEVER,
                _ => level[left - 1][free - 1].min(left_weight + below[left][(2 * free).min(left)]),
            };
            level.push((0..=weights.len()).map(least).collect());
        }
        below = level;
    }
    weights.iter().sum::<u64>() + below[weights.len()][2]
}

fn is_complete(lengths: &[u8]) -> bool {
    lengths.iter().filter(|&&len| len > 0).map(|&len| 1u32 << MAX_CODE_BITS >> len).sum::<u32>() == 1 << MAX_CODE_BITS
}

fn check_optimal(counts: &[u32], limit_bits: usize) {
    let mut lengths = vec![0; counts.len()];
    lengths::assign(counts, limit_bits, &mut lengths);
    assert!(is_complete(&lengths));
    assert!(counts.iter().zip(&lengths).all(|(&count, &len)| (count > 0) == (len > 0) && len as usize <= limit_bits));
    let bits: u64 = counts.iter().zip(&lengths).map(|(&count, &len)| u64::from(count) * u64::from(len)).sum();
    assert_eq!(bits, least_bits(counts, limit_bits));
}

/// Counts of every size, so that Huffman's trie is deep.
fn uneven_counts(symbols: impl Into<prop::collection::SizeRange>) -> impl Strategy<Value = Vec<u32>> {
    prop::collection::vec((0..1u32 << 15, 0..17u32).prop_map(|(count, shift)| count >> shift), symbols)
}

#[test]
fn fibonacci_counts_get_the_best_code_within_15_bits() {
    let counts: Vec<u32> = std::iter::successors(Some((1, 1)), |&(one, next)| Some((next, one + next)))
        .map(|pair| pair.0)
        .take(30)
        .collect();
    assert!(least_bits(&counts, 29) < least_bits(&counts, MAX_CODE_BITS), "the limit must bite");
    check_optimal(&counts, MAX_CODE_BITS);
}

#[test]
fn a_code_for_fewer_than_two_symbols_is_complete() {
    for (counts, expected) in [([0, 0, 0], [1, 1, 0]), ([5, 0, 0], [1, 1, 0]), ([0, 0, 5], [1, 0, 1])] {
        let mut lengths = [9; 3];
        lengths::assign(&counts, MAX_CODE_BITS, &mut lengths);
        assert_eq!(lengths, expected);
    }
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn limited_lengths_are_optimal(mut counts in uneven_counts(2..=MAIN_SYMBOLS), spare_bits in 0..8usize) {
        (counts[0], counts[1]) = (counts[0].max(1), counts[1].max(1));
        let needed_bits = counts.iter().filter(|&&count| count > 0).count().next_power_of_two().ilog2() as usize;
        check_optimal(&counts, MAX_CODE_BITS);
        check_optimal(&counts, (needed_bits + spare_bits).min(MAX_CODE_BITS));
    }
}

#[test]
fn distances_count_up_through_their_symbols_and_raw_bits() {
    let mut distance = 0;
    for symbol in 0..30 {
        for extra in 0..1 << EXTRA_BITS[MAIN_SYMBOLS + symbol] {
            distance += 1;
            assert_eq!(token::split_distance(distance), (symbol, extra));
        }
    }
    assert_eq!(distance, super::WINDOW_BYTES);
}

#[test]
fn tokens_are_the_same_counted_one_by_one_or_together() {
    let mut counts = Counts::ZERO;
    let mut tokens: Vec<_> = (0..=u8::MAX).map(|byte| counts.literal(byte)).collect();
    for distance in 1..=super::WINDOW_BYTES {
        let found = Match { len: 3 + distance % 256, distance };
        tokens.push(token::matched(found));
        assert_eq!(tokens.last(), Some(&counts.matched(found)));
        assert_eq!(token::len(token::matched(found)), found.len);
    }
    assert_eq!(Counts::of(&tokens[..]).0, counts.0);
}

#[test]
fn every_instruction_set_writes_the_same_bytes() {
    let skewed = noise(40_000, 1).chunks(2).map(|pair| pair[0].trailing_zeros() as u8 * (pair[1] % 3)).collect();
    let original = [skewed, noise(3000, 2).repeat(3), vec![0; 9000], include_bytes!("tests.rs").repeat(2)].concat();
    let levels = Options::LEVELS.map(|level| Options::new().level(level));
    for options in levels.chain([Options::new().method(Method::Huffman)]) {
        let compress = || {
            let mut packed = Vec::new();
            gzip::compress_stream(&original[..], &mut packed, &options).map(|_| packed).unwrap()
        };
        let outputs: Vec<_> = Kernels::available().map(|kernels| kernels.force(compress)).collect();
        assert!(outputs.iter().all(|packed| *packed == outputs[0]), "{options:?}");
    }
}

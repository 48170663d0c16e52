use std::collections::BTreeMap;

use proptest::prelude::*;

use super::code_table::{PackedTable, codewords};
use super::count::frequencies;
use super::decode_table::DecodeTable;
use super::lengths::Lengths;
use super::*;
use crate::bits::{BitReader, BitWriter, Buffer};
use crate::error::Damage;

fn lengths(trie: &Trie) -> BTreeMap<Symbol, usize> {
    codewords(trie).into_iter().map(|(symbol, codeword)| (symbol, codeword.len())).collect()
}

fn cost(build: Builder, counts: &[u64]) -> u64 {
    lengths(&build(&frequencies(counts))).iter().map(|(&symbol, &bits)| counts[symbol as usize] * bits as u64).sum()
}

/// The optimum by dynamic programming over the levels of the trie, with no merging in it: at each
/// step either the heaviest unplaced symbol takes an open node, or all open nodes split.
fn optimal_cost(counts: &[u64]) -> u64 {
    let mut sorted = counts.to_vec();
    sorted.sort_by(|a, b| b.cmp(a));
    let n = sorted.len();
    let mut best = vec![vec![u64::MAX; n + 1]; n + 1];
    best[n][0] = 0;
    for placed in (0..n).rev() {
        let unplaced_weight: u64 = sorted[placed..].iter().sum();
        for open in (1..=n - placed).rev() {
            let split = if 2 * open <= n - placed { best[placed][2 * open] } else { u64::MAX };
            best[placed][open] = best[placed + 1][open - 1].min(split.saturating_add(unplaced_weight));
        }
    }
    best[0][1]
}

fn counts() -> impl Strategy<Value = Vec<u64>> {
    prop::collection::vec((1..1000u64, 0..12u32).prop_map(|(count, shift)| count << shift), 1..=256)
}

fn byte_counts(counts: &[u64]) -> count::ByteCounts {
    std::array::from_fn(|byte| counts.get(byte).map_or(0, |&count| count as u32))
}

fn written(write: impl FnOnce(&mut BitWriter<'_>)) -> Buffer {
    let mut buffer = Buffer::default();
    let mut writer = BitWriter::new(&mut buffer);
    write(&mut writer);
    writer.finish();
    buffer
}

proptest! {
    #![proptest_config(crate::testing::seeded(200))]

    #[test]
    fn the_heap_builds_an_optimal_code(counts in counts()) {
        prop_assert_eq!(cost(heap::build, &counts), optimal_cost(&counts));
    }

    #[test]
    fn shannon_fano_never_beats_huffman(counts in counts()) {
        prop_assert!(cost(shannon_fano::build, &counts) >= cost(heap::build, &counts));
    }

    #[test]
    fn the_two_queues_give_optimal_lengths(counts in counts()) {
        let counts = Vec::from_iter(counts.iter().map(|count| count.div_ceil(64)));
        let lengths = Lengths::optimal(&byte_counts(&counts));
        let levels = lengths.levels().map(usize::from);
        let cost: u64 = counts.iter().zip(levels).map(|(count, level)| count * (lengths.root_level - level) as u64).sum();
        prop_assert_eq!((cost, lengths.payload_bits() as u64), (optimal_cost(&counts), cost));
        prop_assert_eq!(levels[..counts.len()].iter().map(|level| 1u64 << level).sum::<u64>(), 1 << lengths.root_level);
    }

    #[test]
    fn preorder_comes_back(counts in counts()) {
        let trie = heap::build(&frequencies(&counts));
        let bytes = written(|writer| preorder::write(&trie, 8, writer));
        let mut reader = BitReader::new(&bytes);
        prop_assert_eq!(codewords(&preorder::read(8, &mut reader).unwrap()), codewords(&trie));
        prop_assert_eq!(reader.position_bits(), 10 * counts.len() - 1);
    }

    #[test]
    fn the_three_tables_agree(counts in counts(), symbol_count in 0..5000usize) {
        let trie = heap::build(&frequencies(&counts));
        let (packed, decode) = (PackedTable::new(&trie, 8), DecodeTable::new(&trie, symbol_count));
        for (symbol, mut codeword) in codewords(&trie) {
            let bytes = written(|writer| packed.write(symbol, writer));
            codeword.set_uninitialized(false);
            prop_assert_eq!(&bytes[..], codeword.as_raw_slice());
            let mut reader = BitReader::new(&bytes);
            prop_assert_eq!(decode.read(&mut reader), symbol);
            prop_assert_eq!(reader.position_bits(), codeword.len());
        }
    }

    #[test]
    fn the_estimate_is_near_the_real_cost(counts in counts()) {
        let gap_bits = cost(heap::build, &counts) as f32 - estimate::Cost::of(&byte_counts(&counts)).payload_bits;
        let gap_per_symbol = gap_bits / counts.iter().sum::<u64>() as f32;
        prop_assert!((-0.01..0.5).contains(&gap_per_symbol), "{gap_per_symbol}");
    }
}

#[test]
fn the_classic_counts_cost_shannon_fano_two_bits_more() {
    let counts = [15, 7, 6, 6, 5];
    assert_eq!((cost(shannon_fano::build, &counts), cost(heap::build, &counts)), (89, 87));
}

#[test]
fn bad_tries_are_refused() {
    let read = |bytes: &[u8]| preorder::read(8, &mut BitReader::new(bytes)).err();
    let repeated = written(|writer| [(0, 1), (0x161, 9), (0x161, 9)].iter().for_each(|&(v, n)| writer.write(v, n)));
    assert_eq!(read(&repeated), Some(Damage("a trie has the same symbol twice")));
    assert_eq!(read(&[0; 100]), Some(Damage("a trie has more leaves than there are symbols")));
    assert_eq!(read(&repeated[..2]), Some(Damage::ENDS_EARLY));
    assert_eq!(read(&[]), Some(Damage::ENDS_EARLY));
}

#[test]
fn a_codeword_cut_short_still_gives_a_symbol_of_the_alphabet() {
    let doubling: Vec<u64> = (0..16).map(|symbol| 1 << symbol).collect();
    let table = DecodeTable::new(&heap::build(&frequencies(&doubling)), 1 << 8);
    assert!(table.read(&mut BitReader::new(&[])) < 16);
    let table = DecodeTable::new(&heap::build(&frequencies(&doubling[..4])), 2);
    assert!((0..=255).all(|byte| {
        (0..12).scan(BitReader::new(&[byte]), |reader, _| Some(table.read(reader))).all(|symbol| symbol < 4)
    }));
}

#[test]
fn the_logarithm_is_as_close_as_stated() {
    for value in 1..100_000 {
        assert!((estimate::log2(value as f32) - (value as f32).log2()).abs() < 0.0002, "{value}");
    }
}

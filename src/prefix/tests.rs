use std::collections::BTreeMap;

use proptest::prelude::*;

use super::code_table::CodeTable;
use super::decode_table::DecodeTable;
use super::lengths::Lengths;
use super::*;
use crate::bits::{BitReader, BitWriter, Buffer};
use crate::error::Damage;

type Builder = fn(&[Frequency]) -> Trie;

fn built(build: Builder, counts: &[u64]) -> Trie {
    build(&Vec::from_iter(count::occurring(counts)))
}

/// Each symbol's codeword, and the bits of that.
fn codewords(trie: &Trie) -> BTreeMap<Symbol, (u64, u32)> {
    let mut codewords = BTreeMap::new();
    trie.for_each_leaf(|symbol, path, bits| assert!(codewords.insert(symbol, (path, bits)).is_none()));
    codewords
}

fn cost(build: Builder, counts: &[u64]) -> u64 {
    codewords(&built(build, counts)).iter().map(|(&symbol, &(_, bits))| counts[symbol as usize] * u64::from(bits)).sum()
}

fn decode_table(counts: &[u64], symbol_count: usize) -> DecodeTable {
    let mut table = DecodeTable::default();
    table.fill(&built(heap::build, counts), symbol_count);
    table
}

fn optimal_lengths(counts: &[u64]) -> Lengths {
    let mut lengths = Lengths::default();
    lengths.set_optimal(&byte_counts(counts));
    lengths
}

/// The bits that `counts` take under `lengths`, which must make a whole trie.
fn checked_cost(lengths: &Lengths, counts: &[u64]) -> u64 {
    let levels = &lengths.levels().map(usize::from)[..counts.len()];
    assert_eq!(levels.iter().map(|level| 1u64 << level).sum::<u64>(), 1 << lengths.root_level);
    let bits = counts.iter().zip(levels).map(|(count, level)| count * (lengths.root_level - level) as u64).sum();
    assert_eq!(lengths.payload_bits() as u64, bits);
    bits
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
        prop_assert_eq!(checked_cost(&optimal_lengths(&counts), &counts), optimal_cost(&counts));
    }

    #[test]
    fn regrouping_keeps_within_its_spare_bits(counts in counts(), passes in 1..100usize, share in 1..1000u64) {
        let counts = Vec::from_iter(counts.iter().map(|count| count.div_ceil(64)));
        let mut lengths = optimal_lengths(&counts);
        let optimal_bits = checked_cost(&lengths, &counts);
        regroup::favour_flat_subtrees(&mut lengths, passes, (optimal_bits / share) as f32);
        prop_assert!(checked_cost(&lengths, &counts) <= optimal_bits + optimal_bits / share);
    }

    #[test]
    fn preorder_comes_back(counts in counts()) {
        let trie = built(heap::build, &counts);
        let bytes = written(|writer| preorder::write(&trie, 8, writer));
        let mut reader = BitReader::new(&bytes);
        prop_assert_eq!(codewords(preorder::read(8, &mut reader, &mut Default::default()).unwrap()), codewords(&trie));
        prop_assert_eq!(reader.position_bits(), 10 * counts.len() - 1);
    }

    #[test]
    fn the_two_tables_agree_with_the_trie(counts in counts(), symbol_count in 0..5000usize) {
        let (trie, mut code_table) = (built(heap::build, &counts), CodeTable::default());
        code_table.fill(&trie, 8);
        let decode_table = decode_table(&counts, symbol_count);
        for (symbol, (path, bits)) in codewords(&trie) {
            let bytes = written(|writer| code_table.write(symbol, writer));
            prop_assert_eq!(&bytes[..], &written(|writer| writer.write(path, bits))[..]);
            let mut reader = BitReader::new(&bytes);
            prop_assert_eq!(decode_table.read(&mut reader), symbol);
            prop_assert_eq!(reader.position_bits(), bits as usize);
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
fn regrouping_makes_fewer_subtrees() {
    let subtrees = |lengths: &Lengths| lengths.leaves_per_level.iter().map(|leaves| leaves.count_ones()).sum::<u32>();
    let (mut before, mut after) = (0, 0);
    for leaves in (40..=256).step_by(9) {
        let zipf = Vec::from_iter((0..leaves).map(|rank| 30_000 / (rank + 1 + leaves % 5)));
        let mut lengths = optimal_lengths(&zipf);
        let spare_bits = lengths.payload_bits() as f32 / 400.0;
        before += subtrees(&lengths);
        regroup::favour_flat_subtrees(&mut lengths, 3, spare_bits);
        after += subtrees(&lengths);
    }
    assert!(4 * after <= 3 * before, "{before} became {after}");
}

#[test]
fn bad_tries_are_refused() {
    let read = |bytes: &[u8]| preorder::read(8, &mut BitReader::new(bytes), &mut Default::default()).err();
    let repeated = written(|writer| [(0, 1), (0x161, 9), (0x161, 9)].iter().for_each(|&(v, n)| writer.write(v, n)));
    assert_eq!(read(&repeated), Some(Damage("a trie has the same symbol twice")));
    assert_eq!(read(&[0; 100]), Some(Damage("a trie has more leaves than there are symbols")));
    assert_eq!(read(&repeated[..2]), Some(Damage::ENDS_EARLY));
    assert_eq!(read(&[]), Some(Damage::ENDS_EARLY));
}

#[test]
fn a_codeword_cut_short_still_gives_a_symbol_of_the_alphabet() {
    let doubling: Vec<u64> = (0..16).map(|symbol| 1 << symbol).collect();
    let table = decode_table(&doubling, 1 << 8);
    assert!(table.read(&mut BitReader::new(&[])) < 16);
    let table = decode_table(&doubling[..4], 2);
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

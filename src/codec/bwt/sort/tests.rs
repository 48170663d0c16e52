use std::cell::Cell;

use super::*;

thread_local! {
    static STEPS: Cell<usize> = const { Cell::new(0) };
}

/// Counts what is more than a scan of the block: the sort of the records, each level of names, which takes a few
/// scans of its length, and each round of doubling.
pub fn count_steps(steps: usize) {
    STEPS.set(STEPS.get() + steps);
}

fn sorted(block: &[u8]) -> Vec<Entry> {
    let mut room = vec![0xA5A5_A5A5_A5A5_A5A5u64; room_words(block.len()) / 2];
    let room = bytemuck::cast_slice_mut(&mut room);
    sort(block, &mut Seen::default(), room);
    room[..block.len()].to_vec()
}

/// Checks the order in linear time: by the first byte, and then by the rank of the rest.
fn assert_sorts(block: &[u8]) {
    let entries = sorted(block);
    let mut ranks = vec![0; block.len() + 1];
    for (&entry, rank) in entries.iter().zip(1..) {
        let position = (entry >> 8) as usize;
        assert_eq!((entry, ranks[position]), (entry_at(block, position), 0));
        ranks[position] = rank;
    }
    let keys = entries.iter().map(|&entry| (block[(entry >> 8) as usize], ranks[(entry >> 8) as usize + 1]));
    assert!(keys.is_sorted_by(|one, other| one < other), "{:?}", &block[..block.len().min(100)]);
}

fn fibonacci(len: usize) -> Vec<u8> {
    let (mut word, mut previous_len) = (b"ab".to_vec(), 1);
    while word.len() < len {
        let word_len = word.len();
        word.extend_from_within(..previous_len);
        previous_len = word_len;
    }
    word.truncate(len);
    word
}

#[test]
fn banana_is_sorted_as_in_the_textbook() {
    let entries = sorted(b"banana");
    assert_eq!(entries.iter().map(|entry| entry >> 8).collect::<Vec<_>>(), [5, 3, 1, 0, 4, 2]);
    assert_eq!(entries.iter().map(|&entry| entry as u8).collect::<Vec<_>>(), b"nnb\0aa");
}

#[test]
fn every_short_string_is_sorted() {
    for len in 1..=9 {
        for number in 0..3usize.pow(len) {
            assert_sorts(&(0..len).map(|digit| [0, 1, 255][number / 3usize.pow(digit) % 3]).collect::<Vec<u8>>());
        }
    }
}

#[test]
fn strings_with_runs_and_copies_are_sorted() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..1500 {
        let (len, values) = (random.usize(1..3000), [1, 2, 3, 15, 255][random.usize(..5)]);
        let (lowest, longest_run) = ([0, 255 - values][random.usize(..2)], [1, 2, 12][random.usize(..3)]);
        let (mut block, copy_one_in) = (vec![lowest], random.u32(2..200));
        while block.len() < len {
            if random.u32(..copy_one_in) == 0 {
                block.extend_from_within(random.usize(..block.len())..);
            }
            block.extend(std::iter::repeat_n(lowest + random.u8(..=values), random.usize(1..=longest_run)));
        }
        assert_sorts(&block);
    }
}

#[test]
fn the_room_holds_the_most_valleys_with_the_most_names() {
    let mut random = fastrand::Rng::with_seed(2);
    let mut block: Vec<u8> = (0..4000).flat_map(|_| [random.u8(128..), random.u8(..128)]).collect();
    assert_sorts(&block);
    block.extend_from_within(..9);
    assert_sorts(&block);
    block.extend_from_within(..);
    assert_sorts(&block);
}

#[test]
fn runs_periods_and_fibonacci_strings_take_linear_time() {
    for len in [1 << 12, 1 << 15, 1 << 18] {
        let periodic = |period: &[u8]| period.iter().copied().cycle().take(len).collect::<Vec<u8>>();
        let thue_morse = (0..len).map(|index| index.count_ones() as u8 % 2).collect();
        let long_runs = periodic(&[[7; 300], [9; 300]].concat());
        let periods = [&b"a"[..], b"ab", b"aab", b"abracadabra", b"the quick brown fox jumps over the lazy dog"];
        for block in periods.map(periodic).into_iter().chain([fibonacci(len), thue_morse, long_runs]) {
            STEPS.set(0);
            assert_sorts(&block);
            assert!(STEPS.get() <= len + 100, "{} steps for {len} bytes of {:?}", STEPS.get(), &block[..20]);
        }
    }
}

//! What block sorting promises beyond the properties of every codec.

use super::*;
use crate::method::Method;
use crate::testing::noise;

fn coded(block: &[u8], level: u32, scratch: &mut Scratch) -> Vec<u8> {
    let mut payload = Buffer::default();
    encode(block, &Options::new().method(Method::Bwt).level(level), scratch, &mut payload);
    assert!(decoded(&payload, block.len(), scratch).unwrap() == block);
    payload.to_vec()
}

fn decoded(payload: &[u8], len: usize, scratch: &mut Scratch) -> Result<Vec<u8>, Damage> {
    let mut block = vec![0xA5; len];
    BWT.decode(payload, &mut block, scratch).map(|()| block)
}

/// The filter of the first part.
fn filter(payload: &[u8]) -> u8 {
    let mut payload = Cursor::new(payload);
    payload.varint().and_then(|_| payload.byte()).unwrap()
}

fn prose(len: usize, seed: u64) -> Vec<u8> {
    let words = ["the ", "boat ", "went ", "up ", "and ", "down ", "a ", "river, ", "slowly. ", "keeper "];
    noise(len, seed).iter().flat_map(|&die| words[usize::from(die) % words.len()].bytes()).take(len).collect()
}

fn log(line_count: usize) -> Vec<u8> {
    let (mut random, mut time) = (fastrand::Rng::with_seed(1), 1_700_000_000_000u64);
    let line = |_| {
        let job = random.u32(10_000_000..100_000_000);
        time += random.u64(..5000);
        format!("{time} job {job} saved as /jobs/{job}.json\n")
    };
    (0..line_count).map(line).collect::<String>().into()
}

fn program(call_count: usize) -> Vec<u8> {
    let mut code = Vec::new();
    for die in noise(call_count, 2) {
        code.extend([0x90; 3][usize::from(die % 4)..].iter().chain(&[0xE8]));
        code.extend((i32::from(die / 8) * 999 - code.len() as i32).to_le_bytes());
    }
    code
}

#[test]
fn every_length_around_the_ends_of_chains_comes_back() {
    let (text, scratch) = (prose(100_000, 1), &mut Scratch::default());
    for len in (1..200).chain([1, 2, 3].into_iter().flat_map(|chains| (chains << 15) - 2..(chains << 15) + 3)) {
        coded(&text[..len], 3, scratch);
    }
}

#[test]
fn the_longest_run_comes_back() {
    assert!(coded(&vec![7; block_bytes(9)], 9, &mut Scratch::default()).len() < 300);
}

#[test]
fn each_filter_is_chosen_for_its_kind_of_data() {
    let scratch = &mut Scratch::default();
    for level in [1, 9] {
        assert_eq!(filter(&coded(&prose(100_000, 1), level, scratch)), UNFILTERED);
        assert_eq!(filter(&coded(&noise(100_000, 1), level, scratch)), UNFILTERED);
        assert_eq!(filter(&coded(&log(2000), level, scratch)), RECALL);
        assert_eq!(filter(&coded(&program(10_000), level, scratch)), CALLS);
    }
}

#[test]
fn kinds_of_data_take_no_more_together_than_apart() {
    let (kinds, scratch) = ([prose(200_000, 1), log(5000), program(40_000)], &mut Scratch::default());
    let apart: usize = kinds.iter().map(|kind| coded(kind, 7, scratch).len()).sum();
    let together = coded(&kinds.concat(), 7, scratch).len();
    assert!(together < apart + apart / 16, "{together} against {apart}");
}

#[test]
fn no_cut_comes_between_two_copies() {
    let (text, other, room) = (prose(128 * KIB, 1), noise(128 * KIB, 1), &mut Room::default());
    assert!(parts::cut(&[&text[..], &other].concat(), room).eq([&text[..], &other]));
    assert_eq!(parts::cut(&[&text[..], &other, &text].concat(), room).count(), 1);
}

#[test]
fn recall_is_undone_whatever_the_words_and_marks() {
    let (mut random, mut text) = (fastrand::Rng::with_seed(3), Buffer::default());
    let long = [b'7'; 140];
    let pieces: [&[u8]; 10] = [b"1234567", b"123456", b"9", b"x", b"-", b" ", b" ", b"\xFF", b"\x80", &long];
    for _ in 0..2000 {
        let block: Vec<u8> = (0..random.usize(..60)).flat_map(|_| pieces[random.usize(..10)]).copied().collect();
        let block = [&b"2026-12-21 ".repeat(40)[..], &block].concat();
        assert!(recall::encode(&block, &mut text));
        let mut back = vec![0; block.len()];
        assert_eq!(recall::decode(&text, &mut back), Ok(()));
        assert_eq!(back, block);
    }
}

#[test]
fn the_call_filter_is_undone_on_any_bytes() {
    let mut random = fastrand::Rng::with_seed(4);
    for kind in 1..4 {
        for _ in 0..500 {
            let values = [0xE8, 0xFF, 0x00, 0x05, 0x8D, 0x94, 0x97, random.u8(..)];
            let block: Vec<u8> = (0..random.usize(1..300)).map(|_| values[random.usize(..8)]).collect();
            let (calls, mut copy) = (Calls::read(&mut Cursor::new(&[kind]), block.len()).unwrap(), block.clone());
            calls.to_absolute(&mut copy);
            calls.to_relative(&mut copy);
            assert_eq!(copy, block);
        }
    }
}

#[test]
fn no_changed_or_missing_byte_does_harm() {
    let scratch = &mut Scratch::default();
    for block in [prose(2000, 1), log(40), program(200), [vec![0; 900], noise(100, 1)].concat()] {
        let payload = coded(&block, 3, scratch);
        for index in 0..payload.len() {
            assert!(decoded(&payload[..index], block.len(), scratch).is_err());
            for flipped_bits in [0x01, 0x10, 0x80, 0xFF] {
                let mut damaged = payload.clone();
                damaged[index] ^= flipped_bits;
                let result = decoded(&damaged, block.len(), scratch);
                assert_eq!(result, decoded(&damaged, block.len(), &mut Scratch::default()));
            }
        }
    }
}

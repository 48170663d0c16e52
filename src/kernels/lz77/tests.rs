//! Each instruction set against the plainest statement of what a loop does.

use super::distances::MAX_RAW_BITS;
use super::*;
use crate::kernels::Kernels;
use crate::testing::noise;

fn shapes() -> impl Iterator<Item = Shape> {
    let with_top = |top_bits| (0..=Shape::MAX_BITS - top_bits).map(move |low_bits| Shape { top_bits, low_bits });
    (0..=Shape::MAX_BITS).flat_map(with_top)
}

#[test]
fn distances_come_back_in_every_shape_and_count() {
    let mut rng = fastrand::Rng::with_seed(1);
    for (shape, count) in shapes().flat_map(|shape| (0..70).map(move |count| (shape, count))) {
        let first_bit = rng.usize(..8);
        let mut distances = Vec::from_iter((0..RECENT_CODES).map(|_| rng.u32(1..1000)));
        let (mut codes, mut raw, mut bit) = (Vec::new(), vec![0; raw_room_bytes(count)], first_bit);
        for _ in 0..count {
            // Long chains of references, and rows of the widest fields, are the hard cases.
            let (digits, recent) = (if count % 4 == 0 { 23 } else { rng.u32(..=23) }, rng.usize(..RECENT_CODES));
            let (code, distance) = if rng.usize(..3) < count % 4 {
                (recent >> (count % 3), distances[distances.len() - 1 - (recent >> (count % 3))])
            } else {
                let distance = rng.u32((1u32 << digits).div_ceil(2)..=1 << digits);
                let (code, field) = shape.spell(distance);
                for place in 0..shape.raw_bits(code as u8) {
                    raw[bit / 8] |= ((field >> place & 1) as u8) << (bit % 8);
                    bit += 1;
                }
                (code as usize, distance)
            };
            codes.push(u8::try_from(code).unwrap());
            distances.push(distance);
        }
        for kernels in Kernels::available() {
            let mut read = [&distances[..RECENT_CODES], &vec![0; count]].concat();
            assert_eq!(kernels.read_distances(shape, &codes, &raw, first_bit, &mut read), Some(bit));
            assert_eq!(read, distances, "{} {shape:?}", kernels.name());
        }
    }
}

#[test]
fn any_code_is_read_alike_or_refused() {
    let raw = noise(raw_room_bytes(17), 2);
    for (shape, code) in shapes().flat_map(|shape| (0..=255).map(move |code| (shape, code))) {
        let results = Vec::from_iter(Kernels::available().map(|kernels| {
            let mut distances = [1; RECENT_CODES + 17];
            (kernels.read_distances(shape, &[code; 17], &raw, 7, &mut distances), distances)
        }));
        assert!(results.iter().all(|result| *result == results[0] && !result.1.contains(&0)));
        assert_eq!(results[0].0.is_some(), shape.raw_bits(code) <= MAX_RAW_BITS);
    }
}

/// The sequence at `place` has these parts, and all the others are `usual`.
fn batch_of(usual: (u8, u8, u32), place: usize, odd: (u8, u8, u32)) -> Batch {
    let mut batch = Batch::default();
    for index in 0..BATCH_SEQUENCES {
        let parts = if index == place { odd } else { usual };
        (batch.literal_bytes[index], batch.match_bytes[index], batch.distances[RECENT_CODES + index]) = parts;
    }
    batch
}

#[test]
fn matches_of_every_length_and_overlap_are_copied() {
    const COUNT: usize = 11;
    let literals = noise(400, 3);
    for (distance, match_bytes) in (1..=70).flat_map(|distance| (2..LONG_BYTES).map(move |len| (distance, len))) {
        // The usual length chooses the width of the moves.
        let (usual, place) = ((3, [9, 25, 50][distance as usize % 3], 66), usize::from(match_bytes) % COUNT);
        let mut batch =
            batch_of(usual, place, (match_bytes.wrapping_mul(7).min(LONG_BYTES - 1), match_bytes, distance));
        let (mut expected, mut unread) = (noise(70, 4), &literals[..]);
        for index in 0..COUNT {
            expected.extend(unread.split_off(..batch.literal_bytes[index].into()).unwrap());
            for _ in 0..batch.match_bytes[index] {
                expected.push(expected[expected.len() - batch.distance_before(index + 1)]);
            }
        }
        for kernels in Kernels::available() {
            let (mut block, mut done) = ([&expected[..70], &vec![0xA5; expected.len() - 70 + 64]].concat(), 70);
            let literals = &mut PlainLiterals::new(&literals);
            assert_eq!(kernels.run_sequences(&mut batch, 0..COUNT, literals, &mut block, &mut done), COUNT);
            assert_eq!(block[..done], expected);
        }
    }
}

#[test]
fn a_sequence_that_is_long_wrong_or_near_the_end_is_left() {
    for (kernels, place) in Kernels::available().flat_map(|kernels| (0..20).map(move |place| (kernels, place))) {
        let start = 10 + 3 * place;
        let run = |odd: (u8, u8, u32), literal_count: usize, block_bytes: usize| {
            let (padded, mut done) = (vec![0; literal_count + PlainLiterals::PADDING_BYTES], 10);
            let (batch, literals) = (&mut batch_of((1, 2, 5), place, odd), &mut PlainLiterals::new(&padded));
            (kernels.run_sequences(batch, 0..20, literals, &mut vec![0; block_bytes], &mut done), done)
        };
        for odd in [(255, 2, 1), (1, 255, 1), (5, 2, start as u32 + 6), (5, 2, 0), (5, 2, u32::MAX)] {
            assert_eq!(run(odd, 1000, 1000), (place, start));
        }
        assert_eq!(run((0, 200, 1), 1000, start + 200 + 63), (place, start));
        assert_eq!(run((1, 2, start as u32 + 1), 20, 70 + 64), (20, 70));
        assert_eq!(run((1, 2, 1), 19, 1000), (0, 10));
    }
}

#[test]
fn every_instruction_set_finds_the_same_true_matches() {
    for len in (1..200).chain([1023, 1024, 1025, 1050, 5000]) {
        let block = Vec::from_iter(noise(len, len as u64).iter().map(|byte| byte.leading_zeros() as u8));
        let find = || {
            let (mut short, mut long, mut sequences) = ([0; 256], [0; 64], Vec::new());
            let mut rungs = [Rung { slots: &mut short, hash_bytes: 5 }, Rung { slots: &mut long, hash_bytes: 13 }];
            let (mut search, mut start) =
                (Search::new(&block, Prices { literal: 20, sequence: 20, byte: 16, delay: 12 }), 0);
            while start < len {
                search.chunk::<2>(&mut rungs, start, CHUNK_BYTES, &mut sequences);
                start = search.anchor.max(start + CHUNK_BYTES);
            }
            sequences
        };
        let (sequences, mut position) = (find(), 0);
        assert!(Kernels::available().all(|kernels| kernels.force(find) == sequences));
        assert!(len < 100 || !sequences.is_empty());
        for Sequence { literal_bytes, match_bytes, distance } in sequences {
            let start = position + literal_bytes as usize;
            position = start + match_bytes as usize;
            assert_eq!(block[start..position], block[start - distance as usize..position - distance as usize]);
        }
    }
}

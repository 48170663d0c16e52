//! Which method wins on each kind of data.

use super::*;
use crate::codec::{Encode, numbers, planes};
use crate::testing::noise;

fn coded(block: &[u8], encode: Encode, options: &Options) -> (&'static str, usize) {
    let (mut payload, mut back) = (Buffer::default(), vec![0; block.len()]);
    let coding = encode(block, options, &mut Scratch::default(), &mut payload);
    coding.decode(&payload, &mut back, &mut Scratch::default()).unwrap();
    assert!(back == block);
    (coding.name, payload.len())
}

fn text(len: usize) -> Vec<u8> {
    let words = Vec::from_iter(noise(3000, 1).chunks(6).map(|word| {
        Vec::from_iter(word[..2 + usize::from(word[5] % 4)].iter().map(|byte| b'a' + byte % 26).chain([b' ']))
    }));
    noise(len, 2)
        .chunks(2)
        .flat_map(|dice| &words[usize::from(dice[0]) * usize::from(dice[1]) / 132])
        .copied()
        .take(len)
        .collect()
}

fn readings(count: usize) -> Vec<u8> {
    let levels = noise(count, 3).into_iter().scan(0i16, |level, die| {
        *level = level.wrapping_add(i16::from(die % 63) - 31);
        Some(*level)
    });
    levels.flat_map(i16::to_le_bytes).collect()
}

/// As `bf16`.
fn weights(count: usize) -> Vec<u8> {
    let bell = |dice: &[u8]| dice.iter().fold(0.0, |sum, &die| 0.99 * sum + f32::from(die) - 127.5) / 4000.0;
    noise(4 * count, 4).chunks(4).flat_map(|dice| ((bell(dice).to_bits() >> 16) as u16).to_le_bytes()).collect()
}

#[test]
fn each_kind_of_data_gets_a_method_that_is_near_the_best() {
    let utf_16 = Vec::from_iter(text(150_000).into_iter().flat_map(|byte| [byte, 0]));
    let cases = [
        (text(200_000), 3, "lz77"),
        (text(200_000), 7, "bwt"),
        (utf_16, 3, "planes+lz77"),
        (readings(100_000), 3, "numbers"),
        (readings(100_000), 9, "numbers"),
        (readings(20_000).repeat(6), 3, "lz77"),
        (weights(100_000), 3, "planes"),
        (weights(20_000).repeat(3), 3, "lz77"),
    ];
    for (index, (block, level, expected)) in cases.into_iter().enumerate() {
        let options = Options::new().level(level);
        let (name, own_bytes) = coded(&block, encode, &options);
        assert!(name.ends_with(expected), "case {index} got {name}");
        for rival in [lz77::encode, planes::encode_if_array, numbers::encode] {
            assert!(100 * own_bytes <= 102 * coded(&block, rival, &options).1, "case {index}");
        }
    }
}

#[test]
fn weights_keep_their_planes_when_their_type_is_stated() {
    for name in ["u16", "bf16"] {
        let options = Options::new().number_type(name.parse().unwrap()).row(128);
        assert_eq!(coded(&weights(100_000), encode, &options).0, "planes");
    }
}

#[test]
fn text_and_an_array_in_one_block_each_get_their_own_method() {
    let (text, readings, options) = (text(500_000), readings(250_000), Options::new());
    let apart_bytes = coded(&text, lz77::encode, &options).1 + coded(&readings, numbers::encode, &options).1;
    assert!(coded(&[text, readings].concat(), encode, &options).1 <= apart_bytes + apart_bytes / 100);
}

//! Small payloads for the paths of the format that hufz seldom or never takes. They are kept in `tests/golden/rare`.

use std::fs::{self, File};
use std::io::Write;

use crate::decoder::features::Features;
use crate::decoder::frame;
use crate::parts::{self, FILLER_BYTES, bitmap, counted, field, inner_column, literal_section, match_section};
use crate::parts::{plain_column, signed_varint, tight, tight_head, whole_residuals};
use crate::writer::{self, run_segment, varint};
use crate::{BASE, verdict};

pub struct Sample {
    pub name: &'static str,
    pub method: u8,
    pub payload: Vec<u8>,
    pub length: usize,
}

pub fn samples() -> Vec<Sample> {
    vec![
        passes("tight-unpadded-passes", 2),
        passes("tight-padded-passes", 3),
        lone_leaf(),
        every_split_of_distances(),
        pages_of_arm64(),
        scaled_doubles(),
        decimals_with_a_factor(),
        negative_floats(),
        past_the_dictionary(),
        sums_and_rows(),
        wide_weights(),
        lone_bins_in_plain_groups(),
        stored_patches(),
    ]
}

/// Every sample as a file, and a file that no payload could stand for.
pub fn files() -> Vec<(&'static str, Vec<u8>)> {
    let file = |Sample { name, method, payload, length }| {
        let original = frame::payload(method, &payload, length, &BASE, &mut Features::default()).expect(name);
        (name, writer::one_block(method, &payload, &original))
    };
    samples().into_iter().map(file).chain([("index-long-block", index_of_a_long_block())]).collect()
}

#[test]
fn both_decoders_take_them_and_they_are_golden() {
    for (name, file) in files() {
        verdict(&file, name).expect(name);
        let path = format!("{}/tests/golden/rare/{name}.huf", env!("CARGO_MANIFEST_DIR"));
        if std::env::var_os("HUFZ_ADD_GOLDEN").is_some() && !fs::exists(&path).unwrap() {
            File::create_new(&path).unwrap().write_all(&file).unwrap();
        }
        assert!(fs::read(&path).is_ok_and(|golden| golden == file), "{path} is missing or differs");
    }
}

/// Two passes under the trie a = 0, b = 10, c = 11, where the first does not end on a byte.
fn passes(name: &'static str, layout: u64) -> Sample {
    let text = Vec::from_iter(b"abacaabaaca".iter().cycle().take(32_768 + 11));
    let mut bitmaps = vec![tight_head(layout, b'a', &[1, 0, 0])];
    for pass in text.chunks(32_768) {
        bitmaps.push(pass.iter().map(|&&byte| byte != b'a').collect());
        bitmaps.push(pass.iter().filter(|&&&byte| byte != b'a').map(|&&byte| byte == b'c').collect());
    }
    let array =
        if layout == 2 { bitmap(&bitmaps.concat()) } else { bitmaps.iter().flat_map(|bits| bitmap(bits)).collect() };
    Sample { name, method: 8, payload: [vec![0], literal_section(text.len(), &array)].concat(), length: text.len() }
}

fn lone_leaf() -> Sample {
    let payload = [vec![0], literal_section(100, &bitmap(&tight_head(2, b'a', &[0])))].concat();
    Sample { name: "tight-lone-leaf", method: 8, payload, length: 100 }
}

/// After 64 different bytes, a section for each T and B, with a match of 9 bytes for each code whose E is 2 at most.
fn every_split_of_distances() -> Sample {
    let mut length = 64;
    let mut payload = [vec![0], literal_section(length, &tight(&Vec::from_iter(0..64)))].concat();
    for (top_bits, low_bits) in
        (0..=3).flat_map(|top_bits| (0..=3 - top_bits).map(move |low_bits| (top_bits, low_bits)))
    {
        let count: u8 = 3 << (top_bits + low_bits);
        let raw_bits = (0..count).flat_map(|c| field(u64::from(c / 3), usize::from(c >> (top_bits + low_bits))));
        payload.extend([low_bits << 2 | top_bits, count, 0]);
        payload.extend([tight(&[7]), tight(&Vec::from_iter(8..8 + count)), bitmap(&Vec::from_iter(raw_bits))].concat());
        length += 9 * usize::from(count);
    }
    Sample { name: "method-8-distances", method: 8, payload, length }
}

/// Calls to one target on two pages, which one varint gives kind 3.
fn pages_of_arm64() -> Sample {
    let call = literal_section(4, &tight(&0x9400_1000_u32.to_le_bytes()));
    let payload = [vec![1, 1 << 2 | 3], call, match_section(33_002, 4)].concat();
    Sample { name: "method-8-arm64-pages", method: 8, payload, length: 33_006 }
}

/// `n` records of one field.
fn numbers(name: &'static str, n: usize, row: u8, field: [u8; 3], column: &[Vec<u8>]) -> Sample {
    let stripe_bytes = n << (field[0] & 3);
    let payload = parts::stripes(&parts::records(stripe_bytes, row, &[field], &column.concat()));
    Sample { name, method: 10, payload, length: stripe_bytes + FILLER_BYTES }
}

fn scaled_doubles() -> Sample {
    let parameters = [0.1_f64.to_le_bytes(), 3.0_f64.to_le_bytes()].concat();
    let adjustments = [vec![0], tight(&[0, 0xFF, 1, 0x80, 0x7F])].concat();
    numbers(
        "numbers-scaled-doubles",
        5,
        0,
        [0b1011, 5, 0],
        &[parameters, plain_column(&[7, -7, 0, 1, (1 << 53) + 1]), adjustments],
    )
}

fn decimals_with_a_factor() -> Sample {
    let adjustments = [vec![0], tight(&[0])].concat();
    numbers(
        "numbers-quarters",
        4,
        0,
        [0b1010, 34, 0],
        &[varint(25), plain_column(&[1, -3, 1001, (1 << 24) + 1]), adjustments],
    )
}

fn negative_floats() -> Sample {
    numbers("numbers-negative-floats", 4, 0, [0b1010, 2, 0], &[vec![16], plain_column(&[0x3F80, !0x3F80, -1, 0])])
}

fn past_the_dictionary() -> Sample {
    numbers(
        "numbers-past-the-dictionary",
        5,
        0,
        [1, 4, 0],
        &[varint(3), inner_column(&[100, 200, 300]), plain_column(&[0, 1, 2, 3, -1])],
    )
}

fn sums_and_rows() -> Sample {
    let (origin, centre) = (signed_varint(1000), signed_varint(-1));
    numbers(
        "numbers-sums-and-rows",
        8,
        3,
        [1, 0, 9],
        &[varint(0), origin, centre, whole_residuals(&[1, 2, 3, 0, -2, 5, 1, 1])],
    )
}

/// 300 words of 64 bits, so a lane has 48 places and one frame, and the last nine lanes are empty.
fn wide_weights() -> Sample {
    let (frame_tiles, fraction_bits, lags) = (2, 4, [2, 3, 4, 9, 10, 11, 20, 48]);
    let weights = Vec::from_iter((0..128).map(|number| number % 7 - 3));
    let residuals = Vec::from_iter((0..300).map(|place| place * place % 13 - 7));
    let column = [
        varint(0),
        vec![frame_tiles, fraction_bits],
        lags.to_vec(),
        signed_varint(1 << 40),
        inner_column(&weights),
        whole_residuals(&residuals),
    ];
    numbers("numbers-wide-weights", 300, 10, [0b0111, 0, 24], &column)
}

/// Bins 2 and 3 are clusters, at 50 and -50. Context 0 has the middle group, and context 1 the first and the last.
fn lone_bins_in_plain_groups() -> Sample {
    let bins = [vec![0, 2], vec![1, 0], signed_varint(50), vec![1, 0], signed_varint(-50)].concat();
    let row = |symbols: &[u8]| [vec![0], tight(symbols)].concat();
    let groups = [vec![2], row(&[1, 0, 1]), row(&[2; 32]), row(&[0, 1, 3].repeat(12))].concat();
    let (no_exceptions_origin_or_centre, no_raw) = (vec![0; 3], vec![0; 3]);
    numbers("numbers-plain-groups", 68, 0, [0, 0, 0], &[no_exceptions_origin_or_centre, bins, no_raw, groups])
}

/// Three bytes at 10, and two past the base.
fn stored_patches() -> Sample {
    let payload = parts::difference(100, &[&[0], &counted(&[10, 2])[..], &[0], b"abcde"].concat());
    Sample { name: "difference-stored-patches", method: 13, payload, length: 102 }
}

/// Two entries for the first block, which holds the bytes at 0 and at the stride.
fn index_of_a_long_block() -> Vec<u8> {
    let length = (1 << 20) + 1;
    let blocks = writer::blocks(&[(1, &[vec![8], run_segment(b'x', length)].concat(), &vec![b'x'; length])]);
    let index_offset = writer::frame(&blocks[..1], 1).len();
    writer::frame(&parts::with_index(blocks, &parts::index(&[index_offset, 1, 1, 1, 5, 5, 0])), 1)
}

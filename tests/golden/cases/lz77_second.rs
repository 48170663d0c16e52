//! The golden files of method 8, and of planes over it. They depend on every byte that these functions return.

use hufz::Method;

use super::{Case, built, huf, with};
use crate::originals::{echoes, noise, story, words};

pub fn cases() -> Vec<Case> {
    let lz77 =
        |stem: &str, original, level| huf(&format!("method-8-{stem}"), original, with(Method::Lz77).level(level));
    vec![
        lz77("level-3", echoes(), 3),
        lz77("level-9", echoes(), 9),
        lz77("no-sequences", noise(17_000, 2), 3),
        lz77("segments", [noise(3072, 40), noise(3072, 256)].concat(), 9),
        lz77("sections", sections(), 3),
        lz77("calls", calls(), 4),
        lz77("words", words(12_000), 9),
        lz77("chains", chains(), 9),
        lz77("table", table(), 9),
        built("method-9", two_planes()),
    ]
}

/// More than a section, in which one distance goes on.
fn sections() -> Vec<u8> {
    let mut bytes = story()[..500].to_vec();
    for (index, byte) in noise(120, 256).into_iter().enumerate() {
        bytes.push(byte);
        (0..5000 + index).for_each(|_| bytes.push(bytes[bytes.len() - 500]));
    }
    bytes
}

/// x86 calls to a few targets.
fn calls() -> Vec<u8> {
    let mut code = Vec::new();
    for die in noise(400, 24) {
        code.extend([0x90].repeat(usize::from(die % 3)).iter().chain(&[0xE8]));
        code.extend((300 * i32::from(die % 8) - code.len() as i32 - 4).to_le_bytes());
    }
    code
}

/// Literals that each tell much about the next.
fn chains() -> Vec<u8> {
    let next = |last: &mut u8, die: u8| {
        *last = (*last % 4) * 64 + die;
        Some(*last)
    };
    let chain: Vec<u8> = noise(2500, 64).into_iter().scan(0, next).collect();
    [&chain[..], &chain[1000..1200]].concat()
}

/// Records with a field that creeps and one that jumps, and now and then an old record again.
fn table() -> Vec<u8> {
    let (mut table, mut level) = (Vec::new(), 0u8);
    for (row, dice) in noise(3 * 2500, 256).chunks(3).enumerate() {
        level = level.wrapping_add(1 + dice[0] % 3);
        if row > 300 && dice[1] < 60 {
            let start = table.len() - 16 * (40 + usize::from(dice[2]));
            table.extend_from_within(start..start + 48);
        }
        table.extend([level].iter().chain(b" north ").chain(&[dice[1] % 128, dice[2] % 4]).chain(b" quay\n"));
    }
    table
}

/// An original of 16-bit values and its file. In the low plane, the byte at the last distance chooses a literal's list.
fn two_planes() -> (Vec<u8>, Vec<u8>) {
    const STORED: u8 = 0b100;
    const REPEATED: u8 = 0b101;
    let stripe = [0x90, 3, 1, 0, 0b11];
    let sequence = [0, 0x40, 1, 6, STORED, 3 << 5 | 31, STORED, 161, STORED, 9];
    let map = Vec::from_iter((0..=255).map(|context| u8::from(context == b'c')));
    let first_literals = [&[0, 2, STORED][..], &map, &[1, STORED, b'a', 1, STORED, b'x']].concat();
    let later_literals_and_raw_bits = [1, 1, 4, STORED, b'b', b'c', b'y', b'z', 1];
    let high_plane = [0, 0, 0, 0xC8, 1, REPEATED, 7];
    let payload = [&stripe[..], &sequence, &first_literals, &later_literals_and_raw_bits, &high_plane].concat();
    let original = Vec::from_iter(b"abc".iter().cycle().take(197).chain(b"xyz").flat_map(|&low| [low, 7]));

    // The file of the same original gives all but the block's header and payload.
    let other = hufz::compress(&original, &with(Method::Rle)).unwrap();
    let checksum = crc32fast::hash(&[&[0; 8], &original[..]].concat()).to_le_bytes();
    let fields = [&[0xC9, 0, 0x90, 3, 0x80 | payload.len() as u8, (payload.len() >> 7) as u8][..], &checksum].concat();
    let check = crc32fast::hash(&fields).to_le_bytes();
    let file = [&other[..5], &fields, &check[..3], &payload, &other[other.len() - 6..]].concat();
    (original, file)
}

//! Streams at the edges of what the document allows, most of which hufz never writes.

use fastrand::Rng;

use crate::decoder::conventions::BitOutput;
use crate::decoder::frame::MAX_BLOCK_BYTES;
use crate::writer::{Code, array, assert_array, long_varint, run_segment, varint};
use crate::{payload_verdict, verdict, writer};

/// Leaves on the left, leaves on the right, balanced, and random.
fn shapes(symbols: &[usize], rng: &mut Rng) -> [Code; 4] {
    [
        Code::new(symbols, |_| 1),
        Code::new(symbols, |leaves| leaves - 1),
        Code::new(symbols, |leaves| leaves / 2),
        Code::new(symbols, |leaves| rng.usize(1..leaves)),
    ]
}

fn shuffled(count: usize, symbol_bits: usize, rng: &mut Rng) -> Vec<usize> {
    let mut symbols: Vec<usize> = (0..1 << symbol_bits).collect();
    rng.shuffle(&mut symbols);
    symbols[..count].to_vec()
}

#[test]
fn tries_of_any_shape_in_segments_of_any_length() {
    let mut rng = Rng::with_seed(4);
    for leaf_count in [1, 2, 3, 4, 5, 8, 16, 17, 32, 64, 100, 128, 255, 256] {
        let symbols = shuffled(leaf_count, 8, &mut rng);
        for (shape, code) in shapes(&symbols, &mut rng).iter().enumerate() {
            for length in [1, 2, 7, 8, 9, 31, 63, 64, 65, 129, 1000, 32_768 + rng.usize(..3)] {
                let used = rng.usize(..leaf_count)..leaf_count;
                let leaves: Vec<usize> = (0..length).map(|_| rng.usize(used.clone())).collect();
                let original: Vec<u8> = leaves.iter().map(|&leaf| symbols[leaf] as u8).collect();
                for (layout, body) in [(1, code.serial(8, &leaves)), (2, code.by_node(&leaves))] {
                    let what = format!("{leaf_count} leaves, shape {shape}, {length} bytes, layout {layout}");
                    let segment = [long_varint((length << 2 | layout) as u64, rng.usize(1..=10)), body].concat();
                    assert!(assert_array(&segment, length, &what) == original, "{what}");
                }
            }
        }
    }
}

#[test]
fn deep_tries_of_other_symbol_widths() {
    let mut rng = Rng::with_seed(5);
    for symbol_bits in (2..=16).filter(|&bits| bits != 8) {
        let symbols = shuffled(1000.min(1 << symbol_bits), symbol_bits, &mut rng);
        let length = 100_001_usize;
        let mut leaves: Vec<usize> = (0..(8 * length).div_ceil(symbol_bits)).map(|_| 0).collect();
        (0..200).for_each(|index| leaves[index * 99] = rng.usize(..symbols.len()));
        *leaves.last_mut().unwrap() = symbols.len() - 1;
        let payload = [vec![symbol_bits as u8], Code::new(&symbols, |_| 1).serial(symbol_bits, &leaves)].concat();
        assert!(payload_verdict(1, &payload, length, &format!("{symbol_bits} bits")).is_ok());
    }
}

#[test]
fn the_deepest_trie_of_all() {
    let mut bits = BitOutput::default();
    (0..65_535).for_each(|_| bits.bit(false));
    (0..65_536).for_each(|symbol| bits.field(1 << 16 | symbol, 17));
    // The leftmost leaf once, then the root's right child.
    (0..65_535).for_each(|_| bits.bit(false));
    (1..100_000).for_each(|_| bits.bit(true));
    let original = payload_verdict(2, &[vec![16], bits.bytes].concat(), 200_000, "depth 65,535").unwrap();
    assert!(original == [vec![0; 2], vec![255; 199_998]].concat());
}

#[test]
fn varints_of_ten_bytes_but_not_eleven() {
    let blocks = writer::blocks(&[(0, b"one", b"one"), (4, &[0, 0x0E, b'o'], &[b'o'; 18])]);
    assert_eq!(verdict(&writer::frame(&blocks, 10), "ten").unwrap().len(), 21);
    assert!(verdict(&writer::frame(&blocks, 11), "eleven").is_err());
}

#[test]
fn stripes_of_every_shape() {
    let mut rng = Rng::with_seed(6);
    let filler = [varint(5000), vec![0, 0, 0], run_segment(0, 5000)].concat();
    for shape in 0..=255_u8 {
        let (width, lead) = (1 << (shape & 3), usize::from(shape >> 3));
        for count in [0, 1, 2, 33, 130] {
            let tail = rng.usize(..width);
            let (delta_planes, lz77_planes) = (rng.u8(..) >> (8 - width), rng.u8(..) >> (8 - width));
            let stripe_bytes = lead + count * width + tail;
            let mut payload = [varint(stripe_bytes), vec![shape, delta_planes, lz77_planes]].concat();
            payload.extend((0..lead + tail).map(|_| rng.u8(..)));
            for k in 0..width {
                let plane: Vec<u8> = (0..count).map(|_| rng.u8(..)).collect();
                payload.extend(if lz77_planes >> k & 1 == 1 {
                    section([&plane, &[], &[], &[], &[], &[], &[]])
                } else {
                    array(&plane)
                });
            }
            payload.extend(&filler);
            let allowed = lead < width && count > 0 && (width > 1 || (shape == 0 && delta_planes == 0));
            for method in [3, 7] {
                let what = format!("method {method}, shape {shape}, {count} values");
                assert_eq!(payload_verdict(method, &payload, stripe_bytes + 5000, &what).is_ok(), allowed, "{what}");
            }
        }
    }
}

#[test]
fn a_last_token_may_promise_only_a_short_run() {
    let with_last = |token: &[u8]| [&[0, 0x0F, 81, b'a'], token, b"z"].concat();
    assert!(payload_verdict(4, &with_last(&[0x1E]), 101, "R = 14").is_ok());
    assert!(payload_verdict(4, &with_last(&[0x1F, 0]), 101, "R = 15").is_err());
}

fn bit_runs(orders: [usize; 2], counts: &[usize]) -> Vec<u8> {
    let mut bits = BitOutput::default();
    for (count, order) in counts.iter().zip(orders.iter().cycle()) {
        let number = count + (1 << order);
        bits.field(number, 2 * number.ilog2() as usize + 1 - order);
    }
    [vec![1, (orders[0] << 4 | orders[1]) as u8], bits.bytes].concat()
}

#[test]
fn bit_runs_of_every_order() {
    for orders in 0..256 {
        let payload = bit_runs([orders >> 4, orders & 15], &[0, 0, 0, 5, 70_000, 9_990]);
        assert!(payload_verdict(4, &payload, 10_000, &format!("orders {orders:02X}")).is_ok());
    }
}

fn lzw(max_bits: u8, codes: &[usize]) -> Vec<u8> {
    let mut bits = BitOutput::default();
    let mut possible = 257_usize;
    for &code in codes {
        let width_bits = possible.next_power_of_two().ilog2() as usize;
        let short_codes = (1 << width_bits) - possible;
        if code < short_codes {
            bits.field(code, width_bits - 1);
        } else {
            bits.field(code + short_codes, width_bits);
        }
        possible = if code == 256 { 257 } else { (possible + 1).min(1 << max_bits) };
    }
    [&[max_bits], &codes.len().to_le_bytes()[..3], &bits.bytes].concat()
}

/// The codes of ever longer runs of `a`: 1, 2, ... `count` bytes.
fn growing_runs(count: usize) -> Vec<usize> {
    [97].into_iter().chain(257..).take(count).collect()
}

#[test]
fn clears_may_come_anywhere() {
    let codes = [vec![256, 256], growing_runs(20), vec![256, 98, 256, 256], growing_runs(20), vec![256, 256]].concat();
    let original = payload_verdict(5, &lzw(10, &codes), 421, "clears").unwrap();
    assert_eq!(original, [&[b'a'; 210][..], b"b", &[b'a'; 210]].concat());
}

#[test]
fn a_full_dictionary_keeps_its_last_string() {
    for max_bits in 10..=16 {
        let last_code = (1 << max_bits) - 1;
        // The code that fills the dictionary is the one that it defines.
        let codes = [growing_runs(9), vec![264; last_code - 265], vec![last_code, 98, last_code]].concat();
        let length = 45 + 9 * (last_code - 265) + 21;
        let original = payload_verdict(5, &lzw(max_bits, &codes), length, "full").unwrap();
        assert!(original.ends_with(b"abaaaaaaaaaa"));
    }
}

/// The arrays are `literals`, `tokens`, `literal_extras`, `match_extras`, `heads`, `middles` and `lows`.
fn section(arrays: [&[u8]; 7]) -> Vec<u8> {
    arrays.iter().flat_map(|bytes| [varint(bytes.len()), array(bytes)].concat()).collect()
}

fn long_extra(value: usize) -> Vec<u8> {
    [&[255], &value.to_le_bytes()[..3]].concat()
}

/// A section that repeats the byte before it.
fn repeat(length: usize) -> Vec<u8> {
    section([&[], &[31], &[], &long_extra(length - 33), &[3], &[], &[]])
}

#[test]
fn recent_distances_carry_over_between_tiny_sections() {
    let payload = [
        section([b"abcd", &[], &[], &[], &[], &[], &[]]),
        section([&[], &[0], &[], &[], &[2], &[], &[]]),
        section([b"efghijk", &[7 << 5, 1], &long_extra(0), &[], &[2, 64], &[], &[4]]),
        section([&[], &[0], &[], &[], &[1], &[], &[]]),
        repeat(200),
    ];
    let original = payload_verdict(6, &payload.concat(), 220, "tiny sections").unwrap();
    assert_eq!(&original[..20], b"abcdabefghijkjkjkjkj");
}

#[test]
fn sections_keep_to_their_limits() {
    let with_tokens = |count: usize| section([b"a", &vec![0; count], &[], &[], &vec![0; count], &[], &[]]);
    let start = section([b"a", &[], &[], &[], &[], &[], &[]]);
    let accepts = |middle: Vec<u8>, middle_bytes: usize| {
        payload_verdict(6, &[start.clone(), middle, repeat(200)].concat(), middle_bytes + 201, "limits").is_ok()
    };
    assert!(accepts(with_tokens(131_072), 2 * 131_072 + 1));
    assert!(!accepts(with_tokens(131_073), 2 * 131_073 + 1));
    assert!(!accepts(section([&[]; 7]), 0));
    for (distance, allowed) in [(0, false), (1, true), (2, false)] {
        assert_eq!(accepts(section([&[], &[0], &[], &[], &[64], &[], &[distance]]), 2), allowed);
    }
}

#[test]
fn blocks_of_8_mib_but_no_more() {
    const LENGTH: usize = MAX_BLOCK_BYTES;
    let farthest_match = section([&[], &[1], &[], &[], &[255], &[255], &[255]]);
    let farthest_bytes = 32_768 + (1 << 22) - 1;
    let lz77 = [
        section([b"abc", &[], &[], &[], &[], &[], &[]]),
        repeat(farthest_bytes - 3),
        farthest_match,
        repeat(LENGTH - farthest_bytes - 3),
    ];
    let plane = run_segment(1, LENGTH / 8);
    let payloads = [
        (0, vec![1; LENGTH]),
        (1, [vec![8], varint(LENGTH << 2 | 2), vec![0x80, 0x80]].concat()),
        (2, vec![13, 0xAB, 0xCC]),
        (3, [varint(LENGTH), vec![0b111, 0xFF, 0], plane.repeat(8)].concat()),
        (4, [vec![0, 0x0F], varint(LENGTH - 19), vec![1]].concat()),
        (4, bit_runs([0, 0], &[8 * LENGTH])),
        (5, lzw(16, &[growing_runs(4095), vec![257 + 2046]].concat())),
        (6, lz77.concat()),
    ];
    for (method, payload) in payloads {
        assert!(payload_verdict(method, &payload, LENGTH, &format!("method {method}")).is_ok(), "method {method}");
    }
    let too_long = [vec![8], run_segment(1, LENGTH + 1)].concat();
    assert!(payload_verdict(1, &too_long, LENGTH + 1, "too long").is_err());
}

//! The container's guarantees, on frames whose blocks the tests cut and forge themselves.

use std::io::{Cursor, Write};

use proptest::prelude::*;

use super::header::{BlockHeader, Header, MAX_BLOCK_BYTES};
use super::*;
use crate::testing::{noise, seeded};
use crate::{Error, ExpandOptions, Options, codec};

fn text(len: usize, seed: u64) -> Vec<u8> {
    noise(len, seed).iter().map(|byte| b'a' + byte % 5).collect()
}

/// A frame with one block for each of `blocks`, as its parts: the start, each block, the end marker.
fn parts(blocks: &[Vec<u8>]) -> Vec<Vec<u8>> {
    let (mut framer, mut parts) = (writer::Framer::default(), Vec::new());
    for original in blocks {
        let mut block = block::Block::default();
        block.original.extend(original);
        block.header.position = framer.totals.original_bytes;
        block.compress(&setup::Setup::new(&Options::new()), &mut codec::Scratch::default()).unwrap();
        parts.push([framer.before_payload(block.header), block.payload()].concat());
    }
    parts.push(framer.ending().to_vec());
    let start = parts[0].drain(..5).collect();
    parts.insert(0, start);
    parts
}

fn four_blocks() -> Vec<Vec<u8>> {
    vec![text(300, 1), noise(100, 2), text(2000, 3), text(300, 4)]
}

fn salvaged(packed: &[u8]) -> (Vec<u8>, Vec<Finding>) {
    let (mut output, mut findings) = (Vec::new(), Vec::new());
    Expander::new(&ExpandOptions::new()).salvage(packed, &mut output, |finding| findings.push(finding)).unwrap();
    (output, findings)
}

fn zeroed(blocks: &[Vec<u8>], lost: usize) -> Vec<u8> {
    let mut blocks = blocks.to_vec();
    blocks[lost].fill(0);
    blocks.concat()
}

fn forged(header: Header) -> Vec<u8> {
    let mut bytes = Vec::new();
    header.write(&mut bytes);
    bytes
}

fn stored_header(position: u64, length: usize) -> Vec<u8> {
    let coding = &codec::STORED;
    forged(Header::Block(BlockHeader {
        coding,
        position,
        original_length: length,
        coded_length: length,
        frame_id: 0,
        checksum: 0,
    }))
}

/// A full block of zeros in a few bytes, with a checksum that is right or wrong.
fn full_block(position: u64, is_intact: bool) -> Vec<u8> {
    // Method 8: no filter, and a section of 2^23 literals that are one repeated byte.
    let payload = [0, 0, 0, 0x80, 0x80, 0x80, 4, 5, 0];
    let stored = BlockHeader::stored(position, &vec![0; MAX_BLOCK_BYTES * usize::from(is_intact)]);
    let (coding, frame_id) = (codec::Coding::numbered(8).unwrap(), header::checksum(0, &[]));
    let header =
        BlockHeader { coding, original_length: MAX_BLOCK_BYTES, coded_length: payload.len(), frame_id, ..stored };
    [&forged(Header::Block(header))[..], &payload].concat()
}

#[test]
fn every_proper_prefix_is_truncated() {
    let packed = parts(&four_blocks()).concat();
    for len in 0..packed.len() {
        assert!(matches!(expand(&packed[..len]), Err(Error::Truncated { offset }) if offset == len as u64), "{len}");
        let summary = info(Cursor::new(&packed[..len]));
        assert!(matches!(summary, Err(Error::Truncated { offset }) if offset == len as u64), "{len}");
    }
}

#[test]
fn a_file_and_a_slice_expand_as_a_stream_does_whatever_is_cut_or_changed() {
    let whole = parts(&four_blocks()).concat().repeat(2);
    for place in 1..=whole.len() {
        let mut changed = whole.clone();
        changed[place - 1] ^= 0x10;
        for bytes in [&whole[..place], &changed] {
            let (mut from_file, mut from_stream) = (Vec::new(), Vec::new());
            let outcome = Expander::new(&ExpandOptions::new()).expand_file(bytes, &mut from_file);
            let expected = expand_stream(bytes, &mut from_stream, &ExpandOptions::new());
            assert_eq!((format!("{outcome:?}"), &from_file), (format!("{expected:?}"), &from_stream));
            assert_eq!(format!("{:?}", expand(bytes)), format!("{:?}", expected.map(|_| from_stream)));
        }
    }
}

#[test]
fn no_flipped_bit_gives_wrong_data() {
    let (original, packed) = (four_blocks().concat(), parts(&four_blocks()).concat());
    for bit in 0..8 * packed.len() {
        let (mut damaged, mut output) = (packed.clone(), Vec::new());
        damaged[bit / 8] ^= 1 << (bit % 8);
        let result = expand_stream(&damaged[..], &mut output, &ExpandOptions::new());
        assert!(if result.is_ok() { output == original } else { original.starts_with(&output) }, "bit {bit}");
        assert!(bit / 8 == 4 || !matches!(result, Err(Error::TooNew { .. })), "bit {bit}");
    }
}

#[test]
fn dropped_repeated_swapped_and_foreign_blocks_are_noticed() {
    let ours = parts(&four_blocks());
    for order in [&[0, 2, 3, 4, 5][..], &[0, 1, 2, 3, 5], &[0, 1, 2, 2, 3, 4, 5], &[0, 4, 2, 3, 1, 5], &[0, 5]] {
        let packed: Vec<u8> = order.iter().flat_map(|&index| ours[index].clone()).collect();
        assert!(matches!(expand(&packed), Err(Error::Damaged { .. })), "{order:?}");
    }
    let theirs = parts(&[text(300, 8), noise(100, 9)]);
    let spliced = [&ours[..2], &theirs[2..3], &ours[3..]].concat().concat();
    assert!(expand(&spliced).unwrap_err().to_string().contains("another file"));
}

#[test]
fn unknown_methods_flags_and_versions_are_too_new() {
    let start = &parts(&[])[0];
    for tag in [0xC0 | 20, 0xC0 | 29, 0xE1] {
        let mut header = vec![tag, 0, 9, 1, 0, 0, 0, 0];
        header.extend(&crc32fast::hash(&header).to_le_bytes()[..3]);
        let error = expand(&[start, &header[..], &[0]].concat()).unwrap_err();
        assert!(error.to_string().starts_with("made by a newer hufz"), "{error}");
    }
    assert!(matches!(expand(b"\x8Ehuf\x02"), Err(Error::TooNew { value: 2, .. })));
}

#[test]
fn a_length_over_the_cap_is_refused_from_the_header_alone() {
    for length in [0, MAX_BLOCK_BYTES + 1, usize::MAX] {
        let packed = [parts(&[])[0].clone(), stored_header(0, length)].concat();
        assert!(expand(&packed).unwrap_err().to_string().contains("impossible lengths"));
    }
}

#[test]
fn growth_is_within_24_bytes_and_a_ten_thousandth() {
    let edges = [127, 128, 16_383, 16_384, 1 << 19, (1 << 19) + 1, (1 << 21) + 1, 9 << 20];
    for len in (0..=300).chain(edges) {
        let packed = compress(&noise(len, 1), &Options::new()).unwrap();
        assert!(packed.len() <= len + 24 + len / 10_000, "{len} grew to {}", packed.len());
    }
}

#[test]
fn a_flood_of_tiny_blocks_expands_in_order_on_many_threads() {
    let original = text(3 << 20, 5);
    let mut encoder = Encoder::new(Vec::new(), &Options::new()).unwrap();
    for piece in original.chunks(100) {
        encoder.write_all(piece).unwrap();
        encoder.flush().unwrap();
    }
    let (packed, mut output) = (encoder.finish().unwrap(), Vec::new());
    expand_stream(&packed[..], &mut output, &ExpandOptions::new().threads(7)).unwrap();
    assert!(output == original);
}

#[test]
fn salvage_loses_only_the_block_that_was_hit() {
    let (blocks, parts) = (four_blocks(), parts(&four_blocks()));
    assert_eq!(salvaged(&[parts.concat(), vec![0; 99]].concat()), (blocks.concat(), vec![]));
    for (index, part) in parts.iter().enumerate() {
        for byte in 0..part.len() {
            let mut damaged = parts.clone();
            damaged[index][byte] ^= 0x81;
            let (output, findings) = salvaged(&damaged.concat().repeat(2));
            let expected = if (1..=4).contains(&index) { zeroed(&blocks, index - 1) } else { blocks.concat() };
            assert!(output == expected.repeat(2) && !findings.is_empty(), "part {index}, byte {byte}: {findings:?}");
        }
    }
}

#[test]
fn salvage_survives_cut_inserted_and_repeated_bytes() {
    let blocks = four_blocks();
    let edited = |edit: fn(&mut Vec<Vec<u8>>)| {
        let mut parts = parts(&blocks);
        edit(&mut parts);
        salvaged(&parts.concat())
    };
    let (output, findings) = edited(|parts| drop(parts[3].drain(50..250)));
    assert!(output == zeroed(&blocks, 2) && findings.contains(&Finding::Lost { output: 400..2400 }));
    assert_eq!(edited(|parts| drop(parts.remove(2))), (zeroed(&blocks, 1), vec![Finding::Lost { output: 300..400 }]));
    assert_eq!(edited(|parts| parts.insert(2, noise(5000, 1))).0, blocks.concat());
    assert_eq!(edited(|parts| parts.insert(2, parts[1].clone())).0, blocks.concat());
    assert_eq!(
        edited(|parts| parts.truncate(3)),
        (blocks[..2].concat(), vec![Finding::Missing { output_offset: 400 }])
    );
}

#[test]
fn salvage_reports_a_frame_that_has_lost_its_start() {
    assert_eq!(
        salvaged(&parts(&four_blocks())[1..].concat()),
        (four_blocks().concat(), vec![Finding::Missing { output_offset: 0 }])
    );
    assert_eq!(salvaged(&parts(&[])[1]), (vec![], vec![Finding::Missing { output_offset: 0 }]));
}

#[test]
fn salvage_does_not_take_a_stored_huf_file_for_the_real_one() {
    let inner = compress(&noise(3000, 7), &Options::new()).unwrap();
    let blocks = vec![inner.clone(), text(500, 1), inner.clone(), text(500, 2), inner];
    for lost in [0, 2, 4] {
        let mut parts = parts(&blocks);
        parts[1 + lost][1] ^= 1;
        assert!(salvaged(&parts.concat()).0 == zeroed(&blocks, lost), "block {lost}");
    }
}

#[test]
fn salvage_does_not_fill_up_to_a_forged_position() {
    let packed = [parts(&[])[0].clone(), forged(Header::End { position: 1 << 60 })].concat();
    assert_eq!(salvaged(&packed), (vec![], vec![Finding::Missing { output_offset: 0 }]));
}

#[test]
fn salvage_gets_through_a_flood_of_headers_that_claim_one_another() {
    // Trying the megabyte behind each of these would take hours.
    let flood = [stored_header(0, 1 << 20), vec![1, 2]].concat().repeat(300_000);
    assert_eq!(
        Expander::new(&ExpandOptions::new()).salvage(&flood[..], std::io::sink(), drop).unwrap().original_bytes,
        0
    );
}

#[test]
fn the_output_limit_covers_blocks_that_salvage_decodes_in_vain() {
    let packed = [stored_header(0, 600), vec![1; 600]].concat().repeat(2);
    let result = Expander::new(&ExpandOptions::new().max_output(1000)).salvage(&packed[..], std::io::sink(), drop);
    assert!(matches!(result, Err(Error::OutputLimit { .. })));
}

#[test]
fn salvage_does_not_decode_block_after_block_with_nothing_to_show_for_it() {
    // The limit counts every block that is decoded.
    let expander = Expander::new(&ExpandOptions::new().max_output(3 * MAX_BLOCK_BYTES as u64));
    for step_bytes in [0, 1, 1 << 50] {
        let flood = Vec::from_iter((0..100).flat_map(|index| full_block(index * step_bytes, false)));
        let totals = expander.salvage(&flood[..], std::io::sink(), drop);
        assert!(totals.is_ok_and(|totals| totals.original_bytes < 100), "{step_bytes}");
    }
}

#[test]
fn salvage_finds_an_intact_block_after_a_long_row_of_lost_ones() {
    let block_bytes = MAX_BLOCK_BYTES as u64;
    let mut packed = parts(&[])[0].clone();
    packed.extend((0..=12).flat_map(|index| full_block(index * block_bytes, index == 12)));
    packed.extend(forged(Header::End { position: 13 * block_bytes }));
    let mut lost_bytes = 0;
    let totals = Expander::new(&ExpandOptions::new()).salvage(&packed[..], std::io::sink(), |finding| {
        if let Finding::Lost { output } = finding {
            lost_bytes += output.end - output.start;
        }
    });
    assert_eq!((totals.unwrap().original_bytes, lost_bytes), (13 * block_bytes, 12 * block_bytes));
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_range_is_that_slice_of_the_original(start in 0..6000u64, len in 0..6000u64) {
        let packed = [parts(&four_blocks()).concat(), parts(&[]).concat(), parts(&four_blocks()).concat()].concat();
        let mut output = Vec::new();
        Expander::new(&ExpandOptions::new()).expand_range(Cursor::new(packed), &mut output, start..start + len).unwrap();
        let expected: Vec<u8> = four_blocks().concat().repeat(2).into_iter().skip(start as usize).take(len as usize).collect();
        prop_assert_eq!(output, expected);
    }
}

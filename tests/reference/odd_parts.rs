//! Tight arrays, indexes and methods 8, 11 and 13 at the edges of what the document allows.

use fastrand::Rng;

use crate::decoder::conventions::{Input, crc32};
use crate::decoder::features::Features;
use crate::mutations::{mutate, three_blocks};
use crate::parts::{self, FILLER_BYTES, bitmap, counted, field, literal_section, match_section, tight, tight_head};
use crate::writer::{self, varint};
use crate::{BASE, decoder, payload_verdict, verdict};

#[track_caller]
fn accepts_sections(sections: &[u8], length: usize, what: &str) -> bool {
    payload_verdict(8, &parts::sections(sections), length + FILLER_BYTES, what).is_ok()
}

/// Any bits are passes, so these are noise, as far as the reference reads it.
fn accepts_levels(layout: u64, levels: &[usize], rng: &mut Rng) -> bool {
    let length = rng.usize(1..500);
    let mut bits = tight_head(layout, 0, levels);
    // Mostly ones, which lead to the deepest leaves.
    bits.extend((0..50 * length + 4000).map(|_| rng.u8(..8) != 0));
    let bytes = bitmap(&bits);
    let mut input = Input(&bytes);
    let _ = decoder::tight::array(&mut input, length, &mut Features::default());
    let section = literal_section(length, &bytes[..bytes.len() - input.0.len()]);
    accepts_sections(&section, length, &format!("layout {layout}, levels {levels:?}"))
}

#[test]
fn any_levels_that_fill_a_trie() {
    let rng = &mut Rng::with_seed(8);
    for layout in [2, 3] {
        let deepest = [vec![0], Vec::from_iter(0..=31), vec![31; 126]].concat();
        for levels in [&[0][..], &[31], &[5, 5], &[31; 256], &deepest] {
            assert!(accepts_levels(layout, levels, rng), "{levels:?}");
        }
        for levels in [&[32][..], &[32, 32], &[0, 1], &[0; 257]] {
            assert!(!accepts_levels(layout, levels, rng), "{levels:?}");
        }
        for _ in 0..60 {
            let mut levels = vec![rng.usize(..=31)];
            for _ in 0..rng.usize(..256) {
                let at = if rng.bool() { levels.len() - 1 } else { rng.usize(..levels.len()) };
                if levels[at] > 0 {
                    levels[at] -= 1;
                    levels.push(levels[at]);
                }
            }
            rng.shuffle(&mut levels);
            assert!(accepts_levels(layout, &levels, rng), "{levels:?}");
        }
    }
}

#[test]
fn sections_of_method_8_keep_to_their_limits() {
    for (count, allowed) in [(262_144, true), (262_145, false)] {
        let section = [vec![0], varint(count), vec![0], tight(&[0]), tight(&[0])].concat();
        assert_eq!(
            accepts_sections(&[literal_section(1, &tight(b"a")), section].concat(), 1 + 2 * count, "S"),
            allowed
        );
    }
    for (long_bytes, allowed) in [(8, true), (9, false)] {
        let long_lengths = counted(&writer::long_varint(0, long_bytes));
        let section =
            [vec![0x10, 1, 1], tight(&[0x3F]), tight(&[222]), long_lengths, tight(&[0]), tight(b"a")].concat();
        assert_eq!(accepts_sections(&section, 256, "long_bytes"), allowed);
    }
    // Sorted arrays have their `list_count` and their lists even where they hold nothing.
    let (no_codes, first, no_later) = (vec![1, 0], [vec![0x1F, 1], counted(b"a")].concat(), vec![0, 1, 0]);
    assert!(accepts_sections(&[vec![0x70, 0, 1, 0], no_codes, first, no_later].concat(), 1, "empty lists"));
}

#[test]
fn operands_at_the_end_of_a_page() {
    for kind in 1..=3 {
        for opcode in [[0xE8, 0xE8], [0x8B, 0x05], [0xFF, 0x3D], [0xFF, 0xE8], [0x97, 0x94]] {
            for bytes_before in 32_768 - 7..=32_768 {
                let zeros = [literal_section(1, &tight(&[0])), match_section(bytes_before - 1, 1)].concat();
                let code = [&opcode[..], &[0, 0xE8, 0, 0, 0, 0xFF, 0xFF]].concat();
                let payload = [vec![1, 1 << 2 | kind], zeros, literal_section(9, &tight(&code))].concat();
                assert!(
                    payload_verdict(8, &payload, bytes_before + 9, &format!("{kind}, {opcode:?}, {bytes_before}"))
                        .is_ok()
                );
            }
        }
    }
}

/// From `chain_bits` on, a part of method 11 whose transform is `runs`, each of 7 bytes at most.
fn sorted_text(runs: &[(u8, u8)], chain_bits: u8, starts: &[usize]) -> Vec<u8> {
    let starts = Vec::from_iter(starts.iter().flat_map(|start| start.to_le_bytes()[..3].to_vec()));
    let tokens = Vec::from_iter(runs.iter().map(|(_, length)| (length - 1) << 5 | 31));
    let escaped = Vec::from_iter(runs[1..].iter().map(|&(byte, _)| byte).chain([0]));
    [vec![chain_bits], starts, vec![runs[0].0, 0, 0], counted(&tokens), counted(&escaped), vec![0; 9]].concat()
}

/// A payload of method 11 with this part and then a filler, whose one run has the class 28.
fn accepts_part(part: &[u8], part_bytes: usize, what: &str) -> Option<Vec<u8>> {
    let filler_bytes = 8 + (2 << 13);
    let runs = [vec![b'.', 0, 0], counted(&[7 << 5]), vec![0], counted(&[28]), vec![0; 7], vec![2, 0, 0]].concat();
    let payload = [varint(part_bytes), part.to_vec(), varint(filler_bytes), vec![0, 23, 1, 0, 0], runs].concat();
    payload_verdict(11, &payload, part_bytes + filler_bytes, what).ok().map(|block| block[..part_bytes].to_vec())
}

#[test]
fn any_starts_in_any_transform() {
    let mut rng = Rng::with_seed(9);
    for round in 0..200 {
        let runs = Vec::from_iter((0..rng.usize(1..100)).map(|_| (rng.u8(..4), rng.u8(1..=7))));
        let (n, chain_bits) = (runs.iter().map(|&(_, length)| usize::from(length)).sum::<usize>(), rng.u8(..10));
        let starts = Vec::from_iter((0..n.div_ceil(1 << chain_bits)).map(|_| rng.usize(1..=n)));
        let part = [vec![0], sorted_text(&runs, chain_bits, &starts)].concat();
        assert_eq!(accepts_part(&part, n, &format!("round {round}")).is_some(), starts.len() <= 128);
    }
}

/// A part with filter 2 and this text.
fn recalled(text: &[u8]) -> Vec<u8> {
    let mut suffixes = Vec::from_iter(0..=text.len());
    suffixes.sort_by_key(|&at| &text[at..]);
    let runs = Vec::from_iter(suffixes.iter().filter(|&&at| at > 0).map(|&at| (text[at - 1], 1)));
    let start = suffixes.iter().position(|&at| at == 0).unwrap();
    [vec![2], varint(text.len()), sorted_text(&runs, 23, &[start])].concat()
}

#[test]
fn recalled_words_are_kept_again() {
    let text = b"x1234567 \xFF\x80_a \xFF\x91\x82 \xFF\x80\xFF\x82\xFF\x90\x87\xFF\xFF";
    let original = b"x1234567 1234567_a 12 1234567_a12345671234567\xFF";
    assert_eq!(accepts_part(&recalled(text), original.len(), "recall").unwrap(), original);
    for code in [&b"\xFF"[..], b"\xFF\x82", b"\xFF\x90", b"\xFF\x90\x80", b"\xFF\x90\x88", b"\xFF\x90\x01", b"\xFF\xA0"]
    {
        let part = recalled(&[b"1234567\xFF\x80", code].concat());
        assert!((14..24).all(|part_bytes| accepts_part(&part, part_bytes, &format!("{code:?}")).is_none()));
    }
}

#[test]
fn differences_keep_to_their_limits() {
    let accepts = |covered_bytes: usize, rest: &[u8], what: &str| {
        let filler = [vec![0, 4, 0, 0x0F], varint(1000 - 19), vec![b'.']].concat();
        payload_verdict(13, &parts::difference(covered_bytes, &[rest, &filler].concat()), covered_bytes + 1000, what)
            .is_ok()
    };
    assert!(accepts(1, &[0x78, 0], "a lead longer than C"));
    assert!(accepts(BASE.len(), &[0], "all of the base"));
    for (place, allowed) in [(44, true), (45, false)] {
        let places = [vec![1, 0, 1], tight(&[place, 255])].concat();
        assert_eq!(accepts(300, &[vec![1], places, vec![1], tight(&[2])].concat(), "a long token last"), allowed);
    }
    for (low_bits, allowed) in [(23, true), (24, false)] {
        let places = [vec![1, low_bits, 0], tight(&[0]), bitmap(&field(0, 23))].concat();
        assert_eq!(accepts(300, &[vec![1], places, vec![0]].concat(), "low_bits"), allowed);
    }
    let one_byte = [&[0], &counted(&[10, 0])[..], &[4, 0, 0x10, b'a']].concat();
    assert!(payload_verdict(13, &parts::difference(100, &one_byte), 100, "a payload longer than J").is_ok());
    let stamp = [100, 0, 0, 1, 2, 3, 4];
    let payload = [&stamp[..], &crc32(&stamp).to_le_bytes()[..3], &[0, 0]].concat();
    assert!(payload_verdict(13, &payload, 100, "a wrong base_checksum alone").is_ok());
}

#[test]
fn the_base_is_read_from_the_position_within_the_frame() {
    let unchanged = parts::difference(100, &[0, 0]);
    let stamp = [&[100, 0, 0], &crc32(&BASE[100..200]).to_le_bytes()[..]].concat();
    let second = [&stamp[..], &crc32(&stamp).to_le_bytes()[..3], &[0, 0]].concat();
    let frame = writer::frame(&writer::blocks(&[(13, &unchanged, &BASE[..100]), (13, &second, &BASE[100..200])]), 1);
    assert_eq!(verdict(&frame.repeat(2), "two frames").unwrap(), BASE[..200].repeat(2));
}

#[test]
fn changed_indexes_with_right_checks() {
    let blocks = three_blocks();
    let offset = |block: usize| writer::frame(&blocks[..block], 1).len();
    let sound = parts::index(&[offset(3), 3, 1, 1, offset(0), 0, 1, offset(1), 2, 1, offset(2), offset(0)]);
    let accepts = |blocks: &[writer::Block], what: &str| verdict(&writer::frame(blocks, 1), what).is_ok();
    let indexed = parts::with_index(blocks.clone(), &sound);
    assert!(accepts(&indexed, "sound"));
    assert!(!accepts(&parts::with_index(indexed.clone(), &sound), "two indexes"));
    assert!(!accepts(&parts::with_index(writer::blocks(&[]), &parts::index(&[5, 0])), "no blocks"));

    let mut rng = Rng::with_seed(10);
    for round in 0..1000 {
        let mut payload = sound.clone();
        mutate(&mut payload, &mut rng);
        let mut blocks = parts::with_index(blocks.clone(), if rng.bool() { &payload } else { &sound });
        let header = &mut blocks[3].0;
        match rng.usize(..12) {
            0 => header.tag ^= 1 << rng.usize(..8),
            1 => header.position ^= 1 << rng.usize(..10),
            2 => header.original_length ^= 1 << rng.usize(..30),
            3 => header.coded_length ^= 1 << rng.usize(..30),
            4 => header.frame_id ^= 1,
            5 => header.checksum ^= 1,
            6 => blocks.swap(3, rng.usize(..5)),
            _ => {}
        }
        assert_eq!(
            accepts(&blocks, &format!("round {round}")),
            writer::frame(&blocks, 1) == writer::frame(&indexed, 1)
        );
    }
}

//! Ranges, `info` and the seekable decoder, with an index and without.

use std::io::{self, Cursor, Read, Seek, SeekFrom, Write};
use std::sync::LazyLock;

use hufz::{Encoder, Error, ExpandOptions, Expander, Finding, Options, SeekableDecoder};

use crate::data::{MIB, log_lines, noise};

/// An original that is long enough for an index, and its frame.
static INDEXED: LazyLock<(Vec<u8>, Vec<u8>)> = LazyLock::new(|| {
    let original = [log_lines(6 * MIB), noise(2 * MIB, 1), vec![7; 4 * MIB + 5]].concat();
    let packed = hufz::compress(&original, &Options::new()).unwrap();
    (original, packed)
});

/// Where the index and its header lie in a frame whose end marker has 8 bytes.
fn index_of(frame: &[u8]) -> std::ops::Range<usize> {
    let end = frame.len() - 8;
    end - u32::from_le_bytes(frame[end - 4..end].try_into().unwrap()) as usize - 18..end
}

struct Counted<'a>(Cursor<&'a [u8]>, usize);

impl Read for Counted<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.1 += 1;
        self.0.read(buffer)
    }
}

impl Seek for Counted<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.0.seek(to)
    }
}

fn range(input: impl Read + Seek + Send, start: usize, len: usize) -> hufz::Result<Vec<u8>> {
    let mut part = Vec::new();
    Expander::new(&ExpandOptions::new()).expand_range(input, &mut part, start as u64..(start + len) as u64)?;
    Ok(part)
}

fn read_at(decoder: &mut (impl Read + Seek), start: usize, len: usize) -> io::Result<Vec<u8>> {
    let mut part = Vec::new();
    decoder.seek(SeekFrom::Start(start as u64))?;
    decoder.take(len as u64).read_to_end(&mut part)?;
    Ok(part)
}

#[test]
fn any_range_of_a_gigabyte_takes_under_twenty_reads_and_so_does_info() {
    // Each block has a kilobyte of payload, so that no read brings in the next header by luck.
    let mut encoder = Encoder::new(Vec::new(), &Options::new().method(hufz::Method::Rle)).unwrap();
    let mut block = [noise(5000, 1), vec![0; MIB / 2 - 5000]].concat();
    for number in 0..2048u16 {
        block[..2].copy_from_slice(&number.to_le_bytes());
        encoder.write_all(&block).unwrap();
    }
    let frame = encoder.finish().unwrap();
    for (frames, padding_bytes) in [(1, 0), (1, 10_240), (2, 3)] {
        let packed = [frame.repeat(frames), vec![0; padding_bytes]].concat();
        for number in [0, 1, 3, 777, 2046, 2047, 2048 * frames - 1] {
            let mut input = Counted(Cursor::new(&packed), 0);
            assert_eq!(range(&mut input, number * MIB / 2, 2).unwrap(), (number as u16 % 2048).to_le_bytes());
            assert!(input.1 < 20, "block {number}: {} reads", input.1);
        }
        let mut input = Counted(Cursor::new(&packed), 0);
        let info = hufz::info(&mut input).unwrap();
        assert!(input.1 < 20, "info: {} reads", input.1);
        assert_eq!(
            (info.frames(), Vec::from_iter(info.methods())),
            (frames as u64, vec![("rle", 2048 * frames as u64)])
        );
        assert_eq!(info.totals().original_bytes(), (frames as u64) << 30);
        assert_eq!(info.totals().compressed_bytes(), packed.len() as u64);

        let mut decoder = SeekableDecoder::new(Counted(Cursor::new(&packed), 0));
        assert_eq!(decoder.seek(SeekFrom::End(-(MIB as i64))).unwrap(), ((frames as u64) << 30) - MIB as u64);
        assert_eq!(read_at(&mut decoder, 1001 * MIB / 2, 2).unwrap(), 1001u16.to_le_bytes());
        assert!(decoder.get_ref().1 < 20, "decoder: {} reads", decoder.get_ref().1);
    }
}

#[test]
fn joined_frames_of_every_kind_seek_as_one_file() {
    let (long, indexed) = &*INDEXED;
    let first_release = include_bytes!("../golden/files/long-blocks.huf");
    let pack = |original: &[u8]| hufz::compress(original, &Options::new()).unwrap();
    let parts: [(&[u8], &[u8]); 4] =
        [(long, indexed), (&[7; 9 * MIB], first_release), (b"short", &pack(b"short")), (b"", &pack(b""))];
    for order in [&[0, 1, 2, 0, 0][..], &[3, 0, 2], &[1]] {
        let original = Vec::from_iter(order.iter().map(|&part| parts[part].0)).concat();
        let frames = Vec::from_iter(order.iter().map(|&part| parts[part].1)).concat();
        let mut input = Cursor::new([b"skipped", &frames[..]].concat());
        input.set_position(7);
        assert_eq!(hufz::info(input.clone()).unwrap().totals().original_bytes(), original.len() as u64);
        let (mut decoder, mut rng) = (SeekableDecoder::new(input.clone()), fastrand::Rng::with_seed(1));
        for round in 0..60 {
            let near_an_edge = (rng.usize(..6) * long.len()).saturating_sub(rng.usize(..20));
            let (start, len) =
                (if rng.bool() { rng.usize(..original.len()) } else { near_an_edge }, rng.usize(..700_000));
            let expected = &original[start.min(original.len())..(start + len).min(original.len())];
            assert!(read_at(&mut decoder, start, len).unwrap() == expected, "{order:?}: {start}");
            input.set_position(7);
            assert!(range(&mut input, start, len).unwrap() == expected, "{order:?}: {start}");
            assert!(round != 30 || decoder.original_len().unwrap() == original.len() as u64);
        }
        assert!(decoder.seek(SeekFrom::End(-1 - original.len() as i64)).is_err());
    }
}

#[test]
fn a_damaged_or_missing_index_is_passed_over_when_seeking_and_reported_when_checking() {
    let ((original, packed), start) = (&*INDEXED, 7 * MIB + 3);
    let (index, expected) = (index_of(packed), &original[start..start + 100]);
    let sound_info = format!("{:?}", hufz::info(Cursor::new(packed)).unwrap());
    let mut damaged = packed.clone();
    for place in index.start..packed.len() {
        damaged[place] ^= 0x11;
        assert!(range(Cursor::new(&damaged), start, 100).unwrap() == expected, "byte {place}");
        assert!(range(Cursor::new(&packed[..place]), start, 100).unwrap() == expected, "cut at {place}");
        if (index.start + 18..index.end).contains(&place) {
            assert_eq!(format!("{:?}", hufz::info(Cursor::new(&damaged)).unwrap()), sound_info);
            assert_eq!(SeekableDecoder::new(Cursor::new(&damaged)).original_len().unwrap(), original.len() as u64);
        }
        if place % 8 == 0 {
            assert!(hufz::expand(&damaged).is_err());
            let (mut output, mut findings) = (Vec::new(), Vec::new());
            Expander::new(&ExpandOptions::new())
                .salvage(&damaged[..], &mut output, |found| findings.push(found))
                .unwrap();
            assert!(output == *original && matches!(findings[0], Finding::Skipped { .. }), "byte {place}");
        }
        damaged[place] ^= 0x11;
    }
    let without = [&packed[..index.start], &packed[index.end..]].concat();
    assert!(hufz::expand(&without).unwrap() == *original);
    assert!(range(Cursor::new(&without), start, 100).unwrap() == expected);
}

#[test]
fn an_index_with_a_sound_checksum_and_wrong_entries_gives_no_wrong_bytes() {
    let (original, packed) = &*INDEXED;
    let (index, mut forged) = (index_of(packed), packed.clone());
    let payload = index.start + 18..index.end;
    for place in payload.clone() {
        forged[index.clone()].copy_from_slice(&packed[index.clone()]);
        forged[place] ^= 0x04;
        let checksum = crc32fast::hash(&[&(original.len() as u64).to_le_bytes(), &forged[payload.clone()]].concat());
        forged[payload.start - 7..][..4].copy_from_slice(&checksum.to_le_bytes());
        let check = crc32fast::hash(&forged[index.start..payload.start - 3]);
        forged[payload.start - 3..][..3].copy_from_slice(&check.to_le_bytes()[..3]);
        for start in [3 * MIB + 1, 7 * MIB] {
            assert!(range(Cursor::new(&forged), start, 99).unwrap() == original[start..start + 99], "byte {place}");
        }
    }
    assert!(hufz::expand(&forged).unwrap_err().to_string().contains("index does not match"));
}

#[test]
fn the_index_of_a_stored_file_is_not_taken_for_that_of_a_cut_one() {
    let inner = hufz::compress(&noise(9 * MIB, 5), &Options::new()).unwrap();
    let original = [noise(3 * MIB, 6), inner].concat();
    let outer = hufz::compress(&original, &Options::new()).unwrap();
    let cut = &outer[..index_of(&outer).start];
    assert!(matches!(hufz::info(Cursor::new(cut)), Err(Error::Truncated { .. })));
    assert!(range(Cursor::new(cut), 10 * MIB, 50).unwrap() == original[10 * MIB..][..50]);
}

#[test]
fn damage_fails_only_the_reads_that_meet_it() {
    let (original, packed) = &*INDEXED;
    let mut damaged = packed.clone();
    damaged[1000] ^= 1;
    let mut decoder = SeekableDecoder::new(Cursor::new(damaged));
    for _ in 0..2 {
        assert_eq!(read_at(&mut decoder, 10, 10).unwrap_err().kind(), io::ErrorKind::InvalidData);
        assert!(read_at(&mut decoder, MIB, 10).unwrap() == original[MIB..][..10]);
    }
}

#[test]
fn a_damaged_header_does_not_hide_the_blocks_that_the_index_finds() {
    let (original, packed) = &*INDEXED;
    let (mut damaged, mut part) = (packed.clone(), Vec::new());
    let before = Expander::new(&ExpandOptions::new()).expand_range(Cursor::new(packed), &mut part, ..2 * MIB as u64);
    damaged[before.unwrap().compressed_bytes() as usize + 2] ^= 1;
    for first_start in [0, 2 * MIB] {
        let mut decoder = SeekableDecoder::new(Cursor::new(&damaged));
        assert!(read_at(&mut decoder, first_start, 3 * MIB).is_err());
        assert!(read_at(&mut decoder, 7 * MIB, 10).unwrap() == original[7 * MIB..][..10]);
        assert_eq!(decoder.original_len().unwrap(), original.len() as u64);
    }
}

#[test]
fn every_cut_of_an_input_that_cannot_seek_is_truncated() {
    struct Pipe<'a>(&'a [u8]);
    impl Read for Pipe<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            self.0.read(buffer)
        }
    }
    impl Seek for Pipe<'_> {
        fn seek(&mut self, _: SeekFrom) -> io::Result<u64> {
            Err(io::ErrorKind::NotSeekable.into())
        }
    }
    for original in [b"abracadabra".to_vec(), noise(300, 1)] {
        let packed = hufz::compress(&original, &Options::new()).unwrap();
        assert_eq!(hufz::info(Pipe(&packed)).unwrap().totals().original_bytes(), original.len() as u64);
        for len in 0..packed.len() {
            for error in
                [hufz::info(Pipe(&packed[..len])).unwrap_err(), range(Pipe(&packed[..len]), 999, 1).unwrap_err()]
            {
                assert!(matches!(error, Error::Truncated { offset, .. } if offset == len as u64), "{len}: {error}");
            }
        }
    }
}

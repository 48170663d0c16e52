//! The gzip format through the library: against zlib-rs, and against other programs.

#[allow(dead_code, reason = "the golden files need more originals than these tests")]
#[path = "golden/originals.rs"]
mod originals;

use std::cell::Cell;
use std::io::{self, Read, Write};
use std::process::Command;

use hufz::{Error, ExpandOptions, Method, Options, gzip};
use originals::*;
use zlib_rs::{DeflateConfig, InflateConfig, ReturnCode};

const GZIP_WINDOW_BITS: i32 = 16 + 15;
const PIECE_BYTES: usize = 512 * 1024;

fn every_effort() -> impl Iterator<Item = Options> {
    Options::LEVELS.map(|level| Options::new().level(level)).chain([Options::new().method(Method::Huffman)])
}

fn compress(original: &[u8], options: &Options) -> Vec<u8> {
    let mut packed = Vec::new();
    let totals = gzip::compress_stream(original, &mut packed, options).unwrap();
    assert_eq!((totals.original_bytes(), totals.compressed_bytes()), (original.len() as u64, packed.len() as u64));
    packed
}

/// The outcome and the output, which must not depend on how the input arrives.
fn expand(packed: &[u8]) -> (Result<(), Error>, Vec<u8>) {
    let (mut whole, mut dripped) = (Vec::new(), Vec::new());
    let outcome = gzip::expand_stream(packed, &mut whole, &ExpandOptions::new());
    let dripped_outcome = gzip::expand_stream(Drip(packed, 1), &mut dripped, &ExpandOptions::new());
    assert!(whole == dripped && format!("{outcome:?}") == format!("{dripped_outcome:?}"), "{dripped_outcome:?}");
    (outcome.map(|totals| assert_eq!(totals.compressed_bytes(), packed.len() as u64)), whole)
}

fn zlib_compress(original: &[u8], level: i32) -> Vec<u8> {
    let mut room = vec![0; 2 * original.len() + 100];
    let config = DeflateConfig { level, window_bits: GZIP_WINDOW_BITS, ..DeflateConfig::default() };
    zlib_rs::compress_slice(&mut room, original, config).0.to_vec()
}

/// Checks that the first member of `packed` holds all of `original`.
fn check_with_zlib(packed: &[u8], original: &[u8], options: &Options) {
    let mut room = vec![0; original.len() + 1];
    let (expanded, code) =
        zlib_rs::decompress_slice(&mut room, packed, InflateConfig { window_bits: GZIP_WINDOW_BITS });
    assert!(code == ReturnCode::Ok && expanded == original, "{code:?} for {} bytes with {options:?}", original.len());
}

/// Gives so many bytes at a time, as a pipe may.
struct Drip<'a>(&'a [u8], usize);

impl Read for Drip<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = buffer.len().min(self.1);
        self.0.read(&mut buffer[..len])
    }
}

/// A reader that gives no bytes, only what a closure says.
struct Calling<F>(F);

impl<F: FnMut() -> io::Result<usize>> Read for Calling<F> {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        self.0()
    }
}

#[test]
fn every_effort_round_trips_every_kind_of_data() {
    let far = |gap: usize| [noise(300, 256), noise(gap, 255), noise(300, 256)].concat();
    let mut originals = vec![story(), echoes(), patchwork(20_000), runs(300), sparse(40_000, 50), floats(9000)];
    // Matches at the edge of the window, and ones that the zeros before the start would lengthen.
    originals.extend([far(32_467), far(32_468), far(32_469), b"abcdefg\0\0abcdefg\0\0\0\0ab".repeat(3)]);
    originals.extend((0..12).chain(255..265).flat_map(|len| [vec![0; len], words(len), noise(len, 2)]));
    for options in every_effort() {
        originals.iter().for_each(|original| check_with_zlib(&compress(original, &options), original, &options));
    }
}

#[test]
fn inputs_may_end_anywhere_around_a_batch_or_a_piece() {
    let original = [noise(10_000, 4), words(7000), vec![0; 600]].concat().repeat(31);
    for options in [1, 2, 4, 6].map(|level| Options::new().level(level)) {
        for len in [1537, 4128, 16_384, PIECE_BYTES].into_iter().flat_map(|len| len - 1..len + 4) {
            check_with_zlib(&compress(&original[..len], &options), &original[..len], &options);
        }
    }
}

#[test]
fn the_bytes_depend_on_neither_threads_nor_reads() {
    let original = [patchwork(9000), vec![0; 70_000]].concat().repeat(11);
    let plain = [1, 6, 8].map(|level| Options::new().level(level));
    for options in plain.into_iter().chain([Options::new().method(Method::Huffman), Options::new().rsyncable(true)]) {
        let (packed, mut threaded) = (compress(&original, &options), Vec::new());
        check_with_zlib(&packed, &original, &options);
        gzip::compress_stream(Drip(&original, 4097), &mut threaded, &options.clone().threads(3)).unwrap();
        assert!(packed == threaded, "{options:?}");
    }
}

#[test]
fn the_header_has_no_name_or_time_and_the_default_level_is_6() {
    assert_eq!(compress(b"", &Options::new()), [0x1F, 0x8B, 8, 0, 0, 0, 0, 0, 0, 255, 3, 0, 0, 0, 0, 0, 0, 0, 0, 0]);
    let (original, default) = (words(50_000), Options::new());
    for same in [Options::new().level(6), Options::new().method(Method::Lz77), Options::new().method(Method::Auto)] {
        assert!(compress(&original, &same) == compress(&original, &default));
    }
}

#[test]
fn levels_are_as_small_as_zlibs_and_huffman_writes_no_matches() {
    let original = [words(60_000), floats(9000), runs(100)].concat();
    let sizes = [1, 6, 9].map(|level| compress(&original, &Options::new().level(level)).len());
    assert!(sizes[0] > sizes[1] && sizes[1] > sizes[2], "{sizes:?}");
    for (size, level) in sizes.into_iter().zip([1, 6, 9]) {
        assert!(size <= zlib_compress(&original, level).len(), "level {level}");
    }
    let one_bit_each = compress(&[7; 80_000], &Options::new().method(Method::Huffman)).len();
    assert!((10_000..10_050).contains(&one_bit_each));
}

#[test]
fn noise_is_stored() {
    let original = noise(200_000, 256);
    assert!(every_effort().all(|options| compress(&original, &options).len() <= original.len() + 18 + 4 * 5));
}

#[test]
fn options_that_gzip_cannot_serve_are_refused_before_anything_is_written() {
    let foreign = Method::ALL.iter().filter(|method| !matches!(method, Method::Huffman | Method::Lz77 | Method::Auto));
    for options in foreign.map(|&method| Options::new().method(method)).chain([Options::new().level(10)]) {
        let mut packed = Vec::new();
        assert!(matches!(gzip::compress_stream(&b"abc"[..], &mut packed, &options), Err(Error::InvalidOption { .. })));
        assert!(packed.is_empty());
    }
}

#[test]
fn an_insertion_changes_only_nearby_rsyncable_bytes() {
    let original = noise(2_000_000, 20);
    let edited = [&original[..300_000], b"inserted", &original[300_000..]].concat();
    let [one, other] = [original, edited].map(|bytes| compress(&bytes, &Options::new().level(1).rsyncable(true)));
    let same_start = one.iter().zip(&other).take_while(|(one, other)| one == other).count();
    let same_end = one.iter().rev().zip(other.iter().rev()).skip(8).take_while(|(one, other)| one == other).count();
    assert!(one.len() - same_start - same_end < one.len() / 5, "{same_start} and {same_end} of {}", one.len());
}

#[test]
fn a_failed_read_leaves_a_member_with_no_end() {
    for len in [0, 100, PIECE_BYTES, PIECE_BYTES + 1] {
        let (original, mut packed) = (vec![0; len], Vec::new());
        let input = original.chain(Calling(|| Err(io::Error::other("broken"))));
        assert!(matches!(gzip::compress_stream(input, &mut packed, &Options::new().threads(2)), Err(Error::Read(_))));
        assert!(packed.starts_with(b"\x1F\x8B") && matches!(expand(&packed).0, Err(Error::Truncated { .. })));
    }
}

#[test]
fn a_failed_write_is_reported_in_both_directions() {
    let packed = compress(&story(), &Options::new());
    for room_bytes in [0, 20, packed.len() - 1] {
        let mut room = vec![0; room_bytes];
        assert!(matches!(gzip::compress_stream(&story()[..], &mut room[..], &Options::new()), Err(Error::Write(_))));
        assert!(matches!(gzip::expand_stream(&packed[..], &mut room[..], &ExpandOptions::new()), Err(Error::Write(_))));
    }
}

/// A member with an extra field, a name, a comment and a checksum of the header.
fn with_every_field(original: &[u8]) -> Vec<u8> {
    let header = b"\x1F\x8B\x08\x1F\x01\x02\x03\x04\0\x03\x06\0BC\x02\0\x99\x99../../name\0a comment\0";
    [header, &crc32fast::hash(header).to_le_bytes()[..2], &zlib_compress(original, 6)[10..]].concat()
}

#[test]
fn every_member_is_read_and_zeros_may_follow() {
    let members =
        [zlib_compress(&echoes(), 9), zlib_compress(b"", 6), with_every_field(&story()), zlib_compress(b"z", 0)];
    for zeros in [0, 1, 2, 140_000] {
        let packed = [members.concat(), vec![0; zeros]].concat();
        let (outcome, original) = expand(&packed);
        assert!(outcome.is_ok() && original == [echoes(), story(), b"z".to_vec()].concat());
        let info = gzip::info(&packed[..]).unwrap();
        assert_eq!((info.members(), info.totals().original_bytes()), (4, original.len() as u64));
    }
}

#[test]
fn every_cut_but_one_between_members_is_an_error() {
    let (first, second) = (with_every_field(&story()), zlib_compress(b"abracadabra", 6));
    let (packed, original) = ([&first[..], &second].concat(), [&story()[..], b"abracadabra"].concat());
    for len in 0..packed.len() {
        let (outcome, output) = expand(&packed[..len]);
        assert!(original.starts_with(&output));
        match outcome {
            Ok(()) => assert_eq!(len, first.len()),
            Err(Error::Damaged { offset, .. }) => assert_eq!((offset as usize, len), (first.len(), first.len() + 1)),
            Err(Error::Truncated { offset, .. }) => assert_eq!(offset as usize, len),
            Err(error) => panic!("{error} at {len}"),
        }
    }
}

#[test]
fn trailing_data_is_an_error_after_all_the_output() {
    let member = zlib_compress(&story(), 6);
    for trailer in [&b"x"[..], b"\x1Fx", b"\0\0\0x", b"\x8Ehuf", &[&[0; 9][..], &member].concat()] {
        let (outcome, output) = expand(&[&member, trailer].concat());
        assert!(matches!(outcome, Err(Error::TrailingData { offset, .. }) if offset as usize == member.len()));
        assert_eq!(output, story());
    }
}

#[test]
fn damage_is_named_and_placed() {
    let (first, second) = (zlib_compress(b"first", 6), with_every_field(&story()));
    let body_offset = second.len() - (zlib_compress(&story(), 6).len() - 10);
    for (place, bits, expected_offset, words) in [
        (2, 1, 0, "not deflate"),
        (3, 0x80, 0, "reserved flag"),
        (20, 1, 0, "header fails its checksum"),
        (body_offset, 0b010, body_offset, "block type"),
        (second.len() - 5, 1, 0, "member fails its checksum"),
        (second.len() - 1, 1, 0, "length"),
    ] {
        let mut packed = [&first[..], &second].concat();
        packed[first.len() + place] ^= bits;
        let Err(Error::Damaged { offset, reason, .. }) = expand(&packed).0 else { panic!("{words}") };
        assert!(offset as usize == first.len() + expected_offset && reason.contains(words), "{offset}: {reason}");
    }
}

#[test]
fn another_format_is_named() {
    let outcome = gzip::expand_stream(&b"BZh91AY&SY"[..], io::sink(), &ExpandOptions::new());
    assert!(matches!(outcome, Err(Error::Foreign { looks_like: Some("bzip2"), .. })));
}

#[test]
fn the_output_limit_is_never_passed() {
    let packed = zlib_compress(&[0; 400_000], 6).repeat(3);
    for (limit_bytes, fits) in [(0, false), (600_000, false), (1_199_999, false), (1_200_000, true)] {
        let mut output = Vec::new();
        let outcome = gzip::expand_stream(&packed[..], &mut output, &ExpandOptions::new().max_output(limit_bytes));
        assert!(if fits { outcome.is_ok() } else { matches!(outcome, Err(Error::OutputLimit { .. })) });
        assert!(output.len() as u64 <= limit_bytes);
    }
}

#[test]
fn output_is_flushed_before_more_input_is_awaited() {
    struct Flushed<'a>(usize, &'a Cell<usize>);
    impl Write for Flushed<'_> {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            self.0 += bytes.len();
            Ok(bytes.len())
        }
        fn flush(&mut self) -> io::Result<()> {
            self.1.set(self.0);
            Ok(())
        }
    }
    let packed = zlib_compress(&story(), 6);
    for len in [packed.len(), packed.len() - 8] {
        let (flushed_bytes, mut when_awaited) = (Cell::new(0), None);
        let input = packed[..len].chain(Calling(|| {
            when_awaited.get_or_insert(flushed_bytes.get());
            Ok(0)
        }));
        let outcome = gzip::expand_stream(input, Flushed(0, &flushed_bytes), &ExpandOptions::new());
        assert_eq!((outcome.is_ok(), when_awaited), (len == packed.len(), Some(story().len())));
    }
}

/// The output of a shell `command` that is given `input`.
fn filter(command: &str, input: &[u8]) -> Vec<u8> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, input).unwrap();
    let output = Command::new("sh").args(["-c", command]).stdin(file.reopen().unwrap()).output().unwrap();
    assert!(output.status.success(), "{command}: {}", String::from_utf8_lossy(&output.stderr));
    output.stdout
}

fn python(function: &str) -> String {
    format!("python3 -c 'import gzip, sys; sys.stdout.buffer.write(gzip.{function}(sys.stdin.buffer.read()))'")
}

fn for_other_programs() -> [Vec<u8>; 4] {
    [Vec::new(), vec![b'a'; 70_000], story(), [echoes(), patchwork(120_000)].concat()]
}

#[test]
#[ignore = "needs gzip, pigz, libdeflate-gzip, bgzip and python3"]
fn other_programs_read_ours() {
    for original in for_other_programs() {
        for options in every_effort().chain([Options::new().rsyncable(true)]) {
            let packed = compress(&original, &options);
            for command in ["gzip -dc", "pigz -dc", "libdeflate-gzip -dc", "bgzip -dc", &python("decompress")] {
                assert!(filter(command, &packed) == original, "{command} with {options:?}");
            }
        }
    }
}

#[test]
#[ignore = "needs gzip, pigz, libdeflate-gzip, bgzip and python3"]
fn we_read_other_programs() {
    let gzips = ["gzip -1", "gzip -9", "gzip --rsyncable", "pigz -H", "pigz -0", "pigz -i -b 32 --comment note"];
    for original in for_other_programs() {
        for command in gzips.into_iter().chain(["libdeflate-gzip -c -12", "bgzip -c", &python("compress")]) {
            let (outcome, expanded) = expand(&filter(command, &original));
            assert!(outcome.is_ok() && expanded == original, "{command}: {outcome:?}");
        }
    }
}

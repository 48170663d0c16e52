use std::io::Cursor;

use proptest::prelude::*;

use super::{dot_z, plain};
use crate::testing::{noise, seeded};
use crate::{Error, ExpandOptions, Method, Options, Result};

fn to_z(original: &[u8], max_bits: u32) -> Vec<u8> {
    let mut packed = Vec::new();
    dot_z::compress_stream(original, &mut packed, &Options::new().max_bits(max_bits)).unwrap();
    packed
}

/// The bytes and the number of warnings.
fn from_z(packed: &[u8]) -> Result<(Vec<u8>, usize)> {
    let (mut original, mut warnings) = (Vec::new(), 0);
    dot_z::expand_stream(packed, &mut original, &ExpandOptions::new().max_output(1 << 28), |_| warnings += 1)?;
    Ok((original, warnings))
}

fn to_plain(original: &[u8], method: Method) -> Vec<u8> {
    let mut packed = Vec::new();
    plain::compress_stream(Cursor::new(original), &mut packed, &Options::new().method(method)).unwrap();
    packed
}

fn from_plain(packed: &[u8]) -> Result<Vec<u8>> {
    let mut original = Vec::new();
    plain::expand_stream(packed, &mut original, &ExpandOptions::new().max_output(1 << 22))?;
    Ok(original)
}

/// Stretches with different alphabets, so that dictionaries fill up and go stale.
fn shifting(len: usize, seed: u64) -> Vec<u8> {
    let masks = noise(len / 20_000 + 1, seed + 1);
    noise(len, seed).iter().enumerate().map(|(index, byte)| byte & masks[index / 20_000]).collect()
}

#[test]
fn small_z_files_are_exact() {
    for (original, codes) in
        [("", &[][..]), ("a", &[0x61, 0]), ("aaa", &[0x61, 2, 2]), ("abababa", &[0x61, 0xC4, 4, 0x1C, 8])]
    {
        let packed = [&[0x1F, 0x9D, 0x90], codes].concat();
        assert_eq!(to_z(original.as_bytes(), 16), packed);
        assert_eq!(from_z(&packed).unwrap(), (original.into(), 0));
    }
}

#[test]
fn z_files_without_a_clear_code_or_with_an_early_one_are_read() {
    assert_eq!(from_z(&[0x1F, 0x9D, 0x10, 0x61, 0, 2]).unwrap(), (b"aaa".into(), 0));
    assert_eq!(from_z(&[0x1F, 0x9D, 0x90, 0x61, 0, 2, 0xFF, 0xFF, 0, 0, 0, 0, 0x62, 0]).unwrap(), (b"ab".into(), 0));
}

#[test]
fn certain_signs_of_damage_fail_and_likely_ones_warn() {
    for cut in [&[][..], &[0x1F], &[0x1F, 0x9D], &[0x1F, 0x9D, 0x90, 0x61]] {
        assert!(matches!(from_z(cut), Err(Error::Truncated { .. })), "{cut:?}");
    }
    for bad in [&[0x88][..], &[0x91], &[0x90, 0, 1], &[0x90, 1, 1], &[0x90, 0x61, 4, 2]] {
        assert!(matches!(from_z(&[&dot_z::MAGIC, bad].concat()), Err(Error::Damaged { .. })), "{bad:?}");
    }
    for doubtful in [&[0xB0, 0x61, 0][..], &[0x90, 0x61, 0x80], &[0x90, 0x61, 0, 2], &[0x90, 0x61, 0, 2, 0, 0]] {
        assert_eq!(from_z(&[&dot_z::MAGIC, doubtful].concat()).unwrap(), (b"a".into(), 1), "{doubtful:?}");
    }
    assert!(from_z(&[0x1F, 0x9D, 0x89, 0x61, 4, 2]).unwrap_err().to_string().contains("dialects"));
}

#[test]
fn strings_that_have_left_the_window_are_spelled_out() {
    // The first period is learned early, is pushed out by the second, and is then needed again.
    let original =
        [b"abc".repeat(4 << 20), b"xy".repeat(8 << 20), b"abc".repeat(1 << 20), shifting(1 << 20, 1)].concat();
    assert!(from_z(&to_z(&original, 16)).unwrap() == (original, 0));
}

#[test]
fn the_textbook_s_plain_files_are_exact() {
    let abra = [0x50, 0x4A, 0x22, 0x43, 0x43, 0x54, 0xA8, 0x40, 0, 0, 1, 0x8F, 0x96, 0x8F, 0x94];
    assert_eq!(from_plain(&abra).unwrap(), b"ABRACADABRA!");
    assert_eq!(to_plain(b"ABRACADABRA!", Method::Huffman).len(), abra.len());
    assert_eq!(to_plain(b"aaaa", Method::Huffman), [0xB0, 0x80, 0, 0, 2, 0]);
    assert_eq!(from_plain(&[0xB0, 0x80, 0, 0, 2, 0]).unwrap(), b"aaaa");
    assert_eq!((to_plain(b"", Method::Huffman), from_plain(b"").unwrap()), (vec![], vec![]));
    for len in 1..abra.len() {
        assert!(matches!(from_plain(&abra[..len]), Err(Error::Truncated { .. })), "{len}");
    }
    assert!(matches!(from_plain(&[&abra[..], b"x"].concat()), Err(Error::TrailingData { offset: 15 })));
}

#[test]
fn the_plain_format_refuses_what_its_count_cannot_hold() {
    struct Endless;
    impl std::io::Read for Endless {
        fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
            Ok(buffer.len())
        }
    }
    impl std::io::Seek for Endless {
        fn seek(&mut self, _: std::io::SeekFrom) -> std::io::Result<u64> {
            Ok(0)
        }
    }
    let error = plain::compress_stream(Endless, Vec::new(), &Options::new()).unwrap_err();
    assert!(error.to_string().contains(".huf"));
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn both_formats_round_trip(len in prop_oneof![0..2000usize, 0..600_000usize], seed in 0..1000u64, max_bits in Options::MAX_BITS) {
        let original = shifting(len, seed);
        prop_assert!(from_z(&to_z(&original, max_bits)).unwrap() == (original.clone(), 0));
        for method in [Method::Huffman, Method::ShannonFano] {
            prop_assert!(from_plain(&to_plain(&original, method)).unwrap() == original);
        }
    }

    #[test]
    fn a_cut_z_file_gives_a_prefix(seed in 0..1000u64, max_bits in Options::MAX_BITS, cut: prop::sample::Index) {
        let (original, mut output) = (shifting(50_000, seed), Vec::new());
        let packed = to_z(&original, max_bits);
        let result = dot_z::expand_stream(&packed[..cut.index(packed.len())], &mut output, &ExpandOptions::new(), drop);
        let is_whole_or_cut = matches!(result, Ok(_) | Err(Error::Truncated { .. }));
        prop_assert!(is_whole_or_cut && original.starts_with(&output));
    }

    #[test]
    fn damage_gives_bytes_or_one_line(seed in 0..1000u64, changes: [(prop::sample::Index, u8); 3]) {
        let original = shifting(3000, seed);
        let (mut z, mut bare) = (to_z(&original, 10), to_plain(&original, Method::Huffman));
        for (index, byte) in changes {
            (*index.get_mut(&mut z), *index.get_mut(&mut bare)) = (byte, byte);
        }
        for error in [from_z(&z).err(), from_plain(&bare).err()].into_iter().flatten() {
            prop_assert_eq!(error.to_string().lines().count(), 1);
        }
    }
}

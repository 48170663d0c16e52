//! Compressing against an earlier version.

use std::io::{self, Cursor, Read, Seek, SeekFrom, Write};

use hufz::{Base, Compressor, Decoder, Encoder, Error, ExpandOptions, Expander, Method, Options, SeekableDecoder};

use crate::data::{MIB, log_lines, noise, size, weights};

fn compress(new: &[u8], old: &[u8], options: &Options) -> Vec<u8> {
    let mut packed = Vec::new();
    Compressor::new(options)
        .unwrap()
        .with_base(Base::from_bytes(old.to_vec()))
        .compress_to_vec(new, &mut packed)
        .unwrap();
    assert!(expand(&packed, old).unwrap() == new);
    packed
}

fn expand(packed: &[u8], old: &[u8]) -> hufz::Result<Vec<u8>> {
    let mut new = Vec::new();
    Expander::new(&ExpandOptions::new()).with_base(Base::from_bytes(old.to_vec())).expand_to_vec(packed, &mut new)?;
    Ok(new)
}

/// One value in `one_in` moves by one or two units.
fn trained(old: &[u8], header_bytes: usize, width: usize, one_in: u32) -> Vec<u8> {
    let (mut new, mut rng) = (old.to_vec(), fastrand::Rng::with_seed(4));
    for value in new[header_bytes..].chunks_exact_mut(width) {
        if rng.u32(..one_in) == 0 {
            let old = value.iter().rev().fold(0, |old, &byte| old << 8 | i64::from(byte));
            value.copy_from_slice(&(old + [1, 1, 1, 1, -1, -1, -1, -1, 2, -2][rng.usize(..10)]).to_le_bytes()[..width]);
        }
    }
    new
}

#[test]
fn small_steps_cost_little_more_than_their_entropy() {
    for (header_bytes, width, one_in, entropy_bits) in
        [(0, 2, 100, 0.098), (7, 2, 100, 0.098), (3, 4, 10, 0.641), (1, 2, 1, 1.722)]
    {
        let old = [log_lines(header_bytes), weights(MIB, width)].concat();
        for method in [Method::Huffman, Method::Auto] {
            let packed = compress(&trained(&old, header_bytes, width, one_in), &old, &Options::new().method(method));
            let bits = 8.0 * packed.len() as f64 / MIB as f64;
            assert!(bits < 1.1 * entropy_bits, "{method}, width {width}, 1 in {one_in}: {bits} bits a value");
        }
    }
}

#[test]
fn rewritten_pages_and_a_longer_end_cost_what_their_own_bytes_do() {
    let (old, text) = (noise(3 * MIB + 77, 1), log_lines(400_000));
    let mut new = [&old[..], &text[..100_000]].concat();
    for (page, bytes) in text[100_000..].chunks(4096).enumerate() {
        new[page * 40_960..][..bytes.len()].copy_from_slice(bytes);
    }
    for options in [Options::new(), Options::new().method(Method::Auto)] {
        assert!((compress(&new, &old, &options).len() as f64) < 1.05 * size(&text, options));
    }
}

#[test]
fn a_base_that_does_not_help_changes_nothing() {
    let text = log_lines(MIB + 1);
    for (new, old) in
        [(&text, noise(MIB, 1)), (&text, Vec::new()), (&text, text[1..].to_vec()), (&noise(MIB, 2), noise(MIB, 3))]
    {
        for options in [Options::new(), Options::new().method(Method::Auto)] {
            assert!(compress(new, &old, &options) == hufz::compress(new, &options).unwrap());
        }
    }
}

#[test]
fn any_edit_of_any_length_comes_back() {
    let mut rng = fastrand::Rng::with_seed(5);
    for _ in 0..3000 {
        let longest = 1 << rng.usize(1..13);
        let old = noise(rng.usize(..longest), 1);
        let mut new = noise(if rng.bool() { old.len() } else { rng.usize(..longest) }, 1);
        for _ in 0..rng.usize(..20).min(new.len()) {
            let (start, len, step, change) = (rng.usize(..new.len()), 1 << rng.usize(..9), rng.usize(1..9), rng.u8(..));
            new[start..].iter_mut().step_by(step).take(len).for_each(|byte| *byte = byte.wrapping_add(change));
        }
        let options = Options::new().method(Method::ALL[rng.usize(..Method::ALL.len())]);
        assert!(compress(&new, &old, &options).len() <= hufz::compress_bound(new.len()));
    }
}

#[test]
fn a_missing_or_wrong_base_is_never_called_damage_nor_damage_a_wrong_base() {
    let old = weights(400_000, 2);
    let new = trained(&old, 0, 2, 1000);
    let packed = compress(&new, &old, &Options::new());
    assert!(hufz::info(Cursor::new(&packed)).unwrap().needs_base());
    assert!(matches!(hufz::expand(&packed), Err(Error::MissingBase)));
    assert!(matches!(
        Expander::new(&ExpandOptions::new()).salvage(&packed[..], io::sink(), drop),
        Err(Error::MissingBase)
    ));
    let mut changed = old.clone();
    changed[700_000] ^= 1;
    for wrong in [&changed[..], &old[..old.len() - 1], &new, &[]] {
        assert!(matches!(expand(&packed, wrong), Err(Error::WrongBase { .. })));
    }
    for place in (5..100).chain((100..packed.len()).step_by(17)) {
        let mut damaged = packed.clone();
        damaged[place] ^= 0x40;
        match expand(&damaged, &old) {
            Ok(expanded) => assert!(expanded == new),
            Err(error) => assert!(matches!(error, Error::Damaged { .. } | Error::Truncated { .. }), "{place}: {error}"),
        }
    }
}

#[test]
fn every_way_in_and_out_takes_a_base() {
    let old = weights(5 * MIB, 2);
    let (new, base) = (trained(&old, 0, 2, 100), Base::from_bytes(old.clone()));
    let (options, expand_options) = (Options::new().threads(3), ExpandOptions::new().threads(3));
    let (packed, mut streamed) = (compress(&new, &old, &Options::new()), Vec::new());
    Compressor::new(&options).unwrap().with_base(base.clone()).compress_stream(&new[..], &mut streamed).unwrap();
    let mut encoder = Encoder::new(Vec::new(), &options).unwrap().with_base(base.clone());
    encoder.write_all(&new).unwrap();
    assert!(streamed == packed && encoder.finish().unwrap() == packed);

    let (expander, mut outputs) = (Expander::new(&expand_options).with_base(base.clone()), [const { Vec::new() }; 6]);
    expander.expand_stream(&packed[..], &mut outputs[0]).unwrap();
    expander.expand_file(&packed[..], &mut outputs[1]).unwrap();
    expander.salvage(&packed[..], &mut outputs[2], |finding| panic!("{finding:?}")).unwrap();
    expander.expand_range(Cursor::new(&packed), &mut outputs[3], ..=7_000_000).unwrap();
    expander.expand_range(Cursor::new(&packed), &mut outputs[3], 7_000_001..).unwrap();
    Decoder::with_options(&packed[..], &expand_options).with_base(base.clone()).read_to_end(&mut outputs[4]).unwrap();
    let mut seekable = SeekableDecoder::new(Cursor::new(&packed)).with_base(base);
    seekable.seek(SeekFrom::Start(9_000_001)).unwrap();
    outputs[5].extend(&new[..9_000_001]);
    seekable.read_to_end(&mut outputs[5]).unwrap();
    assert!(outputs.iter().all(|output| *output == new));
}

#[test]
fn a_base_that_times_out_is_not_taken_for_a_read_to_repeat() {
    struct Slow;
    impl hufz::ReadAt for Slow {
        fn read_at(&self, _: &mut [u8], _: u64) -> io::Result<usize> {
            Err(io::ErrorKind::TimedOut.into())
        }
    }
    let packed = compress(&noise(999, 1), &noise(999, 1), &Options::new());
    let error = Decoder::new(&packed[..]).with_base(Base::new(Slow)).read(&mut [0]).unwrap_err();
    assert_eq!(error.kind(), io::ErrorKind::Other);
    assert!(matches!(error.downcast(), Ok(Error::ReadBase(cause)) if cause.kind() == io::ErrorKind::TimedOut));
}

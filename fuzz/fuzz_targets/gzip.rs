//! zlib-rs reads what the writer writes, and the reader agrees with zlib-rs on any bytes.

#![no_main]

use arbitrary::Arbitrary;
use hufz::{Error, ExpandOptions, Method, Options, gzip};
use hufz_fuzz::Content;
use zlib_rs::{InflateConfig, ReturnCode};

const LIMIT_BYTES: usize = 1 << 20;

#[derive(Arbitrary, Debug)]
enum Input<'a> {
    /// Level 0 stands for codes with no matches. The flips damage the file after it has been checked.
    Written {
        level: u8,
        rsyncable: bool,
        flips: Vec<(u16, u8)>,
        content: Content,
    },
    Bytes {
        has_header: bool,
        bytes: &'a [u8],
    },
}

/// The original of the first member, if that is sound and within the limit.
fn first_member(packed: &[u8]) -> Option<Vec<u8>> {
    let mut room = vec![0; LIMIT_BYTES];
    let (original, code) = zlib_rs::decompress_slice(&mut room, packed, InflateConfig { window_bits: 16 + 15 });
    (code == ReturnCode::Ok).then(|| original.to_vec())
}

fn check_reader(packed: &[u8]) {
    let mut output = Vec::new();
    let outcome = gzip::expand_stream(packed, &mut output, &ExpandOptions::new().max_output(LIMIT_BYTES as u64));
    assert!(output.len() <= LIMIT_BYTES);
    match first_member(packed) {
        Some(first) => assert!(output.starts_with(&first) || matches!(outcome, Err(Error::OutputLimit { .. }))),
        None => assert!(outcome.is_err()),
    }
}

libfuzzer_sys::fuzz_target!(|input: Input| match input {
    Input::Written { level, rsyncable, flips, content } => {
        let options = match level % 10 {
            0 => Options::new().method(Method::Huffman),
            level => Options::new().level(level.into()),
        };
        let (original, mut packed) = (content.bytes(), Vec::new());
        gzip::compress_stream(&original[..], &mut packed, &options.rsyncable(rsyncable)).unwrap();
        assert!(original.len() > LIMIT_BYTES || first_member(&packed) == Some(original));
        for (place, bits) in flips {
            let place = usize::from(place) % packed.len();
            packed[place] ^= bits;
        }
        check_reader(&packed);
    }
    Input::Bytes { has_header: false, bytes } => check_reader(bytes),
    Input::Bytes { has_header: true, bytes } => check_reader(&[b"\x1F\x8B\x08\0\0\0\0\0\0\xFF", bytes].concat()),
});

//! Compressing and expanding into the caller's memory.

use std::sync::atomic::{AtomicUsize, Ordering};

use hufz::{Compressor, Error, ExpandOptions, Expander, Method, Options};

use crate::data::{MIB, log_lines, noise};

#[test]
fn a_slice_of_just_the_right_length_is_enough_and_a_shorter_one_is_refused() {
    for (len, threads) in [(1, 1), (5000, 1), (9 * MIB + 1, 1), (9 * MIB + 1, 3)] {
        let original = log_lines(len);
        let expected = hufz::compress(&original, &Options::new()).unwrap();
        let (mut compressor, mut packed) =
            (Compressor::new(&Options::new().threads(threads)).unwrap(), vec![0; expected.len()]);
        assert!(matches!(compressor.compress_to_slice(&original, &mut packed[1..]), Err(Error::BufferTooSmall { .. })));
        assert_eq!(compressor.compress_to_slice(&original, &mut packed).unwrap(), expected.len());
        assert!(packed == expected);

        assert_eq!(hufz::original_len(&packed).unwrap(), len as u64);
        let (mut expander, mut back) = (Expander::new(&ExpandOptions::new().threads(threads)), vec![0; len + 1]);
        assert!(matches!(expander.expand_to_slice(&packed, &mut back[2..]), Err(Error::BufferTooSmall { .. })));
        back.fill(0xAA);
        assert_eq!(expander.expand_to_slice(&packed, &mut back).unwrap(), len);
        assert!(back[..len] == original && back[len] == 0xAA);
    }
}

#[test]
fn the_bound_holds_for_every_method() {
    for len in [0, 1, 127, 128, 16_384, 600_000] {
        let mut packed = vec![0; hufz::compress_bound(len)];
        for &method in Method::ALL {
            let mut compressor = Compressor::new(&Options::new().method(method)).unwrap();
            assert!(compressor.compress_to_slice(&noise(len, 1), &mut packed).is_ok(), "{method}, {len}");
        }
    }
}

#[test]
fn a_vector_is_appended_to_and_is_left_alone_by_a_failure() {
    // So many zeros that their headers are not trusted, and the vector grows in steps.
    let original = [vec![0; 20 * MIB], log_lines(1000)].concat();
    let packed = hufz::compress(&original, &Options::new()).unwrap();
    for threads in [1, 2] {
        let (options, mut output) = (ExpandOptions::new().threads(threads), b"kept".to_vec());
        let limited = options.clone().max_output(original.len() as u64 - 1);
        assert!(matches!(Expander::new(&limited).expand_to_vec(&packed, &mut output), Err(Error::OutputLimit { .. })));
        let cut = &packed[..packed.len() - 1];
        assert!(matches!(Expander::new(&options).expand_to_vec(cut, &mut output), Err(Error::Truncated { .. })));
        assert_eq!(output, b"kept");
        assert_eq!(Expander::new(&options).expand_to_vec(&packed, &mut output).unwrap(), original.len());
        assert!(output[..4] == *b"kept" && output[4..] == original);
    }
}

#[test]
fn a_long_call_stops_when_it_is_told_to() {
    let third_time = || {
        let asked = AtomicUsize::new(0);
        move || asked.fetch_add(1, Ordering::Relaxed) >= 2
    };
    let original = noise(4 * MIB, 1);
    let packed = hufz::compress(&original, &Options::new()).unwrap();
    for threads in [1, 2] {
        let mut compressor = Compressor::new(&Options::new().threads(threads)).unwrap().stop_when(third_time());
        let mut expander = Expander::new(&ExpandOptions::new().threads(threads)).stop_when(third_time());
        let mut output = Vec::new();
        assert!(matches!(compressor.compress_to_vec(&original, &mut output), Err(Error::Stopped)));
        assert!(matches!(expander.expand_to_vec(&packed, &mut output), Err(Error::Stopped)));
        assert!(matches!(expander.expand_stream(&packed[..], &mut output), Err(Error::Stopped)));
        assert!(output.is_empty());
    }
}

#[test]
fn a_block_that_fails_leaves_nothing_in_the_slice() {
    let mut packed = hufz::compress(&log_lines(5000), &Options::new().method(Method::Lz77)).unwrap();
    let (place, mut output) = (packed.len() - 30, [0xAA; 5000]);
    packed[place] ^= 1;
    assert!(Expander::new(&ExpandOptions::new()).expand_to_slice(&packed, &mut output).is_err());
    assert_eq!(output, [0; 5000]);
}

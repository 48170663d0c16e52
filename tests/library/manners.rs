//! Encoders and decoders over readers and writers that make them wait.

use std::io::{self, ErrorKind, Read, Write};
use std::panic::{RefUnwindSafe, UnwindSafe};

use hufz::{Decoder, Encoder, Error, ExpandOptions, Options};

use crate::data::{MIB, log_lines, noise};

/// Fails a third of its calls in passing, and moves few bytes or many in the others.
struct Fitful<T>(T, fastrand::Rng);

impl<T> Fitful<T> {
    fn allowance(&mut self) -> io::Result<usize> {
        match self.1.u8(..6) {
            0 => Err(ErrorKind::WouldBlock.into()),
            1 => Err(ErrorKind::TimedOut.into()),
            2 => Ok(self.1.usize(1..100_000)),
            _ => Ok(self.1.usize(1..4)),
        }
    }
}

impl<T: Read> Read for Fitful<T> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.allowance()?.min(buffer.len());
        self.0.read(&mut buffer[..len])
    }
}

impl<T: Write> Write for Fitful<T> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let len = self.allowance()?.min(bytes.len());
        self.0.write(&bytes[..len])
    }

    fn flush(&mut self) -> io::Result<()> {
        self.allowance().map(drop)
    }
}

fn patiently<T>(mut call: impl FnMut() -> io::Result<T>) -> T {
    loop {
        match call() {
            Err(error) if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::TimedOut) => {}
            result => return result.unwrap(),
        }
    }
}

#[test]
fn a_write_that_would_block_can_be_repeated() {
    let original = [log_lines(8 * MIB), noise(MIB, 1)].concat();
    let expected = hufz::compress(&original, &Options::new()).unwrap();
    for threads in [1, 3] {
        let output = Fitful(Vec::new(), fastrand::Rng::with_seed(threads as u64));
        let (mut encoder, mut rest) = (Encoder::new(output, &Options::new().threads(threads)).unwrap(), &original[..]);
        while !rest.is_empty() {
            rest = &rest[patiently(|| encoder.write(rest))..];
        }
        patiently(|| Ok(encoder.try_finish()?));
        patiently(|| Ok(encoder.try_finish()?));
        assert_eq!(encoder.totals().compressed_bytes(), expected.len() as u64);
        assert!(encoder.write(b"late").is_err());
        assert!(encoder.into_inner().0 == expected, "{threads} threads");
    }
}

#[test]
fn a_read_that_would_block_can_be_repeated() {
    let mut short_blocks = Encoder::new(Fitful(Vec::new(), fastrand::Rng::with_seed(9)), &Options::new()).unwrap();
    for line in log_lines(20_000).chunks(100) {
        assert_eq!(patiently(|| short_blocks.write(line)), 100);
        patiently(|| short_blocks.flush());
    }
    patiently(|| Ok(short_blocks.try_finish()?));
    let long = [log_lines(8 * MIB), noise(MIB, 1)].concat();
    let packed = [hufz::compress(&long, &Options::new()).unwrap(), short_blocks.into_inner().0, vec![0; 50]].concat();
    for threads in [1, 3] {
        let input = Fitful(&packed[..], fastrand::Rng::with_seed(threads as u64));
        let (mut decoder, mut original) =
            (Decoder::with_options(input, &ExpandOptions::new().threads(threads)), Vec::new());
        patiently(|| decoder.read_to_end(&mut original));
        assert!(original == [&long[..], &log_lines(20_000)].concat(), "{threads} threads");
    }
}

#[test]
fn finishing_can_be_tried_again_after_any_error() {
    let original = log_lines(5000);
    let expected = hufz::compress(&original, &Options::new()).unwrap();
    for room_bytes in [0, 3, 100, expected.len() - 2] {
        let (mut first, mut second) = (vec![0; room_bytes], vec![0; expected.len() - room_bytes]);
        let mut encoder = Encoder::new(&mut first[..], &Options::new()).unwrap();
        encoder.write_all(&original).unwrap();
        assert!(matches!(encoder.try_finish(), Err(Error::Write(_))));
        *encoder.get_mut() = &mut second;
        encoder.finish().unwrap();
        assert!([first, second].concat() == expected);
    }
}

#[test]
fn a_threaded_decoder_gives_the_blocks_before_a_fault_first() {
    let original = log_lines(4 * MIB);
    let packed = hufz::compress(&original, &Options::new()).unwrap();
    let mut changed = packed.clone();
    changed[packed.len() - 1000] ^= 1;
    for input in [&packed[..packed.len() - 1000], &changed] {
        let (mut decoder, mut output) = (Decoder::with_options(input, &ExpandOptions::new().threads(4)), Vec::new());
        assert!(decoder.read_to_end(&mut output).is_err() && decoder.read(&mut [0]).is_err());
        assert!(output == original[..7 * MIB / 2]);
    }
}

#[test]
fn what_the_first_release_allowed_of_its_types_still_compiles_and_works() {
    fn shared<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>(value: T) -> T {
        value
    }
    const FAST: Options = Options::new().level(1);
    const LIMITED: ExpandOptions = ExpandOptions::new().max_output(4);
    let (options, limited): (&'static Options, &'static ExpandOptions) = shared((&FAST, &LIMITED));
    let packed = shared(Encoder::new(Vec::new(), options).unwrap()).finish().unwrap();
    assert_eq!(shared(Decoder::new(&packed[..])).read(&mut [0]).unwrap(), 0);
    assert_eq!(hufz::expand_stream(&packed[..], io::sink(), limited).unwrap().original_bytes(), 0);
}

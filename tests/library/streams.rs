//! Readers and writers.

use std::io::{self, Read, Write};

use hufz::{Decoder, Encoder, Error, ExpandOptions, Method, Options};

use crate::data::{MIB, log_lines, noise, size, weights};

/// Moves one byte a call, and is interrupted before each.
struct Trickle<T>(T, bool);

impl<T> Trickle<T> {
    fn step<R>(&mut self, action: impl FnOnce(&mut T) -> io::Result<R>) -> io::Result<R> {
        self.1 = !self.1;
        if self.1 { Err(io::ErrorKind::Interrupted.into()) } else { action(&mut self.0) }
    }
}

impl<T: Read> Read for Trickle<T> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.step(|inner| inner.take(1).read(buffer))
    }
}

impl<T: Write> Write for Trickle<T> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.step(|inner| inner.write(&bytes[..bytes.len().min(1)]))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

struct Broken(fn() -> io::Error);

impl Read for Broken {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(self.0())
    }
}

#[test]
fn every_way_in_gives_the_same_bytes() {
    let original = log_lines(600_000);
    for options in Method::ALL.iter().map(|&method| Options::new().method(method)) {
        let packed = hufz::compress(&original, &options).unwrap();
        let mut streamed = Trickle(Vec::new(), false);
        let totals = hufz::compress_stream(Trickle(&original[..], false), &mut streamed, &options).unwrap();
        assert_eq!((totals.original_bytes(), totals.compressed_bytes()), (600_000, packed.len() as u64));
        let mut encoder = Encoder::new(Trickle(Vec::new(), false), &options).unwrap();
        original.chunks(777).for_each(|piece| encoder.write_all(piece).unwrap());
        assert!(streamed.0 == packed && encoder.finish().unwrap().0 == packed, "{options:?}");

        let (mut written, mut read) = (Trickle(Vec::new(), false), Vec::new());
        assert_eq!(
            hufz::expand_stream(Trickle(&packed[..], false), &mut written, &ExpandOptions::new()).unwrap(),
            totals
        );
        Decoder::new(Trickle(&packed[..], false)).read_to_end(&mut read).unwrap();
        assert!(written.0 == original && read == original, "{options:?}");
    }
}

#[test]
fn threads_do_not_change_the_bytes() {
    let original = [log_lines(5 << 20), weights(4 << 20, 2)].concat();
    let quick = Method::ALL.iter().filter(|&&method| method != Method::Adaptive);
    for options in quick.map(|&method| Options::new().method(method)) {
        let (packed, mut back) = (hufz::compress(&original, &options).unwrap(), Vec::new());
        assert!(hufz::compress(&original, &options.threads(5)).unwrap() == packed);
        hufz::expand_stream(&packed[..], &mut back, &ExpandOptions::new().threads(5)).unwrap();
        assert!(back == original);
    }
}

#[test]
fn an_unfinished_frame_never_passes_for_whole() {
    let (original, mut packed) = (log_lines(3 << 20), Vec::new());
    let failing = original.chain(Broken(|| io::Error::other("disk on fire")));
    assert!(matches!(hufz::compress_stream(failing, &mut packed, &Options::new().threads(3)), Err(Error::Read(_))));
    assert!(matches!(hufz::expand(&packed), Err(Error::Truncated { .. })));

    let mut dropped = Vec::new();
    Encoder::new(&mut dropped, &Options::new()).unwrap().write_all(&original).unwrap();
    assert!(matches!(hufz::expand(&dropped), Err(Error::Truncated { .. })));
}

#[test]
fn failures_are_sticky() {
    let mut room = [0; 100];
    let mut encoder = Encoder::new(&mut room[..], &Options::new()).unwrap();
    assert!(encoder.write_all(&log_lines(1 << 20)).is_err());
    assert!(encoder.write_all(b"x").is_err() && matches!(encoder.finish(), Err(Error::Write(_))));

    let mut packed = hufz::compress(b"abracadabra", &Options::new()).unwrap();
    packed[20] ^= 1;
    let mut decoder = Decoder::new(&packed[..]);
    assert_eq!(decoder.read(&mut [0; 20]).unwrap_err().kind(), io::ErrorKind::InvalidData);
    assert!(decoder.read(&mut [0; 20]).is_err());
}

#[test]
fn a_panic_in_the_caller_s_reader_comes_through_the_threads() {
    let original = log_lines(8 << 20);
    let compress = || {
        hufz::compress_stream(
            original.chain(Broken(|| panic!("the caller's own"))),
            io::sink(),
            &Options::new().threads(4),
        )
    };
    assert!(std::panic::catch_unwind(compress).is_err());
}

#[test]
fn a_flush_lets_the_reader_have_everything_so_far() {
    let mut packed = Vec::new();
    let mut encoder = Encoder::new(&mut packed, &Options::new()).unwrap();
    encoder.write_all(b"first").and_then(|()| encoder.flush()).unwrap();
    drop(encoder);
    let mut word = [0; 5];
    Decoder::new(&packed[..]).read_exact(&mut word).unwrap();
    assert_eq!(&word, b"first");
}

#[test]
fn a_thread_local_can_compress_as_its_thread_ends() {
    struct Log(std::sync::mpsc::Sender<f64>);
    impl Drop for Log {
        fn drop(&mut self) {
            self.0.send(size(&log_lines(1 << 20), Options::new())).unwrap();
        }
    }
    thread_local!(static LOG: std::cell::Cell<Option<Log>> = const { std::cell::Cell::new(None) });

    let (sender, receiver) = std::sync::mpsc::channel();
    let thread = std::thread::spawn(|| {
        LOG.set(Some(Log(sender)));
        // Whatever hufz keeps for the thread is made after `LOG`, and so destroyed before it.
        size(b"abracadabra", Options::new());
    });
    thread.join().unwrap();
    assert_eq!(receiver.recv().unwrap(), size(&log_lines(1 << 20), Options::new()));
}

#[test]
fn rsyncable_blocks_are_the_same_every_way_and_survive_an_insertion() {
    let (original, options) = (log_lines(10 * MIB), Options::new().rsyncable(true));
    let packed = hufz::compress(&original, &options).unwrap();
    let (mut streamed, mut encoder) = (Vec::new(), Encoder::new(Vec::new(), &options.clone().threads(2)).unwrap());
    hufz::compress_stream(&original[..], &mut streamed, &options.clone().threads(3)).unwrap();
    original.chunks(100_001).for_each(|piece| encoder.write_all(piece).unwrap());
    assert!(streamed == packed && encoder.finish().unwrap() == packed);
    assert!(hufz::expand(&packed).unwrap() == original);
    assert!((packed.len() as f64) < 1.01 * size(&original, Options::new()));

    for inserted_bytes in [1, 70, 300_000] {
        let shifted = hufz::compress(&[noise(inserted_bytes, 1), original.clone()].concat(), &options).unwrap();
        let probes: std::collections::HashSet<&[u8]> = packed.chunks(20_000).map(|piece| &piece[..24]).collect();
        let shared = shifted.windows(24).filter(|window| window[0] < 16 && probes.contains(window)).count();
        let sought = probes.iter().filter(|probe| probe[0] < 16).count();
        assert!(sought > 10 && 10 * shared >= 7 * sought, "{inserted_bytes} bytes: {shared} of {sought}");
    }
    let incompressible = noise(20 * MIB, 2);
    assert!(size(&incompressible, options) <= hufz::compress_bound(incompressible.len()) as f64);
}

#[test]
fn a_failure_drops_the_output_while_a_thread_still_waits_for_input() {
    use std::sync::mpsc::{Receiver, Sender, channel};
    struct Stalled(Receiver<()>);
    impl Read for Stalled {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::Error::other(self.0.recv().unwrap_err()))
        }
    }
    struct Full(#[expect(dead_code, reason = "dropping it wakes the reader")] Sender<()>);
    impl Write for Full {
        fn write(&mut self, _: &[u8]) -> io::Result<usize> {
            Err(io::ErrorKind::StorageFull.into())
        }
        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }
    let ((sender, receiver), original) = (channel(), log_lines(600_000));
    let result = hufz::compress_stream(original.chain(Stalled(receiver)), Full(sender), &Options::new().threads(2));
    assert!(matches!(result, Err(Error::Write(_))));
}

//! The public API, as a program that depends on hufz uses it.

use std::io::{self, Read, Write};

use hufz::{Decoder, Encoder, Error, ExpandOptions, Method, Options};

const METHODS: [Method; 6] =
    [Method::Huffman, Method::ShannonFano, Method::Rle, Method::Lzw, Method::Lz77, Method::Auto];

fn log_lines(len: usize) -> Vec<u8> {
    let mut rng = fastrand::Rng::with_seed(1);
    let line = || format!("GET /item/{} took {} ms        ok\n", rng.u16(..), rng.u8(..)).into_bytes();
    std::iter::repeat_with(line).flatten().take(len).collect()
}

/// A bell curve of floats, keeping the top `width` bytes of each.
fn weights(count: usize, width: usize) -> Vec<u8> {
    let mut rng = fastrand::Rng::with_seed(2);
    let mut weight = || 0.05 * (0..4).map(|_| rng.f32() - 0.5).sum::<f32>();
    (0..count).flat_map(|_| weight().to_le_bytes().into_iter().skip(4 - width)).collect()
}

fn size(original: &[u8], options: Options) -> f64 {
    let packed = hufz::compress(original, &options).unwrap();
    assert!(hufz::expand(&packed).unwrap() == original);
    packed.len() as f64
}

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
    for options in METHODS.map(|method| Options::new().method(method)) {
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
    for options in METHODS.map(|method| Options::new().method(method)) {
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
fn planes_are_found_behind_a_header_of_any_length() {
    for width in [2, 4] {
        let values = weights(400_000, width);
        let aligned = size(&values, Options::new());
        assert!(aligned < 0.93 * size(&values, Options::new().width(1)));
        assert!(aligned < 1.001 * size(&values, Options::new().width(width as u32)));
        for header_bytes in 1..8 {
            assert!(size(&[log_lines(header_bytes), values.clone()].concat(), Options::new()) < 1.002 * aligned);
        }
    }
}

#[test]
fn sixteen_bit_symbols_save_a_fifth_on_utf16() {
    let utf16: Vec<u8> =
        include_str!("../docs/format.md").repeat(10).encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert!(size(&utf16, Options::new().symbol_bits(16)) < 0.8 * size(&utf16, Options::new().width(1)));
}

#[test]
fn auto_is_within_two_percent_of_the_best_method() {
    let mut rng = fastrand::Rng::with_seed(3);
    let mut runs = (0..).flat_map(|index| std::iter::repeat_n(index % 2, rng.usize(5..200)));
    let bitmap = (0..300_000).map(|_| runs.by_ref().take(8).fold(0, |byte, bit| byte << 1 | bit as u8)).collect();
    let bases = (0..500_000).map(|_| b"ACGT"[rng.usize(..4)]).collect();
    let repeated_weights = [weights(300_000, 2), vec![0]].concat().repeat(4);
    let mixed = [weights(1 << 20, 2), include_bytes!("../docs/format.md").repeat(80)].concat();
    for (index, original) in
        [log_lines(300), log_lines(3 << 20), weights(300_000, 4), bitmap, bases, repeated_weights, mixed]
            .iter()
            .enumerate()
    {
        let sizes = METHODS.map(|method| size(original, Options::new().method(method)));
        assert!(sizes.iter().all(|&other| sizes[5] <= (1.02 * other).max(other + 32.0)), "sample {index}: {sizes:?}");
    }
}

#[test]
fn higher_levels_of_lz77_are_smaller() {
    let original = log_lines(400_000);
    let sizes = [1, 5, 9].map(|level| size(&original, Options::new().method(Method::Lz77).level(level)));
    assert!(sizes[0] > sizes[1] && sizes[1] > sizes[2], "{sizes:?}");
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

//! The inputs that trip coders up, through every method and format.

use std::ops::RangeInclusive;
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixDatagram;
use std::thread;

use crate::data::{MIB, noise, text};
use crate::sandbox::{Outcome, Sandbox};

/// Every way to fill a .huf file.
pub const METHODS: [&str; 18] = [
    "-m huffman",
    "-m huffman --fast",
    "-m huffman --best",
    "-m huffman --width 4",
    "-m huffman --symbol-bits 3",
    "-m huffman --symbol-bits 16",
    "-m shannon-fano",
    "-m shannon-fano --symbol-bits 11",
    "-m rle",
    "-m lzw",
    "-m lzw --max-bits 10",
    "-m lz77",
    "-m lz77 --fast",
    "-m lz77 --best",
    "-m numbers",
    "-m bwt",
    "-m adaptive",
    "-m auto",
];
const OTHER_FORMATS: [&str; 6] = [
    "--format gzip",
    "--format gzip -m huffman",
    "--format z",
    "--format z --max-bits 10",
    "--format plain",
    "--format plain -m shannon-fano",
];
/// These would take a minute over the longest inputs.
const SLOW_METHODS: [&str; 2] = ["-m adaptive", "-m bwt"];
const MAX_BYTES_FOR_SLOW_METHODS: usize = 16 * MIB;

fn all_flags() -> impl Iterator<Item = &'static str> {
    METHODS.into_iter().chain(OTHER_FORMATS)
}

/// Round-trips each of `originals` in every way, and holds .huf files to their stated growth.
fn assert_round_trips(originals: &[Vec<u8>]) {
    let sandbox = Sandbox::new();
    originals.iter().enumerate().for_each(|(index, original)| sandbox.write(format!("in/{index}"), original));
    let is_long = originals.iter().map(Vec::len).sum::<usize>() > MAX_BYTES_FOR_SLOW_METHODS;
    for flags in all_flags().filter(|flags| !is_long || !SLOW_METHODS.contains(flags)) {
        println!("{flags}");
        // Plain files have no suffix, so each takes a run of its own. `-d` accepts the same flags.
        if flags.contains("plain") {
            for original in originals {
                sandbox.feed(&format!("-d {flags}"), &sandbox.pack(flags, original)).prints(original);
            }
            continue;
        }
        sandbox.run(&format!("compress -r {flags} in")).succeeds();
        let (suffix, format) = match flags {
            _ if METHODS.contains(&flags) => ("huf", "huf"),
            _ if flags.contains("gzip") => ("gz", "gzip"),
            _ => ("Z", "z"),
        };
        for (index, original) in originals.iter().enumerate() {
            let packed_path = sandbox.path(format!("in/{index}.{suffix}"));
            let (len, packed_len) = (original.len(), packed_path.metadata().unwrap().len() as usize);
            assert!(suffix != "huf" || packed_len <= len + 24 + len / 10_000, "{len} bytes grew to {packed_len}");
            std::fs::remove_file(sandbox.path(format!("in/{index}"))).unwrap();
        }
        sandbox.run(&format!("expand -r --format {format} in")).succeeds();
        for (index, original) in originals.iter().enumerate() {
            sandbox.assert_holds(format!("in/{index}"), original);
            std::fs::remove_file(sandbox.path(format!("in/{index}.{suffix}"))).unwrap();
        }
    }
}

#[test]
fn nothing_one_byte_and_one_symbol() {
    let zeros_inside = [text(100_000), vec![0; 9 * MIB], noise(100_000)].concat();
    assert_round_trips(&[vec![], vec![0], vec![0xFF], vec![b'a'; 1000], zeros_inside]);
}

#[test]
fn two_symbols_at_every_length() {
    let two_symbols = |len| noise(len).iter().map(|byte| b'a' + byte % 2).collect();
    assert_round_trips(&(1..=300).map(two_symbols).collect::<Vec<_>>());
}

#[test]
fn fibonacci_counts_take_their_optimal_size() {
    let counts: Vec<usize> =
        std::iter::successors(Some((1, 1)), |&(a, b)| Some((b, a + b))).map(|(a, _)| a).take(26).collect();
    let mut original: Vec<u8> = counts.iter().zip(b'a'..).flat_map(|(&count, symbol)| vec![symbol; count]).collect();
    fastrand::Rng::with_seed(26).shuffle(&mut original);
    // The trie is a comb: the two rarest symbols lie at depth 25, and each of the others one higher.
    let optimal_bits: usize = counts.iter().enumerate().map(|(rank, count)| count * (26 - rank.max(1))).sum();
    let (trie_bits, count_bits) = (25 + 26 * 9, 32);

    let sandbox = Sandbox::new();
    assert_eq!(sandbox.pack("--format plain", &original).len(), (trie_bits + count_bits + optimal_bits).div_ceil(8));
    // Each segment has a trie and padding of its own.
    assert!(sandbox.pack("", &original).len() <= optimal_bits / 8 * 101 / 100);
    assert_round_trips(&[original]);
}

#[test]
fn all_values_and_those_around_the_sign_bit() {
    let around_128 = noise(70_000).iter().map(|byte| 126 + byte % 4).collect();
    assert_round_trips(&[(0..=255).collect(), (0..=255).cycle().take(256 * 300).collect(), around_128]);
}

#[test]
fn short_noise_of_every_length() {
    assert_round_trips(&(0..=300).map(noise).collect::<Vec<_>>());
}

/// Passes, segments and blocks all have such lengths.
fn noise_around_powers_of_two(powers: RangeInclusive<u32>) -> Vec<Vec<u8>> {
    powers.flat_map(|power| [(1 << power) - 1, 1 << power, (1 << power) + 1]).map(noise).collect()
}

#[test]
fn noise_around_the_lengths_of_passes_and_between_text() {
    let alternating = (0..20).flat_map(|turn| [text(40_000 + turn), noise(30_000 + turn)].concat()).collect();
    assert_round_trips(&[noise_around_powers_of_two(9..=17), vec![alternating]].concat());
}

#[test]
#[ignore = "slow: 24 MiB with every method"]
fn noise_around_the_lengths_of_blocks() {
    assert_round_trips(&noise_around_powers_of_two(18..=22));
}

#[test]
fn runs_and_stretches_without_runs_at_the_limits_of_counters() {
    let mut originals = Vec::new();
    for len in [127..=129, 255..=257, 65_535..=65_537].into_iter().flatten() {
        let (run, no_runs): (_, Vec<u8>) = (vec![7; len], (0..=250).cycle().take(len).collect());
        originals.extend([[&run[..], &no_runs, &run].concat(), run, no_runs]);
        for first_bit in [0, 1] {
            let bit = |index: usize| ((index / len + first_bit) % 2) as u8;
            originals
                .push((0..len).map(|byte| (0..8).fold(0, |bits, place| bits << 1 | bit(8 * byte + place))).collect());
        }
    }
    assert_round_trips(&originals);
}

#[test]
fn text_in_any_encoding_and_with_any_line_ends() {
    let lines = "naïve line\r\nanother\rand\0a Ctrl-Z\x1A, then no newline".repeat(500);
    let marked = format!("\u{FEFF}{lines}");
    let utf16 = |to_bytes: fn(u16) -> [u8; 2]| marked.encode_utf16().flat_map(to_bytes).collect();
    assert_round_trips(&[utf16(u16::to_le_bytes), utf16(u16::to_be_bytes), marked.clone().into(), lines.into()]);
}

/// Runs the program on an input of which every read gives one byte, as datagrams make sure.
fn trickle(sandbox: &Sandbox, arguments: &str, input: &[u8]) -> Outcome {
    let (ours, theirs) = UnixDatagram::pair().unwrap();
    let input = input.to_vec();
    // An empty datagram reads as the end of the input. They are sent until the program has gone.
    thread::spawn(move || input.chunks(1).chain(std::iter::repeat(&[][..])).all(|piece| ours.send(piece).is_ok()));
    Outcome::of(sandbox.command(arguments).stdin(OwnedFd::from(theirs)))
}

#[test]
fn reads_of_one_byte_give_the_same_bytes() {
    let (sandbox, original) = (Sandbox::new(), text(3000));
    for flags in all_flags() {
        let packed = sandbox.pack(flags, &original);
        trickle(&sandbox, &format!("compress {flags}"), &original).prints(&packed);
        trickle(&sandbox, &format!("-d {flags}"), &packed).prints(&original);
    }
}

#[test]
#[ignore = "needs strace"]
fn interrupted_reads_and_writes_give_the_same_bytes() {
    let sandbox = Sandbox::with(&text(MIB));
    let interrupted = r#"strace -f -o trace -P "$(pwd -P)/a" -P "$(pwd -P)/b" -P "$(pwd -P)/c" \
        -e inject=read,write,writev:error=EINTR:when=1+2 hufz"#;
    for flags in all_flags() {
        sandbox.shell(&format!("{interrupted} {flags} <a >b; {interrupted} -d {flags} <b >c")).succeeds();
        assert!(String::from_utf8_lossy(&sandbox.read("trace")).contains("INJECTED"));
        sandbox.assert_holds("b", &sandbox.pack(flags, &text(MIB)));
        sandbox.assert_holds("c", &text(MIB));
    }
}

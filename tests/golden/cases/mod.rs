//! Every golden file: its name, its original, and how it was first made.

mod adaptive;
mod bwt;
mod difference;
mod gzip;
mod lz77_second;
mod numbers;

use std::io::Write;

use hufz::{Base, Encoder, ExpandOptions, Expander, Method, Options};

pub use self::difference::base;

use crate::built;
use crate::originals::*;

pub struct Case {
    pub name: String,
    pub original: Vec<u8>,
    pub recipe: Recipe,
}

pub enum Recipe {
    /// One frame.
    Frame(Options),
    /// One frame, against [`base`].
    Against(Options),
    /// Frames of blocks of these lengths, then an empty frame and some zeros.
    Joined { options: Options, frame_bytes: usize, block_bytes: usize },
    /// These bytes, which the encoder had no part in.
    Built(Vec<u8>),
    /// `hufz compress --format FORMAT FLAGS`.
    #[allow(dead_code, reason = "only the golden tests that run the binary read these")]
    Foreign { format: &'static str, flags: String },
}

impl Case {
    /// The file that the recipe gives today, unless it is in a foreign format.
    pub fn compress(&self) -> Option<Vec<u8>> {
        match &self.recipe {
            Recipe::Frame(options) => Some(hufz::compress(&self.original, options).unwrap()),
            Recipe::Against(options) => {
                let (compressor, mut file) = (hufz::Compressor::new(options).unwrap(), Vec::new());
                compressor.with_base(Base::from_bytes(base())).compress_to_vec(&self.original, &mut file).unwrap();
                Some(file)
            }
            Recipe::Joined { options, frame_bytes, block_bytes } => {
                let mut file = Vec::new();
                for frame in self.original.chunks(*frame_bytes).chain([&[][..]]) {
                    let mut encoder = Encoder::new(&mut file, options).unwrap();
                    for block in frame.chunks(*block_bytes) {
                        encoder.write_all(block).unwrap();
                        encoder.flush().unwrap();
                    }
                    encoder.finish().unwrap();
                }
                file.extend([0; 9]);
                Some(file)
            }
            Recipe::Built(file) => Some(file.clone()),
            Recipe::Foreign { .. } => None,
        }
    }
}

/// What hufz makes of `file`, given a base that it may need.
pub fn expand_against(file: &[u8], base: &'static [u8]) -> hufz::Result<Vec<u8>> {
    let mut original = Vec::new();
    Expander::new(&ExpandOptions::new()).with_base(Base::from_bytes(base)).expand_to_vec(file, &mut original)?;
    Ok(original)
}

pub fn all() -> Vec<Case> {
    let first = [frames(), prefix_codes(), planes(), run_lengths(), lzw(), lz77(), foreign()];
    let second =
        [lz77_second::cases(), numbers::cases(), bwt::cases(), adaptive::cases(), gzip::cases(), difference::cases()];
    first.into_iter().chain(second).flatten().collect()
}

fn with(method: Method) -> Options {
    Options::new().method(method)
}

fn huf(stem: &str, original: Vec<u8>, options: Options) -> Case {
    Case { name: format!("{stem}.huf"), original, recipe: Recipe::Frame(options) }
}

fn built(stem: &str, (original, file): (Vec<u8>, Vec<u8>)) -> Case {
    Case { name: format!("{stem}.huf"), original, recipe: Recipe::Built(file) }
}

fn frames() -> Vec<Case> {
    let joined = Recipe::Joined { options: with(Method::Auto), frame_bytes: 3000, block_bytes: 1000 };
    vec![
        huf("empty", Vec::new(), Options::new()),
        huf("stored", noise(300, 256), Options::new()),
        huf("long-blocks", vec![7; 9 << 20], Options::new()),
        huf("index", [vec![7; 9 << 20], noise(100, 256)].concat(), Options::new()),
        Case { name: "joined.huf".into(), original: patchwork(2000), recipe: joined },
    ]
}

fn prefix_codes() -> Vec<Case> {
    let huffman = || with(Method::Huffman);
    let mut cases = vec![
        huf("huffman-serial", story(), huffman()),
        huf("huffman-one-symbol", vec![b'a'; 500], huffman()),
        huf("huffman-by-node", words(5000), huffman()),
        huf("huffman-passes", sparse(70_001, 9), huffman()),
        huf("huffman-segments", patchwork(3072), huffman().level(9)),
        built("huffman-flat-8", built::flat_over_all_bytes()),
        huf("shannon-fano-serial", story(), with(Method::ShannonFano)),
        huf("shannon-fano-by-node", words(5000), with(Method::ShannonFano)),
        huf("shannon-fano-symbol-bits-12", sparse(1001, 5), with(Method::ShannonFano).symbol_bits(12)),
        huf("huffman-symbol-bits-1", vec![255; 100], huffman().symbol_bits(1)),
    ];
    cases.extend(
        (2..=16).map(|bits| huf(&format!("huffman-symbol-bits-{bits}"), sparse(1001, 5), huffman().symbol_bits(bits))),
    );
    cases.extend((1..=7).map(|depth| huf(&format!("huffman-flat-{depth}"), flat(depth), huffman().width(1))));
    cases
}

fn planes() -> Vec<Case> {
    let mut cases = vec![
        huf("planes-floats", floats(4096), Options::new()),
        huf("planes-lead-and-tail", [&b"abc"[..], &floats(4096), b"de"].concat(), Options::new()),
        huf("planes-stripes", [terraces(131_072), words(3000)].concat(), with(Method::Auto)),
        huf("planes-lz77", terraces(80_000), with(Method::Auto)),
    ];
    cases.extend(
        [2, 4, 8].map(|width| {
            huf(&format!("planes-width-{width}"), ramp(2048, width as usize), Options::new().width(width))
        }),
    );
    cases
}

fn run_lengths() -> Vec<Case> {
    vec![
        huf("rle-bytes", runs(40), with(Method::Rle)),
        huf("rle-bytes-ending-in-literals", [runs(5), story()].concat(), with(Method::Rle)),
        huf("rle-bits", ring(200, 0), with(Method::Rle)),
        huf("rle-bits-from-one", ring(200, 255), with(Method::Rle)),
    ]
}

/// Enough different strings for codes of 16 bits.
fn varied() -> Vec<u8> {
    noise(235_000, 4)
}

/// Data on which a small dictionary goes stale.
fn changing() -> Vec<u8> {
    [words(12_000), sparse(30_000, 20), noise(12_000, 2), words(6000)].concat()
}

fn lzw() -> Vec<Case> {
    let lzw = |bits| with(Method::Lzw).max_bits(bits);
    let mut cases = vec![huf("lzw-clears", changing(), lzw(10)), huf("lzw-wide-codes", varied(), lzw(16))];
    cases.extend(
        (10..=16).map(|bits| huf(&format!("lzw-max-bits-{bits}"), [words(4000), vec![0; 40_000]].concat(), lzw(bits))),
    );
    cases
}

fn lz77() -> Vec<Case> {
    let mut cases = vec![built("lz77-sections", built::two_sections())];
    cases.extend((1..=9).map(|level| huf(&format!("lz77-level-{level}"), echoes(), with(Method::Lz77).level(level))));
    cases
}

fn foreign() -> Vec<Case> {
    let case = |name: &str, original, format, flags: &str| Case {
        name: name.into(),
        original,
        recipe: Recipe::Foreign { format, flags: flags.into() },
    };
    let mut cases = vec![
        case("empty.Z", Vec::new(), "z", ""),
        case("clears.Z", changing(), "z", "--max-bits 10"),
        case("wide-codes.Z", varied(), "z", ""),
        case("empty.plain", Vec::new(), "plain", ""),
        case("one-symbol.plain", vec![b'a'; 500], "plain", ""),
        case("huffman.plain", story(), "plain", ""),
        case("shannon-fano.plain", story(), "plain", "--method shannon-fano"),
    ];
    cases.extend(
        (10..=16).map(|bits| case(&format!("max-bits-{bits}.Z"), words(4000), "z", &format!("--max-bits {bits}"))),
    );
    cases
}

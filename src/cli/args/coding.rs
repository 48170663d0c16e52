//! The flags that say how to compress, and which of them go together.

use std::ops::RangeInclusive;

use anyhow::Result;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::format::Format;
use super::level::Level;
use crate::cli::display::failure::usage;
use crate::{Method, Options};

/// How to compress.
#[derive(clap::Args)]
#[command(next_help_heading = "Compressing")]
pub struct Coding {
    /// How to code the data: huffman, the default, is the fastest, and auto picks the smallest for each block
    #[arg(short, long, value_parser = method_parser(Method::ALL), ignore_case = true)]
    pub method: Option<Method>,

    #[command(flatten)]
    level: Level,

    /// The kind of file: z is Unix compress, plain the textbook's bare trie and codewords [default: huf]
    #[arg(long, ignore_case = true)]
    pub format: Option<Format>,

    /// For huffman and auto: the bytes in each value of an array, 1, 2, 4 or 8 [default: auto]
    #[arg(long, value_name = "BYTES", value_parser = parse_width)]
    width: Option<Width>,

    /// For huffman and shannon-fano: the bits in a symbol, 1 to 16 [default: 8]
    #[arg(long, value_name = "BITS", value_parser = parse_symbol_bits)]
    symbol_bits: Option<u32>,

    /// For lzw and .Z: the bits in the widest code, 10 to 16 [default: 16]
    #[arg(long, value_name = "BITS", value_parser = parse_max_bits)]
    max_bits: Option<u32>,
}

#[derive(Clone, Copy)]
enum Width {
    Auto,
    Bytes(u32),
}

/// Reads the name of one of `methods`. The argument must have `ignore_case` set to take any letter case.
pub fn method_parser(methods: &'static [Method]) -> impl TypedValueParser<Value = Method> {
    PossibleValuesParser::new(methods.iter().map(|method| method.name())).try_map(move |name| {
        methods.iter().copied().find(|method| method.name().eq_ignore_ascii_case(&name)).ok_or("no such method")
    })
}

/// Reads the value of `--symbol-bits`.
pub fn parse_symbol_bits(text: &str) -> Result<u32, String> {
    parse_within(text, Options::SYMBOL_BITS)
}

/// Reads the value of `--max-bits`.
pub fn parse_max_bits(text: &str) -> Result<u32, String> {
    parse_within(text, Options::MAX_BITS).map_err(|expected| match text.parse() {
        Ok(9) => format!("9-bit .Z files have several dialects, and none suits every reader; {expected}"),
        _ => expected,
    })
}

fn parse_within(text: &str, range: RangeInclusive<u32>) -> Result<u32, String> {
    let number = text.parse().ok().filter(|number| range.contains(number));
    number.ok_or_else(|| format!("expected {} to {}", range.start(), range.end()))
}

fn parse_width(text: &str) -> Result<Width, String> {
    match text.parse() {
        Ok(bytes) if Options::WIDTHS_BYTES.contains(&bytes) => Ok(Width::Bytes(bytes)),
        _ if text.eq_ignore_ascii_case("auto") => Ok(Width::Auto),
        _ => Err(format!(
            "expected auto, {}",
            Vec::from_iter(Options::WIDTHS_BYTES.iter().map(u32::to_string)).join(", ")
        )),
    }
}

impl Coding {
    /// The format and the library's options, or a usage error if the flags contradict each other.
    pub fn resolve(&self) -> Result<(Format, Options)> {
        let format = self.format.unwrap_or_default();
        let method = self.method.unwrap_or(if format == Format::Z { Method::Lzw } else { Method::default() });
        if let Some(conflict) = self.conflict(format, method) {
            return Err(usage(conflict));
        }
        let mut options = Options::new().method(method);
        options = self.level.0.into_iter().fold(options, Options::level);
        options.symbol_bits = self.symbol_bits.unwrap_or(options.symbol_bits);
        options.max_bits = self.max_bits.unwrap_or(options.max_bits);
        if let Some(Width::Bytes(bytes)) = self.width {
            options = options.width(bytes);
        }
        Ok((format, options))
    }

    fn conflict(&self, format: Format, method: Method) -> Option<String> {
        let has_trie = matches!(method, Method::Huffman | Method::ShannonFano);
        let has_planes = matches!(method, Method::Huffman | Method::Auto);
        let symbols_are_bytes = self.symbol_bits.is_none_or(|bits| bits == u8::BITS);
        let has_width = self.width.is_some();
        Some(match format {
            Format::Z if method != Method::Lzw => {
                format!("--format z does not go with --method {method}: a .Z file always holds lzw")
            }
            Format::Plain if !has_trie => {
                format!("--format plain does not go with --method {method}: it holds a huffman or shannon-fano trie")
            }
            Format::Plain if !symbols_are_bytes => {
                "--format plain does not go with --symbol-bits: its symbols always have 8 bits".to_owned()
            }
            Format::Z | Format::Plain if has_width => {
                format!("--format {} does not go with --width: only .huf files have byte planes", format.name())
            }
            _ if self.symbol_bits.is_some() && !has_trie => {
                format!("--symbol-bits does not go with {method}: it is for --method huffman and shannon-fano")
            }
            _ if self.max_bits.is_some() && method != Method::Lzw => {
                format!("--max-bits does not go with {method}: it is for --method lzw and --format z")
            }
            _ if has_width && !has_planes => {
                format!("--width does not go with {method}: it is for --method huffman and auto")
            }
            _ if has_width && !symbols_are_bytes => {
                "--width does not go with --symbol-bits: planes are made of 8-bit symbols".to_owned()
            }
            _ => return None,
        })
    }
}

//! The flags that say how to compress, and which of them go together.

use std::ops::RangeInclusive;
use std::time::Duration;

use anyhow::Result;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use hufz::{Method, NumberType, Options};

use super::format::Format;
use super::level::Level;
use crate::display::failure::usage;

/// A higher level asks for size, which the default method cannot give.
const MAX_LEVEL_FOR_SPEED: u32 = 3;

/// How to compress.
#[derive(clap::Args)]
#[command(next_help_heading = "Compressing")]
pub struct Coding {
    /// huffman (the default, and the fastest), auto (picks for each block), lz77 or bwt (text), numbers (arrays),
    /// rle, lzw, shannon-fano or adaptive
    #[arg(short, long, value_parser = method_parser(Method::ALL), ignore_case = true, hide_possible_values = true)]
    method: Option<Method>,

    #[command(flatten)]
    level: Level,

    /// huf (the default), gzip, z (Unix compress) or plain (the textbook's bare trie and codewords)
    #[arg(long, ignore_case = true, hide_possible_values = true)]
    pub format: Option<Format>,

    /// For numbers and auto: the values' type, such as f32, i16be or u8x3 [default: found from a sample]
    #[arg(long = "type", value_name = "TYPE")]
    number_type: Option<NumberType>,

    /// For numbers and auto: the records in each row of a grid or an image [default: found from a sample]
    #[arg(long, value_name = "RECORDS", value_parser = parse_row)]
    row: Option<u32>,

    /// For huffman and auto: the bytes in each value of an array, 1, 2, 4 or 8 [default: auto]
    #[arg(long, value_name = "BYTES", value_parser = parse_width)]
    width: Option<Width>,

    /// For huffman and shannon-fano: the bits in a symbol, 1 to 16 [default: 8]
    #[arg(long, value_name = "BITS", value_parser = parse_symbol_bits)]
    symbol_bits: Option<u32>,

    /// For lzw and .Z: the bits in the widest code, 10 to 16 [default: 16]
    #[arg(long, value_name = "BITS", value_parser = parse_max_bits)]
    max_bits: Option<u32>,

    /// Cut blocks by their content, so that a small change to the input leaves most of the output the same
    #[arg(long)]
    rsyncable: bool,

    /// Write out input that has waited this many milliseconds, so that it can be expanded
    #[arg(long, value_name = "MS", value_parser = parse_milliseconds)]
    pub flush_timeout: Option<Duration>,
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

fn parse_row(text: &str) -> Result<u32, String> {
    parse_within(text, 1..=u32::MAX)
}

fn parse_milliseconds(text: &str) -> Result<Duration, &'static str> {
    text.parse().map(Duration::from_millis).map_err(|_| "expected a whole number of milliseconds, such as 100")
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
    pub fn resolve(&self, has_base: bool) -> Result<(Format, Options)> {
        let (format, method) = (self.format.unwrap_or_default(), self.method());
        if let Some(conflict) =
            self.conflict_with_format(format, method, has_base).or(self.conflict_with_method(method))
        {
            return Err(usage(conflict));
        }
        let width_bytes = self.width.and_then(|width| if let Width::Bytes(bytes) = width { Some(bytes) } else { None });
        let options = Options::new().method(method).rsyncable(self.rsyncable);
        let options = self.level.0.into_iter().fold(options, Options::level);
        let options = self.symbol_bits.into_iter().fold(options, Options::symbol_bits);
        let options = self.max_bits.into_iter().fold(options, Options::max_bits);
        let options = self.number_type.into_iter().fold(options, Options::number_type);
        let options = self.row.into_iter().fold(options, Options::row);
        Ok((format, width_bytes.into_iter().fold(options, Options::width)))
    }

    /// Whether the method is the default for .huf only because nothing asked for another.
    pub fn takes_default_method(&self) -> bool {
        self.method.is_none() && self.format.unwrap_or_default() == Format::Huf && self.method() == Method::default()
    }

    fn method(&self) -> Method {
        self.method_and_origin().0
    }

    /// The method that is named, or else the one that the other options need or ask for, with a clause that says so.
    fn method_and_origin(&self) -> (Method, &'static str) {
        if let Some(method) = self.method {
            return (method, "");
        }
        match self.format.unwrap_or_default() {
            Format::Gzip => (Method::Lz77, ", which --format gzip implies"),
            Format::Z => (Method::Lzw, ", which --format z implies"),
            Format::Plain => (Method::Huffman, ", which --format plain implies"),
            Format::Huf if self.symbol_bits.is_some() => (Method::Huffman, ", which --symbol-bits implies"),
            Format::Huf if self.level.0 > Some(MAX_LEVEL_FOR_SPEED) => (Method::Auto, ", which this level implies"),
            Format::Huf if self.number_type.is_some() => (Method::Numbers, ", which --type implies"),
            Format::Huf if self.row.is_some() => (Method::Numbers, ", which --row implies"),
            Format::Huf => (Method::default(), ", the default"),
        }
    }

    fn symbols_are_bytes(&self) -> bool {
        self.symbol_bits.is_none_or(|bits| bits == u8::BITS)
    }

    fn conflict_with_format(&self, format: Format, method: Method, has_base: bool) -> Option<String> {
        let is_huf = format == Format::Huf;
        let (holds_method, methods) = match format {
            Format::Huf => (true, ""),
            Format::Gzip => {
                (matches!(method, Method::Lz77 | Method::Huffman | Method::Auto), "it holds lz77, or huffman alone")
            }
            Format::Z => (method == Method::Lzw, "a .Z file always holds lzw"),
            Format::Plain => (has_trie(method), "it holds a huffman or shannon-fano trie"),
        };
        let has_byte_symbols = matches!(format, Format::Gzip | Format::Plain);
        let method_flag = format!("--method {method}");
        let rules = [
            (!holds_method, method_flag.as_str(), methods),
            (has_byte_symbols && !self.symbols_are_bytes(), "--symbol-bits", "its symbols always have 8 bits"),
            (!is_huf && self.width.is_some(), "--width", "only .huf files have byte planes"),
            (!is_huf && self.number_type.is_some(), "--type", "only .huf files model numbers"),
            (!is_huf && self.row.is_some(), "--row", "only .huf files model numbers"),
            (!is_huf && has_base, "--base", "only .huf files hold differences"),
            (
                !is_huf && self.flush_timeout.is_some(),
                "--flush-timeout",
                "it ends a block early, which hufz does only for .huf files",
            ),
            (!format.is_framed() && self.rsyncable, "--rsyncable", "only .huf and gzip files have blocks"),
        ];
        let (_, flag, reason) = rules.into_iter().find(|&(is_broken, ..)| is_broken)?;
        Some(format!("--format {} does not go with {flag}: {reason}", format.name()))
    }

    fn conflict_with_method(&self, method: Method) -> Option<String> {
        let has_planes = matches!(method, Method::Huffman | Method::Auto);
        let has_numbers = matches!(method, Method::Numbers | Method::Auto);
        let rules = [
            (self.symbol_bits.is_some() && !has_trie(method), "--symbol-bits", "huffman and shannon-fano"),
            (self.max_bits.is_some() && method != Method::Lzw, "--max-bits", "lzw and --format z"),
            (self.width.is_some() && !has_planes, "--width", "huffman and auto"),
            (self.number_type.is_some() && !has_numbers, "--type", "numbers and auto"),
            (self.row.is_some() && !has_numbers, "--row", "numbers and auto"),
        ];
        if let Some((_, flag, methods)) = rules.into_iter().find(|&(is_broken, ..)| is_broken) {
            let (_, origin) = self.method_and_origin();
            return Some(format!("{flag} does not go with {method}{origin}: it is for --method {methods}"));
        }
        (self.width.is_some() && !self.symbols_are_bytes())
            .then(|| "--width does not go with --symbol-bits: planes are made of 8-bit symbols".to_owned())
    }
}

fn has_trie(method: Method) -> bool {
    matches!(method, Method::Huffman | Method::ShannonFano)
}

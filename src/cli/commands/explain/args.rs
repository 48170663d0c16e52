//! The flags of `hufz explain`, and which of them go together.

use std::path::PathBuf;

use crate::Method;
use crate::cli::args::coding::{method_parser, parse_symbol_bits};
use crate::cli::explanation::{Encoding, Reading};

/// The arguments of `hufz explain`.
#[derive(clap::Args)]
pub struct Args {
    /// The file to explain; none, or `-`, is standard input
    #[arg(value_name = "FILE")]
    pub file: Option<PathBuf>,

    /// Explain this text, counting characters
    #[arg(long, value_name = "STRING", conflicts_with = "file", allow_hyphen_values = true)]
    pub text: Option<String>,

    /// The method to show; for auto, see `hufz compare`
    #[arg(short, long, value_parser = method_parser(Method::ALL), ignore_case = true, default_value = "huffman")]
    pub method: Method,

    /// Count the characters of a file, not its bytes: UTF-8, or UTF-16 with a byte-order mark
    #[arg(long, conflicts_with_all = ["symbol_bits", "bits"])]
    chars: bool,

    /// Count symbols of 1 to 16 bits; with rle, 1 gives the runs of the data's bits
    #[arg(long, value_name = "BITS", value_parser = parse_symbol_bits, conflicts_with_all = ["bits", "codes"])]
    symbol_bits: Option<u32>,

    /// Do not cut long tables
    #[arg(long)]
    pub all: bool,

    /// Print the same data as one JSON object
    #[arg(long)]
    pub json: bool,

    /// Show the queue after each merge, or each split
    #[arg(long, conflicts_with_all = ["codes", "dot"], help_heading = PREFIX_CODES)]
    pub steps: bool,

    /// Also draw the trie in an SVG file; `-` prints the drawing alone
    #[arg(long, value_name = "FILE", help_heading = PREFIX_CODES)]
    pub svg: Option<PathBuf>,

    /// Let --svg replace a file that exists
    #[arg(short, long, help_heading = PREFIX_CODES)]
    pub force: bool,

    /// Print the trie alone, for Graphviz
    #[arg(long, conflicts_with = "json", help_heading = PREFIX_CODES)]
    pub dot: bool,

    /// Check and use your own code, such as a=0,b=10,space=11; `comma` and `equals` are names too
    #[arg(long, value_name = "LIST", allow_hyphen_values = true, help_heading = PREFIX_CODES)]
    pub codes: Option<String>,

    /// Read these bits back with --codes
    #[arg(long, value_name = "BITS", requires = "codes", conflicts_with_all = ["file", "text"])]
    #[arg(help_heading = PREFIX_CODES)]
    pub decode: Option<String>,

    /// For rle: read a string of 0 and 1 as bits
    #[arg(long, help_heading = OTHER_METHODS)]
    bits: bool,

    /// For lzw: the starting dictionary, numbered from 0 [default: the 256 byte values]
    #[arg(long, value_name = "SYMBOLS", allow_hyphen_values = true, help_heading = OTHER_METHODS)]
    pub alphabet: Option<String>,
}

const PREFIX_CODES: &str = "Huffman, Shannon-Fano and your own code";
const OTHER_METHODS: &str = "Other methods";

impl Args {
    /// How the input becomes symbols.
    pub fn reading(&self) -> Reading {
        match self.symbol_bits {
            Some(bits) => Reading::Packed(bits),
            None if self.bits => Reading::BinaryDigits,
            None if self.text.is_some() || self.decode.is_some() => Reading::Characters(Some(Encoding::Utf8)),
            None if self.chars => Reading::Characters(None),
            None => Reading::Packed(u8::BITS),
        }
    }

    /// Whether the drawing takes the place of the explanation.
    pub fn prints_svg(&self) -> bool {
        self.svg.as_deref().is_some_and(crate::cli::files::is_standard_stream)
    }

    /// Why the flags make no sense together, if they do not.
    pub fn conflict(&self) -> Option<String> {
        let method = self.method;
        if method == Method::Auto {
            return Some("auto only picks among the other methods; `hufz compare FILE` shows how each does".into());
        } else if self.prints_svg() && (self.json || self.dot || self.steps) {
            return Some("`--svg -` prints the drawing alone; give --svg the name of a file".into());
        }
        let has_trie = matches!(method, Method::Huffman | Method::ShannonFano);
        let (tries, is_rle) = ("--method huffman and shannon-fano", method == Method::Rle);
        let width_suits = has_trie || (is_rle && self.symbol_bits == Some(1)) || self.symbol_bits == Some(u8::BITS);
        let flags = [
            ("--svg", self.svg.is_some(), has_trie, tries),
            ("--dot", self.dot, has_trie, tries),
            ("--symbol-bits", self.symbol_bits.is_some(), width_suits, tries),
            ("--codes", self.codes.is_some(), method == Method::Huffman, "your own code, and needs no --method"),
            ("--bits", self.bits, is_rle, "--method rle"),
            ("--alphabet", self.alphabet.is_some(), method == Method::Lzw, "--method lzw"),
        ];
        let (flag, _, _, purpose) = flags.into_iter().find(|&(_, is_given, suits, _)| is_given && !suits)?;
        Some(format!("{flag} does not go with {method}: it is for {purpose}"))
    }
}

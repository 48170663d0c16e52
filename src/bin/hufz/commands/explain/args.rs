//! The flags of `hufz explain`, and which of them go together.

use std::ffi::OsString;
use std::path::PathBuf;

use crate::args::coding::{method_parser, parse_symbol_bits};
use crate::explanation::{Encoding, Reading};
use hufz::Method;

/// The arguments of `hufz explain`.
#[derive(clap::Args)]
pub struct Args {
    /// The file to explain; none, or `-`, is standard input
    #[arg(value_name = "FILE")]
    pub file: Option<PathBuf>,

    /// Explain this text, counting characters
    #[arg(long, value_name = "STRING", allow_hyphen_values = true)]
    pub text: Option<String>,

    /// Take counts or probabilities, as in a=45,b=13 or a=0.4,b=40%,c=1/5, or a file of them
    #[arg(long, value_name = "LIST|FILE", allow_hyphen_values = true)]
    pub counts: Option<OsString>,

    /// huffman (the default), shannon-fano, adaptive, rle, lzw, lz77 or bwt
    #[arg(hide_possible_values = true, hide_default_value = true)]
    #[arg(short, long, value_parser = method_parser(Method::ALL), ignore_case = true, default_value = "huffman")]
    pub method: Method,

    /// Count the characters of a file, not its bytes: UTF-8, or UTF-16 with a byte-order mark
    #[arg(long)]
    chars: bool,

    /// Count symbols of 1 to 16 bits; with rle, 1 gives the runs of the data's bits
    #[arg(long, value_name = "BITS", value_parser = parse_symbol_bits)]
    symbol_bits: Option<u32>,

    /// Read back the bits of --codes or adaptive, or the codes of lzw
    #[arg(long, value_name = "CODED")]
    pub decode: Option<String>,

    /// Do not cut long tables
    #[arg(long)]
    pub all: bool,

    /// Print the same data as one JSON object
    #[arg(long)]
    pub json: bool,

    /// Show the queue after each merge, or each split
    #[arg(long, help_heading = PREFIX_CODES)]
    pub steps: bool,

    /// Also draw the trie; `-` prints the drawing alone
    #[arg(long, value_name = "FILE", help_heading = PREFIX_CODES)]
    pub svg: Option<PathBuf>,

    /// Let --svg replace a file that exists
    #[arg(short, long, help_heading = PREFIX_CODES)]
    pub force: bool,

    /// Print the trie alone, for Graphviz
    #[arg(long, help_heading = PREFIX_CODES)]
    pub dot: bool,

    /// Check and use your own code: a=0,b=10,space=11
    #[arg(long, value_name = "LIST", allow_hyphen_values = true, help_heading = PREFIX_CODES)]
    pub codes: Option<String>,

    /// For rle: read a string of 0 and 1 as bits
    #[arg(long, help_heading = OTHER_METHODS)]
    bits: bool,

    /// For lzw, adaptive and bwt: all the symbols, in order [default: by their values]
    #[arg(long, value_name = "SYMBOLS", allow_hyphen_values = true, help_heading = OTHER_METHODS)]
    pub alphabet: Option<String>,

    /// For lzw: the code of the first symbol [default: 0]
    #[arg(long, value_name = "CODE", help_heading = OTHER_METHODS)]
    pub first_code: Option<u16>,
}

const PREFIX_CODES: &str = "Tries and your own code";
const OTHER_METHODS: &str = "Other methods";
const NUMBERS_HAS_NO_STEPS: &str = "numbers has no steps to show: it guesses an array's type and predictor from \
    thousands of binary values, not symbol by symbol; `hufz compare FILE` says what it finds";

impl Args {
    /// How the input becomes symbols.
    pub fn reading(&self) -> Reading {
        match self.symbol_bits {
            Some(bits) => Reading::Packed(bits),
            None if self.bits => Reading::BinaryDigits,
            None if self.text.is_some() || self.decode.is_some() || self.counts.is_some() => {
                Reading::Characters(Some(Encoding::Utf8))
            }
            None if self.chars => Reading::Characters(None),
            None => Reading::Packed(u8::BITS),
        }
    }

    /// Whether a drawing takes the place of the explanation.
    pub fn prints_only_a_drawing(&self) -> bool {
        self.dot || self.prints_svg()
    }

    fn prints_svg(&self) -> bool {
        self.svg.as_deref().is_some_and(crate::files::is_standard_stream)
    }

    /// Why the flags make no sense together, if they do not.
    pub fn conflict(&self) -> Option<String> {
        let method = self.method;
        if method == Method::Auto {
            return Some("auto only picks among the other methods; `hufz compare FILE` shows how each does".into());
        } else if method == Method::Numbers {
            return Some(NUMBERS_HAS_NO_STEPS.into());
        } else if self.decode.is_some() && method == Method::Huffman && self.codes.is_none() {
            return Some("--decode needs a code to read with: --codes LIST, --method lzw or --method adaptive".into());
        } else if self.prints_svg() && (self.json || self.dot || self.steps) {
            return Some("`--svg -` prints the drawing alone; give --svg the name of a file".into());
        }
        let is_built = matches!(method, Method::Huffman | Method::ShannonFano);
        let (is_rle, is_lzw, is_adaptive) = (method == Method::Rle, method == Method::Lzw, method == Method::Adaptive);
        let (builders, tries) = ("--method huffman and shannon-fano", "--method huffman, shannon-fano and adaptive");
        let width_suits = is_built || (is_rle && self.symbol_bits == Some(1)) || self.symbol_bits == Some(u8::BITS);
        let (decodes, has_order) =
            (self.codes.is_some() || is_lzw || is_adaptive, is_lzw || is_adaptive || method == Method::Bwt);
        let flags = [
            ("--svg", self.svg.is_some(), is_built || is_adaptive, tries),
            ("--dot", self.dot, is_built || is_adaptive, tries),
            ("--symbol-bits", self.symbol_bits.is_some(), width_suits, builders),
            ("--counts", self.counts.is_some(), is_built, builders),
            ("--codes", self.codes.is_some(), method == Method::Huffman, "your own code, and needs no --method"),
            ("--decode", self.decode.is_some(), decodes, "--codes, and --method lzw and adaptive"),
            ("--bits", self.bits, is_rle, "--method rle"),
            ("--alphabet", self.alphabet.is_some(), has_order, "--method lzw, adaptive and bwt"),
            ("--first-code", self.first_code.is_some(), is_lzw, "--method lzw"),
        ];
        let (flag, _, _, purpose) = flags.into_iter().find(|&(_, is_given, suits, _)| is_given && !suits)?;
        Some(format!("{flag} does not go with {method}: it is for {purpose}"))
    }
}

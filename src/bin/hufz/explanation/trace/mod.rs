//! The run-length, LZW and LZ77 methods, followed step by step.
//!
//! The steps are those of the cores that compress uses. Their cost is the textbook's, with fields of
//! plain binary, since that is what a reader can check by hand; a `.huf` file packs them its own way.

mod lz77;
mod lzw;
mod rle;

pub use lzw::Dictionary;

use super::{Extent, Result, Source, Symbol};
use hufz::Method;

/// A method to follow, with its settings.
pub enum Tracer {
    Rle,
    Lzw(Dictionary),
    /// These codes, whose text is the input.
    LzwDecoding(Dictionary, Vec<u32>),
    Lz77,
}

/// One thing that a method puts out.
#[derive(Clone, Copy)]
pub enum Step<'a> {
    /// One symbol, `count` times.
    Run { symbol: Symbol, count: u64 },
    /// The longest string in LZW's dictionary, and the code of the entry that is made of it and the next symbol.
    Phrase { matched: &'a [Symbol], code: u32, entry: Option<(u32, Symbol)> },
    /// The string of a code that is read, and the entry that is made of the string before and its first symbol.
    Lookup { code: u32, string: &'a [Symbol], entry: Option<(u32, &'a [Symbol])> },
    /// Symbols that LZ77 sends as they are.
    Literals { position: u64, symbols: &'a [Symbol] },
    /// Symbols that LZ77 also found `distance` symbols earlier.
    Reference { position: u64, distance: usize, copied: &'a [Symbol] },
}

/// Where the steps go, as they are made.
type Visit<'a> = &'a mut dyn FnMut(Step<'_>) -> Result<()>;

/// What the steps add up to.
pub enum Cost {
    /// Bit runs alternate, so their `symbol_bits` is 0.
    Runs { runs: u64, count_bits: u32, symbol_bits: u32 },
    /// Each code is just wide enough for the dictionary of its time.
    Codes { codes: u64, first_bits: u32, widest_bits: u32, total_bits: u64 },
    /// Both widths include the bit that tells a literal from a reference.
    Tokens { level: u32, literals: u64, literal_bits: u32, references: u64, reference_bits: u32 },
}

impl Cost {
    pub fn payload_bits(&self) -> u64 {
        match *self {
            Self::Runs { runs, count_bits, symbol_bits } => runs * u64::from(count_bits + symbol_bits),
            Self::Codes { total_bits, .. } => total_bits,
            Self::Tokens { literals, literal_bits, references, reference_bits, .. } => {
                literals * u64::from(literal_bits) + references * u64::from(reference_bits)
            }
        }
    }
}

impl Tracer {
    pub fn method(&self) -> Method {
        match self {
            Self::Rle => Method::Rle,
            Self::Lzw(_) | Self::LzwDecoding(..) => Method::Lzw,
            Self::Lz77 => Method::Lz77,
        }
    }

    /// Hands every step to `visit`, in constant memory.
    pub fn run(&self, source: Source<'_>, visit: Visit<'_>) -> Result<(Extent, Cost)> {
        match self {
            Self::Rle => rle::trace(source, visit),
            Self::Lzw(dictionary) => dictionary.trace(source, visit),
            Self::LzwDecoding(dictionary, codes) => {
                Ok((source.read(|_| Ok(()))?, dictionary.trace_decoding(codes, visit)?))
            }
            Self::Lz77 => lz77::trace(source, visit),
        }
    }
}

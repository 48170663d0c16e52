//! The methods, and their names.

use std::fmt;
use std::str::FromStr;

use crate::error::{Error, Result};

/// How to compress. Expanding needs no such choice: every block names its own method.
///
/// ```
/// use hufz::{Method, Options};
///
/// let options = Options::new().method(Method::ShannonFano);
/// assert_eq!(hufz::expand(&hufz::compress(b"banana", &options)?)?, b"banana");
/// assert_eq!(Method::ShannonFano.to_string(), "shannon-fano");
/// for &method in Method::ALL {
///     assert_eq!(method.name().parse::<Method>()?, method);
/// }
/// # Ok::<(), hufz::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// An optimal prefix code, over byte planes where the data is an array. The fastest.
    #[default]
    Huffman,
    /// A prefix code built top-down. Never smaller than Huffman's.
    ShannonFano,
    /// Run lengths, of bytes or of bits. For bitmaps and sparse data.
    Rle,
    /// Lempel-Ziv-Welch, the method of Unix `compress`.
    Lzw,
    /// References to earlier data, then Huffman. Small on text, logs and programs, and fast to expand.
    Lz77,
    /// Whichever of the others suits each block.
    Auto,
    /// Arrays of integers or floats: each value is predicted, and what is left goes to Huffman.
    Numbers,
    /// Burrows-Wheeler block sorting, then Huffman. The smallest on text, and slow to expand.
    Bwt,
    /// One-pass Huffman, whose trie changes with every symbol. For learning.
    Adaptive,
}

impl Method {
    /// Every method of this version.
    pub const ALL: &[Self] = &[
        Self::Huffman,
        Self::ShannonFano,
        Self::Rle,
        Self::Lzw,
        Self::Lz77,
        Self::Auto,
        Self::Numbers,
        Self::Bwt,
        Self::Adaptive,
    ];

    /// What the program's `--method` calls it.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Huffman => "huffman",
            Self::ShannonFano => "shannon-fano",
            Self::Rle => "rle",
            Self::Lzw => "lzw",
            Self::Lz77 => "lz77",
            Self::Auto => "auto",
            Self::Numbers => "numbers",
            Self::Bwt => "bwt",
            Self::Adaptive => "adaptive",
        }
    }
}

impl fmt::Display for Method {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

impl FromStr for Method {
    type Err = Error;

    /// Reads a [`name`](Self::name), in any letter case.
    fn from_str(name: &str) -> Result<Self> {
        Self::ALL.iter().copied().find(|method| method.name().eq_ignore_ascii_case(name)).ok_or_else(|| {
            let names = Vec::from_iter(Self::ALL.iter().map(|method| method.name())).join(", ");
            Error::InvalidOption { reason: format!("there is no method {name:?}; choose from {names}") }
        })
    }
}

//! What `hufz explain` works out with the library's textbook, as data. Nothing here opens a file or prints.
//!
//! A [`Source`] gives symbols. For a prefix code, their [`Census`], or one made from given [`counts`],
//! leads to a [`BuiltCode`] or meets the user's [`OwnCode`]. The other methods are followed step by step:
//! [`adaptive`] Huffman, a [`BlockSort`], and the rest in a [`trace`].

pub mod adaptive;
mod alphabet;
mod block_sort;
mod census;
mod characters;
mod code;
pub mod counts;
mod error;
mod fraction;
mod legend;
mod notation;
mod own_code;
mod piece;
mod source;
pub mod steps;
pub mod trace;
mod unit;

pub use alphabet::Alphabet;
pub use block_sort::BlockSort;
pub use census::Census;
pub use characters::Encoding;
pub use code::{BuiltCode, Coded};
pub use error::{Error, Result};
pub use fraction::Fraction;
pub use legend::Legend;
pub use own_code::OwnCode;
pub use source::{Extent, Reading, Source};
pub use unit::{Symbol, Unit, quoted};

/// Compressed size over original size. An empty original has no ratio.
pub fn ratio(compressed: u64, original: u64) -> Option<f64> {
    (original > 0).then(|| compressed as f64 / original as f64)
}

/// The width of a field that holds values up to `largest`.
fn field_bits(largest: u64) -> u32 {
    largest.max(1).ilog2() + 1
}

//! Code tables, traces and drawings, as data first and text second. Nothing here opens a file.
//!
//! A [`Source`] gives symbols. For a prefix code, their [`Census`] leads to a [`BuiltCode`], or meets
//! the user's [`OwnCode`]. The other methods are followed step by step in a [`trace`]. What comes of
//! either is written as [`text`] or [`json`], and a trie can be [drawn](draw).

mod census;
mod characters;
mod code;
pub mod compare;
pub mod draw;
mod error;
pub mod json;
pub mod notation;
mod own_code;
mod source;
mod steps;
pub mod text;
pub mod trace;
mod unit;

pub use census::Census;
pub use characters::Encoding;
pub use code::{BuiltCode, Coded};
pub use error::{Error, Result};
pub use own_code::OwnCode;
pub use source::{Extent, Reading, Source};
pub use unit::Unit;

/// How much an explanation shows.
#[derive(Clone, Copy)]
pub struct Detail {
    /// Whether to show how the trie was built.
    pub steps: bool,
    /// Whether long tables are left uncut.
    pub all: bool,
}

impl Detail {
    /// Where a table or list is cut. The letters and punctuation of a sentence stay under it.
    fn rows(self) -> usize {
        if self.all { usize::MAX } else { 40 }
    }
}

/// Compressed size over original size. An empty original has no ratio.
fn ratio(compressed: u64, original: u64) -> Option<f64> {
    (original > 0).then(|| compressed as f64 / original as f64)
}

//! An [explanation](crate::explanation) as [`text`] or [`json`], and its trie [drawn](draw).

pub mod draw;
mod figures;
pub mod json;
pub mod text;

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

    /// Where a rotation is cut. There is always a limit, since the rotations of a file are its length squared.
    fn row_symbols(self, usual: usize) -> usize {
        if self.all { 256 } else { usual }
    }
}

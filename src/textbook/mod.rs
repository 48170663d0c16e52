//! The algorithms as a textbook gives them, for those who want a Huffman code and not a file.
//!
//! ```
//! use hufz::textbook::{Trie, count};
//!
//! let trie = Trie::huffman(count("abracadabra".chars()))?;
//! let bits = trie.encode("abracadabra".chars())?;
//! assert_eq!(bits.to_string(), "01101110100010101101110");
//! assert_eq!(trie.decode(bits.iter(), 11).collect::<hufz::Result<String>>()?, "abracadabra");
//! # Ok::<(), hufz::Error>(())
//! ```
//!
//! | method | items |
//! | --- | --- |
//! | Huffman and Shannon-Fano | [`count`], [`Trie`], its [`Node`]s, and [`Bits`] |
//! | adaptive Huffman | [`AdaptiveTrie`] |
//! | run lengths | [`runs`] |
//! | LZW | [`LzwEncoder`] and [`LzwDecoder`], which give [`Phrase`]s |
//! | LZ77 | [`repeats`], which gives [`Repeat`]s |
//! | block sorting | [`sort_rotations`] and [`move_to_front`] |
//!
//! These are the steps that `hufz explain` shows. They are written to be looked into, and are many
//! times slower than [`compress`](crate::compress). No argument makes them panic.

mod adaptive;
mod bits;
mod block_sorting;
mod lz77;
mod lzw;
mod node;
mod preorder;
#[cfg(test)]
mod tests;
mod trie;

use std::collections::BTreeMap;

pub use adaptive::AdaptiveTrie;
pub use bits::Bits;
pub use block_sorting::{move_to_front, sort_rotations};
pub use lz77::{Repeat, repeats};
pub use lzw::{LzwDecoder, LzwEncoder, Phrase};
pub use node::Node;
pub use trie::Trie;

/// How often each symbol occurs, ready for [`Trie::huffman`].
///
/// ```
/// let counts = hufz::textbook::count("to be or not to be".split(' '));
/// assert_eq!((counts["be"], counts["not"], counts.len()), (2, 1, 4));
/// ```
pub fn count<S: Ord>(symbols: impl IntoIterator<Item = S>) -> BTreeMap<S, u128> {
    let mut counts = BTreeMap::new();
    symbols.into_iter().for_each(|symbol| *counts.entry(symbol).or_default() += 1);
    counts
}

/// Each run of equal symbols, as the symbol and the run's length.
///
/// ```
/// let runs: Vec<_> = hufz::textbook::runs(b"aaabcc").collect();
/// assert_eq!(runs, [(&b'a', 3), (&b'b', 1), (&b'c', 2)]);
/// ```
pub fn runs<S: PartialEq>(symbols: &[S]) -> impl Iterator<Item = (&S, usize)> {
    symbols.chunk_by(S::eq).map(|run| (&run[0], run.len()))
}

/// The error for an argument that cannot be used.
fn invalid(reason: impl Into<String>) -> crate::Error {
    crate::Error::InvalidOption { reason: reason.into() }
}

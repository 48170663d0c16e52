//! Prefix codes, one step of the textbook to a file: [`count`] the symbols, build a [`Trie`] with a
//! [`heap`] (or by [`shannon_fano`] splits), write it in [`preorder`], and turn it into a
//! [`code_table`] for writing or a [`decode_table`] for reading.
//!
//! Long arrays of bytes take a shorter way, with no trie: only the codewords' [`lengths`], which [`regroup`] may adjust.

pub mod code_table;
pub mod count;
pub mod decode_table;
pub mod estimate;
pub mod heap;
pub mod lengths;
pub mod preorder;
pub mod regroup;
pub mod shannon_fano;
mod trie;

pub use count::Frequency;
pub use trie::{Node, NodeId, Symbol, Trie};

/// How much memory `items` holds.
pub fn held_bytes<T>(items: &Vec<T>) -> usize {
    items.capacity() * size_of::<T>()
}

#[cfg(test)]
mod tests;

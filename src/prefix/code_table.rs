//! Step 4: each symbol's codeword, which is the path from the root to its leaf.

use super::{Symbol, Trie, held_bytes};
use crate::bits::{BitWriter, MAX_BITS_AT_ONCE};

/// The codewords of a trie that was built from counts, in one machine word each: 0 for left, 1 for right.
#[derive(Default)]
pub struct CodeTable {
    /// Indexed by symbol: the codeword above a low byte that holds its length.
    entries: Vec<u64>,
}

impl CodeTable {
    /// Becomes the table for a trie whose symbols fit in `symbol_bits` bits.
    pub fn fill(&mut self, trie: &Trie, symbol_bits: u32) {
        self.entries.resize(1 << symbol_bits, 0);
        trie.for_each_leaf(|symbol, path, bits| {
            debug_assert!(bits <= MAX_BITS_AT_ONCE);
            self.entries[symbol as usize] = path << 8 | u64::from(bits);
        });
    }

    /// How much memory it holds.
    pub fn bytes(&self) -> usize {
        held_bytes(&self.entries)
    }

    /// Writes the codeword of `symbol`.
    #[inline]
    pub fn write(&self, symbol: Symbol, writer: &mut BitWriter<'_>) {
        let entry = self.entries[symbol as usize];
        writer.write(entry >> 8, u32::from(entry as u8));
    }
}

//! Step 4: each symbol's codeword, which is the path from the root to its leaf.

use std::collections::BTreeMap;

use bitvec::prelude::{BitVec, Msb0};

use super::{Symbol, Trie};
use crate::bits::{BitWriter, MAX_BITS_AT_ONCE};

/// A codeword of any length, first bit first: 0 for left, 1 for right.
pub type Codeword = BitVec<u8, Msb0>;

/// Every symbol's codeword. A lone leaf has the empty one.
pub fn codewords(trie: &Trie) -> BTreeMap<Symbol, Codeword> {
    let mut paths = trie.top_down(Codeword::new(), |parent, goes_right| {
        let mut path = parent.clone();
        path.push(goes_right);
        path
    });
    trie.leaves().map(|(id, symbol)| (symbol, std::mem::take(&mut paths[id as usize]))).collect()
}

/// The same codewords in one machine word each, for the loops that write them.
///
/// They always fit: a depth over 56 takes more than 2^32 symbols with either builder.
pub struct PackedTable {
    /// Indexed by symbol: the codeword above a low byte that holds its length.
    entries: Vec<u64>,
}

impl PackedTable {
    /// The table for a trie whose symbols fit in `symbol_bits` bits.
    pub fn new(trie: &Trie, symbol_bits: u32) -> Self {
        let paths =
            trie.top_down((0u64, 0u32), |&(path, bits), goes_right| (path << 1 | u64::from(goes_right), bits + 1));
        let mut entries = vec![0; 1 << symbol_bits];
        for (id, symbol) in trie.leaves() {
            let (path, bits) = paths[id as usize];
            debug_assert!(bits <= MAX_BITS_AT_ONCE);
            entries[symbol as usize] = path << 8 | u64::from(bits);
        }
        Self { entries }
    }

    /// Writes the codeword of `symbol`.
    #[inline]
    pub fn write(&self, symbol: Symbol, writer: &mut BitWriter<'_>) {
        let entry = self.entries[symbol as usize];
        writer.write(entry >> 8, u32::from(entry as u8));
    }
}

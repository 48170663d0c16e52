//! Step 5: from codewords back to symbols, several levels of the trie to a lookup.

use super::{Node, NodeId, Symbol, Trie, held_bytes};
use crate::bits::BitReader;

/// Levels that the first lookup takes. More make long codewords faster and the table slower to fill.
const MAX_FIRST_BITS: u32 = 12;
/// Levels that a further lookup takes. It bounds the table at 2^6 / 6 entries per inner node.
const MAX_FURTHER_BITS: u32 = 6;

#[derive(Clone, Copy, Default)]
struct Entry {
    /// The symbol, or where the next table starts.
    target: u32,
    used_bits: u8,
    /// The bits that index the next table; 0 at a leaf.
    next_bits: u8,
}

/// Lookup tables that stand for one trie.
#[derive(Default)]
pub struct DecodeTable {
    entries: Vec<Entry>,
    first_bits: u32,
    /// By node id.
    heights: Vec<u32>,
    /// Each item is a node, its first entry, and the bits above and below it in its table.
    to_fill: Vec<(NodeId, usize, u32, u32)>,
}

impl DecodeTable {
    /// Becomes the tables for reading `symbol_count` symbols. A short read gets a small table, so that the
    /// set-up never costs more than the reading.
    pub fn fill(&mut self, trie: &Trie, symbol_count: usize) {
        let Self { entries, first_bits, heights, to_fill } = self;
        heights.clear();
        for &node in trie.nodes() {
            heights.push(match node {
                Node::Leaf(_) => 0,
                Node::Inner { left, right } => 1 + heights[left as usize].max(heights[right as usize]),
            });
        }
        *first_bits = heights[trie.root() as usize].min(symbol_count.max(2).ilog2()).min(MAX_FIRST_BITS);
        entries.resize(1 << *first_bits, Entry::default());
        to_fill.push((trie.root(), 0, 0, *first_bits));
        while let Some((id, start, bits_above, bits_below)) = to_fill.pop() {
            let used_bits = bits_above as u8;
            match trie.node(id) {
                Node::Leaf(symbol) => {
                    entries[start..][..1 << bits_below].fill(Entry { target: symbol, used_bits, next_bits: 0 });
                }
                Node::Inner { left, right } if bits_below > 0 => {
                    to_fill.push((left, start, bits_above + 1, bits_below - 1));
                    to_fill.push((right, start + (1 << (bits_below - 1)), bits_above + 1, bits_below - 1));
                }
                Node::Inner { .. } => {
                    let (next_start, next_bits) = (entries.len(), heights[id as usize].min(MAX_FURTHER_BITS));
                    entries[start] = Entry { target: next_start as u32, used_bits, next_bits: next_bits as u8 };
                    entries.resize(next_start + (1 << next_bits), Entry::default());
                    to_fill.push((id, next_start, 0, next_bits));
                }
            }
        }
    }

    /// How much memory it holds.
    pub fn bytes(&self) -> usize {
        held_bytes(&self.entries) + held_bytes(&self.heights) + held_bytes(&self.to_fill)
    }

    /// Reads one codeword. The result means nothing if the reader has overrun.
    #[inline]
    pub fn read(&self, reader: &mut BitReader<'_>) -> Symbol {
        let mut entry = self.entries[reader.peek(self.first_bits) as usize];
        reader.skip(entry.used_bits.into());
        while entry.next_bits > 0 {
            // The zeros past the end could otherwise walk a deep trie once per symbol.
            if reader.overran() {
                return 0;
            }
            entry = self.entries[entry.target as usize + reader.peek(entry.next_bits.into()) as usize];
            reader.skip(entry.used_bits.into());
        }
        entry.target
    }
}

//! Step 3: the trie as bits. In preorder, 0 for an inner node, and 1 and the symbol for a leaf.

use super::{Node, NodeId, Symbol, Trie, held_bytes};
use crate::bits::{BitReader, BitWriter};
use crate::error::Damage;

/// A trie would need more leaves than its symbols' width allows.
pub const TOO_MANY_LEAVES: Damage = Damage("a trie has more leaves than there are symbols");
/// Two leaves have one symbol.
pub const REPEATED_SYMBOL: Damage = Damage("a trie has the same symbol twice");

/// Writes a trie that was built from counts, and whose symbols fit in `symbol_bits` bits.
pub fn write(trie: &Trie, symbol_bits: u32, writer: &mut BitWriter<'_>) {
    write_subtree(trie, trie.root(), symbol_bits, writer);
}

fn write_subtree(trie: &Trie, id: NodeId, symbol_bits: u32, writer: &mut BitWriter<'_>) {
    match trie.node(id) {
        Node::Leaf(symbol) => writer.write(1 << symbol_bits | u64::from(symbol), 1 + symbol_bits),
        Node::Inner { left, right } => {
            writer.write(0, 1);
            write_subtree(trie, left, symbol_bits, writer);
            write_subtree(trie, right, symbol_bits, writer);
        }
    }
}

/// The memory for reading tries.
#[derive(Default)]
pub struct Reading {
    trie: Trie,
    /// A bit for each symbol.
    seen: Vec<u64>,
    /// The inner nodes on the way to the current one, each with its left subtree once that is whole.
    ancestors: Vec<Option<NodeId>>,
}

impl Reading {
    /// How much memory it holds.
    pub fn bytes(&self) -> usize {
        self.trie.bytes() + held_bytes(&self.seen) + held_bytes(&self.ancestors)
    }
}

/// Reads a trie of symbols of up to 16 bits. It stops at a repeated symbol, or as soon as the trie
/// would need more leaves than there are symbols.
pub fn read<'a>(symbol_bits: u32, reader: &mut BitReader<'_>, memory: &'a mut Reading) -> Result<&'a Trie, Damage> {
    let (Reading { trie, seen, ancestors }, alphabet_size) = (memory, 1usize << symbol_bits);
    trie.clear();
    ancestors.clear();
    seen.clear();
    seen.resize(alphabet_size.div_ceil(64), 0);
    let mut inner_nodes = 0;
    loop {
        while reader.read(1) == 0 {
            inner_nodes += 1;
            if reader.overran() {
                return Err(Damage::ENDS_EARLY);
            } else if inner_nodes == alphabet_size {
                return Err(TOO_MANY_LEAVES);
            }
            ancestors.push(None);
        }
        let symbol = reader.read(symbol_bits) as Symbol;
        let (seen_word, seen_bit) = (&mut seen[symbol as usize / 64], 1 << (symbol % 64));
        if reader.overran() {
            return Err(Damage::ENDS_EARLY);
        } else if *seen_word & seen_bit != 0 {
            return Err(REPEATED_SYMBOL);
        }
        *seen_word |= seen_bit;

        let mut subtree = trie.add(Node::Leaf(symbol));
        while let Some(&Some(left)) = ancestors.last() {
            ancestors.pop();
            subtree = trie.add(Node::Inner { left, right: subtree });
        }
        match ancestors.last_mut() {
            Some(left) => *left = Some(subtree),
            None => return Ok(trie),
        }
    }
}

//! Step 3: the trie as bits. In preorder, 0 for an inner node, and 1 and the symbol for a leaf.

use super::{Node, NodeId, Symbol, Trie};
use crate::bits::{BitReader, BitWriter};
use crate::error::Damage;

/// A trie would need more leaves than its symbols' width allows.
pub const TOO_MANY_LEAVES: Damage = Damage("a trie has more leaves than there are symbols");
/// Two leaves have one symbol.
pub const REPEATED_SYMBOL: Damage = Damage("a trie has the same symbol twice");

/// Every node's id: a parent, then its left subtree, then its right.
pub fn walk(trie: &Trie) -> impl Iterator<Item = NodeId> {
    let mut to_visit = Vec::with_capacity(32);
    to_visit.push(trie.root());
    std::iter::from_fn(move || {
        let id = to_visit.pop()?;
        if let Node::Inner { left, right } = trie.node(id) {
            to_visit.extend([right, left]);
        }
        Some(id)
    })
}

/// Writes a trie whose symbols fit in `symbol_bits` bits.
pub fn write(trie: &Trie, symbol_bits: u32, writer: &mut BitWriter<'_>) {
    for id in walk(trie) {
        match trie.node(id) {
            Node::Inner { .. } => writer.write(0, 1),
            Node::Leaf(symbol) => writer.write(1 << symbol_bits | u64::from(symbol), 1 + symbol_bits),
        }
    }
}

/// Reads a trie of symbols of up to 16 bits. It stops at a repeated symbol, or as soon as the trie
/// would need more leaves than there are symbols.
pub fn read(symbol_bits: u32, reader: &mut BitReader<'_>) -> Result<Trie, Damage> {
    let alphabet_size = 1 << symbol_bits;
    let mut trie = Trie::with_room_for(alphabet_size.min(256));
    let mut seen = vec![0u64; alphabet_size.div_ceil(64)];
    // The inner nodes on the way to the current one, each with its left subtree once that is whole.
    let mut ancestors: Vec<Option<NodeId>> = Vec::with_capacity(32);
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

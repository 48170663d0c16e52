//! "Tries": reading one in preorder, and following codewords through it.

use std::collections::BTreeSet;

use super::conventions::BitStream;
use super::features::{Feature, Features};
use super::{Result, must};

/// Children are indexes into `Trie::nodes`.
#[derive(Clone, Copy)]
pub enum Node {
    Leaf { symbol: usize },
    Inner { left: usize, right: usize },
}

pub const ROOT: usize = 0;

pub struct Trie {
    /// In preorder.
    pub nodes: Vec<Node>,
}

impl Trie {
    /// This is a loop because a trie may be 65,535 levels deep, which is too much for recursion.
    pub fn read(bits: &mut BitStream, symbol_bits: usize) -> Result<Trie> {
        let mut nodes = Vec::new();
        let mut symbols = BTreeSet::new();
        let mut lacking_right_child = Vec::new();
        loop {
            let here = nodes.len();
            if !bits.bit()? {
                nodes.push(Node::Inner { left: here + 1, right: ROOT });
                lacking_right_child.push(here);
                continue;
            }
            let symbol = bits.field(symbol_bits)?;
            must(symbols.insert(symbol), "no symbol occurs twice in a trie")?;
            nodes.push(Node::Leaf { symbol });
            // A leaf ends a left subtree, so its sibling comes next, or else it ends the trie.
            match lacking_right_child.pop() {
                Some(parent) => nodes[parent] = Node::Inner { left: parent + 1, right: here + 1 },
                None => return Ok(Trie { nodes }),
            }
        }
    }

    /// Reads `count` codewords and gives their symbols.
    pub fn symbols(&self, bits: &mut BitStream, count: usize, met: &mut Features) -> Result<Vec<usize>> {
        met.note_if(self.nodes.len() == 1, Feature::EmptyCodeword);
        (0..count).map(|_| self.symbol(bits)).collect()
    }

    fn symbol(&self, bits: &mut BitStream) -> Result<usize> {
        let mut node = ROOT;
        loop {
            match self.nodes[node] {
                Node::Leaf { symbol } => return Ok(symbol),
                Node::Inner { left, right } => node = if bits.bit()? { right } else { left },
            }
        }
    }

    /// The symbols under `node` from left to right, if they all lie at one depth.
    pub fn flat_symbols(&self, node: usize) -> Option<Vec<usize>> {
        match self.nodes[node] {
            Node::Leaf { symbol } => Some(vec![symbol]),
            Node::Inner { left, right } => {
                let (left, right) = (self.flat_symbols(left)?, self.flat_symbols(right)?);
                (left.len() == right.len()).then(|| [left, right].concat())
            }
        }
    }
}

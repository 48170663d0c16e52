//! A trie as the by-node coder sees it: ranks for its leaves, and its flat subtrees as single steps.

use crate::prefix::{Node, NodeId, Trie};

/// What a subtree does with its list. A *rank* is a leaf's place from left to right, so the leaves
/// of a subtree have consecutive ranks and every fork is a threshold.
#[derive(Clone, Copy)]
pub enum Step {
    /// Writes nothing.
    Leaf { symbol: u8 },
    /// All its leaves lie `index_bits` below it. Writes each symbol's rank less `first_rank`.
    Flat { first_rank: u8, index_bits: u8 },
    /// Writes a bit for each symbol, set if its rank is `threshold` or more.
    Fork { left: u16, right: u16, threshold: u8 },
}

/// The steps for a trie of bytes.
pub struct Plan {
    /// The root is first.
    steps: Vec<Step>,
    /// By rank. Twice as long as needed, so that a whole table starts at any rank.
    symbols: [u8; 512],
    leaf_count: usize,
}

impl Plan {
    pub const ROOT: u16 = 0;

    /// The plan for a trie of 256 leaves at most, which also bounds the recursion.
    pub fn new(trie: &Trie) -> Self {
        let flat_heights =
            trie.bottom_up(|_| Some(0u8), |&left, &right| left.filter(|_| left == right).map(|height| height + 1));
        let mut plan = Self { steps: Vec::with_capacity(64), symbols: [0; 512], leaf_count: 0 };
        plan.add_steps(trie, &flat_heights, trie.root());
        plan
    }

    fn add_steps(&mut self, trie: &Trie, flat_heights: &[Option<u8>], id: NodeId) -> u16 {
        let (index, first_rank) = (self.steps.len(), self.leaf_count as u8);
        self.steps.push(Step::Leaf { symbol: 0 });
        self.steps[index] = match (trie.node(id), flat_heights[id as usize]) {
            (Node::Leaf(symbol), _) => {
                self.add_leaves(trie, id);
                Step::Leaf { symbol: symbol as u8 }
            }
            (Node::Inner { .. }, Some(index_bits)) => {
                self.add_leaves(trie, id);
                Step::Flat { first_rank, index_bits }
            }
            (Node::Inner { left, right }, None) => {
                let left = self.add_steps(trie, flat_heights, left);
                let threshold = self.leaf_count as u8;
                Step::Fork { left, threshold, right: self.add_steps(trie, flat_heights, right) }
            }
        };
        index as u16
    }

    fn add_leaves(&mut self, trie: &Trie, id: NodeId) {
        match trie.node(id) {
            Node::Leaf(symbol) => {
                self.symbols[self.leaf_count] = symbol as u8;
                self.leaf_count += 1;
            }
            Node::Inner { left, right } => {
                self.add_leaves(trie, left);
                self.add_leaves(trie, right);
            }
        }
    }

    #[inline]
    pub fn step(&self, index: u16) -> Step {
        self.steps[usize::from(index)]
    }

    /// The table from an index in a flat subtree to its symbol.
    #[inline]
    pub fn symbols_from(&self, first_rank: u8) -> &[u8; 256] {
        &self.symbols[usize::from(first_rank)..].as_chunks().0[0]
    }

    /// The table from a symbol to its rank.
    pub fn ranks(&self) -> [u8; 256] {
        let mut ranks = [0; 256];
        for (rank, &symbol) in self.symbols[..self.leaf_count].iter().enumerate() {
            ranks[usize::from(symbol)] = rank as u8;
        }
        ranks
    }
}

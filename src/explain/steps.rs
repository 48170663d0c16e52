//! How a trie came about, read off the finished trie.

use std::collections::BTreeSet;

use crate::prefix::{Node, NodeId, Symbol, Trie, preorder};

/// An inner node: a merge of its children to Huffman, a split into them to Shannon and Fano.
#[derive(Clone, Copy)]
pub struct Fork {
    pub node: NodeId,
    pub left: NodeId,
    pub right: NodeId,
}

fn fork(trie: &Trie, node: NodeId) -> Option<Fork> {
    match trie.node(node) {
        Node::Inner { left, right } => Some(Fork { node, left, right }),
        Node::Leaf(_) => None,
    }
}

/// The splits of a Shannon-Fano trie, each group's before those of its halves.
pub fn splits(trie: &Trie) -> impl Iterator<Item = Fork> {
    preorder::walk(trie).filter_map(|node| fork(trie, node))
}

/// The symbols under `node`, from left to right.
pub fn symbols_under(trie: &Trie, node: NodeId) -> impl Iterator<Item = Symbol> {
    let mut to_visit = vec![node];
    std::iter::from_fn(move || {
        loop {
            match trie.node(to_visit.pop()?) {
                Node::Leaf(symbol) => return Some(symbol),
                Node::Inner { left, right } => to_visit.extend([right, left]),
            }
        }
    })
}

/// A replay of the heap's queue. The heap gave the leaves the first ids and each merge the next.
pub struct Queue<'a> {
    trie: &'a Trie,
    weights: &'a [u64],
    waiting: BTreeSet<(u64, NodeId)>,
    next_id: NodeId,
}

impl<'a> Queue<'a> {
    /// The queue before the first merge.
    pub fn new(trie: &'a Trie, weights: &'a [u64]) -> Self {
        let waiting: BTreeSet<_> = trie.leaves().map(|(id, _)| (weights[id as usize], id)).collect();
        Self { trie, weights, next_id: waiting.len() as NodeId, waiting }
    }

    /// The trees that wait, in the order in which the heap would give them out.
    pub fn trees(&self) -> impl ExactSizeIterator<Item = NodeId> {
        self.waiting.iter().map(|&(_, id)| id)
    }

    /// Makes the next merge, unless only one tree is left.
    pub fn merge(&mut self) -> Option<Fork> {
        let weight = *self.weights.get(self.next_id as usize)?;
        let merge = fork(self.trie, self.next_id)?;
        for child in [merge.left, merge.right] {
            self.waiting.remove(&(self.weights[child as usize], child));
        }
        self.waiting.insert((weight, merge.node));
        self.next_id += 1;
        Some(merge)
    }
}

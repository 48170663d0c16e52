//! How a trie came about, read off the finished trie.

use std::collections::BTreeSet;

use super::Symbol;
use hufz::textbook::Node;

/// A trie, root last. A node's id is its index.
pub type Nodes = [Node<Symbol>];

/// An inner node: a merge of its children to Huffman, a split into them to Shannon and Fano.
#[derive(Clone, Copy)]
pub struct Fork {
    pub node: usize,
    pub left: usize,
    pub right: usize,
}

fn fork(nodes: &Nodes, node: usize) -> Option<Fork> {
    nodes.get(node)?.children().map(|[left, right]| Fork { node, left, right })
}

/// The ids of `top` and the nodes under it, in preorder.
pub fn walk(nodes: &Nodes, top: Option<usize>) -> impl Iterator<Item = usize> {
    let mut to_visit = Vec::from_iter(top);
    std::iter::from_fn(move || {
        let id = to_visit.pop()?;
        to_visit.extend(nodes[id].children().into_iter().flatten().rev());
        Some(id)
    })
}

/// The splits of a Shannon-Fano trie, each group's before those of its halves.
pub fn splits(nodes: &Nodes) -> impl Iterator<Item = Fork> {
    walk(nodes, nodes.len().checked_sub(1)).filter_map(|node| fork(nodes, node))
}

/// The symbols under `node`, from left to right.
pub fn symbols_under(nodes: &Nodes, node: usize) -> impl Iterator<Item = Symbol> {
    walk(nodes, Some(node)).filter_map(|id| nodes[id].symbol().copied())
}

/// A replay of the heap's queue. The heap gave the leaves the first ids and each merge the next.
pub struct Queue<'a> {
    nodes: &'a Nodes,
    waiting: BTreeSet<(u128, usize)>,
    next_id: usize,
}

impl<'a> Queue<'a> {
    /// The queue before the first merge.
    pub fn new(nodes: &'a Nodes) -> Self {
        let leaves = nodes.len().div_ceil(2);
        Self { nodes, waiting: (0..leaves).map(|id| (nodes[id].weight(), id)).collect(), next_id: leaves }
    }

    /// The trees that wait, in the order in which the heap would give them out.
    pub fn trees(&self) -> impl ExactSizeIterator<Item = usize> {
        self.waiting.iter().map(|&(_, id)| id)
    }

    /// Makes the next merge, unless only one tree is left.
    pub fn merge(&mut self) -> Option<Fork> {
        let (merge, entry) = (fork(self.nodes, self.next_id)?, |id: usize| (self.nodes[id].weight(), id));
        for child in [merge.left, merge.right] {
            self.waiting.remove(&entry(child));
        }
        self.waiting.insert(entry(merge.node));
        self.next_id += 1;
        Some(merge)
    }
}

//! Reshapes a trie so that it is quick to code by node, keeping every codeword's length.

use std::cmp::Reverse;

use super::{Node, NodeId, Symbol, Trie};

/// Gathers the leaves of each depth into flat subtrees, one for each binary digit of their number.
/// A flat subtree is coded in one step, whatever its height. A leaf's sibling is never to its left,
/// unless that is a leaf too.
pub fn flatten(trie: &Trie) -> Trie {
    let leaves = leaves_by_depth(trie);
    let mut flattened = Trie::with_room_for(leaves.len());
    let mut subtrees: Vec<(u32, NodeId)> = Vec::with_capacity(64);
    for mut same_depth in leaves.chunk_by(|first, second| first.0 == second.0) {
        while let Some(&(depth, _)) = same_depth.first() {
            let height = same_depth.len().ilog2();
            let (group, rest) = same_depth.split_at(1 << height);
            subtrees.push((depth - height, add_flat_subtree(group, &mut flattened)));
            same_depth = rest;
        }
    }
    // Laid out deepest first, from right to left, two neighbours at one depth are always siblings.
    // A lone leaf was listed before any taller subtree of its depth, so it ends up furthest left.
    subtrees.reverse();
    subtrees.sort_by_key(|&(depth, _)| Reverse(depth));
    let mut unpaired: Vec<(u32, NodeId)> = Vec::with_capacity(32);
    for (mut depth, mut left) in subtrees {
        while let Some((_, right)) = unpaired.pop_if(|(right_depth, _)| *right_depth == depth) {
            (depth, left) = (depth - 1, flattened.add(Node::Inner { left, right }));
        }
        unpaired.push((depth, left));
    }
    flattened
}

/// The heap merges light leaves first, so going through its parents backwards lists the leaves of
/// each depth heaviest first. Those get the largest flat subtree, and so the fewest steps.
fn leaves_by_depth(trie: &Trie) -> Vec<(u32, Symbol)> {
    let depths = trie.depths();
    let children = trie.nodes().iter().rev().filter_map(|node| match *node {
        Node::Inner { left, right } => Some([right, left]),
        Node::Leaf(_) => None,
    });
    let mut leaves = Vec::with_capacity(depths.len());
    for id in std::iter::once(trie.root()).chain(children.flatten()) {
        if let Node::Leaf(symbol) = trie.node(id) {
            leaves.push((depths[id as usize], symbol));
        }
    }
    leaves.sort_by_key(|&(depth, _)| depth);
    leaves
}

fn add_flat_subtree(leaves: &[(u32, Symbol)], trie: &mut Trie) -> NodeId {
    let mut level_start = trie.nodes().len() as NodeId;
    for &(_, symbol) in leaves {
        trie.add(Node::Leaf(symbol));
    }
    while level_start < trie.root() {
        let level_end = trie.root() + 1;
        for left in (level_start..level_end).step_by(2) {
            trie.add(Node::Inner { left, right: left + 1 });
        }
        level_start = level_end;
    }
    trie.root()
}

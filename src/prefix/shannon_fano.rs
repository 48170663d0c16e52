//! Step 2, the older way: sort by weight and split into halves of nearly equal weight.

use std::cmp::Reverse;

use super::{Frequency, Node, NodeId, Trie};

/// Builds a Shannon-Fano trie over one or more symbols. Left to right, the leaves go from heaviest
/// to lightest; equal weights are in the order of their symbols.
pub fn build<Count: Copy + Into<u128>>(frequencies: &[Frequency<Count>]) -> Trie {
    let mut trie = Trie::default();
    rebuild(&mut frequencies.to_vec(), &mut trie);
    trie
}

/// The same in memory that is reused.
pub fn rebuild<Count: Copy + Into<u128>>(frequencies: &mut [Frequency<Count>], trie: &mut Trie) {
    frequencies.sort_unstable_by_key(|frequency| (Reverse(frequency.count.into()), frequency.symbol));
    trie.clear();
    add_subtree(frequencies, trie);
}

/// A half with two or more symbols weighs 2/3 of the whole at most, so the recursion stays shallow.
fn add_subtree<Count: Copy + Into<u128>>(sorted: &[Frequency<Count>], trie: &mut Trie) -> NodeId {
    if let [only] = sorted {
        return trie.add(Node::Leaf(only.symbol));
    }
    let (heavier, lighter) = sorted.split_at(most_even_split(sorted));
    let (left, right) = (add_subtree(heavier, trie), add_subtree(lighter, trie));
    trie.add(Node::Inner { left, right })
}

fn most_even_split<Count: Copy + Into<u128>>(sorted: &[Frequency<Count>]) -> usize {
    let total: u128 = sorted.iter().map(|frequency| frequency.count.into()).sum();
    let (mut split, mut left_weight) = (1, sorted[0].count.into());
    // Moving a symbol to the left evens the halves as long as its middle lies before the total's.
    while 2 * left_weight + sorted[split].count.into() < total {
        left_weight += sorted[split].count.into();
        split += 1;
    }
    split
}

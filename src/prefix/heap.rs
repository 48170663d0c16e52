//! Step 2: Huffman's algorithm. Join the two lightest trees until one is left.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Frequency, Node, NodeId, Trie};

/// The trees that are still to be joined, the lightest on top. It is empty between builds.
pub type Heap = BinaryHeap<Reverse<u128>>;

/// Builds an optimal trie over one or more symbols.
///
/// The leaves get the first ids, in the order given, and each merge adds the next id with the
/// lighter tree on its left. Ties go to the lower id, so the result is always the same.
pub fn build<Count: Copy + Into<u128>>(frequencies: &[Frequency<Count>]) -> Trie {
    let mut trie = Trie::default();
    rebuild(frequencies, &mut Heap::new(), &mut trie);
    trie
}

/// The same in memory that is reused.
pub fn rebuild<Count: Copy + Into<u128>>(frequencies: &[Frequency<Count>], heap: &mut Heap, trie: &mut Trie) {
    // One integer holds (weight, id), so that the heap compares without branching. That leaves a
    // total weight 96 bits at least.
    let id_bits = (2 * frequencies.len()).next_power_of_two().ilog2();
    let entry = |weight: u128, id: NodeId| Reverse(weight << id_bits | u128::from(id));
    let weight_and_id = |Reverse(key): Reverse<u128>| (key >> id_bits, (key & ((1 << id_bits) - 1)) as NodeId);

    trie.clear();
    heap.extend(frequencies.iter().map(|leaf| entry(leaf.count.into(), trie.add(Node::Leaf(leaf.symbol)))));
    while let (Some(lightest), Some(mut second)) = (heap.pop(), heap.peek_mut()) {
        let ((left_weight, left), (right_weight, right)) = (weight_and_id(lightest), weight_and_id(*second));
        // The joined tree takes the second's place, and sinks from there.
        *second = entry(left_weight + right_weight, trie.add(Node::Inner { left, right }));
    }
}

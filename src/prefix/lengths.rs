//! Step 2 for bytes, without a trie: only the length of each codeword, in fixed memory.
//!
//! Huffman's algorithm makes its joined trees in order of weight. So once the leaves are sorted, two
//! queues do the work of the [`heap`](super::heap), and give a code of the same cost.

use super::Trie;
use super::count::ByteCounts;
use crate::kernels::{GROUP_LEN, Kernels};

/// More levels than any trie over a block's bytes has. Huffman's have 33 at most.
pub const LEVELS: usize = 42;

/// The bytes, and the symbols that deflate has beside them.
const MAX_LEAVES: usize = 288;

/// A set of byte values, the lowest in bit 0 of the first word.
pub type ByteSet = [u64; 4];

/// The codeword lengths of a prefix code over bytes.
///
/// A leaf's *level* is its height above the deepest leaves, so that a heavier leaf is never lower.
pub struct Lengths {
    /// The bytes that have a leaf.
    pub present: ByteSet,
    /// Each leaf as its count above its byte, lightest first.
    leaves: [u32; 256],
    leaf_count: usize,
    /// How many of `leaves` lie at each level, from the front.
    pub leaves_per_level: [u16; LEVELS],
    /// The level of the root, which is the length of the longest codeword.
    pub root_level: usize,
}

impl Lengths {
    /// The lengths of an optimal code. Some count must be above 0, and all together 2^23 or about that at most.
    pub fn optimal(counts: &ByteCounts) -> Self {
        let mut lengths = Self::sorted_leaves(counts);
        lengths.set_depths(leaves_per_depth(lengths.leaves().iter().map(|leaf| leaf >> 8)));
        lengths
    }

    /// The lengths of `trie`, which was built for `counts`, given to the leaves in order of weight.
    pub fn of_trie(counts: &ByteCounts, trie: &Trie) -> Self {
        let mut lengths = Self::sorted_leaves(counts);
        let mut leaves_per_depth = [0; LEVELS];
        trie.for_each_leaf(|_, _, depth| leaves_per_depth[depth as usize] += 1);
        lengths.set_depths(leaves_per_depth);
        lengths
    }

    /// Moves the leaves so that these many lie at each depth, the heaviest nearest to the root.
    #[inline]
    pub fn set_depths(&mut self, leaves_per_depth: [u16; LEVELS]) {
        self.root_level = leaves_per_depth.iter().rposition(|&leaves| leaves > 0).unwrap_or(0);
        self.leaves_per_level = leaves_per_depth;
        self.leaves_per_level[..=self.root_level].reverse();
    }

    fn sorted_leaves(counts: &ByteCounts) -> Self {
        let (present, mut leaves, mut leaf_count) = (byte_set(counts), [0; 256], 0);
        for_each_member(&present, |byte| {
            leaves[leaf_count % 256] = counts[usize::from(byte)] << 8 | u32::from(byte);
            leaf_count += 1;
        });
        leaves[..leaf_count].sort_unstable();
        Self { present, leaves, leaf_count, leaves_per_level: [0; LEVELS], root_level: 0 }
    }

    /// Each leaf as its count above a low byte that holds its symbol, lightest first.
    pub fn leaves(&self) -> &[u32] {
        &self.leaves[..self.leaf_count]
    }

    /// The [`leaves`](Self::leaves) of each level, from level 0 to the root's.
    pub fn by_level(&self) -> impl Iterator<Item = &[u32]> {
        self.leaves_per_level[..=self.root_level]
            .iter()
            .scan(self.leaves(), |rest, &count| rest.split_off(..usize::from(count)))
    }

    /// The level of each byte that has a leaf.
    pub fn levels(&self) -> [u8; 256] {
        let mut levels = [0; 256];
        for (level, leaves) in self.by_level().enumerate() {
            leaves.iter().for_each(|&leaf| levels[usize::from(leaf as u8)] = level as u8);
        }
        levels
    }

    /// The bits of the codewords of all the bytes that were counted.
    pub fn payload_bits(&self) -> usize {
        let weights = self.by_level().map(|leaves| leaves.iter().map(|leaf| leaf >> 8).sum::<u32>());
        weights.enumerate().map(|(level, weight)| weight as usize * (self.root_level - level)).sum()
    }
}

/// How many leaves lie at each depth of an optimal trie for `weights`. There are 1 to [`MAX_LEAVES`] of them, the lightest
/// first, and all together they weigh less than 2^24.
#[inline]
pub fn leaves_per_depth(weights: impl ExactSizeIterator<Item = u32>) -> [u16; LEVELS] {
    /// Stands after the end of a queue. Two of them still add up.
    const NONE: u32 = u32::MAX / 2;
    let inner_count = weights.len() - 1;
    let (mut leaves, mut inners) = ([NONE; MAX_LEAVES + 2], [NONE; MAX_LEAVES + 2]);
    leaves.iter_mut().zip(weights).for_each(|(leaf, weight)| *leaf = weight);
    // For each inner node, how many others had become children before it was made.
    let mut inner_children = [0; MAX_LEAVES];
    let (mut leaf, mut inner) = (0, 0);
    for joined in 0..inner_count {
        let [leaf_0, leaf_1, inner_0, inner_1] = [leaves[leaf], leaves[leaf + 1], inners[inner], inners[inner + 1]];
        inners[joined] = (leaf_0 + leaf_1).min(leaf_0 + inner_0).min(inner_0 + inner_1);
        inner_children[joined] = inner as u16;
        // Which queue gives the next tree cannot be predicted, so this has no branch.
        let leaves_taken = usize::from(leaf_1 <= inner_0) + usize::from(leaf_0 <= inner_1);
        (leaf, inner) = (leaf + leaves_taken, inner + 2 - leaves_taken);
    }
    // The inner nodes of one depth were made in a row, and their inner children just before them.
    let (mut leaves_per_depth, mut depth, mut nodes) = ([0; LEVELS], 0, 1);
    let mut row = inner_count.saturating_sub(1)..inner_count;
    while nodes > 0 {
        leaves_per_depth[depth] = (nodes - row.len()) as u16;
        (depth, nodes, row) = (depth + 1, 2 * row.len(), usize::from(inner_children[row.start])..row.start);
    }
    leaves_per_depth
}

fn byte_set(counts: &ByteCounts) -> ByteSet {
    let occurs: [u8; 256] = std::array::from_fn(|byte| u8::from(counts[byte] > 0));
    let mut bits = [[0; 8]; 4];
    Kernels::best().mark_equal(occurs.as_chunks().0, &[[1; GROUP_LEN]; 4], &mut bits);
    bits.map(u64::from_le_bytes)
}

/// Hands the members of `set` to `visit`, lowest first.
#[inline]
pub fn for_each_member(set: &ByteSet, mut visit: impl FnMut(u8)) {
    for (index, mut word) in set.iter().copied().enumerate() {
        while word != 0 {
            visit(64 * index as u8 + word.trailing_zeros() as u8);
            word &= word - 1;
        }
    }
}

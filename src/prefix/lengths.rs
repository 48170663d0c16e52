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

/// How many leaves the loops here take in a step.
const AT_ONCE: usize = 32;

/// A set of byte values, the lowest in bit 0 of the first word.
pub type ByteSet = [u64; 4];

/// The codeword lengths of a prefix code over bytes.
///
/// A leaf's *level* is its height above the deepest leaves, so that a heavier leaf is never lower.
pub struct Lengths {
    /// The bytes that have a leaf.
    pub present: ByteSet,
    leaf_count: usize,
    /// The same, listed in order.
    symbols: [u8; 256],
    /// Each leaf as its count above its byte, lightest first.
    leaves: [u32; 256],
    /// The level of each of those, and room to fill many at once.
    levels: [u8; 256 + AT_ONCE],
    /// How many leaves lie at each level.
    pub leaves_per_level: [u16; LEVELS],
    /// The level of the root, which is the length of the longest codeword.
    pub root_level: usize,
}

impl Default for Lengths {
    fn default() -> Self {
        Self {
            present: [0; 4],
            leaf_count: 0,
            symbols: [0; 256],
            leaves: [0; 256],
            levels: [0; 256 + AT_ONCE],
            leaves_per_level: [0; LEVELS],
            root_level: 0,
        }
    }
}

impl Lengths {
    /// Becomes an optimal code. Some count must be above 0, and all together below 2^24.
    pub fn set_optimal(&mut self, counts: &ByteCounts) {
        Kernels::best().run(
            #[inline(always)]
            || {
                self.sort_leaves(counts);
                self.set_depths(leaves_per_depth(self.leaves().iter().map(|leaf| leaf >> 8)));
            },
        );
    }

    /// Takes the lengths of `trie`, which was built for `counts`, and gives them to the leaves in order of weight.
    pub fn set_from_trie(&mut self, counts: &ByteCounts, trie: &Trie) {
        let mut leaves_per_depth = [0; LEVELS];
        trie.for_each_leaf(|_, _, depth| leaves_per_depth[depth as usize] += 1);
        self.sort_leaves(counts);
        self.set_depths(leaves_per_depth);
    }

    /// Moves the leaves so that these many lie at each depth, the heaviest nearest to the root.
    #[inline(always)]
    pub fn set_depths(&mut self, leaves_per_depth: [u16; LEVELS]) {
        let used_depths = (0..).zip(leaves_per_depth).map(|(depth, leaves)| if leaves > 0 { depth } else { 0u16 });
        (self.root_level, self.leaves_per_level) = (used_depths.fold(0, u16::max).into(), [0; LEVELS]);
        let mut end = 0;
        for (level, &leaves) in leaves_per_depth[..=self.root_level].iter().rev().enumerate() {
            let mut start = end;
            (self.leaves_per_level[level], end) = (leaves, end + usize::from(leaves));
            while start < end {
                self.levels[start..][..AT_ONCE].fill(level as u8);
                start += AT_ONCE;
            }
        }
    }

    /// A leaf's place is the number of lighter ones. Vectors count those sooner than a sort could compare and move them,
    /// if the keys have 16 bits; that leaves the few heavy leaves of a short array to be sorted after all.
    #[inline(always)]
    fn sort_leaves(&mut self, counts: &ByteCounts) {
        const HEAVY: u32 = 255;
        let (mut keys, mut count, mut light_count) = ([i16::MAX; 256], 0, 0);
        self.present = byte_set(counts);
        for_each_member(&self.present, |byte| {
            let weight = counts[usize::from(byte)];
            (self.symbols[count % 256], keys[count % 256]) =
                (byte, (weight.min(HEAVY) << 8 | u32::from(byte)) as i16 ^ i16::MIN);
            (count, light_count) = (count + 1, light_count + usize::from(weight < HEAVY));
        });
        for (some_keys, symbols) in keys.as_chunks::<AT_ONCE>().0.iter().zip(self.symbols[..count].chunks(AT_ONCE)) {
            let mut places = [0u16; AT_ONCE];
            for &other in &keys[..count] {
                places = std::array::from_fn(|lane| places[lane] + u16::from(other < some_keys[lane]));
            }
            for (&symbol, &place) in symbols.iter().zip(&places) {
                self.leaves[usize::from(place as u8)] = counts[usize::from(symbol)] << 8 | u32::from(symbol);
            }
        }
        self.leaves[light_count..count].sort_unstable();
        self.leaf_count = count;
    }

    /// The bytes that have a leaf, in order.
    #[inline]
    pub fn symbols(&self) -> &[u8] {
        &self.symbols[..self.leaf_count]
    }

    /// Each leaf as its count above a low byte that holds its symbol, lightest first.
    #[inline]
    pub fn leaves(&self) -> &[u32] {
        &self.leaves[..self.leaf_count]
    }

    /// The symbol and the level of each of those.
    #[inline]
    pub fn leaf_levels(&self) -> impl DoubleEndedIterator<Item = (u8, u8)> {
        self.leaves().iter().zip(&self.levels).map(|(&leaf, &level)| (leaf as u8, level))
    }

    /// The level of each byte that has a leaf.
    #[inline]
    pub fn levels(&self) -> [u8; 256] {
        let mut levels = [0; 256];
        self.leaf_levels().for_each(|(symbol, level)| levels[usize::from(symbol)] = level);
        levels
    }

    /// The bits of the codewords of all the bytes that were counted.
    #[inline]
    pub fn payload_bits(&self) -> usize {
        let bits = |(leaf, &level): (&u32, &u8)| (leaf >> 8) * (self.root_level as u32 - u32::from(level));
        self.leaves().iter().zip(&self.levels).map(bits).sum::<u32>() as usize
    }
}

/// How many leaves lie at each depth of an optimal trie for `weights`. There are 1 to [`MAX_LEAVES`] of them, the lightest
/// first, and all together they weigh less than 2^24.
#[inline(always)]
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

#[inline(always)]
fn byte_set(counts: &ByteCounts) -> ByteSet {
    let occurs: [u8; 256] = std::array::from_fn(|byte| u8::from(counts[byte] > 0));
    let mut bits = [[0; 8]; 4];
    Kernels::best().mark_equal(occurs.as_chunks().0, &[[1; GROUP_LEN]; 4], &mut bits);
    bits.map(u64::from_le_bytes)
}

/// Hands the members of `set` to `visit`, lowest first.
#[inline(always)]
pub fn for_each_member(set: &ByteSet, mut visit: impl FnMut(u8)) {
    for (index, mut word) in set.iter().copied().enumerate() {
        while word != 0 {
            visit(64 * index as u8 + word.trailing_zeros() as u8);
            word &= word - 1;
        }
    }
}

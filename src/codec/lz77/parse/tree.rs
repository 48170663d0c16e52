//! Finds, for a position, the nearest match of every length.
//!
//! The positions with one hash form a binary search tree, ordered by the bytes that follow them.
//! Each new position becomes the root, so a search goes from near to far and from short to long.

use super::{Tables, common_bytes, hash, table_bits, word_at};

const TREE_HASH_BYTES: u32 = 4;
const MAX_ROOT_BITS: u32 = 18;
/// Matches shorter than the tree's hash come from a plain table, and pay only when near.
const SHORT_HASH_BYTES: u32 = 3;
const MAX_SHORT_BITS: u32 = 15;

/// How hard to search.
#[derive(Clone, Copy)]
pub struct Limits {
    /// The most nodes visited for one position.
    pub depth: usize,
    /// Comparing stops at this length, and such a match is taken without weighing others.
    pub enough_bytes: usize,
}

pub struct Tree<'a> {
    block: &'a [u8],
    limits: Limits,
    /// Position 0 stands for none, here and in `children`.
    roots: &'a mut [u32],
    short: &'a mut [u32],
    /// At twice a position, its lesser subtree; after that, its greater.
    children: &'a mut [u32],
}

impl<'a> Tree<'a> {
    pub fn new(block: &'a [u8], limits: Limits, tables: &'a mut Tables) -> Self {
        let (root_count, short_count) = (1 << table_bits(block, MAX_ROOT_BITS), 1 << table_bits(block, MAX_SHORT_BITS));
        let (slots, children) = tables.take(root_count + short_count, 2 * block.len());
        let (roots, short) = slots.split_at_mut(root_count);
        Self { block, limits, roots, short, children }
    }

    /// Adds `position`, which must be past all before it and 8 bytes from the end, and hands `found`
    /// the length and distance of ever longer matches.
    #[inline]
    pub fn insert(&mut self, position: usize, mut found: impl FnMut(usize, usize)) {
        let block = &self.block[..self.block.len().min(position + self.limits.enough_bytes)];
        let word = word_at(block, position);
        let swap = |table: &mut [u32], hash_bytes: u32| {
            let index = hash(word, hash_bytes) >> (u64::BITS - table.len().ilog2());
            std::mem::replace(&mut table[index as usize], position as u32) as usize
        };
        let mut longest = SHORT_HASH_BYTES as usize - 1;
        let mut report = |len: usize, earlier: usize| {
            if len > longest {
                longest = len;
                found(len, position - earlier);
            }
        };
        let nearest = swap(self.short, SHORT_HASH_BYTES);
        if nearest > 0 {
            report(common_bytes(block, nearest, position), nearest);
        }

        // For the lesser and the greater side: the link still to be set, and how many bytes all that
        // is left of the tree is known to share with this position.
        let (mut open_links, mut shared_bytes) = ([2 * position, 2 * position + 1], [0, 0]);
        let mut subtrees = [0, 0];
        let mut node = swap(self.roots, TREE_HASH_BYTES);
        for _ in 0..self.limits.depth {
            if node == 0 {
                break;
            }
            let known = shared_bytes[0].min(shared_bytes[1]);
            let len = known + common_bytes(block, node + known, position + known);
            report(len, node);
            if position + len == block.len() {
                // As far as anyone will look the two are equal, so the newer takes the older's place.
                subtrees = [self.children[2 * node], self.children[2 * node + 1]];
                break;
            }
            let side = usize::from(block[node + len] > block[position + len]);
            self.children[open_links[side]] = node as u32;
            (open_links[side], shared_bytes[side]) = (2 * node + 1 - side, len);
            node = self.children[open_links[side]] as usize;
        }
        self.children[open_links[0]] = subtrees[0];
        self.children[open_links[1]] = subtrees[1];
    }
}

//! Finds, for a position, the nearest match of every length.
//!
//! The positions with one hash form a binary search tree, ordered by the bytes that follow them.
//! Each new position becomes the root, so a search goes from near to far and from short to long.

use super::{Finder, Tables, common_bytes, hash, table_bits, word_at};
use crate::kernels::prefetch;

const HASH_BYTES: u32 = 4;
const MAX_ROOT_BITS: u32 = 18;

pub struct Tree<'a> {
    block: &'a [u8],
    /// The most nodes visited for one position.
    depth: usize,
    /// The tree is ordered by this many bytes. No search may ask for another number.
    key_bytes: usize,
    /// Position 0 stands for none, here and in `children`.
    roots: &'a mut [u32],
    /// At twice a position, its lesser subtree; after that, its greater.
    children: &'a mut [u32],
}

impl<'a> Tree<'a> {
    pub fn new(block: &'a [u8], depth: usize, key_bytes: usize, tables: &'a mut Tables) -> Self {
        let (roots, children) = tables.take(1 << table_bits(block, MAX_ROOT_BITS), 2 * block.len());
        Self { block, depth, key_bytes, roots, children }
    }

    #[inline(always)]
    fn root_index(&self, position: usize) -> usize {
        (hash(word_at(self.block, position), HASH_BYTES) >> (u64::BITS - self.roots.len().ilog2())) as usize
    }

    /// Each step of a search misses the cache twice. The first steps of the next ones need not.
    #[inline(always)]
    fn prefetch_after(&self, position: usize) {
        if position + 2 + 8 <= self.block.len() {
            prefetch(self.roots, self.root_index(position + 2));
            let next_root = self.roots[self.root_index(position + 1)] as usize;
            prefetch(self.children, 2 * next_root);
            prefetch(self.block, next_root);
        }
    }
}

impl Finder for Tree<'_> {
    fn insert(&mut self, position: usize) {
        self.search(position, self.key_bytes, |_, _| {});
    }

    #[inline]
    fn search(&mut self, position: usize, enough_bytes: usize, mut found: impl FnMut(usize, usize)) {
        debug_assert_eq!(enough_bytes, self.key_bytes);
        let block = &self.block[..self.block.len().min(position + enough_bytes)];
        self.prefetch_after(position);
        // For the lesser and the greater side: the link still to be set, and how many bytes all that
        // is left of the tree is known to share with this position.
        let (mut open_links, mut shared_bytes) = ([2 * position, 2 * position + 1], [0, 0]);
        let (mut subtrees, mut longest) = ([0, 0], 3);
        let mut node = std::mem::replace(&mut self.roots[self.root_index(position)], position as u32) as usize;
        for _ in 0..self.depth {
            if node == 0 {
                break;
            }
            let children = [self.children[2 * node], self.children[2 * node + 1]];
            for child in children {
                prefetch(self.children, 2 * child as usize);
                prefetch(block, child as usize);
            }
            let known = shared_bytes[0].min(shared_bytes[1]);
            let len = known + common_bytes(block, node + known, position + known);
            if len > longest {
                longest = len;
                found(len, position - node);
            }
            if position + len == block.len() {
                // As far as anyone will look the two are equal, so the newer takes the older's place.
                subtrees = children;
                break;
            }
            let side = usize::from(block[node + len] > block[position + len]);
            self.children[open_links[side]] = node as u32;
            (open_links[side], shared_bytes[side]) = (2 * node + 1 - side, len);
            node = children[1 - side] as usize;
        }
        self.children[open_links[0]] = subtrees[0];
        self.children[open_links[1]] = subtrees[1];
    }
}

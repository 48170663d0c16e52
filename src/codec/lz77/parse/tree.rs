//! Finds, for a position, the nearest match of every length.
//!
//! The positions with one hash form a binary search tree, ordered by the bytes that follow them.
//! Each new position becomes the root, so a search goes from near to far and from short to long.

use super::table_bits;
use crate::codec::lz77::matching::{common_bytes, hash, word_at};
use crate::codec::room::Room;
use crate::kernels::prefetch;

const HASH_BYTES: u32 = 4;
const MAX_ROOT_BITS: u32 = 19;
/// Matches too short for the tree come from a plain table. They pay only when near, so it is small.
const SHORT_HASH_BYTES: u32 = 3;
const MAX_SHORT_BITS: u32 = 15;
/// Only this many of the latest positions keep their links, of 8 bytes. An older one is still found, as a leaf.
const MAX_LINKED_POSITIONS: usize = 1 << 22;

pub struct Tree<'a> {
    block: &'a [u8],
    /// The most nodes visited for one position.
    depth: usize,
    /// The tree is ordered by this many bytes, and no match that it finds is longer.
    key_bytes: usize,
    /// Position 0 stands for none, in all three.
    latest_short: &'a mut [u32],
    roots: &'a mut [u32],
    /// For each position, its lesser subtree and its greater.
    children: &'a mut [[u32; 2]],
}

impl<'a> Tree<'a> {
    pub fn new(block: &'a [u8], depth: usize, key_bytes: usize, room: &'a mut Room) -> Self {
        let [short_count, root_count] = [MAX_SHORT_BITS, MAX_ROOT_BITS].map(|bits| 1 << table_bits(block, bits));
        let words = room.words(short_count + root_count + 2 * block.len().min(MAX_LINKED_POSITIONS));
        let (tables, links) = words.split_at_mut(short_count + root_count);
        tables.fill(0);
        let (latest_short, roots) = tables.split_at_mut(short_count);
        Self { block, depth, key_bytes, latest_short, roots, children: links.as_chunks_mut().0 }
    }

    #[inline(always)]
    fn root_index(&self, position: usize) -> usize {
        (hash(word_at(self.block, position), HASH_BYTES) >> (u64::BITS - self.roots.len().ilog2())) as usize
    }

    #[inline(always)]
    fn prefetch_node(&self, node: u32) {
        prefetch(self.children, node as usize % MAX_LINKED_POSITIONS);
        prefetch(self.block, node as usize);
    }

    /// Inserts `position`, and hands `found` the length and distance of ever longer matches for it, from 3 bytes up.
    /// Positions must come in rising order, from 1, and 8 bytes or more from the end.
    #[inline]
    pub fn search(&mut self, position: usize, mut found: impl FnMut(usize, usize)) {
        let block = &self.block[..self.block.len().min(position + self.key_bytes)];
        // Each step of a search misses the cache twice. The first steps of the next ones need not.
        if position + 4 + 8 <= self.block.len() {
            prefetch(self.roots, self.root_index(position + 4));
            self.prefetch_node(self.roots[self.root_index(position + 2)]);
        }
        let mut longest = SHORT_HASH_BYTES as usize - 1;
        let mut offer = |len: usize, earlier: usize| {
            if len > longest {
                longest = len;
                found(len, position - earlier);
            }
        };
        let short_index =
            hash(word_at(self.block, position), SHORT_HASH_BYTES) >> (64 - self.latest_short.len().ilog2());
        if let nearest @ 1.. = std::mem::replace(&mut self.latest_short[short_index as usize], position as u32) {
            offer(common_bytes(block, nearest as usize, position), nearest as usize);
        }
        // For the lesser and the greater side: the link still to be set, and how many bytes all that
        // is left of the tree is known to share with this position.
        let first_link = 2 * (position % MAX_LINKED_POSITIONS);
        let (mut open_links, mut shared_bytes, mut subtrees) = ([first_link, first_link + 1], [0, 0], [0, 0]);
        let mut node = std::mem::replace(&mut self.roots[self.root_index(position)], position as u32) as usize;
        for _ in 0..self.depth {
            if node == 0 {
                break;
            }
            let is_linked = position - node < MAX_LINKED_POSITIONS;
            let children = if is_linked { self.children[node % MAX_LINKED_POSITIONS] } else { [0, 0] };
            children.into_iter().for_each(|child| self.prefetch_node(child));
            let known = shared_bytes[0].min(shared_bytes[1]);
            let len = known + common_bytes(block, node + known, position + known);
            offer(len, node);
            if position + len == block.len() {
                // As far as anyone will look the two are equal, so the newer takes the older's place.
                subtrees = children;
                break;
            }
            let side = usize::from(block[node + len] > block[position + len]);
            if !is_linked {
                subtrees[side] = node as u32;
                break;
            }
            self.children.as_flattened_mut()[open_links[side]] = node as u32;
            (open_links[side], shared_bytes[side]) = (2 * (node % MAX_LINKED_POSITIONS) + 1 - side, len);
            node = children[1 - side] as usize;
        }
        for side in 0..2 {
            self.children.as_flattened_mut()[open_links[side]] = subtrees[side];
        }
    }
}

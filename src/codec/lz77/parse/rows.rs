//! Finds matches among the last few positions with the same hash.
//!
//! They share one cache line, so a search costs one miss, which can be asked for ahead of time. A
//! chain of links would cost a miss for each.

use super::{Finder, POSITION_MASK, Tables, common_bytes, hash, table_bits, word_at};
use crate::kernels::prefetch;

const ROW_LEN: usize = 16;
const HASH_BYTES: u32 = 5;
/// How far ahead rows are fetched. Less hides too little of the miss; more is wasted after a long match.
const PREFETCH_BYTES: usize = 8;

pub struct Rows<'a> {
    block: &'a [u8],
    /// Tagged positions, latest first. Position 0 stands for none.
    rows: &'a mut [[u32; ROW_LEN]],
    shift: u32,
    depth: usize,
}

impl<'a> Rows<'a> {
    /// Keeps up to 2^`max_slot_bits` positions, and compares up to `depth` of them in a search.
    pub fn new(block: &'a [u8], max_slot_bits: u32, depth: usize, tables: &'a mut Tables) -> Self {
        let row_count = (1 << table_bits(block, max_slot_bits)) / ROW_LEN;
        let slots = tables.take((row_count + 1) * ROW_LEN, 0).0;
        let to_line_start = slots.as_ptr().addr().wrapping_neg() / size_of::<u32>() % ROW_LEN;
        let rows = &mut slots[to_line_start..].as_chunks_mut().0[..row_count];
        Self { block, rows, shift: u64::BITS - row_count.ilog2(), depth }
    }

    /// Puts `position` at the front of its row, and gives the row as it was, with the tag taken off.
    #[inline(always)]
    fn push(&mut self, position: usize) -> [u32; ROW_LEN] {
        if let Some(&ahead) = self.block.get(position + PREFETCH_BYTES..).and_then(<[u8]>::first_chunk) {
            prefetch(self.rows, (hash(u64::from_le_bytes(ahead), HASH_BYTES) >> self.shift) as usize);
        }
        let hash = hash(word_at(self.block, position), HASH_BYTES);
        let row = &mut self.rows[(hash >> self.shift) as usize];
        let before = *row;
        row[1..].copy_from_slice(&before[..ROW_LEN - 1]);
        row[0] = tag(hash) | position as u32;
        before.map(|slot| slot ^ tag(hash))
    }
}

/// Bits of `hash` that are no part of a row's index.
#[inline(always)]
fn tag(hash: u64) -> u32 {
    (hash >> 14) as u32 & !POSITION_MASK
}

impl Finder for Rows<'_> {
    #[inline]
    fn insert(&mut self, position: usize) {
        self.push(position);
    }

    #[inline]
    fn search(&mut self, position: usize, enough_bytes: usize, mut found: impl FnMut(usize, usize)) {
        let block = &self.block[..self.block.len().min(position + enough_bytes)];
        let (mut candidates, mut count) = ([0; ROW_LEN], 0);
        for slot in self.push(position) {
            candidates[count % ROW_LEN] = slot as usize;
            count += usize::from((1..=POSITION_MASK).contains(&slot));
        }
        let candidates = &candidates[..count.min(self.depth)];
        candidates.iter().for_each(|&earlier| prefetch(block, earlier));
        let mut longest = 3;
        for &earlier in candidates {
            // Only a longer match is of interest, and the byte that would make it so fails most.
            if block.get(position + longest) == Some(&block[earlier + longest])
                && let len = common_bytes(block, earlier, position)
                && len > longest
            {
                longest = len;
                found(len, position - earlier);
            }
        }
    }
}

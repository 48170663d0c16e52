//! The parsers, which find the repeats. Each does bounded work per byte, whatever the data.

mod greedy;
mod lazy;
mod optimal;
mod prices;
mod rows;
mod tree;

use self::rows::Rows;
use self::tree::Tree;
use super::MAX_BLOCK_BYTES;
use super::format::{Recent, Sequence};
use super::matching::{common_bytes, hash, word_at};

/// A hash slot holds a position in these bits, and in the rest a tag: more bits of the hash. They turn
/// down most false candidates without a look at the block, which would miss the cache.
const POSITION_MASK: u32 = MAX_BLOCK_BYTES as u32 - 1;

/// Roughly the bits that a byte costs when no match covers it.
const BITS_PER_BYTE: i32 = 4;

/// Remembers positions, which must come in rising order, from 1, and 8 bytes or more from the end.
trait Finder {
    fn insert(&mut self, position: usize);

    /// Inserts `position`, and hands `found` the length and distance of ever longer matches for it, from
    /// 4 bytes up to `enough_bytes`.
    fn search(&mut self, position: usize, enough_bytes: usize, found: impl FnMut(usize, usize));
}

/// The memory for a parser's hash tables and links.
#[derive(Default)]
pub struct Tables {
    slots: Vec<u32>,
    links: Vec<u32>,
}

impl Tables {
    /// Zeroed hash slots, and links that the parser must write before it reads them.
    fn take(&mut self, slot_count: usize, link_count: usize) -> (&mut [u32], &mut [u32]) {
        self.slots.clear();
        self.slots.resize(slot_count, 0);
        if self.links.len() < link_count {
            self.links = vec![0; link_count];
        }
        (&mut self.slots, &mut self.links[..link_count])
    }
}

/// Hands out the sequences that `level` finds in `block`.
#[inline]
pub fn run(block: &[u8], level: u32, tables: &mut Tables, emit: impl FnMut(Sequence)) {
    assert!(block.len() <= MAX_BLOCK_BYTES);
    match level {
        ..=1 => greedy::parse::<16>(block, tables, emit),
        2 => greedy::parse_with_two_tables::<16>(block, tables, emit),
        3 => greedy::parse_with_two_tables::<17>(block, tables, emit),
        4 => lazy::parse(block, Rows::new(block, 18, 4, tables), emit),
        5 => lazy::parse(block, Rows::new(block, 20, 8, tables), emit),
        6 => lazy::parse(block, Rows::new(block, 21, 16, tables), emit),
        7 => optimal::parse(block, Rows::new(block, 21, 16, tables), 48, emit),
        8 => optimal::parse(block, Tree::new(block, 16, 64, tables), 64, emit),
        _ => optimal::parse(block, Tree::new(block, 48, 192, tables), 192, emit),
    }
}

/// The bits of a table that suits `block`, so that a short one need not wipe a large table.
fn table_bits(block: &[u8], max_bits: u32) -> u32 {
    (block.len().max(256).ilog2() + 2).min(max_bits)
}

/// The length and distance of the match at `position` for each recent distance that lies within `block`.
#[inline(always)]
fn recent_matches(block: &[u8], position: usize, recent: Recent) -> impl Iterator<Item = (usize, usize)> {
    let distances =
        recent.0.into_iter().map(|distance| distance as usize).filter(move |&distance| distance <= position);
    distances.map(move |distance| (common_bytes(block, position - distance, position), distance))
}

/// The sequence for a match of `len` bytes at `start`, grown backwards over the literals from `anchor`.
#[inline(always)]
fn sequence(block: &[u8], anchor: usize, mut start: usize, len: usize, distance: usize) -> Sequence {
    let end = start + len;
    while start > anchor && start > distance && block[start - 1] == block[start - 1 - distance] {
        start -= 1;
    }
    Sequence { literal_bytes: (start - anchor) as u32, match_bytes: (end - start) as u32, distance: distance as u32 }
}

/// How far to move on after `missed_bytes` without a match: ever faster through what does not
/// compress, up to a pace at which the end of such a stretch is still found soon.
#[inline(always)]
fn step_bytes(missed_bytes: usize, patience_bits: u32) -> usize {
    1 + (missed_bytes >> patience_bits).min(62)
}

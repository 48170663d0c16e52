//! Levels 1 to 3: probe a hash table, and take the first match, or at most the one after it.
//!
//! Most of the time here goes to cache misses and mispredicted branches. So candidates are turned
//! down by their tags, and chosen between without a branch.

use std::hint::select_unpredictable;

use super::{BITS_PER_BYTE, POSITION_MASK, Tables, common_bytes, hash, sequence, step_bytes, table_bits, word_at};
use crate::codec::lz77::format::Sequence;

/// Matches are compared by this many bytes; only the chosen one is followed to its end.
const GLANCE_BYTES: usize = 16;
/// No search starts this close to the end, so that the bytes that it reads are all there.
const MARGIN_BYTES: usize = GLANCE_BYTES + 8;
const MIN_MATCH_BYTES: usize = 4;

/// The latest position for each hash of `BYTES` bytes, with a tag. It has 2^`BITS` slots at most.
struct Table<'a, const BYTES: u32, const BITS: u32>(&'a mut [u32]);

impl<const BYTES: u32, const BITS: u32> Table<'_, BYTES, BITS> {
    /// Records `position`, and gives the position that was there, which is more than
    /// [`POSITION_MASK`] if the tags differ.
    ///
    /// The low bytes of a product depend only on the low bytes of the word, so one serves all tables.
    #[inline(always)]
    fn swap(&mut self, word: u64, position: usize) -> usize {
        let (product, index_shift) = (hash(word, 8), 8 * BYTES - BITS);
        let tag = product.rotate_right(index_shift.wrapping_sub(u32::BITS)) as u32 & !POSITION_MASK;
        let slot = &mut self.0[(product >> index_shift) as usize & (self.0.len() - 1)];
        (std::mem::replace(slot, tag | position as u32) ^ tag) as usize
    }
}

/// One table of 6-byte strings, with 2^`BITS` slots.
pub fn parse<const BITS: u32>(block: &[u8], tables: &mut Tables, emit: impl FnMut(Sequence)) {
    search::<false, 6, BITS>(block, Table(&mut [0]), Table(tables.take(1 << table_bits(block, BITS), 0).0), emit);
}

/// A table of 8-byte strings is asked before one of 5-byte strings, which would settle for a poor match.
pub fn parse_with_two_tables<const BITS: u32>(block: &[u8], tables: &mut Tables, emit: impl FnMut(Sequence)) {
    let slot_count = 1 << table_bits(block, BITS);
    let (long, short) = tables.take(2 * slot_count, 0).0.split_at_mut(slot_count);
    search::<true, 5, BITS>(block, Table(long), Table(short), emit);
}

#[inline(never)]
fn search<const TWO_TABLES: bool, const SHORT_BYTES: u32, const BITS: u32>(
    block: &[u8],
    mut long: Table<'_, 8, BITS>,
    mut short: Table<'_, SHORT_BYTES, BITS>,
    mut emit: impl FnMut(Sequence),
) {
    assert!(!long.0.is_empty() && !short.0.is_empty());
    let is_found = |source: usize| source <= POSITION_MASK as usize;
    let mut probe = |word: u64, position: usize| {
        let (long, short) =
            (if TWO_TABLES { long.swap(word, position) } else { usize::MAX }, short.swap(word, position));
        select_unpredictable(is_found(long), long, short)
    };
    let limit = block.len().saturating_sub(MARGIN_BYTES);
    let (mut anchor, mut position) = (0, 1);
    let (mut last_distance, mut other_distance) = (1, 1);
    while position < limit {
        let (word, next_word) = (word_at(block, position), word_at(block, position + 1));
        let candidate = probe(word, position);
        let at = |start: usize, source: usize| (start, source, glance(block, source, start));
        let (start, source, mut len) = if next_word as u32 == word_at(block, position + 1 - last_distance) as u32 {
            at(position + 1, position + 1 - last_distance)
        } else if is_found(candidate) {
            let next_candidate = probe(next_word, position + 1);
            let here = at(position, candidate);
            let next = at(position + 1, select_unpredictable(is_found(next_candidate), next_candidate, candidate));
            select_unpredictable(saved_bits(next) > saved_bits(here) + BITS_PER_BYTE - 1, next, here)
        } else {
            position += step_bytes(position - anchor, 7);
            continue;
        };
        if len < MIN_MATCH_BYTES {
            position += 2;
            continue;
        } else if len == GLANCE_BYTES {
            len += common_bytes(block, source + len, start + len);
        }
        let (distance, inside) = (start - source, position + 2);
        emit(sequence(block, anchor, start, len, distance));
        other_distance = select_unpredictable(distance == last_distance, other_distance, last_distance);
        (last_distance, position) = (distance, start + len);

        if position < limit {
            // Later matches are likeliest to start near this one's ends.
            for place in [inside, position - 2, position - 1] {
                probe(word_at(block, place), place);
            }
            if TWO_TABLES {
                probe(word_at(block, inside + 1), inside + 1);
            }
        }
        while position < limit && word_at(block, position) as u32 == word_at(block, position - other_distance) as u32 {
            let len = common_bytes(block, position - other_distance, position);
            emit(Sequence { literal_bytes: 0, match_bytes: len as u32, distance: other_distance as u32 });
            (last_distance, other_distance) = (other_distance, last_distance);
            position += len;
        }
        anchor = position;
    }
}

/// How many bytes are equal, up to [`GLANCE_BYTES`].
#[inline(always)]
fn glance(block: &[u8], earlier: usize, position: usize) -> usize {
    let bytes = |start: usize| u128::from_le_bytes(block[start..start + GLANCE_BYTES].try_into().unwrap_or_default());
    (bytes(earlier) ^ bytes(position)).trailing_zeros() as usize / 8
}

#[inline(always)]
fn saved_bits((start, source, len): (usize, usize, usize)) -> i32 {
    BITS_PER_BYTE * len as i32 - ((start - source) | 1).ilog2() as i32
}

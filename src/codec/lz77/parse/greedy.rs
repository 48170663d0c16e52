//! Levels 1 to 3: probe a hash table, and take the first match.

use super::{Tables, common_bytes, hash, sequence, step_bytes, table_bits, word_at};
use crate::codec::lz77::MAX_BLOCK_BYTES;
use crate::codec::lz77::format::Sequence;

const POSITION_BITS: u32 = MAX_BLOCK_BYTES.ilog2();
const POSITION_MASK: u32 = (1 << POSITION_BITS) - 1;
/// No search starts this close to the end, so that the words that it reads are all there.
const MARGIN_BYTES: usize = 16;

/// The latest position for each hash of `BYTES` bytes. Spare bits of the hash are kept beside it, so
/// that most false candidates are turned down without a look at the block, which would miss the cache.
struct Table<'a, const BYTES: u32> {
    slots: &'a mut [u32],
    shift: u32,
}

impl<'a, const BYTES: u32> Table<'a, BYTES> {
    fn new(slots: &'a mut [u32]) -> Self {
        Self { shift: u64::BITS - slots.len().max(2).ilog2(), slots }
    }

    /// Records `position`, and gives the position that was there if its bytes are probably the same.
    #[inline(always)]
    fn swap(&mut self, word: u64, position: usize) -> Option<usize> {
        let hash = hash(word, BYTES);
        let tag = (hash >> 14) as u32 & !POSITION_MASK;
        let old = std::mem::replace(&mut self.slots[(hash >> self.shift) as usize], tag | position as u32) ^ tag;
        (old <= POSITION_MASK).then_some(old as usize)
    }
}

/// With `TWO_TABLES`, a table of 8-byte strings is asked before the one of short strings, which
/// forgets quickly and would settle for a poor match.
pub fn parse<const TWO_TABLES: bool>(
    block: &[u8],
    max_table_bits: u32,
    tables: &mut Tables,
    emit: impl FnMut(Sequence),
) {
    let slot_count = 1 << table_bits(block, max_table_bits);
    if TWO_TABLES {
        let (long, short) = tables.take(slot_count + slot_count / 2, 0).0.split_at_mut(slot_count);
        search::<true, 5>(block, Table::new(long), Table::new(short), emit);
    } else {
        search::<false, 6>(block, Table::new(&mut []), Table::new(tables.take(slot_count, 0).0), emit);
    }
}

#[inline(never)]
fn search<const TWO_TABLES: bool, const SHORT_BYTES: u32>(
    block: &[u8],
    mut long: Table<'_, 8>,
    mut short: Table<'_, SHORT_BYTES>,
    mut emit: impl FnMut(Sequence),
) {
    let limit = block.len().saturating_sub(MARGIN_BYTES);
    let (mut anchor, mut position) = (0, 1);
    let (mut last_distance, mut other_distance) = (1, 1);
    while position < limit {
        let word = word_at(block, position);
        let long_candidate = if TWO_TABLES { long.swap(word, position) } else { None };
        let short_candidate = short.swap(word, position);
        let at = |start: usize, earlier: usize| (start, common_bytes(block, earlier, start), start - earlier);

        let (start, len, distance) = if (word >> 8) as u32 == word_at(block, position + 1 - last_distance) as u32 {
            at(position + 1, position + 1 - last_distance)
        } else if let Some(earlier) = long_candidate {
            at(position, earlier)
        } else if let Some(earlier) = short_candidate {
            let here = at(position, earlier);
            let later = if TWO_TABLES { long.swap(word_at(block, position + 1), position + 1) } else { None };
            later.map(|earlier| at(position + 1, earlier)).filter(|later| later.1 > here.1).unwrap_or(here)
        } else {
            position += step_bytes(position - anchor, 7);
            continue;
        };
        if len < 4 {
            position += 2;
            continue;
        }
        emit(sequence(block, anchor, start, len, distance));
        if distance != last_distance {
            (last_distance, other_distance) = (distance, last_distance);
        }
        let inside = position + 2;
        position = start + len;

        if position < limit {
            if TWO_TABLES {
                long.swap(word_at(block, inside), inside);
                long.swap(word_at(block, position - 2), position - 2);
            }
            short.swap(word_at(block, inside), inside);
            short.swap(word_at(block, position - 1), position - 1);
        }
        while position < limit && word_at(block, position) as u32 == word_at(block, position - other_distance) as u32 {
            let len = common_bytes(block, position - other_distance, position);
            emit(sequence(block, position, position, len, other_distance));
            (last_distance, other_distance) = (other_distance, last_distance);
            position += len;
        }
        anchor = position;
    }
}

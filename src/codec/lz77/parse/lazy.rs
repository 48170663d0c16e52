//! Levels 4 to 6: follow a chain of earlier places, and put a match off if the next byte has a better one.

use super::{Tables, common_bytes, hash, sequence, step_bytes, table_bits, word_at};
use crate::codec::lz77::format::{Recent, Sequence};

const HASH_BYTES: u32 = 5;
const MAX_TABLE_BITS: u32 = 18;
const MARGIN_BYTES: usize = 16;
/// A match this long is taken at once, which also bounds the bytes compared per position.
const ENOUGH_BYTES: usize = 128;
/// Only this much of the end of a long match, or of a skipped stretch, goes into the chains.
const MAX_CATCH_UP_BYTES: usize = 256;
/// Roughly the bits that a byte costs when no match covers it.
const BITS_PER_BYTE: i32 = 4;

#[derive(Clone, Copy)]
struct Match {
    len: usize,
    distance: usize,
    saved_bits: i32,
}

struct Chains<'a> {
    block: &'a [u8],
    /// The latest position for each hash. Position 0 stands for none.
    latest: &'a mut [u32],
    /// For each position, the one before it with the same hash.
    earlier: &'a mut [u32],
    shift: u32,
    inserted: usize,
    depth: usize,
}

/// Tries up to `depth` earlier places for each position.
pub fn parse(block: &[u8], depth: usize, tables: &mut Tables, mut emit: impl FnMut(Sequence)) {
    let bits = table_bits(block, MAX_TABLE_BITS);
    let (latest, earlier) = tables.take(1 << bits, block.len());
    let mut chains = Chains { block, latest, earlier, shift: u64::BITS - bits, inserted: 0, depth };
    let limit = block.len().saturating_sub(MARGIN_BYTES);
    let (mut anchor, mut position, mut recent) = (0, 1, Recent::default());
    while position < limit {
        let Some(mut best) = chains.best_at(position, recent) else {
            position += step_bytes(position - anchor, 8);
            chains.inserted = position;
            continue;
        };
        while best.len < ENOUGH_BYTES
            && position + 1 < limit
            && let Some(later) =
                chains.best_at(position + 1, recent).filter(|later| later.saved_bits > best.saved_bits + 2)
        {
            (best, position) = (later, position + 1);
        }
        emit(sequence(block, anchor, position, best.len, best.distance));
        recent = recent.after(recent.spell(best.distance as u32).head, best.distance as u32);
        position += best.len;
        anchor = position;
    }
}

impl Chains<'_> {
    #[inline]
    fn best_at(&mut self, position: usize, recent: Recent) -> Option<Match> {
        let block = self.block;
        for place in self.inserted.max(position.saturating_sub(MAX_CATCH_UP_BYTES))..=position {
            let slot = &mut self.latest[(hash(word_at(block, place), HASH_BYTES) >> self.shift) as usize];
            self.earlier[place] = std::mem::replace(slot, place as u32);
        }
        self.inserted = position + 1;

        let mut best = Match { len: 2, distance: 0, saved_bits: 0 };
        let mut consider = |distance: usize, distance_bits: u32| {
            // Only a longer match is of interest, and the byte that would make it so fails most.
            if block.get(position + best.len) == Some(&block[position + best.len - distance]) {
                let len = common_bytes(block, position - distance, position);
                let saved_bits = BITS_PER_BYTE * len as i32 - distance_bits as i32;
                if len > best.len && saved_bits > best.saved_bits {
                    best = Match { len, distance, saved_bits };
                }
            }
            best.len < ENOUGH_BYTES
        };
        let mut goes_on = recent
            .0
            .iter()
            .filter(|&&distance| distance as usize <= position)
            .all(|&distance| consider(distance as usize, 1));
        let (mut candidate, mut tries) = (self.earlier[position] as usize, self.depth);
        while goes_on && candidate > 0 && tries > 0 {
            goes_on = consider(position - candidate, (position - candidate).ilog2() + 1);
            (candidate, tries) = (self.earlier[candidate] as usize, tries - 1);
        }
        (best.distance > 0).then_some(best)
    }
}

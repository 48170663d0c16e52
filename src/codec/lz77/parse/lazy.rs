//! Levels 4 to 6: take the best of several matches, and put it off if the next byte has a better one.

use super::{BITS_PER_BYTE, Finder, common_bytes, recent_matches, sequence, step_bytes};
use crate::codec::lz77::format::{Recent, Sequence};

const MARGIN_BYTES: usize = 16;
/// A match this long is taken at once, which also bounds the bytes compared per position.
const ENOUGH_BYTES: usize = 128;
/// Only this much of the end of a long match is made known to the finder.
const MAX_CATCH_UP_BYTES: usize = 64;
/// What putting a match off must gain, since it costs a literal.
const DELAY_BITS: i32 = 2;

#[derive(Clone, Copy)]
struct Match {
    len: usize,
    distance: usize,
    saved_bits: i32,
}

pub fn parse(block: &[u8], mut finder: impl Finder, mut emit: impl FnMut(Sequence)) {
    let limit = block.len().saturating_sub(MARGIN_BYTES);
    let (mut anchor, mut position, mut recent) = (0, 1, Recent::default());
    while position < limit {
        let Some(mut best) = best_match(block, position, recent, &mut finder) else {
            position += step_bytes(position - anchor, 8);
            continue;
        };
        let mut searched = position;
        while best.len < ENOUGH_BYTES && position + 1 < limit {
            searched += 1;
            match best_match(block, searched, recent, &mut finder) {
                Some(later) if later.saved_bits > best.saved_bits + DELAY_BITS => (best, position) = (later, searched),
                _ => break,
            }
        }
        if best.len >= ENOUGH_BYTES {
            best.len = common_bytes(block, position - best.distance, position);
        }
        emit(sequence(block, anchor, position, best.len, best.distance));
        recent = recent.after(recent.spell(best.distance as u32).head, best.distance as u32);
        position += best.len;
        anchor = position;
        ((searched + 1).max(position.saturating_sub(MAX_CATCH_UP_BYTES))..position.min(limit))
            .for_each(|passed| finder.insert(passed));
    }
}

#[inline(always)]
fn best_match(block: &[u8], position: usize, recent: Recent, finder: &mut impl Finder) -> Option<Match> {
    let mut best = Match { len: 0, distance: 0, saved_bits: 0 };
    let mut consider = |len: usize, distance: usize, distance_bits: u32| {
        let saved_bits = BITS_PER_BYTE * len as i32 - distance_bits as i32;
        if len >= 3 && saved_bits > best.saved_bits {
            best = Match { len, distance, saved_bits };
        }
    };
    let nearby = &block[..block.len().min(position + ENOUGH_BYTES)];
    recent_matches(nearby, position, recent).for_each(|(len, distance)| consider(len, distance, 1));
    finder.search(position, ENOUGH_BYTES, |len, distance| consider(len, distance, distance.ilog2() + 1));
    (best.len > 0).then_some(best)
}

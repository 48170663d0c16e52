//! Decodes a section's arrays, and then runs its sequences.

use std::hint::select_unpredictable;

use super::format::*;
use crate::bits::Cursor;
use crate::codec::Scratch;
use crate::codec::huffman::{Lists, array};
use crate::error::Damage;

/// Distances are worked out this many at a time, ahead of the copies that wait for them.
const BATCH_SEQUENCES: usize = 512;
/// Short literals and matches are moved as this many bytes, which needs no loop.
const WIDE_BYTES: usize = 32;
/// Zeros after each array, so that a batch can read ahead and be checked afterwards.
const PADDING_BYTES: usize = BATCH_SEQUENCES;

const ARRAYS_DISAGREE: Damage = Damage("the arrays of a section do not fit together");
const PAST_THE_END: Damage = Damage("a sequence goes past the end of its block");

/// Undoes [`encode`](super::encode()).
pub fn decode(payload: &mut Cursor<'_>, block: &mut [u8], scratch: &mut Scratch) -> Result<(), Damage> {
    let (arrays, mut recent, mut done) = (&mut scratch.lz77.arrays, Recent::default(), 0);
    while done < block.len() {
        read_arrays(payload, block.len() - done, arrays, &mut scratch.lists)?;
        done = run_section(arrays, &mut recent, block, done)?;
    }
    Ok(())
}

/// Every byte of every array must be used, so the work here is bounded by the bytes that come of it.
fn read_arrays(
    payload: &mut Cursor<'_>,
    missing_bytes: usize,
    arrays: &mut Arrays,
    lists: &mut Lists,
) -> Result<(), Damage> {
    let max_sequences = MAX_SECTION_SEQUENCES.min(missing_bytes);
    let limits = [
        missing_bytes,
        max_sequences,
        4 * max_sequences,
        4 * max_sequences,
        max_sequences,
        max_sequences,
        max_sequences,
    ];
    for (bytes, limit) in arrays.all().into_iter().zip(limits) {
        let len = payload.length(limit)?;
        bytes.clear();
        bytes.room(len + PADDING_BYTES)[len..].fill(0);
        array::decode(payload, bytes.reset(len), lists)?;
    }
    if arrays.heads.len() != arrays.tokens.len() || arrays.literals.len() + arrays.tokens.len() == 0 {
        return Err(ARRAYS_DISAGREE);
    }
    Ok(())
}

/// An array with its padding, and how much of it has been used.
struct Source<'a> {
    padded: &'a [u8],
    used: usize,
}

impl Source<'_> {
    /// The unused bytes, and the padding.
    #[inline]
    fn ahead(&self) -> Result<&[u8; PADDING_BYTES], Damage> {
        self.padded.get(self.used..).and_then(<[u8]>::first_chunk).ok_or(ARRAYS_DISAGREE)
    }

    fn len(&self) -> usize {
        self.padded.len() - PADDING_BYTES
    }

    /// The length for a token's `field`, with its extra if the field is `escape`.
    #[inline]
    fn extend(&mut self, field: u32, escape: u32) -> Result<usize, Damage> {
        let (&[extra, low, middle, high, ..], is_escape) = (self.ahead()?, field == escape);
        let extra = select_unpredictable(is_escape, extra, 0);
        self.used += usize::from(is_escape);
        if extra == LONG_EXTRA {
            self.used += 3;
            return Ok((field + u32::from_le_bytes([low, middle, high, 0])) as usize);
        }
        Ok(field as usize + usize::from(extra))
    }
}

/// Appends the section to the `done` bytes of `block`, and returns the new length.
fn run_section(arrays: &mut Arrays, recent: &mut Recent, block: &mut [u8], mut done: usize) -> Result<usize, Damage> {
    let [mut literals, tokens, mut literal_extras, mut match_extras, heads, mut middles, mut lows] =
        arrays.all().map(|bytes| Source { padded: bytes.with_room(PADDING_BYTES), used: 0 });
    let mut distances = [0; BATCH_SEQUENCES];
    let batches =
        tokens.padded[..tokens.len()].chunks(BATCH_SEQUENCES).zip(heads.padded[..heads.len()].chunks(BATCH_SEQUENCES));
    for (tokens, heads) in batches {
        read_distances(heads, &mut middles, &mut lows, recent, &mut distances)?;
        for (&token, &distance) in tokens.iter().zip(&distances) {
            let literal_bytes = literal_extras.extend(u32::from(token) >> TOKEN_MATCH_BITS, LITERAL_ESCAPE)?;
            let (match_field, distance) = (u32::from(token) & MATCH_ESCAPE, distance as usize);
            let mut match_bytes = (match_field + MIN_MATCH_BYTES) as usize;
            let match_start = done + literal_bytes;
            let is_short = literal_bytes <= WIDE_BYTES && match_field != MATCH_ESCAPE;
            // With no overlap, the bytes copied past the match's end are junk that later bytes replace.
            if is_short
                && match_start + WIDE_BYTES <= block.len()
                && done + WIDE_BYTES <= block.len()
                && (match_bytes..=match_start).contains(&distance)
            {
                block[done..][..WIDE_BYTES].copy_from_slice(&literals.ahead()?[..WIDE_BYTES]);
                block.copy_within(match_start - distance..match_start - distance + WIDE_BYTES, match_start);
            } else {
                match_bytes = match_extras.extend(match_field, MATCH_ESCAPE)? + MIN_MATCH_BYTES as usize;
                copy_literals(literals.padded, literals.used, literal_bytes, block, done)?;
                copy_match(block, match_start, match_bytes, distance)?;
            }
            literals.used += literal_bytes;
            done = match_start + match_bytes;
        }
    }
    let last_literal_bytes = literals.len().checked_sub(literals.used).ok_or(ARRAYS_DISAGREE)?;
    if [literal_extras, match_extras, middles, lows].iter().any(|source| source.used != source.len()) {
        return Err(ARRAYS_DISAGREE);
    }
    copy_literals(literals.padded, literals.used, last_literal_bytes, block, done)?;
    Ok(done + last_literal_bytes)
}

#[inline(never)]
fn read_distances(
    heads: &[u8],
    middles: &mut Source<'_>,
    lows: &mut Source<'_>,
    shared_recent: &mut Recent,
    distances: &mut [u32; BATCH_SEQUENCES],
) -> Result<(), Damage> {
    let (middle_bytes, low_bytes) = (middles.ahead()?, lows.ahead()?);
    let (mut recent, mut middle_count, mut low_count) = (*shared_recent, 0, 0);
    for (&head, slot) in heads.iter().zip(distances) {
        let (least, mask) = HEADS[usize::from(head)];
        let rest = u32::from(middle_bytes[middle_count % BATCH_SEQUENCES]) << 8
            | u32::from(low_bytes[low_count % BATCH_SEQUENCES]);
        middle_count += usize::from(head >= FIRST_FAR_HEAD);
        low_count += usize::from(head >= FIRST_LOW_HEAD);
        *slot = (0..3).rev().fold(least + (rest & mask), |other, place| {
            select_unpredictable(head == place, recent.0[usize::from(place)], other)
        });
        recent = recent.after(head, *slot);
    }
    *shared_recent = recent;
    middles.used += middle_count;
    lows.used += low_count;
    Ok(())
}

#[inline]
fn copy_literals(literals: &[u8], used: usize, len: usize, block: &mut [u8], done: usize) -> Result<(), Damage> {
    match (literals.get(used..used + len.max(WIDE_BYTES)), block.get_mut(done..).unwrap_or_default()) {
        (Some(source), target) if len <= WIDE_BYTES && target.len() >= WIDE_BYTES => {
            target[..WIDE_BYTES].copy_from_slice(&source[..WIDE_BYTES])
        }
        (Some(source), target) => target.get_mut(..len).ok_or(PAST_THE_END)?.copy_from_slice(&source[..len]),
        (None, _) => return Err(ARRAYS_DISAGREE),
    }
    Ok(())
}

/// Copies a match of any length, which may overlap its source.
#[inline]
fn copy_match(block: &mut [u8], start: usize, len: usize, distance: usize) -> Result<(), Damage> {
    let end = start + len;
    if !(1..=start).contains(&distance) {
        return Err(Damage("a match starts outside its block"));
    } else if end > block.len() {
        return Err(PAST_THE_END);
    }
    let (source, mut target) = (start - distance, start);
    if distance >= WIDE_BYTES && end + 2 * WIDE_BYTES <= block.len() {
        while target < end {
            block.copy_within(target - distance..target - distance + WIDE_BYTES, target);
            block.copy_within(target + WIDE_BYTES - distance..target + 2 * WIDE_BYTES - distance, target + WIDE_BYTES);
            target += 2 * WIDE_BYTES;
        }
    }
    // What lies between the source and the target repeats, so each copy can be twice the last.
    while target < end {
        let piece = (target - source).min(end - target);
        if piece <= WIDE_BYTES && target + WIDE_BYTES <= block.len() {
            block.copy_within(source..source + WIDE_BYTES, target);
        } else {
            block.copy_within(source..source + piece, target);
        }
        target += piece;
    }
    Ok(())
}

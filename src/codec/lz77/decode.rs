//! Decodes a section's arrays, and then runs its sequences.

use std::hint::select_unpredictable;

use super::format::*;
use crate::bits::Cursor;
use crate::codec::Scratch;
use crate::codec::huffman::{Lists, array};
use crate::error::Damage;
use crate::kernels::{GROUP_LEN, GroupBits, Kernels, prefetch};

/// Distances are worked out this many at a time, ahead of the copies that wait for them.
const BATCH_SEQUENCES: usize = 256;
/// Short literals and matches are moved as this many bytes, which needs no loop.
const WIDE_BYTES: usize = 32;
/// Literals are nearly always this few, so the quickest path moves no more.
const SHORT_LITERAL_BYTES: usize = 16;
/// Zeros after each array, so that a batch can read ahead and be checked afterwards.
const PADDING_BYTES: usize = 4 * BATCH_SEQUENCES;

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

impl<'a> Source<'a> {
    /// As many bytes as a batch could use. Those past the array's end are zeros.
    #[inline]
    fn ahead(&self) -> Result<&'a [u8; PADDING_BYTES], Damage> {
        self.padded.get(self.used..).and_then(<[u8]>::first_chunk).ok_or(ARRAYS_DISAGREE)
    }

    fn len(&self) -> usize {
        self.padded.len() - PADDING_BYTES
    }
}

/// The parts of a batch of sequences.
struct Batch {
    literal_bytes: [u32; BATCH_SEQUENCES],
    match_bytes: [u32; BATCH_SEQUENCES],
    distances: [u32; BATCH_SEQUENCES],
}

/// Appends the section to the `done` bytes of `block`, and returns the new length.
fn run_section(arrays: &mut Arrays, recent: &mut Recent, block: &mut [u8], mut done: usize) -> Result<usize, Damage> {
    let [mut literals, tokens, mut literal_extras, mut match_extras, heads, mut middles, mut lows] =
        arrays.all().map(|bytes| Source { padded: bytes.with_room(PADDING_BYTES), used: 0 });
    let mut batch = Batch { literal_bytes: [0; _], match_bytes: [0; _], distances: [0; _] };
    let (tokens, heads) = (&tokens.padded[..tokens.len()], &heads.padded[..heads.len()]);
    for (tokens, heads) in tokens.chunks(BATCH_SEQUENCES).zip(heads.chunks(BATCH_SEQUENCES)) {
        read_lengths::<TOKEN_MATCH_BITS, LITERAL_ESCAPE, 0>(tokens, &mut literal_extras, &mut batch.literal_bytes)?;
        read_lengths::<0, MATCH_ESCAPE, MIN_MATCH_BYTES>(tokens, &mut match_extras, &mut batch.match_bytes)?;
        read_distances(heads, &mut middles, &mut lows, recent, &mut batch.distances)?;
        done = run_batch(&batch, tokens.len(), &mut literals, block, done)?;
    }
    let last_literal_bytes = literals.len().checked_sub(literals.used).ok_or(ARRAYS_DISAGREE)?;
    if [literal_extras, match_extras, middles, lows].iter().any(|source| source.used != source.len()) {
        return Err(ARRAYS_DISAGREE);
    }
    copy_literals(&literals.padded[literals.used..], last_literal_bytes, block, done)?;
    Ok(done + last_literal_bytes)
}

/// Sets each length to `LEAST` plus its token's field, `SHIFT` bits up, plus any extra.
#[inline(never)]
fn read_lengths<const SHIFT: u32, const ESCAPE: u32, const LEAST: u32>(
    tokens: &[u8],
    extras: &mut Source<'_>,
    lengths: &mut [u32; BATCH_SEQUENCES],
) -> Result<(), Damage> {
    const GROUPS: usize = BATCH_SEQUENCES / GROUP_LEN;
    let (mut fields, mut escapes) = ([[0; GROUP_LEN]; GROUPS], [GroupBits::default(); GROUPS]);
    for ((&token, length), field) in tokens.iter().zip(&mut *lengths).zip(fields.as_flattened_mut()) {
        *field = token >> SHIFT & ESCAPE as u8;
        *length = LEAST + u32::from(*field);
    }
    Kernels::best().mark_equal(&fields, &const { [[ESCAPE as u8; GROUP_LEN]; GROUPS] }, &mut escapes);
    let (bytes, mut used) = (extras.ahead()?, 0);
    for (places, lengths) in escapes.into_iter().zip(lengths.as_chunks_mut::<GROUP_LEN>().0) {
        let mut places = u64::from_le_bytes(places);
        while places != 0 {
            let mut extra = u32::from(bytes[used]);
            if extra == u32::from(LONG_EXTRA) {
                extra = u32::from_le_bytes([bytes[used + 1], bytes[used + 2], bytes[used + 3], 0]);
                used += 3;
            }
            lengths[places.trailing_zeros() as usize] += extra;
            (used, places) = (used + 1, places & (places - 1));
        }
    }
    extras.used += used;
    Ok(())
}

#[inline(never)]
fn run_batch(
    batch: &Batch,
    count: usize,
    literals: &mut Source<'_>,
    block: &mut [u8],
    mut done: usize,
) -> Result<usize, Damage> {
    let sequences = || {
        (0..count.min(BATCH_SEQUENCES)).map(|index| {
            [batch.literal_bytes[index], batch.match_bytes[index], batch.distances[index]].map(|part| part as usize)
        })
    };
    // Far matches miss the cache. Asked for together, they arrive together.
    let mut ahead = done;
    for [literal_bytes, match_bytes, distance] in sequences() {
        prefetch(block, ahead.wrapping_add(literal_bytes).wrapping_sub(distance));
        ahead = ahead.wrapping_add(literal_bytes + match_bytes);
    }
    let mut unread = literals.padded.get(literals.used..).ok_or(ARRAYS_DISAGREE)?;
    for [literal_bytes, match_bytes, distance] in sequences() {
        let match_start = done + literal_bytes;
        // With no overlap, the bytes copied past the match's end are junk that later bytes replace.
        if literal_bytes <= SHORT_LITERAL_BYTES
            && match_bytes <= WIDE_BYTES
            && (match_bytes..=match_start).contains(&distance)
            && let Some(source) = unread.first_chunk::<SHORT_LITERAL_BYTES>()
            && let Some(window) = block.get_mut(..done + SHORT_LITERAL_BYTES + WIDE_BYTES)
        {
            window[done..][..SHORT_LITERAL_BYTES].copy_from_slice(source);
            window.copy_within(match_start - distance..match_start - distance + WIDE_BYTES, match_start);
        } else {
            run_any(unread, [literal_bytes, match_bytes, distance], block, done)?;
        }
        (unread, done) = (&unread[literal_bytes..], match_start + match_bytes);
    }
    literals.used = literals.padded.len() - unread.len();
    Ok(done)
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

/// Out of line, so that the loop for short sequences keeps its registers.
#[cold]
#[inline(never)]
fn run_any(
    literals: &[u8],
    [literal_bytes, match_bytes, distance]: [usize; 3],
    block: &mut [u8],
    done: usize,
) -> Result<(), Damage> {
    copy_literals(literals, literal_bytes, block, done)?;
    copy_match(block, done + literal_bytes, match_bytes, distance)
}

#[inline]
fn copy_literals(literals: &[u8], len: usize, block: &mut [u8], done: usize) -> Result<(), Damage> {
    let target = block.get_mut(done..).unwrap_or_default();
    match (literals.first_chunk::<WIDE_BYTES>(), target.first_chunk_mut()) {
        (Some(source), Some(target)) if len <= WIDE_BYTES => *target = *source,
        _ => target.get_mut(..len).ok_or(PAST_THE_END)?.copy_from_slice(literals.get(..len).ok_or(ARRAYS_DISAGREE)?),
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

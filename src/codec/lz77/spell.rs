//! Takes a section's sequences apart into its arrays.

use std::hint::select_unpredictable;

use super::format::*;
use super::literals::Section;
use super::{Sequence, parse};
use crate::bits::Buffer;
use crate::kernels::lz77::{BATCH_SEQUENCES, LONG_BYTES, RECENT_CODES, Shape, raw_room_bytes};
use crate::kernels::{GROUP_LEN, GroupBits, Kernels};
use crate::prefix::estimate::log2;

const BATCH_GROUPS: usize = BATCH_SEQUENCES / GROUP_LEN;
/// Short stretches of literals are moved as this many bytes, which needs no loop.
const WIDE_BYTES: usize = 32;

/// Fills the arrays, and leaves the recent distances for the next section.
pub fn take_apart(section: Section<'_>, arrays: &mut Arrays) -> Shape {
    let Arrays { tokens, literal_extras, match_extras, long_lengths, codes, raw_bits, literals, .. } = arrays;
    [tokens, literal_extras, match_extras, long_lengths, codes, raw_bits, literals].into_iter().for_each(Buffer::clear);
    let (kernels, shape) = (Kernels::best(), choose_shape(section.sequences));
    let (mut unsorted, mut raw) = (&section.block[section.start..], PartByte::default());
    for batch in section.sequences.chunks(BATCH_SEQUENCES) {
        let mut distances = [1; RECENT_CODES + BATCH_SEQUENCES];
        distances[..RECENT_CODES].copy_from_slice(&arrays.distances);
        kernels.run(
            #[inline(always)]
            || add_lengths_and_literals(batch, &mut unsorted, &mut distances[RECENT_CODES..], arrays),
        );
        kernels.run(
            #[inline(always)]
            || add_distances(&distances, batch.len(), shape, &mut raw, arrays),
        );
        arrays.distances.copy_from_slice(&distances[batch.len()..][..RECENT_CODES]);
    }
    arrays.literals.extend(unsorted);
    arrays.raw_bits.extend(&[raw.bits as u8][..raw.len.div_ceil(8) as usize]);
    shape
}

#[inline(always)]
fn add_lengths_and_literals(batch: &[Sequence], unsorted: &mut &[u8], distances: &mut [u32], arrays: &mut Arrays) {
    let (mut literal_lengths, mut match_lengths) = ([[0; GROUP_LEN]; BATCH_GROUPS], [[0; GROUP_LEN]; BATCH_GROUPS]);
    let lengths = literal_lengths.as_flattened_mut().iter_mut().zip(match_lengths.as_flattened_mut());
    let literal_count = batch.iter().map(|sequence| sequence.literal_bytes).sum::<u32>() as usize;
    let (mut source, mut target) = (*unsorted, arrays.literals.room(literal_count + WIDE_BYTES));
    for ((sequence, (literal_len, match_len)), distance) in batch.iter().zip(lengths).zip(distances) {
        let (literal_bytes, match_bytes) = (sequence.literal_bytes as usize, sequence.match_bytes as usize);
        match (source.first_chunk::<WIDE_BYTES>(), target.first_chunk_mut()) {
            (Some(source), Some(target)) if literal_bytes <= WIDE_BYTES && match_bytes < LONG_BYTES.into() => {
                (*target, *literal_len, *match_len) = (*source, literal_bytes as u8, match_bytes as u8);
            }
            _ => [*literal_len, *match_len] = add_any(sequence, source, target, &mut arrays.long_lengths),
        }
        *distance = sequence.distance;
        (source, target) = (&source[literal_bytes + match_bytes..], &mut target[literal_bytes..]);
    }
    arrays.literals.advance(literal_count);
    *unsorted = source;

    let lengths = literal_lengths.as_flattened().iter().zip(match_lengths.as_flattened());
    for (byte, (&literal_len, &match_len)) in arrays.tokens.room(BATCH_SEQUENCES).iter_mut().zip(lengths) {
        *byte = token(literal_len, match_len);
    }
    arrays.tokens.advance(batch.len());
    let groups = batch.len().div_ceil(GROUP_LEN);
    for (lengths, escape, extras) in [
        (&mut literal_lengths, LITERAL_ESCAPE, &mut arrays.literal_extras),
        (&mut match_lengths, MATCH_ESCAPE, &mut arrays.match_extras),
    ] {
        let (room, mut bits) = (extras.room(BATCH_SEQUENCES), [GroupBits::default(); BATCH_GROUPS]);
        let escaped = &mut room.as_chunks_mut().0[..groups];
        let count = Kernels::best().split_off_leaf(&mut lengths[..groups], escape, escaped, &mut bits[..groups]);
        room.iter_mut().for_each(|len| *len = len.wrapping_sub(escape));
        extras.advance(count);
    }
}

/// Copies any number of literals, notes what is long, and returns the two lengths as a batch holds them.
#[cold]
fn add_any(sequence: &Sequence, source: &[u8], target: &mut [u8], long_lengths: &mut Buffer) -> [u8; 2] {
    target[..sequence.literal_bytes as usize].copy_from_slice(&source[..sequence.literal_bytes as usize]);
    [sequence.literal_bytes, sequence.match_bytes].map(|len| {
        if let Some(more) = len.checked_sub(LONG_BYTES.into()) {
            long_lengths.push_varint(more.into());
        }
        len.min(LONG_BYTES.into()) as u8
    })
}

/// The raw bits that do not fill a byte yet.
#[derive(Clone, Copy, Default)]
struct PartByte {
    bits: u64,
    len: u32,
}

/// Spells the `count` distances that follow the recent ones.
#[inline(always)]
fn add_distances(
    distances: &[u32; RECENT_CODES + BATCH_SEQUENCES],
    count: usize,
    shape: Shape,
    shared_part: &mut PartByte,
    arrays: &mut Arrays,
) {
    let (mut raws, mut widths) = ([0; BATCH_SEQUENCES], [0; BATCH_SEQUENCES]);
    let codes = &mut arrays.codes.room(BATCH_SEQUENCES)[..BATCH_SEQUENCES];
    for index in 0..count.next_multiple_of(32).min(BATCH_SEQUENCES) {
        let distance = distances[RECENT_CODES + index];
        let (mut code, raw) = shape.spell(distance);
        for recent in (0..RECENT_CODES).rev() {
            code = select_unpredictable(distances[index + RECENT_CODES - 1 - recent] == distance, recent as u32, code);
        }
        let width = code.saturating_sub(RECENT_CODES as u32) >> (shape.top_bits + shape.low_bits);
        (codes[index], raws[index], widths[index]) = (code as u8, select_unpredictable(width == 0, 0, raw), width);
    }
    arrays.codes.advance(count);
    if count % 2 == 1 {
        (raws[count], widths[count]) = (0, 0);
    }
    let (room, mut len, mut part) = (arrays.raw_bits.room(raw_room_bytes(count)), 0, *shared_part);
    for (raws, widths) in raws.as_chunks::<2>().0.iter().zip(widths.as_chunks::<2>().0).take(count.div_ceil(2)) {
        let bits = part.bits | (u64::from(raws[0]) | u64::from(raws[1]) << widths[0]) << part.len;
        let bit_count = part.len + widths[0] + widths[1];
        room[len..len + 8].copy_from_slice(&bits.to_le_bytes());
        len += bit_count as usize / 8;
        part = PartByte { bits: bits >> (bit_count / 8 * 8), len: bit_count % 8 };
    }
    arrays.raw_bits.advance(len);
    *shared_part = part;
}

/// Gives the code those low bits that a sample shows to be uneven, and top bits if there are codes enough to pay for
/// a larger trie.
fn choose_shape(sequences: &[Sequence]) -> Shape {
    const SAMPLE_SEQUENCES: usize = 256;
    /// What a low bit must save, which keeps chance from choosing it.
    const MIN_GAIN_BITS: f32 = 0.06;
    let mut counts = [0u32; 1 << Shape::MAX_BITS];
    for run in sequences.windows(4).step_by((sequences.len() / SAMPLE_SEQUENCES).max(4)) {
        let is_fresh = run[..3].iter().all(|earlier| earlier.distance != run[3].distance);
        counts[run[3].distance as usize % counts.len()] += u32::from(is_fresh);
    }
    let total = counts.iter().sum::<u32>() as f32;
    let gain_bits = |low_bits: u32| {
        let count = |low: usize| counts.iter().skip(low).step_by(1 << low_bits).sum::<u32>() as f32;
        let bits: f32 = (0..1 << low_bits).map(|low| count(low) * (log2(total) - log2(count(low)))).sum();
        let trie_bits = 64.0 * (1 << low_bits) as f32 / sequences.len() as f32;
        (1.0 - MIN_GAIN_BITS) * low_bits as f32 - bits / total.max(1.0) - trie_bits
    };
    let gains = [0, 1, 2, 3].map(gain_bits);
    let low_bits = (1..gains.len()).fold(0, |best, bits| if gains[bits] > gains[best] { bits } else { best }) as u32;
    let top_bits = match sequences.len() {
        ..1024 => 0,
        1024..8192 => 1,
        8192..=parse::QUICK_SECTION_SEQUENCES => 2,
        _ => 3,
    };
    Shape { top_bits: u32::min(top_bits, Shape::MAX_BITS - low_bits), low_bits }
}

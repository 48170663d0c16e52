//! Decodes a section's arrays, and then runs its sequences a batch at a time.

use super::format::*;
use super::literals::SortedLiterals;
use super::output::Output;
use super::sorted::Places;
use crate::bits::{Buffer, Cursor};
use crate::codec::Scratch;
use crate::codec::calls::Calls;
use crate::codec::huffman::Lists;
use crate::codec::huffman::array::tight;
use crate::error::Damage;
use crate::kernels::lz77::{BATCH_SEQUENCES, Batch, LONG_BYTES, Literals, PlainLiterals, Shape, raw_room_bytes};
use crate::kernels::{GROUP_LEN, Group, GroupBits, Kernels, LEAD_BYTES};

const BATCH_GROUPS: usize = BATCH_SEQUENCES / GROUP_LEN;
/// A sequence has two lengths, and a varint of four bytes holds any.
const MAX_LONG_BYTES_PER_SEQUENCE: usize = 8;

/// Undoes [`encode`](super::encode()).
pub fn decode(payload: &mut Cursor<'_>, block: &mut [u8], scratch: &mut Scratch) -> Result<(), Damage> {
    let calls = match payload.byte()? {
        0 => None,
        HAS_CALLS => Some(Calls::read(payload, block.len())?),
        _ => return Err(Damage("a block has an unknown filter")),
    };
    let (mut output, mut batch) = (Output::new(block), Batch::default());
    while output.missing_bytes() > 0 {
        read_section(payload, &mut scratch.lz77.arrays, &mut scratch.lists, &mut batch, &mut output)?;
    }
    if let Some(calls) = calls {
        calls.to_relative(block);
    }
    Ok(())
}

fn read_section(
    payload: &mut Cursor<'_>,
    arrays: &mut Arrays,
    lists: &mut Lists,
    batch: &mut Batch,
    output: &mut Output<'_>,
) -> Result<(), Damage> {
    let head = Head::read(payload, output.missing_bytes())?;
    read_lengths(payload, head, arrays, lists)?;
    read_codes(payload, head, arrays, lists)?;
    let Arrays { tokens, literal_extras, match_extras, long_lengths, codes, literals, .. } = arrays;
    let sequences = Sequences {
        tokens: tokens.with_room(GROUP_LEN).as_chunks().0,
        literal_extras: literal_extras.with_room(BATCH_SEQUENCES),
        match_extras: match_extras.with_room(BATCH_SEQUENCES),
        long_lengths: Cursor::new(long_lengths),
        shape: head.shape,
        codes,
        batch,
    };
    if head.has_sorted_literals {
        let mut literals = SortedLiterals::read(payload, head.literal_count, literals, lists)?;
        sequences.run(payload, &mut literals, output)?;
        literals.finish()
    } else if head.sequence_count == 0 {
        tight::decode(payload, output.next(head.literal_count)?, lists)
    } else {
        tight::decode(payload, literals.reset(head.literal_count), lists)?;
        sequences.run(payload, &mut PlainLiterals::new(literals.with_room(PlainLiterals::PADDING_BYTES)), output)
    }
}

fn read_lengths(payload: &mut Cursor<'_>, head: Head, arrays: &mut Arrays, lists: &mut Lists) -> Result<(), Damage> {
    let tokens = arrays.tokens.reset(head.sequence_count);
    tight::decode(payload, tokens, lists)?;
    let [literal_escapes, match_escapes] = Kernels::best().run(
        #[inline(always)]
        || {
            [
                count(tokens, |token| literal_field(token) == LITERAL_ESCAPE),
                count(tokens, |token| match_field(token) == MATCH_ESCAPE),
            ]
        },
    );
    tight::decode(payload, &mut arrays.literal_extras.reset(LEAD_BYTES + literal_escapes)[LEAD_BYTES..], lists)?;
    tight::decode(payload, &mut arrays.match_extras.reset(LEAD_BYTES + match_escapes)[LEAD_BYTES..], lists)?;
    let long_bytes =
        if head.has_long_lengths { payload.length(MAX_LONG_BYTES_PER_SEQUENCE * head.sequence_count)? } else { 0 };
    tight::decode(payload, arrays.long_lengths.reset(long_bytes), lists)
}

/// Sums in bytes, which vectors do many at a time.
#[inline(always)]
fn count(tokens: &[u8], is_counted: impl Fn(u8) -> bool) -> usize {
    let in_piece = |piece: &[u8]| usize::from(piece.iter().map(|&token| u8::from(is_counted(token))).sum::<u8>());
    let (pieces, rest) = tokens.as_chunks::<128>();
    pieces.iter().map(|piece| in_piece(piece)).sum::<usize>() + in_piece(rest)
}

fn read_codes(payload: &mut Cursor<'_>, head: Head, arrays: &mut Arrays, lists: &mut Lists) -> Result<(), Damage> {
    let codes = arrays.codes.reset(head.sequence_count);
    if !head.has_sorted_codes {
        return tight::decode(payload, codes, lists);
    }
    let sorted: &mut Buffer = &mut arrays.lists;
    sorted.clear();
    let (mut places, sorted) = (Places::read(payload, codes.len(), sorted, lists)?, &sorted[..]);
    for (code, &token) in codes.iter_mut().zip(&arrays.tokens[..]) {
        *code = places.take(sorted, token);
    }
    places.finish()
}

/// A section's arrays but for the literals. The tokens and the extras have padding after them, and the extras
/// [`LEAD_BYTES`] before them too, whose content does not matter.
struct Sequences<'a> {
    tokens: &'a [Group],
    literal_extras: &'a [u8],
    match_extras: &'a [u8],
    long_lengths: Cursor<'a>,
    shape: Shape,
    codes: &'a [u8],
    /// It comes with the recent distances.
    batch: &'a mut Batch,
}

impl Sequences<'_> {
    /// Reads the raw bits as it goes, and ends with the literals that are left.
    fn run(
        mut self,
        raw: &mut Cursor<'_>,
        literals: &mut impl Literals,
        output: &mut Output<'_>,
    ) -> Result<(), Damage> {
        let mut first_bit = 0;
        for (tokens, codes) in self.tokens.chunks(BATCH_GROUPS).zip(self.codes.chunks(BATCH_SEQUENCES)) {
            expand::<LITERAL_ESCAPE>(tokens, literal_field, &mut self.literal_extras, &mut self.batch.literal_bytes);
            expand::<MATCH_ESCAPE>(tokens, match_field, &mut self.match_extras, &mut self.batch.match_bytes);
            first_bit = self.read_distances(codes, raw, first_bit)?;
            let max_bytes = output.missing_bytes();
            let mut whole = |len: u8| match len {
                LONG_BYTES => self.long_lengths.length(max_bytes).map(|more| usize::from(len) + more),
                _ => Ok(usize::from(len)),
            };
            output.run(self.batch, codes.len(), literals, |batch, index| {
                Ok([whole(batch.literal_bytes[index])?, whole(batch.match_bytes[index])?])
            })?;
        }
        raw.take(first_bit.div_ceil(8))?;
        self.long_lengths.finish()?;
        let left = literals.left();
        output.put(literals, left, self.batch.distance_before(0))
    }

    /// Steps over the whole bytes that it uses, and returns the bits that it has used of the next.
    fn read_distances(&mut self, codes: &[u8], raw: &mut Cursor<'_>, first_bit: usize) -> Result<usize, Damage> {
        let mut read = |bytes: &[u8]| {
            Kernels::best().read_distances(self.shape, codes, bytes, first_bit, &mut self.batch.distances)
        };
        let end_bit = if raw.rest().len() >= raw_room_bytes(codes.len()) {
            read(raw.rest())
        } else {
            let mut padded = [0; raw_room_bytes(BATCH_SEQUENCES)];
            padded[..raw.rest().len()].copy_from_slice(raw.rest());
            read(&padded)
        };
        let end_bit = end_bit.ok_or(Damage("a distance is too long"))?;
        raw.take(end_bit / 8)?;
        Ok(end_bit % 8)
    }
}

/// Sets each of `lengths` to its token's `field`, plus the next of `extras` where that is `ESCAPE`.
#[inline(always)]
fn expand<const ESCAPE: u8>(tokens: &[Group], field: impl Fn(u8) -> u8, extras: &mut &[u8], lengths: &mut [u8]) {
    let kernels = Kernels::best();
    let (mut is_escape, mut spread) = ([GroupBits::default(); BATCH_GROUPS], [[0; GROUP_LEN]; BATCH_GROUPS]);
    let (lengths, is_escape, spread) =
        (&mut lengths.as_chunks_mut().0[..tokens.len()], &mut is_escape[..tokens.len()], &mut spread[..tokens.len()]);
    kernels.run(
        #[inline(always)]
        || {
            for (lengths, tokens) in lengths.iter_mut().zip(tokens) {
                *lengths = tokens.map(&field);
            }
            kernels.mark_equal(lengths, &const { &[[ESCAPE; GROUP_LEN]; BATCH_GROUPS] }[..tokens.len()], is_escape);
            kernels.merge_with_leaf(is_escape, 0, extras, spread);
            for (len, &extra) in lengths.as_flattened_mut().iter_mut().zip(spread.as_flattened()) {
                *len = len.saturating_add(extra);
            }
        },
    );
    // The last batch may count escapes in the padding, but has no use for what is left.
    *extras = &extras[kernels.count_ones(is_escape)..];
}

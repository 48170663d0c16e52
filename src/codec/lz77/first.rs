//! Reads method 6, the LZ77 format of the first release. Nothing writes it.

use std::hint::select_unpredictable;

use super::format::{ARRAYS_DISAGREE, Arrays};
use super::output::Output;
use crate::bits::Cursor;
use crate::codec::Scratch;
use crate::codec::huffman::array;
use crate::error::Damage;
use crate::kernels::lz77::{BATCH_SEQUENCES, Batch, LONG_BYTES, Literals, PlainLiterals, RECENT_CODES};

const MAX_SECTION_SEQUENCES: usize = 1 << 17;
const FIRST_LOW_HEAD: u32 = 64;
const FIRST_FAR_HEAD: u32 = 192;

/// Sets every byte of `block` from a payload of method 6.
pub fn decode(payload: &mut Cursor<'_>, block: &mut [u8], scratch: &mut Scratch) -> Result<(), Damage> {
    let (mut output, mut recent) = (Output::new(block), [1, 2, 4]);
    while output.missing_bytes() > 0 {
        let Arrays {
            literals, tokens, literal_extras, match_extras, codes: heads, lists: middles, raw_bits: lows, ..
        } = &mut scratch.lz77.arrays;
        let most = MAX_SECTION_SEQUENCES.min(output.missing_bytes());
        let limits = [output.missing_bytes(), most, 4 * most, 4 * most, most, most, most];
        let arrays = [&mut *literals, tokens, literal_extras, match_extras, heads, middles, lows];
        for (bytes, limit) in arrays.into_iter().zip(limits) {
            let len = payload.length(limit)?;
            array::decode(payload, bytes.reset(len), &mut scratch.lists)?;
        }
        if heads.len() != tokens.len() || literals.len() + tokens.len() == 0 {
            return Err(ARRAYS_DISAGREE);
        }
        let mut literals = PlainLiterals::new(literals.with_room(PlainLiterals::PADDING_BYTES));
        let mut parts = [literal_extras, match_extras, middles, lows].map(|bytes| Part { bytes, used: 0 });
        for (tokens, heads) in tokens.chunks(BATCH_SEQUENCES).zip(heads.chunks(BATCH_SEQUENCES)) {
            run_batch(tokens, heads, &mut parts, &mut recent, &mut literals, &mut output)?;
        }
        if parts.iter().any(|part| part.used != part.bytes.len()) {
            return Err(ARRAYS_DISAGREE);
        }
        let left = literals.left();
        output.put(&mut literals, left, recent[0] as usize)?;
    }
    Ok(())
}

/// An array that only some sequences take from. Past its end it gives zeros.
struct Part<'a> {
    bytes: &'a [u8],
    used: usize,
}

impl Part<'_> {
    /// The next byte if it `is_wanted`, else 0.
    #[inline(always)]
    fn byte(&mut self, is_wanted: bool) -> u32 {
        let byte = self.bytes.get(self.used).copied().unwrap_or(0);
        self.used += usize::from(is_wanted);
        select_unpredictable(is_wanted, byte.into(), 0)
    }

    #[inline(always)]
    fn with_extra(&mut self, field: u8, escape: u8) -> u32 {
        u32::from(field)
            + match self.byte(field == escape) {
                255 => self.byte(true) | self.byte(true) << 8 | self.byte(true) << 16,
                extra => extra,
            }
    }
}

fn run_batch(
    tokens: &[u8],
    heads: &[u8],
    [literal_extras, match_extras, middles, lows]: &mut [Part<'_>; 4],
    recent: &mut [u32; 3],
    literals: &mut PlainLiterals<'_>,
    output: &mut Output<'_>,
) -> Result<(), Damage> {
    let (mut lengths, mut batch) = ([[0; 2]; BATCH_SEQUENCES], Batch::default());
    let distances = &mut batch.distances[RECENT_CODES..];
    for (((&token, &head), lengths), distance) in tokens.iter().zip(heads).zip(&mut lengths).zip(distances) {
        *lengths = [literal_extras.with_extra(token >> 5, 7), match_extras.with_extra(token & 31, 31) + 2];
        let (head, [first, second, third]) = (u32::from(head), *recent);
        let rest = middles.byte(head >= FIRST_FAR_HEAD) << 8 | lows.byte(head >= FIRST_LOW_HEAD);
        let starts = [
            (FIRST_FAR_HEAD, head.wrapping_sub(FIRST_LOW_HEAD) << 8),
            (FIRST_LOW_HEAD, head.wrapping_sub(2)),
            (3, third),
            (2, second),
            (1, first),
        ];
        let far = 32_768 + (head.wrapping_sub(FIRST_FAR_HEAD) << 16);
        *distance =
            rest + starts.iter().fold(far, |other, &(end, start)| select_unpredictable(head < end, start, other));
        *recent =
            [*distance, select_unpredictable(head >= 1, first, second), select_unpredictable(head >= 2, second, third)];
    }
    for (index, lengths) in lengths[..tokens.len()].iter().enumerate() {
        [batch.literal_bytes[index], batch.match_bytes[index]] = lengths.map(|len| len.min(LONG_BYTES.into()) as u8);
    }
    output.run(&mut batch, tokens.len(), literals, |_, index| Ok(lengths[index].map(|len| len as usize)))
}

//! How a section spells its sequences. The encoder, the decoder and the parser's prices share this.

use super::sorted::Sorter;
use crate::bits::{Buffer, Cursor};
use crate::error::Damage;
use crate::kernels::lz77::{RECENT_CODES, Shape};

/// In a payload's first byte: the block's calls were made absolute before it was parsed.
pub const HAS_CALLS: u8 = 1;

pub const MIN_MATCH_BYTES: u32 = 2;
pub const MAX_SECTION_SEQUENCES: usize = 1 << 18;

/// A token is three bits of literal count above five of match length. The largest value of each means that an extra
/// adds to it.
pub const TOKEN_MATCH_BITS: u32 = 5;
pub const LITERAL_ESCAPE: u8 = 7;
/// The match length that the largest value stands for.
pub const MATCH_ESCAPE: u8 = 33;

pub const ARRAYS_DISAGREE: Damage = Damage("the arrays of a section do not fit together");

#[inline(always)]
pub fn token(literal_bytes: u8, match_bytes: u8) -> u8 {
    literal_bytes.min(LITERAL_ESCAPE) << TOKEN_MATCH_BITS
        | match_bytes.min(MATCH_ESCAPE).wrapping_sub(MIN_MATCH_BYTES as u8)
}

/// The literal count of `token`, before any extra.
#[inline(always)]
pub fn literal_field(token: u8) -> u8 {
    token >> TOKEN_MATCH_BITS
}

/// The match length of `token`, before any extra.
#[inline(always)]
pub fn match_field(token: u8) -> u8 {
    token % (1 << TOKEN_MATCH_BITS) + MIN_MATCH_BYTES as u8
}

/// What a section begins with.
#[derive(Clone, Copy, Default)]
pub struct Head {
    pub shape: Shape,
    pub has_long_lengths: bool,
    pub has_sorted_codes: bool,
    pub has_sorted_literals: bool,
    pub sequence_count: usize,
    pub literal_count: usize,
}

impl Head {
    pub fn write(self, payload: &mut Buffer) {
        let shape = (self.shape.top_bits | self.shape.low_bits << 2) as u8;
        let flags = [self.has_long_lengths, self.has_sorted_codes, self.has_sorted_literals].map(u8::from);
        payload.push(shape | flags[0] << 4 | flags[1] << 5 | flags[2] << 6);
        payload.push_varint(self.sequence_count as u64);
        payload.push_varint(self.literal_count as u64);
    }

    /// The counts are bounded by the bytes that must come of them, and so is the work of reading the section.
    pub fn read(payload: &mut Cursor<'_>, missing_bytes: usize) -> Result<Self, Damage> {
        let mode = u32::from(payload.byte()?);
        let shape = Shape { top_bits: mode & 3, low_bits: mode >> 2 & 3 };
        if shape.top_bits + shape.low_bits > Shape::MAX_BITS || mode >> 7 != 0 {
            return Err(Damage("a section has an unknown mode"));
        }
        let sequence_count = payload.length(MAX_SECTION_SEQUENCES.min(missing_bytes / MIN_MATCH_BYTES as usize))?;
        let literal_count = payload.length(missing_bytes)?;
        if sequence_count + literal_count == 0 {
            return Err(Damage("a section is empty"));
        }
        let [has_long_lengths, has_sorted_codes, has_sorted_literals] = [4, 5, 6].map(|bit| mode >> bit & 1 == 1);
        Ok(Self { shape, has_long_lengths, has_sorted_codes, has_sorted_literals, sequence_count, literal_count })
    }
}

/// One section's arrays.
#[derive(Default)]
pub struct Arrays {
    pub tokens: Buffer,
    pub literal_extras: Buffer,
    pub match_extras: Buffer,
    /// Varints: what the longest lengths have over 255.
    pub long_lengths: Buffer,
    pub codes: Buffer,
    pub raw_bits: Buffer,
    pub literals: Buffer,
    /// The lists of a sorted array, one after another.
    pub lists: Buffer,
    /// The encoder's recent distances, latest last.
    pub distances: [u32; RECENT_CODES],
    pub sorter: Sorter,
}

impl Arrays {
    pub fn bytes(&self) -> usize {
        let Self { tokens, literal_extras, match_extras, long_lengths, codes, raw_bits, literals, lists, .. } = self;
        let buffers = [tokens, literal_extras, match_extras, long_lengths, codes, raw_bits, literals, lists];
        let buffer_bytes: usize = buffers.iter().map(|buffer| buffer.capacity()).sum();
        buffer_bytes + self.sorter.bytes()
    }
}

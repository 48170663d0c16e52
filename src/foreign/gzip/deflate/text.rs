//! The bytes that a parser is given.

use std::ops::Range;

use crate::prefix::estimate::Cost;

/// How far back a match may start.
pub const WINDOW_BYTES: usize = 32 * 1024;
/// Parsers see a text through arrays of fixed lengths, to need no checks, and those reach this far past its end.
pub const PADDING_BYTES: usize = 49 * 1024;

const SAMPLES: usize = 64;
const SAMPLE_BYTES: usize = 32;
/// Programs and most numbers have more entropy than this in a byte, and text and markup less.
const DEAR_LITERAL_BITS: f32 = 5.8;

/// The bytes to code, with what a parser may see around them. Positions count from the start of `bytes`.
#[derive(Clone, Copy)]
pub struct Text<'a> {
    /// [`WINDOW_BYTES`], then the bytes to code, then [`PADDING_BYTES`]. What is not input is zeros.
    pub bytes: &'a [u8],
    /// The earliest position that holds input. Nothing before it may be matched.
    pub first: usize,
}

impl Text<'_> {
    /// The positions to code.
    #[inline(always)]
    pub fn own(self) -> Range<usize> {
        WINDOW_BYTES..self.bytes.len() - PADDING_BYTES
    }

    /// The shortest length at which a match usually pays. Short ones do only where literals are dear.
    pub fn usual_match_bytes(self) -> usize {
        let (own, mut counts) = (&self.bytes[self.own()], [0; 256]);
        for part in own.chunks(own.len().div_ceil(SAMPLES).max(SAMPLE_BYTES)) {
            part.iter().take(SAMPLE_BYTES).for_each(|&byte| counts[usize::from(byte)] += 1);
        }
        let literal_bits = Cost::of(&counts).source_bits_per_byte(counts.iter().sum::<u32>() as usize);
        // In a short text every distance is cheap.
        if literal_bits < DEAR_LITERAL_BITS && self.own().end - self.first > WINDOW_BYTES / 2 { 5 } else { 4 }
    }
}

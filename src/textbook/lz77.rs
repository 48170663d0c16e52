//! The repeats that compress's own match finder chooses.

use crate::codec::lz77;
use crate::error::Result;
use crate::options::Options;

/// No repeat reaches from one block of this length into another.
const BLOCK_BYTES: usize = 1 << 22;
/// The match finder never copies from its first byte, and starts no match near its last. That is
/// nothing in a file but much of a short text, which therefore gets this many zeros on either side.
const PADDING_BYTES: usize = 16;
/// The longest block that is padded.
const SHORT_BYTES: usize = 1 << 16;

/// Bytes that also lie earlier in the input. The two places may overlap.
///
/// ```
/// let repeat = hufz::textbook::repeats(b"abababababab", 9)?[0];
/// assert_eq!((repeat.position, repeat.distance, repeat.length), (2, 2, 10));
/// # Ok::<(), hufz::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Repeat {
    /// Where it begins, from 0.
    pub position: usize,
    /// How far before that the same bytes begin.
    pub distance: usize,
    /// How many bytes it has.
    pub length: usize,
}

/// The repeats that LZ77 would send as references at this [`level`](Options::level), in order. The
/// bytes between them are literals.
///
/// The match finder weighs each repeat against its cost, so it can pass over a short one, and
/// another release may choose others. Level 9 sees the shortest.
///
/// # Errors
///
/// [`InvalidOption`](crate::Error::InvalidOption) if `level` is not 1 to 9.
///
/// ```
/// let repeats = hufz::textbook::repeats(b"abracadabra", 9)?;
/// assert_eq!((repeats.len(), repeats[0].distance, repeats[0].length), (1, 7, 4));
/// # Ok::<(), hufz::Error>(())
/// ```
pub fn repeats(bytes: &[u8], level: u32) -> Result<Vec<Repeat>> {
    Options::new().level(level).check()?;
    let mut repeats = Vec::new();
    for (index, block) in bytes.chunks(BLOCK_BYTES).enumerate() {
        let padding = &[0; PADDING_BYTES][..if block.len() <= SHORT_BYTES { PADDING_BYTES } else { 0 }];
        let mut parsed_bytes = 0;
        lz77::parse(&[padding, block, padding].concat(), level, |sequence| {
            let (match_start, distance) = (parsed_bytes + sequence.literal_bytes as usize, sequence.distance as usize);
            parsed_bytes = match_start + sequence.match_bytes as usize;
            // The part of the match that neither reads nor writes padding.
            let start = match_start.saturating_sub(padding.len()).max(distance);
            let end = parsed_bytes.saturating_sub(padding.len()).min(block.len());
            if start + 1 < end {
                repeats.push(Repeat { position: index * BLOCK_BYTES + start, distance, length: end - start });
            }
        });
    }
    Ok(repeats)
}

//! "Method 8: LZ77".

use super::conventions::{Bitmap, Input};
use super::features::Features;
use super::sorted::{Literals, SortedArray};
use super::{Result, calls, must, tight};

pub const FEATURES: &[&str] = &[
    "lz77: calls",
    "lz77: no filter",
    "lz77: several sections",
    "lz77: no sequences",
    "lz77: no literals",
    "lz77: sorted codes",
    "lz77: sorted literals",
    "lz77: a literal extra",
    "lz77: a long stretch of literals",
    "lz77: a match extra",
    "lz77: a long match",
    "lz77: the last distance again",
    "lz77: an older distance again",
    "lz77: an overlapping match",
    "lz77: literals after the last token",
    "lz77: T is 0",
    "lz77: T is 1",
    "lz77: T is 2",
    "lz77: T is 3",
    "lz77: B is 0",
    "lz77: B is 1",
    "lz77: B is 2",
    "lz77: B is 3",
];

const MAX_SEQUENCES: usize = 262_144;

/// The D of the last eight sequences, the latest first.
type Distances = [usize; 8];

pub fn decode(input: &mut Input, length: usize, met: &mut Features) -> Result<Vec<u8>> {
    let filter = input.byte()?;
    must(filter <= 1, "filter is 0 or 1")?;
    met.name(if filter == 1 { "lz77: calls" } else { "lz77: no filter" });
    let kinds = if filter == 1 { calls::header(input, length, met)? } else { Vec::new() };
    let mut block = Vec::new();
    let mut distances = [1; 8];
    while block.len() < length {
        met.name_if(!block.is_empty(), "lz77: several sections");
        section(input, &mut block, length, &mut distances, met)?;
    }
    calls::undo(&kinds, &mut block, met);
    Ok(block)
}

fn section(
    input: &mut Input,
    block: &mut Vec<u8>,
    length: usize,
    distances: &mut Distances,
    met: &mut Features,
) -> Result<()> {
    let mode = usize::from(input.byte()?);
    let (top_bits, low_bits) = (mode & 3, mode >> 2 & 3);
    let [has_long_lengths, has_sorted_codes, has_sorted_literals] = [4, 5, 6].map(|bit| mode >> bit & 1 == 1);
    must(top_bits + low_bits <= 3, "T + B is 3 at most")?;
    must(mode >> 7 == 0, "bit 7 of mode is 0")?;
    let sequence_count = input.length(MAX_SEQUENCES.min((length - block.len()) / 2))?;
    let literal_count = input.length(length - block.len())?;
    must(sequence_count + literal_count > 0, "a section is not empty")?;
    met.name_if(sequence_count == 0, "lz77: no sequences");
    met.name_if(literal_count == 0, "lz77: no literals");
    met.name_if(has_sorted_codes, "lz77: sorted codes");
    met.name_if(has_sorted_literals, "lz77: sorted literals");

    let tokens = tight::array(input, sequence_count, met)?;
    let tokens_with = |bits: u8| tokens.iter().filter(|&token| token & bits == bits).count();
    let literal_extras = &mut Input(&tight::array(input, tokens_with(0b1110_0000), met)?);
    let match_extras = &mut Input(&tight::array(input, tokens_with(0b0001_1111), met)?);
    let long_bytes = if has_long_lengths { input.length(8 * sequence_count)? } else { 0 };
    let long_lengths = &mut Input(&tight::array(input, long_bytes, met)?);
    let mut codes = if has_sorted_codes {
        SortedArray::read(input, sequence_count, met)?
    } else {
        SortedArray::of_one_list(tight::array(input, sequence_count, met)?)
    };
    let mut literals = Literals::read(input, literal_count, has_sorted_literals, met)?;
    let raw_bits = &mut input.bitmap();

    let mut literals_left = literal_count;
    for token in tokens {
        let mut literal_bytes = usize::from(token >> 5);
        if literal_bytes == 7 {
            met.name("lz77: a literal extra");
            literal_bytes += usize::from(literal_extras.byte()?);
        }
        if literal_bytes >= 255 {
            met.name("lz77: a long stretch of literals");
            literal_bytes = 255 + long_lengths.length(length)?;
        }
        let mut match_bytes = usize::from(token & 31) + 2;
        if match_bytes == 33 {
            met.name("lz77: a match extra");
            match_bytes += usize::from(match_extras.byte()?);
        }
        if match_bytes >= 255 {
            met.name("lz77: a long match");
            match_bytes = 255 + long_lengths.length(length)?;
        }
        let distance = match usize::from(codes.take(token)?) {
            k @ 0..8 => {
                met.name(if k == 0 { "lz77: the last distance again" } else { "lz77: an older distance again" });
                distances[k]
            }
            code => new_distance(code - 8, top_bits, low_bits, raw_bits, met)?,
        };

        must(literal_bytes <= literals_left, "the sequences have literal_count literals at most")?;
        literals_left -= literal_bytes;
        literals.output_stretch(literal_bytes, distances[0], block)?;
        must(distance <= block.len(), "a match starts inside the block")?;
        must(block.len() + match_bytes <= length, "a match ends inside the block")?;
        met.name_if(distance < match_bytes, "lz77: an overlapping match");
        for _ in 0..match_bytes {
            block.push(block[block.len() - distance]);
        }
        distances.rotate_right(1);
        distances[0] = distance;
    }
    met.name_if(sequence_count > 0 && literals_left > 0, "lz77: literals after the last token");
    literals.output_stretch(literals_left, distances[0], block)?;
    must(block.len() <= length, "literals stay inside the block")?;
    must(long_lengths.0.is_empty() && codes.left() == 0 && literals.left() == 0, "every array is used up exactly")
}

fn new_distance(
    c: usize,
    top_bits: usize,
    low_bits: usize,
    raw_bits: &mut Bitmap,
    met: &mut Features,
) -> Result<usize> {
    met.name(["lz77: T is 0", "lz77: T is 1", "lz77: T is 2", "lz77: T is 3"][top_bits]);
    met.name(["lz77: B is 0", "lz77: B is 1", "lz77: B is 2", "lz77: B is 3"][low_bits]);
    let e = c >> (top_bits + low_bits);
    must(e <= 23, "E is 23 at most")?;
    let field = raw_bits.field(e)? as usize;
    let (top, low) = ((c >> low_bits) % (1 << top_bits), c % (1 << low_bits));
    Ok((((((1 << top_bits) + top) << e) + field - (1 << top_bits)) << low_bits) + low + 1)
}

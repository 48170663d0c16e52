//! "Method 13: difference".

use super::conventions::{Input, crc32};
use super::features::{Feature, Features};
use super::{Result, must, tight};

/// Each is noted as `Feature::Named` where it is met, and the golden files must reach them all.
pub const FEATURES: &[&str] = &[
    "no changed values",
    "changed values of 1 byte",
    "changed values of 2 bytes",
    "changed values of 4 bytes",
    "changed values of 8 bytes",
    "changed values after a lead",
    "no places",
    "all places",
    "some places",
    "a long gap",
    "a patch",
    "bytes past the base",
    "coded patches",
];

/// Decodes the bytes of the patches, by their method and length.
type Inner = fn(u8, &mut Input, usize, &mut Features) -> Result<Vec<u8>>;

/// `base` is the base from the block's position on.
pub fn decode(input: &mut Input, length: usize, base: &[u8], inner: Inner, met: &mut Features) -> Result<Vec<u8>> {
    let stamp = input.0;
    let covered = input.integer(3)? as usize;
    input.integer(4)?;
    must(input.integer(3)? == crc32(&stamp[..7]) & 0xFF_FFFF, "stamp_check matches")?;
    must((1..=length).contains(&covered), "covered_bytes is 1 to original_length")?;
    must(covered <= base.len(), "the base is long enough")?;
    let mut block = base[..covered].to_vec();
    change_values(input, &mut block, met)?;

    let list_bytes = input.length(2 * covered)?;
    let list = tight::array(input, list_bytes, met)?;
    let (mut list, mut patched, mut next) = (Input(&list), Vec::new(), 0);
    while !list.0.is_empty() {
        let start = next + list.length(covered)?;
        next = start + list.length(covered)? + 1;
        must(next <= covered, "a patch lies within covered_bytes")?;
        patched.extend(start..next);
        met.note(Feature::Named("a patch"));
    }
    met.note_if(covered < length, Feature::Named("bytes past the base"));
    patched.extend(covered..length);
    block.resize(length, 0);
    if !patched.is_empty() {
        let method = input.byte()?;
        must(method <= 12, "the patches' method is 0 to 12")?;
        met.note_if(method != 0, Feature::Named("coded patches"));
        for (byte, &place) in inner(method, input, patched.len(), met)?.into_iter().zip(&patched) {
            block[place] = byte;
        }
    }
    Ok(block)
}

fn change_values(input: &mut Input, block: &mut [u8], met: &mut Features) -> Result<()> {
    let shape = usize::from(input.byte()?);
    let (width, lead) = (shape & 15, shape >> 4);
    if shape == 0 {
        met.note(Feature::Named("no changed values"));
        return Ok(());
    }
    must([1, 2, 4, 8].contains(&width) && lead < width, "the shape is a possible one")?;
    met.note(Feature::Named(FEATURES[1 + width.ilog2() as usize]));
    met.note_if(lead > 0, Feature::Named("changed values after a lead"));
    let changed = places(input, block.len().saturating_sub(lead) / width, met)?;
    if changed.is_empty() {
        return Ok(());
    }
    let mut folded = vec![0_u64; changed.len()];
    for k in 0..width {
        let nonzero = places(input, changed.len(), met)?;
        for (byte, &place) in tight::array(input, nonzero.len(), met)?.into_iter().zip(&nonzero) {
            folded[place] |= u64::from(byte) << (8 * k);
        }
    }
    for (place, z) in changed.into_iter().zip(folded) {
        let bytes = &mut block[lead + place * width..][..width];
        let old = bytes.iter().rev().fold(0, |value, &byte| value << 8 | u64::from(byte));
        let new = if z % 2 == 0 { old.wrapping_add(z / 2) } else { old.wrapping_sub(z / 2 + 1) };
        bytes.copy_from_slice(&new.to_le_bytes()[..width]);
    }
    Ok(())
}

fn places(input: &mut Input, total: usize, met: &mut Features) -> Result<Vec<usize>> {
    let count = input.length(total)?;
    if count == 0 || count == total {
        met.note(Feature::Named(if count == 0 { "no places" } else { "all places" }));
        return Ok((0..count).collect());
    }
    met.note(Feature::Named("some places"));
    let low_bits = usize::from(input.byte()?);
    must(low_bits <= 23, "low_bits is 23 at most")?;
    let long_tokens = input.length(total / 255)?;
    met.note_if(long_tokens > 0, Feature::Named("a long gap"));
    let tokens = tight::array(input, count + long_tokens, met)?;
    let (mut bits, mut places, mut next) = (input.bit_stream(), Vec::new(), 0);
    for token in tokens {
        next += usize::from(token) << low_bits;
        if token != 255 {
            next += bits.field(low_bits)?;
            places.push(next);
            next += 1;
        }
    }
    must(places.len() == count && next <= total, "the tokens give count places, within the total")?;
    Ok(places)
}

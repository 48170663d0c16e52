//! "Method 13: difference".

use std::ops::Range;

use super::conventions::{Input, crc32, little_endian, signed};
use super::features::Features;
use super::{Result, frame, must, tight};

pub const FEATURES: &[&str] = &[
    "difference: no changed values",
    "difference: a lead",
    "difference: bytes past the base",
    "difference: stored patches",
    "difference: coded patches",
    "difference: W is 1",
    "difference: W is 2",
    "difference: W is 4",
    "difference: W is 8",
    "difference: a value rises",
    "difference: a value falls",
    "difference: no places",
    "difference: all places",
    "difference: places without low parts",
    "difference: places with low parts",
    "difference: long tokens",
    "difference: no patches",
    "difference: patches",
];

/// `base` begins at the block's `position`. A wrong base is refused like damage, so `base_checksum` is not needed.
pub fn decode(input: &mut Input, length: usize, base: &[u8], met: &mut Features) -> Result<Vec<u8>> {
    let stamp = input.bytes(7)?;
    must(input.integer(3)? == crc32(stamp) & 0xFF_FFFF, "stamp_check matches")?;
    let covered_bytes = Input(stamp).integer(3)? as usize;
    must((1..=length).contains(&covered_bytes), "covered_bytes is 1 to original_length")?;
    must(covered_bytes <= base.len(), "the base is long enough")?;
    let mut block = base[..covered_bytes].to_vec();

    let shape = usize::from(input.byte()?);
    met.name_if(shape == 0, "difference: no changed values");
    if shape != 0 {
        let (width, lead_bytes) = (shape & 15, shape >> 4);
        must([1, 2, 4, 8].contains(&width), "W is 1, 2, 4 or 8")?;
        must(lead_bytes < width, "lead_bytes is less than W")?;
        met.name_if(lead_bytes > 0, "difference: a lead");
        change_values(input, block.get_mut(lead_bytes..).unwrap_or_default(), width, met)?;
    }

    let mut patches = patches(input, covered_bytes, met)?;
    met.name_if(covered_bytes < length, "difference: bytes past the base");
    patches.push(covered_bytes..length);
    block.resize(length, 0);
    let patch_bytes = patches.iter().map(Range::len).sum();
    if patch_bytes != 0 {
        let method = input.byte()?;
        must(method <= 12, "the patches' method is 0 to 12")?;
        met.name(if method == 0 { "difference: stored patches" } else { "difference: coded patches" });
        let bytes = frame::payload(method, input.bytes(input.0.len())?, patch_bytes, &[], met)?;
        for (at, byte) in patches.into_iter().flatten().zip(bytes) {
            block[at] = byte;
        }
    }
    Ok(block)
}

fn change_values(input: &mut Input, values: &mut [u8], width: usize, met: &mut Features) -> Result<()> {
    let changed = places(input, values.len() / width, met)?;
    if changed.is_empty() {
        return Ok(());
    }
    met.name(
        ["difference: W is 1", "difference: W is 2", "difference: W is 4", "difference: W is 8"]
            [width.ilog2() as usize],
    );
    let mut z = vec![0; changed.len()];
    for k in 0..width {
        let places = places(input, changed.len(), met)?;
        for (byte, i) in tight::array(input, places.len(), met)?.into_iter().zip(places) {
            z[i] |= u64::from(byte) << (8 * k);
        }
    }
    met.name_if(z.iter().any(|z| z % 2 == 0), "difference: a value rises");
    met.name_if(z.iter().any(|z| z % 2 == 1), "difference: a value falls");
    for (place, z) in changed.into_iter().zip(z) {
        let value = &mut values[place * width..][..width];
        let sum = little_endian(value).wrapping_add(signed(z));
        value.copy_from_slice(&sum.to_le_bytes()[..width]);
    }
    Ok(())
}

/// "Places among T".
fn places(input: &mut Input, among: usize, met: &mut Features) -> Result<Vec<usize>> {
    let count = input.length(among)?;
    if count == 0 || count == among {
        met.name(if count == 0 { "difference: no places" } else { "difference: all places" });
        return Ok(Vec::from_iter(0..count));
    }
    let low_bits = usize::from(input.byte()?);
    must(low_bits <= 23, "low_bits is 23 at most")?;
    let long_tokens = input.length(among / 255)?;
    met.name(if low_bits == 0 { "difference: places without low parts" } else { "difference: places with low parts" });
    met.name_if(long_tokens > 0, "difference: long tokens");
    let tokens = tight::array(input, count + long_tokens, met)?;
    let low_parts = &mut input.bit_stream();
    let mut places = Vec::new();
    let mut p = 0;
    for t in tokens {
        p += usize::from(t) << low_bits;
        if t != 255 {
            p += low_parts.field(low_bits)?;
            places.push(p);
            p += 1;
        }
        must(p <= among, "p ends at T or less")?;
    }
    must(places.len() == count, "the tokens give count places")?;
    Ok(places)
}

fn patches(input: &mut Input, covered_bytes: usize, met: &mut Features) -> Result<Vec<Range<usize>>> {
    let mut pairs = Input(&tight::counted_array(input, 2 * covered_bytes, met)?);
    let mut patches = Vec::new();
    let mut end = 0;
    while !pairs.0.is_empty() {
        let start = end + pairs.length(covered_bytes)?;
        end = start + pairs.length(covered_bytes)? + 1;
        must(end <= covered_bytes, "no patch goes past C")?;
        patches.push(start..end);
    }
    met.name(if patches.is_empty() { "difference: no patches" } else { "difference: patches" });
    Ok(patches)
}

//! "Methods 3, 7 and 9: planes".

use super::conventions::Input;
use super::features::{Feature, Features};
use super::{Result, array, lz77, lz77_second, must};

pub fn decode(method: u8, input: &mut Input, length: usize, met: &mut Features) -> Result<Vec<u8>> {
    let mut block = Vec::new();
    while block.len() < length {
        met.note_if(!block.is_empty(), Feature::SeveralStripes);
        let stripe_bytes = input.length(length - block.len())?;
        block.extend(stripe(method, input, stripe_bytes, met)?);
    }
    Ok(block)
}

fn stripe(method: u8, input: &mut Input, stripe_bytes: usize, met: &mut Features) -> Result<Vec<u8>> {
    let shape = usize::from(input.byte()?);
    let (width_bytes, rotate_bits, lead_bytes) = (1 << (shape & 3), shape >> 2 & 1, shape >> 3);
    let delta_planes = usize::from(input.byte()?);
    let lz77_planes = usize::from(input.byte()?);
    must(lead_bytes < width_bytes, "the lead is shorter than a value")?;
    must(stripe_bytes >= lead_bytes + width_bytes, "a stripe has a value")?;
    must((delta_planes | lz77_planes) >> width_bytes == 0, "the masks name only planes that exist")?;
    must(width_bytes > 1 || (rotate_bits == 0 && delta_planes == 0), "single bytes are left as they are")?;

    let lead = input.bytes(lead_bytes)?;
    let tail = input.bytes((stripe_bytes - lead_bytes) % width_bytes)?;
    met.note(Feature::WidthBytes(width_bytes));
    met.note_if(!lead.is_empty(), Feature::Lead);
    met.note_if(!tail.is_empty(), Feature::Tail);
    met.note_if(rotate_bits != 0, Feature::Rotation);
    met.note_if(delta_planes != 0, Feature::DeltaPlane);
    met.note_if(lz77_planes != 0, Feature::Lz77Plane);

    let count = (stripe_bytes - lead_bytes) / width_bytes;
    let mut values = vec![0_u64; count];
    for k in 0..width_bytes {
        let mut plane = match (lz77_planes >> k & 1, method) {
            (0, _) => array(input, count, met)?,
            (_, 9) => lz77_second::decode(input, count, met)?,
            _ => lz77::decode(input, count, met)?,
        };
        if delta_planes >> k & 1 == 1 {
            for i in 1..count {
                plane[i] = plane[i].wrapping_add(plane[i - 1]);
            }
        }
        for i in 0..count {
            values[i] |= u64::from(plane[i]) << (8 * k);
        }
    }

    let mut stripe = lead.to_vec();
    for mut value in values {
        if rotate_bits == 1 {
            value = value >> 1 | (value & 1) << (8 * width_bytes - 1);
        }
        stripe.extend(&value.to_le_bytes()[..width_bytes]);
    }
    stripe.extend(tail);
    Ok(stripe)
}

//! Byte planes. In an array of wider values each byte position has its own distribution, so each
//! gets its own tries.

mod choose;
mod layout;

use std::ops::Deref;

pub use choose::estimated_bytes;
pub use layout::Layout;

use self::layout::{MAX_WIDTH_BYTES, has_plane};
use super::huffman::array::{self, Style};
use super::{Coding, Decode, PLANES, PLANES_AND_LZ77, Scratch, huffman, lz77};
use crate::bits::{Buffer, Cursor};
use crate::error::Damage;
use crate::kernels::Kernels;
use crate::options::Options;

/// The bytes that share one sample. Fewer would follow a mixed file more closely, and take more samples.
const STRIPE_BYTES: usize = 512 * 1024;
/// Those of the longest block.
const MAX_STRIPES: usize = (8 << 20) / STRIPE_BYTES;

/// A layout for each stripe of a block.
pub struct Survey {
    layouts: [Layout; MAX_STRIPES],
    len: usize,
}

impl Deref for Survey {
    type Target = [Layout];

    fn deref(&self) -> &[Layout] {
        &self.layouts[..self.len]
    }
}

/// Chooses a layout for each stripe of `block`.
pub fn survey(block: &[u8], options: &Options) -> Survey {
    let mut survey = Survey { layouts: [Layout::whole_bytes(0); MAX_STRIPES], len: 0 };
    for stripe in block.chunks(STRIPE_BYTES) {
        survey.layouts[survey.len] = choose::layout(stripe, options.width_bytes);
        survey.len += 1;
    }
    survey
}

/// Huffman coding: over planes if any stripe of `block` gains by them, and else over whole symbols.
pub fn encode_if_array(
    block: &[u8],
    options: &Options,
    scratch: &mut Scratch,
    payload: &mut Buffer,
) -> &'static Coding {
    let layouts = survey(if options.symbol_bits == u8::BITS { block } else { &[] }, options);
    if layouts.iter().any(|layout| layout.is_array()) {
        encode(block, &layouts, options, scratch, payload)
    } else {
        huffman::encode(block, options, scratch, payload)
    }
}

/// Writes each stripe of `block`: its layout, the bytes outside whole values, and its planes.
pub fn encode(
    mut block: &[u8],
    layouts: &[Layout],
    options: &Options,
    scratch: &mut Scratch,
    payload: &mut Buffer,
) -> &'static Coding {
    let mut staging = std::mem::take(&mut scratch.staging);
    for &layout in layouts {
        let stripe;
        (stripe, block) = block.split_at(layout.stripe_bytes);
        layout.write(payload);
        payload.extend(&stripe[..layout.lead_bytes]);
        payload.extend(&stripe[layout.lead_bytes + layout.value_count() * layout.width_bytes..]);
        for index in 0..layout.width_bytes {
            let uses_lz77 = has_plane(layout.lz77_planes, index);
            if has_plane(layout.noise_planes, index) && !uses_lz77 && !options.is_thorough() {
                fill_plane(stripe, layout, index, array::push_stored(layout.value_count(), payload));
                continue;
            }
            let mut plane = stripe;
            if layout.is_array() {
                fill_plane(stripe, layout, index, staging.reset(layout.value_count()));
                plane = &staging;
            }
            if uses_lz77 {
                lz77::encode(plane, options, scratch, payload);
            } else {
                array::encode(plane, Style::of(options), &mut scratch.lists, payload);
            }
        }
    }
    scratch.staging = staging;
    if layouts.iter().any(|layout| layout.lz77_planes != 0) { &PLANES_AND_LZ77 } else { &PLANES }
}

fn fill_plane(stripe: &[u8], layout: Layout, index: usize, plane: &mut [u8]) {
    Kernels::best().extract_plane(&stripe[layout.lead_bytes..], layout.width_bytes, layout.rotate_bits, index, plane);
    if has_plane(layout.delta_planes, index) {
        take_differences(plane);
    }
}

/// Undoes [`encode`].
pub fn decode(payload: &mut Cursor<'_>, block: &mut [u8], scratch: &mut Scratch) -> Result<(), Damage> {
    decode_stripes(payload, block, lz77::decode, scratch)
}

/// The same where any LZ77 planes are in the first release's format.
pub fn decode_first(payload: &mut Cursor<'_>, block: &mut [u8], scratch: &mut Scratch) -> Result<(), Damage> {
    decode_stripes(payload, block, lz77::decode_first, scratch)
}

fn decode_stripes(
    payload: &mut Cursor<'_>,
    mut block: &mut [u8],
    decode_lz77: Decode,
    scratch: &mut Scratch,
) -> Result<(), Damage> {
    let mut staging = std::mem::take(&mut scratch.staging);
    while !block.is_empty() {
        let layout = Layout::read(payload, block.len())?;
        let stripe;
        (stripe, block) = block.split_at_mut(layout.stripe_bytes);
        let (lead, rest) = stripe.split_at_mut(layout.lead_bytes);
        let (values, tail) = rest.split_at_mut(layout.value_count() * layout.width_bytes);
        lead.copy_from_slice(payload.take(lead.len())?);
        tail.copy_from_slice(payload.take(tail.len())?);
        if !layout.is_array() {
            decode_plane(payload, layout, 0, decode_lz77, values, scratch)?;
            continue;
        }
        let mut planes: [&[u8]; MAX_WIDTH_BYTES] = Default::default();
        for (index, room) in staging.reset(values.len()).chunks_mut(layout.value_count()).enumerate() {
            let is_plain = !has_plane(layout.lz77_planes | layout.delta_planes, index);
            if is_plain && let Some(stored) = array::take_if_stored(payload, room.len()) {
                planes[index] = stored;
            } else {
                decode_plane(payload, layout, index, decode_lz77, room, scratch)?;
                planes[index] = room;
            }
        }
        Kernels::best().join_scattered_planes(&planes[..layout.width_bytes], layout.rotate_bits, values);
    }
    scratch.staging = staging;
    Ok(())
}

fn decode_plane(
    payload: &mut Cursor<'_>,
    layout: Layout,
    index: usize,
    decode_lz77: Decode,
    plane: &mut [u8],
    scratch: &mut Scratch,
) -> Result<(), Damage> {
    if has_plane(layout.lz77_planes, index) {
        decode_lz77(payload, plane, scratch)?;
    } else {
        array::decode(payload, plane, &mut scratch.lists)?;
    }
    if has_plane(layout.delta_planes, index) {
        Kernels::best().running_sums(plane);
    }
    Ok(())
}

/// Subtracts from each byte the one before it, modulo 256.
fn take_differences(plane: &mut [u8]) {
    // Backwards, so that each step reads only bytes that are still unchanged.
    const STEP: usize = 64;
    let mut end = plane.len();
    while end > STEP {
        let window = &mut plane[end - STEP - 1..end];
        let differences: [u8; STEP] = std::array::from_fn(|index| window[index + 1].wrapping_sub(window[index]));
        window[1..].copy_from_slice(&differences);
        end -= STEP;
    }
    for index in (1..end).rev() {
        plane[index] = plane[index].wrapping_sub(plane[index - 1]);
    }
}

//! Byte planes. In an array of wider values each byte position has its own distribution, so each
//! gets its own tries.

mod choose;

use super::huffman::array::{self, Style};
use super::{Coding, PLANES, Scratch, huffman};
use crate::bits::{Buffer, Cursor};
use crate::error::Damage;
use crate::kernels::Kernels;
use crate::options::Options;

/// The bytes that share one [`Layout`]. The format fixes it.
const STRIPE_BYTES: usize = 512 * 1024;

/// How a stripe is split.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Layout {
    /// 1, 2, 4 or 8.
    width_bytes: usize,
    /// The bytes before the first whole value; fewer than the width.
    lead_bytes: usize,
    /// 1 moves a float's sign to the bottom, so that its exponent fills the top byte. Else 0.
    rotate_bits: u32,
    /// A bit for each plane that holds the differences between neighbours, which suits smooth data.
    delta_planes: u8,
    /// A bit for each plane that the sample showed to be noise. Only the encoder knows of it.
    noise_planes: u8,
}

impl Layout {
    const WHOLE_BYTES: Self = Self { width_bytes: 1, lead_bytes: 0, rotate_bits: 0, delta_planes: 0, noise_planes: 0 };

    fn write(self, payload: &mut Buffer) {
        let shape = self.width_bytes.ilog2() | self.rotate_bits << 2 | (self.lead_bytes as u32) << 3;
        payload.extend(&[shape as u8, self.delta_planes]);
    }

    fn read(payload: &mut Cursor<'_>, stripe_bytes: usize) -> Result<Self, Damage> {
        let (shape, delta_planes) = (payload.byte()?, payload.byte()?);
        let (width_bytes, lead_bytes) = (1 << (shape & 3), usize::from(shape >> 3));
        let layout =
            Self { width_bytes, lead_bytes, rotate_bits: u32::from(shape >> 2 & 1), delta_planes, noise_planes: 0 };
        let fits = lead_bytes < width_bytes
            && lead_bytes + width_bytes <= stripe_bytes
            && u32::from(delta_planes) >> width_bytes == 0;
        if layout == Self::WHOLE_BYTES || (width_bytes > 1 && fits) {
            Ok(layout)
        } else {
            Err(Damage("a stripe has an impossible layout"))
        }
    }

    /// How many bytes of a stripe belong to whole values.
    fn values_bytes(self, stripe_bytes: usize) -> usize {
        (stripe_bytes - self.lead_bytes) / self.width_bytes * self.width_bytes
    }
}

/// Huffman coding: over planes if any stripe of `block` gains by them, and else over whole symbols.
pub fn encode_if_array(
    block: &[u8],
    options: &Options,
    scratch: &mut Scratch,
    payload: &mut Buffer,
) -> &'static Coding {
    let stripes = block.chunks(STRIPE_BYTES).filter(|_| options.symbol_bits == u8::BITS);
    let layouts: Vec<Layout> = stripes.map(|stripe| choose::layout(stripe, options.width_bytes)).collect();
    if layouts.iter().all(|&layout| layout == Layout::WHOLE_BYTES) {
        return huffman::encode(block, options, scratch, payload);
    }
    encode(block, &layouts, options, scratch, payload);
    &PLANES
}

/// Writes each stripe of `block`: its layout, the bytes outside whole values, and each plane as an array.
fn encode(block: &[u8], layouts: &[Layout], options: &Options, scratch: &mut Scratch, payload: &mut Buffer) {
    let style = Style::of(options);
    for (stripe, &layout) in block.chunks(STRIPE_BYTES).zip(layouts) {
        layout.write(payload);
        if layout == Layout::WHOLE_BYTES {
            array::encode(stripe, style, &mut scratch.lists, payload);
            continue;
        }
        let (lead, rest) = stripe.split_at(layout.lead_bytes);
        let (values, tail) = rest.split_at(layout.values_bytes(stripe.len()));
        payload.extend(lead);
        payload.extend(tail);
        let planes = scratch.staging.reset(values.len());
        Kernels::best().split_planes(values, layout.width_bytes, layout.rotate_bits, planes);
        for (index, plane) in planes.chunks_mut(values.len() / layout.width_bytes).enumerate() {
            if layout.delta_planes >> index & 1 == 1 {
                take_differences(plane);
            }
            if layout.noise_planes >> index & 1 == 1 && !options.is_thorough() {
                array::store(plane, payload);
            } else {
                array::encode(plane, style, &mut scratch.lists, payload);
            }
        }
    }
}

/// Undoes [`encode`].
pub fn decode(payload: &mut Cursor<'_>, block: &mut [u8], scratch: &mut Scratch) -> Result<(), Damage> {
    let kernels = Kernels::best();
    for stripe in block.chunks_mut(STRIPE_BYTES) {
        let layout = Layout::read(payload, stripe.len())?;
        if layout == Layout::WHOLE_BYTES {
            array::decode(payload, stripe, &mut scratch.lists)?;
            continue;
        }
        let values_bytes = layout.values_bytes(stripe.len());
        let (lead, rest) = stripe.split_at_mut(layout.lead_bytes);
        let (values, tail) = rest.split_at_mut(values_bytes);
        lead.copy_from_slice(payload.take(lead.len())?);
        tail.copy_from_slice(payload.take(tail.len())?);
        let planes = scratch.staging.reset(values_bytes);
        for (index, plane) in planes.chunks_mut(values_bytes / layout.width_bytes).enumerate() {
            array::decode(payload, plane, &mut scratch.lists)?;
            if layout.delta_planes >> index & 1 == 1 {
                kernels.running_sums(plane);
            }
        }
        kernels.join_planes(planes, layout.width_bytes, layout.rotate_bits, values);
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

//! How a stripe of a block is split into planes, and the bytes that say so.

use crate::bits::{Buffer, Cursor};
use crate::error::Damage;

/// The most planes that a stripe has.
pub const MAX_WIDTH_BYTES: usize = 8;

/// A stripe's length and treatment. The masks have one bit for each plane.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layout {
    pub stripe_bytes: usize,
    /// 1, 2, 4 or 8.
    pub width_bytes: usize,
    /// The bytes before the first whole value; fewer than the width.
    pub lead_bytes: usize,
    /// 1 moves a float's sign to the bottom, so that its exponent fills the top byte. Else 0.
    pub rotate_bits: u32,
    /// The planes that hold the differences between neighbours, which suits smooth data.
    pub delta_planes: u8,
    /// The planes that are coded with LZ77, and not with Huffman alone.
    pub lz77_planes: u8,
    /// The planes that a sample showed to be noise. Only the encoder knows of it.
    pub noise_planes: u8,
}

impl Layout {
    /// A stripe that is its own only plane.
    pub fn whole_bytes(stripe_bytes: usize) -> Self {
        Self {
            stripe_bytes,
            width_bytes: 1,
            lead_bytes: 0,
            rotate_bits: 0,
            delta_planes: 0,
            lz77_planes: 0,
            noise_planes: 0,
        }
    }

    pub fn is_array(self) -> bool {
        self.width_bytes > 1
    }

    /// How many bytes each plane has.
    pub fn value_count(self) -> usize {
        (self.stripe_bytes - self.lead_bytes) / self.width_bytes
    }

    pub fn write(self, payload: &mut Buffer) {
        let shape = self.width_bytes.ilog2() | self.rotate_bits << 2 | (self.lead_bytes as u32) << 3;
        payload.push_varint(self.stripe_bytes as u64);
        payload.extend(&[shape as u8, self.delta_planes, self.lz77_planes]);
    }

    pub fn read(payload: &mut Cursor<'_>, max_stripe_bytes: usize) -> Result<Self, Damage> {
        let stripe_bytes = payload.length(max_stripe_bytes)?;
        let (shape, delta_planes, lz77_planes) = (payload.byte()?, payload.byte()?, payload.byte()?);
        let (width_bytes, rotate_bits, lead_bytes) =
            (1 << (shape & 3), u32::from(shape >> 2 & 1), usize::from(shape >> 3));
        let is_possible = lead_bytes < width_bytes
            && lead_bytes + width_bytes <= stripe_bytes
            && u32::from(delta_planes | lz77_planes) >> width_bytes == 0
            && (width_bytes > 1 || (rotate_bits == 0 && delta_planes == 0));
        let layout =
            Self { stripe_bytes, width_bytes, lead_bytes, rotate_bits, delta_planes, lz77_planes, noise_planes: 0 };
        is_possible.then_some(layout).ok_or(Damage("a stripe has an impossible layout"))
    }
}

/// Whether `mask` has the bit of `plane`.
pub fn has_plane(mask: u8, plane: usize) -> bool {
    mask >> plane & 1 == 1
}

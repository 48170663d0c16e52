//! Splitting values into byte planes, and joining them again.
//!
//! These loops are shaped so that the compiler turns them into vector code, at each instruction set's own width.

use super::Kernels;

/// Values that are joined at a time.
const TILE_LEN: usize = 32;

/// An unsigned integer of `WIDTH` bytes.
trait Value<const WIDTH: usize> {
    fn low_byte_after_rotating(stored: [u8; WIDTH], right_bits: u32) -> u8;
    fn from_rotated_bytes(bytes: [u8; WIDTH], left_bits: u32) -> [u8; WIDTH];
}

macro_rules! value {
    ($integer:ty, $width:literal) => {
        impl Value<$width> for $integer {
            #[inline(always)]
            fn low_byte_after_rotating(stored: [u8; $width], right_bits: u32) -> u8 {
                Self::from_le_bytes(stored).rotate_right(right_bits) as u8
            }

            #[inline(always)]
            fn from_rotated_bytes(bytes: [u8; $width], left_bits: u32) -> [u8; $width] {
                let value = (0..$width).fold(0, |value: Self, index| value | Self::from(bytes[index]) << (8 * index));
                value.rotate_right(left_bits).to_le_bytes()
            }
        }
    };
}
value!(u16, 2);
value!(u32, 4);
value!(u64, 8);

impl Kernels {
    /// Rotates each little-endian value of 2, 4 or 8 bytes left by `rotate_bits`, and lists its byte `index` in `plane`.
    pub fn extract_plane(self, values: &[u8], width_bytes: usize, rotate_bits: u32, index: usize, plane: &mut [u8]) {
        let right_bits = (8 * index as u32).wrapping_sub(rotate_bits);
        self.run(
            #[inline(always)]
            || match width_bytes {
                2 => extract_as::<2, u16>(values, right_bits, plane),
                4 => extract_as::<4, u32>(values, right_bits, plane),
                _ => extract_as::<8, u64>(values, right_bits, plane),
            },
        );
    }

    /// Lists [every plane](Self::extract_plane) in `planes`, one after another from the lowest.
    pub fn split_planes(self, values: &[u8], width_bytes: usize, rotate_bits: u32, planes: &mut [u8]) {
        let count = values.len() / width_bytes;
        for index in 0..width_bytes {
            self.extract_plane(values, width_bytes, rotate_bits, index, &mut planes[index * count..][..count]);
        }
    }

    /// Undoes [`split_planes`](Self::split_planes).
    pub fn join_planes(self, planes: &[u8], width_bytes: usize, rotate_bits: u32, values: &mut [u8]) {
        let count = values.len() / width_bytes;
        let planes: [&[u8]; 8] = std::array::from_fn(|index| &planes[index % width_bytes * count..]);
        self.join_scattered_planes(&planes[..width_bytes], rotate_bits, values);
    }

    /// The same for 2, 4 or 8 planes that lie anywhere.
    pub fn join_scattered_planes(self, planes: &[&[u8]], rotate_bits: u32, values: &mut [u8]) {
        self.run(
            #[inline(always)]
            || match planes.len() {
                2 => join_as::<2, u16>(planes, rotate_bits, values),
                4 => join_as::<4, u32>(planes, rotate_bits, values),
                _ => join_as::<8, u64>(planes, rotate_bits, values),
            },
        );
    }
}

#[inline(always)]
fn extract_as<const WIDTH: usize, V: Value<WIDTH>>(values: &[u8], right_bits: u32, plane: &mut [u8]) {
    for (byte, &value) in plane.iter_mut().zip(values.as_chunks().0) {
        *byte = V::low_byte_after_rotating(value, right_bits);
    }
}

#[inline(always)]
fn join_as<const WIDTH: usize, V: Value<WIDTH>>(planes: &[&[u8]], rotate_bits: u32, values: &mut [u8]) {
    let values = values.as_chunks_mut::<WIDTH>().0;
    let planes: [&[u8]; WIDTH] = std::array::from_fn(|plane| &planes[plane][..values.len()]);
    let (tiles, tail) = values.as_chunks_mut::<TILE_LEN>();
    for (index, tile) in tiles.iter_mut().enumerate() {
        // Copies, which the compiler knows to lie apart from the values.
        let mut rows = [[0; TILE_LEN]; WIDTH];
        rows.iter_mut().zip(planes).for_each(|(row, plane)| *row = plane.as_chunks().0[index]);
        for (place, value) in tile.iter_mut().enumerate() {
            *value = V::from_rotated_bytes(std::array::from_fn(|plane| rows[plane][place]), rotate_bits);
        }
    }
    for (place, value) in (tiles.len() * TILE_LEN..).zip(tail) {
        *value = V::from_rotated_bytes(planes.map(|plane| plane[place]), rotate_bits);
    }
}

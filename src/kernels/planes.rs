//! Splitting values into byte planes, and joining them again.
//!
//! These loops are shaped so that the compiler turns them into vector code. Each instruction set
//! inlines them into a function of its own, and so gets them at its own width.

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

/// Values split at a time. Each plane takes its own loop over them, while they are in L1.
const TILE_LEN: usize = 1024;

#[inline(always)]
pub fn split(values: &[u8], width_bytes: usize, rotate_bits: u32, planes: &mut [u8]) {
    match width_bytes {
        2 => split_as::<2, u16>(values, rotate_bits, planes),
        4 => split_as::<4, u32>(values, rotate_bits, planes),
        _ => split_as::<8, u64>(values, rotate_bits, planes),
    }
}

#[inline(always)]
pub fn join(planes: &[u8], width_bytes: usize, rotate_bits: u32, values: &mut [u8]) {
    match width_bytes {
        2 => join_as::<2, u16>(planes, rotate_bits, values),
        4 => join_as::<4, u32>(planes, rotate_bits, values),
        _ => join_as::<8, u64>(planes, rotate_bits, values),
    }
}

#[inline(always)]
fn split_as<const WIDTH: usize, V: Value<WIDTH>>(values: &[u8], rotate_bits: u32, planes: &mut [u8]) {
    let values = values.as_chunks::<WIDTH>().0;
    for (tile_index, tile) in values.chunks(TILE_LEN).enumerate() {
        for plane in 0..WIDTH {
            let right_bits = (8 * plane as u32).wrapping_sub(rotate_bits);
            for (byte, &value) in planes[plane * values.len() + tile_index * TILE_LEN..].iter_mut().zip(tile) {
                *byte = V::low_byte_after_rotating(value, right_bits);
            }
        }
    }
}

#[inline(always)]
fn join_as<const WIDTH: usize, V: Value<WIDTH>>(planes: &[u8], rotate_bits: u32, values: &mut [u8]) {
    let values = values.as_chunks_mut::<WIDTH>().0;
    let count = values.len();
    let planes: [&[u8]; WIDTH] = std::array::from_fn(|plane| &planes[plane * count..][..count]);
    for (index, value) in values.iter_mut().enumerate() {
        *value = V::from_rotated_bytes(planes.map(|plane| plane[index]), rotate_bits);
    }
}

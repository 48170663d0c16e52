//! Splitting values into byte planes, and joining them again.
//!
//! These loops are shaped so that the compiler turns them into vector code. Each instruction set
//! inlines them into a function of its own, and so gets them at its own width.

/// An unsigned integer of `WIDTH` bytes.
trait Value<const WIDTH: usize> {
    fn to_rotated_bytes(stored: [u8; WIDTH], left_bits: u32) -> [u8; WIDTH];
    fn from_rotated_bytes(bytes: [u8; WIDTH], left_bits: u32) -> [u8; WIDTH];
}

macro_rules! value {
    ($integer:ty, $width:literal) => {
        impl Value<$width> for $integer {
            #[inline(always)]
            fn to_rotated_bytes(stored: [u8; $width], left_bits: u32) -> [u8; $width] {
                let value = Self::from_le_bytes(stored).rotate_left(left_bits);
                std::array::from_fn(|index| (value >> (8 * index)) as u8)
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

/// Values moved at a time. A tile lives on the stack, where the compiler can see that the planes do
/// not overlap.
const TILE_LEN: usize = 256;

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
fn split_as<const WIDTH: usize, V: Value<WIDTH>>(values: &[u8], rotate_bits: u32, mut planes: &mut [u8]) {
    let values = values.as_chunks::<WIDTH>().0;
    let mut planes: [&mut [u8]; WIDTH] =
        std::array::from_fn(|_| planes.split_off_mut(..values.len()).unwrap_or_default());
    for (tile_index, tile) in values.chunks(TILE_LEN).enumerate() {
        let mut rows = planes.each_mut().map(|plane| &mut plane[tile_index * TILE_LEN..][..tile.len()]);
        for (index, &value) in tile.iter().enumerate() {
            for (row, byte) in rows.iter_mut().zip(V::to_rotated_bytes(value, rotate_bits)) {
                row[index] = byte;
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

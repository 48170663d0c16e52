//! The integers that values are worked on in: `u32` for values of up to four bytes, and `u64` for those of eight.

use std::ops::{BitAnd, BitOr, BitXor, Not, Shl, Shr};

/// An unsigned integer whose arithmetic wraps, and which may be read as signed or as a float of its size.
pub trait Word:
    bytemuck::Pod
    + Default
    + Ord
    + BitAnd<Output = Self>
    + BitOr<Output = Self>
    + BitXor<Output = Self>
    + Not<Output = Self>
    + Shl<u32, Output = Self>
    + Shr<u32, Output = Self>
{
    const BITS: u32;
    const ZERO: Self;
    const ONE: Self;

    /// The low bits of `value`.
    fn of(value: u64) -> Self;
    fn unsigned(self) -> u64;
    fn signed(self) -> i64;
    fn plus(self, other: Self) -> Self;
    fn minus(self, other: Self) -> Self;
    fn times(self, other: Self) -> Self;
    /// Shifts right, and repeats the sign bit.
    fn shift_signed(self, bits: u32) -> Self;
    /// The place of the highest 1 bit, counted from 1; 0 for 0.
    fn bit_length(self) -> u32;
    /// The float that has these bits.
    fn float(self) -> f64;
    /// The bits of `self × factor / divisor`, where `self` is signed, and every step rounds to a float of this size.
    fn scaled(self, factor: f64, divisor: f64) -> Self;
    /// The bits of the nearest float of this size.
    fn of_float(value: f64) -> Self;

    /// All ones if it is negative, else zero.
    #[inline(always)]
    fn sign_mask(self) -> Self {
        self.shift_signed(Self::BITS - 1)
    }

    /// Itself if it is not negative, else its complement, which is one less than its absolute value.
    #[inline(always)]
    fn magnitude(self) -> Self {
        self ^ self.sign_mask()
    }
}

macro_rules! word {
    ($word:ty, $signed:ty, $float:ty) => {
        impl Word for $word {
            const BITS: u32 = <$word>::BITS;
            const ZERO: Self = 0;
            const ONE: Self = 1;

            #[inline(always)]
            fn of(value: u64) -> Self {
                value as Self
            }

            #[inline(always)]
            fn unsigned(self) -> u64 {
                self.into()
            }

            #[inline(always)]
            fn signed(self) -> i64 {
                (self as $signed).into()
            }

            #[inline(always)]
            fn plus(self, other: Self) -> Self {
                self.wrapping_add(other)
            }

            #[inline(always)]
            fn minus(self, other: Self) -> Self {
                self.wrapping_sub(other)
            }

            #[inline(always)]
            fn times(self, other: Self) -> Self {
                self.wrapping_mul(other)
            }

            #[inline(always)]
            fn shift_signed(self, bits: u32) -> Self {
                (self as $signed >> bits) as Self
            }

            #[inline(always)]
            fn bit_length(self) -> u32 {
                Self::BITS - self.leading_zeros()
            }

            #[inline(always)]
            fn float(self) -> f64 {
                <$float>::from_bits(self).into()
            }

            #[inline(always)]
            fn scaled(self, factor: f64, divisor: f64) -> Self {
                (self as $signed as $float * factor as $float / divisor as $float).to_bits()
            }

            #[inline(always)]
            fn of_float(value: f64) -> Self {
                (value as $float).to_bits()
            }
        }
    };
}
word!(u32, i32, f32);
word!(u64, i64, f64);

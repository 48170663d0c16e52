//! LZ77's steps for NEON, which every CPU of this target has.

use std::arch::aarch64::*;
use std::mem::transmute;

use super::lanes::{GLANCE_BYTES, LANES, Lanes, OVERLAPPING_WORDS, Portable, mix};

#[derive(Clone, Copy)]
pub struct Neon;

impl Lanes for Neon {
    #[inline(always)]
    fn equal(self, first: &[u8; GLANCE_BYTES], second: &[u8; GLANCE_BYTES]) -> u32 {
        // SAFETY: this target has NEON, and each load reads the 32 bytes of its array.
        unsafe {
            let (first, second) = (vld1q_u8_x2(first.as_ptr()), vld1q_u8_x2(second.as_ptr()));
            let weights = vreinterpretq_u8_u64(vdupq_n_u64(0x8040_2010_0804_0201));
            let low = vandq_u8(vceqq_u8(first.0, second.0), weights);
            let high = vandq_u8(vceqq_u8(first.1, second.1), weights);
            let pairs = vpaddq_u8(low, high);
            let fours = vpaddq_u8(pairs, pairs);
            vgetq_lane_u32::<0>(vreinterpretq_u32_u8(vpaddq_u8(fours, fours)))
        }
    }

    #[inline(always)]
    fn nonzero(self, values: &[u32; LANES]) -> u8 {
        Portable.nonzero(values)
    }

    #[inline(always)]
    fn mix(self, hashes: [u32; LANES], bytes: &[u8; 16], mask: u32) -> [u32; LANES] {
        // SAFETY: this target has NEON, each load reads the whole of its array, and any bits make a `u32`.
        let words = unsafe {
            let (bytes, places) = (vld1q_u8(bytes.as_ptr()), vld1q_u8_x2(OVERLAPPING_WORDS.as_ptr()));
            transmute::<[uint8x16_t; 2], [u32; LANES]>([vqtbl1q_u8(bytes, places.0), vqtbl1q_u8(bytes, places.1)])
        };
        std::array::from_fn(|lane| mix(hashes[lane], words[lane] & mask))
    }
}

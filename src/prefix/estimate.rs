//! What a Huffman code would cost, without building it.
//!
//! Encoders choose by these figures, so they use only arithmetic that IEEE 754 defines exactly, in a
//! fixed order. The platform's `log2` could make the output differ between machines.

use super::count::ByteCounts;
use crate::kernels::Kernels;

/// In preorder a leaf takes 9 bits, and brings one inner node with it.
pub const PREORDER_BITS_PER_LEAF: f32 = 10.0;
/// A code made from one byte in n costs the whole about n - 1 times this for each leaf more than its own code would.
pub const SAMPLING_BITS_PER_LEAF: f32 = 0.5 * std::f32::consts::LOG2_E;
/// Independent sums, so that the compiler can use vectors without reordering additions.
const LANES: usize = 16;

/// The base-2 logarithm of a positive number, to within 0.0002. It is finite at 0.
#[inline]
pub fn log2(value: f32) -> f32 {
    let exponent = (value.to_bits() >> 23) as i32 - 127;
    let fraction = f32::from_bits(value.to_bits() & 0x007F_FFFF | 1f32.to_bits()) - 1.0;
    // Exact at both ends of the octave, with a quadratic fitted to the bulge between them.
    let bulge = 0.438_07 + fraction * (-0.236_69 + fraction * 0.080_31);
    exponent as f32 + fraction + fraction * (1.0 - fraction) * bulge
}

/// `count` times its logarithm.
#[inline(always)]
pub fn weighted_log(count: u32) -> f32 {
    count as i32 as f32 * log2(count as i32 as f32)
}

/// The estimated cost of some bytes under their own Huffman code.
#[derive(Clone, Copy)]
pub struct Cost {
    /// The bits of all their codewords.
    pub payload_bits: f32,
    /// How many different values they have.
    pub leaves: u32,
}

impl Cost {
    /// The entropy of `counts`, raised where one value is so common that a whole bit is too much for it.
    pub fn of(counts: &ByteCounts) -> Self {
        Kernels::best().run(
            #[inline(always)]
            || Self::inlined_of(counts),
        )
    }

    #[inline(always)]
    fn inlined_of(counts: &ByteCounts) -> Self {
        let mut sums = [0f32; LANES];
        for row in counts.as_chunks::<LANES>().0 {
            for (sum, &count) in sums.iter_mut().zip(row) {
                *sum += weighted_log(count);
            }
        }
        let sum: f32 = sums.iter().sum();
        let total: u32 = counts.iter().sum();
        let commonest = counts.iter().fold(0, |most, &count| most.max(count));
        let leaves: u32 = counts.iter().map(|&count| u32::from(count > 0)).sum();
        let payload_bits = if leaves <= 1 {
            0.0
        } else if 5 * u64::from(commonest) > 2 * u64::from(total) {
            // Above 2/5 of the weight, a symbol is always a child of the root.
            total as f32 + weighted_log(total - commonest) - (sum - weighted_log(commonest))
        } else {
            weighted_log(total) - sum
        };
        Self { payload_bits, leaves }
    }

    /// The codewords and the trie in preorder together.
    pub fn total_bits(self) -> f32 {
        self.payload_bits + PREORDER_BITS_PER_LEAF * self.leaves as f32
    }

    /// The bits per byte of the data from which these `sample_bytes` were drawn. A small sample looks
    /// more orderly than its source; this adds Miller and Madow's correction for that.
    pub fn source_bits_per_byte(self, sample_bytes: usize) -> f32 {
        let correction_bits = self.leaves.saturating_sub(1) as f32 * SAMPLING_BITS_PER_LEAF;
        ((self.payload_bits + correction_bits) / sample_bytes.max(1) as f32).min(8.0)
    }
}

//! Estimates of size, in arithmetic that gives the same result on every CPU.

use crate::kernels::numbers::{Word, vectorized};
use crate::prefix::estimate::log2;

/// The bits of all the symbols that are counted, at their entropy, and how many different ones there are.
pub fn entropy_bits(counts: &[u16; 256]) -> (f32, u32) {
    vectorized(
        #[inline(always)]
        move || {
            let weighted_log = |count: f32| count * log2(count);
            // Independent sums, so that vectors can be used without reordering additions.
            let mut sums = [0f32; 16];
            for row in counts.as_chunks::<16>().0.iter().filter(|&row| *row != [0; 16]) {
                sums.iter_mut().zip(row).for_each(|(sum, &count)| *sum += weighted_log(count.into()));
            }
            let total: u32 = counts.iter().map(|&count| u32::from(count)).sum();
            let leaves = counts.iter().map(|&count| u32::from(count > 0)).sum();
            (weighted_log(total as f32) - sums.iter().sum::<f32>(), leaves)
        },
    )
}

/// The units of [`rough_log`] in a bit.
pub const LOG_UNIT: u32 = 128;

/// About the logarithm of one half more than the size of a signed difference, counted from that of 0. The mean of
/// these follows the entropy of differences whose scale drifts, and outliers hardly move it.
#[inline(always)]
pub fn rough_log<W: Word>(difference: W) -> u32 {
    (((difference.signed() as f32).abs() + 0.5).to_bits() - 0.5f32.to_bits()) >> 16
}

/// `count` places, or all if there are fewer, spread over `0..len` so that they keep to no column of any table.
pub fn spread(len: usize, count: usize) -> impl Iterator<Item = usize> + Clone {
    let count = count.min(len);
    let stride = (len as u64) << 16;
    let stride = stride / count.max(1) as u64;
    (0..count as u64).map(move |index| {
        let jitter = ((index.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32) * (stride >> 16)) >> 32;
        (((index * stride) >> 16) + jitter) as usize
    })
}

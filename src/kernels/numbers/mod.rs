//! The loops of the method for numbers.
//!
//! Most are safe code, shaped so that the compiler turns them into vector code; [`vectorized`] compiles one
//! for each instruction set. Only those that the compiler cannot find are written out, in `avx512`.

#[cfg(target_arch = "x86_64")]
mod avx512;
pub mod lanes;
pub mod raw_bits;
pub mod records;
pub mod sums;
#[cfg(test)]
mod tests;
mod word;

pub use word::Word;

#[cfg(target_arch = "x86_64")]
use super::{Kernels, Tier};

/// Runs `work` with the widest instructions that this CPU has. The closure, and all that it calls in its
/// loops, must be `#[inline(always)]`: what is not inlined keeps to the portable instructions.
#[inline(always)]
pub fn vectorized<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    {
        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
        fn with_avx2<T>(work: impl FnOnce() -> T) -> T {
            work()
        }

        #[target_feature(enable = "avx512bw,avx512cd,avx512dq,avx512vl,avx512vbmi,avx512vbmi2,bmi1,bmi2,lzcnt,popcnt")]
        fn with_avx512<T>(work: impl FnOnce() -> T) -> T {
            work()
        }

        if has_avx512() {
            // SAFETY: `has_avx512` has checked these instructions.
            return unsafe { with_avx512(work) };
        } else if Kernels::best().tier() != Tier::Portable {
            // SAFETY: both of the other tiers prove these instructions.
            return unsafe { with_avx2(work) };
        }
    }
    work()
}

#[cfg(target_arch = "x86_64")]
#[inline]
fn has_avx512() -> bool {
    Kernels::best().tier() == Tier::Avx512
        && is_x86_feature_detected!("avx512cd")
        && is_x86_feature_detected!("avx512dq")
}

/// Calls `visit` with the index of each of `bytes` that is `symbol`, or with each that is not.
#[inline(always)]
pub fn for_each_place(bytes: &[u8], symbol: u8, is_equal: bool, mut visit: impl FnMut(usize)) {
    use super::{GROUP_LEN, Kernels};
    const STEP_GROUPS: usize = 16;
    let (kernels, pattern) = (Kernels::best(), [[symbol; GROUP_LEN]; STEP_GROUPS]);
    let (groups, tail) = bytes.as_chunks::<GROUP_LEN>();
    let mut bits = [[0; GROUP_LEN / 8]; STEP_GROUPS];
    let mut start = 0;
    for step in groups.chunks(STEP_GROUPS) {
        kernels.mark_equal(step, &pattern[..step.len()], &mut bits[..step.len()]);
        for &group_bits in &bits[..step.len()] {
            let equal = u64::from_le_bytes(group_bits);
            let mut places = if is_equal { equal } else { !equal };
            while places != 0 {
                visit(start + places.trailing_zeros() as usize);
                places &= places - 1;
            }
            start += GROUP_LEN;
        }
    }
    (start..).zip(tail).filter(|&(_, &byte)| (byte == symbol) == is_equal).for_each(|(index, _)| visit(index));
}

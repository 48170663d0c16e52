//! The loops of block sorting are plain Rust over short arrays, which the compiler turns into vector
//! code. All that they need here is leave to use this CPU's instructions.

use super::{Kernels, Tier};

/// Runs `work`, compiled for the instructions that `kernels` proves. It must be marked `#[inline(always)]`, as
/// must all that it calls.
#[inline(always)]
pub fn vectorised<T>(kernels: Kernels, work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
    fn with_avx2<T>(work: impl FnOnce() -> T) -> T {
        work()
    }

    match kernels.tier() {
        // SAFETY: either tier proves these instructions.
        #[cfg(target_arch = "x86_64")]
        Tier::Avx2 | Tier::Avx512 => unsafe { with_avx2(work) },
        #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
        Tier::Neon => work(),
        Tier::Portable => work(),
    }
}

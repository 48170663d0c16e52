//! The loops of deflate: comparing strings, and writing codewords lowest bit first.

#[cfg(target_arch = "x86_64")]
mod avx512;
mod sink;
#[cfg(test)]
mod tests;

pub use sink::{BitSink, Field, TokenFields};

use super::lz77::{Lanes, Portable};
#[cfg(target_arch = "x86_64")]
use super::{Kernels, Tier};

/// How many bytes [`Cpu::equal_bytes`] compares.
pub const COMPARED_BYTES: usize = 32;

/// Proof of the instructions that this CPU has. Only x86-64 has a choice of loops.
#[derive(Clone, Copy)]
pub struct Cpu(#[cfg(target_arch = "x86_64")] Tier);

impl Cpu {
    /// That of the best kernels.
    pub fn best() -> Self {
        Self(
            #[cfg(target_arch = "x86_64")]
            Kernels::best().tier(),
        )
    }

    /// Calls `work` compiled for this CPU. That holds for as much of it as is inlined, so it and whatever is
    /// hot below it must be `#[inline(always)]`; the `Cpu` that it is given is then a constant.
    #[inline(always)]
    pub fn run<T>(self, work: impl FnOnce(Self) -> T) -> T {
        #[cfg(target_arch = "x86_64")]
        {
            #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
            fn with_avx2<T>(work: impl FnOnce(Cpu) -> T) -> T {
                work(Cpu(Tier::Avx2))
            }
            if self.0 != Tier::Portable {
                // SAFETY: both other tiers prove these instructions.
                return unsafe { with_avx2(work) };
            }
        }
        work(self)
    }

    /// A bit for each place where the two have the same byte, the first in the lowest.
    #[inline(always)]
    pub fn equal_bytes(self, one: &[u8; COMPARED_BYTES], other: &[u8; COMPARED_BYTES]) -> u32 {
        #[cfg(target_arch = "x86_64")]
        if self.0 != Tier::Portable {
            use std::arch::x86_64::*;
            // SAFETY: both other tiers prove AVX2, and the references cover the 32 bytes read from each.
            let equal = unsafe {
                let (one, other) = (_mm256_loadu_si256(one.as_ptr().cast()), _mm256_loadu_si256(other.as_ptr().cast()));
                _mm256_movemask_epi8(_mm256_cmpeq_epi8(one, other))
            };
            return equal as u32;
        }
        Portable.equal(one, other)
    }

    /// Writes each of `tokens`, whose layout [`TokenFields`] gives.
    pub fn put_tokens(self, tokens: &[u32], fields: &TokenFields, sink: &mut BitSink) {
        #[cfg(target_arch = "x86_64")]
        if self.0 == Tier::Avx512 {
            // SAFETY: the tier proves the instructions.
            return unsafe { avx512::put_tokens(tokens, fields, sink) };
        }
        self.run(
            #[inline(always)]
            |_| sink.put_tokens(tokens, fields),
        );
    }

    /// Writes the head of each of `bytes`, which must have 15 bits at most.
    pub fn put_literals(self, bytes: &[u8], fields: &TokenFields, sink: &mut BitSink) {
        #[cfg(target_arch = "x86_64")]
        if self.0 == Tier::Avx512 {
            // SAFETY: the tier proves the instructions.
            return unsafe { avx512::put_literals(bytes, fields, sink) };
        }
        self.run(
            #[inline(always)]
            |_| sink.put_literals(bytes, fields),
        );
    }
}

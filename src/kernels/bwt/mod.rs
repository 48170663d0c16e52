//! The loops of block sorting: a short sorted list of keys, and marks for where a condition holds.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(all(target_arch = "aarch64", target_endian = "little"))]
mod neon;

use super::{Kernels, Tier};

/// The keys in a [`KeyList`].
pub const KEYS: usize = 32;
const ROWS: usize = 4;
const COLUMNS: usize = KEYS / ROWS;

/// Proof of some instructions, known when the code that holds it is compiled.
#[derive(Clone, Copy)]
pub struct Vectors(Tier);

/// Like [`Kernels::run`], and hands `work` the proof, so that it can use a [`KeyList`] with no test of the tier.
#[inline(always)]
pub fn vectorised<T>(kernels: Kernels, work: impl FnOnce(Vectors) -> T) -> T {
    match kernels.tier() {
        // SAFETY: either tier proves these instructions.
        #[cfg(target_arch = "x86_64")]
        Tier::Avx2 | Tier::Avx512 => unsafe {
            super::avx2::run(
                #[inline(always)]
                || work(Vectors(Tier::Avx2)),
            )
        },
        #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
        Tier::Neon => work(Vectors(Tier::Neon)),
        Tier::Portable => work(Vectors(Tier::Portable)),
    }
}

/// Keys of 0 or more, from the highest down, column by column. A row is a vector, and all rows but one
/// find their neighbours in the same lanes of another.
#[derive(Clone, Debug, Default, PartialEq)]
#[repr(C, align(32))]
pub struct KeyList([[i32; COLUMNS]; ROWS]);

impl KeyList {
    #[inline(always)]
    pub fn get(&self, rank: usize) -> i32 {
        self.0[rank % ROWS][rank / ROWS % COLUMNS]
    }

    /// Changes each key, given its rank. They must stay in order.
    #[inline(always)]
    pub fn map(&mut self, change: impl Fn(i32, usize) -> i32) {
        for (row, keys) in self.0.iter_mut().enumerate() {
            for (column, key) in keys.iter_mut().enumerate() {
                *key = change(*key, ROWS * column + row);
            }
        }
    }

    /// How many keys are higher than `key`.
    #[inline(always)]
    pub fn rank(&self, vectors: Vectors, key: i32) -> usize {
        match vectors.0 {
            // SAFETY: `vectors` proves the instructions.
            #[cfg(target_arch = "x86_64")]
            Tier::Avx2 => unsafe { avx2::rank(self, key) },
            // SAFETY: `vectors` proves the instructions.
            #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
            Tier::Neon => unsafe { neon::rank(self, key) },
            _ => self.0.as_flattened().iter().map(|&other| u32::from(other > key)).sum::<u32>() as usize,
        }
    }

    /// Takes out `leaving`, which must be in the list, and puts `entering` where it belongs.
    #[inline(always)]
    pub fn replace(&mut self, vectors: Vectors, leaving: i32, entering: i32) {
        match vectors.0 {
            // SAFETY: `vectors` proves the instructions.
            #[cfg(target_arch = "x86_64")]
            Tier::Avx2 => unsafe { avx2::replace(self, leaving, entering) },
            // SAFETY: `vectors` proves the instructions.
            #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
            Tier::Neon => unsafe { neon::replace(self, leaving, entering) },
            _ => {
                let mut gap = self.rank(vectors, leaving);
                while gap > 0 && self.get(gap - 1) < entering {
                    self.set(gap, self.get(gap - 1));
                    gap -= 1;
                }
                while gap + 1 < KEYS && self.get(gap + 1) > entering {
                    self.set(gap, self.get(gap + 1));
                    gap += 1;
                }
                self.set(gap, entering);
            }
        }
    }

    #[inline(always)]
    fn set(&mut self, rank: usize, key: i32) {
        self.0[rank % ROWS][rank / ROWS % COLUMNS] = key;
    }
}

/// Like [`prefetch`](super::prefetch), but into the second cache, which can wait for twice as many lines at once.
#[inline(always)]
pub fn prefetch_far<T>(items: &[T], index: usize) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 CPU has this instruction, which is only a hint and never faults.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T1 }>(
            items.as_ptr().wrapping_add(index).cast(),
        );
    }
    #[cfg(target_arch = "aarch64")]
    // SAFETY: every ARM64 CPU has this instruction, which is only a hint and never faults.
    unsafe {
        let address = items.as_ptr().wrapping_add(index);
        std::arch::asm!("prfm pldl2keep, [{}]", in(reg) address, options(nostack, readonly, preserves_flags));
    }
    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
    super::prefetch(items, index);
}

/// The items that one word of marks stands for.
pub const MARKS: usize = 64;

/// Sets bit i if `holds` for the items at i and i + 1, for each of the first [`MARKS`] such pairs.
#[inline(always)]
pub fn mark_pairs<T: Copy>(items: &[T], holds: impl Fn(T, T) -> bool) -> u64 {
    let Some(items) = items.first_chunk::<{ MARKS + 1 }>() else {
        return items.windows(2).rev().fold(0, |marks, pair| marks << 1 | u64::from(holds(pair[0], pair[1])));
    };
    let mut flags = [0; MARKS];
    for (index, flag) in flags.iter_mut().enumerate() {
        *flag = u8::from(holds(items[index], items[index + 1])).wrapping_neg();
    }
    flags.as_chunks().0.iter().rev().fold(0, |marks, flags| marks << 16 | u64::from(gather_flags(flags)))
}

/// A bit for each byte, which must be all zeros or all ones.
#[inline(always)]
fn gather_flags(flags: &[u8; 16]) -> u16 {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 CPU has this instruction.
    return unsafe { std::arch::x86_64::_mm_movemask_epi8(bytemuck::cast(*flags)) as u16 };
    #[cfg(not(target_arch = "x86_64"))]
    flags.as_chunks().0.iter().rev().fold(0, |marks, &flags| {
        let own_bits = u64::from_le_bytes(flags) & 0x8040_2010_0804_0201;
        marks << 8 | (own_bits.wrapping_mul(0x0101_0101_0101_0101) >> 56) as u16
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_instruction_set_keeps_the_list_in_order() {
        for kernels in Kernels::available() {
            let (mut random, mut list, mut sorted) = (fastrand::Rng::with_seed(1), KeyList::default(), vec![0; KEYS]);
            for step in 0..20_000 {
                let key = random.i32(0..=[3, 50, i32::MAX][step / 1000 % 3]);
                let rank = vectorised(kernels, |vectors| list.rank(vectors, key));
                assert_eq!(rank, sorted.partition_point(|&other| other > key), "{}", kernels.name());
                let leaving = std::mem::replace(&mut sorted[random.usize(..KEYS)], key);
                sorted.sort_unstable_by(|one, other| other.cmp(one));
                vectorised(kernels, |vectors| list.replace(vectors, leaving, key));
                assert!((0..KEYS).map(|rank| list.get(rank)).eq(sorted.iter().copied()), "{}", kernels.name());
            }
        }
    }

    #[test]
    fn each_pair_has_its_mark() {
        for len in 0..100 {
            let bytes = crate::testing::noise(len, len as u64);
            let marks = mark_pairs(&bytes, |one, other| one < other);
            for index in 0..MARKS {
                assert_eq!(marks >> index & 1 == 1, index + 1 < len && bytes[index] < bytes[index + 1]);
            }
        }
    }
}

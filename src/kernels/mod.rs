//! The vector loops: one file per instruction set, beside a portable twin that gives the same bytes.
//!
//! A [`Kernels`] exists only for an instruction set that this CPU has, and its methods check every
//! length that the loops rely on. That makes them safe whatever the bytes in the slices.
//!
//! Lists are handled in whole [`Group`]s. A caller rounds its lengths up, and ignores what it finds
//! between the true end and the end of the last group.

#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
pub mod bwt;
pub mod deflate;
mod hints;
pub mod lz77;
pub mod memory;
#[cfg(all(target_arch = "aarch64", target_endian = "little"))]
mod neon;
pub mod numbers;
mod planes;
mod portable;
mod sampling;
#[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_endian = "little")))]
mod shuffles;
#[cfg(test)]
mod tests;

use std::sync::LazyLock;

pub use hints::*;
use sampling::ByteGrid;

/// The symbols in a [`Group`].
pub const GROUP_LEN: usize = 64;
/// As many symbols as the widest loop takes in a step.
pub type Group = [u8; GROUP_LEN];
/// One bit for each symbol of a [`Group`], the first in the lowest bit of the first byte.
pub type GroupBits = [u8; GROUP_LEN / 8];

/// The bytes before a list's first symbol that [`Kernels::merge`] may look at. As a whole group they keep its alignment.
pub const LEAD_BYTES: usize = GROUP_LEN;

/// The bytes that [`Kernels::pack`] and [`Kernels::unpack`] need for `groups` groups of indexes: the
/// indexes themselves, and one vector of slack.
pub const fn packed_room_bytes(groups: usize, index_bits: u32) -> usize {
    groups * size_of::<GroupBits>() * index_bits as usize + GROUP_LEN
}

type Split = unsafe fn(&mut [Group], u8, &mut [Group], &mut [GroupBits]) -> usize;
type Merge = unsafe fn(&[GroupBits], &[u8], &[u8], &mut [Group]);
/// The first group with a byte that is not in the grid, and a bit for each such byte in it.
type FindStranger = unsafe fn(&[Group], &ByteGrid) -> Option<(usize, u64)>;

/// The loops of one instruction set. Each may be called only if `is_available` is true, and with
/// the lengths that the method of the same name on [`Kernels`] asserts.
struct InstructionSet {
    name: &'static str,
    tier: Tier,
    is_available: fn() -> bool,
    count_bytes: unsafe fn(&[u8]) -> [u32; 256],
    find_stranger: FindStranger,
    translate: unsafe fn(&[Group], &[u8; 256], &mut [Group]),
    split: Split,
    split_off_leaf: Split,
    pack: unsafe fn(&[Group], u8, u32, &mut [u8]),
    merge: Merge,
    merge_with_leaf: unsafe fn(&[GroupBits], u8, &[u8], &mut [Group]),
    unpack: unsafe fn(&[u8], u32, &[u8; 256], &mut [Group]),
    running_sums: unsafe fn(&mut [u8]),
    mark_equal: unsafe fn(&[Group], &[Group], &mut [GroupBits]),
}

/// Which instructions a [`Kernels`] proves that this CPU has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tier {
    /// Only those that the crate is compiled for.
    Portable,
    /// AVX2, BMI1, BMI2, LZCNT and POPCNT.
    #[cfg(target_arch = "x86_64")]
    Avx2,
    /// Those, and all that `avx512::is_available` checks.
    #[cfg(target_arch = "x86_64")]
    Avx512,
    /// NEON.
    #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
    Neon,
}

/// Slowest first.
static INSTRUCTION_SETS: &[&InstructionSet] = &[
    &portable::LOOPS,
    #[cfg(target_arch = "x86_64")]
    &avx2::LOOPS,
    #[cfg(target_arch = "x86_64")]
    &avx512::LOOPS,
    #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
    &neon::LOOPS,
];

#[cfg(any(test, feature = "unstable-internals"))]
thread_local! {
    static FORCED: std::cell::Cell<Option<Kernels>> = const { std::cell::Cell::new(None) };
}

/// The loops of an instruction set that this CPU has.
#[derive(Clone, Copy)]
pub struct Kernels(&'static InstructionSet);

impl Kernels {
    /// Every set that this CPU can run, the portable one first and the fastest last.
    pub fn available() -> impl Iterator<Item = Self> {
        INSTRUCTION_SETS.iter().filter(|set| (set.is_available)()).map(|set| Self(set))
    }

    /// The set that `HUFZ_SIMD` names if this CPU has it, else the fastest.
    #[inline]
    pub fn best() -> Self {
        #[cfg(any(test, feature = "unstable-internals"))]
        if let Some(forced) = FORCED.get() {
            return forced;
        }
        static BEST: LazyLock<Kernels> = LazyLock::new(|| {
            let wanted = std::env::var("HUFZ_SIMD").unwrap_or_default();
            let named = Kernels::available().find(|kernels| kernels.name().eq_ignore_ascii_case(&wanted));
            named.or_else(|| Kernels::available().last()).unwrap_or(Kernels(&portable::LOOPS))
        });
        *BEST
    }

    /// Runs `work` with these as this thread's [`best`](Self::best), to compare one set with another.
    #[cfg(any(test, feature = "unstable-internals"))]
    pub fn force<T>(self, work: impl FnOnce() -> T) -> T {
        let before = FORCED.replace(Some(self));
        let result = work();
        FORCED.set(before);
        result
    }

    /// The value of `HUFZ_SIMD` that selects this set.
    pub fn name(self) -> &'static str {
        self.0.name
    }

    /// The instructions that it proves, for loops that are not in the table.
    #[inline]
    pub fn tier(self) -> Tier {
        self.0.tier
    }

    /// Runs safe code with this set's instructions. That holds for as much of `work` as is inlined, so the closure and
    /// what it calls need `#[inline(always)]`.
    #[inline(always)]
    pub fn run<T>(self, work: impl FnOnce() -> T) -> T {
        match self.tier() {
            // SAFETY: `self` proves the instruction set.
            #[cfg(target_arch = "x86_64")]
            Tier::Avx2 => unsafe { avx2::run(work) },
            // SAFETY: as above.
            #[cfg(target_arch = "x86_64")]
            Tier::Avx512 => unsafe { avx512::run(work) },
            _ => work(),
        }
    }

    /// How often each value occurs in `bytes`, of which there must be fewer than 2^32.
    pub fn count_bytes(self, bytes: &[u8]) -> [u32; 256] {
        // SAFETY: `self` proves the instruction set, and any length will do.
        unsafe { (self.0.count_bytes)(bytes) }
    }

    /// Sets each byte of `out` to the `table` entry for the same byte of `bytes`.
    #[inline]
    pub fn translate(self, bytes: &[Group], table: &[u8; 256], out: &mut [Group]) {
        assert_eq!(bytes.len(), out.len());
        // SAFETY: `self` proves the instruction set, and the lengths are checked above.
        unsafe { (self.0.translate)(bytes, table, out) }
    }

    /// Moves the ranks of `threshold` or more to the front of `right`, and the others to the front
    /// of `list`, both in order. Sets a bit for each rank that went right, and returns their number.
    #[inline]
    pub fn split(self, list: &mut [Group], threshold: u8, right: &mut [Group], bits: &mut [GroupBits]) -> usize {
        assert!(right.len() == list.len() && bits.len() == list.len());
        // SAFETY: `self` proves the instruction set, and the lengths are checked above.
        unsafe { (self.0.split)(list, threshold, right, bits) }
    }

    /// Like [`split`](Self::split) where the left side is a leaf, and so needs no list.
    #[inline]
    pub fn split_off_leaf(
        self,
        list: &mut [Group],
        threshold: u8,
        right: &mut [Group],
        bits: &mut [GroupBits],
    ) -> usize {
        assert!(right.len() == list.len() && bits.len() == list.len());
        // SAFETY: `self` proves the instruction set, and the lengths are checked above.
        unsafe { (self.0.split_off_leaf)(list, threshold, right, bits) }
    }

    /// Writes each rank less `first_rank`, which must fit in `index_bits` bits, lowest bit first.
    #[inline]
    pub fn pack(self, ranks: &[Group], first_rank: u8, index_bits: u32, packed: &mut [u8]) {
        assert!((1..=8).contains(&index_bits) && packed.len() >= packed_room_bytes(ranks.len(), index_bits));
        if index_bits == 8 {
            debug_assert_eq!(first_rank, 0);
            return packed[..size_of_val(ranks)].copy_from_slice(ranks.as_flattened());
        }
        // SAFETY: `self` proves the instruction set, `index_bits` is 1 to 7, and the room is checked above.
        unsafe { (self.0.pack)(ranks, first_rank, index_bits, packed) }
    }

    /// The number of bits that are set.
    #[inline(always)]
    pub fn count_ones(self, bits: &[GroupBits]) -> usize {
        self.run(
            #[inline(always)]
            || bits.iter().map(|&word| u64::from_le_bytes(word).count_ones() as usize).sum(),
        )
    }

    /// Undoes [`split`](Self::split): takes the next byte of `left` for each 0 bit, and of `right` for
    /// each 1. Each list begins after [`LEAD_BYTES`], and must then be as long as `out`, so that no
    /// pattern of bits can run off its end.
    #[inline]
    pub fn merge(self, bits: &[GroupBits], left: &[u8], right: &[u8], out: &mut [Group]) {
        assert!(bits.len() == out.len() && left.len().min(right.len()) >= LEAD_BYTES + size_of_val(out));
        // SAFETY: `self` proves the instruction set, and the lengths are checked above.
        unsafe { (self.0.merge)(bits, left, right, out) }
    }

    /// Like [`merge`](Self::merge) where the left side is a leaf: each 0 bit gives `symbol`.
    #[inline]
    pub fn merge_with_leaf(self, bits: &[GroupBits], symbol: u8, right: &[u8], out: &mut [Group]) {
        assert!(bits.len() == out.len() && right.len() >= LEAD_BYTES + size_of_val(out));
        // SAFETY: `self` proves the instruction set, and the lengths are checked above.
        unsafe { (self.0.merge_with_leaf)(bits, symbol, right, out) }
    }

    /// Undoes [`pack`](Self::pack), and looks each index up in `symbols`.
    #[inline]
    pub fn unpack(self, packed: &[u8], index_bits: u32, symbols: &[u8; 256], out: &mut [Group]) {
        assert!((1..=8).contains(&index_bits) && packed.len() >= packed_room_bytes(out.len(), index_bits));
        // SAFETY: `self` proves the instruction set, and `index_bits` and the room are checked above.
        unsafe { (self.0.unpack)(packed, index_bits, symbols, out) }
    }

    /// Replaces each byte with the sum, modulo 256, of itself and all before it.
    pub fn running_sums(self, bytes: &mut [u8]) {
        // SAFETY: `self` proves the instruction set, and any length will do.
        unsafe { (self.0.running_sums)(bytes) }
    }

    /// Sets a bit for each place where `first` and `second` have the same byte.
    pub fn mark_equal(self, first: &[Group], second: &[Group], bits: &mut [GroupBits]) {
        assert!(first.len() == bits.len() && second.len() == bits.len());
        // SAFETY: `self` proves the instruction set, and the lengths are checked above.
        unsafe { (self.0.mark_equal)(first, second, bits) }
    }
}

//! The few steps of the search that the compiler does not turn into vector code by itself.

/// The bytes that are compared at once.
pub const GLANCE_BYTES: usize = 32;
/// The positions that are hashed at once.
pub const LANES: usize = 8;
pub const MULTIPLIER: u32 = 0x9E37_79B1;

/// A value of this type proves that the CPU has its instructions.
pub trait Lanes: Copy {
    /// A bit for each byte that is the same in both, the first lowest.
    fn equal(self, first: &[u8; GLANCE_BYTES], second: &[u8; GLANCE_BYTES]) -> u32;

    /// A bit for each value that is not 0, the first lowest.
    fn nonzero(self, values: &[u32; LANES]) -> u8;

    /// [`mix`]es into each hash the four bytes from its own offset in `bytes`, under `mask`.
    fn mix(self, hashes: [u32; LANES], bytes: &[u8; 16], mask: u32) -> [u32; LANES];
}

/// Adds `word` to `hash`, whose top bits are the good ones.
#[inline(always)]
pub fn mix(hash: u32, word: u32) -> u32 {
    (hash ^ hash >> 15).wrapping_add(word).wrapping_mul(MULTIPLIER)
}

#[derive(Clone, Copy)]
pub struct Portable;

impl Lanes for Portable {
    #[inline(always)]
    fn equal(self, first: &[u8; GLANCE_BYTES], second: &[u8; GLANCE_BYTES]) -> u32 {
        const LOW_BITS: u64 = u64::from_le_bytes([0x7F; 8]);
        /// Moves the top bit of each byte into the top byte.
        const GATHER: u64 = 0x0002_0408_1020_4081;
        let words = first.as_chunks().0.iter().zip(second.as_chunks().0);
        words.rev().fold(0, |mask, (&first, &second)| {
            let difference = u64::from_le_bytes(first) ^ u64::from_le_bytes(second);
            let zero_bytes = !(((difference & LOW_BITS) + LOW_BITS) | difference | LOW_BITS);
            mask << 8 | (zero_bytes.wrapping_mul(GATHER) >> 56) as u32
        })
    }

    #[inline(always)]
    fn nonzero(self, values: &[u32; LANES]) -> u8 {
        values.iter().enumerate().fold(0, |mask, (lane, &value)| mask | u8::from(value != 0) << lane)
    }

    #[inline(always)]
    fn mix(self, hashes: [u32; LANES], bytes: &[u8; 16], mask: u32) -> [u32; LANES] {
        let word = |at: usize| u32::from_le_bytes([bytes[at], bytes[at + 1], bytes[at + 2], bytes[at + 3]]);
        std::array::from_fn(|lane| mix(hashes[lane], word(lane) & mask))
    }
}

/// For a byte shuffle: the four bytes from each lane's offset.
#[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_endian = "little")))]
pub const OVERLAPPING_WORDS: [u8; 4 * LANES] =
    [0, 1, 2, 3, 1, 2, 3, 4, 2, 3, 4, 5, 3, 4, 5, 6, 4, 5, 6, 7, 5, 6, 7, 8, 6, 7, 8, 9, 7, 8, 9, 10];

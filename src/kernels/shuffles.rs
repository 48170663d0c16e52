//! Byte-shuffle patterns for the instruction sets whose shuffles span 16 bytes.

/// `LEN` bytes for each value of a bitmap byte.
#[repr(align(64))]
pub struct Patterns<const LEN: usize>(pub [[u8; LEN]; 256]);

/// Splits 16 symbols, so that the rights gather from the front and the lefts from the back.
///
/// The first 8 take both ends, and leave a hole of 8 zeros after their rights. It is filled from the second bitmap
/// byte's row of [`SPLIT_SECOND`].
pub static SPLIT_FIRST: Patterns<16> = split_patterns(0);
/// The second 8 in bytes 8 to 15, between zeros. Whoever reads 16 bytes from 8 less the number of the first 8's rights
/// finds them over the hole. A row is longer than that needs, so that no such read spans two cache lines.
pub static SPLIT_SECOND: Patterns<32> = split_patterns(8);
/// Turns the lefts round.
pub const REVERSE: [u8; 16] = [15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0];

const fn split_patterns<const LEN: usize>(first_place: usize) -> Patterns<LEN> {
    let mut rows = [[0; LEN]; 256];
    let mut cell = 0;
    while cell < 256 * 8 {
        let (bits, place) = (cell / 8, cell % 8);
        let ones = ones_below(bits, place) as usize;
        let target = if bits >> place & 1 == 1 { first_place + ones } else { 15 - (place - ones) };
        rows[bits][target] = (first_place + place) as u8;
        cell += 1;
    }
    Patterns(rows)
}

/// How many of the lowest `place` bits are set.
pub const fn ones_below(bits: usize, place: usize) -> u8 {
    (bits & ((1 << place) - 1)).count_ones() as u8
}

/// For 8 packed indexes, then for the next 8: the pair of bytes in which each lies.
pub const fn index_byte_pairs(index_bits: u32) -> [[u8; 16]; 2] {
    let (mut patterns, mut byte) = ([[0; 16]; 2], 0);
    while byte < 32 {
        patterns[byte as usize / 16][byte as usize % 16] = (byte / 2 * index_bits / 8 + byte % 2) as u8;
        byte += 1;
    }
    patterns
}

/// Moves the low `index_bits` bytes of every 64-bit word together.
#[inline]
pub const fn closing_gaps<const LEN: usize>(index_bits: u32) -> [u8; LEN] {
    let (mut pattern, mut byte) = ([0; LEN], 0);
    while byte < LEN as u32 / 8 * index_bits {
        pattern[byte as usize] = (byte / index_bits * 8 + byte % index_bits) as u8;
        byte += 1;
    }
    pattern
}

/// Makes a table, at compile time, of one pattern for each index width from 1 to 8 bits.
macro_rules! by_index_bits {
    ($pattern:expr) => {
        const { [$pattern(1), $pattern(2), $pattern(3), $pattern(4), $pattern(5), $pattern(6), $pattern(7), $pattern(8)] }
    };
}
pub(super) use by_index_bits;

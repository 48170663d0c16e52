//! Byte-shuffle patterns for the instruction sets whose shuffles span 16 bytes.

/// One 16-byte pattern for each value of a bitmap byte.
#[repr(align(64))]
pub struct Patterns(pub [[u8; 16]; 256]);

/// Splits 8 symbols: the places of the 0 bits from byte 0 on, and of the 1 bits from byte 8 on.
pub static SPLIT: Patterns = {
    let mut rows = [[0; 16]; 256];
    let mut cell = 0;
    while cell < 256 * 8 {
        let (bits, place) = (cell / 8, cell % 8);
        let ones = ones_below(bits, place) as usize;
        rows[bits][if bits >> place & 1 == 1 { 8 + ones } else { place - ones }] = place as u8;
        cell += 1;
    }
    Patterns(rows)
};

/// Merges 16 symbols: add the first bitmap byte's row of this to the second's of [`MERGE_SECOND`].
/// Each byte of the sum is an index into the right list, or the complement of one into the left.
/// A shuffle gives 0 for an index with its top bit set, so two shuffles and an OR finish the job.
pub static MERGE_FIRST: Patterns = merge_patterns(0);
/// See [`MERGE_FIRST`].
pub static MERGE_SECOND: Patterns = merge_patterns(8);

const fn merge_patterns(first_place: usize) -> Patterns {
    let mut rows = [[0; 16]; 256];
    let mut cell = 0;
    while cell < 256 * 8 {
        let (bits, place) = (cell / 8, cell % 8);
        let ones = ones_below(bits, place);
        rows[bits][first_place + place] =
            if bits >> place & 1 == 1 { ones } else { !((first_place + place) as u8 - ones) };
        if first_place == 0 {
            // Each 1 in the first byte moves the second's right indexes up and its left ones down.
            rows[bits][8 + place] = ones_below(bits, 8);
        }
        cell += 1;
    }
    Patterns(rows)
}

const fn ones_below(bits: usize, place: usize) -> u8 {
    (bits & ((1 << place) - 1)).count_ones() as u8
}

/// For 8 packed indexes that start at `first_byte`: the pair of bytes in which each lies.
#[inline]
pub fn index_byte_pairs(index_bits: u32, first_byte: u32) -> [u8; 16] {
    std::array::from_fn(|byte| (first_byte + byte as u32 / 2 * index_bits / 8 + byte as u32 % 2) as u8)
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

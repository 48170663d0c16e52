//! The `.Z` format of Unix `compress`: three bytes of header, then LZW codes. It has no checksum and no end marker.

// Codes are packed lowest bit first, in groups of eight, which fill a whole number of bytes. When the width changes,
// or after a clear, the rest of the group is padding.

mod read;
mod write;

pub use read::expand_stream;
pub use write::compress_stream;

/// The first bytes of a `.Z` file.
pub(super) const MAGIC: [u8; 2] = [0x1F, 0x9D];

/// The parts of the third byte.
const MAX_BITS_MASK: u8 = 0x1F;
const UNASSIGNED_FLAGS: u8 = 0x60;
const HAS_CLEAR_FLAG: u8 = 0x80;

const FIRST_BITS: u32 = 9;
const GROUP_CODES: usize = 8;

/// The width of the codes, which depends only on how many there have been since the last clear.
#[derive(Clone, Copy)]
struct Schedule {
    bits: u32,
    widest_bits: u32,
    /// How many more codes have this width.
    codes_left: usize,
}

impl Schedule {
    fn new(max_bits: u32, has_clear: bool) -> Self {
        // In the classic dialect a dictionary of 9 bits still moves on to codes of 10.
        Self {
            bits: FIRST_BITS,
            widest_bits: max_bits.max(FIRST_BITS + 1),
            codes_left: if has_clear { 256 } else { 257 },
        }
    }

    /// Counts `codes` of the current width, `codes_left` at most.
    fn advance(&mut self, codes: usize) {
        if self.bits < self.widest_bits {
            self.codes_left -= codes;
        }
        if self.codes_left == 0 {
            self.bits += 1;
            self.codes_left = if self.bits < self.widest_bits { 1 << (self.bits - 1) } else { usize::MAX };
        }
    }
}

//! The two prefix codes of a block.

use super::lengths::{self, MAX_CODE_BITS};
use super::token::{
    ALL_SYMBOLS, Counts, DISTANCE_SYMBOLS, END_OF_BLOCK, EXTRA_BITS, MAIN_SYMBOLS, MIN_MATCH_BYTES, NO_DISTANCE,
    length_symbol,
};
use crate::kernels::deflate::{Field, TokenFields};

/// The length of each symbol's codeword, or 0. The codewords follow from these.
#[derive(Clone)]
pub struct Code(pub [u8; ALL_SYMBOLS]);

impl Code {
    /// The code that a block can use without describing it.
    pub const FIXED: Self = {
        let mut lengths = [0; ALL_SYMBOLS];
        let mut symbol = 0;
        while symbol < ALL_SYMBOLS {
            lengths[symbol] = match symbol {
                0..144 | 280..MAIN_SYMBOLS => 8,
                144..256 => 9,
                256..280 => 7,
                _ => 5,
            };
            symbol += 1;
        }
        Self(lengths)
    };

    /// The optimal code for a block of these symbols and its end.
    pub fn fitting(counts: &Counts) -> Self {
        let (mut counts, mut lengths) = (counts.0, [0; ALL_SYMBOLS]);
        counts[END_OF_BLOCK] = 1;
        lengths::assign(&counts[..MAIN_SYMBOLS], MAX_CODE_BITS, &mut lengths[..MAIN_SYMBOLS]);
        lengths::assign(&counts[MAIN_SYMBOLS..], MAX_CODE_BITS, &mut lengths[MAIN_SYMBOLS..]);
        Self(lengths)
    }

    /// The length of these symbols, their raw bits and the end of the block.
    pub fn body_bits(&self, counts: &Counts) -> usize {
        let widths = self.0.iter().zip(&EXTRA_BITS).map(|(code, extra)| u32::from(code + extra));
        let bits: u32 = widths.zip(&counts.0).map(|(width, count)| width * count).sum();
        bits as usize + usize::from(self.0[END_OF_BLOCK])
    }

    /// What to write for the parts of a token, and for the end of the block.
    pub fn fields(&self) -> (TokenFields, Field) {
        let main: [Field; MAIN_SYMBOLS] = codewords(&self.0[..MAIN_SYMBOLS]);
        let mut distances: [Field; DISTANCE_SYMBOLS] = codewords(&self.0[MAIN_SYMBOLS..]);
        distances[NO_DISTANCE] = Field::default();
        let mut fields = TokenFields { heads: [Field::default(); 512], distances, raw_bits: [0; DISTANCE_SYMBOLS] };
        fields.heads[..256].copy_from_slice(&main[..256]);
        for (excess, head) in fields.heads[256..].iter_mut().enumerate() {
            let symbol = length_symbol(MIN_MATCH_BYTES + excess);
            let extra_bits = u32::from(EXTRA_BITS[symbol]);
            *head = main[symbol].followed_by(Field::new(excess as u32 % (1 << extra_bits), extra_bits));
        }
        fields.raw_bits.copy_from_slice(&EXTRA_BITS[MAIN_SYMBOLS..]);
        (fields, main[END_OF_BLOCK])
    }
}

/// The canonical codewords: shorter ones come first, and those of one length count up in the order of their
/// symbols. Each is reversed, since its first bit is written first.
pub fn codewords<const SYMBOLS: usize>(lengths: &[u8]) -> [Field; SYMBOLS] {
    // Codewords are held at the top of 16 bits, where those of length 0 take no room.
    let room = |len: u8| (1u32 << 16 >> len) as u16;
    let mut next = [0u16; MAX_CODE_BITS + 2];
    for &len in lengths {
        next[usize::from(len) + 1] = next[usize::from(len) + 1].wrapping_add(room(len));
    }
    for len in 1..next.len() {
        next[len] = next[len].wrapping_add(next[len - 1]);
    }
    std::array::from_fn(|symbol| {
        let len = lengths[symbol];
        let codeword = next[usize::from(len)];
        next[usize::from(len)] = codeword.wrapping_add(room(len));
        Field::new(codeword.reverse_bits().into(), len.into())
    })
}

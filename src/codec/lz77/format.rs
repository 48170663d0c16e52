//! How a sequence is spelled in bytes. The encoder, the decoder and the parser's prices share this.

use std::hint::select_unpredictable;

use crate::bits::Buffer;

/// Some literals, then a copy of earlier bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Sequence {
    /// How many bytes are taken as they are.
    pub literal_bytes: u32,
    /// How many bytes are then copied; they may overlap their source.
    pub match_bytes: u32,
    /// How far back the copy starts.
    pub distance: u32,
}

pub const MIN_MATCH_BYTES: u32 = 2;
/// A section's arrays stay in L2 together; more sequences would save a little on tries.
pub const MAX_SECTION_SEQUENCES: usize = 1 << 17;

/// A token is three bits of literal count above five of match length. The largest value of each
/// means that an extra length adds to it.
pub const TOKEN_MATCH_BITS: u32 = 5;
pub const LITERAL_ESCAPE: u32 = 7;
pub const MATCH_ESCAPE: u32 = 31;
/// An extra length of this value is replaced by the three bytes after it.
pub const LONG_EXTRA: u8 = 255;

/// The ranges of a distance's head byte: a recent distance, a whole small one, then one with a low
/// byte, then one with a middle byte too.
pub const FIRST_NEAR_HEAD: u8 = 3;
pub const FIRST_LOW_HEAD: u8 = 64;
pub const FIRST_FAR_HEAD: u8 = 192;
const MAX_NEAR_DISTANCE: u32 = (FIRST_LOW_HEAD - FIRST_NEAR_HEAD) as u32;
const FIRST_FAR_DISTANCE: u32 = ((FIRST_FAR_HEAD - FIRST_LOW_HEAD) as u32) << 8;

#[inline]
pub fn token(literal_bytes: u32, match_bytes: u32) -> u8 {
    (literal_bytes.min(LITERAL_ESCAPE) << TOKEN_MATCH_BITS | (match_bytes - MIN_MATCH_BYTES).min(MATCH_ESCAPE)) as u8
}

/// A distance in bytes. `low` counts from [`FIRST_LOW_HEAD`] on, and `middle` from [`FIRST_FAR_HEAD`].
#[derive(Clone, Copy)]
pub struct Spelling {
    pub head: u8,
    pub middle: u8,
    pub low: u8,
}

/// For each head that is no recent distance: the least distance it stands for, and which bits of the
/// middle and low bytes add to that.
pub static HEADS: [(u32, u32); 256] = {
    let (mut heads, mut head) = ([(0, 0); 256], FIRST_NEAR_HEAD as u32);
    while head < 256 {
        heads[head as usize] = match head as u8 {
            ..FIRST_LOW_HEAD => (head - FIRST_NEAR_HEAD as u32 + 1, 0),
            FIRST_LOW_HEAD..FIRST_FAR_HEAD => ((head - FIRST_LOW_HEAD as u32) << 8, 0xFF),
            FIRST_FAR_HEAD.. => (FIRST_FAR_DISTANCE + ((head - FIRST_FAR_HEAD as u32) << 16), 0xFFFF),
        };
        head += 1;
    }
    heads
};

/// The last three distances, latest first. Tables and records keep coming back to the same few.
#[derive(Clone, Copy)]
pub struct Recent(pub [u32; 3]);

impl Default for Recent {
    fn default() -> Self {
        Self([1, 2, 4])
    }
}

impl Recent {
    /// Which choice falls to whom is close to random, so none of this branches.
    #[inline]
    pub fn spell(self, distance: u32) -> Spelling {
        let far = distance.wrapping_sub(FIRST_FAR_DISTANCE);
        let mut head = u32::from(FIRST_FAR_HEAD) + (far >> 16);
        head = select_unpredictable(distance < FIRST_FAR_DISTANCE, u32::from(FIRST_LOW_HEAD) + (distance >> 8), head);
        head = select_unpredictable(distance <= MAX_NEAR_DISTANCE, u32::from(FIRST_NEAR_HEAD) - 1 + distance, head);
        for place in (0..3).rev() {
            head = select_unpredictable(distance == self.0[place], place as u32, head);
        }
        Spelling { head: head as u8, middle: (far >> 8) as u8, low: distance as u8 }
    }

    /// Puts `distance`, which was spelled with `head`, in front.
    #[inline]
    pub fn after(self, head: u8, distance: u32) -> Self {
        let [first, second, third] = self.0;
        Self([distance, select_unpredictable(head >= 1, first, second), select_unpredictable(head >= 2, second, third)])
    }
}

/// One section's arrays.
#[derive(Default)]
pub struct Arrays {
    pub literals: Buffer,
    pub tokens: Buffer,
    pub literal_extras: Buffer,
    pub match_extras: Buffer,
    pub heads: Buffer,
    pub middles: Buffer,
    pub lows: Buffer,
}

impl Arrays {
    /// In the order of the payload.
    pub fn all(&mut self) -> [&mut Buffer; 7] {
        let Self { literals, tokens, literal_extras, match_extras, heads, middles, lows } = self;
        [literals, tokens, literal_extras, match_extras, heads, middles, lows]
    }
}

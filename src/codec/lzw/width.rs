//! Codes as bits, in `.huf` blocks. Their width grows smoothly: while only some values of the widest
//! codes are possible, the lowest codes are written one bit shorter.

use std::hint::select_unpredictable;

use super::{CLEAR, Code, FIRST_LEARNED};
use crate::bits::{BitReader, BitWriter};

/// As many codes as one call of the bit reader or writer takes.
const CODES_AT_ONCE: usize = 3;
const PEEK_BITS: u32 = CODES_AT_ONCE as u32 * Code::BITS;

/// How the next code is written.
#[derive(Clone, Copy)]
pub struct Width {
    bits: u32,
    /// The codes below this take `bits - 1`. Each new string takes one away.
    short_codes: u32,
    max_bits: u32,
}

impl Width {
    pub fn new(max_bits: u32) -> Self {
        Self { bits: u8::BITS + 1, short_codes: 2 * (1 << u8::BITS) - FIRST_LEARNED, max_bits }
    }

    /// These branches are all but always predicted, so the next width never waits for `code`.
    #[inline(always)]
    fn step(&mut self, code: Code) {
        if code == CLEAR {
            cold();
            *self = Self::new(self.max_bits);
        } else if self.short_codes > 0 {
            self.short_codes -= 1;
        } else if self.bits < self.max_bits {
            cold();
            (self.bits, self.short_codes) = (self.bits + 1, (1 << self.bits) - 1);
        }
    }

    #[inline(never)]
    pub fn write(&mut self, codes: &[Code], writer: &mut BitWriter<'_>) {
        let mut width = *self;
        for codes in codes.chunks(CODES_AT_ONCE) {
            let (mut word, mut word_bits) = (0, 0);
            for &code in codes {
                let is_short = u32::from(code) < width.short_codes;
                let bits = width.bits - u32::from(is_short);
                word = word << bits | u64::from(u32::from(code) + select_unpredictable(is_short, 0, width.short_codes));
                word_bits += bits;
                width.step(code);
            }
            writer.write(word, word_bits);
        }
        *self = width;
    }

    #[inline(never)]
    pub fn read(&mut self, reader: &mut BitReader<'_>, codes: &mut [Code]) {
        let (mut width, mut local_reader) = (*self, reader.clone());
        let (threes, rest) = codes.as_chunks_mut::<CODES_AT_ONCE>();
        for codes in threes {
            width.read_few(&mut local_reader, codes);
        }
        width.read_few(&mut local_reader, rest);
        (*self, *reader) = (width, local_reader);
    }

    #[inline(always)]
    fn read_few(&mut self, reader: &mut BitReader<'_>, codes: &mut [Code]) {
        let mut ahead = reader.peek(PEEK_BITS) << (u64::BITS - PEEK_BITS);
        for code in codes {
            let long = (ahead >> (u64::BITS - self.bits)) as u32;
            // Once the dictionary is full, as it mostly is, where a code starts does not depend on the last.
            let bits = if self.short_codes == 0 {
                *code = long as Code;
                self.bits
            } else {
                let is_short = long < 2 * self.short_codes;
                *code = select_unpredictable(is_short, long >> 1, long.wrapping_sub(self.short_codes)) as Code;
                self.bits - u32::from(is_short)
            };
            ahead <<= bits;
            reader.skip(bits);
            self.step(*code);
        }
    }
}

/// Marks a branch as rare.
#[cold]
fn cold() {}

//! What tokens are expected to cost, for a parser to choose between them.

use super::code::Code;
use super::token::{self, ALL_SYMBOLS, Counts, EXTRA_BITS, MAIN_SYMBOLS, Token, length_symbol, split_distance};
use crate::prefix::estimate::log2;

/// Prices are in these parts of a bit.
pub const BIT: u32 = 16;

/// The price of each symbol with its raw bits.
#[derive(Clone)]
pub struct Prices(pub [u32; ALL_SYMBOLS]);

impl Prices {
    /// For symbols that are as common as in `counts`. One that is absent there counts as half.
    #[inline(always)]
    pub fn like(counts: &Counts) -> Self {
        let mut prices = [0; ALL_SYMBOLS];
        for alphabet in [0..MAIN_SYMBOLS, MAIN_SYMBOLS..ALL_SYMBOLS] {
            let total: u32 = counts.0[alphabet.clone()].iter().sum();
            let total_bits = log2((total + alphabet.len() as u32 / 2) as i32 as f32);
            for symbol in alphabet {
                let bits = total_bits - log2((counts.0[symbol] as i32 as f32).max(0.5));
                // Adding 2^23 rounds, and leaves the result in the low bits.
                let rounded = (bits.max(1.0) * BIT as f32 + 8_388_608.0).to_bits() & 0xFFFF;
                prices[symbol] = rounded + BIT * u32::from(EXTRA_BITS[symbol]);
            }
        }
        Self(prices)
    }

    /// What `code` really spends. A symbol that it lacks would get one of the longest codewords.
    pub fn of(code: &Code) -> Self {
        let mut prices = [0; ALL_SYMBOLS];
        for alphabet in [0..MAIN_SYMBOLS, MAIN_SYMBOLS..ALL_SYMBOLS] {
            let absent_bits = code.0[alphabet.clone()].iter().fold(0, |longest, &bits| longest.max(bits)) + 1;
            for symbol in alphabet {
                let bits = if code.0[symbol] == 0 { absent_bits } else { code.0[symbol] };
                prices[symbol] = BIT * u32::from(bits + EXTRA_BITS[symbol]);
            }
        }
        Self(prices)
    }

    #[inline(always)]
    pub fn literal(&self, byte: u8) -> u32 {
        self.0[usize::from(byte)]
    }

    #[inline(always)]
    pub fn length(&self, len: usize) -> u32 {
        self.0[length_symbol(len)]
    }

    pub fn token(&self, token: Token) -> u32 {
        match token::len(token) {
            1 => self.literal(token as u8),
            len => self.length(len) + self.0[MAIN_SYMBOLS + token::distance_symbol(token)],
        }
    }

    #[inline(always)]
    pub fn distance(&self, distance: usize) -> u32 {
        self.0[MAIN_SYMBOLS + split_distance(distance).0]
    }
}

//! Literals and matches, and the symbols that stand for them.

use crate::prefix::count::ByteCounts;

pub const MIN_MATCH_BYTES: usize = 3;
pub const MAX_MATCH_BYTES: usize = 258;

/// The first alphabet holds the 256 literals, the end of a block, and 29 classes of length.
pub const END_OF_BLOCK: usize = 256;
pub const FIRST_LENGTH_SYMBOL: usize = 257;
/// Each alphabet ends in two symbols that only the fixed code has, and nothing may use.
pub const MAIN_SYMBOLS: usize = 288;
pub const DISTANCE_SYMBOLS: usize = 32;
/// Tables hold the main alphabet, then the distances.
pub const ALL_SYMBOLS: usize = MAIN_SYMBOLS + DISTANCE_SYMBOLS;

/// How many raw bits follow each symbol.
pub static EXTRA_BITS: [u8; ALL_SYMBOLS] = {
    let mut bits = [0; ALL_SYMBOLS];
    let mut class = 0;
    while class < 30 {
        if class < 28 {
            bits[FIRST_LENGTH_SYMBOL + class] = (class as u8 / 4).saturating_sub(1);
        }
        bits[MAIN_SYMBOLS + class] = (class as u8 / 2).saturating_sub(1);
        class += 1;
    }
    bits
};

/// For each length less 3, its symbol less 256.
static LENGTH_CLASSES: [u8; 256] = {
    let mut classes = [29; 256];
    let mut excess = 0;
    while excess < 255 {
        let extra_bits = (excess as u8 | 4).ilog2() - 2;
        classes[excess] = (1 + 4 * extra_bits + (excess as u32 >> extra_bits)) as u8;
        excess += 1;
    }
    classes
};

/// The symbol for a match of `len` bytes.
#[inline(always)]
pub fn length_symbol(len: usize) -> usize {
    END_OF_BLOCK + usize::from(LENGTH_CLASSES[usize::from((len - MIN_MATCH_BYTES) as u8)]) % 32
}

/// A distance as its symbol, 0 to 29, and the value of its raw bits.
#[inline(always)]
pub fn split_distance(distance: usize) -> (usize, u32) {
    let excess = distance as u32 - 1;
    let extra_bits = (excess | 2).ilog2() - 1;
    ((2 * extra_bits + (excess >> extra_bits)) as usize % DISTANCE_SYMBOLS, excess & ((1 << extra_bits) - 1))
}

/// A copy of earlier bytes.
#[derive(Clone, Copy)]
pub struct Match {
    pub len: usize,
    pub distance: usize,
}

/// A literal or a match. From the lowest bit: 9 for the byte, or for 256 and the length less 3; 7 for the
/// distance's symbol; and 16 for its raw bits. So both kinds are written by the same steps, with no branch.
pub type Token = u32;

/// What a literal has for the symbol of its distance.
pub const NO_DISTANCE: usize = 31;

#[inline(always)]
pub fn literal(byte: u8) -> Token {
    u32::from(byte) | (NO_DISTANCE as u32) << 9
}

/// The token that [`Counts::matched`] gives, by steps that the compiler can take for many matches at once.
#[inline(always)]
pub fn matched(Match { len, distance }: Match) -> Token {
    let excess = distance as u32 - 1;
    // A float's exponent and first bit of fraction are the symbol.
    let float = (excess as i32 as f32).to_bits();
    let symbol = if excess < 2 { excess } else { (float >> 22) - 2 * 127 };
    let extra = if excess < 2 { 0 } else { excess & ((1 << ((symbol / 2 - 1) % 32)) - 1) };
    (len as u32 + 256 - MIN_MATCH_BYTES as u32) | symbol << 9 | extra << 16
}

/// How many bytes `token` stands for.
pub fn len(token: Token) -> usize {
    (token as usize % 512).checked_sub(256).map_or(1, |excess| MIN_MATCH_BYTES + excess)
}

#[inline(always)]
pub fn distance_symbol(token: Token) -> usize {
    (token as usize >> 9) % DISTANCE_SYMBOLS
}

/// How often each symbol occurs, apart from the end of the block.
#[derive(Clone)]
pub struct Counts(pub [u32; ALL_SYMBOLS]);

impl Counts {
    pub const ZERO: Self = Self([0; ALL_SYMBOLS]);

    pub fn of_literals(counts: &ByteCounts) -> Self {
        let mut all = Self::ZERO;
        all.0[..counts.len()].copy_from_slice(counts);
        all
    }

    #[inline(always)]
    pub fn of(tokens: &[Token]) -> Self {
        // Several counters for each distance, so that a row of literals does not wait on one.
        let (mut heads, mut distances) = ([0u32; 512], [[0u32; DISTANCE_SYMBOLS]; 4]);
        let (rows, rest) = tokens.as_chunks::<4>();
        let mut count = |row: &[Token]| {
            for (&token, distances) in row.iter().zip(&mut distances) {
                heads[token as usize % 512] += 1;
                distances[distance_symbol(token)] += 1;
            }
        };
        rows.iter().for_each(|row| count(row));
        count(rest);
        let mut all = Self::ZERO;
        all.0[..256].copy_from_slice(&heads[..256]);
        let mut lengths = &heads[256..511];
        for (count, extra_bits) in all.0.iter_mut().zip(EXTRA_BITS).skip(FIRST_LENGTH_SYMBOL).take(28) {
            let class;
            (class, lengths) = lengths.split_at(lengths.len().min(1 << extra_bits));
            *count = class.iter().sum();
        }
        all.0[FIRST_LENGTH_SYMBOL + 28] = heads[511];
        for symbol in 0..30 {
            all.0[MAIN_SYMBOLS + symbol] = distances.iter().map(|counts| counts[symbol]).sum();
        }
        all
    }

    /// Counts a literal, and gives its token.
    #[inline(always)]
    pub fn literal(&mut self, byte: u8) -> Token {
        self.0[usize::from(byte)] += 1;
        literal(byte)
    }

    /// Counts a match, and gives its token.
    #[inline(always)]
    pub fn matched(&mut self, Match { len, distance }: Match) -> Token {
        let (symbol, extra) = split_distance(distance);
        self.0[length_symbol(len)] += 1;
        self.0[MAIN_SYMBOLS + symbol] += 1;
        (256 + len - MIN_MATCH_BYTES) as u32 | (symbol as u32) << 9 | extra << 16
    }

    pub fn remove(&mut self, part: &Self) {
        for (count, fewer) in self.0.iter_mut().zip(&part.0) {
            *count -= fewer;
        }
    }

    #[inline(always)]
    pub fn add(&mut self, other: &Self) {
        for (count, more) in self.0.iter_mut().zip(&other.0) {
            *count += more;
        }
    }
}

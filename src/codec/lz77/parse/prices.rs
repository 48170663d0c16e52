//! What each byte of each array is likely to cost, judging by the sequences so far.

use crate::codec::lz77::format::*;
use crate::prefix::count::count_bytes;
use crate::prefix::estimate::log2;

/// Prices count in sixteenths of a bit.
pub type Price = u32;
const UNITS_PER_BIT: f32 = 16.0;
/// Prices are worked out anew after this many sequences and literals.
const REFRESH_EVENTS: u32 = 1024;
/// Counts are halved when they add up to this. Less follows the data more closely than the tries can.
const MEMORY_EVENTS: u32 = 1 << 16;

/// One array's counts and prices.
struct Model {
    counts: [u32; 256],
    prices: [Price; 256],
}

impl Model {
    fn new(prior: impl Fn(usize) -> u32) -> Self {
        Self { counts: std::array::from_fn(prior), prices: [0; 256] }
    }

    fn refresh(&mut self) {
        let total: u32 = self.counts.iter().sum();
        // No codeword is shorter than a bit.
        self.prices = self.counts.map(|count| price(count, total).max(UNITS_PER_BIT as Price));
        if total > MEMORY_EVENTS {
            self.counts = self.counts.map(|count| count.div_ceil(2));
        }
    }

    fn count(&mut self, byte: u8) {
        self.counts[usize::from(byte)] += 1;
    }

    #[inline]
    fn price(&self, byte: u8) -> Price {
        self.prices[usize::from(byte)]
    }

    fn count_extra(&mut self, value: u32, escape: u32) {
        if let Some(extra) = value.checked_sub(escape) {
            self.count(extra.min(LONG_EXTRA.into()) as u8);
        }
    }

    #[inline]
    fn extra_price(&self, value: u32, escape: u32) -> Price {
        value.checked_sub(escape).map_or(0, |extra| self.price(extra.min(LONG_EXTRA.into()) as u8))
    }
}

fn price(count: u32, total: u32) -> Price {
    ((log2(total as f32) - log2(count as f32)) * UNITS_PER_BIT + 0.5) as Price
}

/// The prices of all arrays.
///
/// A token's price is charged in two parts: for its literal count as the literals go by, and the rest
/// with the match. Paths that end in different numbers of literals can then be compared fairly.
pub struct Prices {
    literals: Model,
    tokens: Model,
    literal_extras: Model,
    match_extras: Model,
    heads: Model,
    middles: Model,
    lows: Model,
    literal_counts: [Price; LITERAL_ESCAPE as usize + 1],
    events: u32,
}

impl Prices {
    /// Starts from the block's first bytes, and from a guess that short and near is common.
    pub fn new(block: &[u8]) -> Self {
        let first_counts = count_bytes(&block[..block.len().min(2048)]);
        let falling = |value: usize| 1 + 16 / (1 + value as u32 / 2);
        let mut prices = Self {
            literals: Model::new(|byte| 1 + first_counts[byte]),
            tokens: Model::new(|token| 1 + falling(token % 32) * falling(2 * (token / 32)) / 16),
            literal_extras: Model::new(falling),
            match_extras: Model::new(falling),
            heads: Model::new(|head| {
                falling(if head < FIRST_LOW_HEAD.into() { 2 * head } else { head - usize::from(FIRST_LOW_HEAD) })
            }),
            middles: Model::new(|_| 32),
            lows: Model::new(|_| 32),
            literal_counts: Default::default(),
            events: 0,
        };
        prices.refresh();
        prices
    }

    fn refresh(&mut self) {
        let rows = self.tokens.counts.as_chunks::<{ 1 << TOKEN_MATCH_BITS }>().0;
        let total = self.tokens.counts.iter().sum();
        self.literal_counts = std::array::from_fn(|row| price(rows[row].iter().sum(), total));
        let Self { literals, tokens, literal_extras, match_extras, heads, middles, lows, .. } = self;
        [literals, tokens, literal_extras, match_extras, heads, middles, lows].into_iter().for_each(Model::refresh);
        self.events = 0;
    }

    /// Counts literals that have been decided on.
    pub fn record_literals(&mut self, literals: &[u8]) {
        literals.iter().for_each(|&byte| self.literals.count(byte));
        self.events += literals.len() as u32;
        if self.events >= REFRESH_EVENTS {
            self.refresh();
        }
    }

    /// Counts the rest of a sequence that has been decided on.
    pub fn record(&mut self, sequence: Sequence, spelling: Spelling) {
        self.tokens.count(token(sequence.literal_bytes, sequence.match_bytes));
        self.literal_extras.count_extra(sequence.literal_bytes, LITERAL_ESCAPE);
        self.match_extras.count_extra(sequence.match_bytes - MIN_MATCH_BYTES, MATCH_ESCAPE);
        self.heads.count(spelling.head);
        if spelling.head >= FIRST_FAR_HEAD {
            self.middles.count(spelling.middle);
        }
        if spelling.head >= FIRST_LOW_HEAD {
            self.lows.count(spelling.low);
        }
        self.events += 4;
    }

    #[inline]
    pub fn literal(&self, byte: u8) -> Price {
        self.literals.price(byte)
    }

    /// The first part of a token's price, with the extra length.
    #[inline]
    pub fn literal_count(&self, literal_bytes: u32) -> Price {
        self.literal_counts[literal_bytes.min(LITERAL_ESCAPE) as usize]
            + self.literal_extras.extra_price(literal_bytes, LITERAL_ESCAPE)
    }

    /// The rest of a token's price, with the extra length.
    #[inline]
    pub fn match_length(&self, literal_bytes: u32, match_bytes: u32) -> Price {
        let first_part = self.literal_counts[literal_bytes.min(LITERAL_ESCAPE) as usize];
        let extra = self.match_extras.extra_price(match_bytes - MIN_MATCH_BYTES, MATCH_ESCAPE);
        self.tokens.price(token(literal_bytes, match_bytes)).saturating_sub(first_part) + extra
    }

    #[inline]
    pub fn distance(&self, Spelling { head, middle, low }: Spelling) -> Price {
        let middle_price = if head >= FIRST_FAR_HEAD { self.middles.price(middle) } else { 0 };
        self.heads.price(head) + middle_price + if head >= FIRST_LOW_HEAD { self.lows.price(low) } else { 0 }
    }
}

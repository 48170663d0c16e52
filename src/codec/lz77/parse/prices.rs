//! What each choice is likely to cost, judging by the sequences so far.

use crate::codec::lz77::format::*;
use crate::codec::lz77::literals::{Rule, Section};
use crate::kernels::lz77::{LONG_BYTES, RECENT_CODES, Shape};
use crate::prefix::count::{ByteCounts, count_bytes};
use crate::prefix::estimate::{Cost, log2};

/// Prices count in sixteenths of a bit.
pub type Price = u32;
const UNITS_PER_BIT: f32 = 16.0;
/// Counts are halved when they add up to this. Less follows the data more closely than the tries can.
const MEMORY_EVENTS: u32 = 1 << 15;
/// The kinds of token whose distances are told apart, as sorted codes would.
pub const TOKEN_CLASSES: usize = 12;
/// A distance is priced by its digits in this shape, and by its low bits apart, which any shape comes close to.
const SHAPE: Shape = Shape { top_bits: 1, low_bits: 0 };
const LOW_BITS: u32 = Shape::MAX_BITS;
/// Distances up to this have a symbol each, after the recent ones.
const NEAR_DISTANCES: u32 = 16;
/// A literal is priced as it is or as a difference, whichever has been cheaper. The contexts are not used.
const RULES: [Rule; 2] =
    [Rule { context_bytes: 1, is_difference: false }, Rule { context_bytes: 1, is_difference: true }];
/// Rough costs, for the average cost of a byte.
const SEQUENCE_BITS: u32 = 10;
const LITERAL_BITS: u32 = 4;

/// The latest distances, latest first.
pub type Recent = [u32; RECENT_CODES];

#[inline(always)]
pub fn after(recent: &Recent, distance: u32) -> Recent {
    std::array::from_fn(|place| if place == 0 { distance } else { recent[place - 1] })
}

#[inline(always)]
pub fn token_class(literal_bytes: u32, match_bytes: usize) -> usize {
    const BY_LENGTH: [u8; 16] = [0, 0, 0, 1, 2, 3, 3, 4, 4, 4, 4, 4, 4, 4, 4, 5];
    2 * usize::from(BY_LENGTH[match_bytes.min(15)]) + usize::from(literal_bytes > 0)
}

/// The symbol of a distance that is not recent, and how many bits are left to say, the low ones among them.
#[inline(always)]
fn distance_symbol(distance: u32) -> (usize, u32) {
    if distance <= NEAR_DISTANCES {
        return (RECENT_CODES - 1 + distance as usize, 0);
    }
    let code = SHAPE.spell(distance).0;
    ((code + NEAR_DISTANCES) as usize, SHAPE.raw_bits(code as u8))
}

/// How often each symbol of each array has been chosen.
#[derive(Clone)]
pub struct Counts {
    /// For first literals and later ones, under each of the rules.
    literals: [[ByteCounts; RULES.len()]; 2],
    tokens: ByteCounts,
    literal_extras: ByteCounts,
    match_extras: ByteCounts,
    distances: [ByteCounts; TOKEN_CLASSES],
    lows: ByteCounts,
    /// Roughly what the sequences took, and the bytes that they gave.
    bits: u32,
    bytes: u32,
}

impl Counts {
    pub const NONE: Self = Self {
        literals: [[[0; 256]; _]; _],
        tokens: [0; 256],
        literal_extras: [0; 256],
        match_extras: [0; 256],
        distances: [[0; 256]; _],
        lows: [0; 256],
        bits: 0,
        bytes: 0,
    };

    /// As if `bytes` were all literals.
    pub fn guessed(bytes: &[u8]) -> Self {
        Self { literals: [[count_bytes(bytes), [0; 256]]; 2], ..Self::NONE }
    }

    /// Counts the choices of `section`, and moves `recent` on to its end.
    pub fn add(&mut self, section: Section<'_>, recent: &mut Recent) {
        for (by_rule, is_later) in self.literals.iter_mut().zip([false, true]) {
            for (counts, rule) in by_rule.iter_mut().zip(RULES) {
                section.items(rule, is_later).for_each(|(_, byte)| counts[usize::from(byte)] += 1);
            }
        }
        for sequence in section.sequences {
            let [literal_len, match_len] = [sequence.literal_bytes, sequence.match_bytes].map(capped);
            self.tokens[usize::from(token(literal_len, match_len))] += 1;
            if let Some(extra) = literal_len.checked_sub(LITERAL_ESCAPE) {
                self.literal_extras[usize::from(extra)] += 1;
            }
            if let Some(extra) = match_len.checked_sub(MATCH_ESCAPE) {
                self.match_extras[usize::from(extra)] += 1;
            }
            let place = recent.iter().position(|&distance| distance == sequence.distance);
            let (symbol, raw_bits) = place.map_or_else(|| distance_symbol(sequence.distance), |place| (place, 0));
            self.distances[token_class(sequence.literal_bytes, match_len.into())][symbol] += 1;
            self.lows[sequence.distance as usize % (1 << LOW_BITS)] += u32::from(raw_bits > 0);
            self.bits += SEQUENCE_BITS + raw_bits + LITERAL_BITS * sequence.literal_bytes;
            *recent = after(recent, sequence.distance);
        }
        self.bytes += (section.block.len() - section.start) as u32;
    }

    /// Lets older choices weigh less.
    pub fn fade(&mut self) {
        let fade = |counts: &mut [ByteCounts], events: u32| {
            while counts.as_flattened().iter().sum::<u32>() > events {
                counts.as_flattened_mut().iter_mut().for_each(|count| *count -= count.div_ceil(4));
            }
        };
        self.literals.iter_mut().for_each(|by_rule| fade(by_rule, MEMORY_EVENTS));
        fade(&mut self.distances, MEMORY_EVENTS);
        (self.bits, self.bytes) = (self.bits / 2, self.bytes / 2);
        for counts in [&mut self.tokens, &mut self.literal_extras, &mut self.match_extras, &mut self.lows] {
            fade(std::slice::from_mut(counts), MEMORY_EVENTS);
        }
    }
}

fn capped(len: u32) -> u8 {
    len.min(LONG_BYTES.into()) as u8
}

/// The share of each symbol in `counts`, to which `weight` events are added in the proportions of `guess`.
fn shares(counts: &ByteCounts, weight: f32, guess: impl Fn(usize) -> f32) -> [f32; 256] {
    let guesses: [f32; 256] = std::array::from_fn(guess);
    let (scale, total) = (weight / guesses.iter().sum::<f32>(), counts.iter().sum::<u32>() as f32 + weight);
    std::array::from_fn(|symbol| (counts[symbol] as f32 + scale * guesses[symbol]) / total)
}

fn price(share: f32) -> Price {
    (0.5 - UNITS_PER_BIT * log2(share)) as Price
}

/// No codeword is shorter than a bit.
fn codeword_price(share: f32) -> Price {
    price(share).max(UNITS_PER_BIT as Price)
}

/// The prices of all arrays.
///
/// A token's price is charged in two parts: for its literal count as the literals go by, and the rest
/// with the match. Paths that end in different numbers of literals can then be compared fairly.
pub struct Prices {
    /// For first literals and later ones.
    literals: [(Rule, [Price; 256]); 2],
    literal_counts: [Price; 256],
    match_lengths: [[Price; 256]; LITERAL_ESCAPE as usize + 1],
    distances: [[Price; TOKEN_CLASSES]; 256],
    lows: [Price; 1 << LOW_BITS],
    per_byte: f32,
}

impl Prices {
    /// Where there are few counts, it guesses that short and near is common.
    pub fn new(counts: &Counts) -> Self {
        let falling = |value: usize| 1.0 / (2 + value) as f32;
        let literals = counts.literals.each_ref().map(|by_rule| {
            let bits = by_rule.each_ref().map(|counts| Cost::of(counts).payload_bits);
            let choice = usize::from(bits[1] > 0.0 && bits[1] < 0.97 * bits[0]);
            (RULES[choice], shares(&by_rule[choice], 64.0, |_| 1.0).map(codeword_price))
        });
        let tokens = shares(&counts.tokens, 128.0, |token| falling(token % 32) * falling(2 * (token / 32)));
        let rows = tokens.as_chunks::<{ 1 << TOKEN_MATCH_BITS }>().0;
        let row_prices: [Price; 8] = std::array::from_fn(|row| price(rows[row].iter().sum()));
        let with_extra = |extras: &ByteCounts, escape: u8| {
            let shares = shares(extras, 128.0, falling);
            move |len: usize| len.checked_sub(escape.into()).map_or(0, |extra| codeword_price(shares[extra]))
        };
        let literal_extra = with_extra(&counts.literal_extras, LITERAL_ESCAPE);
        let match_extra = with_extra(&counts.match_extras, MATCH_ESCAPE);
        let match_length = |row: usize, len: usize| {
            let token = token(row as u8, len.max(MIN_MATCH_BYTES as usize) as u8);
            codeword_price(tokens[usize::from(token)]).saturating_sub(row_prices[row]) + match_extra(len)
        };
        let all_distances = std::array::from_fn(|symbol| counts.distances.iter().map(|counts| counts[symbol]).sum());
        let guess = |symbol: usize| match symbol {
            ..RECENT_CODES => 4.0 * falling(2 * symbol),
            RECENT_CODES..24 => 0.2,
            24..72 => 1.0,
            72.. => 0.0,
        };
        let all_distances = shares(&all_distances, 64.0, guess);
        let distances = counts.distances.each_ref().map(|counts| shares(counts, 64.0, |symbol| all_distances[symbol]));
        let lows = shares(&counts.lows, 256.0, |low| f32::from(low < 1 << LOW_BITS));
        Self {
            literals,
            literal_counts: std::array::from_fn(|len| row_prices[len.min(LITERAL_ESCAPE.into())] + literal_extra(len)),
            match_lengths: std::array::from_fn(|row| std::array::from_fn(|len| match_length(row, len))),
            distances: std::array::from_fn(|symbol| distances.each_ref().map(|shares| codeword_price(shares[symbol]))),
            lows: std::array::from_fn(|low| price(lows[low])),
            per_byte: UNITS_PER_BIT * (counts.bits + 1) as f32 / (counts.bytes + 1) as f32,
        }
    }

    /// What this many bytes have cost on average.
    pub fn average(&self, bytes: usize) -> i64 {
        (self.per_byte * bytes as f32) as i64
    }

    /// The literal at `position`, after `literal_bytes` others.
    #[inline(always)]
    pub fn literal(&self, block: &[u8], position: usize, literal_bytes: u32, last_distance: u32) -> Price {
        let (rule, prices) = &self.literals[usize::from(literal_bytes > 0)];
        prices[usize::from(rule.item(block, position, last_distance as usize).1)]
    }

    /// The first part of a token's price, with the extra.
    #[inline(always)]
    pub fn literal_count(&self, literal_bytes: u32) -> Price {
        self.literal_counts[usize::from(capped(literal_bytes))]
    }

    /// The rest of a token's price, with the extra, for each match length.
    #[inline(always)]
    pub fn match_lengths(&self, literal_bytes: u32) -> &[Price; 256] {
        &self.match_lengths[literal_bytes.min(LITERAL_ESCAPE.into()) as usize]
    }

    /// The code of a recent distance, for each class of token.
    #[inline(always)]
    pub fn recent(&self, place: usize) -> &[Price; TOKEN_CLASSES] {
        &self.distances[place]
    }

    /// The code of any other distance, for each class of token, and its raw bits.
    #[inline(always)]
    pub fn distance(&self, distance: u32) -> (&[Price; TOKEN_CLASSES], Price) {
        let (symbol, raw_bits) = distance_symbol(distance);
        let low = self.lows[distance as usize % (1 << LOW_BITS)];
        let raw = raw_bits.checked_sub(LOW_BITS).map_or(0, |bits| bits * UNITS_PER_BIT as Price + low);
        (&self.distances[symbol % 256], raw)
    }
}

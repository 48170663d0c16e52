//! How the lazy parser weighs its choices, by what it has chosen lately.

use super::prices::{BIT, Prices};
use super::search::{MAX_DELAY, View};
use super::token::{Counts, FIRST_LENGTH_SYMBOL, MAIN_SYMBOLS, MIN_MATCH_BYTES, Match};
use crate::kernels::deflate::Cpu;
use crate::prefix::count::count_bytes;

/// The first prices of literals come from this many bytes.
const SAMPLE_BYTES: usize = 2048;
/// What a match must save, since it may cover the start of a better one.
const MARGIN: u32 = 3 * BIT / 2;
/// What it is worth to reach one byte further.
const BYTE_WORTH: u32 = 3 * BIT;
/// Counts are held this many times over, and lose one part in as many with each stretch.
const MEMORY_STRETCHES: u32 = 4;

pub struct Judge {
    recent: Counts,
    prices: Prices,
    mean_literal_price: u32,
}

impl Judge {
    /// For the start of `bytes`. It supposes that short matches are the commonest, and far ones a little more so.
    pub fn new(cpu: Cpu, bytes: &[u8]) -> Self {
        let mut recent = Counts::of_literals(&count_bytes(&bytes[..bytes.len().min(SAMPLE_BYTES)]));
        for class in 0..29 {
            recent.0[FIRST_LENGTH_SYMBOL + class] = 200 >> (class / 2).min(7);
            recent.0[MAIN_SYMBOLS + class] = 10 + class as u32;
        }
        let mut judge = Self { recent, prices: Prices([0; _]), mean_literal_price: 0 };
        judge.learn(cpu, &Counts::ZERO);
        judge
    }

    /// Takes in the counts of the latest stretch.
    pub fn learn(&mut self, cpu: Cpu, counts: &Counts) {
        cpu.run(
            #[inline(always)]
            |_| {
                for (recent, count) in self.recent.0.iter_mut().zip(&counts.0) {
                    *recent = *recent - *recent / MEMORY_STRETCHES + count * MEMORY_STRETCHES;
                }
                self.prices = Prices::like(&self.recent);
                let literals = &self.recent.0[..256];
                let total_price: u32 = literals.iter().zip(&self.prices.0).map(|(count, price)| count * price).sum();
                self.mean_literal_price = total_price / literals.iter().sum::<u32>().max(1);
            },
        );
    }

    /// Whether `found` is cheaper than the bytes that it covers in `view`.
    #[inline(always)]
    pub fn beats_literals(&self, view: View, found: Match) -> bool {
        let first_price: u32 = (0..MIN_MATCH_BYTES).map(|ahead| self.prices.literal(view.byte(ahead))).sum();
        self.price(found) + MARGIN <= first_price + (found.len - MIN_MATCH_BYTES) as u32 * self.mean_literal_price
    }

    /// Whether `delay` literals and then `later`, which must reach further, are better than `found`.
    #[inline(always)]
    pub fn prefers(&self, view: View, delay: usize, later: Match, found: Match) -> bool {
        let literal_price = |ahead: usize| self.prices.literal(view.byte(ahead)) * u32::from(ahead < delay);
        let further = (delay + later.len - found.len) as u32;
        (0..MAX_DELAY).map(literal_price).sum::<u32>() + self.price(later) < self.price(found) + further * BYTE_WORTH
    }

    #[inline(always)]
    fn price(&self, found: Match) -> u32 {
        self.prices.length(found.len) + self.prices.distance(found.distance)
    }
}

//! The best code lengths that keep to a limit.

use super::token::MAIN_SYMBOLS;
use crate::prefix::{Frequency, count, heap};

/// The longest codeword of deflate.
pub const MAX_CODE_BITS: u32 = 15;

/// Sets the `lengths` of an optimal code for `counts` in which none exceeds `limit_bits`, 0 for an absent symbol.
///
/// The code is always complete, since some readers refuse any other: it has two codewords at least.
pub fn assign(counts: &[u32], limit_bits: u32, lengths: &mut [u8]) {
    let mut present = count::frequencies(counts);
    while present.len() < 2 {
        let symbol = u32::from(present.first().is_some_and(|other| other.symbol == 0));
        present.push(Frequency { symbol, count: 0 });
    }
    lengths.fill(0);
    // The heap's leaves have the first ids, in the order given.
    let depths = heap::build(&present).depths();
    if depths.iter().any(|&depth| depth > limit_bits) {
        return package_merge(&mut present, limit_bits as usize, lengths);
    }
    for (frequency, depth) in present.iter().zip(depths) {
        lengths[frequency.symbol as usize] = depth as u8;
    }
}

/// Larmore and Hirschberg's algorithm. Each symbol has a coin at each depth, worth 2^-depth and costing its
/// count. The cheapest coins that are worth one less than the number of symbols are a best code: a symbol's
/// length is how many of its coins are among them.
fn package_merge(present: &mut [Frequency], limit_bits: usize, lengths: &mut [u8]) {
    const ROOM: usize = 2 * MAIN_SYMBOLS;
    present.sort_unstable_by_key(|frequency| frequency.count << 16 | u64::from(frequency.symbol));
    // Lists end in a cost that is never the least.
    let (mut coins, mut packages) = ([u64::MAX; ROOM], [u64::MAX; ROOM]);
    for (coin, frequency) in coins.iter_mut().zip(&*present) {
        *coin = frequency.count;
    }
    // From the greatest depth up, coins are merged by cost with pairs of the items of the depth below. Each row
    // says how many coins are among the first so many pairs.
    let mut coins_among = [[0u16; MAIN_SYMBOLS + 1]; MAX_CODE_BITS as usize];
    let mut pairs = 0;
    for row in coins_among[..limit_bits].iter_mut().rev() {
        let (below, mut coin, mut package) = (packages, 0, 0);
        pairs = (present.len() + pairs) / 2;
        for pair in 0..pairs {
            packages[pair] = 0;
            for _ in 0..2 {
                packages[pair] += coins[coin].min(below[package]);
                let is_coin = coins[coin] <= below[package];
                (coin, package) = (coin + usize::from(is_coin), package + usize::from(!is_coin));
            }
            row[pair + 1] = coin as u16;
        }
    }
    let mut wanted_pairs = present.len() - 1;
    for row in &coins_among[..limit_bits] {
        let taken_coins = usize::from(row[wanted_pairs]);
        for frequency in &present[..taken_coins] {
            lengths[frequency.symbol as usize] += 1;
        }
        wanted_pairs = 2 * wanted_pairs - taken_coins;
    }
}

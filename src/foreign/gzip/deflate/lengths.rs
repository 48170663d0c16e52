//! The best code lengths that keep to a limit.

use super::token::MAIN_SYMBOLS;
use crate::prefix::lengths::leaves_per_depth;

/// The longest codeword of deflate.
pub const MAX_CODE_BITS: usize = 15;

/// A symbol below its count, so that leaves sort by weight.
type Leaf = u32;
const SYMBOL_BITS: u32 = 9;

/// Sets the `lengths` of an optimal code for `counts` in which none exceeds `limit_bits`, 0 for an absent symbol.
/// The counts must add up to less than 2^23.
///
/// The code is always complete, since some readers refuse any other: it has two codewords at least.
pub fn assign(counts: &[u32], limit_bits: usize, lengths: &mut [u8]) {
    let (mut leaves, mut leaf_count) = ([0; MAIN_SYMBOLS], 0);
    for (symbol, &count) in (0..).zip(counts) {
        leaves[leaf_count] = count << SYMBOL_BITS | symbol;
        leaf_count += usize::from(count > 0);
    }
    lengths.fill(0);
    let symbol = |leaf: Leaf| (leaf % (1 << SYMBOL_BITS)) as usize;
    if leaf_count < 2 {
        let only = if leaf_count == 0 { 0 } else { symbol(leaves[0]) };
        (lengths[only], lengths[usize::from(only == 0)]) = (1, 1);
        return;
    }
    let leaves = &mut leaves[..leaf_count];
    leaves.sort_unstable();
    let mut per_depth = leaves_per_depth(leaves.iter().map(|leaf| leaf >> SYMBOL_BITS));
    if per_depth[limit_bits + 1..].iter().any(|&leaves| leaves > 0) {
        package_merge(leaves, &mut per_depth[1..=limit_bits]);
    }
    let mut heaviest_first = leaves.iter().rev();
    for (depth, &count) in (0..).zip(&per_depth[..=limit_bits]) {
        heaviest_first.by_ref().take(count.into()).for_each(|&leaf| lengths[symbol(leaf)] = depth);
    }
}

/// Sets how many of the sorted `leaves` lie at each depth from 1 on, by Larmore and Hirschberg's algorithm.
///
/// Each symbol has a coin at each depth, worth 2^-depth and costing its count. The cheapest coins that are worth
/// one less than the number of symbols are a best code: a symbol's length is how many of its coins are among them.
fn package_merge(leaves: &[Leaf], per_depth: &mut [u16]) {
    // Lists end in a cost that is never the least.
    let (mut coins, mut packages) = ([u32::MAX; MAIN_SYMBOLS + 1], [u32::MAX; MAIN_SYMBOLS + 1]);
    for (coin, leaf) in coins.iter_mut().zip(leaves) {
        *coin = leaf >> SYMBOL_BITS;
    }
    // From the greatest depth up, coins are merged by cost with the packages of the depth below, and paired into
    // packages. Each row says how many coins are in the first so many of those.
    let mut coins_among = [[0u16; MAIN_SYMBOLS]; MAX_CODE_BITS];
    let mut pairs = 0;
    for row in coins_among[..per_depth.len()].iter_mut().rev() {
        let (below, mut coin) = (packages, 0);
        pairs = (leaves.len() + pairs) / 2;
        for pair in 0..pairs {
            packages[pair] = 0;
            for item in 2 * pair..2 * pair + 2 {
                packages[pair] += coins[coin].min(below[item - coin]);
                coin += usize::from(coins[coin] <= below[item - coin]);
            }
            row[pair + 1] = coin as u16;
        }
    }
    let (mut wanted_pairs, mut deeper_leaves) = (leaves.len() - 1, [0; MAX_CODE_BITS + 1]);
    for (row, taken_coins) in coins_among.iter().zip(&mut deeper_leaves).take(per_depth.len()) {
        *taken_coins = row[wanted_pairs];
        wanted_pairs = 2 * wanted_pairs - usize::from(*taken_coins);
    }
    for (count, deeper) in per_depth.iter_mut().zip(deeper_leaves.windows(2)) {
        *count = deeper[0] - deeper[1];
    }
}

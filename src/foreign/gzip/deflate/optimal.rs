//! The best levels' parser: the cheapest way through all the matches that there are.
//!
//! Prices depend on the blocks and their codes, and those on the tokens. So it starts from a lazy parse, and in
//! each round finds the cheapest tokens at the last round's prices, and splits them into blocks again.

use super::block;
use super::prices::Prices;
use super::split::{self, Parse, Stretch};
use super::text::{Text, WINDOW_BYTES};
use super::token::{Counts, MAX_MATCH_BYTES, MIN_MATCH_BYTES, Match};
use super::tree::{MAX_OFFERS, Offer, Tree};
use crate::kernels::deflate::Cpu;

/// A cost is a price, above the number of the offer and the length that it is for. So the least cost names them.
const LEN_BITS: u32 = 9;
const PRICE_SHIFT: u32 = LEN_BITS + MAX_OFFERS.ilog2();
/// How many lengths are tried at once.
const LANES: usize = 8;
/// A block may end after each this many tokens, before its end is moved.
const STRETCH_TOKENS: usize = 512;
/// A round that saves less than one bit in this many is the last of its kind.
const WORTHWHILE_SHARE: usize = 8000;

/// The working memory for each byte of a text, at most.
pub const MEMORY_PER_BYTE: usize = (MAX_OFFERS + 1) * size_of::<Offer>() + 1 + 2 * size_of::<u32>();

/// How hard to work.
pub struct Plan {
    /// For the [`Tree`].
    pub max_depth: usize,
    /// The most rounds whose prices come from counts, which lets rare symbols grow common.
    pub loose_rounds: usize,
    /// The most rounds after those, whose prices are the lengths of codewords.
    pub exact_rounds: usize,
}

#[derive(Default)]
pub struct Optimal {
    tree: Tree,
    /// For each position, the cost of the rest of the text, with no offer or length. It wraps, since only the
    /// differences between near positions matter.
    costs: Vec<u32>,
    /// For each position, the first token of the cheapest way from there; a literal has length 1.
    choices: Vec<Offer>,
    trial: Parse,
}

impl Optimal {
    /// Improves `best`, whose stretches must be blocks.
    pub fn improve(&mut self, cpu: Cpu, text: Text, plan: &Plan, best: &mut Parse) {
        self.tree.find_offers(cpu, text, plan.max_depth);
        self.costs.resize(text.own().len() + LANES, 0);
        self.choices.resize(text.own().len(), Offer { len: 0, distance: 0 });
        self.trial.start(text);
        let total_bits = |parse: &Parse| parse.stretches.iter().map(block::bits).sum::<usize>();
        let mut best_bits = total_bits(best);
        for (rounds, is_exact) in [(plan.loose_rounds, false), (plan.exact_rounds, true)] {
            for _ in 0..rounds {
                self.try_again(cpu, text, &best.stretches, is_exact);
                let saved_bits = best_bits.saturating_sub(total_bits(&self.trial));
                if saved_bits > 0 {
                    best_bits -= saved_bits;
                    std::mem::swap(best, &mut self.trial);
                }
                if saved_bits <= best_bits / WORTHWHILE_SHARE {
                    break;
                }
            }
        }
    }

    /// Makes the trial at the prices of `blocks`: with their ends if those are exact, and else with new ones.
    fn try_again(&mut self, cpu: Cpu, text: Text, blocks: &[Stretch], is_exact: bool) {
        let mut offers = &self.tree.offers[..];
        self.costs[text.own().len()] = 0;
        for block in blocks.iter().rev() {
            let prices = if is_exact { Prices::of(&block::best_code(block)) } else { Prices::like(&block.counts) };
            let own = block.bytes.start - WINDOW_BYTES..block.bytes.end - WINDOW_BYTES;
            let (bytes, offer_counts) = (&text.bytes[block.bytes.clone()], &self.tree.offer_counts[own.clone()]);
            let (costs, choices) = (&mut self.costs[own.start..], &mut self.choices[own]);
            offers = cpu.run(
                #[inline(always)]
                |_| choose(bytes, offer_counts, offers, &prices, costs, choices),
            );
        }
        if is_exact {
            self.follow_choices(text, blocks.iter().map(|block| block.bytes.end), usize::MAX);
        } else {
            self.follow_choices(text, [text.own().end], STRETCH_TOKENS);
            split::join_optimally(cpu, &mut self.trial.stretches);
            split::move_ends(&mut self.trial);
            split::join(&mut self.trial.stretches, |block| block::bits(block) as i32);
            split::move_ends(&mut self.trial);
        }
    }

    /// Makes the trial from the choices, in stretches that stop at each of `ends` and hold `max_tokens` at most.
    fn follow_choices(&mut self, text: Text, ends: impl IntoIterator<Item = usize>, max_tokens: usize) {
        self.trial.stretches.clear();
        let (mut position, mut token_count) = (text.own().start, 0);
        for end in ends {
            while position < end {
                let (first_byte, first_token, mut counts) = (position, token_count, Counts::ZERO);
                while position < end && token_count - first_token < max_tokens {
                    let Offer { len, distance } = self.choices[position - WINDOW_BYTES];
                    self.trial.tokens[token_count] = match len {
                        1 => counts.literal(text.bytes[position]),
                        _ => counts.matched(Match { len: len.into(), distance: distance.into() }),
                    };
                    (position, token_count) = (position + usize::from(len), token_count + 1);
                }
                let (bytes, tokens) = (first_byte..position, first_token..token_count);
                self.trial.stretches.push(Stretch { bytes, tokens, counts });
            }
        }
    }
}

/// Sets the `costs` and `choices` for `bytes`, from the last backwards, given the costs after them. Their offers are
/// at the end of `offers`, and the rest of those is given back.
#[inline(always)]
fn choose<'a>(
    bytes: &[u8],
    offer_counts: &[u8],
    mut offers: &'a [Offer],
    prices: &Prices,
    costs: &mut [u32],
    choices: &mut [Offer],
) -> &'a [Offer] {
    let length_costs: [u32; MAX_MATCH_BYTES + LANES] = std::array::from_fn(|len| {
        prices.length(len.clamp(MIN_MATCH_BYTES, MAX_MATCH_BYTES)) << PRICE_SHIFT | len as u32
    });
    // How many positions in a row have had a match of the greatest length. Far from the end of such a row, the
    // shorter lengths are not worth trying.
    let mut long_positions = 0;
    for (position, ((&byte, &offer_count), choice)) in bytes.iter().zip(offer_counts).zip(choices).enumerate().rev() {
        let own_offers;
        (offers, own_offers) = offers.split_at(offers.len() - usize::from(offer_count));
        let costs = &mut costs[position..];
        // Costs are taken relative to that of the next position, and so may be negative.
        let (mut least, mut shortest) = ([(prices.literal(byte) << PRICE_SHIFT | 1) as i32; LANES], MIN_MATCH_BYTES);
        for (number, offer) in (0..).zip(own_offers) {
            let base =
                (prices.distance(offer.distance.into()) << PRICE_SHIFT | number << LEN_BITS).wrapping_sub(costs[1]);
            let longest = usize::from(offer.len);
            if longest == MAX_MATCH_BYTES && long_positions > MAX_MATCH_BYTES {
                shortest = shortest.max(MAX_MATCH_BYTES + 1 - LANES);
            }
            while shortest <= longest {
                let (own, rest) = (&length_costs[shortest..][..LANES], &costs[shortest..][..LANES]);
                let beyond = &BEYOND[LANES - 1 - (longest - shortest).min(LANES - 1)..][..LANES];
                for lane in 0..LANES {
                    let cost = own[lane].wrapping_add(rest[lane]).wrapping_add(base) as i32;
                    least[lane] = least[lane].min(cost.max(beyond[lane]));
                }
                shortest += LANES;
            }
            shortest = longest + 1;
        }
        let least = least.into_iter().fold(i32::MAX, i32::min) as u32;
        long_positions = if shortest > MAX_MATCH_BYTES { long_positions + 1 } else { 0 };
        costs[0] = costs[1].wrapping_add(least >> PRICE_SHIFT << PRICE_SHIFT);
        let distance = own_offers.get((least >> LEN_BITS) as usize % MAX_OFFERS).map_or(0, |offer| offer.distance);
        *choice = Offer { len: least as u16 % (1 << LEN_BITS), distance };
    }
    offers
}

/// A slice of this leaves the costs of the first lanes as they are, and rules out the others.
static BEYOND: [i32; 2 * LANES] = {
    let mut floors = [i32::MAX; 2 * LANES];
    let mut lane = 0;
    while lane < LANES {
        floors[lane] = i32::MIN;
        lane += 1;
    }
    floors
};

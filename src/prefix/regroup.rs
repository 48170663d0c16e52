//! Moves a few leaves to other levels, so that a trie is quicker to code by node.
//!
//! The leaves of a level make one flat subtree for each binary digit of their number, and a flat subtree is coded in one
//! step, whatever its height. So round numbers are quick.

use super::estimate::{log2, weighted_log};
use super::lengths::{LEVELS, Lengths};

/// The search keeps above this depth, so that every format can spell what it finds.
const MAX_DEPTH: usize = 32;
/// The tops that are kept from one depth to the next. Half as many often find nothing; twice as many gain under 1%.
const BEAM_WIDTH: usize = 4;
/// Time is counted in symbols that pass through a fork. This is what a subtree takes in each pass, however short its list.
const SUBTREE_TIME: f32 = 2000.0;
/// What a symbol takes in a flat subtree, and what it saves by ending at a lone leaf.
const FLAT_TIME: f32 = 0.6;
const LEAF_TIME: f32 = -0.3;
/// About how many forks a symbol passes below the nodes that hold all the leaves still to be placed.
const FORKS_TO_COME: f32 = 1.5;
/// What is offered for one fork less for every symbol, as a multiple of the spare bits. The second is tried if all that the
/// first finds is too dear.
const PRICES: [f32; 2] = [4.0, 1.0];

/// The top of a trie, down to some depth. It has the heaviest leaves.
#[derive(Clone, Copy)]
struct Top {
    leaves: u16,
    /// Those at that depth.
    inner_nodes: u16,
    /// Where the top that it grew from is in the beam before.
    parent: u16,
    /// What all symbols spend down to the next depth.
    bits: u32,
    /// What its own leaves take.
    time: f32,
    /// The bits and the price of the time, as estimated for the whole trie.
    score: f32,
}

impl Top {
    const NONE: Self = Self { leaves: 0, inner_nodes: 0, parent: 0, bits: 0, time: 0.0, score: f32::INFINITY };
}

/// Changes `lengths` to ones that are quicker to code by node in this many `passes`, for `spare_bits` more at most.
///
/// It builds tries from the root down, with a round number of leaves at each depth, and keeps the few that promise most.
pub fn favour_flat_subtrees(lengths: &mut Lengths, passes: usize, spare_bits: f32) {
    let mut search = Search {
        lengths,
        subtree_time: SUBTREE_TIME * passes as f32,
        limit_bits: lengths.payload_bits() as u32 + spare_bits as u32,
        rest_weights: [0; 257],
        rest_bits: [0.0; 257],
    };
    let (mut weight, mut logs) = (0, 0.0);
    for (placed, leaf) in lengths.leaves().iter().rev().enumerate().rev() {
        (weight, logs) = (weight + (leaf >> 8), logs + weighted_log(leaf >> 8));
        (search.rest_weights[placed], search.rest_bits[placed]) = (weight, weighted_log(weight) - logs);
    }
    if lengths.root_level > 0
        && let Some(leaves_per_depth) = PRICES.iter().find_map(|price| search.run(price * spare_bits / weight as f32))
    {
        lengths.set_depths(leaves_per_depth);
    }
}

struct Search<'a> {
    lengths: &'a Lengths,
    subtree_time: f32,
    limit_bits: u32,
    /// By the number of leaves placed: the weight of the others.
    rest_weights: [u32; 257],
    /// The same for their entropy among themselves.
    rest_bits: [f32; 257],
}

impl Search<'_> {
    /// The number of leaves at each depth of the best trie found, where time costs `price_bits`.
    fn run(&self, price_bits: f32) -> Option<[u16; LEVELS]> {
        let mut beams = [[Top::NONE; BEAM_WIDTH]; MAX_DEPTH];
        beams[0][0] = Top { inner_nodes: 1, bits: self.rest_weights[0], score: 0.0, ..Top::NONE };
        let (mut best, mut best_depth, mut usual_leaves) = (Top::NONE, 0, 0);
        for depth in 1..MAX_DEPTH {
            let level = self.lengths.root_level.checked_sub(depth);
            usual_leaves += level.map_or(0, |level| self.lengths.leaves_per_level[level]);
            for (parent, top) in (0..).zip(beams[depth - 1]).filter(|(_, top)| top.inner_nodes > 0) {
                for leaves in self.choices(top, usual_leaves) {
                    let grown = Top { parent, ..self.grown(top, depth, leaves, price_bits) };
                    if grown.bits > self.limit_bits || grown.score >= best.score {
                        continue;
                    } else if grown.inner_nodes == 0 {
                        (best, best_depth) = (grown, depth);
                    } else {
                        offer(grown, &mut beams[depth]);
                    }
                }
            }
            if beams[depth].iter().all(|top| top.inner_nodes == 0) {
                break;
            }
        }
        let mut leaves_per_depth = [0; LEVELS];
        for depth in (1..=best_depth).rev() {
            let parent = beams[depth - 1][usize::from(best.parent)];
            (leaves_per_depth[depth], best) = (best.leaves - parent.leaves, parent);
        }
        (best_depth > 0).then_some(leaves_per_depth)
    }

    /// How many leaves to try under `top`: numbers with one or two binary digits set, near the one that brings it to
    /// `usual_leaves`. Each leaves room for the rest, and enough of them to fill that room.
    fn choices(&self, top: Top, usual_leaves: u16) -> impl Iterator<Item = u16> {
        let (nodes, rest) = (2 * top.inner_nodes, self.lengths.leaves().len() as u16 - top.leaves);
        let (fewest, most) = ((2 * nodes).saturating_sub(rest), nodes - u16::from(rest > nodes));
        let usual = usual_leaves.saturating_sub(top.leaves).clamp(fewest, most);
        let highest_digit = |number: u16| number.checked_ilog2().map_or(0, |place| 1 << place);
        let first = highest_digit(usual);
        let round = match highest_digit(usual - first) {
            0 => [first / 2, first, first + 1, 2 * first],
            second => [first, first + second, first + 2 * second, 2 * first],
        };
        let mut least = 0;
        let possible = round.into_iter().map(move |leaves| leaves.max(fewest)).filter(move |&leaves| leaves <= most);
        possible.filter(move |&leaves| leaves >= std::mem::replace(&mut least, leaves + 1))
    }

    /// `top` with one more depth, which has this many `leaves`.
    fn grown(&self, top: Top, depth: usize, leaves: u16, price_bits: f32) -> Top {
        let (mut time, mut placed, mut digits) = (top.time, usize::from(top.leaves), leaves);
        while let Some(height) = digits.checked_ilog2() {
            let weight = self.rest_weights[placed] - self.rest_weights[placed + (1 << height)];
            let symbol_time = (depth as u32 - height) as f32 + if height > 0 { FLAT_TIME } else { LEAF_TIME };
            time += weight as f32 * symbol_time + self.subtree_time;
            (placed, digits) = (placed + (1 << height), digits ^ 1 << height);
        }
        let (inner_nodes, rest_weight) = (2 * top.inner_nodes - leaves, self.rest_weights[placed]);
        // The rest is estimated as if it had one trie of its own, whose root lay this much higher.
        let levels_up = log2(inner_nodes.max(1).into());
        let bits = top.bits as f32 + self.rest_bits[placed] - rest_weight as f32 * levels_up;
        let score = bits + price_bits * (time + rest_weight as f32 * (depth as f32 - levels_up + FORKS_TO_COME));
        Top { leaves: placed as u16, inner_nodes, bits: top.bits + rest_weight, time, score, ..top }
    }
}

/// Lets `top` take the place of one that leaves the same to be done, or else of the worst, if it is better.
fn offer(top: Top, beam: &mut [Top; BEAM_WIDTH]) {
    let rank = |other: &Top| {
        let is_alike = (other.leaves == top.leaves) & (other.inner_nodes == top.inner_nodes);
        // Scores are positive, and so in the order of their bits.
        u32::from(is_alike) << 31 | other.score.to_bits()
    };
    let rival = &mut beam[(0..BEAM_WIDTH).max_by_key(|&index| rank(&beam[index])).unwrap_or(0)];
    *rival = std::hint::select_unpredictable(top.score < rival.score, top, *rival);
}

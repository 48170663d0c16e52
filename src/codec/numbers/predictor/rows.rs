//! Finds the length of an image's rows, or of a series' season: the distance at which values are most alike.

use super::super::estimate::{LOG_UNIT, rough_log, spread};
use super::super::memory::Store;
use crate::kernels::numbers::{Word, vectorized};

const MIN_LEN: usize = 512;
/// A column must have this many rows, since the first gains nothing.
const MIN_ROWS: usize = 6;
const MAX_ROW_RECORDS: usize = 16_400;
/// Every distance is tried at a few clusters of places, which share their cache lines.
const CLUSTERS: usize = 6;
const CLUSTER_PLACES: usize = 6;
const PLACE_GAP: usize = 11;
/// The best distances are then tried at this many places.
const CANDIDATES: usize = 3;
const CLOSE_LOOK_PLACES: usize = 160;
/// A row must make values this much more alike than some shorter distance does, in units of [`rough_log`].
const MIN_DIP: u32 = LOG_UNIT * 5 / 8;

/// The likeliest length of a row, if any stands out.
pub fn find<W: Word>(integers: &[W], spare: &mut Store) -> Option<usize> {
    if integers.len() < MIN_LEN {
        return None;
    }
    let longest = (integers.len() / MIN_ROWS).min(MAX_ROW_RECORDS);
    let costs = spare.take::<u32>(longest);
    add_costs(integers, costs);
    // The best of each octave, since the multiples of a row are nearly as good as the row, and chance has more tries
    // among the long distances.
    let (mut bests, mut highest) = ([(u32::MAX, 0); 16], 0);
    for (distance, &cost) in (1usize..).zip(costs.iter().rev()) {
        highest = cost.max(highest);
        let best = &mut bests[distance.ilog2() as usize];
        if cost < best.0 && cost + MIN_DIP * (CLUSTERS * CLUSTER_PLACES) as u32 <= highest {
            *best = (cost, distance);
        }
    }
    bests.sort_unstable();
    let close_cost = |distance: usize| {
        let cost = |place: usize| {
            let [rise, rise_before] = [place, place - 1].map(|place| integers[place].minus(integers[place - distance]));
            rough_log(rise) + rough_log(rise.minus(rise_before))
        };
        let first = longest + 2;
        (spread(integers.len() - first, CLOSE_LOOK_PLACES).map(|place| cost(first + place)).sum::<u32>(), distance)
    };
    let is_possible = |distance: &usize| (2..=longest).contains(distance);
    let mut best = bests[..CANDIDATES].iter().map(|best| best.1).filter(is_possible).map(close_cost).min()?;
    // By chance, a distance that is no row wins the first look, but not the second.
    let unrelated = close_cost(best.1 - best.1 * 3 / 8).0.max(close_cost((best.1 + best.1 * 3 / 8).min(longest)).0);
    if best.0 + MIN_DIP * CLOSE_LOOK_PLACES as u32 / 2 > unrelated {
        return None;
    }
    for _ in 0..8 {
        let near = [best.1 - 2, best.1 - 1, best.1 + 1, best.1 + 2, best.1 / 2, best.1 / 3];
        match near.into_iter().filter(|distance| is_possible(distance) && 4 * distance > best.1).map(close_cost).min() {
            Some(better) if better < best => best = better,
            _ => break,
        }
    }
    Some(best.1)
}

/// Sets the cost of each distance, the longest first.
fn add_costs<W: Word>(integers: &[W], costs: &mut [u32]) {
    costs.fill(0);
    let last = integers.len() - CLUSTER_PLACES * PLACE_GAP;
    let first = costs.len();
    for start in spread(last - first, CLUSTERS).map(|place| first + place) {
        // A blank margin is alike at every distance.
        let is_lively = |&place: &usize| integers[place] != integers[place + PLACE_GAP];
        let start = (start..last).step_by(7).take(1024).find(is_lively).unwrap_or(start);
        for place in (start..).step_by(PLACE_GAP).take(CLUSTER_PLACES) {
            let (value, earlier, costs) = (integers[place], &integers[place - costs.len()..place], &mut *costs);
            vectorized(
                #[inline(always)]
                move || costs.iter_mut().zip(earlier).for_each(|(cost, &other)| *cost += rough_log(value.minus(other))),
            );
        }
    }
}

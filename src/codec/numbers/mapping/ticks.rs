//! Integers that lie near the multiples of a step, as the times of a clock with jitter do. Differences would count
//! each error twice.

use super::super::estimate::{LOG_UNIT, rough_log, spread};
use super::Mapping;
use crate::kernels::numbers::{Word, vectorized};

const MIN_LEN: usize = 512;
const SAMPLE_LEN: usize = 63;
/// In units of [`rough_log`]: by how much errors may differ more from afar than from near by, and by how much they must
/// be smaller than the step.
const MAX_DRIFT: u32 = LOG_UNIT * 3 / 4;
const MIN_HEADROOM: u32 = 3 * LOG_UNIT;

/// About the number of steps in `offset`. Whatever it gives is of use, since the remainder makes up the rest.
#[inline(always)]
fn steps_in<W: Word>(offset: W, steps_per_unit: f64) -> W {
    /// Adding this leaves a float no fraction, and puts its whole part in its low bits.
    const ROUNDER: f64 = (3u64 << 51) as f64;
    W::of((offset.signed() as f64 * steps_per_unit + ROUNDER).to_bits().wrapping_sub(ROUNDER.to_bits()))
}

/// The mapping, if `values` rise by a step that they keep to in the long run.
pub fn find<W: Word>(values: &[W]) -> Option<Mapping<W>> {
    let places = spread(values.len().checked_sub(MIN_LEN)? + MIN_LEN - 1, SAMPLE_LEN);
    let mut rises = [0; SAMPLE_LEN];
    rises
        .iter_mut()
        .zip(places.clone())
        .for_each(|(rise, place)| *rise = values[place + 1].minus(values[place]).signed());
    if rises.iter().filter(|&&rise| rise <= 0).count() > SAMPLE_LEN / 8 {
        return None;
    }
    let median = *rises.select_nth_unstable(SAMPLE_LEN / 2).1 as u64;
    let (first, last) = (values.len() / 16, values.len() - 1);
    let (base, count) = (values[first], (last - first) as u64);
    let mean = values[last].minus(base).unsigned().saturating_add(count / 2) / count;
    let powers = std::iter::successors(Some(1u64), |power| power.checked_mul(10)).take_while(|&power| power <= median);
    let steps = powers.map(|power| (median + power / 2) / power * power).chain([mean]);
    let gain = |step: u64| {
        let error = |offset: W| rough_log(offset.minus(steps_in(offset, 1.0 / step as f64).times(W::of(step))));
        let (mut own, mut of_rises) = (0, 0);
        // The errors lie around some constant, so they are compared between distant values, and between neighbours.
        for (place, distant) in places.clone().zip(places.clone().cycle().skip(SAMPLE_LEN / 2)) {
            own += error(values[place].minus(values[distant]));
            of_rises += error(values[place + 1].minus(values[place]));
        }
        let (own, of_rises) = (own / SAMPLE_LEN as u32, of_rises / SAMPLE_LEN as u32);
        (own > 0 && own < of_rises + MAX_DRIFT && own + MIN_HEADROOM < rough_log(step)).then_some((own, step))
    };
    let near = steps.filter(|&step| step > 1 && step.abs_diff(median) <= median / 8);
    near.filter_map(gain).min().map(|(_, step)| Mapping::NearMultiples { base, step: W::of(step) })
}

/// Replaces each value with its number of steps from `base`, and sets what is left of it.
pub fn apply<W: Word>(values: &mut [W], base: W, step: W, remainders: &mut [W]) {
    let steps_per_unit = 1.0 / step.unsigned() as f64;
    vectorized(
        #[inline(always)]
        move || {
            for (value, remainder) in values.iter_mut().zip(remainders) {
                let offset = value.minus(base);
                *value = steps_in(offset, steps_per_unit);
                *remainder = offset.minus(value.times(step));
            }
        },
    );
}

//! Predicts a value as a weighted sum of nine earlier ones, with weights that are fitted to each frame: linear
//! prediction for sound, and its two-dimensional form for images.

use super::super::estimate::{LOG_UNIT, rough_log};
use super::super::memory::Store;
use super::Predictor;
use crate::bits::{Buffer, Cursor};
use crate::error::Damage;
use crate::kernels::numbers::lanes::{self, History, LANES, Step, TAPS, Weights};
use crate::kernels::numbers::{Word, vectorized};

const MAX_LAG: usize = 1 << 16;
const MAX_FRACTION_BITS: u8 = 15;
const MIN_LEN: usize = 8192;
/// A lane's first row has none above it, so it must have this many.
const MIN_LANE_ROWS: usize = 3;
/// Each lane is tried on this many steps; one tile more holds the step before them.
const TRIAL_STEPS: usize = 7 * LANES;
/// Weights that are fitted to so short a trial seem to gain this much on any data.
const OVERFIT_BITS: f32 = 0.08;
/// About what a weight costs, beyond its fraction.
const WEIGHT_BITS: f32 = 1.5;

/// Which values are weighed, and how often the weights change.
#[derive(Clone, Copy)]
pub struct Plan {
    lags: [usize; TAPS],
    frame_len: usize,
    fraction_bits: u32,
    pub uses_row: bool,
}

/// An odd number of tiles, so that the lanes do not compete for the same sets of a cache.
fn lane_len(len: usize) -> usize {
    LANES * (len.div_ceil(LANES * LANES) | 1)
}

impl Plan {
    fn along() -> Self {
        Self { lags: [2, 3, 4, 5, 6, 7, 8, 9], frame_len: 512, fraction_bits: 6, uses_row: false }
    }

    fn across(row: usize) -> Self {
        let lags = [2, row - 1, row, row + 1, row + 2, 2 * row - 1, 2 * row, 2 * row + 1];
        Self { lags, frame_len: 2048, fraction_bits: 7, uses_row: true }
    }

    fn longest_lag(&self) -> usize {
        self.lags.into_iter().fold(1, usize::max)
    }

    fn frame_count(&self, len: usize) -> usize {
        lane_len(len).div_ceil(self.frame_len)
    }

    pub fn weight_count(&self, len: usize) -> usize {
        TAPS * LANES * self.frame_count(len)
    }

    pub fn write(&self, payload: &mut Buffer) {
        payload.extend(&[(self.frame_len / LANES - 1) as u8, self.fraction_bits as u8]);
        self.lags.into_iter().for_each(|lag| payload.push_varint(lag as u64));
    }

    /// Its limits keep the work for a column of `len` values in proportion to that.
    pub fn read(payload: &mut Cursor<'_>, len: usize) -> Result<Self, Damage> {
        let (frame_len, fraction_bits) = (LANES * (usize::from(payload.byte()?) + 1), payload.byte()?);
        let mut lags = [0; TAPS];
        lags.iter_mut().try_for_each(|lag| payload.length(lane_len(len).min(MAX_LAG)).map(|read| *lag = read))?;
        if fraction_bits > MAX_FRACTION_BITS || lags.contains(&0) || len < LANES * LANES {
            return Err(Damage("a weighted predictor is impossible"));
        }
        Ok(Self { lags, frame_len, fraction_bits: fraction_bits.into(), uses_row: false })
    }

    /// Zeros, with room for `ahead` steps beyond the longest lag.
    fn history<'a>(&self, ahead: usize, spare: &'a mut Store) -> History<'a> {
        let steps = spare.take::<Step>((self.longest_lag() + ahead).next_power_of_two());
        let first_read = steps.len() - self.longest_lag();
        steps[first_read..].fill([0; LANES]);
        History { steps, lags: self.lags, fraction_bits: self.fraction_bits }
    }
}

/// The place of a weight in their list, where those of one tap and lane lie together.
fn weight_place(tap: usize, lane: usize, frame: usize, frame_count: usize) -> usize {
    (tap * LANES + lane) * frame_count + frame
}

/// Replaces `integers` with their residuals, sets the weights, and returns the origin.
pub fn apply<W: Word>(integers: &mut [W], plan: &Plan, all_weights: &mut [u32], spare: &mut Store) -> W {
    /// Of a longer frame, the weights are fitted to about this many steps.
    const FITTED_STEPS: usize = 512;
    let (origin, lane_len, frame_count) = (integers[0], lane_len(integers.len()), plan.frame_count(integers.len()));
    let mut history = plan.history(plan.frame_len, spare);
    for frame in 0..frame_count {
        let times = frame * plan.frame_len..lane_len.min((frame + 1) * plan.frame_len);
        vectorized(
            #[inline(always)]
            || {
                for start in times.clone().step_by(LANES) {
                    let tile = lanes::load(integers, lane_len, start, origin);
                    (start..).zip(&tile).for_each(|(time, &step)| history.set(time, step));
                }
            },
        );
        let weights = history.fit(times.clone().step_by((times.len() / FITTED_STEPS) | 1));
        for (tap, weights) in weights.iter().enumerate() {
            for (lane, &weight) in weights.iter().enumerate() {
                all_weights[weight_place(tap, lane, frame, frame_count)] = weight as u32;
            }
        }
        vectorized(
            #[inline(always)]
            || {
                for start in times.step_by(LANES) {
                    lanes::store(&residuals(&history, start, &weights), lane_len, start, W::ZERO, integers);
                }
            },
        );
    }
    origin
}

#[inline(always)]
fn residuals(history: &History<'_>, start: usize, weights: &Weights) -> lanes::Tile {
    let mut tile = [[0; LANES]; LANES];
    for (time, step) in (start..).zip(&mut tile) {
        // Were the times seen to follow one another, the compiler would make vectors of them and not of lanes.
        let time = std::hint::black_box(time);
        *step = lanes::minus(history.at(time), history.predict(time, history.at(time.wrapping_sub(1)), weights));
    }
    tile
}

/// Undoes [`apply`].
pub fn undo<W: Word>(residuals: &mut [W], plan: &Plan, all_weights: &[u32], origin: W, spare: &mut Store) {
    let (lane_len, frame_count) = (lane_len(residuals.len()), plan.frame_count(residuals.len()));
    let mut history = plan.history(1, spare);
    vectorized(
        #[inline(always)]
        move || {
            let mut last = [0; LANES];
            for frame in 0..frame_count {
                let weight = |tap, lane| all_weights[weight_place(tap, lane, frame, frame_count)] as i32;
                let weights: Weights = std::array::from_fn(|tap| std::array::from_fn(|lane| weight(tap, lane)));
                for start in (frame * plan.frame_len..lane_len.min((frame + 1) * plan.frame_len)).step_by(LANES) {
                    let mut tile = lanes::load(residuals, lane_len, start, W::ZERO);
                    for (time, step) in (start..).zip(&mut tile) {
                        last = lanes::plus(*step, history.predict(time, last, &weights));
                        history.set(time, last);
                        *step = last;
                    }
                    lanes::store(&tile, lane_len, start, origin, residuals);
                }
            }
        },
    );
}

/// A plan that saves `worthwhile_bits` a value in a trial against `rival`, a predictor and its centre.
pub fn plan_if_better<W: Word>(
    integers: &[W],
    row_records: Option<usize>,
    rival: (Predictor, W),
    worthwhile_bits: f32,
    spare: &mut Store,
) -> Option<Plan> {
    if integers.len() < MIN_LEN {
        return None;
    }
    let lane_len = lane_len(integers.len());
    let across = row_records.filter(|&row| row > 2 && MIN_LANE_ROWS * row < lane_len.min(MAX_LAG)).map(Plan::across);
    let gains = [across, Some(Plan::along())].into_iter().flatten().map(|plan| {
        let weights_bits =
            (TAPS as f32 * (plan.fraction_bits as f32 + WEIGHT_BITS)) / plan.frame_len.min(lane_len) as f32;
        let gain_bits = trial_gain_bits(integers, &plan, (rival.0, row_records.unwrap_or(0), rival.1), spare);
        let first_rows = row_records.filter(|_| plan.uses_row).map_or(0.0, |row| row as f32 / lane_len as f32);
        (gain_bits - OVERFIT_BITS - weights_bits - first_rows, plan)
    });
    let (_, plan) = gains.filter(|gain| gain.0 > worthwhile_bits).max_by(|one, other| one.0.total_cmp(&other.0))?;
    // The lanes work in 32 bits.
    let origin = integers[0];
    let reach = || integers.iter().fold(W::ZERO, |all, integer| all | integer.minus(origin).magnitude());
    (W::BITS == 32 || vectorized(reach).bit_length() < 32).then_some(plan)
}

/// Copies a short stretch for each lane, and the stretches at its lags, end to end into a history of their own.
fn trial_gain_bits<W: Word>(
    integers: &[W],
    plan: &Plan,
    (rival, row_records, centre): (Predictor, usize, W),
    spare: &mut Store,
) -> f32 {
    const STRETCH_STEPS: usize = TRIAL_STEPS + LANES;
    let first = plan.longest_lag();
    let stride = (integers.len() - first - STRETCH_STEPS) / LANES;
    let first = first + stride / 2;
    let steps = spare.take(((TAPS + 1) * STRETCH_STEPS).next_power_of_two());
    let lags = std::array::from_fn(|tap| (tap + 1) * STRETCH_STEPS);
    let mut history = History { steps, lags, fraction_bits: plan.fraction_bits };
    let own_start = TAPS * STRETCH_STEPS;
    vectorized(
        #[inline(always)]
        || {
            for (lag, trial_lag) in plan.lags.into_iter().zip(lags).chain([(0, 0)]) {
                for start in (0..STRETCH_STEPS).step_by(LANES) {
                    let tile = lanes::load(integers, stride, first + start - lag, integers[0]);
                    (own_start - trial_lag + start..).zip(&tile).for_each(|(time, &step)| history.set(time, step));
                }
            }
        },
    );
    let times = own_start + LANES..own_start + STRETCH_STEPS;
    let weights = history.fit(times.clone());
    let own_cost: u32 = vectorized(
        #[inline(always)]
        || {
            let mut cost = 0;
            for start in times.step_by(LANES) {
                let tile = residuals(&history, start, &weights);
                cost += tile.as_flattened().iter().map(|&residual| rough_log(residual as u32)).sum::<u32>();
            }
            cost
        },
    );
    let rival_cost: u32 = (0..LANES)
        .map(|lane| rival_cost::<W, STRETCH_STEPS>(integers, first + lane * stride, rival, row_records, centre))
        .sum();
    (rival_cost as f32 - own_cost as f32) / (LOG_UNIT as usize * TRIAL_STEPS * LANES) as f32
}

fn rival_cost<W: Word, const LEN: usize>(
    integers: &[W],
    start: usize,
    rival: Predictor,
    row_records: usize,
    centre: W,
) -> u32 {
    let mut stretch: [W; LEN] = std::array::from_fn(|index| integers[start + index]);
    if rival.uses_row {
        (start..)
            .zip(&mut stretch)
            .for_each(|(place, value)| *value = value.minus(integers[place.saturating_sub(row_records)]));
    }
    for _ in 0..rival.order {
        stretch = std::array::from_fn(|index| stretch[index].minus(stretch[index.saturating_sub(1)]));
    }
    vectorized(
        #[inline(always)]
        || stretch[LANES..].iter().map(|residual| rough_log(residual.minus(centre))).sum(),
    )
}

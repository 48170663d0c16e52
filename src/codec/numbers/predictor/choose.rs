//! Chooses a column's predictor, by the entropy of its residuals in a sample.

use super::super::estimate::{entropy_bits, spread};
use super::super::mapping::HOLE;
use super::super::memory::Tools;
use super::{MAX_ORDER, Predictor, Row, rows, weighted};
use crate::kernels::numbers::{Word, sums, vectorized};

/// The sample is made of runs of this many values, each behind those that its first is predicted from.
const RUN_LEN: usize = 16;
const WINDOW_LEN: usize = MAX_ORDER + 1 + RUN_LEN;
const MAX_RUNS: usize = 96;
const MIN_RUNS: usize = 32;
/// The runs are sorted into this many contexts, as the column's groups will be.
const CONTEXTS: usize = 4;
/// The share of its bits that a slower predictor must save.
const WORTHWHILE: f32 = 0.01;
/// The weighted predictor pays for a residual in each hole, so it takes only this few.
const HOLES_ONE_IN: usize = 200;
const MIN_LEN_FOR_WEIGHTS: usize = 32 * 1024;
/// Differences of independent values cost half a bit more than the values.
const NOISE_LEAD_BITS: f32 = 0.4;

/// What to do with a column.
#[derive(Clone, Copy)]
pub struct Choice<W> {
    pub predictor: Predictor,
    /// What the residuals lie around.
    pub centre: W,
    pub weighted: Option<weighted::Plan>,
    /// The estimate for each value.
    bits: f32,
    /// How much more the next order would cost.
    lead_bits: f32,
}

/// The predictor that suits a sample of `integers`. `marks` may be empty. If the predictor uses rows, `row` is left
/// with their length.
pub fn choose<W: Word>(
    integers: &[W],
    (marks, hole_count): (&[u8], usize),
    row: &mut Row,
    tools: &mut Tools<'_>,
) -> Choice<W> {
    if integers.len() < WINDOW_LEN {
        let is_sorted = integers.len() > 2 && integers.is_sorted() && integers[0] != integers[integers.len() - 1];
        let predictor = Predictor { order: is_sorted.into(), ..Predictor::NONE };
        return Choice {
            predictor,
            centre: if is_sorted { W::ZERO } else { integers[0] },
            weighted: None,
            lead_bits: 0.0,
            bits: 0.0,
        };
    }
    let mut best = best_order(integers, marks, 0);
    let mut row_records = Some(row.records).filter(|records| (1..integers.len()).contains(records));
    if row.records == 0 && row.searches > 0 && best.bits > 0.1 {
        row.searches -= 1;
        row_records = rows::find(integers, &mut tools.shared.spare);
    }
    if let Some(rival) = row_records.map(|records| best_order(integers, marks, records)) {
        best = if rival.bits < (1.0 - 2.0 * WORTHWHILE) * best.bits { rival } else { best };
    }
    // A trial takes as long as coding some thousands of values, and plain values that are far ahead are just noise.
    let is_noise = best.predictor == Predictor::NONE && best.lead_bits > NOISE_LEAD_BITS;
    let is_worth_a_trial = tools.level >= 5 || !is_noise && integers.len() >= MIN_LEN_FOR_WEIGHTS;
    if row.is_field && tools.level >= 3 && hole_count <= integers.len() / HOLES_ONE_IN && is_worth_a_trial {
        let worthwhile_bits = best.bits.min(10.0) * if tools.level >= 5 { WORTHWHILE } else { 3.5 * WORTHWHILE };
        // The trial does not see what contexts do for plain values, so it takes their differences.
        let (rival, worthwhile_bits) = match best.predictor {
            Predictor::NONE => ((Predictor { order: 1, ..Predictor::NONE }, W::ZERO), worthwhile_bits + best.lead_bits),
            predictor => ((predictor, best.centre), worthwhile_bits),
        };
        if let Some(plan) =
            weighted::plan_if_better(integers, row_records, rival, worthwhile_bits, &mut tools.shared.spare)
        {
            best.predictor = Predictor { order: 0, uses_row: plan.uses_row, is_weighted: true };
            best.weighted = Some(plan);
        }
    }
    if best.predictor.uses_row {
        row.records = row_records.unwrap_or(0);
    }
    best
}

/// Takes differences again for as long as that helps; first between rows, unless `row_records` is 0.
fn best_order<W: Word>(integers: &[W], marks: &[u8], row_records: usize) -> Choice<W> {
    let (mut windows, mut holes) = ([[W::ZERO; WINDOW_LEN]; MAX_RUNS], [0u32; MAX_RUNS]);
    let run_count = (integers.len() / 512).clamp(MIN_RUNS, MAX_RUNS).min(integers.len().div_ceil(RUN_LEN));
    let starts = spread(integers.len() - WINDOW_LEN + 1, run_count);
    let windows = &mut windows[..starts.clone().count()];
    for ((window, holes), start) in windows.iter_mut().zip(&mut holes).zip(starts) {
        window.copy_from_slice(&integers[start..][..WINDOW_LEN]);
        if row_records > 0 {
            let above = |place: usize| integers[place.saturating_sub(row_records)];
            (start..).zip(window).for_each(|(place, value)| *value = value.minus(above(place)));
        }
        let run_marks = marks.iter().skip(start + WINDOW_LEN - RUN_LEN).take(RUN_LEN);
        *holes = run_marks.rev().fold(0, |bits, &mark| bits << 1 | u32::from(mark == HOLE));
    }
    let trial = |windows: &[[W; WINDOW_LEN]], order: usize| {
        let predictor = Predictor { order, uses_row: row_records > 0, is_weighted: false };
        let centre = centre(windows, &holes, predictor);
        Choice {
            predictor,
            centre,
            weighted: None,
            lead_bits: 0.0,
            bits: mean_bits(windows, &holes, centre, predictor == Predictor::NONE),
        }
    };
    let mut best = trial(windows, 0);
    for order in 1..=MAX_ORDER {
        sums::take_differences(windows.as_flattened_mut(), W::ZERO);
        let rival = trial(windows, order);
        if rival.bits >= (1.0 - WORTHWHILE) * best.bits {
            best.lead_bits = (rival.bits - best.bits).max(0.0);
            break;
        }
        best = rival;
    }
    best
}

/// The median; or 0 for differences that lie around it, since quiet stretches then have it exactly.
fn centre<W: Word>(windows: &[[W; WINDOW_LEN]], holes: &[u32], predictor: Predictor) -> W {
    let (mut lasts, mut len) = ([0; MAX_RUNS], 0);
    for (window, holes) in windows.iter().zip(holes) {
        lasts[len] = window[WINDOW_LEN - 1].signed();
        len += usize::from(holes >> (RUN_LEN - 1) == 0);
    }
    let lasts = &mut lasts[..len.max(1)];
    let (below, above) =
        (lasts.iter().filter(|&&last| last <= 0).count(), lasts.iter().filter(|&&last| last >= 0).count());
    if predictor != Predictor::NONE && 4 * below.min(above) >= lasts.len() {
        return W::ZERO;
    }
    W::of(*lasts.select_nth_unstable(lasts.len() / 2).1 as u64)
}

/// The bits for each value that is in no hole, with two bins to an octave.
fn mean_bits<W: Word>(windows: &[[W; WINDOW_LEN]], holes: &[u32], centre: W, is_level_kept: bool) -> f32 {
    const ZERO_SYMBOL: u8 = 128;
    let mut symbols = [[0u8; RUN_LEN]; MAX_RUNS];
    vectorized(
        #[inline(always)]
        || {
            for (window, symbols) in windows.iter().zip(&mut symbols) {
                for (symbol, value) in symbols.iter_mut().zip(&window[WINDOW_LEN - RUN_LEN..]) {
                    let residual = value.minus(centre);
                    let shift = (residual.magnitude() >> 2).bit_length();
                    let index = W::of(u64::from(2 * shift)).plus(residual.magnitude() >> shift);
                    *symbol = (index ^ residual.sign_mask()).unsigned() as u8 ^ ZERO_SYMBOL;
                }
            }
        },
    );
    let pivot = if is_level_kept { 0 } else { ZERO_SYMBOL };
    let mut ranked = [0u32; MAX_RUNS];
    let ranked = &mut ranked[..windows.len()];
    for (run, (key, symbols)) in (0..).zip(ranked.iter_mut().zip(&symbols)) {
        *key = symbols.iter().map(|symbol| u32::from(symbol.abs_diff(pivot))).sum::<u32>() << 8 | run;
    }
    ranked.sort_unstable();
    let mut counts = [[0u16; 256]; CONTEXTS];
    for (runs, counts) in ranked.chunks(ranked.len().div_ceil(CONTEXTS)).zip(&mut counts) {
        for run in runs.iter().map(|key| usize::from(*key as u8)) {
            for (index, &symbol) in symbols[run].iter().enumerate() {
                counts[usize::from(symbol)] += (!holes[run] >> index & 1) as u16;
            }
        }
    }
    let all: [u16; 256] = std::array::from_fn(|symbol| counts.iter().map(|counts| counts[symbol]).sum());
    // A small sample looks more orderly than its source, by about this much for each different symbol.
    let corrected_bits = |counts: &[u16; 256]| {
        let (bits, leaves) = entropy_bits(counts);
        bits + 0.85 * leaves.saturating_sub(1) as f32
    };
    let selector_bits = 1.5 * windows.len() as f32;
    let symbol_bits = corrected_bits(&all).min(counts.iter().map(corrected_bits).sum::<f32>() + selector_bits);
    let raw_bits = |symbol: u8| {
        u32::from(((symbol ^ ZERO_SYMBOL) as i8).max(!(symbol ^ ZERO_SYMBOL) as i8) as u8 / 2).saturating_sub(1)
    };
    let raw_bits: u32 = (0..=u8::MAX).zip(all).map(|(symbol, count)| raw_bits(symbol) * u32::from(count)).sum();
    (symbol_bits + raw_bits as f32) / f32::from(all.iter().sum::<u16>().max(1))
}

//! Finds the length of a record: the distance at whose multiples bytes are more alike than at those in between.

use super::super::estimate::spread;
use crate::kernels::numbers::vectorized;
use crate::number_type::MAX_RECORD_BYTES;

/// One word past the longest record, so that it has a neighbour on each side.
const MAX_DISTANCE: usize = MAX_RECORD_BYTES + 8;
const RUN_BYTES: usize = 64;
const RUNS: usize = 32;
/// Bytes that differ by this much are simply unalike.
const CAP: u8 = 16;
/// Of the contrast of the best multiple, a shorter one needs this share to be taken for the record.
const SHORTER_PERCENT: i64 = 70;

/// What a first look at a stretch shows.
pub struct Look {
    /// 1 if no distance stands out.
    pub record_bytes: usize,
    /// Whether single bytes are near their neighbours, or all near each other.
    pub is_smooth: bool,
    pub is_mostly_zeros: bool,
}

/// `None` for text, and for a stretch too short to tell.
pub fn look(stretch: &[u8]) -> Option<Look> {
    let starts =
        spread((stretch.len() + 1).checked_sub(MAX_DISTANCE + RUN_BYTES)?, RUNS.min(stretch.len() / RUN_BYTES));
    let mut runs = [[0; MAX_DISTANCE + RUN_BYTES]; RUNS];
    let run_count = runs
        .iter_mut()
        .zip(starts)
        .map(|(run, start)| run.copy_from_slice(&stretch[start..][..MAX_DISTANCE + RUN_BYTES]))
        .count();
    let runs = &runs[..run_count];
    if is_text(runs.as_flattened()) {
        return None;
    }
    let costs = costs(runs);
    let (mut record_bytes, most) = (1, (runs.len() * RUN_BYTES) as i64 * i64::from(CAP));
    while let Some(longer) = multiple_that_stands_out(&costs, record_bytes, most) {
        record_bytes = longer;
    }
    let far = costs[MAX_DISTANCE - 15..].iter().sum::<i64>() / 16;
    let zeros = runs.as_flattened().iter().map(|&byte| u32::from(byte == 0)).sum::<u32>() as usize;
    Some(Look {
        record_bytes,
        is_smooth: 4 * costs[1] < 3 * far || 2 * far < most,
        is_mostly_zeros: 2 * zeros > size_of_val(runs),
    })
}

/// Text has separators, and no control characters but white space. In UTF-16, every other byte may be 0.
fn is_text(bytes: &[u8]) -> bool {
    let count =
        |is_counted: fn(u8) -> bool| bytes.iter().map(|&byte| u16::from(is_counted(byte))).sum::<u16>() as usize;
    let separators = count(|byte| matches!(byte, b' ' | b'\n' | b'\t' | b','));
    let controls = count(|byte| matches!(byte, 1..=8 | 14..=26 | 28..=31));
    let letters = count(|byte| byte.is_ascii_alphabetic());
    let zeros = count(|byte| byte == 0);
    controls <= bytes.len() / 1000 && 200 * separators >= bytes.len() && (zeros == 0 || 8 * letters >= bytes.len())
}

/// For each distance, how unalike the bytes are that lie so far apart.
fn costs(runs: &[[u8; MAX_DISTANCE + RUN_BYTES]]) -> [i64; MAX_DISTANCE + 1] {
    vectorized(
        #[inline(always)]
        move || {
            let mut costs = [0; MAX_DISTANCE + 1];
            for (distance, cost) in costs.iter_mut().enumerate().skip(1) {
                // Eight runs cannot overflow a byte.
                for runs in runs.chunks(8) {
                    let mut sums = [0u8; RUN_BYTES];
                    for run in runs {
                        let earlier = &run[MAX_DISTANCE - distance..][..RUN_BYTES];
                        for ((sum, byte), &earlier) in sums.iter_mut().zip(&run[MAX_DISTANCE..]).zip(earlier) {
                            *sum += (byte.wrapping_sub(earlier) as i8).unsigned_abs().min(CAP);
                        }
                    }
                    *cost += i64::from(sums.iter().map(|&sum| u32::from(sum)).sum::<u32>());
                }
            }
            costs
        },
    )
}

/// The multiple of `unit` at whose own multiples the costs dip clearly below those one unit to either side.
fn multiple_that_stands_out(costs: &[i64; MAX_DISTANCE + 1], unit: usize, most: i64) -> Option<usize> {
    let contrast = |distance: usize| {
        let multiples = (distance..=MAX_RECORD_BYTES).step_by(distance);
        let count = (MAX_RECORD_BYTES / distance) as i64;
        let around = |at: usize| (costs[at - unit] + costs.get(at + unit).unwrap_or(&costs[at - unit])) / 2;
        let (around, dips) = multiples.fold((0, 0), |(sum, dips), at| (sum + around(at), dips + costs[at]));
        let (around, contrast) = (around / count, (around - dips) / count);
        // About the variance of a cost, were its bytes either alike or unalike at random.
        let variance = i64::from(CAP) * (around * (most - around) / most + most / 400);
        let is_clear = contrast > 0 && contrast * contrast * count > 12 * variance && 50 * contrast > around;
        // A tone has dips too, but the next value is nearer than any of them.
        let is_near = unit == 1 || costs[distance] <= costs[unit] + contrast;
        if is_clear && is_near { contrast } else { 0 }
    };
    let distances = || (2 * unit..=MAX_RECORD_BYTES).step_by(unit);
    let best = distances().map(contrast).max().filter(|&best| best > 0)?;
    distances().find(|&distance| 100 * contrast(distance) >= SHORTER_PERCENT * best)
}

//! The weighted predictor's loops. Each value depends on the one before it, so a column is cut into lanes, and a
//! vector holds one value of each.

use super::{Word, vectorized};

/// The number of lanes.
pub const LANES: usize = 16;
/// The earlier values that are weighed, besides the last.
pub const TAPS: usize = 8;

/// One value of each lane.
pub type Step = [i32; LANES];
/// For each tap, a weight for each lane.
pub type Weights = [Step; TAPS];
/// As many steps as there are lanes.
pub type Tile = [Step; LANES];
type Floats = [f32; LANES];

/// The latest steps. Its length is a power of two, and step t is kept at t modulo that.
pub struct History<'a> {
    pub steps: &'a mut [Step],
    /// How far back each tap lies.
    pub lags: [usize; TAPS],
    /// The bits of a weight that lie after its point.
    pub fraction_bits: u32,
}

/// A loop over the taps that is no loop to the compiler, which would else make vectors of taps and not of lanes.
macro_rules! unrolled {
    ($index:ident in [$($value:literal)*] $body:expr) => {{
        $({
            let $index: usize = $value;
            $body;
        })*
    }};
}

#[inline(always)]
fn each<T: Copy + Default>(mut value: impl FnMut(usize) -> T) -> [T; LANES] {
    let mut values = [T::default(); LANES];
    for (lane, slot) in values.iter_mut().enumerate() {
        *slot = value(lane);
    }
    values
}

/// Swaps rows and columns.
#[inline(always)]
fn transposed(tile: &Tile) -> Tile {
    #[cfg(target_arch = "x86_64")]
    if super::has_avx512() {
        // SAFETY: `has_avx512` has checked the instructions.
        return unsafe { super::avx512::transposed(tile) };
    }
    each(|step| each(|lane| tile[lane][step]))
}

/// The steps from `start` on of lanes of `lane_len` values each, less `origin`. Values past the end count as 0.
#[inline(always)]
pub fn load<W: Word>(values: &[W], lane_len: usize, start: usize, origin: W) -> Tile {
    let mut tile = [[0; LANES]; LANES];
    for (lane, row) in tile.iter_mut().enumerate() {
        let values = values.get(lane * lane_len + start..).unwrap_or_default();
        let narrowed = |value: W| value.minus(origin).unsigned() as i32;
        match values.first_chunk::<LANES>() {
            Some(whole) => *row = each(|index| narrowed(whole[index])),
            None => row.iter_mut().zip(values).for_each(|(slot, &value)| *slot = narrowed(value)),
        }
    }
    transposed(&tile)
}

/// Undoes [`load`].
#[inline(always)]
pub fn store<W: Word>(tile: &Tile, lane_len: usize, start: usize, origin: W, values: &mut [W]) {
    for (lane, row) in transposed(tile).iter().enumerate() {
        let values = values.get_mut(lane * lane_len + start..).unwrap_or_default();
        let widened = |value: i32| W::of(value as u64).plus(origin);
        match values.first_chunk_mut::<LANES>() {
            Some(whole) => *whole = each(|index| widened(row[index])),
            None => values.iter_mut().zip(row).for_each(|(slot, &value)| *slot = widened(value)),
        }
    }
}

impl History<'_> {
    #[inline(always)]
    pub fn at(&self, time: usize) -> Step {
        self.steps[time & (self.steps.len() - 1)]
    }

    #[inline(always)]
    pub fn set(&mut self, time: usize, step: Step) {
        self.steps[time & (self.steps.len() - 1)] = step;
    }

    /// The step at `time`, as foreseen from `last`, the one before it, and from the taps.
    #[inline(always)]
    pub fn predict(&self, time: usize, last: Step, weights: &Weights) -> Step {
        let mut earlier = [last; TAPS];
        unrolled!(tap in [0 1 2 3 4 5 6 7] earlier[tap] = self.at(time.wrapping_sub(self.lags[tap])));
        let mut sum = [1 << self.fraction_bits >> 1; LANES];
        // The nearest taps come last, since they are the last to be ready.
        unrolled!(tap in [7 6 5 4 3 2 1 0] sum = plus(sum, times(minus(earlier[tap], last), weights[tap])));
        plus(last, each(|lane| sum[lane] >> (self.fraction_bits & 31)))
    }

    /// Each lane's weights of least squared error at `times`.
    pub fn fit(&self, times: impl Iterator<Item = usize>) -> Weights {
        vectorized(
            #[inline(always)]
            move || solve(self.products(times), self.fraction_bits),
        )
    }

    /// The lower triangle of the sums of products, among the taps and then the value itself, each less the last value.
    #[inline(always)]
    fn products(&self, times: impl Iterator<Item = usize>) -> [[Floats; TAPS + 1]; TAPS + 1] {
        let mut sums = [[[0.0; LANES]; TAPS + 1]; TAPS + 1];
        for time in times {
            let last = self.at(time.wrapping_sub(1));
            let mut terms = [[0.0; LANES]; TAPS + 1];
            unrolled!(tap in [0 1 2 3 4 5 6 7 8] {
                let rise = minus(self.at(time.wrapping_sub(self.lags.get(tap).copied().unwrap_or(0))), last);
                terms[tap] = each(|lane| rise[lane] as f32);
            });
            unrolled!(row in [0 1 2 3 4 5 6 7 8] unrolled!(column in [0 1 2 3 4 5 6 7] if column <= row {
                let sum = &mut sums[row][column];
                *sum = each(|lane| sum[lane] + terms[row][lane] * terms[column][lane]);
            }));
        }
        sums
    }
}

/// Solves the normal equations by elimination. Each weight is rounded as soon as it is found, so that those found
/// after it make up for that.
#[inline(always)]
fn solve(mut sums: [[Floats; TAPS + 1]; TAPS + 1], fraction_bits: u32) -> Weights {
    /// Keeps the equations solvable where taps agree to within the rounding of the sums.
    const RIDGE: f32 = 1.0 / 500_000.0;
    const MAX_WEIGHT: f32 = 30.0;
    /// Adding this leaves a float no fraction, and puts its whole part in its low bits.
    const ROUNDER: f32 = (3 << 22) as f32;
    for (tap, row) in sums.iter_mut().enumerate().take(TAPS) {
        row[tap] = each(|lane| row[tap][lane] * (1.0 + RIDGE) + 1.0);
    }
    for pivot in 0..TAPS {
        for row in (pivot + 1..=TAPS).rev() {
            let factor = each(|lane| sums[row][pivot][lane] / sums[pivot][pivot][lane]);
            unrolled!(column in [1 2 3 4 5 6 7] if pivot < column && column <= row {
                sums[row][column] = each(|lane| sums[row][column][lane] - factor[lane] * sums[column][pivot][lane]);
            });
            sums[row][pivot] = factor;
        }
    }
    let (unit, mut weights) = ((1 << fraction_bits) as f32, [[0; LANES]; TAPS]);
    for tap in (0..TAPS).rev() {
        let mut exact = each(|lane| sums[TAPS][tap][lane] * unit);
        for later in tap + 1..TAPS {
            exact = each(|lane| exact[lane] - sums[later][tap][lane] * weights[later][lane] as f32);
        }
        // A NaN fails the comparison too, so its bits, which differ between CPUs, go no further.
        let bounded = each(|lane| if exact[lane].abs() < MAX_WEIGHT * unit { exact[lane] } else { 0.0 });
        weights[tap] = each(|lane| (bounded[lane] + ROUNDER).to_bits().wrapping_sub(ROUNDER.to_bits()) as i32);
    }
    weights
}

/// The sum of two steps.
#[inline(always)]
pub fn plus(one: Step, other: Step) -> Step {
    each(|lane| one[lane].wrapping_add(other[lane]))
}

#[inline(always)]
fn times(one: Step, other: Step) -> Step {
    each(|lane| one[lane].wrapping_mul(other[lane]))
}

/// The difference of two steps.
#[inline(always)]
pub fn minus(one: Step, other: Step) -> Step {
    each(|lane| one[lane].wrapping_sub(other[lane]))
}

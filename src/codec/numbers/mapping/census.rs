//! How often the values of a sample recur, and how far apart their integers lie.

use super::{HOLE, Mapping};
use crate::kernels::numbers::Word;
use crate::kernels::numbers::raw_bits::{TOP_BITS, cell};
use crate::number_type::Scalar;
use crate::prefix::estimate::log2;

pub const MAX_SAMPLE_LEN: usize = 512;
const MAX_DISTINCT: usize = 1 << 16;
/// The bits that a dictionary must save on a value that differs from the last, to be worth its time.
const WORTHWHILE_BITS: f32 = 0.7;
/// About what a table's own fields cost, and an entry beyond the bits that it saves.
const TABLE_BITS: f32 = 200.0;
const ENTRY_BITS: f32 = 3.0;

/// What a sample shows.
#[derive(Default)]
pub struct Census<W> {
    len: usize,
    pub distinct: usize,
    /// The values that occur once, and twice.
    singles: usize,
    doubles: usize,
    /// The bits that a typical value spends on integers that do not occur in the sample.
    unused_bits: f32,
    /// The commonest value, if it lies far from the rest.
    pub lone_mode: Option<W>,
    pub mode_count: usize,
}

impl<W: Word> Census<W> {
    /// Of a sorted `sample` under `mapping`.
    pub fn of(sample: &[W], scalar: Scalar, mapping: Mapping<W>) -> Self {
        let (mut integers, mut marks) = ([W::ZERO; MAX_SAMPLE_LEN], [HOLE; MAX_SAMPLE_LEN]);
        let integers = &mut integers[..sample.len()];
        integers.copy_from_slice(sample);
        let unfolded = match mapping {
            Mapping::Floats { zero_bits, .. } => Mapping::Floats { zero_bits, is_folded: false },
            other => other,
        };
        unfolded.apply(integers, scalar, None, &mut marks[..sample.len()]);
        let gap = |one: usize, other: usize| match [one, other].map(|place| marks.get(place).copied().unwrap_or(HOLE)) {
            [HOLE, _] | [_, HOLE] => u64::MAX,
            _ => integers[one].minus(integers[other]).signed().unsigned_abs(),
        };
        let mut census = Self { len: sample.len(), mode_count: 1, ..Self::default() };
        let (mut by_gap_bits, mut start, mut mode_start, mut mode_gap) = ([0; 65], 0usize, 0, 0);
        for run in sample.chunk_by(|one, other| one == other) {
            let nearest = gap(start, start.wrapping_sub(1)).min(gap(start, start + run.len()));
            by_gap_bits[nearest.saturating_sub(1).bit_length() as usize] += run.len();
            census.distinct += 1;
            census.singles += usize::from(run.len() == 1);
            census.doubles += usize::from(run.len() == 2);
            if run.len() > census.mode_count {
                (census.mode_count, mode_start, mode_gap) = (run.len(), start, nearest);
            }
            start += run.len();
        }
        let below = by_gap_bits.iter().scan(0, |below, count| Some(std::mem::replace(below, *below + count) + count));
        census.unused_bits = below.take_while(|below| 2 * below < sample.len()).count() as f32;
        if 4 * census.singles < sample.len() && !matches!(mapping, Mapping::Floats { is_folded: true, .. }) {
            census.unused_bits = census.unused_bits.max(bits_unused_in_bins(integers));
        }
        let others = sample.len() - census.mode_count;
        let other = |rank: usize| if rank < mode_start { rank } else { rank + census.mode_count };
        if census.mode_count > 1 && others > 1 {
            let spread = gap(other(others / 4), other(others * 3 / 4));
            census.lone_mode = (mode_gap >= 16 && mode_gap >= spread / 4).then_some(sample[mode_start]);
        }
        census
    }

    /// How many distinct values to allow for, if a dictionary should pay in a column of `len`, where
    /// `changing_share` of the values differ from the last.
    pub fn max_distinct_if_sparse(&self, len: usize, changing_share: f32) -> Option<usize> {
        // Chao's estimate of how many values the sample has missed.
        let missed = self.singles * self.singles.saturating_sub(1) / (2 * (self.doubles + 1));
        let distinct = self.distinct + if self.len + 1 >= len { 0 } else { missed };
        let gain_bits = self.unused_bits - log2(distinct as f32 / self.distinct as f32);
        let table_bits =
            (distinct as f32 * (gain_bits + ENTRY_BITS) + TABLE_BITS) / (changing_share * len as f32).max(1.0);
        let is_seen = self.distinct > 1 && self.len - self.distinct >= 3;
        let pays = 4 * distinct <= len && distinct <= MAX_DISTINCT && gain_bits - table_bits > WORTHWHILE_BITS;
        (is_seen && pays).then_some((4 * distinct + len / 256).min(len / 2).min(MAX_DISTINCT))
    }
}

/// Even where each value has a near neighbour, the narrowest bins around the median may be mostly empty.
fn bits_unused_in_bins<W: Word>(integers: &[W]) -> f32 {
    let median = integers[integers.len() / 2];
    let bins = integers.chunk_by(|one, other| cell(one.minus(median)) == cell(other.minus(median)));
    let unused_bits = |bin: &[W]| {
        let raw_bits = (bin[0].minus(median).magnitude() >> TOP_BITS).bit_length();
        bin.len() as f32 * (raw_bits as f32 - log2(bin.chunk_by(|one, other| one == other).count() as f32))
    };
    bins.map(unused_bits).sum::<f32>() / integers.len() as f32
}

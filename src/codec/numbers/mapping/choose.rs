//! Chooses a column's mapping from a sample.

use super::super::estimate::spread;
use super::census::{Census, MAX_SAMPLE_LEN};
use super::{Mapping, order, scale, sign_place, ticks};
use crate::kernels::numbers::Word;
use crate::number_type::{Kind, Scalar};

const MIN_SAMPLE_LEN: usize = 192;
/// A shorter column cannot repay a mapping's own fields.
const MIN_LEN: usize = 8;

/// Up to this many distinct values, a dictionary serves a fill value as well as exceptions do.
const FEW_DISTINCT: usize = 24;
/// The bits a value that a scale must save, to be worth its time.
const WORTHWHILE_BITS: f32 = 0.5;

/// What to do with a column.
#[derive(Clone, Copy, PartialEq)]
pub struct Choice<W> {
    pub mapping: Mapping<W>,
    /// A common value that lies far from the rest, such as NaN or -9999, and is made an exception.
    pub fill: Option<W>,
    /// If the column has no more distinct values than this, a dictionary is better than `mapping`.
    pub max_distinct: Option<usize>,
}

impl<W> Choice<W> {
    /// It makes no exceptions.
    pub const PLAIN: Self = Self { mapping: Mapping::Integers, fill: None, max_distinct: None };
}

/// The mapping that suits a sample of `values`.
pub fn choose<W: Word>(values: &[W], scalar: Scalar) -> Choice<W> {
    let choice = choose_by_sample(values, values.len(), scalar);
    let is_plain = matches!(
        choice,
        Choice { mapping: Mapping::Integers | Mapping::Multiples { .. }, fill: None, max_distinct: None }
    );
    let step = if let Mapping::Multiples { step, .. } = choice.mapping { step } else { W::ONE };
    match is_plain.then(|| ticks::find(values)).flatten() {
        // The remainders are a column too, and so find a common divisor for themselves.
        Some(mapping @ Mapping::NearMultiples { step: tick, .. }) if tick > step => Choice { mapping, ..choice },
        _ => choice,
    }
}

/// The same where `values` are only a part of a column of `len`.
pub fn choose_by_sample<W: Word>(values: &[W], len: usize, scalar: Scalar) -> Choice<W> {
    if values.len() < MIN_LEN {
        return Choice::PLAIN;
    }
    let (mut sample, mut changes, mut sign_changes) = ([W::ZERO; MAX_SAMPLE_LEN], 0, 0);
    let places = spread(values.len() - 1, (values.len() / 64).clamp(MIN_SAMPLE_LEN, MAX_SAMPLE_LEN));
    let sample = &mut sample[..places.clone().count()];
    for (slot, place) in sample.iter_mut().zip(places) {
        *slot = values[place];
        changes += usize::from(values[place] != values[place + 1]);
        sign_changes += usize::from((values[place] ^ values[place + 1]) >> sign_place(scalar) & W::ONE == W::ONE);
    }
    sort(sample, scalar);
    if sample[0] == sample[sample.len() - 1] && (scalar.kind != Kind::Float || !scale::is_telling(sample[0])) {
        return Choice::PLAIN;
    }
    let (is_sign_noisy, changing_share) = (8 * sign_changes > changes, changes as f32 / sample.len() as f32);
    let mut mapping = dense_mapping(sample, scalar, is_sign_noisy);
    let mut census = Census::of(sample, scalar, mapping);
    let is_few = census.distinct <= FEW_DISTINCT && census.max_distinct_if_sparse(len, changing_share).is_some();
    let fill = census.lone_mode.filter(|_| !is_few);
    if let Some(fill) = fill {
        let (start, count) = (sample.iter().take_while(|&&value| value != fill).count(), census.mode_count);
        sample.copy_within(start + count.., start);
        let sample = &sample[..sample.len() - count];
        mapping = dense_mapping(sample, scalar, is_sign_noisy);
        census = Census::of(sample, scalar, mapping);
    }
    Choice { mapping, fill, max_distinct: census.max_distinct_if_sparse(len, changing_share) }
}

fn sort<W: Word>(sample: &mut [W], scalar: Scalar) {
    // Each of these is its own inverse, and puts the values in the order of unsigned words.
    let (top, sign_place) = (W::ONE << (W::BITS - 1), sign_place(scalar));
    match scalar.kind {
        Kind::Unsigned => sample.sort_unstable(),
        Kind::Signed => sample.sort_unstable_by_key(|&value| value ^ top),
        Kind::Float => {
            let sign = W::ONE << sign_place;
            let flip_if = |is_negative: bool| if is_negative { sign | sign.minus(W::ONE) } else { sign };
            sample.iter_mut().for_each(|value| *value = *value ^ flip_if(*value & sign != W::ZERO));
            sample.sort_unstable();
            sample.iter_mut().for_each(|value| *value = *value ^ flip_if(*value & sign == W::ZERO));
        }
    }
}

/// The mapping, other than a dictionary, that leaves the fewest integers unused between those of a sorted `sample`.
fn dense_mapping<W: Word>(sample: &[W], scalar: Scalar, is_sign_noisy: bool) -> Mapping<W> {
    let base = sample[sample.len() / 2];
    let gaps = sample.windows(2).map(|pair| order(pair[1], scalar).abs_diff(order(pair[0], scalar)));
    let step = common_divisor(gaps);
    let multiples =
        (step > 1 && step < (!W::ZERO >> 1).unsigned()).then_some(Mapping::Multiples { base, step: W::of(step) });
    if scalar.kind != Kind::Float {
        return multiples.unwrap_or(Mapping::Integers);
    }
    let (mut telling, mut len, mut by_zero_bits) = ([W::ZERO; MAX_SAMPLE_LEN], 0, [0; 65]);
    for &value in sample.iter().filter(|&&value| scalar.width_bytes == 2 || scale::is_telling(value)) {
        (telling[len], len) = (value, len + 1);
        by_zero_bits[value.unsigned().trailing_zeros() as usize] += 1;
    }
    // A few values, such as those of a header, may lack the zeros.
    let zero_bits = (0..sign_place(scalar) - 1)
        .take_while(|&bits| by_zero_bits[..=bits as usize].iter().sum::<usize>() <= len / 64);
    let zero_bits = if len == 0 { 0 } else { zero_bits.count() as u32 };
    if scalar.width_bytes >= 4 && len > 0 {
        let (scale, gain_bits) = scale::best(&telling[..len]);
        if gain_bits > zero_bits as f32 + WORTHWHILE_BITS || gain_bits > zero_bits as f32 - 1.0 && zero_bits >= 8 {
            return Mapping::Scaled(scale);
        }
    }
    // Large integers can pass for floats.
    multiples.filter(|_| !step.is_power_of_two()).unwrap_or(Mapping::Floats { zero_bits, is_folded: is_sign_noisy })
}

/// The greatest number that divides all but a few of `numbers`. Zeros say nothing, and are left out.
pub fn common_divisor(numbers: impl Iterator<Item = u64> + Clone) -> u64 {
    const RUN_LEN: usize = 12;
    fn gcd(one: u64, other: u64) -> u64 {
        if other == 0 { one } else { gcd(other, one % other) }
    }
    let numbers = numbers.filter(|&number| number != 0);
    let count = numbers.clone().count();
    // Outliers are at the ends of a sorted sample, so the middle gives a first guess.
    let mut divisor = numbers.clone().skip(count.saturating_sub(RUN_LEN) / 2).take(RUN_LEN).fold(0, gcd);
    while divisor > 1 {
        let mut misfits = numbers.clone().filter(|number| number % divisor != 0);
        match misfits.nth(count / 32) {
            Some(misfit) => divisor = gcd(divisor, misfit),
            None => return divisor,
        }
    }
    1
}

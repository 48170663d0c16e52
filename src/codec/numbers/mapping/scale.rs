//! Floats that are whole multiples of a step: most often decimals, such as prices and readings.

use super::super::spelling::read_fixed;
use super::HOLE;
use crate::bits::{Buffer, Cursor};
use crate::error::Damage;
use crate::kernels::numbers::Word;
use crate::prefix::estimate::log2;

/// 10^22 is the last power of ten that an `f64` holds exactly.
pub const MAX_DECIMALS: u8 = 22;
/// An `f32` holds every whole number up to this.
const MAX_DECIMAL_STEP: usize = 1 << 24;
/// A value that is off by more units in the last place than this may be near a step by chance.
const NEAR_UNITS: u8 = 3;
/// About what an adjustment costs, and what an exception costs beyond its own bits.
const ADJUSTMENT_BITS: f32 = 3.0;
const EXCEPTION_BITS: f32 = 4.0;

/// The integer n stands for n × `factor` / `divisor`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Scale {
    pub factor: f64,
    pub divisor: f64,
    /// If the factor is whole, and the divisor is this power of ten.
    pub decimals: Option<u8>,
}

impl Scale {
    fn decimal(decimals: u8, step: u64) -> Self {
        Self {
            factor: step as f64,
            divisor: (0..decimals).fold(1.0, |power, _| 10.0 * power),
            decimals: Some(decimals),
        }
    }

    fn general<W: Word>(factor: f64, divisor: f64) -> Option<Self> {
        let [factor, divisor] = [factor, divisor].map(|number| W::of_float(number).float());
        let is_usable = |number: f64| number.is_finite() && number > 0.0;
        (is_usable(factor) && is_usable(divisor)).then_some(Self { factor, divisor, decimals: None })
    }

    pub fn write<W: Word>(self, payload: &mut Buffer) {
        if self.decimals.is_some() {
            return payload.push_varint(self.factor as u64);
        }
        for number in [self.factor, self.divisor] {
            payload.extend(&W::of_float(number).unsigned().to_le_bytes()[..size_of::<W>()]);
        }
    }

    pub fn read<W: Word>(decimals: Option<u8>, payload: &mut Cursor<'_>) -> Result<Self, Damage> {
        if let Some(decimals) = decimals {
            return Ok(Self::decimal(decimals, payload.length(MAX_DECIMAL_STEP)? as u64));
        }
        let mut float = || read_fixed(payload, size_of::<W>()).map(|bits| W::of(bits).float());
        Self::general::<W>(float()?, float()?).ok_or(Damage("a step is not a positive number"))
    }

    pub fn steps_per_unit(self) -> f64 {
        self.divisor / self.factor
    }

    /// The integer of the step nearest to `value`, and its mark.
    #[inline(always)]
    pub fn nearest<W: Word>(self, value: W, steps_per_unit: f64) -> (W, u8) {
        /// Adding this leaves a float no fraction, and puts its whole part in its low bits.
        const ROUNDER: f64 = (3u64 << 51) as f64;
        let steps = value.float() * steps_per_unit;
        let integer = W::of((steps + ROUNDER).to_bits().wrapping_sub(ROUNDER.to_bits()));
        let units = value.minus(integer.scaled(self.factor, self.divisor));
        // A NaN fails the first test, so its bits after arithmetic, which differ between CPUs, are never used.
        let fits = (steps.abs() < (1u64 << (W::BITS - 1).min(51)) as f64) & (units.plus(W::of(127)) <= W::of(254));
        (integer, if fits { units.unsigned() as u8 } else { HOLE })
    }

    /// The mean bits that it saves on `sample`, which has only finite values other than zero, and how many of them
    /// it gives exactly.
    fn gain_bits<W: Word>(self, sample: &[W]) -> (f32, usize) {
        let (steps_per_unit, fraction_bits) = (self.steps_per_unit(), if W::BITS == 32 { 23.0 } else { 52.0 });
        let (mut gain_bits, mut exact) = (0.0, 0);
        for &value in sample {
            let (integer, mark) = self.nearest(value, steps_per_unit);
            let spared_bits = fraction_bits + 0.5 - log2(integer.signed().unsigned_abs().max(1) as f32);
            gain_bits += match (mark as i8).unsigned_abs() {
                0 => spared_bits,
                1..=NEAR_UNITS => spared_bits - ADJUSTMENT_BITS,
                _ => -EXCEPTION_BITS,
            };
            exact += usize::from(mark == 0);
        }
        (gain_bits / sample.len().max(1) as f32, exact)
    }
}

/// Whether a scale can do anything for `value`.
pub fn is_telling<W: Word>(value: W) -> bool {
    value.float().is_finite() && value.float() != 0.0
}

/// The number of decimals that saves most on `sample`, and the mean bits saved.
pub fn best_decimals<W: Word>(sample: &[W]) -> (u8, f32) {
    let smallest = sample.iter().fold(f64::MAX, |smallest, value| smallest.min(value.float().abs()));
    let mut best = (0, 0.0);
    for decimals in 0..=MAX_DECIMALS {
        let scale = Scale::decimal(decimals, 1);
        // No later scale can spare more than this, on any value.
        let most_bits =
            if W::BITS == 32 { 24.0 } else { 53.0 } - log2((smallest * scale.divisor).clamp(1.0, 1e30) as f32);
        if most_bits <= best.1 {
            break;
        }
        let (gain_bits, exact) = scale.gain_bits(sample);
        if gain_bits > best.1 {
            best = (decimals, gain_bits);
        }
        if exact == sample.len() {
            break;
        }
    }
    best
}

/// The scale that saves most on `sample`, which is sorted and [telling](is_telling), and the mean bits saved.
pub fn best<W: Word>(sample: &[W]) -> (Scale, f32) {
    /// Of the sample, this many values try every number of decimals.
    const SHORT_LEN: usize = 48;
    let mut short = [W::ZERO; SHORT_LEN];
    let picked = sample.iter().step_by(sample.len().div_ceil(SHORT_LEN).max(1));
    let short_len = short.iter_mut().zip(picked).map(|(slot, &value)| *slot = value).count();
    let decimals = best_decimals(&short[..short_len]).0;
    let unit = Scale::decimal(decimals, 1);
    let integers = sample.iter().map(|&value| unit.nearest(value, unit.divisor)).filter(|&(_, mark)| mark != HOLE);
    let step = super::choose::common_divisor(integers.map(|(integer, _)| integer.signed().unsigned_abs()));
    let decimal = Scale::decimal(decimals, if step > MAX_DECIMAL_STEP as u64 { 1 } else { step });
    let (gain_bits, exact) = decimal.gain_bits(sample);
    let mut best = (decimal, gain_bits);
    if 16 * exact < 15 * sample.len() || gain_bits < 4.0 {
        let steps = [Some(decimal.factor / decimal.divisor), approximate_step(sample)].into_iter().flatten();
        let forms =
            steps.flat_map(|step| [Scale::general::<W>(step, 1.0), Scale::general::<W>(1.0, (1.0 / step).round())]);
        for scale in forms.flatten() {
            let gain_bits = scale.gain_bits(sample).0;
            // The margin keeps decimals as decimals.
            if gain_bits > best.1 + 0.1 {
                best = (scale, gain_bits);
            }
        }
    }
    best
}

/// Euclid's algorithm on numbers with errors: a step that divides the gaps of a sorted `sample`, and its values.
fn approximate_step<W: Word>(sample: &[W]) -> Option<f64> {
    const GAPS: usize = 64;
    let precision = if W::BITS == 32 { f32::EPSILON.into() } else { f64::EPSILON };
    let with_error = |value: &W| (value.float().abs(), precision * value.float().abs());
    // Small gaps come first, since each number's error is multiplied by the number of steps in the next.
    let (mut gaps, mut gap_count) = ([(0.0, 0.0); GAPS], 0);
    let middle = &sample[sample.len().saturating_sub(GAPS + 1) / 2..];
    for (pair, slot) in middle.windows(2).filter(|pair| pair[0] != pair[1]).zip(&mut gaps) {
        *slot = (pair[1].float() - pair[0].float(), with_error(&pair[0]).1 + with_error(&pair[1]).1);
        gap_count += 1;
    }
    gaps[..gap_count].sort_unstable_by(|one, other| one.0.total_cmp(&other.0).then(one.1.total_cmp(&other.1)));
    let (mut step, mut error) = *gaps[..gap_count].first()?;
    let values = [sample.len() / 2, sample.len() / 4, sample.len() * 3 / 4].map(|place| with_error(&sample[place]));
    for (mut number, mut number_error) in gaps[1..gap_count].iter().copied().chain(values) {
        loop {
            if !(step > 8.0 * error && number.is_finite()) {
                return None;
            }
            let steps = (number / step).round();
            let (rest, rest_error) = ((number - steps * step).abs(), number_error + steps * error);
            if rest > rest_error {
                (number, number_error, step, error) = (step, error, rest, rest_error);
                continue;
            } else if number_error < steps * error {
                (step, error) = (number / steps, number_error / steps);
            }
            break;
        }
    }
    Some(step)
}

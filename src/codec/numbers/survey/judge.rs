//! Judges one guess at a field: what kind of values it would hold, and how much neighbouring records differ in it.

use super::super::estimate::spread;
use super::super::mapping::scale;
use crate::kernels::numbers::{Word, vectorized};
use crate::number_type::{Kind, Scalar};

/// The sample is of this many triples of records, or of fewer long ones.
pub const MAX_TRIPLES: usize = 128;
pub const MIN_TRIPLES: usize = 48;
/// Each field has its own symbols to pay for.
const FIELD_BITS: f32 = 1.6;
const CONSTANT_FIELD_BITS: f32 = 0.3;
/// These only break ties, in favour of what files most often hold.
const BIG_ENDIAN_BITS: f32 = 0.25;
const LOW_ZERO_BYTE_BITS: f32 = 0.3;
const FLOAT_BONUS_BITS: f32 = 1.0;

/// The eight bytes at one offset in each record of some triples, the lowest byte first.
pub struct Sample {
    words: [[u64; MAX_TRIPLES]; 3],
    len: usize,
}

impl Sample {
    pub const EMPTY: Self = Self { words: [[0; MAX_TRIPLES]; 3], len: 0 };

    pub fn fill(&mut self, stretch: &[u8], record_bytes: usize, offset_bytes: usize, triples: usize) {
        let starts = spread((stretch.len().saturating_sub(8) / record_bytes).saturating_sub(3), triples);
        self.len = starts.clone().count();
        for (index, start) in starts.enumerate() {
            for (record, words) in (start..).zip(&mut self.words) {
                let bytes = stretch[record * record_bytes + offset_bytes..].first_chunk();
                words[index] = bytes.map_or(0, |&bytes| u64::from_le_bytes(bytes));
            }
        }
    }

    /// The likeliest kind of a field that is stored like `storage`, and about what it costs.
    pub fn judge(&self, storage: Scalar) -> (Scalar, f32) {
        let spare_bits = 64 - 8 * u32::from(storage.width_bytes);
        // At the top of a word, values of any width wrap as they should.
        let value = move |word: u64| {
            if storage.is_big_endian { word.swap_bytes() >> spare_bits << spare_bits } else { word << spare_bits }
        };
        let [firsts, seconds, thirds] = self.words.each_ref().map(|words| &words[..self.len]);
        let (mut sums, mut changed, mut moves) = ([0u64; 3], 0, 0u64);
        vectorized(
            #[inline(always)]
            || {
                let all = firsts.iter().zip(seconds).zip(thirds);
                let anchor = firsts.first().copied().unwrap_or(0);
                changed = value(all.clone().fold(0, |bits, ((first, second), third)| {
                    bits | (first ^ anchor) | (second ^ anchor) | (third ^ anchor)
                }));
                // Low bits that never change cost nothing.
                let low_bits = changed.trailing_zeros().min(63);
                let bits = |difference: u64| {
                    u64::from((((difference << 1) ^ difference.sign_mask()) >> low_bits).bit_length())
                };
                let unsigned = |step: u64| (step << 1).shift_signed(1);
                for ((&first, &second), &third) in all {
                    let (first, second, third) = (value(first), value(second), value(third));
                    let (step, next_step) = (second.minus(first), third.minus(second));
                    sums[0] += bits(step) + bits(next_step);
                    sums[1] += 2 * bits(next_step.minus(step));
                    sums[2] += bits(unsigned(step)) + bits(unsigned(next_step));
                    moves += u64::from(step != 0) + u64::from(next_step != 0);
                }
            },
        );
        let mean = |sum: u64| sum as f32 / (2 * self.len).max(1) as f32;
        let values = || seconds.iter().map(move |&word| value(word));
        let zero_bits = if changed == 0 { 0 } else { changed.trailing_zeros() - spare_bits };
        let (integer_bits, folded_bits) = (mean(sums[0].min(sums[1])), mean(sums[2]) + 1.0);
        let is_float = match storage.width_bytes {
            1 => false,
            2 => folded_bits + 1.0 < integer_bits,
            _ => are_floats(values(), storage.width_bytes),
        };
        let mut bits =
            if is_float { integer_bits.min(folded_bits) - FLOAT_BONUS_BITS * mean(moves) } else { integer_bits };
        let decimal_bits = match storage.width_bytes {
            4 if is_float => decimal_gain_bits(values().map(|value| (value >> 32) as u32)),
            8 if is_float => decimal_gain_bits(values()),
            _ => 0.0,
        };
        bits = (bits - (decimal_bits - zero_bits as f32).max(0.0) * mean(moves)).max(0.0);
        bits += if changed == 0 { CONSTANT_FIELD_BITS } else { FIELD_BITS };
        bits += f32::from(storage.is_big_endian) * BIG_ENDIAN_BITS
            + f32::from(zero_bits >= 8 && !is_float) * LOW_ZERO_BYTE_BITS;
        (Scalar { kind: if is_float { Kind::Float } else { Kind::Unsigned }, ..storage }, bits)
    }

    /// Whether the values of a field of integers lie closer together when they are read as signed.
    pub fn is_signed(&self, scalar: Scalar) -> bool {
        let top_byte =
            |&word: &u64| (if scalar.is_big_endian { word } else { word >> (8 * scalar.width_bytes - 8) }) as u8;
        let near = |middle: u8| {
            self.words[0][..self.len].iter().map(top_byte).filter(|top| top.wrapping_sub(middle) >= 0xF0).count()
        };
        near(0) > near(0x80).max(near(0x90))
    }
}

/// Whether nearly all `values`, which fill the tops of their words, have the exponents of everyday quantities.
fn are_floats(values: impl Iterator<Item = u64>, width_bytes: u8) -> bool {
    let (exponent_bits, everyday) =
        if width_bytes == 4 { (8, 127 - 50..127 + 44) } else { (11, 1023 - 130..1023 + 130) };
    // Zero, NaN and infinity say nothing, and nor does a fill value, which shows as one odd value again and again.
    let (mut usual, mut odd, mut last_odd) = (0, 0, 0);
    for value in values.take(MIN_TRIPLES).filter(|value| value << 1 != 0) {
        if everyday.contains(&(value << 1 >> (64 - exponent_bits))) {
            usual += 1;
        } else if std::mem::replace(&mut last_odd, value) != value {
            odd += 1;
        }
    }
    usual > 8 * odd.max(1) - 8 && usual > odd
}

fn decimal_gain_bits<W: Word>(values: impl Iterator<Item = W>) -> f32 {
    /// Among so many scales, one fits a few values this well by chance.
    const CHANCE_BITS: f32 = 2.0;
    let mut sample = [W::ZERO; 8];
    let len = sample
        .iter_mut()
        .zip(values.step_by(5).filter(|&value| scale::is_telling(value)))
        .map(|(slot, value)| *slot = value)
        .count();
    Some(scale::best_decimals(&sample[..len]).1).filter(|&bits| bits > CHANCE_BITS).unwrap_or(0.0)
}

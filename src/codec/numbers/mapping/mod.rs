//! Mappings from values to integers that lie close together.

mod census;
mod choose;
pub mod dictionary;
pub mod scale;
pub mod ticks;

pub use choose::{Choice, choose, choose_by_sample};

use self::scale::Scale;
use super::spelling::{read_signed, write_signed};
use crate::bits::{Buffer, Cursor};
use crate::error::Damage;
use crate::kernels::numbers::{Word, for_each_place, vectorized};
use crate::number_type::{Kind, Scalar};

/// The mark of a value that the mapping has no integer for. Any other mark is an `i8`: by how many units in the last
/// place the value differs from what its integer gives.
pub const HOLE: u8 = 0x80;

/// The `mapping` byte.
pub mod tag {
    pub const INTEGERS: u8 = 0;
    pub const MULTIPLES: u8 = 1;
    pub const ORDERED_FLOATS: u8 = 2;
    pub const FOLDED_FLOATS: u8 = 3;
    pub const DICTIONARY: u8 = 4;
    pub const SCALED: u8 = 5;
    pub const NEAR_MULTIPLES: u8 = 6;
    /// Plus the number of decimals.
    pub const DECIMALS: u8 = 32;
    pub const LAST_DECIMALS: u8 = DECIMALS + super::scale::MAX_DECIMALS;
}

/// How a value follows from its integer.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mapping<W> {
    /// It is the integer.
    Integers,
    /// It is `base` plus that many times `step`.
    Multiples { base: W, step: W },
    /// The same plus a remainder, from a table that has one for each value.
    NearMultiples { base: W, step: W },
    /// The integer holds a float's sign, and its other bits but the lowest `zero_bits`. Folding puts the sign in the
    /// lowest bit; without it, the integers are in the order of the floats.
    Floats { zero_bits: u32, is_folded: bool },
    /// The integer is its place in a table.
    Dictionary,
    /// It is the float nearest to a multiple of some step, or a few units in the last place from that.
    Scaled(Scale),
}

fn sign_place(scalar: Scalar) -> u32 {
    8 * u32::from(scalar.width_bytes) - 1
}

/// An integer that is in the order of the values.
#[inline(always)]
pub fn order<W: Word>(value: W, scalar: Scalar) -> i64 {
    match scalar.kind {
        Kind::Unsigned => (value.unsigned() ^ 1 << 63) as i64,
        Kind::Signed => value.signed(),
        Kind::Float => ordered_float(value, sign_place(scalar), 0).signed(),
    }
}

#[inline(always)]
fn ordered_float<W: Word>(value: W, sign_place: u32, zero_bits: u32) -> W {
    (value & (W::ONE << sign_place).minus(W::ONE)) >> zero_bits ^ W::ZERO.minus(value >> sign_place & W::ONE)
}

impl<W: Word> Mapping<W> {
    pub fn tag(self) -> u8 {
        match self {
            Self::Integers => tag::INTEGERS,
            Self::Multiples { .. } => tag::MULTIPLES,
            Self::NearMultiples { .. } => tag::NEAR_MULTIPLES,
            Self::Floats { is_folded, .. } => tag::ORDERED_FLOATS + u8::from(is_folded),
            Self::Dictionary => tag::DICTIONARY,
            Self::Scaled(scale) => scale.decimals.map_or(tag::SCALED, |decimals| tag::DECIMALS + decimals),
        }
    }

    pub fn has_table(self) -> bool {
        matches!(self, Self::Dictionary | Self::NearMultiples { .. })
    }

    pub fn has_adjustments(self) -> bool {
        matches!(self, Self::Scaled(_))
    }

    /// Writes what the tag leaves open.
    pub fn write(self, payload: &mut Buffer) {
        match self {
            Self::Integers | Self::Dictionary => {}
            Self::Multiples { base, step } | Self::NearMultiples { base, step } => {
                [base, step].into_iter().for_each(|word| write_signed(word, payload))
            }
            Self::Floats { zero_bits, .. } => payload.push(zero_bits as u8),
            Self::Scaled(scale) => scale.write::<W>(payload),
        }
    }

    pub fn read(tag: u8, scalar: Scalar, payload: &mut Cursor<'_>) -> Result<Self, Damage> {
        Ok(match tag {
            tag::INTEGERS => Self::Integers,
            tag::MULTIPLES => Self::Multiples { base: read_signed(payload)?, step: read_signed(payload)? },
            tag::NEAR_MULTIPLES => Self::NearMultiples { base: read_signed(payload)?, step: read_signed(payload)? },
            tag::ORDERED_FLOATS | tag::FOLDED_FLOATS => {
                let zero_bits = Some(payload.byte()?.into()).filter(|&zero_bits| zero_bits < sign_place(scalar));
                let zero_bits = zero_bits.ok_or(Damage("floats have more zero bits than bits"))?;
                Self::Floats { zero_bits, is_folded: tag == tag::FOLDED_FLOATS }
            }
            tag::DICTIONARY => Self::Dictionary,
            tag::SCALED => Self::Scaled(Scale::read::<W>(None, payload)?),
            tag::DECIMALS..=tag::LAST_DECIMALS => Self::Scaled(Scale::read::<W>(Some(tag - tag::DECIMALS), payload)?),
            _ => return Err(Damage("a column has an unknown mapping")),
        })
    }

    /// Replaces each value with its integer, and sets its mark. Values that have none, and those equal to `fill`,
    /// are marked as holes and left as they are. The mappings that have a table are applied by their own modules.
    pub fn apply(self, values: &mut [W], scalar: Scalar, fill: Option<W>, marks: &mut [u8]) {
        let hole_unless = |fits: bool| if fits { 0 } else { HOLE };
        match self {
            Self::Integers if fill.is_none() => marks.fill(0),
            Self::Integers | Self::Dictionary | Self::NearMultiples { .. } => {
                map(values, fill, marks, |value| (value, 0))
            }
            Self::Multiples { base, step } => {
                let zero_bits = step.unsigned().trailing_zeros();
                // Each round doubles the number of low bits that are right.
                let (odd, two) = (step >> zero_bits, W::of(2));
                let inverse = (0..5).fold(odd, |inverse, _| inverse.times(two.minus(odd.times(inverse))));
                // Multiplying by the inverse sends every multiple to its quotient, and so all else to larger ones.
                let largest = W::of((!W::ZERO >> 1).unsigned() / step.unsigned());
                map(values, fill, marks, move |value| {
                    let product = value.minus(base).times(inverse);
                    let quotient = product.shift_signed(zero_bits);
                    (quotient, hole_unless((quotient << zero_bits == product) & (quotient.magnitude() <= largest)))
                });
            }
            Self::Floats { zero_bits, is_folded } => {
                let sign_place = sign_place(scalar);
                map(values, fill, marks, move |value| {
                    let ordered = ordered_float(value, sign_place, zero_bits);
                    let folded = ordered.magnitude() << 1 | ordered >> (W::BITS - 1);
                    (if is_folded { folded } else { ordered }, hole_unless(value >> zero_bits << zero_bits == value))
                });
            }
            Self::Scaled(scale) => {
                let steps_per_unit = scale.steps_per_unit();
                map(values, fill, marks, move |value| scale.nearest(value, steps_per_unit));
            }
        }
    }

    /// Turns integers back into values. What it leaves at the places of exceptions is of no use.
    pub fn undo(self, integers: &mut [W], scalar: Scalar, table: &[W], adjustments: &[u8]) -> Result<(), Damage> {
        let sign_place = sign_place(scalar);
        let signed = move |magnitude: W, sign: W| magnitude & (W::ONE << sign_place).minus(W::ONE) | sign << sign_place;
        match self {
            Self::Integers => {}
            Self::Multiples { base, step } => unmap(integers, move |integer| base.plus(integer.times(step))),
            Self::NearMultiples { base, step } => vectorized(
                #[inline(always)]
                move || {
                    integers
                        .iter_mut()
                        .zip(table)
                        .for_each(|(integer, &rest)| *integer = base.plus(integer.times(step)).plus(rest))
                },
            ),
            Self::Floats { zero_bits, is_folded: true } => {
                unmap(integers, move |integer| signed(integer >> 1 << zero_bits, integer & W::ONE));
            }
            Self::Floats { zero_bits, is_folded: false } => {
                unmap(integers, move |integer| signed(integer.magnitude() << zero_bits, integer >> (W::BITS - 1)));
            }
            Self::Dictionary => {
                let last = *table.last().ok_or(Damage("a dictionary is empty"))?;
                let entry = |integer: W| usize::try_from(integer.unsigned()).ok().and_then(|index| table.get(index));
                integers.iter_mut().for_each(|integer| *integer = entry(*integer).copied().unwrap_or(last));
            }
            Self::Scaled(scale) => vectorized(
                #[inline(always)]
                move || {
                    for (integer, &adjustment) in integers.iter_mut().zip(adjustments) {
                        *integer = integer.scaled(scale.factor, scale.divisor).plus(W::of(adjustment as i8 as u64));
                    }
                },
            ),
        }
        Ok(())
    }
}

fn map<W: Word>(values: &mut [W], fill: Option<W>, marks: &mut [u8], integer: impl Fn(W) -> (W, u8)) {
    let (has_fill, fill) = (fill.is_some(), fill.unwrap_or_default());
    vectorized(
        #[inline(always)]
        move || {
            for (value, mark) in values.iter_mut().zip(marks) {
                let (integer, own_mark) = integer(*value);
                let is_hole = (own_mark == HOLE) | has_fill & (*value == fill);
                *mark = if is_hole { HOLE } else { own_mark };
                *value = if is_hole { *value } else { integer };
            }
        },
    );
}

fn unmap<W: Word>(integers: &mut [W], value: impl Fn(W) -> W) {
    vectorized(
        #[inline(always)]
        move || integers.iter_mut().for_each(|integer| *integer = value(*integer)),
    );
}

pub fn count_holes(marks: &[u8]) -> usize {
    vectorized(
        #[inline(always)]
        move || marks.iter().map(|&mark| u32::from(mark == HOLE)).sum::<u32>() as usize,
    )
}

/// Lists the places of the holes and the values in them, and fills each hole with the integer before it.
pub fn take_exceptions<W: Word>(values: &mut [W], marks: &[u8], holes: &mut [u32], exceptions: &mut [W]) {
    if holes.is_empty() {
        return;
    }
    let first = marks.iter().position(|&mark| mark != HOLE).map_or(W::ZERO, |place| values[place]);
    let mut count = 0;
    for_each_place(marks, HOLE, true, |place| {
        let before = place.checked_sub(1).map_or(first, |before| values[before]);
        (holes[count], exceptions[count]) = (place as u32, std::mem::replace(&mut values[place], before));
        count += 1;
    });
}

//! Tells arrays like a model's weights, which byte planes code as well and several times faster.

use super::super::mapping::{self, Mapping};
use super::Stripe;
use crate::kernels::numbers::records::gather;
use crate::number_type::{Kind, Scalar};

const RUNS: usize = 32;
const RUN_LEN: usize = 32;
/// Floats differ by a few octaves, and integers that are read as floats by far more.
const MAX_SIZE_DISTANCE: u32 = 1 << 13;

impl Stripe {
    /// Whether its part of `block` holds little-endian floats of random signs, which use all their bits, and whose
    /// sizes say next to nothing of their neighbours'. The exponents of `f64` do not fit a plane.
    pub fn is_noise(&self, block: &[u8]) -> bool {
        // Those who have no name for a 16-bit float call it `u16`.
        let scalar = match *self.layout.scalars() {
            [Scalar { kind: Kind::Float, width_bytes: 4, is_big_endian: false }] => self.layout.scalars()[0],
            [Scalar { kind: Kind::Float | Kind::Unsigned, width_bytes: 2, is_big_endian: false }] => {
                Scalar { kind: Kind::Float, width_bytes: 2, is_big_endian: false }
            }
            _ => return false,
        };
        let (records, record_bytes) = (self.layout.records(&block[self.start..self.end]), self.record_bytes());
        let len = records.len() / record_bytes;
        let Some(place) = self.layout.places().next().filter(|_| len >= RUNS * RUN_LEN) else { return false };
        let mut runs = [[0u32; RUN_LEN]; RUNS];
        for (index, run) in runs.iter_mut().enumerate() {
            gather(&records[index * (len / RUNS) * record_bytes..][..RUN_LEN * record_bytes], place, run);
        }
        let choice = mapping::choose_by_sample(runs.as_flattened(), len, scalar);
        let zeros = runs.as_flattened().iter().filter(|&&value| size(value, scalar) == 0).count();
        let is_plain = choice.fill.is_none() && choice.max_distinct.is_none() && 64 * zeros < RUNS * RUN_LEN;
        is_plain && choice.mapping == Mapping::Floats { zero_bits: 0, is_folded: true } && has_even_sizes(&runs, scalar)
    }
}

/// The highest bits of a float but its sign.
fn size(value: u32, scalar: Scalar) -> u32 {
    value << (u32::BITS + 1 - 8 * u32::from(scalar.width_bytes)) >> 16
}

/// Whether the floats of one run differ in size about as much as those of different runs.
fn has_even_sizes(runs: &[[u32; RUN_LEN]], scalar: Scalar) -> bool {
    let distance = |one: &[u32], other: &[u32]| -> u32 {
        one.iter().zip(other).map(|(&one, &other)| size(one, scalar).abs_diff(size(other, scalar))).sum()
    };
    let within: u32 = runs[1..].iter().map(|run| distance(run, &run[1..])).sum();
    let between: u32 = runs.windows(2).map(|pair| distance(&pair[0], &pair[1][1..])).sum();
    4 * between < 5 * within && within < MAX_SIZE_DISTANCE * (RUNS * RUN_LEN) as u32
}

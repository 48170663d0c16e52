//! "Predictors" of method 10. The sums here wrap at 2^64, which the column cuts down to 2^W.

use super::columns::Column;
use super::conventions::Input;
use super::features::Features;
use super::{Result, must};

pub const FEATURES: &[&str] = &[
    "predictors: no sums",
    "predictors: one sum",
    "predictors: several sums",
    "predictors: rows",
    "predictors: sums and rows",
    "predictors: weights",
    "predictors: weights that follow rows",
    "predictors: weights, 32 bits",
    "predictors: weights, 64 bits",
    "predictors: several frames",
    "predictors: an empty lane",
    "predictors: patches",
];

pub enum Predictor {
    Differences(Differences),
    Weights(Weights),
}

impl Predictor {
    pub fn read(
        input: &mut Input,
        predictor: u8,
        row: usize,
        column: Column,
        exception_count: usize,
        met: &mut Features,
    ) -> Result<Predictor> {
        must(predictor <= 16 || predictor == 24, "predictor is 0 to 16, or 24")?;
        must(predictor & 8 == 0 || row != 0, "a predictor that follows rows has a row")?;
        met.name(match predictor {
            0 => "predictors: no sums",
            1 => "predictors: one sum",
            2..=7 => "predictors: several sums",
            8 => "predictors: rows",
            9..=15 => "predictors: sums and rows",
            16 => "predictors: weights",
            _ => "predictors: weights that follow rows",
        });
        if predictor >= 16 {
            return Weights::read(input, column, exception_count, met).map(Predictor::Weights);
        }
        let (origin, centre) = (input.signed_varint()?, input.signed_varint()?);
        Ok(Predictor::Differences(Differences { predictor, row, origin, centre }))
    }

    /// `holes` are places among the residuals.
    pub fn integers(&self, residuals: Vec<u64>, holes: &[usize]) -> Vec<u64> {
        match self {
            Predictor::Differences(differences) => differences.integers(residuals),
            Predictor::Weights(weights) => weights.integers(residuals, holes),
        }
    }
}

pub struct Differences {
    predictor: u8,
    row: usize,
    origin: u64,
    centre: u64,
}

impl Differences {
    fn integers(&self, mut x: Vec<u64>) -> Vec<u64> {
        x.iter_mut().for_each(|x| *x = x.wrapping_add(self.centre));
        for _ in 0..self.predictor & 7 {
            for i in 1..x.len() {
                x[i] = x[i].wrapping_add(x[i - 1]);
            }
        }
        if self.predictor != 0 {
            for i in 0..x.len() {
                let has_row_before = self.predictor & 8 != 0 && i >= self.row;
                x[i] = x[i].wrapping_add(if has_row_before { x[i - self.row] } else { self.origin });
            }
        }
        x
    }
}

pub struct Weights {
    lane_places: usize,
    frame_places: usize,
    fraction_bits: u8,
    lags: Vec<usize>,
    origin: u64,
    weights: Vec<u64>,
    patches: Vec<u64>,
}

impl Weights {
    fn read(input: &mut Input, column: Column, exception_count: usize, met: &mut Features) -> Result<Weights> {
        must(column.n >= 256, "weights are for 256 words or more")?;
        let lane_places = 16 * (column.n.div_ceil(256) | 1);
        let frame_places = 16 * (usize::from(input.byte()?) + 1);
        let frame_count = lane_places.div_ceil(frame_places);
        let fraction_bits = input.byte()?;
        must(fraction_bits <= 15, "fraction_bits is 15 at most")?;
        let lags = (0..8).map(|_| input.length(lane_places.min(65_536))).collect::<Result<Vec<_>>>()?;
        must(!lags.contains(&0), "a lag is not 0")?;
        let origin = input.signed_varint()?;
        let weights = Column { n: 128 * frame_count, width: 4, word_bits: 32, ..column }.inner(input, met)?;
        let patches = Column { n: exception_count, width: 4, ..column }.inner(input, met)?;
        met.name(if column.word_bits == 32 { "predictors: weights, 32 bits" } else { "predictors: weights, 64 bits" });
        met.name_if(frame_count > 1, "predictors: several frames");
        met.name_if(column.n <= 15 * lane_places, "predictors: an empty lane");
        met.name_if(exception_count > 0, "predictors: patches");
        Ok(Weights { lane_places, frame_places, fraction_bits, lags, origin, weights, patches })
    }

    fn integers(&self, mut residuals: Vec<u64>, holes: &[usize]) -> Vec<u64> {
        for (&place, &patch) in holes.iter().zip(&self.patches) {
            residuals[place] = patch;
        }
        let lanes = residuals.chunks(self.lane_places).enumerate();
        lanes.flat_map(|(k, r)| self.lane(k, r)).map(|y| self.origin.wrapping_add_signed(y.into())).collect()
    }

    fn lane(&self, k: usize, r: &[u64]) -> Vec<i32> {
        let frame_count = self.lane_places.div_ceil(self.frame_places);
        let mut y: Vec<i32> = Vec::new();
        for (t, &r) in r.iter().enumerate() {
            let before = |lag: usize| t.checked_sub(lag).map_or(0, |at| y[at]);
            let mut sum = (1_i32 << self.fraction_bits) / 2;
            for (j, &lag) in self.lags.iter().enumerate() {
                let weight = self.weights[(16 * j + k) * frame_count + t / self.frame_places] as i32;
                sum = sum.wrapping_add(weight.wrapping_mul(before(lag).wrapping_sub(before(1))));
            }
            y.push(before(1).wrapping_add(r as i32).wrapping_add(sum >> self.fraction_bits));
        }
        y
    }
}

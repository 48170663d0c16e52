//! "Columns" of method 10, and their mappings.

use super::conventions::{Input, little_endian};
use super::features::Features;
use super::predictors::Predictor;
use super::residuals::residuals;
use super::{Refusal, Result, must, symbol_rows};

pub const FEATURES: &[&str] = &[
    "columns: depth 1",
    "columns: depth 2",
    "columns: exceptions",
    "columns: an adjustment down",
    "columns: an adjustment up",
    "columns: integers",
    "columns: multiples",
    "columns: ordered floats",
    "columns: folded floats",
    "columns: zero_bits",
    "columns: dictionary",
    "columns: near multiples",
    "columns: scaled, 32 bits",
    "columns: scaled, 64 bits",
    "columns: decimals with a factor",
    "columns: decimals, 32 bits",
    "columns: decimals, 64 bits",
    "columns: a negative ordered float",
    "columns: past the end of a dictionary",
];

/// What is known of a column before it is read. Its words are kept in u64s, whatever `word_bits`, W, is.
#[derive(Clone, Copy)]
pub struct Column {
    pub n: usize,
    pub width: usize,
    pub word_bits: usize,
    pub depth: usize,
}

impl Column {
    /// Reads an inner column like this one, but one deeper.
    pub fn inner(self, input: &mut Input, met: &mut Features) -> Result<Vec<u64>> {
        if self.n == 0 {
            return Ok(Vec::new());
        }
        let (mapping, predictor, depth) = (input.byte()?, input.byte()?, self.depth + 1);
        must(predictor <= 7, "an inner column's predictor is 7 at most")?;
        must(depth <= 2, "an inner column's depth is 2 at most")?;
        met.name(if depth == 1 { "columns: depth 1" } else { "columns: depth 2" });
        Column { depth, ..self }.read(input, mapping, predictor, 0, met)
    }

    pub fn read(
        self,
        input: &mut Input,
        mapping: u8,
        predictor: u8,
        row: usize,
        met: &mut Features,
    ) -> Result<Vec<u64>> {
        let mapping = self.mapping(input, mapping, met)?;
        let table_length = match &mapping {
            Mapping::Dictionary { table } | Mapping::NearMultiples { table, .. } => table.len(),
            _ => 0,
        };
        let exception_count = input.length(self.n - table_length)?;
        met.name_if(exception_count > 0, "columns: exceptions");
        let exceptions = Column { n: exception_count, ..self }.inner(input, met)?;
        let predictor = Predictor::read(input, predictor, row, self, exception_count, met)?;
        let (residuals, holes) = residuals(input, self.n, self.word_bits, met)?;
        must(holes.len() == exception_count, "exception_count residuals are holes")?;
        let is_scaled = matches!(mapping, Mapping::Scaled32 { .. } | Mapping::Scaled64 { .. });
        let adjustments = if is_scaled { symbol_rows::row(input, self.n, met)? } else { vec![0; self.n] };
        met.name_if(adjustments.iter().any(|&byte| (byte as i8) < 0), "columns: an adjustment down");
        met.name_if(adjustments.iter().any(|&byte| (byte as i8) > 0), "columns: an adjustment up");

        let mut words = Vec::new();
        for (place, x) in predictor.integers(residuals, &holes).into_iter().enumerate() {
            let word = self.word(&mapping, self.wrapped(x), place, met);
            words.push(self.wrapped(word.wrapping_add_signed((adjustments[place] as i8).into())));
        }
        for (place, exception) in holes.into_iter().zip(exceptions) {
            words[place] = exception;
        }
        Ok(words)
    }

    /// Modulo 2^W.
    fn wrapped(self, word: u64) -> u64 {
        word & u64::MAX >> (64 - self.word_bits)
    }

    /// The mapping's parameters, and its table if it has one.
    fn mapping(self, input: &mut Input, mapping: u8, met: &mut Features) -> Result<Mapping> {
        Ok(match mapping {
            0 => {
                met.name("columns: integers");
                Mapping::Integers
            }
            1 => {
                met.name("columns: multiples");
                Mapping::Multiples { base: input.signed_varint()?, step: input.signed_varint()? }
            }
            2 | 3 => {
                let zero_bits = usize::from(input.byte()?);
                must(zero_bits < 8 * self.width - 1, "zero_bits is less than S")?;
                met.name(if mapping == 2 { "columns: ordered floats" } else { "columns: folded floats" });
                met.name_if(zero_bits > 0, "columns: zero_bits");
                if mapping == 2 { Mapping::Ordered { zero_bits } } else { Mapping::Folded { zero_bits } }
            }
            4 => {
                met.name("columns: dictionary");
                let table_length = input.length(self.n)?;
                must(table_length != 0, "a dictionary is not empty")?;
                Mapping::Dictionary { table: Column { n: table_length, ..self }.inner(input, met)? }
            }
            5 => self.scaled(input, met)?,
            6 => {
                met.name("columns: near multiples");
                let (base, step) = (input.signed_varint()?, input.signed_varint()?);
                must(input.varint()? == self.n as u64, "there is a remainder for each place")?;
                Mapping::NearMultiples { base, step, table: Column { width: 4, ..self }.inner(input, met)? }
            }
            32..=54 => self.decimals(input, mapping - 32, met)?,
            _ => return Err(Refusal::Broken("a mapping is 0 to 6, or 32 to 54")),
        })
    }

    fn scaled(self, input: &mut Input, met: &mut Features) -> Result<Mapping> {
        let mut float = || {
            let bits = little_endian(input.bytes(self.word_bits / 8)?);
            let float = if self.word_bits == 32 { f32::from_bits(bits as u32).into() } else { f64::from_bits(bits) };
            must(float.is_finite() && float > 0.0, "factor and divisor are finite and above 0").map(|()| float)
        };
        let (factor, divisor) = (float()?, float()?);
        Ok(if self.word_bits == 32 {
            met.name("columns: scaled, 32 bits");
            Mapping::Scaled32 { factor: factor as f32, divisor: divisor as f32 }
        } else {
            met.name("columns: scaled, 64 bits");
            Mapping::Scaled64 { factor, divisor }
        })
    }

    fn decimals(self, input: &mut Input, exponent: u8, met: &mut Features) -> Result<Mapping> {
        let factor = input.length(1 << 24)?;
        met.name_if(factor > 1, "columns: decimals with a factor");
        // A cast from an integer gives the nearest float.
        let divisor = 10_u128.pow(exponent.into());
        Ok(if self.word_bits == 32 {
            met.name("columns: decimals, 32 bits");
            Mapping::Scaled32 { factor: factor as f32, divisor: divisor as f32 }
        } else {
            met.name("columns: decimals, 64 bits");
            Mapping::Scaled64 { factor: factor as f64, divisor: divisor as f64 }
        })
    }

    /// The word for the integer `x` at `place`, before its adjustment.
    fn word(self, mapping: &Mapping, x: u64, place: usize, met: &mut Features) -> u64 {
        let s = 8 * self.width - 1;
        let float = |sign: u64, m: u64, zero_bits: usize| (sign << s) + (m << zero_bits) % (1 << s);
        match *mapping {
            Mapping::Integers => x,
            Mapping::Multiples { base, step } => base.wrapping_add(x.wrapping_mul(step)),
            Mapping::Ordered { zero_bits } if x >> (self.word_bits - 1) == 1 => {
                met.name("columns: a negative ordered float");
                float(1, self.wrapped(!x), zero_bits)
            }
            Mapping::Ordered { zero_bits } => float(0, x, zero_bits),
            Mapping::Folded { zero_bits } => float(x % 2, x >> 1, zero_bits),
            Mapping::Dictionary { ref table } => {
                met.name_if(x >= table.len() as u64, "columns: past the end of a dictionary");
                table[x.min(table.len() as u64 - 1) as usize]
            }
            Mapping::NearMultiples { base, step, ref table } => {
                base.wrapping_add(x.wrapping_mul(step)).wrapping_add(table[place])
            }
            Mapping::Scaled32 { factor, divisor } => (x as i32 as f32 * factor / divisor).to_bits().into(),
            Mapping::Scaled64 { factor, divisor } => (x as i64 as f64 * factor / divisor).to_bits(),
        }
    }
}

enum Mapping {
    Integers,
    Multiples { base: u64, step: u64 },
    Ordered { zero_bits: usize },
    Folded { zero_bits: usize },
    Dictionary { table: Vec<u64> },
    NearMultiples { base: u64, step: u64, table: Vec<u64> },
    Scaled32 { factor: f32, divisor: f32 },
    Scaled64 { factor: f64, divisor: f64 },
}

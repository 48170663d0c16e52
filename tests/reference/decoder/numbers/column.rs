//! "Columns": mappings and predictors. Words are kept in the low bits of a `u64`.

use super::super::conventions::Input;
use super::super::features::Features;
use super::super::{Result, must};
use super::note;
use super::residuals::{residuals, signed, symbols};

#[derive(Clone, Copy)]
pub struct Shape {
    pub count: usize,
    pub width_bytes: usize,
    pub word_bits: u32,
    pub row: usize,
    pub depth: usize,
}

enum Mapping {
    Integers,
    Multiples { base: u64, step: u64 },
    Floats { zero_bits: u32, is_folded: bool },
    Dictionary,
    NearMultiples { base: u64, step: u64 },
    Scaled { factor: f64, divisor: f64 },
}

pub fn inner(
    input: &mut Input,
    count: usize,
    width_bytes: usize,
    word_bits: u32,
    depth: usize,
    met: &mut Features,
) -> Result<Vec<u64>> {
    if count == 0 {
        return Ok(Vec::new());
    }
    let (mapping, predictor) = (input.byte()?, input.byte()?);
    must(predictor <= 7, "an inner column has neither rows nor weights")?;
    must(depth <= 2, "columns are nested two deep at most")?;
    column(input, mapping, predictor, Shape { count, width_bytes, word_bits, row: 0, depth }, met)
}

pub fn column(
    input: &mut Input,
    mapping_byte: u8,
    predictor: u8,
    shape: Shape,
    met: &mut Features,
) -> Result<Vec<u64>> {
    let Shape { count, width_bytes, word_bits, row, depth } = shape;
    let mapping = mapping(input, mapping_byte, shape, met)?;
    must(predictor <= 16 || predictor == 24, "a predictor is assigned")?;
    must(predictor & 8 == 0 || row > 0, "a predictor uses rows only where there are some")?;
    let table_length = if matches!(mapping_byte, 4 | 6) { input.length(count)? } else { 0 };
    must(table_length > 0 || mapping_byte != 4, "a dictionary has an entry")?;
    must(table_length == count || mapping_byte != 6, "each value has a remainder")?;
    let table = inner(input, table_length, if mapping_byte == 6 { 4 } else { width_bytes }, word_bits, depth + 1, met)?;
    let exception_count = input.length(count - table_length)?;
    let exceptions = inner(input, exception_count, width_bytes, word_bits, depth + 1, met)?;
    note(met, exception_count > 0, "numbers: exceptions");

    let (integers, holes) = if predictor & 16 == 0 {
        fixed(input, predictor, shape, exception_count, met)?
    } else {
        weighted(input, shape, exception_count, met)?
    };
    let adjustments =
        if let Mapping::Scaled { .. } = mapping { symbols(input, count, 0, met)? } else { vec![0; count] };
    note(met, adjustments.iter().any(|&adjustment| adjustment != 0), "numbers: adjustment");
    let mask = u64::MAX >> (64 - word_bits);
    let mut values = Vec::new();
    for (integer, adjustment) in integers.into_iter().zip(adjustments) {
        values.push(
            value(&mapping, integer & mask, &table, values.len(), shape).wrapping_add(adjustment as i8 as u64) & mask,
        );
    }
    for (hole, exception) in holes.into_iter().zip(exceptions) {
        values[hole] = exception;
    }
    Ok(values)
}

fn mapping(input: &mut Input, byte: u8, shape: Shape, met: &mut Features) -> Result<Mapping> {
    let names = ["numbers: integers", "numbers: multiples", "numbers: ordered floats", "numbers: folded floats"];
    let decimal = if shape.word_bits == 32 { "numbers: decimal f32" } else { "numbers: decimal f64" };
    let name =
        names.iter().chain(&["numbers: dictionary", "numbers: scaled", "numbers: near multiples"]).nth(byte.into());
    must(byte <= 6 || (32..=54).contains(&byte), "a mapping is assigned")?;
    note(met, true, name.unwrap_or(&decimal));
    Ok(match byte {
        0 => Mapping::Integers,
        1 => Mapping::Multiples { base: signed(input)?, step: signed(input)? },
        2 | 3 => {
            let zero_bits = u32::from(input.byte()?);
            must(zero_bits < 8 * shape.width_bytes as u32 - 1, "a float has bits besides its sign and zeros")?;
            note(met, zero_bits > 0, "numbers: zero bits");
            Mapping::Floats { zero_bits, is_folded: byte == 3 }
        }
        4 => Mapping::Dictionary,
        6 => Mapping::NearMultiples { base: signed(input)?, step: signed(input)? },
        5 => {
            let mut float = || -> Result<f64> {
                let bytes = input.bytes(shape.word_bits as usize / 8)?;
                let float = match bytes.try_into() {
                    Ok(four) => f32::from_le_bytes(four).into(),
                    Err(_) => f64::from_le_bytes(bytes.try_into().unwrap()),
                };
                must(float.is_finite() && float > 0.0, "a factor or divisor is finite and positive")?;
                Ok(float)
            };
            Mapping::Scaled { factor: float()?, divisor: float()? }
        }
        _ => {
            Mapping::Scaled { factor: input.length(1 << 24)? as f64, divisor: 10u128.pow(u32::from(byte - 32)) as f64 }
        }
    })
}

fn value(mapping: &Mapping, integer: u64, table: &[u64], index: usize, shape: Shape) -> u64 {
    let number = if shape.word_bits == 32 { i64::from(integer as i32) } else { integer as i64 };
    match *mapping {
        Mapping::Integers => integer,
        Mapping::Multiples { base, step } => base.wrapping_add(integer.wrapping_mul(step)),
        Mapping::Floats { zero_bits, is_folded } => {
            let (sign, magnitude) = match number {
                _ if is_folded => (integer & 1, integer >> 1),
                0.. => (0, number as u64),
                _ => (1, !number as u64),
            };
            let sign_place = 8 * shape.width_bytes - 1;
            (sign << sign_place) + (magnitude << zero_bits) % (1 << sign_place)
        }
        Mapping::NearMultiples { base, step } => {
            base.wrapping_add(integer.wrapping_mul(step)).wrapping_add(table[index])
        }
        Mapping::Dictionary => table[integer.min(table.len() as u64 - 1) as usize],
        Mapping::Scaled { factor, divisor } if shape.word_bits == 32 => {
            (number as f32 * factor as f32 / divisor as f32).to_bits().into()
        }
        Mapping::Scaled { factor, divisor } => (number as f64 * factor / divisor).to_bits(),
    }
}

/// The integers, and the places of the holes.
type Integers = (Vec<u64>, Vec<usize>);

fn fixed(input: &mut Input, predictor: u8, shape: Shape, hole_count: usize, met: &mut Features) -> Result<Integers> {
    let (order, uses_row) = (predictor & 7, predictor & 8 != 0);
    note(met, order == 1, "numbers: differences");
    note(met, order > 1, "numbers: higher order");
    note(met, uses_row, "numbers: rows");
    let (origin, centre) = (signed(input)?, signed(input)?);
    let (mut list, holes) = residuals(input, shape.count, shape.word_bits, hole_count, met)?;
    list.iter_mut().for_each(|item| *item = item.wrapping_add(centre));
    for _ in 0..order {
        for index in 1..list.len() {
            list[index] = list[index].wrapping_add(list[index - 1]);
        }
    }
    for index in 0..list.len() {
        if uses_row && index >= shape.row {
            list[index] = list[index].wrapping_add(list[index - shape.row]);
        } else if predictor != 0 {
            list[index] = list[index].wrapping_add(origin);
        }
    }
    Ok((list, holes))
}

fn weighted(input: &mut Input, shape: Shape, hole_count: usize, met: &mut Features) -> Result<Integers> {
    let lane_length = 16 * (shape.count.div_ceil(256) | 1);
    let (frame_length, fraction_bits) = (16 * (usize::from(input.byte()?) + 1), input.byte()?);
    must(
        shape.count >= 256 && fraction_bits <= 15,
        "weights are for 256 values or more, and have 15 fraction bits at most",
    )?;
    let lags = (0..8).map(|_| input.length(lane_length.min(65_536))).collect::<Result<Vec<_>>>()?;
    must(!lags.contains(&0), "a lag is 1 or more")?;
    let (origin, frames) = (signed(input)?, lane_length.div_ceil(frame_length));
    note(met, true, "numbers: weighted");
    note(met, frames > 1, "numbers: several frames");
    note(met, hole_count > 0, "numbers: patches");
    let weights = inner(input, 128 * frames, 4, 32, 1, met)?;
    let patches = inner(input, hole_count, 4, shape.word_bits, 1, met)?;
    let (mut list, holes) = residuals(input, shape.count, shape.word_bits, hole_count, met)?;
    for (&hole, patch) in holes.iter().zip(patches) {
        list[hole] = patch;
    }
    for (lane, list) in list.chunks_mut(lane_length).enumerate() {
        let mut done: Vec<i32> = Vec::new();
        for (time, item) in list.iter_mut().enumerate() {
            let back = |lag: usize| if lag <= time { done[time - lag] } else { 0 };
            let mut sum = (1i32 << fraction_bits) / 2;
            for (tap, &lag) in lags.iter().enumerate() {
                let weight = weights[(16 * tap + lane) * frames + time / frame_length] as i32;
                sum = sum.wrapping_add(weight.wrapping_mul(back(lag).wrapping_sub(back(1))));
            }
            let next = back(1).wrapping_add(sum >> fraction_bits).wrapping_add(*item as i32);
            done.push(next);
            *item = origin.wrapping_add(next as u64);
        }
    }
    Ok((list, holes))
}

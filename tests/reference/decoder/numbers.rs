//! "Method 10: numbers": stripes, records and fields. Columns are in `numbers/column.rs`.

mod column;
mod residuals;

use super::conventions::Input;
use super::features::{Feature, Features};
use super::{Result, frame, must};

/// Each is noted as `Feature::Named` where it is met, and the golden files must reach them all.
pub const FEATURES: &[&str] = &[
    "numbers: several stripes",
    "numbers: embedded stripe",
    "numbers: lead",
    "numbers: tail",
    "numbers: repeats",
    "numbers: same distance",
    "numbers: 1 byte",
    "numbers: 2 bytes",
    "numbers: 4 bytes",
    "numbers: 8 bytes",
    "numbers: big-endian",
    "numbers: relative field",
    "numbers: integers",
    "numbers: multiples",
    "numbers: ordered floats",
    "numbers: folded floats",
    "numbers: zero bits",
    "numbers: dictionary",
    "numbers: scaled",
    "numbers: near multiples",
    "numbers: decimal f32",
    "numbers: decimal f64",
    "numbers: adjustment",
    "numbers: exceptions",
    "numbers: differences",
    "numbers: higher order",
    "numbers: rows",
    "numbers: weighted",
    "numbers: several frames",
    "numbers: patches",
    "numbers: clusters",
    "numbers: contexts",
    "numbers: selector differences",
    "numbers: sparse",
    "numbers: long gap",
    "numbers: pairs",
];

fn note(met: &mut Features, is_met: bool, name: &'static str) {
    met.note_if(is_met, Feature::Named(name));
}

pub fn decode(input: &mut Input, length: usize, met: &mut Features) -> Result<Vec<u8>> {
    let (mut block, mut stripes) = (Vec::new(), 0);
    while block.len() < length {
        stripes += 1;
        must(stripes <= 64, "a block has 64 stripes at most")?;
        note(met, stripes > 1, "numbers: several stripes");
        let method = input.byte()?;
        let stripe_bytes = input.length(length - block.len())?;
        must(stripe_bytes > 0, "a stripe is not empty")?;
        must(method <= 11, "a stripe's method is 11 at most")?;
        if method == 10 {
            block.extend(records(input, stripe_bytes, met)?);
        } else {
            note(met, true, "numbers: embedded stripe");
            let coded_bytes = input.length(stripe_bytes)?;
            block.extend(frame::payload(method, input.bytes(coded_bytes)?, stripe_bytes, &[], met)?);
        }
    }
    Ok(block)
}

fn records(input: &mut Input, stripe_bytes: usize, met: &mut Features) -> Result<Vec<u8>> {
    let repeat_count = input.length(1 << 19)?;
    let (lead_bytes, field_count) = (usize::from(input.byte()?), usize::from(input.byte()?));
    let row = input.integer(3)? as usize;
    let fields: Vec<&[u8]> = input.bytes(3 * field_count)?.chunks(3).collect();
    let width = |field: &[u8]| 1usize << (field[0] & 3);
    for (index, field) in fields.iter().enumerate() {
        must(field[0] < 64 && field[0] >> 2 & 3 != 3, "a field's type is assigned")?;
        let has_base = index > 0 && width(fields[index - 1]) == width(field);
        must(field[0] & 32 == 0 || has_base, "a relative field follows one of its width")?;
    }
    let record_bytes: usize = fields.iter().map(|field| width(field)).sum();
    must(record_bytes <= 64 && lead_bytes < record_bytes, "a record is 64 bytes at most, and longer than the lead")?;
    let count = stripe_bytes.saturating_sub(lead_bytes) / record_bytes;
    must(repeat_count < count && count <= 1 << 19, "a stripe has a fresh record, and 2^19 records at most")?;
    let lead = input.bytes(lead_bytes)?;
    let tail = input.bytes((stripe_bytes - lead_bytes) % record_bytes)?;
    note(met, !lead.is_empty(), "numbers: lead");
    note(met, !tail.is_empty(), "numbers: tail");
    note(met, repeat_count > 0, "numbers: repeats");
    let codes = if repeat_count > 0 { column::inner(input, count, 4, 32, 1, met)? } else { vec![0; count] };

    let mut fresh = vec![Vec::new(); count - repeat_count];
    let mut previous: Vec<u64> = Vec::new();
    for field in fields {
        let (width_bytes, is_big_endian, is_relative) = (width(field), field[0] & 16 != 0, field[0] & 32 != 0);
        let names = ["numbers: 1 byte", "numbers: 2 bytes", "numbers: 4 bytes", "numbers: 8 bytes"];
        note(met, true, names[usize::from(field[0] & 3)]);
        note(met, is_big_endian, "numbers: big-endian");
        note(met, is_relative, "numbers: relative field");
        let word_bits = if width_bytes == 8 { 64 } else { 32 };
        let shape = column::Shape { count: fresh.len(), width_bytes, word_bits, row, depth: 0 };
        let mut values = column::column(input, field[1], field[2], shape, met)?;
        for (index, record) in fresh.iter_mut().enumerate() {
            if is_relative {
                values[index] = values[index].wrapping_add(previous[index]);
            }
            let mut bytes = values[index].to_le_bytes()[..width_bytes].to_vec();
            if is_big_endian {
                bytes.reverse();
            }
            record.extend(bytes);
        }
        previous = values;
    }

    must(codes.iter().filter(|&&code| code != 0).count() == repeat_count, "the codes have repeat_count repeats")?;
    let (mut all, mut fresh, mut distance): (Vec<Vec<u8>>, _, _) = (Vec::new(), fresh.into_iter(), 1);
    for code in codes {
        note(met, code == 1, "numbers: same distance");
        if code >= 2 {
            distance = code as usize - 1;
        }
        must(code == 0 || distance <= all.len(), "a repeat's source is in its stripe")?;
        all.push(if code == 0 { fresh.next().unwrap() } else { all[all.len() - distance].clone() });
    }
    Ok([lead, &all.concat(), tail].concat())
}

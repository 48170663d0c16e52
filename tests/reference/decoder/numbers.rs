//! "Method 10: numbers": its stripes, and "Records".

use super::columns::Column;
use super::conventions::Input;
use super::features::Features;
use super::{Refusal, Result, frame, must};

pub const FEATURES: &[&str] = &[
    "numbers: several stripes",
    "numbers: a stripe of another method",
    "numbers: width 1",
    "numbers: width 2",
    "numbers: width 4",
    "numbers: width 8",
    "numbers: highest byte first",
    "numbers: a relative field",
    "numbers: several fields",
    "numbers: a lead",
    "numbers: a tail",
    "numbers: a copy from the same distance",
    "numbers: a copy from a new distance",
];

pub fn decode(input: &mut Input, length: usize, met: &mut Features) -> Result<Vec<u8>> {
    let mut block = Vec::new();
    let mut stripe_count = 0;
    while block.len() < length {
        stripe_count += 1;
        must(stripe_count <= 64, "there are 64 stripes at most")?;
        met.name_if(stripe_count > 1, "numbers: several stripes");
        let method = input.byte()?;
        let stripe_bytes = input.length(length - block.len())?;
        must(stripe_bytes != 0, "a stripe is not empty")?;
        block.extend(match method {
            10 => records(input, stripe_bytes, met)?,
            0..=9 | 11 => {
                met.name("numbers: a stripe of another method");
                let coded_bytes = input.length(stripe_bytes)?;
                frame::payload(method, input.bytes(coded_bytes)?, stripe_bytes, &[], met)?
            }
            _ => return Err(Refusal::Broken("a stripe's method is 0 to 11")),
        });
    }
    Ok(block)
}

struct Field {
    width: usize,
    is_highest_first: bool,
    is_relative: bool,
    mapping: u8,
    predictor: u8,
}

fn field(input: &mut Input, before: Option<&Field>, met: &mut Features) -> Result<Field> {
    let (field_type, mapping, predictor) = (usize::from(input.byte()?), input.byte()?, input.byte()?);
    must(field_type >> 2 & 3 != 3, "a field is unsigned, signed or a float")?;
    must(field_type >> 6 == 0, "bits 7 and 6 of a type are 0")?;
    let width = 1 << (field_type & 3);
    let (is_highest_first, is_relative) = (field_type >> 4 & 1 == 1, field_type >> 5 & 1 == 1);
    must(!is_relative || before.is_some_and(|before| before.width == width), "a relative field follows its like")?;
    met.name(["numbers: width 1", "numbers: width 2", "numbers: width 4", "numbers: width 8"][field_type & 3]);
    met.name_if(is_highest_first && width > 1, "numbers: highest byte first");
    met.name_if(is_relative, "numbers: a relative field");
    met.name_if(before.is_some(), "numbers: several fields");
    Ok(Field { width, is_highest_first, is_relative, mapping, predictor })
}

fn records(input: &mut Input, stripe_bytes: usize, met: &mut Features) -> Result<Vec<u8>> {
    let repeat_count = input.length(stripe_bytes)?;
    let lead_bytes = usize::from(input.byte()?);
    let field_count = input.byte()?;
    let row = input.integer(3)? as usize;
    let mut fields = Vec::new();
    for _ in 0..field_count {
        fields.push(field(input, fields.last(), met)?);
    }
    let record_bytes: usize = fields.iter().map(|field| field.width).sum();
    must(lead_bytes < record_bytes && record_bytes <= 64, "R is more than lead_bytes and 64 at most")?;
    let record_count = stripe_bytes.saturating_sub(lead_bytes) / record_bytes;
    must(repeat_count < record_count && record_count <= 1 << 19, "N is more than repeat_count and 2^19 at most")?;
    let lead = input.bytes(lead_bytes)?;
    let tail = input.bytes((stripe_bytes - lead_bytes) % record_bytes)?;
    met.name_if(!lead.is_empty(), "numbers: a lead");
    met.name_if(!tail.is_empty(), "numbers: a tail");

    let record = Column { n: record_count, width: 4, word_bits: 32, depth: 0 };
    let codes = if repeat_count == 0 { vec![0; record_count] } else { record.inner(input, met)? };
    must(codes.iter().filter(|&&code| code != 0).count() == repeat_count, "repeat_count codes are not 0")?;
    let fresh = fresh_records(input, &fields, record_count - repeat_count, row, met)?;

    let mut fresh = Input(&fresh);
    let mut records = Vec::new();
    let mut distance = 1;
    for (place, code) in codes.into_iter().enumerate() {
        if code == 0 {
            records.extend(fresh.bytes(record_bytes)?);
            continue;
        }
        met.name(if code == 1 {
            "numbers: a copy from the same distance"
        } else {
            "numbers: a copy from a new distance"
        });
        if code >= 2 {
            distance = code as usize - 1;
        }
        must(distance <= place, "a copied record exists")?;
        let start = (place - distance) * record_bytes;
        records.extend_from_within(start..start + record_bytes);
    }
    Ok([lead, &records, tail].concat())
}

/// The bytes of `n` records, joined.
fn fresh_records(input: &mut Input, fields: &[Field], n: usize, row: usize, met: &mut Features) -> Result<Vec<u8>> {
    let mut columns = Vec::new();
    for field in fields {
        let column = Column { n, width: field.width, word_bits: if field.width == 8 { 64 } else { 32 }, depth: 0 };
        columns.push(column.read(input, field.mapping, field.predictor, row, met)?);
    }
    let mut records = Vec::new();
    for place in 0..n {
        let mut value = 0;
        for (field, words) in fields.iter().zip(&columns) {
            value = if field.is_relative { words[place].wrapping_add(value) } else { words[place] };
            let bytes = &mut value.to_le_bytes()[..field.width];
            if field.is_highest_first {
                bytes.reverse();
            }
            records.extend_from_slice(bytes);
        }
    }
    Ok(records)
}

//! Says in words what the encoder found.

use super::layout::{Header, Model};
use super::mapping::tag;
use super::predictor::Predictor;
use crate::bits::Cursor;
use crate::codec::NUMBERS;
use crate::number_type::{Kind, Scalar};

/// The fields of a longer record are summed up.
const MAX_LISTED: usize = 4;

/// What was found in a block's first stripe, such as "f64, 2 decimals, differences", from the first 256 bytes of its
/// payload. `None` if that stripe holds no numbers, or is damaged.
pub fn describe(payload_head: &[u8]) -> Option<String> {
    let mut payload = Cursor::new(payload_head);
    payload.byte().ok().filter(|&method| method == NUMBERS.number)?;
    payload.varint().ok()?;
    let header = Header::read(&mut payload).ok()?;
    let fields = header.layout.scalars().iter().zip(header.models);
    let fields: Vec<_> =
        fields.map(|(&scalar, model)| field(scalar, model, header.row_records)).collect::<Option<_>>()?;
    let runs: Vec<_> = fields.chunk_by(|one, other| one == other).collect();
    let mut words = Vec::from_iter(runs.iter().take(MAX_LISTED).map(|run| match (&run[0], run.len()) {
        ((name, model), 1) => format!("{name}{model}"),
        ((name, model), count) => format!("{name}x{count}{model}"),
    }));
    if runs.len() > MAX_LISTED {
        words.push(format!("{} fields in all", fields.len()));
    }
    if header.repeat_count > 0 {
        words.push("repeated records".to_owned());
    }
    Some(words.join("; "))
}

/// The name of a field's type, and the rest.
fn field(scalar: Scalar, model: Model, row_records: usize) -> Option<(String, String)> {
    let order = if scalar.is_big_endian { "be" } else { "" };
    let name = match (scalar.kind, 8 * scalar.width_bytes) {
        (Kind::Unsigned, bits) => format!("u{bits}{order}"),
        (Kind::Float, bits) if model.head[0] == tag::MULTIPLES => format!("i{bits}{order}"),
        (Kind::Signed, bits) => format!("i{bits}{order}"),
        // The bits do not tell one from the other.
        (Kind::Float, 16) => format!("f16{order} or bf16{order}"),
        (Kind::Float, bits) => format!("f{bits}{order}"),
    };
    let mapping = match model.head[0] {
        tag::INTEGERS | tag::ORDERED_FLOATS | tag::FOLDED_FLOATS => String::new(),
        tag::MULTIPLES => ", a common divisor".to_owned(),
        tag::NEAR_MULTIPLES => ", a steady step with jitter".to_owned(),
        tag::DICTIONARY => ", few distinct values".to_owned(),
        tag::SCALED => ", multiples of a step".to_owned(),
        mapping @ tag::DECIMALS..=tag::LAST_DECIMALS => match mapping - tag::DECIMALS {
            0 => ", whole numbers".to_owned(),
            1 => ", 1 decimal".to_owned(),
            decimals => format!(", {decimals} decimals"),
        },
        _ => return None,
    };
    let predictor = Predictor::of(model.head[1], row_records).ok()?;
    let along = match predictor.order {
        _ if predictor.is_weighted => ", weighted prediction".to_owned(),
        0 => String::new(),
        1 => ", differences".to_owned(),
        2 => ", second differences".to_owned(),
        order => format!(", differences of order {order}"),
    };
    let rows = if predictor.uses_row { format!(", rows of {row_records}") } else { String::new() };
    let relative = if model.is_relative { ", less the field before" } else { "" };
    Some((name, format!("{relative}{mapping}{along}{rows}")))
}

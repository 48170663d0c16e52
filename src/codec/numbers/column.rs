//! A column: the values of one field, or a list that another column needs.
//!
//! A mapping turns the values into integers, and sets aside as exceptions those that it has none for. A predictor
//! turns the integers into residuals. Those are coded as bins and raw bits.

use super::mapping::{self, Mapping, dictionary, ticks};
use super::memory::{Level, Store, Tools};
use super::predictor::{self, Predictor, Row, weighted};
use super::spelling::{read_signed, write_signed};
use super::{residuals, symbols};
use crate::bits::{Buffer, Cursor};
use crate::error::Damage;
use crate::kernels::numbers::Word;
use crate::number_type::{Kind, Scalar};

/// The `mapping` and `predictor` bytes. A field's stand at the front of its stripe, and others' before their column.
pub type Head = [u8; 2];

/// The type of the lists of weights, residuals, remainders and distances.
pub const INTEGERS: Scalar = Scalar { kind: Kind::Signed, width_bytes: 4, is_big_endian: false };

/// Appends the column of `values`, of which there is one at least, and leaves them changed. There must be a level
/// for it; with no more than one, it has no use for other columns.
pub fn encode<W: Word>(
    values: &mut [W],
    scalar: Scalar,
    row: &mut Row,
    levels: &mut [Level],
    tools: &mut Tools<'_>,
    payload: &mut Buffer,
) -> Head {
    let (level, inner) = levels.split_first_mut().expect("the caller has checked the depth");
    let marks = level.marks.reset(values.len());
    let (mapping, table) = map(values, scalar, !inner.is_empty(), marks, &mut level.table, &mut tools.shared.spare);
    mapping.write(payload);
    if mapping.has_table() {
        encode_counted(table, if mapping == Mapping::Dictionary { scalar } else { INTEGERS }, inner, tools, payload);
    }

    let holes = level.holes.take::<u32>(mapping::count_holes(marks));
    let exceptions = level.exceptions.take::<W>(holes.len());
    mapping::take_exceptions(values, marks, holes, exceptions);
    encode_counted(exceptions, scalar, inner, tools, payload);

    let marks_of_holes = if holes.is_empty() { &[][..] } else { &*marks };
    let choice = predictor::choose(values, (marks_of_holes, holes.len()), row, tools);
    if let Some(plan) = choice.weighted {
        let weights = level.weights.take(plan.weight_count(values.len()));
        plan.write(payload);
        write_signed(weighted::apply(values, &plan, weights, &mut tools.shared.spare), payload);
        encode_inner(weights, INTEGERS, inner, tools, payload);
        let patches = level.patches.take::<W>(holes.len());
        patches.iter_mut().zip(&*holes).for_each(|(patch, &hole)| *patch = std::mem::take(&mut values[hole as usize]));
        encode_inner(patches, INTEGERS, inner, tools, payload);
    } else {
        let origin = predictor::apply(values, choice.predictor, row.records, choice.centre, holes);
        [origin, choice.centre].into_iter().for_each(|word| write_signed(word, payload));
    }

    let is_level_kept = choice.predictor == Predictor::NONE;
    residuals::encode(values, marks_of_holes, is_level_kept, level.symbols.reset(values.len()), tools, payload);
    if mapping.has_adjustments() {
        holes.iter().for_each(|&hole| marks[hole as usize] = 0);
        symbols::encode(marks, &mut tools.shared.forms, tools.style, tools.lists, payload);
    }
    [mapping.tag(), choice.predictor.tag()]
}

/// Replaces `values` with integers, and sets their marks. Returns the mapping, and its table if it has one.
fn map<'a, W: Word>(
    values: &mut [W],
    scalar: Scalar,
    may_nest: bool,
    marks: &mut [u8],
    table: &'a mut Store,
    spare: &mut Store,
) -> (Mapping<W>, &'a mut [W]) {
    let choice = if may_nest { mapping::choose(values, scalar) } else { mapping::Choice::PLAIN };
    if let Mapping::NearMultiples { base, step } = choice.mapping {
        let remainders = table.take(values.len());
        ticks::apply(values, base, step, remainders);
        marks.fill(0);
        return (choice.mapping, remainders);
    }
    let table =
        choice.max_distinct.and_then(|most| dictionary::apply(values, scalar, choice.fill, most, marks, table, spare));
    table.map(|table| (Mapping::Dictionary, table)).unwrap_or_else(|| {
        choice.mapping.apply(values, scalar, choice.fill, marks);
        (choice.mapping, &mut [])
    })
}

/// A column with its head in front; nothing if there are no values.
pub fn encode_inner<W: Word>(
    values: &mut [W],
    scalar: Scalar,
    levels: &mut [Level],
    tools: &mut Tools<'_>,
    payload: &mut Buffer,
) {
    if !values.is_empty() {
        let start = payload.len();
        payload.extend(&Head::default());
        let head = encode(values, scalar, &mut Row::none(), levels, tools, payload);
        payload[start..][..head.len()].copy_from_slice(&head);
    }
}

fn encode_counted<W: Word>(
    values: &mut [W],
    scalar: Scalar,
    levels: &mut [Level],
    tools: &mut Tools<'_>,
    payload: &mut Buffer,
) {
    payload.push_varint(values.len() as u64);
    encode_inner(values, scalar, levels, tools, payload);
}

/// Undoes [`encode`]. `row_records` is 0 where there are no rows.
pub fn decode<W: Word>(
    payload: &mut Cursor<'_>,
    head: Head,
    (scalar, row_records): (Scalar, usize),
    values: &mut [W],
    levels: &mut [Level],
    tools: &mut Tools<'_>,
) -> Result<(), Damage> {
    let (level, inner) = levels.split_first_mut().ok_or(Damage("columns are nested too deeply"))?;
    let mapping = Mapping::<W>::read(head[0], scalar, payload)?;
    let predictor = Predictor::of(head[1], row_records)?;
    let table_len = if mapping.has_table() { payload.length(values.len())? } else { 0 };
    if matches!(mapping, Mapping::NearMultiples { .. }) && table_len != values.len() {
        return Err(Damage("a column lacks remainders"));
    }
    let table = level.table.take::<W>(table_len);
    decode_inner(payload, if mapping == Mapping::Dictionary { scalar } else { INTEGERS }, table, inner, tools)?;
    let exceptions = level.exceptions.take::<W>(payload.length(values.len() - table_len)?);
    decode_inner(payload, scalar, exceptions, inner, tools)?;

    let (symbols, holes) = (level.symbols.reset(values.len()), level.holes.take::<u32>(exceptions.len()));
    if predictor.is_weighted {
        let (plan, origin) = (weighted::Plan::read(payload, values.len())?, read_signed(payload)?);
        let weights = level.weights.take(plan.weight_count(values.len()));
        decode_inner(payload, INTEGERS, weights, inner, tools)?;
        let patches = level.patches.take::<W>(holes.len());
        decode_inner(payload, INTEGERS, patches, inner, tools)?;
        residuals::decode(payload, W::ZERO, values, symbols, holes, tools)?;
        holes.iter().zip(patches).for_each(|(&hole, patch)| values[hole as usize] = *patch);
        weighted::undo(values, &plan, weights, origin, &mut tools.shared.spare);
    } else {
        let (origin, centre) = (read_signed(payload)?, read_signed(payload)?);
        residuals::decode(payload, centre, values, symbols, holes, tools)?;
        predictor::undo(values, predictor, row_records, origin);
    }

    let adjustments = &mut symbols[..if mapping.has_adjustments() { values.len() } else { 0 }];
    symbols::decode(payload, adjustments, &mut tools.shared.forms, tools.lists)?;
    mapping.undo(values, scalar, table, adjustments)?;
    holes.iter().zip(exceptions).for_each(|(&hole, exception)| values[hole as usize] = *exception);
    Ok(())
}

/// Undoes [`encode_inner`].
pub fn decode_inner<W: Word>(
    payload: &mut Cursor<'_>,
    scalar: Scalar,
    values: &mut [W],
    levels: &mut [Level],
    tools: &mut Tools<'_>,
) -> Result<(), Damage> {
    if values.is_empty() {
        return Ok(());
    }
    let head = [payload.byte()?, payload.byte()?];
    if Predictor::of(head[1], 0)?.is_weighted {
        return Err(Damage("a column that is no field has weights"));
    }
    decode(payload, head, (scalar, 0), values, levels, tools)
}

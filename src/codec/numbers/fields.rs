//! The fields of a row of records, each coded as a column.

use super::column;
use super::estimate::{LOG_UNIT, rough_log, spread};
use super::layout::{Header, Model};
use super::memory::{Level, Store, Tools};
use super::predictor::Row;
use crate::bits::{Buffer, Cursor};
use crate::error::Damage;
use crate::kernels::numbers::records::{Place, gather, scatter};
use crate::kernels::numbers::{Word, vectorized};
use crate::number_type::{Kind, Scalar};

/// If so many fields show no rows, the rest are not asked.
const ROW_SEARCHES: usize = 3;

/// What coding a field needs.
pub struct Coder<'a> {
    pub values: &'a mut Store,
    pub levels: &'a mut [Level],
    pub tools: Tools<'a>,
}

impl Coder<'_> {
    /// Appends a column for each field, and fills in the models and the row of `header`.
    pub fn encode(&mut self, records: &[u8], row_records: Option<usize>, header: &mut Header, payload: &mut Buffer) {
        let mut row = Row { records: row_records.unwrap_or(0), searches: ROW_SEARCHES, is_field: true };
        let mut previous = None;
        for (place, model) in header.layout.places().zip(&mut header.models) {
            *model = match place.scalar.width_bytes {
                8 => self.encode_field::<u64>(records, place, previous, &mut row, payload),
                _ => self.encode_field::<u32>(records, place, previous, &mut row, payload),
            };
            previous = Some(place);
        }
        header.row_records = if row.records < records.len() / header.layout.record_bytes() { row.records } else { 0 };
    }

    fn encode_field<W: Word>(
        &mut self,
        records: &[u8],
        place: Place,
        previous: Option<Place>,
        row: &mut Row,
        payload: &mut Buffer,
    ) -> Model {
        let values = self.values.take::<W>(records.len() / place.record_bytes);
        gather(records, place, values);
        let previous = previous.filter(|&previous| follows(values, place.scalar, records, previous));
        let mut scalar = place.scalar;
        if let Some(previous) = previous {
            combine(values, records, previous, W::minus);
            scalar.kind = Kind::Signed;
        }
        let head = column::encode(values, scalar, row, self.levels, &mut self.tools, payload);
        Model { is_relative: previous.is_some(), head }
    }

    /// Undoes [`encode`](Self::encode).
    pub fn decode(&mut self, payload: &mut Cursor<'_>, header: &Header, records: &mut [u8]) -> Result<(), Damage> {
        let mut previous = None;
        for (place, model) in header.layout.places().zip(header.models) {
            let base = previous.replace(place).filter(|_| model.is_relative);
            match place.scalar.width_bytes {
                8 => self.decode_field::<u64>(payload, (model, header.row_records), place, base, records)?,
                _ => self.decode_field::<u32>(payload, (model, header.row_records), place, base, records)?,
            }
        }
        Ok(())
    }

    fn decode_field<W: Word>(
        &mut self,
        payload: &mut Cursor<'_>,
        (model, row_records): (Model, usize),
        place: Place,
        base: Option<Place>,
        records: &mut [u8],
    ) -> Result<(), Damage> {
        let values = self.values.take::<W>(records.len() / place.record_bytes);
        column::decode(payload, model.head, (place.scalar, row_records), values, self.levels, &mut self.tools)?;
        if let Some(base) = base {
            combine(values, records, base, W::plus);
        }
        scatter(values, place, records);
        Ok(())
    }
}

/// Whether a field of integers moves with the one before it.
fn follows<W: Word>(values: &[W], scalar: Scalar, records: &[u8], previous: Place) -> bool {
    const RUN_LEN: usize = 16;
    const RUNS: usize = 32;
    const WORTHWHILE: u32 = LOG_UNIT / 4;
    let is_alike = previous.scalar.width_bytes == scalar.width_bytes
        && ![previous.scalar.kind, scalar.kind].contains(&Kind::Float);
    if !is_alike || values.len() < RUNS * RUN_LEN {
        return false;
    }
    let (mut alone, mut relative) = (0, 0);
    for start in spread(values.len() - RUN_LEN, RUNS) {
        let mut others = [W::ZERO; RUN_LEN];
        gather(&records[start * previous.record_bytes..][..RUN_LEN * previous.record_bytes], previous, &mut others);
        for (own, other) in values[start..].windows(2).zip(others.windows(2)) {
            let step = own[1].minus(own[0]);
            alone += rough_log(step);
            relative += rough_log(step.minus(other[1].minus(other[0])));
        }
    }
    relative + WORTHWHILE * ((RUN_LEN * RUNS) as u32) < alone
}

/// Combines each of `values` with the field at `place` of its record.
fn combine<W: Word>(values: &mut [W], records: &[u8], place: Place, operation: impl Fn(W, W) -> W + Copy) {
    const TILE_LEN: usize = 1024;
    let mut others = [W::ZERO; TILE_LEN];
    for (values, records) in values.chunks_mut(TILE_LEN).zip(records.chunks(TILE_LEN * place.record_bytes)) {
        gather(records, place, &mut others[..values.len()]);
        vectorized(
            #[inline(always)]
            || values.iter_mut().zip(&others).for_each(|(value, &other)| *value = operation(*value, other)),
        );
    }
}

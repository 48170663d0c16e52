//! How a stripe is cut into records and fields, and the bytes that say so.

use super::column::Head;
use super::spelling::read_fixed;
use crate::bits::{Buffer, Cursor};
use crate::error::Damage;
use crate::kernels::numbers::records::Place;
use crate::number_type::{Kind, MAX_RECORD_BYTES, Scalar};

/// A stripe has this many records at most, which bounds the memory for its columns.
pub const MAX_RECORDS: usize = 1 << 19;
pub const BYTE: Scalar = Scalar { kind: Kind::Unsigned, width_bytes: 1, is_big_endian: false };

const KINDS: [Kind; 3] = [Kind::Unsigned, Kind::Signed, Kind::Float];
const IS_BIG_ENDIAN: u8 = 16;
const IS_RELATIVE: u8 = 32;
const ROW_BYTES: usize = 3;

/// The fields of a stripe's records, and where the first record begins.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Layout {
    /// Less than a record.
    pub lead_bytes: usize,
    scalars: [Scalar; MAX_RECORD_BYTES],
    field_count: usize,
}

impl Layout {
    /// `scalars` must make a record of 1 to [`MAX_RECORD_BYTES`].
    pub fn new(lead_bytes: usize, scalars: impl IntoIterator<Item = Scalar>) -> Self {
        let mut layout = Self { lead_bytes, scalars: [BYTE; MAX_RECORD_BYTES], field_count: 0 };
        layout.field_count = layout.scalars.iter_mut().zip(scalars).map(|(slot, scalar)| *slot = scalar).count();
        layout
    }

    pub fn scalars(&self) -> &[Scalar] {
        &self.scalars[..self.field_count]
    }

    pub fn record_bytes(&self) -> usize {
        self.scalars().iter().map(|scalar| usize::from(scalar.width_bytes)).sum()
    }

    pub fn places(&self) -> impl Iterator<Item = Place> {
        let record_bytes = self.record_bytes();
        self.scalars().iter().scan(0, move |end, &scalar| {
            let offset_bytes = std::mem::replace(end, *end + usize::from(scalar.width_bytes));
            Some(Place { scalar, offset_bytes, record_bytes })
        })
    }

    /// The bytes of the whole records in `stripe`.
    pub fn records<'a>(&self, stripe: &'a [u8]) -> &'a [u8] {
        let rest = stripe.get(self.lead_bytes..).unwrap_or_default();
        &rest[..rest.len() - rest.len() % self.record_bytes()]
    }
}

/// How one field is coded.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Model {
    /// Whether the field before it is subtracted first, as one channel of sound or colour from another.
    pub is_relative: bool,
    pub head: Head,
}

/// All that stands before a stripe's data. Its length does not depend on the models or the row, so it can be
/// written first and filled in last.
pub struct Header {
    pub layout: Layout,
    pub models: [Model; MAX_RECORD_BYTES],
    /// 0 if no field uses rows.
    pub row_records: usize,
    /// How many records are copies of earlier ones.
    pub repeat_count: usize,
}

impl Header {
    pub fn new(layout: Layout, repeat_count: usize) -> Self {
        Self { layout, models: [Model::default(); MAX_RECORD_BYTES], row_records: 0, repeat_count }
    }

    /// Appends it, and returns where the part that [`rewrite`](Self::rewrite) changes begins.
    pub fn write(&self, payload: &mut Buffer) -> usize {
        payload.push_varint(self.repeat_count as u64);
        payload.extend(&[self.layout.lead_bytes as u8, self.layout.field_count as u8]);
        let (start, len) = (payload.len(), ROW_BYTES + 3 * self.layout.field_count);
        self.rewrite(payload.room(len));
        payload.advance(len);
        start
    }

    pub fn rewrite(&self, bytes: &mut [u8]) {
        let (row, fields) = bytes.split_at_mut(ROW_BYTES);
        row.copy_from_slice(&self.row_records.to_le_bytes()[..ROW_BYTES]);
        for ((scalar, model), field) in self.layout.scalars().iter().zip(self.models).zip(fields.as_chunks_mut().0) {
            let kind = KINDS.iter().take_while(|&&kind| kind != scalar.kind).count() as u8;
            let flags = (IS_BIG_ENDIAN * u8::from(scalar.is_big_endian)) | (IS_RELATIVE * u8::from(model.is_relative));
            *field = [scalar.width_bytes.ilog2() as u8 | kind << 2 | flags, model.head[0], model.head[1]];
        }
    }

    pub fn read(payload: &mut Cursor<'_>) -> Result<Self, Damage> {
        const IMPOSSIBLE: Damage = Damage("a stripe has impossible records");
        let (repeat_count, lead_bytes) = (payload.length(MAX_RECORDS)?, payload.byte()?.into());
        let mut header = Self::new(Layout::new(lead_bytes, []), repeat_count);
        header.layout.field_count =
            Some(payload.byte()?.into()).filter(|&count| count <= MAX_RECORD_BYTES).ok_or(IMPOSSIBLE)?;
        header.row_records = read_fixed(payload, ROW_BYTES)? as usize;
        let mut previous_width_bytes = 0;
        for (index, &[field, mapping, predictor]) in
            payload.take(3 * header.layout.field_count)?.as_chunks().0.iter().enumerate()
        {
            let kind = *KINDS.get(usize::from(field >> 2 & 3)).ok_or(IMPOSSIBLE)?;
            let (width_bytes, is_relative) = (1 << (field & 3), field & IS_RELATIVE != 0);
            if field >= 2 * IS_RELATIVE || is_relative && width_bytes != previous_width_bytes {
                return Err(IMPOSSIBLE);
            }
            header.layout.scalars[index] = Scalar { kind, width_bytes, is_big_endian: field & IS_BIG_ENDIAN != 0 };
            header.models[index] = Model { is_relative, head: [mapping, predictor] };
            previous_width_bytes = width_bytes;
        }
        let is_possible = (lead_bytes + 1..=MAX_RECORD_BYTES).contains(&header.layout.record_bytes());
        is_possible.then_some(header).ok_or(IMPOSSIBLE)
    }
}

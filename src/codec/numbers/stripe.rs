//! A stripe of records: its header, the bytes outside whole records, the repeats, and the fields.

use super::column::{self, INTEGERS};
use super::fields::Coder;
use super::layout::{Header, Layout, MAX_RECORDS};
use super::memory::{Memory, Store, Tools};
use super::repeats;
use crate::bits::{Buffer, Cursor};
use crate::codec::Scratch;
use crate::codec::huffman::array::Style;
use crate::error::Damage;
use crate::options::Options;

/// Where a record costs less than this, its distance would cost as much.
const MIN_BITS_FOR_REPEATS: f32 = 16.0;
/// What a repeat costs beyond its distance, and the share of the stripe that repeats must promise to save.
const REPEAT_BITS: f32 = 4.0;
const WORTHWHILE: f32 = 0.025;

fn parts<'a>(scratch: &'a mut Scratch, options: &Options) -> (Coder<'a>, &'a mut Buffer, &'a mut Store) {
    let Memory { levels, shared, values, fresh, distances } = &mut scratch.numbers;
    let tools = Tools { shared, lists: &mut scratch.lists, style: Style::of(options), level: options.level };
    (Coder { values, levels, tools }, fresh, distances)
}

/// Appends `stripe`, which must have 1 to [`MAX_RECORDS`] records.
pub fn encode(stripe: &[u8], layout: Layout, options: &Options, scratch: &mut Scratch, payload: &mut Buffer) {
    let (mut coder, fresh, distances) = parts(scratch, options);
    let (records, record_bytes, start) = (layout.records(stripe), layout.record_bytes(), payload.len());
    let row_records = options.row_records.map(|records| records as usize);
    write(stripe, layout, (records, &mut []), row_records, &mut coder, payload);

    let plain_bytes = payload.len() - start;
    let record_bits = (8 * plain_bytes) as f32 / (records.len() / record_bytes) as f32;
    if record_bits < MIN_BITS_FOR_REPEATS {
        return;
    }
    let probe = repeats::probe(records, record_bytes, 1);
    if probe.share * (record_bits - probe.distance_bits - REPEAT_BITS) > WORTHWHILE * record_bits {
        let codes = distances.take(records.len() / record_bytes);
        repeats::remove(records, record_bytes, codes, fresh, &mut coder.tools.shared.spare);
        write(stripe, layout, (fresh, codes), None, &mut coder, payload);
        let rival_bytes = payload.len() - start - plain_bytes;
        if rival_bytes < plain_bytes {
            payload.copy_within(start + plain_bytes.., start);
        }
        payload.truncate(start + plain_bytes.min(rival_bytes));
    }
}

/// How long `sample` comes out under `layout`, at the lowest level. It must have a record.
pub fn trial_bytes(sample: &[u8], layout: Layout, scratch: &mut Scratch) -> usize {
    let (mut coder, payload, _) = parts(scratch, &Options::new().level(1));
    payload.clear();
    write(sample, layout, (layout.records(sample), &mut []), None, &mut coder, payload);
    payload.len()
}

fn write(
    stripe: &[u8],
    layout: Layout,
    (fresh, codes): (&[u8], &mut [u32]),
    row_records: Option<usize>,
    coder: &mut Coder<'_>,
    payload: &mut Buffer,
) {
    let records_bytes = layout.records(stripe).len();
    let mut header = Header::new(layout, (records_bytes - fresh.len()) / layout.record_bytes());
    let models_start = header.write(payload);
    payload.extend(&stripe[..layout.lead_bytes]);
    payload.extend(&stripe[layout.lead_bytes + records_bytes..]);
    if header.repeat_count > 0 {
        column::encode_inner(codes, INTEGERS, &mut coder.levels[1..], &mut coder.tools, payload);
    }
    coder.encode(fresh, row_records, &mut header, payload);
    header.rewrite(&mut payload[models_start..]);
}

/// Undoes [`encode`].
pub fn decode(payload: &mut Cursor<'_>, stripe: &mut [u8], scratch: &mut Scratch) -> Result<(), Damage> {
    let (mut coder, _, distances) = parts(scratch, &Options::new());
    let header = Header::read(payload)?;
    let record_bytes = header.layout.record_bytes();
    let record_count = header.layout.records(stripe).len() / record_bytes;
    if !(header.repeat_count + 1..=MAX_RECORDS).contains(&record_count) {
        return Err(Damage("a stripe has too few records, or too many"));
    }
    let (lead, rest) = stripe.split_at_mut(header.layout.lead_bytes);
    let (records, tail) = rest.split_at_mut(record_count * record_bytes);
    lead.copy_from_slice(payload.take(lead.len())?);
    tail.copy_from_slice(payload.take(tail.len())?);
    let codes = distances.take(if header.repeat_count > 0 { record_count } else { 0 });
    column::decode_inner(payload, INTEGERS, codes, &mut coder.levels[1..], &mut coder.tools)?;
    coder.decode(payload, &header, &mut records[header.repeat_count * record_bytes..])?;
    repeats::restore(codes, header.repeat_count, record_bytes, records)
}

//! Cuts a record into fields: those under which neighbouring records differ least.

use super::super::layout::{BYTE, Layout};
use super::judge::{MAX_TRIPLES, MIN_TRIPLES, Sample};
use crate::number_type::{Kind, MAX_RECORD_BYTES, NumberType, Scalar};

/// Breaks ties in favour of arrays that begin with their frame or end with it.
const MISALIGNED_BITS: f32 = 0.4;
/// What a header of odd length must save, to overrule the alignment that a stated type implies.
const STATED_ALIGNMENT_BITS: f32 = 1.5;
/// Fields are judged without their mappings, which may need a whole value to work. So for each value that they save
/// less than the first of these, they lose to single values, and below the second it takes a trial.
const DOUBTFUL_BITS: std::ops::Range<f32> = 0.6..3.0;
/// The same where the fields are the parts of one such value.
const DOUBTFUL_BITS_OF_PARTS: std::ops::Range<f32> = 2.0..f32::INFINITY;

/// Where a stretch lies. An array most often begins with its frame, or else ends with it.
#[derive(Clone, Copy)]
pub struct Alignment {
    /// From the start of the frame to the start of the stretch.
    pub before_bytes: u64,
    /// From the start of the stretch to the end of the block.
    pub after_bytes: usize,
}

impl Alignment {
    /// The offsets in the stretch of a unit of `bytes`, if the array begins with the frame and if it ends with it.
    fn leads(self, bytes: usize) -> [usize; 2] {
        [(bytes - (self.before_bytes % bytes as u64) as usize) % bytes, self.after_bytes % bytes]
    }
}

/// The layout for a type that the caller has stated. Only the length of a header is left to find.
pub fn with_type(stretch: &[u8], stated: NumberType, alignment: Alignment) -> Layout {
    let width_bytes = usize::from(stated.scalar.width_bytes);
    let record_bytes = width_bytes * usize::from(stated.count);
    let (expected, mut sample) = (alignment.leads(record_bytes)[0], Sample::EMPTY);
    let costs = (0..width_bytes).filter(|_| width_bytes > 1).map(|shift| {
        let lead_bytes = (expected + shift) % record_bytes;
        sample.fill(stretch, record_bytes, lead_bytes, MIN_TRIPLES);
        (sample.judge(stated.scalar).1 + if shift == 0 { 0.0 } else { STATED_ALIGNMENT_BITS }, lead_bytes)
    });
    let lead_bytes = costs.min_by(|one, other| one.0.total_cmp(&other.0)).map_or(expected, |best| best.1);
    Layout::new(lead_bytes, std::iter::repeat_n(stated.scalar, stated.count.into()))
}

/// For each offset in a record, the best field of 1, 2, 4 and 8 bytes that begins there, and its cost.
type Candidates = [[(Scalar, f32); 4]; MAX_RECORD_BYTES];

/// The likeliest layout for records of `record_bytes`, and a rival that only a trial can rule out.
pub fn best(stretch: &[u8], record_bytes: usize, alignment: Alignment) -> (Layout, Option<Layout>) {
    let (layout, bits) = cheapest(stretch, record_bytes, 1, alignment);
    if layout.scalars().len() == 1 {
        return (layout, None);
    }
    // The low bytes of a counter have a period of their own, so even the record may be a mistake.
    let widest_field_bytes = layout.scalars().iter().map(|scalar| usize::from(scalar.width_bytes)).fold(1, usize::max);
    let widest_value_bytes = 1 << record_bytes.trailing_zeros().min(3);
    let widths = [widest_value_bytes, widest_field_bytes]
        .into_iter()
        .take(1 + usize::from(widest_field_bytes < widest_value_bytes));
    let singles = widths.map(|width_bytes| {
        let (single, value_bits) = cheapest(stretch, width_bytes, width_bytes, alignment);
        (single, value_bits * (record_bytes / width_bytes) as f32)
    });
    let Some((single, single_bits)) = singles.min_by(|one, other| one.1.total_cmp(&other.1)) else {
        return (layout, None);
    };
    let value_count = record_bytes / single.record_bytes();
    let doubtful = if value_count == 1 { DOUBTFUL_BITS_OF_PARTS } else { DOUBTFUL_BITS };
    match (single_bits - bits) / value_count as f32 {
        gain_bits if gain_bits < doubtful.start => (single, None),
        gain_bits => (layout, doubtful.contains(&gain_bits).then_some(single)),
    }
}

/// About what a record of `layout` costs in `stretch`, if its fields still look like floats or integers there.
pub fn record_bits(stretch: &[u8], layout: &Layout) -> Option<f32> {
    let mut sample = Sample::EMPTY;
    let field_bits = layout.places().map(|place| {
        sample.fill(
            stretch,
            place.record_bytes,
            (layout.lead_bytes + place.offset_bytes) % place.record_bytes,
            MAX_TRIPLES,
        );
        let (scalar, bits) = sample.judge(place.scalar);
        let is_still_unsigned = place.scalar.kind != Kind::Unsigned || !sample.is_signed(scalar);
        ((scalar.kind == Kind::Float) == (place.scalar.kind == Kind::Float) && is_still_unsigned).then_some(bits)
    });
    field_bits.sum()
}

/// The cheapest fields of `min_width_bytes` or more that make up a record, and their cost.
fn cheapest(stretch: &[u8], record_bytes: usize, min_width_bytes: usize, alignment: Alignment) -> (Layout, f32) {
    let triples = (4 * MAX_TRIPLES / record_bytes).clamp(MIN_TRIPLES, MAX_TRIPLES);
    let (mut candidates, mut sample): (Candidates, _) = ([[(BYTE, f32::INFINITY); 4]; _], Sample::EMPTY);
    for (offset_bytes, candidates) in candidates[..record_bytes].iter_mut().enumerate() {
        sample.fill(stretch, record_bytes, offset_bytes, triples);
        let widths = [1, 2, 4, 8].into_iter().filter(|width| (min_width_bytes..=record_bytes).contains(width));
        for (width_bytes, candidate) in widths.zip(candidates) {
            let storage = Scalar { width_bytes: width_bytes as u8, ..BYTE };
            let orders = [false, true]
                .into_iter()
                .take(width_bytes)
                .map(|is_big_endian| sample.judge(Scalar { is_big_endian, ..storage }));
            let (scalar, bits) = orders.min_by(|one, other| one.1.total_cmp(&other.1)).unwrap_or(*candidate);
            let misaligned =
                alignment.leads(width_bytes).iter().filter(|&&lead| lead != offset_bytes % width_bytes).count();
            *candidate = (
                scalar,
                bits + MISALIGNED_BITS * misaligned as f32 * f32::from(record_bytes.is_multiple_of(width_bytes)),
            );
        }
    }
    if matches!(record_bytes, 3 | 4) {
        keep_colours_apart(&mut candidates[..record_bytes]);
    }
    // Some field begins within the first eight bytes. Any of a record's fields can be called its first, so the
    // likeliest starts come first, and win ties.
    let starts = alignment.leads(record_bytes).into_iter().chain(0..record_bytes.min(8));
    let cuts = starts.map(|start| cheapest_from(start, record_bytes, &candidates));
    let (layout, bits) = cuts
        .reduce(|best, next| if next.1 < best.1 - 0.01 { next } else { best })
        .unwrap_or((Layout::new(0, [BYTE]), 0.0));
    let scalars = layout.places().map(|place| {
        if place.scalar.kind == Kind::Float {
            return place.scalar;
        }
        sample.fill(stretch, record_bytes, (layout.lead_bytes + place.offset_bytes) % record_bytes, triples);
        Scalar { kind: if sample.is_signed(place.scalar) { Kind::Signed } else { Kind::Unsigned }, ..place.scalar }
    });
    (Layout::new(layout.lead_bytes, scalars), bits)
}

/// A byte and a constant one, such as blue and an opaque alpha, cost the same as one field of two bytes. But only a
/// field as wide as the one before it can be relative.
fn keep_colours_apart(candidates: &mut [[(Scalar, f32); 4]]) {
    for offset_bytes in 0..candidates.len() {
        let bytes_bits = [offset_bytes, (offset_bytes + 1) % candidates.len()].map(|offset| candidates[offset][0].1);
        if bytes_bits.iter().any(|&bits| bits < 1.0) {
            let both_bits = &mut candidates[offset_bytes][1].1;
            *both_bits = both_bits.max(bytes_bits[0] + bytes_bits[1] + MISALIGNED_BITS);
        }
    }
}

fn cheapest_from(start: usize, record_bytes: usize, candidates: &Candidates) -> (Layout, f32) {
    // For each length that is left of the record: its least cost, and its first field.
    let mut rests = [(0.0, BYTE); MAX_RECORD_BYTES + 1];
    for left in 1..=record_bytes {
        let fitting = candidates[(start + record_bytes - left) % record_bytes]
            .iter()
            .filter(|(scalar, _)| usize::from(scalar.width_bytes) <= left);
        let costs = fitting.map(|&(scalar, bits)| (bits + rests[left - usize::from(scalar.width_bytes)].0, scalar));
        rests[left] = costs.min_by(|one, other| one.0.total_cmp(&other.0)).unwrap_or((0.0, BYTE));
    }
    let lefts = std::iter::successors(Some(record_bytes), |&left| {
        Some(left - usize::from(rests[left].1.width_bytes)).filter(|&left| left > 0)
    });
    (Layout::new(start, lefts.map(|left| rests[left].1)), rests[record_bytes].0)
}

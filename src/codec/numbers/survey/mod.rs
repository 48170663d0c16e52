//! Finds, from samples, which stretches of a block are arrays, and of what records.

mod judge;
mod noise;
mod partition;
mod period;

use self::partition::Alignment;
use super::layout::{BYTE, Layout, MAX_RECORDS};
use super::stripe;
use crate::codec::Scratch;
use crate::options::Options;

/// Each stretch of about this length is looked at by itself. Even one of bytes makes a stripe that is not too long.
const STRETCH_BYTES: usize = MAX_RECORDS;
/// Those of the longest block.
const MAX_STRETCHES: usize = (8 << 20) / STRETCH_BYTES;
/// Alike stretches are joined up to this length. A longer stripe has fewer tries, and falls out of the caches.
const MAX_STRIPE_BYTES: usize = 2 << 20;
/// The words of a sparse stretch that are not zero are looked at apart, up to this many.
const SPARSE_WORDS: usize = 1024;
/// Two layouts are tried on this much of a stretch, and the one of more fields must come to this share of the other.
const TRIAL_BYTES: usize = 16 * 1024;
const TRIAL_WIN_PERCENT: usize = 98;

/// A part of a block that has one layout, and one record at least.
#[derive(Clone, Copy)]
pub struct Stripe {
    pub start: usize,
    pub end: usize,
    pub(super) layout: Layout,
    /// If not, nothing suggests numbers, and the layout is that of single bytes.
    pub is_array: bool,
}

/// The stripes of a block.
pub struct Survey {
    stripes: [Stripe; MAX_STRETCHES],
    len: usize,
}

impl Survey {
    /// Surveys `block`, which lies at `scratch.position` in its frame.
    pub fn of(block: &[u8], options: &Options, scratch: &mut Scratch) -> Self {
        let nothing = Stripe { start: 0, end: 0, layout: Layout::new(0, [BYTE]), is_array: false };
        let mut survey = Self { stripes: [nothing; MAX_STRETCHES], len: 0 };
        let stretch_bytes = block.len().div_ceil(block.len().div_ceil(STRETCH_BYTES));
        for (start, stretch) in (0..).step_by(stretch_bytes).zip(block.chunks(stretch_bytes)) {
            let alignment =
                Alignment { before_bytes: scratch.position + start as u64, after_bytes: block.len() - start };
            let layout = match options.number_type {
                Some(stated) => Some(partition::with_type(stretch, stated, alignment)),
                None => (survey.stripes().last().and_then(|last| last.layout_if_continued(block, stretch)))
                    .or_else(|| find(stretch, alignment, scratch))
                    .or(options.row_records.map(|_| nothing.layout)),
            };
            let (layout, end) = (layout.filter(|layout| !layout.records(stretch).is_empty()), start + stretch.len());
            let stripe = Stripe { start, end, layout: layout.unwrap_or(nothing.layout), is_array: layout.is_some() };
            match survey.stripes_mut().last_mut().filter(|last| last.can_take(&stripe)) {
                Some(last) => last.end = end,
                None => (survey.stripes[survey.len], survey.len) = (stripe, survey.len + 1),
            }
        }
        survey
    }

    pub fn stripes(&self) -> &[Stripe] {
        &self.stripes[..self.len]
    }

    pub fn stripes_mut(&mut self) -> &mut [Stripe] {
        &mut self.stripes[..self.len]
    }
}

impl Stripe {
    pub fn record_bytes(&self) -> usize {
        self.layout.record_bytes()
    }

    /// The part in its middle of `bytes` at most, which must be as long as two records.
    pub fn middle(&self, bytes: usize) -> Self {
        let skipped_bytes = (self.end - self.start).saturating_sub(bytes) / 2;
        let start = self.start + skipped_bytes;
        Self { start, end: self.end.min(start + bytes), layout: self.layout_after(skipped_bytes), ..*self }
    }

    /// Its layout, for a stretch that begins `bytes` after it does.
    fn layout_after(&self, bytes: usize) -> Layout {
        let (mut layout, record_bytes) = (self.layout, self.record_bytes());
        layout.lead_bytes = (layout.lead_bytes + record_bytes - bytes % record_bytes) % record_bytes;
        layout
    }

    fn can_take(&self, next: &Self) -> bool {
        let fits = next.end - self.start <= MAX_STRIPE_BYTES.min(MAX_RECORDS * self.record_bytes());
        fits && self.is_array == next.is_array && self.layout_after(next.start - self.start) == next.layout
    }

    /// Its layout for the `stretch` that follows it, if records cost about as much there. That spares a search, whose
    /// chance differences would cut the array in two.
    fn layout_if_continued(&self, block: &[u8], stretch: &[u8]) -> Option<Layout> {
        let layout =
            Some(self.layout_after(self.end - self.start)).filter(|_| self.is_array && self.record_bytes() > 1)?;
        let bits = partition::record_bits(stretch, &layout)?;
        let own_bits = partition::record_bits(&block[self.start..self.end], &self.layout)?;
        ((bits - own_bits).abs() <= 1.0 + own_bits / 16.0).then_some(layout)
    }
}

/// The layout of a stretch that looks like an array.
fn find(stretch: &[u8], alignment: Alignment, scratch: &mut Scratch) -> Option<Layout> {
    let look = period::look(stretch)?;
    if look.record_bytes > 1 {
        return Some(best_layout(stretch, look.record_bytes, alignment, scratch));
    }
    // Among zeros, no distance stands out. Dropping whole words of them keeps the other values in their places.
    if look.is_mostly_zeros {
        let mut words = [[0; 8]; SPARSE_WORDS];
        let others = stretch.as_chunks().0.iter().filter(|&&word| word != [0; 8]);
        let len = words.iter_mut().zip(others).map(|(slot, &word)| *slot = word).count();
        let dense = words[..len].as_flattened();
        if let Some(record_bytes @ (2 | 4 | 8)) = period::look(dense).map(|look| look.record_bytes) {
            return Some(best_layout(dense, record_bytes, alignment, scratch));
        }
    }
    look.is_smooth.then(|| partition::best(stretch, 1, alignment).0)
}

fn best_layout(stretch: &[u8], record_bytes: usize, alignment: Alignment, scratch: &mut Scratch) -> Layout {
    let (fields, rival) = partition::best(stretch, record_bytes, alignment);
    let Some(single) = rival else { return fields };
    let rest = &stretch[stretch.len().saturating_sub(TRIAL_BYTES) / 2 / record_bytes * record_bytes..];
    let sample = &rest[..rest.len().min(TRIAL_BYTES)];
    let [fields_bytes, single_bytes] = [fields, single].map(|layout| stripe::trial_bytes(sample, layout, scratch));
    if 100 * fields_bytes < TRIAL_WIN_PERCENT * single_bytes { fields } else { single }
}

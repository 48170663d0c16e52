//! The runs of equal bytes in the transform.

use super::sort::Entry;
use crate::error::Damage;
use crate::kernels::bwt::{MARKS, mark_pairs, prefetch_far};

/// A run's length, above its byte.
pub type Run = u32;
/// How often its byte has come earlier in the transform, above that byte.
pub type Link = u32;

/// A short run is written as this many links, which needs no loop.
pub const SLACK_LINKS: usize = 8;
const PREFETCH_LINKS: usize = 256;

/// Replaces the front of non-empty `entries` with the [`Run`]s of their low bytes, and returns their number.
#[inline(always)]
pub fn from_entries(entries: &mut [Entry]) -> usize {
    let (mut run_count, mut run_start, last_byte) = (0, 0, entries[entries.len() - 1] & 0xFF);
    let mut ends = [0; MARKS];
    for start in (0..entries.len()).step_by(MARKS) {
        let (batch, mut end_count) = (&entries[start..], 0);
        let mut marks = mark_pairs(batch, |entry, next| entry as u8 != next as u8);
        while marks != 0 {
            let offset = marks.trailing_zeros() as usize;
            ends[end_count % MARKS] = ((start + offset + 1) as u32) << 8 | batch[offset] & 0xFF;
            (marks, end_count) = (marks & (marks - 1), end_count + 1);
        }
        for (run, &end) in entries[run_count..].iter_mut().zip(&ends[..end_count]) {
            (*run, run_start) = (end - run_start, end & !0xFF);
        }
        run_count += end_count;
    }
    entries[run_count] = ((entries.len() as u32) << 8 | last_byte) - run_start;
    run_count + 1
}

/// Spells runs out as [`Link`]s.
pub struct LinkWriter<'a> {
    /// The part that is not written yet, and [`SLACK_LINKS`] more.
    rest: &'a mut [Link],
    counts: &'a mut [u32; 256],
}

impl<'a> LinkWriter<'a> {
    const WRONG_LENGTH: Damage = Damage("the runs do not add up to the block's length");

    /// `counts` must be zeros, and will say how often each byte has come.
    #[inline(always)]
    pub fn new(links: &'a mut [Link], counts: &'a mut [u32; 256]) -> Self {
        Self { rest: links, counts }
    }

    #[inline(always)]
    pub fn write(&mut self, byte: u8, len: usize) -> Result<(), Damage> {
        let links = self.rest.get_mut(..len + SLACK_LINKS).ok_or(Self::WRONG_LENGTH)?;
        prefetch_far(links, PREFETCH_LINKS);
        let count = &mut self.counts[usize::from(byte)];
        let (mut first, mut written) = (*count << 8 | u32::from(byte), 0);
        *count += len as u32;
        while let Some(group) = links[written..].first_chunk_mut::<SLACK_LINKS>() {
            *group = std::array::from_fn(|index| first + ((index as u32) << 8));
            (first, written) = (first + ((SLACK_LINKS as u32) << 8), written + SLACK_LINKS);
        }
        self.rest = &mut std::mem::take(&mut self.rest)[len..];
        Ok(())
    }

    /// Checks that every link is written.
    #[inline(always)]
    pub fn finish(self) -> Result<(), Damage> {
        if self.rest.len() == SLACK_LINKS { Ok(()) } else { Err(Self::WRONG_LENGTH) }
    }
}

//! Expanding only some of the original bytes.

use std::io::{Read, Seek, Write};
use std::ops::{Bound, Range, RangeBounds};

use super::navigator::Navigator;
use crate::codec::Scratch;
use crate::error::Result;
use crate::frame::block::Block;
use crate::frame::expander::Expander;
use crate::frame::stream::deliver;
use crate::threads::Pace;
use crate::threads::pipeline::{self, Steps};
use crate::totals::Totals;

impl Expander {
    /// Writes the original bytes in `range`, cut at the end of the data, counting across joined frames.
    ///
    /// Only the blocks that hold them are read and checked. They are found by the index, or else from header to
    /// header; an input whose `seek` fails is read through. The output limit counts the bytes of the range. The totals
    /// are the bytes written, and how far into the input the last of them lay.
    ///
    /// ```
    /// let packed = std::io::Cursor::new(hufz::compress(b"abracadabra", &hufz::Options::new())?);
    /// let mut part = Vec::new();
    /// hufz::Expander::new(&hufz::ExpandOptions::new()).expand_range(packed, &mut part, 4..7)?;
    /// assert_eq!(part, b"cad");
    /// # Ok::<(), hufz::Error>(())
    /// ```
    pub fn expand_range(
        &self,
        input: impl Read + Seek + Send,
        output: impl Write + Send,
        range: impl RangeBounds<u64>,
    ) -> Result<Totals> {
        let (options, range) = (&self.setup.options, half_open(&range));
        let mut navigator = Navigator::new(input);
        // Even an empty range reads a header, so that a file of another kind is still refused.
        let mut next = navigator.find(range.start)?;
        let reader = &mut navigator.reader;
        let Some(first_header) = next.filter(|_| !range.is_empty()) else {
            return Ok(Totals { original_bytes: 0, ..reader.totals() });
        };
        let first_position = reader.progress.original_bytes - first_header.original_length as u64;
        let (mut unwanted_bytes, mut written_bytes) = ((range.start - first_position) as usize, 0);

        let read = |block: &mut Block| {
            if next.is_none() && reader.progress.original_bytes < range.end {
                next = reader.next_header()?;
            }
            let Some(header) = next.take() else { return Ok(0) };
            options.check_output(reader.progress.original_bytes.min(range.end) - range.start)?;
            reader.read_payload(header, block)?;
            // Only what is wanted counts towards starting threads.
            Ok((range.end - range.start).min(header.original_length as u64) as usize)
        };
        let work = |block: &mut Block, scratch: &mut Scratch| block.expand(&self.setup, scratch);
        let write = |output: &mut _, block: &Block| {
            let wanted = &block.original[std::mem::take(&mut unwanted_bytes)..];
            let len = (wanted.len() as u64).min(range.end - range.start - written_bytes);
            written_bytes += len;
            deliver(output, &wanted[..len as usize])
        };
        pipeline::run(options.threads, Pace::Fast, output, Steps { read, work, write })?;
        Ok(Totals { original_bytes: written_bytes, ..reader.totals() })
    }
}

fn half_open(range: &impl RangeBounds<u64>) -> Range<u64> {
    let start = match range.start_bound() {
        Bound::Included(&start) => start,
        Bound::Excluded(before) => before.saturating_add(1),
        Bound::Unbounded => 0,
    };
    match range.end_bound() {
        Bound::Included(last) => start..last.saturating_add(1),
        Bound::Excluded(&end) => start..end,
        Bound::Unbounded => start..u64::MAX,
    }
}

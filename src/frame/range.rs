//! Expanding only some of the original bytes.

use std::io::{Read, Seek, Write};
use std::ops::Range;

use super::block::Block;
use super::pipeline::{self, Pace, Steps};
use super::reader::FrameReader;
use super::stream::{Totals, deliver};
use crate::error::Result;
use crate::options::ExpandOptions;

/// Writes the original bytes in `range`, cut at the end of the data. Earlier blocks are stepped over,
/// by reading if `seek` fails, and later ones are not looked at.
///
/// The totals are the bytes written, and the input as far as it was gone through.
pub fn expand_range(
    input: impl Read + Seek + Send,
    mut output: impl Write + Send,
    range: Range<u64>,
    options: &ExpandOptions,
) -> Result<Totals> {
    let (mut reader, mut first) = (FrameReader::new(input), Block::default());
    // Even an empty range reads one header, so that a file of another kind is still refused.
    let mut next = reader.next_header()?;
    while let Some(header) = next.filter(|_| reader.totals.original_bytes <= range.start) {
        reader.skip_payload(header, &mut first)?;
        next = reader.next_header()?;
    }
    let Some(first_header) = next.filter(|_| !range.is_empty()) else {
        return Ok(Totals { original_bytes: 0, ..reader.totals });
    };
    let mut unwanted_bytes =
        (range.start - (reader.totals.original_bytes - first_header.original_length as u64)) as usize;
    let mut written_bytes = 0;

    let read = |block: &mut Block| {
        if next.is_none() && reader.totals.original_bytes < range.end {
            next = reader.next_header()?;
        }
        let Some(header) = next.take() else { return Ok(0) };
        options.check_output(reader.totals.original_bytes.min(range.end) - range.start)?;
        reader.read_payload(header, block)?;
        // Only what is wanted counts towards starting threads.
        Ok((range.end - range.start).min(header.original_length as u64) as usize)
    };
    let write = |block: &Block| {
        let wanted = &block.original[std::mem::take(&mut unwanted_bytes)..];
        let len = (wanted.len() as u64).min(range.end - range.start - written_bytes);
        written_bytes += len;
        deliver(&mut output, &wanted[..len as usize])
    };
    pipeline::run(options.threads, Pace::Fast, Steps { read, work: Block::expand, write })?;
    Ok(Totals { original_bytes: written_bytes, ..reader.totals })
}

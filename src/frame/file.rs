//! Expanding a regular file, whose payloads the threads can read at the same time.
//!
//! From a stream only one thread reads at once, and reading is a third of the work of the default method.

use std::io::{self, Read, Seek, Write};

use super::block::Block;
use super::pipeline::{self, Pace, Steps};
use super::reader::FrameReader;
use super::stream::{Totals, deliver};
use crate::codec::Scratch;
use crate::error::{Error, Result};
use crate::options::ExpandOptions;

/// How far beyond the headers the file is asked for. Hopping from header to header defeats the
/// system's own read-ahead, which matters when the file is not in the cache.
const READ_AHEAD_BYTES: u64 = 4 << 20;

/// A second way into the same file, which leaves the first one's position alone.
pub trait ReadAt: Sync {
    /// Fills `buffer` from `offset`.
    fn read_exact_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<()>;

    /// Hints that `len` bytes from `offset` are about to be read.
    fn will_need(&self, offset: u64, len: u64);
}

/// Does what [`expand_stream`](super::expand_stream) does, taking only the headers from `input`.
pub fn expand_file(
    mut input: impl Read + Seek + Send,
    payloads: &impl ReadAt,
    mut output: impl Write + Send,
    options: &ExpandOptions,
) -> Result<Totals> {
    let start = input.stream_position().map_err(Error::Read)?;
    let (mut reader, mut hinted_bytes) = (FrameReader::new(input), 0);
    let read = |block: &mut Block| {
        let Some(header) = reader.next_header()? else { return Ok(0) };
        options.check_output(reader.totals.original_bytes)?;
        let payload_end = reader.totals.compressed_bytes + header.coded_length as u64;
        if hinted_bytes < payload_end + READ_AHEAD_BYTES / 2 {
            payloads.will_need(start + hinted_bytes, payload_end + READ_AHEAD_BYTES - hinted_bytes);
            hinted_bytes = payload_end + READ_AHEAD_BYTES;
        }
        block.payload_offset = start + reader.totals.compressed_bytes;
        reader.skip_payload(header, block)?;
        Ok(header.original_length)
    };
    let work = |block: &mut Block, scratch: &mut Scratch| {
        let offset = block.payload_offset;
        block.read_and_expand(scratch, |payload| payloads.read_exact_at(payload, offset).map_err(Error::Read))
    };
    let write = |block: &Block| deliver(&mut output, &block.original);
    pipeline::run(options.threads, Pace::Moderate, Steps { read, work, write })?;
    Ok(reader.totals)
}

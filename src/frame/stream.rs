//! Compressing and expanding a whole stream or file.

use std::io::{self, Read, Write};

use super::block::{self, Block};
use super::compressor::Compressor;
use super::cutter::Cutter;
use super::expander::Expander;
use super::index::Index;
use super::reader::FrameReader;
use super::source::{Source, Stream};
use super::writer::{Framer, send};
use crate::codec::{self, Scratch};
use crate::error::{Error, Result};
use crate::input::read_full;
use crate::options::{ExpandOptions, Options};
use crate::read_at::{ReadAt, ReadFrom};
use crate::threads::Pace;
use crate::threads::pipeline::{self, Steps};
use crate::totals::Totals;

/// How far beyond the headers a file is asked for. Hopping from header to header defeats the
/// system's own read-ahead, which matters when the file is not in the cache.
const READ_AHEAD_BYTES: u64 = 4 << 20;

/// Compresses all of `input` to one frame on `output`, in constant memory, and flushes.
///
/// After a failure the frame has no end marker, so what was written cannot pass for whole. `output` is then dropped
/// at once, even while another thread still waits for `input`.
///
/// ```
/// let mut packed = Vec::new();
/// hufz::compress_stream(&b"abracadabra"[..], &mut packed, &hufz::Options::new().threads(2))?;
/// assert_eq!(hufz::expand(&packed)?, b"abracadabra");
/// # Ok::<(), hufz::Error>(())
/// ```
pub fn compress_stream(input: impl Read + Send, output: impl Write + Send, options: &Options) -> Result<Totals> {
    Compressor::new(options)?.compress_stream(input, output)
}

/// Expands all the frames of `input` to `output`, in constant memory.
///
/// Each block is written and flushed as soon as it and all before it have passed their checksums. On a failure
/// `output` is dropped at once, even while another thread still waits for `input`.
///
/// ```
/// let packed = hufz::compress(b"abracadabra", &hufz::Options::new())?;
/// let mut original = Vec::new();
/// hufz::expand_stream(&packed[..], &mut original, &hufz::ExpandOptions::new().max_output(1 << 20))?;
/// assert_eq!(original, b"abracadabra");
/// # Ok::<(), hufz::Error>(())
/// ```
pub fn expand_stream(input: impl Read + Send, output: impl Write + Send, options: &ExpandOptions) -> Result<Totals> {
    Expander::new(options).expand_stream(input, output)
}

impl Compressor {
    /// Does what the function [`compress_stream`] does, with this compressor's base.
    ///
    /// ```
    /// let compressor = hufz::Compressor::new(&hufz::Options::new())?.with_base(hufz::Base::from_bytes([7; 1000]));
    /// assert_eq!(compressor.compress_stream(&[7; 1000][..], std::io::sink())?.original_bytes(), 1000);
    /// # Ok::<(), hufz::Error>(())
    /// ```
    pub fn compress_stream(&self, mut input: impl Read + Send, output: impl Write + Send) -> Result<Totals> {
        let options = &self.setup.options;
        let mut cutter = Cutter::new(codec::block_bytes(options), options.rsyncable);
        let (mut framer, mut position) = (Framer::default(), 0);
        let read = |block: &mut Block| {
            block.original.clear();
            block.header.position = position;
            cutter.next(&mut input, &mut block.original).inspect(|&len| position += len as u64)
        };
        let work = |block: &mut Block, scratch: &mut Scratch| block.compress(&self.setup, scratch);
        let write = |output: &mut _, block: &Block| {
            send(output, [framer.before_payload(block.header), block.payload()], &mut 0).map_err(Error::Write)
        };
        let mut output = pipeline::run(options.threads, block::pace(options), output, Steps { read, work, write })?;
        deliver(&mut output, framer.ending())?;
        Ok(framer.totals)
    }
}

impl Expander {
    /// Does what the function [`expand_stream`] does, with this expander's base.
    ///
    /// ```
    /// let packed = hufz::compress(b"abracadabra", &hufz::Options::new())?;
    /// let totals = hufz::Expander::new(&hufz::ExpandOptions::new()).expand_stream(&packed[..], std::io::sink())?;
    /// assert_eq!(totals.original_bytes(), 11);
    /// # Ok::<(), hufz::Error>(())
    /// ```
    pub fn expand_stream(&self, input: impl Read + Send, output: impl Write + Send) -> Result<Totals> {
        let options = &self.setup.options;
        let mut reader = FrameReader::checking(Stream::new(input), Index::default());
        let read = |block: &mut Block| {
            let Some(header) = reader.next_header()? else { return Ok(0) };
            options.check_output(reader.progress.original_bytes)?;
            reader.read_payload(header, block)?;
            Ok(header.original_length)
        };
        let work = |block: &mut Block, scratch: &mut Scratch| block.expand(&self.setup, scratch);
        let write = |output: &mut _, block: &Block| deliver(output, &block.original);
        pipeline::run(options.threads, Pace::Fast, output, Steps { read, work, write })?;
        Ok(reader.totals())
    }

    /// The same for a regular file, from its first byte on.
    ///
    /// It is faster with several threads, since each reads its own blocks. From a stream only one reads at a time,
    /// and reading is a third of the work of the default method.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("data.huf");
    /// std::fs::write(&path, hufz::compress(b"abracadabra", &hufz::Options::new())?)?;
    /// let mut original = Vec::new();
    /// hufz::Expander::new(&hufz::ExpandOptions::new().threads(0)).expand_file(std::fs::File::open(&path)?, &mut original)?;
    /// assert_eq!(original, b"abracadabra");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn expand_file(&self, input: impl ReadAt, output: impl Write + Send) -> Result<Totals> {
        let options = &self.setup.options;
        let from = |offset| ReadFrom { source: &input, offset };
        let (mut reader, mut hinted_bytes) = (FrameReader::checking(Stream::new(from(0)), Index::default()), 0);
        let read = |block: &mut Block| {
            let Some(header) = reader.next_header()? else { return Ok(0) };
            options.check_output(reader.progress.original_bytes)?;
            (block.header, block.offset, block.payload_offset) = (header, reader.header_offset, reader.source.offset());
            let payload_end = block.payload_offset + header.coded_length as u64;
            if hinted_bytes < payload_end + READ_AHEAD_BYTES / 2 {
                input.will_need(hinted_bytes, payload_end + READ_AHEAD_BYTES - hinted_bytes);
                hinted_bytes = payload_end + READ_AHEAD_BYTES;
            }
            reader.source.skip(header.coded_length)?;
            Ok(header.original_length)
        };
        let work = |block: &mut Block, scratch: &mut Scratch| {
            let mut payloads = from(block.payload_offset);
            block.read_and_expand(&self.setup, scratch, |payload| match read_full(&mut payloads, payload)? {
                len if len < payload.len() => Err(Error::Read(io::Error::other("the file shrank while it was read"))),
                _ => Ok(()),
            })
        };
        let write = |output: &mut _, block: &Block| deliver(output, &block.original);
        pipeline::run(options.threads, Pace::Moderate, output, Steps { read, work, write })?;
        Ok(reader.totals())
    }
}

/// Writes and flushes: the next bytes may be long in coming.
pub(super) fn deliver(output: &mut impl Write, bytes: &[u8]) -> Result<()> {
    output.write_all(bytes).and_then(|()| output.flush()).map_err(Error::Write)
}

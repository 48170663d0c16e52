//! Compressing and expanding a whole stream, or a whole slice.

use std::io::{self, Read, Write};

use super::block::Block;
use super::pipeline::{self, Pace, Steps};
use super::reader::FrameReader;
use super::writer::FrameWriter;
use crate::codec::{self, Scratch};
use crate::error::{Error, Result};
use crate::input::read_full;
use crate::options::{ExpandOptions, Method, Options};

/// How many bytes a call handled, on each side.
///
/// ```
/// let totals = hufz::compress_stream(&[7u8; 1000][..], std::io::sink(), &hufz::Options::new())?;
/// assert_eq!(totals.original_bytes(), 1000);
/// assert!(totals.compressed_bytes() < 50);
/// # Ok::<(), hufz::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Totals {
    pub(crate) original_bytes: u64,
    pub(crate) compressed_bytes: u64,
}

impl Totals {
    /// The length of the uncompressed data.
    pub fn original_bytes(&self) -> u64 {
        self.original_bytes
    }

    /// The length of the compressed data.
    pub fn compressed_bytes(&self) -> u64 {
        self.compressed_bytes
    }
}

/// Compresses all of `input` to one frame on `output`, in constant memory, and flushes.
///
/// After a failure the frame has no end marker, so what was written cannot pass for whole.
///
/// ```
/// let mut packed = Vec::new();
/// hufz::compress_stream(&b"abracadabra"[..], &mut packed, &hufz::Options::new().threads(2))?;
/// assert_eq!(hufz::expand(&packed)?, b"abracadabra");
/// # Ok::<(), hufz::Error>(())
/// ```
pub fn compress_stream(mut input: impl Read + Send, output: impl Write + Send, options: &Options) -> Result<Totals> {
    options.check()?;
    let block_bytes = codec::block_bytes(options);
    let mut writer = FrameWriter::new(output);
    let (mut position, mut ended) = (0, false);
    let read = |block: &mut Block| {
        block.original.clear();
        // A terminal would wait for a second end of input.
        let len = if ended { 0 } else { read_full(&mut input, block.original.room(block_bytes))? };
        block.original.advance(len);
        block.header.position = position;
        (position, ended) = (position + len as u64, len < block_bytes);
        Ok(len)
    };
    let work = |block: &mut Block, scratch: &mut Scratch| {
        block.compress(options, scratch);
        Ok(())
    };
    let write = |block: &Block| writer.write_block(block).map_err(Error::Write);
    let pace = match options.method {
        _ if options.is_thorough() => Pace::Slow,
        Method::Huffman | Method::ShannonFano | Method::Rle if options.symbol_bits == u8::BITS => Pace::Fast,
        _ => Pace::Moderate,
    };
    pipeline::run(options.threads, pace, Steps { read, work, write })?;
    writer.finish().map_err(Error::Write)?;
    Ok(writer.totals)
}

/// Expands all the frames of `input` to `output`, in constant memory.
///
/// Each block is written and flushed as soon as it and all before it have passed their checksums.
///
/// ```
/// let packed = hufz::compress(b"abracadabra", &hufz::Options::new())?;
/// let mut original = Vec::new();
/// hufz::expand_stream(&packed[..], &mut original, &hufz::ExpandOptions::new().max_output(1 << 20))?;
/// assert_eq!(original, b"abracadabra");
/// # Ok::<(), hufz::Error>(())
/// ```
pub fn expand_stream(
    input: impl Read + Send,
    mut output: impl Write + Send,
    options: &ExpandOptions,
) -> Result<Totals> {
    let mut reader = FrameReader::new(input);
    let read = |block: &mut Block| {
        let Some(header) = reader.next_header()? else { return Ok(0) };
        options.check_output(reader.totals.original_bytes)?;
        reader.read_payload(header, block)?;
        Ok(header.original_length)
    };
    let write = |block: &Block| deliver(&mut output, &block.original);
    pipeline::run(options.threads, Pace::Fast, Steps { read, work: Block::expand, write })?;
    Ok(reader.totals)
}

/// Writes bytes that have passed their checksum, and flushes: the next block may be long in coming.
pub(super) fn deliver(output: &mut impl Write, original: &[u8]) -> Result<()> {
    output.write_all(original).and_then(|()| output.flush()).map_err(Error::Write)
}

/// Compresses `original` to one frame.
///
/// ```
/// let original = "to be or not to be ".repeat(100);
/// let packed = hufz::compress(original.as_bytes(), &hufz::Options::new())?;
/// assert!(packed.len() < original.len() / 2);
/// # Ok::<(), hufz::Error>(())
/// ```
pub fn compress(original: &[u8], options: &Options) -> Result<Vec<u8>> {
    let mut packed = Growing(Vec::new());
    compress_stream(original, &mut packed, options)?;
    Ok(packed.0)
}

/// Expands all the frames of `packed`.
///
/// A few bytes can stand for megabytes. For input that you do not trust, use [`expand_stream`] with
/// [`ExpandOptions::max_output`].
///
/// ```
/// let mut packed = hufz::compress(b"abra", &hufz::Options::new())?;
/// packed.extend(hufz::compress(b"cadabra", &hufz::Options::new())?);
/// assert_eq!(hufz::expand(&packed)?, b"abracadabra");
/// # Ok::<(), hufz::Error>(())
/// ```
pub fn expand(packed: &[u8]) -> Result<Vec<u8>> {
    let mut original = Growing(Vec::new());
    expand_stream(packed, &mut original, &ExpandOptions::new())?;
    Ok(original.0)
}

/// A vector for which a lack of memory is an error, and not the end of the process.
struct Growing(Vec<u8>);

impl Write for Growing {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.try_reserve(bytes.len())?;
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

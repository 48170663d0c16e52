//! Compressing through [`Write`].

use std::fmt;
use std::io::{self, Write};

use super::block::Block;
use super::writer::FrameWriter;
use crate::codec::{self, Scratch};
use crate::error::{Error, Result};
use crate::options::Options;

/// Compresses what is written to it into one frame, on the calling thread.
///
/// Call [`finish`](Self::finish) at the end. Dropping an encoder writes nothing, and leaves a frame
/// that every reader reports as truncated. [`flush`](Write::flush) ends the current block early, so
/// that a reader can have all the bytes so far; each call costs a header and a trie.
///
/// ```
/// use std::io::Write;
///
/// let mut encoder = hufz::Encoder::new(Vec::new(), &hufz::Options::new())?;
/// encoder.write_all(b"abra")?;
/// encoder.write_all(b"cadabra")?;
/// let packed = encoder.finish()?;
/// assert_eq!(hufz::expand(&packed)?, b"abracadabra");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[must_use = "the frame is incomplete until `finish` is called"]
pub struct Encoder<W: Write> {
    writer: FrameWriter<W>,
    options: Options,
    block: Block,
    scratch: Scratch,
    /// Part of a block may have gone out, so nothing after it could be read.
    failed: bool,
}

impl<W: Write> Encoder<W> {
    /// Starts a frame on `output`. Fails only if an option is out of range.
    pub fn new(output: W, options: &Options) -> Result<Self> {
        options.check()?;
        let (writer, options) = (FrameWriter::new(output), options.clone());
        Ok(Self { writer, options, block: Block::default(), scratch: Scratch::default(), failed: false })
    }

    /// Writes the last block and the end marker, flushes, and returns the output.
    pub fn finish(mut self) -> Result<W> {
        self.write_block().and_then(|()| self.writer.finish()).map_err(Error::Write)?;
        Ok(self.writer.output)
    }

    fn write_block(&mut self) -> io::Result<()> {
        if self.failed {
            return Err(io::Error::other("an earlier write failed"));
        } else if self.block.original.is_empty() {
            return Ok(());
        }
        self.block.header.position = self.writer.totals.original_bytes;
        self.block.compress(&self.options, &mut self.scratch);
        self.writer.write_block(&self.block).inspect_err(|_| self.failed = true)?;
        self.block.original.clear();
        Ok(())
    }
}

impl<W: Write> Write for Encoder<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let block_bytes = codec::block_bytes(&self.options);
        if self.failed || self.block.original.len() == block_bytes {
            self.write_block()?;
        }
        let len = bytes.len().min(block_bytes - self.block.original.len());
        self.block.original.extend(&bytes[..len]);
        Ok(len)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.write_block()?;
        self.writer.output.flush()
    }
}

impl<W: Write> fmt::Debug for Encoder<W> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Encoder").field("options", &self.options).finish_non_exhaustive()
    }
}

//! Expanding through [`Read`].

use std::fmt;
use std::io::{self, BufRead, Read};

use super::block::Block;
use super::reader::FrameReader;
use crate::codec::Scratch;
use crate::error::Result;

/// Expands all the frames of its input as it is read, on the calling thread.
///
/// It gives out no byte before that byte's block has passed its checksum. Bad input fails with an
/// [`io::Error`] that holds an [`Error`](crate::Error), and after any failure every read fails.
///
/// ```
/// use std::io::Read;
///
/// let packed = hufz::compress(b"abracadabra", &hufz::Options::new())?;
/// let mut text = String::new();
/// hufz::Decoder::new(&packed[..]).read_to_string(&mut text)?;
/// assert_eq!(text, "abracadabra");
///
/// let failure = hufz::Decoder::new(&packed[..9]).read_to_string(&mut text).unwrap_err();
/// assert!(matches!(failure.downcast(), Ok(hufz::Error::Truncated { offset: 9, .. })));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Decoder<R: Read> {
    reader: FrameReader<R>,
    block: Block,
    scratch: Scratch,
    /// How much of the block has been given out; `None` after a failure.
    consumed_bytes: Option<usize>,
}

impl<R: Read> Decoder<R> {
    /// Reads nothing yet.
    pub fn new(input: R) -> Self {
        Self {
            reader: FrameReader::new(input),
            block: Block::default(),
            scratch: Scratch::default(),
            consumed_bytes: Some(0),
        }
    }

    /// Leaves the block empty at the end of the input.
    fn next_block(&mut self) -> Result<()> {
        self.block.original.clear();
        let Some(header) = self.reader.next_header()? else { return Ok(()) };
        self.reader.read_payload(header, &mut self.block)?;
        self.block.expand(&mut self.scratch)
    }
}

impl<R: Read> BufRead for Decoder<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        let mut consumed_bytes =
            self.consumed_bytes.take().ok_or_else(|| io::Error::other("an earlier read failed"))?;
        if consumed_bytes >= self.block.original.len() {
            self.next_block()?;
            consumed_bytes = 0;
        }
        self.consumed_bytes = Some(consumed_bytes);
        Ok(&self.block.original[consumed_bytes..])
    }

    fn consume(&mut self, len: usize) {
        self.consumed_bytes = self.consumed_bytes.map(|consumed| consumed.saturating_add(len));
    }
}

impl<R: Read> Read for Decoder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.fill_buf()?.read(buffer)?;
        self.consume(len);
        Ok(len)
    }
}

impl<R: Read> fmt::Debug for Decoder<R> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Decoder").field("totals", &self.reader.totals).finish_non_exhaustive()
    }
}

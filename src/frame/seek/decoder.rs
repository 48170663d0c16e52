//! Expanding through [`Read`] and [`Seek`].

use std::fmt;
use std::io::{self, BufRead, Read, Seek, SeekFrom};

use super::navigator::Navigator;
use crate::base::Base;
use crate::codec::Scratch;
use crate::error::Result;
use crate::frame::block::Block;
use crate::frame::setup::Setup;
use crate::options::ExpandOptions;

/// The original bytes of a `.huf` file, or of several that were joined, to be read in any order.
///
/// A read expands and checks the one block that it falls in, on the calling thread, and keeps that for the next read.
/// A long frame's index finds the block in a few reads of the input. Without one, the headers before it are walked,
/// once. Damage fails only the reads that meet it, with an [`io::Error`] that holds an [`Error`](crate::Error), and
/// the decoder can be used after any failure.
///
/// ```
/// use std::io::{Cursor, Read, Seek, SeekFrom};
///
/// let packed = hufz::compress(b"abracadabra", &hufz::Options::new())?;
/// let mut original = hufz::SeekableDecoder::new(Cursor::new(packed));
/// original.seek(SeekFrom::End(-7))?;
/// let mut word = [0; 3];
/// original.read_exact(&mut word)?;
/// assert_eq!(&word, b"cad");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct SeekableDecoder<R> {
    navigator: Navigator<R>,
    /// Whether the navigator's last move ended well.
    is_between_blocks: bool,
    setup: Setup<ExpandOptions>,
    scratch: Scratch,
    block: Block,
    /// Where in the original `block` begins, if it has passed its checksum.
    block_start: Option<u64>,
    position: u64,
    original_bytes: Option<u64>,
}

impl<R: Read + Seek> SeekableDecoder<R> {
    /// A decoder of the data from `input`'s position on. It reads nothing yet.
    ///
    /// ```
    /// let mut decoder = hufz::SeekableDecoder::new(std::io::Cursor::new("plain text"));
    /// assert!(matches!(decoder.original_len(), Err(hufz::Error::Foreign { .. })));
    /// ```
    pub fn new(input: R) -> Self {
        Self::with_options(input, &ExpandOptions::new())
    }

    /// The same with a limit on the original's length: a block that ends beyond it is not expanded.
    ///
    /// ```
    /// let packed = std::io::Cursor::new(hufz::compress(&[0; 5000], &hufz::Options::new())?);
    /// let decoder = hufz::SeekableDecoder::with_options(packed, &hufz::ExpandOptions::new().max_output(1000));
    /// assert!(std::io::read_to_string(decoder).is_err());
    /// # Ok::<(), hufz::Error>(())
    /// ```
    pub fn with_options(input: R, options: &ExpandOptions) -> Self {
        Self {
            navigator: Navigator::new(input),
            is_between_blocks: true,
            setup: Setup::new(options),
            scratch: Scratch::default(),
            block: Block::default(),
            block_start: None,
            position: 0,
            original_bytes: None,
        }
    }

    /// Gives the base that the input was compressed against.
    ///
    /// ```
    /// let coder = hufz::SeekableDecoder::new(std::io::empty()).with_base(hufz::Base::from_bytes("abracadabra"));
    /// # Ok::<(), hufz::Error>(())
    /// ```
    #[must_use]
    pub fn with_base(mut self, base: Base) -> Self {
        self.setup.base = Some(base);
        self
    }

    /// The length of the original, which the first call finds out.
    ///
    /// ```
    /// let packed = hufz::compress(b"abracadabra", &hufz::Options::new())?.repeat(2);
    /// assert_eq!(hufz::SeekableDecoder::new(std::io::Cursor::new(packed)).original_len()?, 22);
    /// # Ok::<(), hufz::Error>(())
    /// ```
    pub fn original_len(&mut self) -> Result<u64> {
        if self.original_bytes.is_none() {
            self.load(u64::MAX)?;
        }
        Ok(self.original_bytes.unwrap_or(u64::MAX))
    }

    /// The input.
    ///
    /// ```
    /// assert_eq!(hufz::SeekableDecoder::new(std::io::Cursor::new("unread")).get_ref().position(), 0);
    /// ```
    pub fn get_ref(&self) -> &R {
        &self.navigator.reader.source.input
    }

    /// The input. Its position must be left as it is.
    ///
    /// ```
    /// let mut decoder = hufz::SeekableDecoder::new(std::io::Cursor::new(Vec::new()));
    /// decoder.get_mut().get_mut().extend(hufz::compress(b"abracadabra", &hufz::Options::new())?);
    /// assert_eq!(decoder.original_len()?, 11);
    /// # Ok::<(), hufz::Error>(())
    /// ```
    pub fn get_mut(&mut self) -> &mut R {
        &mut self.navigator.reader.source.input
    }

    /// Returns the input, at any position.
    ///
    /// ```
    /// assert_eq!(hufz::SeekableDecoder::new(std::io::Cursor::new("unread")).into_inner().into_inner(), "unread");
    /// ```
    pub fn into_inner(self) -> R {
        self.navigator.reader.source.input
    }

    /// Expands the block that holds byte `target`, or learns that the original ends before it.
    fn load(&mut self, target: u64) -> Result<()> {
        self.navigator.start_near(target, std::mem::take(&mut self.is_between_blocks))?;
        let header = self.navigator.find(target)?;
        let end = self.navigator.reader.progress.original_bytes;
        if let Some(header) = header {
            self.setup.options.check_output(end)?;
            self.block_start = None;
            self.navigator.reader.read_payload(header, &mut self.block)?;
            self.block.expand(&self.setup, &mut self.scratch)?;
            self.block_start = Some(end - header.original_length as u64);
        } else {
            self.original_bytes = Some(end);
        }
        self.is_between_blocks = true;
        Ok(())
    }

    /// Where `position` lies in the block, if it does.
    fn index_in_block(&self) -> Option<usize> {
        let index = usize::try_from(self.position.checked_sub(self.block_start?)?).ok()?;
        (index < self.block.original.len()).then_some(index)
    }
}

impl<R: Read + Seek> BufRead for SeekableDecoder<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.index_in_block().is_none() && self.original_bytes.is_none_or(|len| self.position < len) {
            self.load(self.position)?;
        }
        Ok(self.index_in_block().map_or(&[], |index| &self.block.original[index..]))
    }

    fn consume(&mut self, len: usize) {
        self.position = self.position.saturating_add(len as u64);
    }
}

impl<R: Read + Seek> Read for SeekableDecoder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = if buffer.is_empty() { 0 } else { self.fill_buf()?.read(buffer)? };
        self.consume(len);
        Ok(len)
    }
}

/// As in a file, a position past the end is allowed, and reads nothing.
impl<R: Read + Seek> Seek for SeekableDecoder<R> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::Current(distance) => self.position.checked_add_signed(distance),
            SeekFrom::End(distance) => self.original_len()?.checked_add_signed(distance),
        };
        self.position = position.ok_or_else(|| io::Error::new(io::ErrorKind::InvalidInput, "no such position"))?;
        Ok(self.position)
    }
}

impl<R> fmt::Debug for SeekableDecoder<R> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("SeekableDecoder").field("position", &self.position).finish_non_exhaustive()
    }
}

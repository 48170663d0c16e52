//! Expanding through [`Read`].

use std::fmt;
use std::io::{self, BufRead, Read};

use super::block::Block;
use super::index::Index;
use super::reader::FrameReader;
use super::setup::Setup;
use super::source::Stream;
use crate::base::Base;
use crate::codec::Scratch;
use crate::error::{Error, Result, is_transient};
use crate::options::ExpandOptions;
use crate::threads::{Crew, Pace};
use crate::totals::Totals;

/// Expands all the frames of its input as it is read.
///
/// It gives out no byte before that byte's block has passed its checksum. Bad input fails with an
/// [`io::Error`] that holds an [`Error`]. A read that fails with `WouldBlock` or `TimedOut` can be repeated, and no
/// byte is lost or doubled. After any other failure, every read fails.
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
    reader: FrameReader<Stream<R>>,
    /// The block whose payload is being read, and how much of that has come.
    arriving: Option<(Block, usize)>,
    /// How the input ended, which is told after the blocks before that. The lock keeps the decoder unwind-safe.
    ending: Option<std::sync::Mutex<Result<()>>>,
    crew: Crew<Block, Setup<ExpandOptions>, Scratch>,
    spare_blocks: Vec<Block>,
    /// The checked block that is being given out, and how much of it has been.
    current: Option<(Block, usize)>,
    has_failed: bool,
}

impl<R: Read> Decoder<R> {
    /// A decoder with the default options. It reads nothing yet.
    ///
    /// ```
    /// use std::io::BufRead;
    ///
    /// let packed = hufz::compress(b"one\ntwo\n", &hufz::Options::new())?;
    /// assert_eq!(hufz::Decoder::new(&packed[..]).lines().count(), 2);
    /// # Ok::<(), hufz::Error>(())
    /// ```
    pub fn new(input: R) -> Self {
        Self::with_options(input, &ExpandOptions::new())
    }

    /// A decoder with threads or an output limit. It reads nothing yet.
    ///
    /// The threads last as long as the decoder. To keep them busy, the calling thread reads two blocks ahead for each.
    /// So where each block must be had as soon as it arrives, use one thread, or an input that does not block.
    ///
    /// ```
    /// let packed = hufz::compress(&[0; 100_000], &hufz::Options::new())?;
    /// let options = hufz::ExpandOptions::new().threads(0).max_output(1000);
    /// assert!(std::io::read_to_string(hufz::Decoder::with_options(&packed[..], &options)).is_err());
    /// # Ok::<(), hufz::Error>(())
    /// ```
    pub fn with_options(input: R, options: &ExpandOptions) -> Self {
        Self {
            reader: FrameReader::checking(Stream::new(input), Index::default()),
            arriving: None,
            ending: None,
            crew: Crew::new(options.threads, Pace::Fast, Setup::new(options), Block::expand),
            spare_blocks: Vec::new(),
            current: None,
            has_failed: false,
        }
    }

    /// Gives the base that the input was compressed against. Call it before the first read.
    ///
    /// ```
    /// let coder = hufz::Decoder::new(std::io::empty()).with_base(hufz::Base::from_bytes("abracadabra"));
    /// # Ok::<(), hufz::Error>(())
    /// ```
    #[must_use]
    pub fn with_base(mut self, base: Base) -> Self {
        self.crew.settings_mut().base = Some(base);
        self
    }

    /// Ends with the first frame, and neither waits for nor checks what follows it. A few KiB of that may have been
    /// read, and are then in the [`buffer`](Self::buffer).
    ///
    /// ```
    /// let frame = hufz::compress(b"abracadabra", &hufz::Options::new())?;
    /// let message = [&frame[..], b"and more"].concat();
    /// let mut decoder = hufz::Decoder::new(&message[..]).single_frame();
    /// assert_eq!(std::io::read_to_string(&mut decoder)?, "abracadabra");
    /// assert_eq!(&message[decoder.totals().compressed_bytes() as usize..], b"and more");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[must_use]
    pub fn single_frame(mut self) -> Self {
        self.reader.is_single_frame = true;
        self
    }

    /// What has been read from the input and not used yet.
    ///
    /// ```
    /// let message = [&hufz::compress(b"abracadabra", &hufz::Options::new())?[..], b"and more"].concat();
    /// let mut decoder = hufz::Decoder::new(&message[..]).single_frame();
    /// std::io::copy(&mut decoder, &mut std::io::sink())?;
    /// assert_eq!([decoder.buffer(), decoder.get_ref()].concat(), b"and more");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn buffer(&self) -> &[u8] {
        self.reader.source.buffered()
    }

    /// The lengths of the blocks that have been read or begun; at the end, of the whole input.
    ///
    /// ```
    /// let packed = hufz::compress(b"abracadabra", &hufz::Options::new())?;
    /// let mut decoder = hufz::Decoder::new(&packed[..]);
    /// std::io::copy(&mut decoder, &mut std::io::sink())?;
    /// assert_eq!(decoder.totals().compressed_bytes(), packed.len() as u64);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn totals(&self) -> Totals {
        self.reader.totals()
    }

    /// The input.
    ///
    /// ```
    /// assert_eq!(hufz::Decoder::new(&b"unread"[..]).get_ref().len(), 6);
    /// ```
    pub fn get_ref(&self) -> &R {
        &self.reader.source.input
    }

    /// The input. Reading from it takes bytes away from the decoder.
    ///
    /// ```
    /// let mut decoder = hufz::Decoder::new(std::collections::VecDeque::new());
    /// decoder.get_mut().extend(hufz::compress(b"abracadabra", &hufz::Options::new())?);
    /// assert_eq!(std::io::read_to_string(decoder)?, "abracadabra");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn get_mut(&mut self) -> &mut R {
        &mut self.reader.source.input
    }

    /// Returns the input. What has been read from it and not given out is lost.
    ///
    /// ```
    /// assert_eq!(hufz::Decoder::new(&b"unread"[..]).into_inner(), b"unread");
    /// ```
    pub fn into_inner(self) -> R {
        self.reader.source.input
    }

    /// The next checked block; `None` at the end.
    fn next_block(&mut self) -> Result<Option<Block>> {
        let mut delay = Ok(());
        while self.ending.is_none() && delay.is_ok() && !self.crew.is_full() {
            match self.hand_in_block() {
                Ok(true) => {}
                Err(error) if is_transient(&error) => delay = Err(error),
                ending => self.ending = Some(ending.map(drop).into()),
            }
        }
        match (self.crew.take_back(), &mut self.ending) {
            (Some((block, result)), _) => result.inspect_err(|_| self.has_failed = true).map(|()| Some(block)),
            (None, None) => delay.map(|()| None),
            (None, ending) => {
                let ending = ending.take().and_then(|ending| ending.into_inner().ok()).unwrap_or(Ok(()));
                ending.inspect_err(|_| self.has_failed = true).map(|()| None)
            }
        }
    }

    /// Reads a block, or the rest of one, and gives it to the crew; `false` at the end.
    fn hand_in_block(&mut self) -> Result<bool> {
        if self.arriving.is_none()
            && let Some(header) = self.reader.next_header()?
        {
            self.crew.settings().options.check_output(self.reader.progress.original_bytes)?;
            let mut block = self.spare_blocks.pop().unwrap_or_default();
            (block.header, block.offset) = (header, self.reader.header_offset);
            self.arriving = Some((block, 0));
        }
        if let Some((block, filled_bytes)) = &mut self.arriving {
            self.reader.source.read_payload(block.payload_room()?, filled_bytes)?;
        }
        let Some((block, _)) = self.arriving.take() else { return Ok(false) };
        let block_bytes = block.header.original_length;
        self.crew.hand_in(block, block_bytes);
        Ok(true)
    }
}

impl<R: Read> BufRead for Decoder<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.has_failed {
            return Err(Error::Read(io::Error::other("an earlier read failed")).into());
        }
        let used_up = self.current.take_if(|(block, given_bytes)| *given_bytes >= block.original.len());
        self.spare_blocks.extend(used_up.map(|(block, _)| block));
        if self.current.is_none() {
            self.current = self.next_block()?.map(|block| (block, 0));
        }
        Ok(self.current.as_ref().map_or(&[], |(block, given_bytes)| &block.original[*given_bytes..]))
    }

    fn consume(&mut self, len: usize) {
        if let Some((_, given_bytes)) = &mut self.current {
            *given_bytes = given_bytes.saturating_add(len);
        }
    }
}

impl<R: Read> Read for Decoder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = if buffer.is_empty() { 0 } else { self.fill_buf()?.read(buffer)? };
        self.consume(len);
        Ok(len)
    }
}

impl<R: Read> fmt::Debug for Decoder<R> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Decoder").field("totals", &self.totals()).finish_non_exhaustive()
    }
}

//! Compressing through [`Write`].

use std::fmt;
use std::io::{self, Write};

use super::block::{self, Block};
use super::cutter::Cutter;
use super::setup::Setup;
use super::writer::{Framer, send};
use crate::base::Base;
use crate::codec::{self, Scratch};
use crate::error::{Error, Result, is_transient};
use crate::options::Options;
use crate::threads::Crew;
use crate::totals::Totals;

/// Compresses what is written to it into one frame.
///
/// Call [`finish`](Self::finish) at the end. Dropping an encoder writes nothing, and leaves a frame
/// that every reader reports as truncated. [`flush`](Write::flush) ends the current block early, so
/// that a reader can have all the bytes so far; each call costs a header and a trie.
///
/// A call that fails with `WouldBlock` or `TimedOut` can be repeated, and no byte is lost or doubled. So can `flush`
/// and [`try_finish`](Self::try_finish) after any error of the output. After any other failure, every call fails.
///
/// With [`Options::threads`] the blocks are compressed on threads that last as long as the encoder. The output is
/// written only by the calling thread, within its calls.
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
    output: W,
    cutter: Cutter,
    /// The block that is being filled.
    filling: Block,
    crew: Crew<Block, Setup<Options>, Scratch>,
    spare_blocks: Vec<Block>,
    framer: Framer,
    /// The block that follows the framer's piece, and how much of both has gone out.
    sending: Option<(Block, usize)>,
    state: State,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Open,
    /// The framer has given out its ending.
    Ended,
    /// Bytes may be missing, so the frame must never be completed.
    Failed,
}

impl<W: Write> Encoder<W> {
    /// Starts a frame on `output`. Fails only if an option is out of range.
    ///
    /// ```
    /// assert!(hufz::Encoder::new(Vec::new(), &hufz::Options::new().level(0)).is_err());
    /// ```
    pub fn new(output: W, options: &Options) -> Result<Self> {
        options.check()?;
        Ok(Self {
            output,
            cutter: Cutter::new(codec::block_bytes(options), options.rsyncable),
            filling: Block::default(),
            crew: Crew::new(options.threads, block::pace(options), Setup::new(options), Block::compress),
            spare_blocks: Vec::new(),
            framer: Framer::default(),
            sending: None,
            state: State::Open,
        })
    }

    /// Codes each block as its difference from `base`, where that is smaller. Call it before the first write.
    ///
    /// ```
    /// let coder = hufz::Encoder::new(Vec::new(), &hufz::Options::new())?.with_base(hufz::Base::from_bytes("abracadabra"));
    /// # Ok::<(), hufz::Error>(())
    /// ```
    pub fn with_base(mut self, base: Base) -> Self {
        self.crew.settings_mut().base = Some(base);
        self
    }

    /// Writes the last block and the end marker, flushes, and returns the output. To keep the output after a failure,
    /// call [`try_finish`](Self::try_finish) first.
    ///
    /// ```
    /// let empty_frame = hufz::Encoder::new(Vec::new(), &hufz::Options::new())?.finish()?;
    /// assert_eq!(hufz::expand(&empty_frame)?, b"");
    /// # Ok::<(), hufz::Error>(())
    /// ```
    pub fn finish(mut self) -> Result<W> {
        self.try_finish().map(|()| self.output)
    }

    /// Writes the last block and the end marker, and flushes. If the output fails, calling this again goes on from
    /// there. Nothing more can be written once the end marker has been begun.
    ///
    /// ```
    /// let mut encoder = hufz::Encoder::new(&mut [][..], &hufz::Options::new())?;
    /// assert!(encoder.try_finish().is_err());
    ///
    /// let mut room = [0; 100];
    /// *encoder.get_mut() = &mut room;
    /// encoder.try_finish()?;
    /// # Ok::<(), hufz::Error>(())
    /// ```
    pub fn try_finish(&mut self) -> Result<()> {
        self.send_all()?;
        if self.state == State::Open {
            self.framer.ending();
            (self.sending, self.state) = (Some((Block::default(), 0)), State::Ended);
            self.send_all()?;
        }
        self.output.flush().map_err(Error::Write)
    }

    /// The output.
    ///
    /// ```
    /// let mut encoder = hufz::Encoder::new(Vec::new(), &hufz::Options::new())?;
    /// encoder.try_finish()?;
    /// assert_eq!(encoder.get_ref().len(), 10);
    /// # Ok::<(), hufz::Error>(())
    /// ```
    pub fn get_ref(&self) -> &W {
        &self.output
    }

    /// The output. Writing to it in the middle of the frame damages that.
    ///
    /// ```
    /// use std::io::Write;
    ///
    /// let mut encoder = hufz::Encoder::new(Vec::new(), &hufz::Options::new())?;
    /// encoder.write_all(b"abracadabra")?;
    /// encoder.flush()?;
    /// let packet = std::mem::take(encoder.get_mut());
    /// assert!(!packet.is_empty());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn get_mut(&mut self) -> &mut W {
        &mut self.output
    }

    /// Returns the output and writes nothing more, whether or not the frame is complete.
    ///
    /// ```
    /// let encoder = hufz::Encoder::new(Vec::new(), &hufz::Options::new())?;
    /// assert!(encoder.into_inner().is_empty());
    /// # Ok::<(), hufz::Error>(())
    /// ```
    pub fn into_inner(self) -> W {
        self.output
    }

    /// The lengths of the blocks that have been written or begun; after [`try_finish`](Self::try_finish), of the frame.
    ///
    /// ```
    /// use std::io::Write;
    ///
    /// let mut encoder = hufz::Encoder::new(Vec::new(), &hufz::Options::new())?;
    /// encoder.write_all(b"abracadabra")?;
    /// encoder.try_finish()?;
    /// assert_eq!(encoder.totals().original_bytes(), 11);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn totals(&self) -> Totals {
        self.framer.totals
    }

    fn accept(&mut self, bytes: &[u8]) -> Result<usize> {
        self.refuse_if_failed()?;
        if self.state == State::Ended {
            return Err(Error::Write(io::Error::other("the frame is finished")));
        }
        // Whatever can fail comes before any byte is taken.
        if self.filling.original.len() == self.cutter.max_block_bytes() {
            self.hand_in_block()?;
        }
        self.make_room()?;
        let len = bytes.len().min(self.cutter.max_block_bytes() - self.filling.original.len());
        self.filling.original.try_room(len)?;
        self.filling.original.extend(&bytes[..len]);
        Ok(len)
    }

    /// Gives the crew the first block of what has been gathered.
    fn hand_in_block(&mut self) -> Result<()> {
        self.make_room()?;
        let (len, mut next) =
            (self.cutter.block_len(&self.filling.original), self.spare_blocks.pop().unwrap_or_default());
        let carried = &self.filling.original[len..];
        next.original.try_reset(carried.len())?.copy_from_slice(carried);
        next.header.position = self.filling.header.position + len as u64;
        self.filling.original.truncate(len);
        self.crew.hand_in(std::mem::replace(&mut self.filling, next), len);
        Ok(())
    }

    fn make_room(&mut self) -> Result<()> {
        while (self.sending.is_some() || self.crew.is_full()) && self.send_block()? {}
        Ok(())
    }

    fn send_all(&mut self) -> Result<()> {
        self.refuse_if_failed()?;
        while !self.filling.original.is_empty() {
            self.hand_in_block()?;
        }
        while self.send_block()? {}
        Ok(())
    }

    /// Writes the oldest block, or the rest of it; `false` if there is none.
    fn send_block(&mut self) -> Result<bool> {
        if self.sending.is_none()
            && let Some((block, result)) = self.crew.take_back()
        {
            result.inspect_err(|_| self.state = State::Failed)?;
            self.framer.before_payload(block.header);
            self.sending = Some((block, 0));
        }
        let Some((block, sent_bytes)) = &mut self.sending else { return Ok(false) };
        send(&mut self.output, [self.framer.piece(), block.payload()], sent_bytes).map_err(Error::Write)?;
        self.spare_blocks.extend(self.sending.take().map(|(block, _)| block));
        Ok(true)
    }

    fn refuse_if_failed(&self) -> Result<()> {
        if self.state == State::Failed {
            Err(Error::Write(io::Error::other("an earlier write failed")))
        } else {
            Ok(())
        }
    }
}

impl<W: Write> Write for Encoder<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let result = self.accept(bytes);
        // A caller of `write_all` cannot tell how much was taken.
        if self.state == State::Open && result.as_ref().is_err_and(|error| !is_transient(error)) {
            self.state = State::Failed;
        }
        Ok(result?)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.send_all()?;
        self.output.flush()
    }
}

impl<W: Write> fmt::Debug for Encoder<W> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Encoder").field("options", &self.crew.settings().options).finish_non_exhaustive()
    }
}

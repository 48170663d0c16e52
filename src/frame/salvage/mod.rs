//! Gets every intact block out of a damaged file, each at its own offset.

mod scan;

use std::io::{self, Read, Write};
use std::ops::Range;

use self::scan::{Landmark, Scanner, Sought};
use super::block::Block;
use super::expander::Expander;
use super::header::{BlockHeader, Header, MAX_BLOCK_BYTES};
use super::setup::Setup;
use crate::codec::Scratch;
use crate::error::{Error, Result};
use crate::options::ExpandOptions;
use crate::totals::Totals;

/// No intact file expands by more than a full block for this many of its bytes. Holding the zeros
/// to the same rate keeps a forged position from causing endless output.
const MIN_BYTES_PER_BLOCK: u64 = 16;
/// A few bytes can take a block's work and then fail the checksum, and do so again and again with nothing to show for
/// it. So decoding in vain has a budget: this many times the input and output so far, and as many full blocks more.
const VAIN_BYTES_PER_BYTE: u64 = 2;

/// Something that [`Expander::salvage`] found wrong with its input.
///
/// ```
/// let packed = hufz::compress(b"abracadabra", &hufz::Options::new())?;
/// let (cut, mut findings) = (&packed[..packed.len() - 5], Vec::new());
/// hufz::Expander::new(&hufz::ExpandOptions::new()).salvage(cut, std::io::sink(), |finding| findings.push(finding))?;
/// assert!(matches!(findings[..], [hufz::Finding::Missing { output_offset: 11, .. }]));
/// # Ok::<(), hufz::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Finding {
    /// Zeros stand in place of lost data.
    #[non_exhaustive]
    Lost {
        /// Those bytes of the output.
        output: Range<u64>,
    },
    /// Data of unknown length may be missing, and nothing stands for it.
    #[non_exhaustive]
    Missing {
        /// Where in the output it would be.
        output_offset: u64,
    },
    /// Part of the input was of no use.
    #[non_exhaustive]
    Skipped {
        /// Those bytes of the input.
        input: Range<u64>,
    },
}

impl Expander {
    /// Expands what can be expanded, and tells `report` of all damage; none means that the input is intact.
    ///
    /// Each intact block is written at its own offset, with zeros for those that are lost. It works on the calling
    /// thread, and fails only on I/O, memory, the output limit or the base, or if nothing in the input looks like a
    /// `.huf` file.
    ///
    /// ```
    /// use hufz::{ExpandOptions, Finding, Options};
    ///
    /// let mut packed = hufz::compress(b"abra", &Options::new())?;
    /// packed.extend(hufz::compress(b"cadabra", &Options::new())?);
    /// packed[16] ^= 1;
    /// let (mut output, mut findings) = (Vec::new(), Vec::new());
    /// hufz::Expander::new(&ExpandOptions::new()).salvage(&packed[..], &mut output, |finding| findings.push(finding))?;
    /// assert_eq!(output, b"\0\0\0\0cadabra");
    /// assert!(matches!(&findings[1], Finding::Lost { output, .. } if *output == (0..4)));
    /// # Ok::<(), hufz::Error>(())
    /// ```
    pub fn salvage(&self, input: impl Read, output: impl Write, report: impl FnMut(Finding)) -> Result<Totals> {
        let mut salvager = Salvager {
            scanner: Scanner::new(input),
            output,
            setup: &self.setup,
            report,
            block: Block::default(),
            scratch: Scratch::default(),
            written_bytes: 0,
            decoded_bytes: 0,
            vain_bytes: 0,
            used_offset: 0,
            frame: None,
        };
        salvager.run()?;
        salvager.output.flush().map_err(Error::Write)?;
        Ok(Totals { original_bytes: salvager.written_bytes, compressed_bytes: salvager.scanner.bytes_read() })
    }
}

/// What is known of the frame being read.
#[derive(Clone, Copy, Default)]
struct Frame {
    id: Option<u32>,
    /// The position up to which the output has been written.
    position: u64,
    /// The position up to which headers have been seen, whatever became of their payloads.
    known_length: u64,
}

struct Salvager<'a, R, W, Report> {
    scanner: Scanner<R>,
    output: W,
    setup: &'a Setup<ExpandOptions>,
    report: Report,
    block: Block,
    scratch: Scratch,
    written_bytes: u64,
    /// Blocks that fail count too, so that the output limit also limits the work.
    decoded_bytes: u64,
    /// Those of coded blocks that failed. A stored block's work is bounded by the input.
    vain_bytes: u64,
    /// The end of the last part of the input that was intact.
    used_offset: u64,
    frame: Option<Frame>,
}

impl<R: Read, W: Write, Report: FnMut(Finding)> Salvager<'_, R, W, Report> {
    fn run(&mut self) -> Result<()> {
        let (mut offset, mut found_any) = (0, false);
        loop {
            let frame = self.frame.unwrap_or_default();
            let sought = Sought { frame_id: frame.id, position: frame.position, since_offset: self.used_offset };
            let Some((landmark, place)) = self.scanner.next(offset, sought)? else { break };
            found_any = true;
            if self.frame.is_none() && matches!(landmark, Landmark::Header(_)) && place.start == self.used_offset {
                // The frame's start was cut out, and there are no skipped bytes to show for it.
                (self.report)(Finding::Missing { output_offset: self.written_bytes });
            }
            offset = match landmark {
                Landmark::FrameStart => {
                    self.abandon_frame()?;
                    self.frame = Some(Frame::default());
                    self.accept(place)
                }
                Landmark::Header(Header::End { position }) => {
                    self.enter_frame_at(position, None)?;
                    let end = self.accept(place);
                    self.fill_to(position)?;
                    self.frame = None;
                    end
                }
                Landmark::Header(Header::Block(header)) => self.try_block(header, place)?,
                Landmark::Header(Header::Index(header)) => self.pass_index(header, place)?,
            };
        }
        if !found_any {
            return Err(self.scanner.why_not_a_frame());
        }
        let end = self.scanner.bytes_read();
        if self.frame.is_some() || !self.scanner.skipped_only_zeros() {
            self.accept(end..end);
            (self.report)(Finding::Missing { output_offset: self.written_bytes });
        }
        Ok(())
    }

    /// Returns the offset to go on from.
    fn try_block(&mut self, header: BlockHeader, place: Range<u64>) -> Result<u64> {
        let payload_end = place.end + header.coded_length as u64;
        let is_repeat =
            self.frame.is_some_and(|frame| frame.id == Some(header.frame_id) && header.position < frame.position);
        if is_repeat && !self.scanner.had_to_search() {
            return Ok(payload_end);
        }
        self.note_header(header, header.end())?;
        let is_affordable = header.coding.is_stored() || self.may_decode(header.position, place.start)?;
        let payload = self.scanner.bytes(place.end, header.coded_length)?;
        if is_affordable && payload.len() == header.coded_length {
            self.decoded_bytes += header.original_length as u64;
            self.setup.options.check_output(self.decoded_bytes)?;
            (self.block.header, self.block.offset) = (header, place.start);
            self.block.payload_room()?.copy_from_slice(payload);
            let is_intact = match self.block.expand(self.setup, &mut self.scratch) {
                Err(Error::Damaged { .. }) => false,
                outcome => outcome.map(|()| true)?,
            };
            if is_intact {
                self.accept(place.start..payload_end);
                self.fill_to(header.position)?;
                self.count_output(header.original_length as u64)?;
                self.output.write_all(&self.block.original).map_err(Error::Write)?;
                return Ok(payload_end);
            } else if !header.coding.is_stored() {
                self.vain_bytes += header.original_length as u64;
            }
        }
        self.scanner.resume_after_bad_payload(place.end..payload_end)
    }

    /// Whether the budget allows for the block at `position`, whose header is at `offset`. The zeros for a row of lost
    /// blocks pay for them, so they are written early if need be.
    fn may_decode(&mut self, position: u64, offset: u64) -> Result<bool> {
        let unpaid_bytes = (self.vain_bytes / VAIN_BYTES_PER_BYTE).saturating_sub(offset + MAX_BLOCK_BYTES as u64);
        if unpaid_bytes > self.written_bytes {
            self.fill_to(position)?;
        }
        Ok(unpaid_bytes <= self.written_bytes)
    }

    /// An index holds no data, so it is only checked. Returns the offset to go on from.
    fn pass_index(&mut self, header: BlockHeader, place: Range<u64>) -> Result<u64> {
        self.note_header(header, header.position)?;
        let payload = place.end..place.end + header.coded_length as u64;
        if header.is_checksum_of(self.scanner.bytes(payload.start, header.coded_length)?) {
            return Ok(self.accept(place.start..payload.end));
        }
        self.scanner.resume_after_bad_payload(payload)
    }

    /// Takes from `header` that its frame is `known_length` bytes long at least.
    fn note_header(&mut self, header: BlockHeader, known_length: u64) -> Result<()> {
        self.enter_frame_at(header.position, Some(header.frame_id))?;
        if let Some(frame) = &mut self.frame {
            frame.id = Some(header.frame_id);
            frame.known_length = frame.known_length.max(known_length);
        }
        Ok(())
    }

    /// Makes sure that the current frame is one to which a header with these fields can belong.
    fn enter_frame_at(&mut self, position: u64, id: Option<u32>) -> Result<()> {
        let fits =
            |frame: Frame| position >= frame.position && frame.id.zip(id).is_none_or(|(ours, theirs)| ours == theirs);
        if !self.frame.is_some_and(fits) {
            self.abandon_frame()?;
            self.frame = Some(Frame::default());
        }
        Ok(())
    }

    /// Closes a frame whose end marker was not found.
    fn abandon_frame(&mut self) -> Result<()> {
        if let Some(frame) = self.frame {
            self.fill_to(frame.known_length)?;
            (self.report)(Finding::Missing { output_offset: self.written_bytes });
        }
        Ok(())
    }

    /// Notes an intact part of the input, and returns its end.
    fn accept(&mut self, place: Range<u64>) -> u64 {
        if place.start > self.used_offset {
            (self.report)(Finding::Skipped { input: self.used_offset..place.start });
        }
        self.used_offset = place.end;
        place.end
    }

    fn fill_to(&mut self, position: u64) -> Result<()> {
        let Some(frame) = self.frame.as_mut().filter(|frame| position > frame.position) else { return Ok(()) };
        let (start, gap_bytes) = (self.written_bytes, position - frame.position);
        let believable_bytes =
            (self.scanner.bytes_read() / MIN_BYTES_PER_BLOCK + 1).saturating_mul(MAX_BLOCK_BYTES as u64);
        if start.saturating_add(gap_bytes) > believable_bytes {
            frame.position = position;
            (self.report)(Finding::Missing { output_offset: start });
            return Ok(());
        }
        self.count_output(gap_bytes)?;
        (self.report)(Finding::Lost { output: start..self.written_bytes });
        let mut zeros = io::BufReader::with_capacity(gap_bytes.min(256 << 10) as usize, io::repeat(0).take(gap_bytes));
        io::copy(&mut zeros, &mut self.output).map(drop).map_err(Error::Write)
    }

    fn count_output(&mut self, bytes: u64) -> Result<()> {
        self.written_bytes += bytes;
        if let Some(frame) = &mut self.frame {
            frame.position += bytes;
        }
        self.setup.options.check_output(self.written_bytes)
    }
}

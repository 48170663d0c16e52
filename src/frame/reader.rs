//! Reads joined frames, and checks all that can be checked without decoding a payload.

use std::io::Read;

use super::block::Block;
use super::header::{BlockHeader, FRAME_START, Header, MAGIC, VERSION};
use super::index::Index;
use super::source::{Source, Stream};
use crate::error::{Damage, Error, Result};
use crate::format::looks_like;
use crate::totals::Totals;

/// How much of a file that is no frame is looked at, to say what it is.
const FOREIGN_HEAD_BYTES: usize = 64;
const PADDING_STEP_BYTES: usize = 16 * 1024;

/// Where a reader is, apart from its offset.
#[derive(Clone, Copy, Default)]
pub struct Progress {
    /// The frames begun.
    pub frames: u64,
    /// The original bytes of the headers returned.
    pub original_bytes: u64,
    pub place: Place,
}

#[derive(Clone, Copy, Default)]
pub enum Place {
    #[default]
    BetweenFrames,
    InFrame(Frame),
    /// In the zeros after the frame that ends at this offset.
    InPadding(u64),
}

/// What the next header must agree with.
#[derive(Clone, Copy)]
pub struct Frame {
    /// Where its magic number is.
    pub offset: u64,
    pub position: u64,
    pub id: Option<u32>,
    pub is_past_index: bool,
}

/// Goes from header to header. A call that fails on a read can be repeated.
pub struct FrameReader<S> {
    pub source: S,
    pub progress: Progress,
    /// Where the header returned last begins.
    pub header_offset: u64,
    /// The index that the frame's blocks so far call for. Without it, indexes are stepped over unchecked.
    pub expected_index: Option<Index>,
    /// Whether to take the end of the first frame for the end of the input.
    pub is_single_frame: bool,
}

impl<S: Source> FrameReader<S> {
    /// A reader that does not check indexes, and so may leave blocks out.
    pub fn new(source: S) -> Self {
        Self { source, progress: Progress::default(), header_offset: 0, expected_index: None, is_single_frame: false }
    }

    /// A reader that checks each index against the blocks before it, in the memory of `index`.
    pub fn checking(source: S, index: Index) -> Self {
        Self { expected_index: Some(index), ..Self::new(source) }
    }

    /// The bytes read, and the original bytes of the headers returned.
    pub fn totals(&self) -> Totals {
        Totals { original_bytes: self.progress.original_bytes, compressed_bytes: self.source.offset() }
    }

    /// The next block's header, whose payload must then be taken from `source`; `None` after the last frame.
    pub fn next_header(&mut self) -> Result<Option<BlockHeader>> {
        loop {
            match self.progress.place {
                Place::BetweenFrames if self.is_single_frame && self.progress.frames > 0 => return Ok(None),
                Place::BetweenFrames if self.progress.frames > 0 && self.source.peek(1)?.is_empty() => return Ok(None),
                Place::BetweenFrames => self.progress.place = self.start_frame()?,
                Place::InPadding(frame_end) => return self.pass_padding(frame_end).map(|()| None),
                Place::InFrame(frame) => {
                    if let Some(header) = self.step(frame)? {
                        return Ok(Some(header));
                    }
                }
            }
        }
    }

    /// The header at the source's offset and its length, left unread.
    pub fn peek_header(&mut self) -> Result<(Header, usize)> {
        let mut len = 0;
        let header = Header::read(self.source.offset(), || {
            len += 1;
            Ok(self.source.peek_exact(len)?[len - 1])
        })?;
        Ok((header, len))
    }

    /// Takes one header of `frame`, and gives it if it is a block's.
    fn step(&mut self, frame: Frame) -> Result<Option<BlockHeader>> {
        let offset = self.source.offset();
        let (header, mut len) = self.peek_header()?;
        check_order(header, frame, offset)?;
        let mut block = None;
        self.progress.place = match header {
            Header::End { .. } => Place::BetweenFrames,
            Header::Index(header) => {
                let payload = &self.source.peek_exact(len + header.coded_length)?[len..];
                let is_sound = |index: &Index| {
                    header.is_checksum_of(payload) && index.is_spelled_by(offset - frame.offset, payload)
                };
                if !self.expected_index.as_ref().is_none_or(is_sound) {
                    return Err(Damage("the index does not match the blocks").at(offset));
                }
                len += header.coded_length;
                Place::InFrame(Frame { is_past_index: true, ..frame })
            }
            Header::Block(header) => {
                if let Some(index) = &mut self.expected_index {
                    index.add(&header, offset - frame.offset);
                }
                let original_bytes = self.progress.original_bytes.checked_add(header.original_length as u64);
                self.progress.original_bytes =
                    original_bytes.ok_or_else(|| Damage("the frames are too long").at(offset))?;
                (block, self.header_offset) = (Some(header), offset);
                Place::InFrame(Frame { position: header.end(), id: Some(header.frame_id), ..frame })
            }
        };
        self.source.consume(len);
        Ok(block)
    }

    /// Reads the magic number and version, or finds padding in their place.
    fn start_frame(&mut self) -> Result<Place> {
        let (offset, is_first) = (self.source.offset(), self.progress.frames == 0);
        if !is_first && self.source.peek(1)?.first() == Some(&0) {
            return Ok(Place::InPadding(offset));
        }
        let head = self.source.peek(MAGIC.len())?;
        if !head.starts_with(&MAGIC) {
            return Err(match (MAGIC.starts_with(head), is_first) {
                (true, true) => Error::Truncated { offset: head.len() as u64 },
                (true, false) => Damage("truncated: part of a magic number follows the last frame").at(offset),
                (false, true) => Error::Foreign { looks_like: self.name_foreign() },
                (false, false) => Error::TrailingData { offset },
            });
        }
        match self.source.peek_exact(FRAME_START.len())?[MAGIC.len()] {
            VERSION => {}
            0 => return Err(Damage("the format version is 0").at(offset)),
            value => return Err(Error::TooNew { offset, field: "format version", value }),
        }
        self.source.consume(FRAME_START.len());
        self.progress.frames += 1;
        self.expected_index.iter_mut().for_each(Index::clear);
        Ok(Place::InFrame(Frame { offset, position: 0, id: None, is_past_index: false }))
    }

    fn name_foreign(&mut self) -> Option<&'static str> {
        // Waiting for a byte more than the magic number is enough to get the rest of what has come.
        drop(self.source.peek(FRAME_START.len()));
        let head = self.source.peek(0).ok()?;
        looks_like(&head[..head.len().min(FOREIGN_HEAD_BYTES)])
    }

    fn pass_padding(&mut self, frame_end: u64) -> Result<()> {
        loop {
            let bytes = self.source.peek(PADDING_STEP_BYTES)?;
            if bytes.iter().any(|&byte| byte != 0) {
                return Err(Error::TrailingData { offset: frame_end });
            }
            let len = bytes.len();
            self.source.consume(len);
            if len < PADDING_STEP_BYTES {
                return Ok(());
            }
        }
    }
}

/// Whether `header` is one that can come next in `frame`.
fn check_order(header: Header, frame: Frame, offset: u64) -> Result<()> {
    let damage = match header {
        Header::End { position } if position == frame.position => return Ok(()),
        Header::End { .. } => "blocks are missing before the end marker",
        _ if frame.is_past_index => "the end marker is missing after the index",
        Header::Index(index) if index.position != frame.position => "blocks are missing before the index",
        Header::Block(block) if block.position != frame.position => {
            let (expected, found) = (frame.position, block.position);
            let reason = format!("expected the block for byte {expected}, found the one for byte {found}");
            return Err(Error::Damaged { offset, reason });
        }
        Header::Block(block) | Header::Index(block) if frame.id.is_some_and(|id| id != block.frame_id) => {
            "a block belongs to another file"
        }
        Header::Block(_) | Header::Index(_) => return Ok(()),
    };
    Err(Damage(damage).at(offset))
}

impl<R: Read> FrameReader<Stream<R>> {
    /// Reads the payload that follows `header` into `block`.
    pub fn read_payload(&mut self, header: BlockHeader, block: &mut Block) -> Result<()> {
        (block.header, block.offset) = (header, self.header_offset);
        self.source.read_payload(block.payload_room()?, &mut 0)
    }
}

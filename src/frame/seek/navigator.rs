//! Finds the block that holds any byte of the original.

use std::io::{Read, Seek};

use super::tail::{self, IndexedFrame};
use crate::error::{Error, Result};
use crate::frame::header::{BlockHeader, Header};
use crate::frame::index::Index;
use crate::frame::reader::{Frame, FrameReader, Place, Progress};
use crate::frame::source::{Source, Stream};

/// Over a shorter way, walking the headers takes no more reads than fetching an index.
const MIN_LEAP_BYTES: u64 = 1 << 20;
const MAX_MARKS: usize = 1 << 14;

/// A place between two parts of the input, from which reading can go on.
#[derive(Clone, Copy, Default)]
struct Mark {
    offset: u64,
    progress: Progress,
}

/// A reader that can leave blocks out.
pub struct Navigator<R> {
    pub reader: FrameReader<Stream<R>>,
    /// Places that have been passed, in order, so that no stretch without an index is walked twice.
    marks: Vec<Mark>,
    min_mark_gap_bytes: u64,
    /// Unknown until they are needed.
    indexed_frames: Option<Vec<IndexedFrame>>,
    /// The index used last, with its frame's offset.
    index: Option<(u64, Index)>,
    /// The last offset that an index named and that had no fitting header, so that it is not tried at every block.
    bad_entry: Option<u64>,
}

impl<R: Read + Seek> Navigator<R> {
    pub fn new(input: R) -> Self {
        let reader = FrameReader::new(Stream::new(input));
        Self {
            reader,
            marks: vec![Mark::default()],
            min_mark_gap_bytes: 1 << 19,
            indexed_frames: None,
            index: None,
            bad_entry: None,
        }
    }

    /// Goes to the nearest known place at or before `target`. If `is_between_blocks`, that may be where the reader is.
    pub fn start_near(&mut self, target: u64, is_between_blocks: bool) -> Result<()> {
        let mark = self.marks[self.marks.partition_point(|mark| mark.progress.original_bytes <= target) - 1];
        if is_between_blocks && (mark.progress.original_bytes..=target).contains(&self.reader.progress.original_bytes) {
            return Ok(());
        }
        self.go_to(mark)
    }

    /// Goes forward to the block that holds byte `target` of the original, and stops before its payload; `None` if the
    /// data ends before that byte. An input whose `seek` fails is read through.
    pub fn find(&mut self, target: u64) -> Result<Option<BlockHeader>> {
        // The very next header may be damaged, and need not be read.
        if matches!(self.reader.progress.place, Place::InFrame(_)) {
            self.leap(target.saturating_sub(self.reader.progress.original_bytes))?;
        }
        loop {
            self.leave_mark();
            let Some(header) = self.reader.next_header()? else { return Ok(None) };
            let Some(way_bytes) = target.checked_sub(self.reader.progress.original_bytes) else {
                return Ok(Some(header));
            };
            if !self.leap(way_bytes)? {
                self.reader.source.skip(header.coded_length)?;
            }
        }
    }

    /// The frame that the reader is in, and its index, if it has one.
    pub fn index(&mut self) -> Result<Option<(IndexedFrame, &Index)>> {
        let Some(indexed) = self.indexed_frame()? else { return Ok(None) };
        if self.index.as_ref().is_none_or(|(offset, _)| *offset != indexed.offsets.start) {
            let found = self.aside(|source| tail::index_before(source, indexed.offsets.end))?;
            self.index = found.map(|(frame, index)| (frame.offsets.start, index));
        }
        Ok(self.index.as_ref().map(|(_, index)| (indexed, index)))
    }

    /// Goes to the end of `indexed`, which the reader is in.
    pub fn leave(&mut self, indexed: &IndexedFrame) -> Result<()> {
        let Place::InFrame(frame) = self.reader.progress.place else { return Ok(()) };
        let original_bytes = self.original_bytes_at(frame, indexed.length).unwrap_or(u64::MAX);
        let progress = Progress { original_bytes, place: Place::BetweenFrames, ..self.reader.progress };
        self.go_to(Mark { offset: indexed.offsets.end, progress })
    }

    /// Runs `errand`, and comes back.
    pub fn aside<T>(&mut self, errand: impl FnOnce(&mut Stream<R>) -> Result<T>) -> Result<T> {
        let offset = self.reader.source.offset();
        let result = errand(&mut self.reader.source);
        self.reader.source.jump(offset).and(result)
    }

    /// Moves towards the byte that lies `way_bytes` after the block whose header was read last, if an index helps.
    fn leap(&mut self, way_bytes: u64) -> Result<bool> {
        if way_bytes < MIN_LEAP_BYTES {
            return Ok(false);
        }
        let (Some(indexed), Place::InFrame(frame)) = (self.indexed_frame()?, self.reader.progress.place) else {
            return Ok(false);
        };
        let target = frame.position.saturating_add(way_bytes);
        if target >= indexed.length {
            return self.leave(&indexed).map(|()| true);
        }
        let entry = self.index()?.and_then(|(_, index)| index.entry(target));
        let Some((position, offset)) = entry
            .filter(|&(position, offset)| position > frame.position && self.bad_entry != Some(frame.offset + offset))
        else {
            return Ok(false);
        };
        let here = self.mark();
        self.reader.source.jump(frame.offset + offset)?;
        // The header has the last word on where its block belongs.
        let start = match self.reader.peek_header() {
            Ok((Header::Block(header), _)) if header.frame_id == indexed.id => Some(header.position),
            Err(error @ Error::Read(_)) => return Err(error),
            _ => None,
        };
        let start = start.filter(|start| (frame.position..=position).contains(start));
        let Some((position, original_bytes)) =
            start.and_then(|start| Some((start, self.original_bytes_at(frame, start)?)))
        else {
            self.bad_entry = Some(frame.offset + offset);
            return self.go_to(here).map(|()| false);
        };
        self.reader.progress =
            Progress { original_bytes, place: Place::InFrame(Frame { position, ..frame }), ..here.progress };
        Ok(true)
    }

    /// What the index of the frame that the reader is in says of that frame.
    fn indexed_frame(&mut self) -> Result<Option<IndexedFrame>> {
        if self.indexed_frames.is_none() {
            // A bad sector at the end is no reason to fail here.
            self.indexed_frames = Some(self.aside(|source| Ok(tail::indexed_frames(source).unwrap_or_default()))?);
        }
        let (Some(frames), Place::InFrame(frame)) = (&self.indexed_frames, self.reader.progress.place) else {
            return Ok(None);
        };
        let found = frames.binary_search_by_key(&frame.offset, |indexed| indexed.offsets.start).ok();
        let agrees = |indexed: &IndexedFrame| frame.id == Some(indexed.id) && frame.position <= indexed.length;
        Ok(found.map(|place| frames[place].clone()).filter(agrees))
    }

    /// The original bytes of all frames up to a later `position` in the reader's `frame`.
    fn original_bytes_at(&self, frame: Frame, position: u64) -> Option<u64> {
        self.reader.progress.original_bytes.checked_add(position - frame.position)
    }

    fn mark(&self) -> Mark {
        Mark { offset: self.reader.source.offset(), progress: self.reader.progress }
    }

    fn go_to(&mut self, mark: Mark) -> Result<()> {
        self.reader.source.jump(mark.offset)?;
        self.reader.progress = mark.progress;
        Ok(())
    }

    fn leave_mark(&mut self) {
        let last_bytes = self.marks.last().map_or(0, |mark| mark.progress.original_bytes);
        if self.reader.progress.original_bytes.saturating_sub(last_bytes) < self.min_mark_gap_bytes {
            return;
        }
        if self.marks.len() == MAX_MARKS {
            self.marks = self.marks.iter().copied().step_by(2).collect();
            self.min_mark_gap_bytes *= 2;
        }
        self.marks.push(self.mark());
    }
}

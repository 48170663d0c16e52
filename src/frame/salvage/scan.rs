//! Finds the next header in a damaged stream, in linear time and bounded memory.

use std::io::Read;
use std::ops::Range;

use crate::bits::Buffer;
use crate::error::{Error, Result};
use crate::frame::header::{FRAME_START, Header, MAGIC, MAX_BLOCK_BYTES, MAX_HEADER_BYTES};
use crate::frame::reader::FrameReader;
use crate::frame::source::Slice;
use crate::input::read_some;

const FRAME_START_BYTES: usize = FRAME_START.len();
const READ_BYTES: usize = 256 * 1024;
/// Going over bytes again is what could make the time quadratic, so it has a budget: this many
/// times the input so far, and a few blocks more.
const REVISITS_PER_BYTE: u64 = 4;
/// A byte that could be a tag takes many times as long to rule out as any other. So a look ahead also has a budget of
/// tries, with no blocks to spare: this many for each byte before it, and for each that any look has reached.
const TRIES_PER_BYTE: u64 = 2;

/// A place from which reading can go on.
#[derive(Clone, Copy)]
pub enum Landmark {
    /// The magic number and version.
    FrameStart,
    Header(Header),
}

/// A landmark and the bytes of the input that it takes up.
type Found = (Landmark, Range<u64>);

/// The frame that was being read when the input stopped making sense at `since_offset`.
#[derive(Clone, Copy)]
pub struct Sought {
    pub frame_id: Option<u32>,
    pub position: u64,
    pub since_offset: u64,
}

impl Sought {
    /// Whether the first landmark after the damage can be taken without looking further.
    fn is_plainly_next(self, (landmark, place): &Found) -> bool {
        let follows_magic = place.start - self.since_offset <= FRAME_START_BYTES as u64;
        let is_ours = matches!(landmark, Landmark::Header(Header::Block(block) | Header::Index(block)) if self.frame_id == Some(block.frame_id));
        follows_magic || is_ours
    }

    /// Whether a landmark lies where it would if everything since the damage were blocks of this frame.
    fn is_continued_by(self, (landmark, place): &Found) -> bool {
        let (position, frame_id) = match *landmark {
            Landmark::FrameStart => return false,
            Landmark::Header(Header::Block(block) | Header::Index(block)) => (block.position, Some(block.frame_id)),
            Landmark::Header(Header::End { position }) => (position, None),
        };
        let (gap_bytes, distance_bytes) = (position.saturating_sub(self.position), place.start - self.since_offset);
        let blocks_did_not_grow =
            distance_bytes.saturating_sub(MAX_HEADER_BYTES as u64 + gap_bytes / 10_000) <= gap_bytes;
        let blocks_were_stored = distance_bytes >= gap_bytes;
        let is_ours = self.frame_id.zip(frame_id).map_or(blocks_were_stored, |(ours, theirs)| ours == theirs);
        gap_bytes > 0 && blocks_did_not_grow && is_ours
    }
}

/// A sliding window on the input.
pub struct Scanner<R> {
    input: R,
    ended: bool,
    window: Buffer,
    window_offset: u64,
    /// The first bytes of the input, to say what it is if it is no `.huf` file.
    head: Vec<u8>,
    revisited_bytes: u64,
    tries_ahead: u64,
    farthest_try_offset: u64,
    had_to_search: bool,
    skipped_only_zeros: bool,
}

impl<R: Read> Scanner<R> {
    pub fn new(input: R) -> Self {
        let (window, head) = (Buffer::default(), Vec::new());
        Self {
            input,
            ended: false,
            window,
            window_offset: 0,
            head,
            revisited_bytes: 0,
            tries_ahead: 0,
            farthest_try_offset: 0,
            had_to_search: false,
            skipped_only_zeros: true,
        }
    }

    pub fn bytes_read(&self) -> u64 {
        self.window_offset + self.window.len() as u64
    }

    /// Whether the last [`next`](Self::next) found nothing at the offset it was given.
    pub fn had_to_search(&self) -> bool {
        self.had_to_search
    }

    /// Whether the last [`next`](Self::next) stepped over nothing but zeros.
    pub fn skipped_only_zeros(&self) -> bool {
        self.skipped_only_zeros
    }

    /// The error of an ordinary reader, for an input in which there was no landmark.
    pub fn why_not_a_frame(&self) -> Error {
        FrameReader::new(Slice::new(&self.head)).next_header().err().unwrap_or(Error::Foreign { looks_like: None })
    }

    /// The landmark to go on from, at `offset` or later. The input before `offset` is forgotten.
    ///
    /// A stored block can hold a whole `.huf` file, whose headers are just as sound. So a landmark
    /// that is not plainly the next is taken only if the frame does not go on within a block's length.
    pub fn next(&mut self, offset: u64, sought: Sought) -> Result<Option<Found>> {
        self.skipped_only_zeros = true;
        let mut start = offset;
        let first = loop {
            self.forget_before(start);
            let Some(&byte) = self.bytes(start, 1)?.first() else { return Ok(None) };
            match self.landmark_at(start)? {
                Some(found) => break found,
                None => (start, self.skipped_only_zeros) = (start + 1, self.skipped_only_zeros && byte == 0),
            }
        };
        self.had_to_search = start > offset;
        if self.had_to_search && !sought.is_plainly_next(&first) {
            for ahead in start..offset + (MAX_BLOCK_BYTES + 2 * MAX_HEADER_BYTES) as u64 {
                let Some(&byte) = self.bytes(ahead, 1)?.first() else { break };
                let could_be_tag = Header::is_known_tag(byte);
                if !self.may_revisit(start, 1) || could_be_tag && !self.may_try(start, ahead) {
                    break;
                } else if could_be_tag
                    && let Some(found) = self.landmark_at(ahead)?
                    && sought.is_continued_by(&found)
                    && !self.is_inner_end(&found)?
                {
                    return Ok(Some(found));
                }
            }
        }
        Ok(Some(first))
    }

    /// Where to look next. If no header follows the payload, bytes may have been cut out of it, and
    /// the next header may lie inside.
    pub fn resume_after_bad_payload(&mut self, payload: Range<u64>) -> Result<u64> {
        let header_follows = matches!(self.landmark_at(payload.end)?, Some((Landmark::Header(_), _)));
        let present_bytes = payload.end.min(self.bytes_read()) - payload.start;
        Ok(if !header_follows && self.may_revisit(payload.start, present_bytes) { payload.start } else { payload.end })
    }

    /// The `len` bytes from `offset`, or as many as the input has.
    pub fn bytes(&mut self, offset: u64, len: usize) -> Result<&[u8]> {
        while !self.ended && self.bytes_read() < offset + len as u64 {
            let room = self.window.try_room(READ_BYTES)?;
            let read_bytes = read_some(&mut self.input, room)?;
            self.head.extend(room[..read_bytes].iter().take(64 - self.head.len()));
            self.window.advance(read_bytes);
            self.ended = read_bytes == 0;
        }
        let rest = self.window.get((offset - self.window_offset) as usize..).unwrap_or_default();
        Ok(&rest[..len.min(rest.len())])
    }

    fn landmark_at(&mut self, offset: u64) -> Result<Option<Found>> {
        let bytes = self.bytes(offset, MAX_HEADER_BYTES)?;
        if bytes.starts_with(&FRAME_START) {
            return Ok(Some((Landmark::FrameStart, offset..offset + FRAME_START_BYTES as u64)));
        }
        Ok(Header::at_start_of(bytes).map(|(header, len)| (Landmark::Header(header), offset..offset + len as u64)))
    }

    /// A true end marker is followed by a frame, padding or nothing.
    fn is_inner_end(&mut self, (landmark, place): &Found) -> Result<bool> {
        let is_end = matches!(landmark, Landmark::Header(Header::End { .. }));
        Ok(is_end && self.bytes(place.end, 1)?.iter().any(|&byte| byte != 0 && byte != MAGIC[0]))
    }

    fn may_revisit(&mut self, progress_offset: u64, bytes: u64) -> bool {
        let is_affordable =
            self.revisited_bytes + bytes <= REVISITS_PER_BYTE * (progress_offset + MAX_BLOCK_BYTES as u64);
        self.revisited_bytes += if is_affordable { bytes } else { 0 };
        is_affordable
    }

    fn may_try(&mut self, progress_offset: u64, offset: u64) -> bool {
        self.farthest_try_offset = self.farthest_try_offset.max(offset);
        let is_affordable = self.tries_ahead < TRIES_PER_BYTE * (progress_offset + self.farthest_try_offset);
        self.tries_ahead += u64::from(is_affordable);
        is_affordable
    }

    /// Moves the window only once half of it is dead, so that each byte is copied about once.
    fn forget_before(&mut self, offset: u64) {
        let dead_bytes = (offset.min(self.bytes_read()) - self.window_offset) as usize;
        if dead_bytes >= READ_BYTES && 2 * dead_bytes >= self.window.len() {
            self.window.remove_front(dead_bytes);
            self.window_offset += dead_bytes as u64;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_short_flood_of_tags_is_not_searched_again_from_each_landmark() {
        let mut stretch = vec![0xC8; 100];
        Header::End { position: 0 }.write(&mut stretch);
        let flood = stretch.repeat(200);
        let (mut scanner, mut offset, mut landmarks) = (Scanner::new(&flood[..]), 0, 0);
        while let Some((_, place)) =
            scanner.next(offset, Sought { frame_id: None, position: 0, since_offset: offset }).unwrap()
        {
            (offset, landmarks) = (place.end, landmarks + 1);
        }
        assert_eq!(landmarks, 200);
        assert!(scanner.revisited_bytes <= 5 * flood.len() as u64, "{}", scanner.revisited_bytes);
    }
}

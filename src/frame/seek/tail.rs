//! Finds the indexes of a file from its end, frame by frame.
//!
//! What is found here is only a claim, for the file may be cut, or end in a stored `.huf` file. The navigator believes
//! it when it comes, from the front, to a frame with that offset and id.

use std::io::{Read, Seek};
use std::ops::Range;

use crate::error::Result;
use crate::frame::header::{Header, MAX_BLOCK_BYTES, MAX_HEADER_BYTES};
use crate::frame::index::{Index, LengthField};
use crate::frame::source::{Source, Stream};

/// One read of this length holds the index of a gigabyte.
const TAIL_BYTES: usize = 4096;
/// Tape and `dd` pad a file to a whole record. Behind more zeros than this, no index is looked for.
const MAX_PADDING_BYTES: usize = 64 * 1024;
/// Bounds the memory for a file of very many frames. Those before them are walked.
const MAX_FRAMES: usize = 1 << 16;

/// A frame, as its index describes it.
#[derive(Clone)]
pub struct IndexedFrame {
    pub offsets: Range<u64>,
    pub id: u32,
    /// Of its original.
    pub length: u64,
}

/// The frames with an index that the input ends in, first to last. It leaves the source anywhere.
pub fn indexed_frames(source: &mut Stream<impl Read + Seek>) -> Result<Vec<IndexedFrame>> {
    let mut frames = Vec::new();
    let Some(mut end) = source.jump_to_end() else { return Ok(frames) };
    let mut tail = bytes_before(source, end, TAIL_BYTES)?;
    if tail.iter().rev().take(TAIL_BYTES - MAX_HEADER_BYTES).all(|&byte| byte == 0) {
        tail = bytes_before(source, end, MAX_PADDING_BYTES)?;
    }
    // An end marker's check may itself end in zeros.
    let zeros = tail.iter().rev().take_while(|&&byte| byte == 0).count();
    let ends_frame = |&padding: &usize| end_marker(&tail[..tail.len() - padding]).is_some();
    let Some(padding_bytes) = (zeros.saturating_sub(3)..=zeros).find(ends_frame) else { return Ok(frames) };
    end -= padding_bytes as u64;
    while frames.len() < MAX_FRAMES
        && let Some((frame, _)) = index_before(source, end)?
    {
        end = frame.offsets.start;
        frames.push(frame);
    }
    frames.reverse();
    Ok(frames)
}

/// The frame that ends at `end`, and its index, if it has a sound one.
pub fn index_before(source: &mut Stream<impl Read + Seek>, end: u64) -> Result<Option<(IndexedFrame, Index)>> {
    // A short read would leave the rest of the index to be fetched apart.
    let tail = bytes_before(source, end, if source.holds(end) { MAX_HEADER_BYTES } else { TAIL_BYTES })?;
    let Some((length, marker_bytes)) = end_marker(tail) else { return Ok(None) };
    let Some(&length_field) = tail[..tail.len() - marker_bytes].last_chunk::<{ size_of::<LengthField>() }>() else {
        return Ok(None);
    };
    let (payload_bytes, payload_end) = (u32::from_le_bytes(length_field) as usize, end - marker_bytes as u64);
    if length == 0 || payload_bytes > MAX_BLOCK_BYTES / 8 {
        return Ok(None);
    }
    let bytes = bytes_before(source, payload_end, MAX_HEADER_BYTES + payload_bytes)?;
    let Some((before, payload)) = bytes.len().checked_sub(payload_bytes).map(|at| bytes.split_at(at)) else {
        return Ok(None);
    };
    let describe = |(header, header_bytes): (Header, usize)| {
        let Header::Index(header) = header else { return None };
        let is_sound = header.position == length && header.is_checksum_of(payload);
        let (index, index_offset) = Index::read(payload, length).ok().filter(|_| is_sound)?;
        let start = (payload_end - (header_bytes + payload_bytes) as u64).checked_sub(index_offset)?;
        Some((IndexedFrame { offsets: start..end, id: header.frame_id, length }, index))
    };
    Ok(header_at_end_of(before).and_then(describe))
}

/// The `position` and the length of the end marker that `bytes` end with.
fn end_marker(bytes: &[u8]) -> Option<(u64, usize)> {
    match header_at_end_of(bytes)? {
        (Header::End { position }, len) => Some((position, len)),
        _ => None,
    }
}

fn header_at_end_of(bytes: &[u8]) -> Option<(Header, usize)> {
    (1..=bytes.len().min(MAX_HEADER_BYTES))
        .find_map(|len| Header::at_start_of(&bytes[bytes.len() - len..]).filter(|&(_, found_len)| found_len == len))
}

/// The `len` bytes before `end`, or as many as there are; none if the input is shorter than `end`.
fn bytes_before(source: &mut Stream<impl Read + Seek>, end: u64, len: usize) -> Result<&[u8]> {
    let len = end.min(len as u64) as usize;
    source.jump(end - len as u64)?;
    Ok(source.peek(len)?.get(..len).unwrap_or_default())
}

//! The coder for an array of bytes whose length the reader knows: a row of segments, each with its
//! own trie. Planes code their arrays with it too, and the later methods with its [`tight`] form.

mod spelling;
#[cfg(test)]
mod tests;
pub mod tight;

use super::bitmap::{BitmapReader, BitmapWriter};
use super::by_node::{self, Coder};
use super::segments::Tally;
use super::{Effort, Lists, serial};
use crate::bits::{Buffer, Cursor};
use crate::error::Damage;
use crate::method::Method;
use crate::options::Options;
use crate::prefix::Symbol;
use crate::prefix::estimate::PREORDER_BITS_PER_LEAF;
use crate::prefix::lengths::Lengths;

/// The `layout` in the low two bits of a segment's head, under its length.
const STORED: u64 = 0;
const SERIAL: u64 = 1;
const BY_NODE: u64 = 2;
const LAYOUT_BITS: u32 = 2;

/// A shorter segment is laid out serially. By node is faster, but pads each node to a byte.
const MIN_BY_NODE_BYTES: usize = 1024;

const BAD_SEGMENT_LENGTH: Damage = Damage("a segment is empty or runs past the end");

/// How tries are built, and how hard to look for the places to change them.
#[derive(Clone, Copy)]
pub struct Style {
    method: Method,
    /// Finds the segments.
    pub effort: Effort,
}

impl Style {
    /// The style for a block's own bytes, or its planes.
    pub fn of(options: &Options) -> Self {
        let effort = match options.level {
            _ if options.is_thorough() => Effort::Thorough,
            ..=2 => Effort::Rough,
            3..=4 => Effort::Sampled,
            _ => Effort::Exact,
        };
        Self { method: options.method, effort }
    }
}

/// Appends the coded form of `bytes`, which is nothing if they are empty.
pub fn encode(bytes: &[u8], style: Style, lists: &mut Lists, payload: &mut Buffer) {
    lists.segments.for_each(bytes, style.effort, PREORDER_BITS_PER_LEAF, |segment, tally| {
        let start = payload.len();
        if let Some(tally) = tally {
            encode_segment(segment, tally, style.method, &mut lists.by_node, &mut lists.serial, payload);
            if payload.len() - start < segment.len() {
                return;
            }
            payload.truncate(start);
        }
        push_stored(segment.len(), payload).copy_from_slice(segment);
    });
}

/// Appends a segment of `len` bytes, one or more, that is not coded. The caller must set them.
pub fn push_stored(len: usize, payload: &mut Buffer) -> &mut [u8] {
    payload.push_varint(head(len, STORED));
    let start = payload.len();
    payload.room(len);
    payload.advance(len);
    &mut payload[start..]
}

/// Reads an array of `len` bytes with no copy, if it is one stored segment.
pub fn take_if_stored<'a>(payload: &mut Cursor<'a>, len: usize) -> Option<&'a [u8]> {
    let mut ahead = Cursor::new(payload.rest());
    let bytes = (ahead.varint() == Ok(head(len, STORED))).then(|| ahead.take(len).ok())??;
    *payload = ahead;
    Some(bytes)
}

fn encode_segment(
    segment: &[u8],
    tally: Tally<'_>,
    method: Method,
    coder: &mut Coder,
    serial: &mut serial::Coder,
    payload: &mut Buffer,
) {
    if segment.len() < MIN_BY_NODE_BYTES {
        serial.build(method, tally.counts);
        payload.push_varint(head(segment.len(), SERIAL));
        serial.encode(u8::BITS, segment.iter().copied().map(Symbol::from), payload);
    } else {
        payload.push_varint(head(segment.len(), BY_NODE));
        let mut lengths = Lengths::default();
        match method {
            Method::ShannonFano => lengths.set_from_trie(tally.counts, serial.build(method, tally.counts)),
            _ => tally.set_lengths(segment.len(), &mut lengths),
        }
        coder.plan().set_lengths(&lengths);
        by_node::preorder::write(coder.plan(), payload);
        coder.write_passes(segment, BitmapWriter::new(payload, true));
    }
}

fn head(len: usize, layout: u64) -> u64 {
    (len as u64) << LAYOUT_BITS | layout
}

/// Undoes [`encode`], and sets every byte of `bytes`.
pub fn decode(payload: &mut Cursor<'_>, mut bytes: &mut [u8], lists: &mut Lists) -> Result<(), Damage> {
    while !bytes.is_empty() {
        let head = payload.varint()?;
        let len = usize::try_from(head >> LAYOUT_BITS).ok().filter(|len| (1..=bytes.len()).contains(len));
        let len = len.ok_or(BAD_SEGMENT_LENGTH)?;
        match head & ((1 << LAYOUT_BITS) - 1) {
            STORED => bytes[..len].copy_from_slice(payload.take(len)?),
            SERIAL => lists.serial.decode(payload, u8::BITS, len, |index, symbol| bytes[index] = symbol as u8)?,
            BY_NODE => {
                by_node::preorder::read(payload, lists.by_node.plan())?;
                let mut reader = BitmapReader::new(payload);
                lists.by_node.read_passes(&mut reader, true, bytes, len)?;
                reader.finish(payload)?;
            }
            _ => return Err(Damage("a segment has an unknown layout")),
        }
        bytes = &mut bytes[len..];
    }
    Ok(())
}

//! The coder for an array of bytes whose length the reader knows: a row of segments, each with its
//! own trie. Planes and LZ77 code their arrays with it too.

use super::by_node::{self, Lists};
use super::segments::{self, Effort};
use super::serial;
use crate::bits::{Buffer, Cursor};
use crate::error::Damage;
use crate::options::Options;
use crate::prefix::count::{self, ByteCounts};
use crate::prefix::{Builder, Symbol};

/// The `layout` in the low two bits of a segment's head, under its length.
const STORED: u64 = 0;
const SERIAL: u64 = 1;
const BY_NODE: u64 = 2;
const LAYOUT_BITS: u32 = 2;

/// A shorter segment is laid out serially. By node is faster, but pads each node to a byte.
const MIN_BY_NODE_BYTES: usize = 1024;

/// How tries are built, and how hard to look for the places to change them.
#[derive(Clone, Copy)]
pub struct Style {
    /// Builds each segment's trie.
    pub build: Builder,
    /// Finds the segments.
    pub effort: Effort,
}

impl Style {
    /// The style for a block's own bytes, or its planes.
    pub fn of(options: &Options) -> Self {
        let effort = match options.level {
            _ if options.is_thorough() => Effort::Thorough,
            ..=2 => Effort::Sampled,
            _ => Effort::Exact,
        };
        Self { build: super::builder(options.method), effort }
    }
}

/// Appends the coded form of `bytes`, which is nothing if they are empty.
pub fn encode(bytes: &[u8], style: Style, lists: &mut Lists, payload: &mut Buffer) {
    segments::for_each(bytes, style.effort, |segment, counts, cost| {
        let start = payload.len();
        if cost.total_bits() < 8.0 * segment.len() as f32 {
            encode_segment(segment, counts, style.build, lists, payload);
            if payload.len() - start < segment.len() {
                return;
            }
            payload.truncate(start);
        }
        store(segment, payload);
    });
}

/// Appends non-empty `bytes` as one segment that is not coded.
pub fn store(bytes: &[u8], payload: &mut Buffer) {
    push_head(bytes, STORED, payload);
    payload.extend(bytes);
}

fn encode_segment(segment: &[u8], counts: &ByteCounts, build: Builder, lists: &mut Lists, payload: &mut Buffer) {
    let trie = build(&count::frequencies(counts));
    if segment.len() < MIN_BY_NODE_BYTES {
        push_head(segment, SERIAL, payload);
        serial::encode(&trie, u8::BITS, segment.iter().copied().map(Symbol::from), payload);
    } else {
        push_head(segment, BY_NODE, payload);
        by_node::encode(&trie, segment, lists, payload);
    }
}

fn push_head(segment: &[u8], layout: u64, payload: &mut Buffer) {
    payload.push_varint((segment.len() as u64) << LAYOUT_BITS | layout);
}

/// Undoes [`encode`], and sets every byte of `bytes`.
pub fn decode(payload: &mut Cursor<'_>, mut bytes: &mut [u8], lists: &mut Lists) -> Result<(), Damage> {
    while !bytes.is_empty() {
        let head = payload.varint()?;
        let len = usize::try_from(head >> LAYOUT_BITS).ok().filter(|len| (1..=bytes.len()).contains(len));
        let len = len.ok_or(Damage("a segment is empty or runs past the end"))?;
        match head & ((1 << LAYOUT_BITS) - 1) {
            STORED => bytes[..len].copy_from_slice(payload.take(len)?),
            SERIAL => serial::decode(payload, u8::BITS, len, |index, symbol| bytes[index] = symbol as u8)?,
            BY_NODE => by_node::decode(payload, bytes, len, lists)?,
            _ => return Err(Damage("a segment has an unknown layout")),
        }
        bytes = &mut bytes[len..];
    }
    Ok(())
}

/// The arrays of the later methods.
pub mod tight {
    pub use super::{decode, encode};
}

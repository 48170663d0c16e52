//! Writes a block: stored, in the fixed code, or in a code of its own.

use super::code::Code;
use super::header::Header;
use super::token::{Counts, Token};
use crate::kernels::deflate::{BitSink, Cpu, Field};

const MAX_STORED_BYTES: usize = u16::MAX as usize;
/// The most that a stored block takes beside its bytes: its kind, padding, and its length twice.
const STORED_OVERHEAD_BYTES: usize = 6;

#[derive(Clone, Copy)]
enum Kind {
    Stored,
    Fixed,
    Dynamic,
}

/// What a block stands for.
pub struct Body<'a> {
    pub original: &'a [u8],
    /// `None` if every byte is a literal.
    pub tokens: Option<&'a [Token]>,
    pub counts: &'a Counts,
}

/// Enough for `blocks` that stand for `original_bytes`, since none is longer than it would be stored.
pub fn room_bytes(original_bytes: usize, blocks: usize) -> usize {
    original_bytes + (original_bytes / MAX_STORED_BYTES + blocks + 1) * STORED_OVERHEAD_BYTES + BitSink::SLACK_BYTES
}

pub fn write(cpu: Cpu, body: &Body, is_last: bool, sink: &mut BitSink) {
    let code = Code::fitting(body.counts);
    let header = Header::of(&code);
    let dynamic_bits = header.bits() + code.body_bits(body.counts);
    let fixed_bits = Code::FIXED.body_bits(body.counts);
    let stored_bits = 8 * (body.original.len() + 4 * body.original.len().div_ceil(MAX_STORED_BYTES));
    if stored_bits < dynamic_bits.min(fixed_bits) {
        let mut parts = body.original.chunks(MAX_STORED_BYTES).peekable();
        while let Some(part) = parts.next() {
            write_stored(part, is_last && parts.peek().is_none(), sink);
        }
    } else if fixed_bits <= dynamic_bits {
        start(Kind::Fixed, is_last, sink);
        write_coded(cpu, body, &Code::FIXED, sink);
    } else {
        start(Kind::Dynamic, is_last, sink);
        header.write(sink);
        write_coded(cpu, body, &code, sink);
    }
}

/// Adds an empty stored block if the last one ended inside a byte.
pub fn reach_byte_boundary(sink: &mut BitSink) {
    if !sink.is_at_byte_boundary() {
        write_stored(&[], false, sink);
    }
}

fn start(kind: Kind, is_last: bool, sink: &mut BitSink) {
    sink.put(Field::new(u32::from(is_last) | (kind as u32) << 1, 3));
}

fn write_stored(bytes: &[u8], is_last: bool, sink: &mut BitSink) {
    start(Kind::Stored, is_last, sink);
    let len = bytes.len() as u16;
    sink.put_bytes([len.to_le_bytes(), (!len).to_le_bytes()].as_flattened());
    sink.put_bytes(bytes);
}

fn write_coded(cpu: Cpu, body: &Body, code: &Code, sink: &mut BitSink) {
    let (fields, end_of_block) = code.fields();
    match body.tokens {
        Some(tokens) => cpu.put_tokens(tokens, &fields, sink),
        None => cpu.put_literals(body.original, &fields, sink),
    }
    sink.put(end_of_block);
}

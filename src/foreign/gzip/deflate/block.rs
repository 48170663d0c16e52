//! Writes a block: stored, in the fixed code, or in a code of its own.

use super::code::Code;
use super::header::Header;
use super::split::Stretch;
use super::token::Token;
use crate::kernels::deflate::{BitSink, Cpu, Field};

/// Whether a block is the last, and its kind.
const START_BITS: u32 = 3;
const MAX_STORED_BYTES: usize = u16::MAX as usize;
/// The most that a stored block takes beside its bytes: its kind, padding, and its length twice.
const STORED_OVERHEAD_BYTES: usize = 6;

#[derive(Clone, Copy)]
enum Kind {
    Stored,
    Fixed,
    Dynamic,
}

/// Enough for `blocks` that stand for `original_bytes`, since none is longer than it would be stored.
pub fn room_bytes(original_bytes: usize, blocks: usize) -> usize {
    original_bytes + (original_bytes / MAX_STORED_BYTES + blocks + 1) * STORED_OVERHEAD_BYTES + BitSink::SLACK_BYTES
}

/// A way to write a block.
#[expect(clippy::large_enum_variant, reason = "it is the usual variant, and only one is held at a time")]
enum Way {
    Stored,
    Fixed,
    Dynamic(Code, Header),
}

/// The shortest way to write `block`, and its bits.
fn best_way(block: &Stretch) -> (Way, usize) {
    let code = Code::fitting(&block.counts);
    let header = Header::of(&code);
    let dynamic_bits = header.bits() + code.body_bits(&block.counts);
    let fixed_bits = Code::FIXED.body_bits(&block.counts);
    let stored_bits = 8 * (block.bytes.len() + 4 * block.bytes.len().div_ceil(MAX_STORED_BYTES));
    if stored_bits < dynamic_bits.min(fixed_bits) {
        (Way::Stored, stored_bits)
    } else if fixed_bits <= dynamic_bits {
        (Way::Fixed, fixed_bits)
    } else {
        (Way::Dynamic(code, header), dynamic_bits)
    }
}

/// The length of `block`, but for the padding of a stored one.
pub fn bits(block: &Stretch) -> usize {
    START_BITS as usize + best_way(block).1
}

/// The code that `block` would be written in, or might be if it were not stored.
pub fn best_code(block: &Stretch) -> Code {
    match best_way(block).0 {
        Way::Dynamic(code, _) => code,
        Way::Fixed | Way::Stored => Code::FIXED,
    }
}

/// Writes `block`, which is a stretch of `bytes` and of `tokens`; without tokens, every byte is a literal.
pub fn write(cpu: Cpu, block: &Stretch, bytes: &[u8], tokens: Option<&[Token]>, is_last: bool, sink: &mut BitSink) {
    let bytes = &bytes[block.bytes.clone()];
    let code = match best_way(block).0 {
        Way::Stored => {
            let mut parts = bytes.chunks(MAX_STORED_BYTES).peekable();
            while let Some(part) = parts.next() {
                write_stored(part, is_last && parts.peek().is_none(), sink);
            }
            return;
        }
        Way::Fixed => {
            start(Kind::Fixed, is_last, sink);
            Code::FIXED
        }
        Way::Dynamic(code, header) => {
            start(Kind::Dynamic, is_last, sink);
            header.write(sink);
            code
        }
    };
    let (fields, end_of_block) = code.fields();
    match tokens {
        Some(tokens) => cpu.put_tokens(&tokens[block.tokens.clone()], &fields, sink),
        None => cpu.put_literals(bytes, &fields, sink),
    }
    sink.put(end_of_block);
}

/// Adds an empty stored block if the last one ended inside a byte.
pub fn reach_byte_boundary(sink: &mut BitSink) {
    if !sink.is_at_byte_boundary() {
        write_stored(&[], false, sink);
    }
}

fn start(kind: Kind, is_last: bool, sink: &mut BitSink) {
    sink.put(Field::new(u32::from(is_last) | (kind as u32) << 1, START_BITS));
}

fn write_stored(bytes: &[u8], is_last: bool, sink: &mut BitSink) {
    start(Kind::Stored, is_last, sink);
    let len = bytes.len() as u16;
    sink.put_bytes([len.to_le_bytes(), (!len).to_le_bytes()].as_flattened());
    sink.put_bytes(bytes);
}

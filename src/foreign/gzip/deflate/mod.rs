//! The deflate coder (RFC 1951).
//!
//! A parser turns the text into [`token`]s and counts them in short stretches; [`split`] joins the stretches
//! into blocks; and each [`block`] is written in whichever of the three ways is the shortest.

mod block;
mod buckets;
mod code;
mod header;
mod lazy;
mod lengths;
mod prices;
mod search;
mod split;
mod token;

use std::ops::Range;

use block::Body;
use split::Stretch;
use token::{Counts, MAX_MATCH_BYTES, Token};

use crate::bits::Buffer;
use crate::kernels::deflate::{BitSink, COMPARED_BYTES, Cpu};
use crate::prefix::count::count_bytes;

/// How far back a match may start.
pub const WINDOW_BYTES: usize = 32 * 1024;
/// How far past the end of a text its comparisons may look.
pub const PADDING_BYTES: usize = MAX_MATCH_BYTES.next_multiple_of(COMPARED_BYTES) + COMPARED_BYTES;
/// Without matches, a block may end after each this many bytes.
const LITERAL_STRETCH_BYTES: usize = 32 * 1024;

/// How hard to look for matches.
#[derive(Clone, Copy)]
pub enum Effort {
    /// Not at all.
    CodesOnly,
    /// 1 to 9.
    Level(u32),
}

/// The bytes to code, with what a parser may see around them. Positions count from the start of `bytes`.
#[derive(Clone, Copy)]
pub struct Text<'a> {
    /// [`WINDOW_BYTES`], then the bytes to code, then [`PADDING_BYTES`] of zeros.
    pub bytes: &'a [u8],
    /// The earliest position that holds input. Nothing before it may be matched.
    pub first: usize,
}

impl Text<'_> {
    /// The positions to code.
    fn own(self) -> Range<usize> {
        WINDOW_BYTES..self.bytes.len() - PADDING_BYTES
    }
}

/// A text as tokens, in stretches that follow one another.
#[derive(Default)]
struct Parse {
    tokens: Vec<Token>,
    stretches: Vec<Stretch>,
}

/// One thread's working memory. Nothing in it outlives a text.
#[derive(Default)]
pub struct Deflater {
    parse: Parse,
    lazy: lazy::Memory,
}

impl Deflater {
    /// Appends blocks for `text`, which must not be empty, up to a byte boundary.
    pub fn code(&mut self, text: Text, effort: Effort, is_last: bool, coded: &mut Buffer) {
        let (cpu, parse) = (Cpu::best(), &mut self.parse);
        parse.stretches.clear();
        match effort {
            Effort::CodesOnly => count_literals(text, &mut parse.stretches),
            Effort::Level(level) => lazy::parse(cpu, text, level, &mut self.lazy, parse),
        }
        split::join(cpu, &mut parse.stretches);

        let mut sink = BitSink::new(coded.room(block::room_bytes(text.own().len(), parse.stretches.len())));
        for (index, stretch) in parse.stretches.iter().enumerate() {
            let tokens = (!matches!(effort, Effort::CodesOnly)).then(|| &parse.tokens[stretch.tokens.clone()]);
            let body = Body { original: &text.bytes[stretch.bytes.clone()], tokens, counts: &stretch.counts };
            block::write(cpu, &body, is_last && index + 1 == parse.stretches.len(), &mut sink);
        }
        if !is_last {
            block::reach_byte_boundary(&mut sink);
        }
        let len = sink.finish();
        coded.advance(len);
    }
}

fn count_literals(text: Text, stretches: &mut Vec<Stretch>) {
    for start in text.own().step_by(LITERAL_STRETCH_BYTES) {
        let bytes = start..text.own().end.min(start + LITERAL_STRETCH_BYTES);
        let counts = Counts::of_literals(&count_bytes(&text.bytes[bytes.clone()]));
        stretches.push(Stretch { bytes, tokens: 0..0, counts });
    }
}

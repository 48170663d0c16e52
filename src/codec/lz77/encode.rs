//! Sorts sequences into arrays, and writes a section whenever they are full.

use super::format::*;
use super::parse;
use crate::bits::Buffer;
use crate::codec::huffman::array::{self, Style};
use crate::codec::huffman::{Effort, Lists};
use crate::codec::{Coding, LZ77, Scratch};
use crate::options::Options;

/// Sequences are gathered this many at a time, so that the parser's loop and the sorting loop each
/// keep their own variables in registers.
const BATCH_SEQUENCES: usize = 512;
/// A section also ends once it has this many literals, so that the reader's copy of them stays in L2.
const SECTION_LITERAL_BYTES: usize = 384 * 1024;
/// Short stretches of literals are moved as this many bytes, which needs no loop.
const WIDE_BYTES: usize = 32;

/// Writes `block` as sections: each of seven arrays, with its length in front.
pub fn encode(block: &[u8], options: &Options, scratch: &mut Scratch, payload: &mut Buffer) -> &'static Coding {
    let mut style = Style::of(options);
    // The arrays are a fraction of the block, so sampling them would save next to no time.
    style.effort = if options.is_thorough() { Effort::Thorough } else { Effort::Exact };
    let arrays = &mut scratch.lz77.arrays;
    arrays.all().into_iter().for_each(Buffer::clear);
    let mut sections = Sections {
        unsorted: block,
        recent: Recent::default(),
        arrays,
        style,
        lists: &mut scratch.lists,
        payload,
        literal_bytes: 0,
    };
    let (mut batch, mut len) = ([Sequence::default(); BATCH_SEQUENCES], 0);
    parse::run(block, options.level, &mut scratch.lz77.tables, |sequence| {
        batch[len % BATCH_SEQUENCES] = sequence;
        len += 1;
        if len % BATCH_SEQUENCES == 0 {
            sections.add(&batch);
        }
    });
    sections.add(&batch[..len % BATCH_SEQUENCES]);
    sections.arrays.literals.extend(sections.unsorted);
    sections.write();
    scratch.lz77.literal_bytes = sections.literal_bytes;
    &LZ77
}

struct Sections<'a> {
    unsorted: &'a [u8],
    recent: Recent,
    arrays: &'a mut Arrays,
    style: Style,
    lists: &'a mut Lists,
    payload: &'a mut Buffer,
    literal_bytes: usize,
}

impl Sections<'_> {
    #[inline(never)]
    fn add(&mut self, batch: &[Sequence]) {
        self.add_lengths_and_literals(batch);
        self.add_distances(batch);
        if self.arrays.tokens.len() >= MAX_SECTION_SEQUENCES || self.arrays.literals.len() >= SECTION_LITERAL_BYTES {
            self.write();
        }
    }

    fn add_lengths_and_literals(&mut self, batch: &[Sequence]) {
        let Arrays { literals, tokens, literal_extras, match_extras, .. } = self.arrays;
        let all_literal_bytes = batch.iter().map(|sequence| sequence.literal_bytes as usize).sum();
        let (mut source, mut target) = (self.unsorted, literals.room(all_literal_bytes + WIDE_BYTES));
        for (&Sequence { literal_bytes, match_bytes, .. }, token_byte) in batch.iter().zip(tokens.room(batch.len())) {
            *token_byte = token(literal_bytes, match_bytes);
            push_extra(literal_bytes, LITERAL_ESCAPE, literal_extras);
            push_extra(match_bytes - MIN_MATCH_BYTES, MATCH_ESCAPE, match_extras);
            let len = literal_bytes as usize;
            match source.first_chunk::<WIDE_BYTES>() {
                Some(wide) if len <= WIDE_BYTES => target[..WIDE_BYTES].copy_from_slice(wide),
                _ => target[..len].copy_from_slice(&source[..len]),
            }
            (source, target) = (&source[len + match_bytes as usize..], &mut target[len..]);
        }
        self.unsorted = source;
        literals.advance(all_literal_bytes);
        tokens.advance(batch.len());
    }

    fn add_distances(&mut self, batch: &[Sequence]) {
        let Arrays { heads, middles, lows, .. } = self.arrays;
        let (middle_room, low_room) = (middles.room(BATCH_SEQUENCES), lows.room(BATCH_SEQUENCES));
        let (mut recent, mut middle_count, mut low_count) = (self.recent, 0, 0);
        for (sequence, head) in batch.iter().zip(heads.room(batch.len())) {
            let spelling = recent.spell(sequence.distance);
            recent = recent.after(spelling.head, sequence.distance);
            *head = spelling.head;
            middle_room[middle_count % BATCH_SEQUENCES] = spelling.middle;
            low_room[low_count % BATCH_SEQUENCES] = spelling.low;
            middle_count += usize::from(spelling.head >= FIRST_FAR_HEAD);
            low_count += usize::from(spelling.head >= FIRST_LOW_HEAD);
        }
        self.recent = recent;
        heads.advance(batch.len());
        middles.advance(middle_count);
        lows.advance(low_count);
    }

    fn write(&mut self) {
        if self.arrays.tokens.is_empty() && self.arrays.literals.is_empty() {
            return;
        }
        self.literal_bytes += self.arrays.literals.len();
        for bytes in self.arrays.all() {
            self.payload.push_varint(bytes.len() as u64);
            array::encode(bytes, self.style, self.lists, self.payload);
            bytes.clear();
        }
    }
}

/// Adds what `value` has over `escape`, if it reaches that.
#[inline(always)]
fn push_extra(value: u32, escape: u32, extras: &mut Buffer) {
    if value >= escape + u32::from(LONG_EXTRA) {
        extras.extend(&((value - escape) << 8 | u32::from(LONG_EXTRA)).to_le_bytes());
    } else {
        extras.room(1)[0] = value.wrapping_sub(escape) as u8;
        extras.advance(usize::from(value >= escape));
    }
}

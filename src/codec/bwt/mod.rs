//! Block sorting, after Burrows and Wheeler. Sorting a block's suffixes brings together the bytes that
//! come before the same text, and so makes runs of a few bytes at a time.
//!
//! | step | file |
//! | --- | --- |
//! | Cut the block where its data changes in kind | `parts.rs` |
//! | Make programs, or logs and tables, more repetitive | `../calls.rs`, `recall.rs` |
//! | Sort the suffixes, and undo that | `sort/`, `unsort.rs` |
//! | Take the runs of the bytes before them | `runs.rs` |
//! | Rank each run's byte among the recent ones | `ranks.rs` |
//! | Make a token of a length and a rank | `tokens.rs` |
//! | Send it to a Huffman array by its context | `context.rs`, `arrays.rs` |

mod arrays;
mod context;
mod parts;
mod ranks;
mod recall;
mod runs;
mod sort;
#[cfg(test)]
mod tests;
mod tokens;
mod unsort;

use self::tokens::LongRuns;
use self::unsort::Starts;
use super::calls::Calls;
use super::huffman::Lists;
use super::huffman::array::Style;
use super::room::Room;
use super::{BWT, Coding, KIB, Scratch};
use crate::bits::{Buffer, Cursor};
use crate::error::Damage;
use crate::kernels::Kernels;
use crate::options::Options;

/// How the text that is sorted was made from a part.
const UNFILTERED: u8 = 0;
const CALLS: u8 = 1;
const RECALL: u8 = 2;

/// Below the thorough levels, recall is judged by this share of a part, or by the least sample.
const SAMPLE_ONE_IN: usize = 16;
const MIN_SAMPLE_BYTES: usize = 32 * KIB;

/// The working memory, kept from block to block.
#[derive(Default)]
pub struct Memory {
    /// A part after its filter.
    text: Buffer,
    seen: sort::Seen,
    long_runs: LongRuns,
}

impl Memory {
    /// How much memory it holds.
    pub fn bytes(&self) -> usize {
        self.text.capacity() + self.seen.bytes() + self.long_runs.bytes()
    }
}

/// How many bytes `level` codes at a time. A longer block comes out smaller, and misses the cache more. Twice
/// the length gains so little that where a block happens to end can outweigh it, so the first step is longer.
pub fn block_bytes(level: u32) -> usize {
    match level {
        ..=2 => 1024 * KIB,
        3..=6 => 4096 * KIB,
        _ => 8192 * KIB,
    }
}

/// Appends the payload of `block`.
pub fn encode(block: &[u8], options: &Options, scratch: &mut Scratch, payload: &mut Buffer) -> &'static Coding {
    // Asked for at once, the room need not grow from part to part.
    scratch.room.words(sort::room_words(block.len()));
    for part in parts::cut(block, &mut scratch.room) {
        payload.push_varint(part.len() as u64);
        encode_part(part, options, scratch, payload);
    }
    &BWT
}

/// Recall saves a fifth of many a log, but costs a little where the same numbers also come from far away. So it
/// is tried.
fn encode_part(part: &[u8], options: &Options, scratch: &mut Scratch, payload: &mut Buffer) {
    let sample_bytes = if options.is_thorough() { part.len() } else { part.len() / SAMPLE_ONE_IN };
    let sample_bytes = sample_bytes.max(MIN_SAMPLE_BYTES).min(part.len());
    let sample = &part[(part.len() - sample_bytes) / 2..][..sample_bytes];
    let (start, style) = (payload.len(), Style::of(options));
    if !encode_recalled(sample, style, scratch, payload) {
        return encode_unrecalled(part, style, scratch, payload);
    }
    let middle = payload.len();
    encode_unrecalled(sample, style, scratch, payload);
    let recall_wins = middle - start < payload.len() - middle;
    if sample.len() == part.len() {
        let winner = if recall_wins { start..middle } else { middle..payload.len() };
        payload.copy_within(winner.clone(), start);
        return payload.truncate(start + winner.len());
    }
    payload.truncate(start);
    if !(recall_wins && encode_recalled(part, style, scratch, payload)) {
        encode_unrecalled(part, style, scratch, payload);
    }
}

/// Writes nothing, and says so, if `part` has too little to recall.
fn encode_recalled(part: &[u8], style: Style, scratch: &mut Scratch, payload: &mut Buffer) -> bool {
    let (mut coder, text) = TextCoder::new(scratch);
    let is_worthwhile = recall::encode(part, text);
    if is_worthwhile {
        payload.push(RECALL);
        payload.push_varint(text.len() as u64);
        coder.encode(text, style, payload);
    }
    is_worthwhile
}

fn encode_unrecalled(part: &[u8], style: Style, scratch: &mut Scratch, payload: &mut Buffer) {
    let ((mut coder, text), calls) = (TextCoder::new(scratch), Calls::find(part));
    if calls.is_empty() {
        payload.push(UNFILTERED);
        return coder.encode(part, style, payload);
    }
    payload.push(CALLS);
    calls.write(payload);
    text.reset(part.len()).copy_from_slice(part);
    calls.to_absolute(text);
    coder.encode(text, style, payload);
}

/// Undoes [`encode`].
pub fn decode(payload: &mut Cursor<'_>, mut block: &mut [u8], scratch: &mut Scratch) -> Result<(), Damage> {
    scratch.room.words(decoding_words(block.len()));
    while !block.is_empty() {
        let (part, rest) = block.split_at_mut(payload.length(block.len())?);
        decode_part(payload, part, scratch)?;
        block = rest;
    }
    Ok(())
}

fn decode_part(payload: &mut Cursor<'_>, part: &mut [u8], scratch: &mut Scratch) -> Result<(), Damage> {
    let (mut coder, text) = TextCoder::new(scratch);
    match payload.byte()? {
        UNFILTERED => coder.decode(payload, part),
        CALLS => {
            let calls = Calls::read(payload, part.len())?;
            coder.decode(payload, part)?;
            calls.to_relative(part);
            Ok(())
        }
        RECALL => {
            let text = text.reset(payload.length(part.len())?);
            coder.decode(payload, text)?;
            recall::decode(text, part)
        }
        _ => Err(Damage("a sorted block has an unknown filter")),
    }
}

fn decoding_words(text_bytes: usize) -> usize {
    text_bytes + runs::SLACK_LINKS + arrays::spare_bytes(text_bytes).div_ceil(size_of::<u32>())
}

/// The steps after the filter. Each overwrites the words of the one before it, so that together they take
/// little more than four bytes for each of the text's.
struct TextCoder<'a> {
    room: &'a mut Room,
    seen: &'a mut sort::Seen,
    long_runs: &'a mut LongRuns,
    lists: &'a mut Lists,
}

impl<'a> TextCoder<'a> {
    /// Also gives the buffer for a filtered text.
    fn new(scratch: &'a mut Scratch) -> (Self, &'a mut Buffer) {
        let Scratch { bwt: Memory { text, seen, long_runs }, room, lists, .. } = scratch;
        (Self { room, seen, long_runs, lists }, text)
    }

    fn encode(&mut self, text: &[u8], style: Style, payload: &mut Buffer) {
        let room = self.room.words(sort::room_words(text.len()));
        sort::sort(text, self.seen, room);
        let entries = &mut room[..text.len()];
        let (starts, run_count) = Kernels::best().run(
            #[inline(always)]
            || (Starts::take_from(text, entries), runs::from_entries(entries)),
        );
        starts.write(payload);
        let (runs, spare) = room.split_at_mut(run_count);
        payload.push(runs[0] as u8);
        tokens::from_runs(runs, self.long_runs);
        arrays::write(runs, self.long_runs, bytemuck::cast_slice_mut(spare), style, self.lists, payload);
    }

    fn decode(&mut self, payload: &mut Cursor<'_>, text: &mut [u8]) -> Result<(), Damage> {
        let starts = Starts::read(payload, text.len())?;
        let first_byte = payload.byte()?;
        let (links, spare) = self.room.words(decoding_words(text.len())).split_at_mut(text.len() + runs::SLACK_LINKS);
        // The text's own memory is free until the last step, and no run is shorter than its token.
        let arrays = arrays::read(payload, text, bytemuck::cast_slice_mut(spare), self.lists)?;
        let counts = tokens::to_links(first_byte, arrays, links)?;
        starts.unsort(links, &counts, text);
        Ok(())
    }
}

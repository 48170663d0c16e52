//! Block sorting, after Burrows and Wheeler. Sorting a block's suffixes brings together the bytes that
//! come before the same text, and so makes runs of a few bytes at a time.
//!
//! | step | file |
//! | --- | --- |
//! | Make programs, or logs and tables, more repetitive | `calls.rs`, `recall.rs` |
//! | Sort the suffixes, and undo that | `sort/`, `unsort.rs` |
//! | Take the runs of the bytes before them | `runs.rs` |
//! | Rank each run's byte among the recent ones | `ranks.rs` |
//! | Make a token of a length and a rank | `tokens.rs` |
//! | Send it to a Huffman array by its context | `context.rs`, `arrays.rs` |

mod arrays;
pub mod calls;
mod context;
mod ranks;
mod recall;
mod room;
mod runs;
mod sort;
#[cfg(test)]
mod tests;
mod tokens;
mod unsort;

use self::calls::Calls;
use self::room::Room;
use self::tokens::LongRuns;
use self::unsort::Starts;
use super::huffman::Lists;
use super::huffman::array::Style;
use super::{BWT, Coding, KIB, Scratch};
use crate::bits::{Buffer, Cursor};
use crate::error::Damage;
use crate::options::Options;

/// The payload's first byte: how the text that is sorted was made from the block.
const UNFILTERED: u8 = 0;
const CALLS: u8 = 1;
const RECALL: u8 = 2;

/// Below the thorough levels, recall is judged by this share of a block, or by the least sample.
const SAMPLE_ONE_IN: usize = 16;
const MIN_SAMPLE_BYTES: usize = 32 * KIB;

/// The working memory, kept from block to block.
#[derive(Default)]
pub struct Memory {
    /// The block after its filter.
    text: Buffer,
    coder: TextCoder,
}

impl Memory {
    /// How much memory it holds.
    pub fn bytes(&self) -> usize {
        let TextCoder { room, seen, long_runs } = &self.coder;
        self.text.capacity() + room.bytes() + seen.bytes() + long_runs.bytes()
    }
}

/// How many bytes `level` codes at a time. A longer block comes out smaller, and misses the cache more.
pub fn block_bytes(level: u32) -> usize {
    match level {
        ..=1 => 512 * KIB,
        2 => 1024 * KIB,
        3 | 4 => 2048 * KIB,
        5..=7 => 4096 * KIB,
        _ => 8192 * KIB,
    }
}

/// Appends the payload of `block`.
pub fn encode(block: &[u8], options: &Options, scratch: &mut Scratch, payload: &mut Buffer) -> &'static Coding {
    let (Memory { text, coder }, lists, style) = (&mut scratch.bwt, &mut scratch.lists, Style::of(options));
    let mut encode = |bytes: &[u8], is_recalled: bool, payload: &mut Buffer| {
        if is_recalled {
            if !recall::encode(bytes, text) {
                return false;
            }
            payload.push(RECALL);
            payload.push_varint(text.len() as u64);
            coder.encode(text, style, lists, payload);
        } else {
            coder.encode(filter_calls(bytes, text, payload), style, lists, payload);
        }
        true
    };

    // Recall saves a fifth of many a log, but costs a little where the same numbers also come from far away.
    let sample_bytes = if options.is_thorough() { block.len() } else { block.len() / SAMPLE_ONE_IN };
    let sample_bytes = sample_bytes.max(MIN_SAMPLE_BYTES).min(block.len());
    let sample = &block[(block.len() - sample_bytes) / 2..][..sample_bytes];
    let start = payload.len();
    let mut recall_wins = encode(sample, true, payload);
    if recall_wins {
        let middle = payload.len();
        encode(sample, false, payload);
        recall_wins = middle - start < payload.len() - middle;
        if sample.len() == block.len() {
            let winner = if recall_wins { start..middle } else { middle..payload.len() };
            payload.copy_within(winner.clone(), start);
            payload.truncate(start + winner.len());
            return &BWT;
        }
        payload.truncate(start);
    }
    if !(recall_wins && encode(block, true, payload)) {
        encode(block, false, payload);
    }
    &BWT
}

/// Writes the filter's fields, and gives the text to sort: `block`, or a `copy` with its calls made absolute.
fn filter_calls<'a>(block: &'a [u8], copy: &'a mut Buffer, payload: &mut Buffer) -> &'a [u8] {
    let calls = Calls::find(block);
    if calls.is_empty() {
        payload.push(UNFILTERED);
        return block;
    }
    payload.push(CALLS);
    calls.write(payload);
    copy.reset(block.len()).copy_from_slice(block);
    calls.to_absolute(copy);
    copy
}

/// Undoes [`encode`].
pub fn decode(payload: &mut Cursor<'_>, block: &mut [u8], scratch: &mut Scratch) -> Result<(), Damage> {
    let (Memory { text, coder }, lists) = (&mut scratch.bwt, &mut scratch.lists);
    match payload.byte()? {
        UNFILTERED => coder.decode(payload, block, lists),
        CALLS => {
            let calls = Calls::read(payload, block.len())?;
            coder.decode(payload, block, lists)?;
            calls.to_relative(block);
            Ok(())
        }
        RECALL => {
            let text = text.reset(payload.length(block.len())?);
            coder.decode(payload, text, lists)?;
            recall::decode(text, block)
        }
        _ => Err(Damage("a sorted block has an unknown filter")),
    }
}

/// The steps after the filter. Each overwrites the words of the one before it, so that together they take
/// little more than four bytes for each of the text's.
#[derive(Default)]
struct TextCoder {
    room: Room,
    seen: sort::Seen,
    long_runs: LongRuns,
}

impl TextCoder {
    fn encode(&mut self, text: &[u8], style: Style, lists: &mut Lists, payload: &mut Buffer) {
        let room = self.room.words(sort::room_words(text.len()));
        sort::sort(text, &mut self.seen, room);
        let entries = &mut room[..text.len()];
        Starts::take_from(text, entries).write(payload);
        let run_count = runs::from_entries(entries);
        let (runs, spare) = room.split_at_mut(run_count);
        payload.push(runs[0] as u8);
        tokens::from_runs(runs, &mut self.long_runs);
        arrays::write(runs, &self.long_runs, bytemuck::cast_slice_mut(spare), style, lists, payload);
    }

    fn decode(&mut self, payload: &mut Cursor<'_>, text: &mut [u8], lists: &mut Lists) -> Result<(), Damage> {
        let starts = Starts::read(payload, text.len())?;
        let first_byte = payload.byte()?;
        let link_words = text.len() + runs::SLACK_LINKS;
        let room = self.room.words(link_words + arrays::spare_bytes(text.len()).div_ceil(size_of::<u32>()));
        let (links, spare) = room.split_at_mut(link_words);
        // The text's own memory is free until the last step, and no run is shorter than its token.
        let arrays = arrays::read(payload, text, bytemuck::cast_slice_mut(spare), lists)?;
        let counts = tokens::to_links(first_byte, arrays, links)?;
        starts.unsort(links, &counts, text);
        Ok(())
    }
}

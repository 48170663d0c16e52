//! Levels 1 to 6: a ladder of hash tables, for ever longer strings, and a choice among a few matches in a row.
//!
//! The search itself is a kernel. This steers it by what it has found so far, and cuts its sequences into sections.

use super::{Emit, table_bits};
use crate::codec::lz77::Sequence;
use crate::codec::room::Room;
use crate::kernels::lz77::{CHUNK_BYTES, MAX_CHUNK_SEQUENCES, Prices, Rung, Search};
use crate::prefix::count::ByteCounts;
use crate::prefix::estimate::{Cost, log2};

/// For the only table of a ladder: the length of its strings is fitted to the data.
pub const FITTED: usize = 0;
/// A section has no more sequences, so that the reader's arrays stay in L2 and each takes one pass.
pub const SECTION_SEQUENCES: usize = 1 << 15;
/// A section also ends after about this many bytes, which bounds its literals.
const SECTION_BYTES: usize = 512 * 1024;

/// In a block of up to this length every distance is cheap, and shorter matches pay.
const SHORT_BLOCK_BYTES: usize = 8 * 1024;

/// The search is reviewed after this many bytes, and then after twice as many each time, up to the second figure.
const FIRST_REVIEW_BYTES: usize = 4 * 1024;
const MAX_REVIEW_BYTES: usize = 64 * 1024;

/// After this many bytes without a match, most of the block is skipped.
const PATIENCE_BYTES: usize = 4 * CHUNK_BYTES;
/// Of each stride only the first bytes are searched. The others are recorded at a step that is shorter than those, so
/// a long repeat is found wherever it starts.
const STRIDE_BYTES: usize = 2048;
const STRIDE_SEARCHED_BYTES: usize = 64;
const STRIDE_STEP_BYTES: usize = 61;

/// Until there is a sample.
const FIRST_PRICES: Prices = Prices { literal: 20, sequence: 20, byte: 16, delay: 12 };

/// Has a table of 2^`max_bits` slots for each of `hash_bytes`.
pub fn parse<const LOOKAHEAD: usize, const RUNGS: usize>(
    block: &[u8],
    hash_bytes: [usize; RUNGS],
    max_bits: u32,
    room: &mut Room,
    sequences: &mut Vec<Sequence>,
    emit: Emit<'_>,
) {
    let slot_count = 1 << table_bits(block, max_bits);
    let slots = room.words(RUNGS * slot_count);
    slots.fill(0);
    let short_hash_bytes = if block.len() <= SHORT_BLOCK_BYTES { 4 } else { 5 };
    let mut tables = slots.chunks_mut(slot_count);
    let mut rungs = hash_bytes.map(|hash_bytes| Rung {
        slots: tables.next().unwrap_or_default(),
        hash_bytes: if hash_bytes <= 5 { short_hash_bytes } else { hash_bytes },
    });
    let (mut search, mut sample) = (Search::new(block, FIRST_PRICES), Sample::new());
    let (mut position, mut section_start, mut last_find) = (0, 0, 0);
    let (mut next_review, mut reviewed_count) = (FIRST_REVIEW_BYTES, 0);
    while position < block.len() {
        let count_before = sequences.len();
        position = if position - last_find < PATIENCE_BYTES {
            search.chunk::<LOOKAHEAD>(&mut rungs, position, CHUNK_BYTES, sequences);
            position + CHUNK_BYTES
        } else {
            stride::<LOOKAHEAD>(block, position, &mut search, &mut rungs, sequences)
        };
        position = position.max(search.anchor).min(block.len());
        if sequences.len() > count_before {
            last_find = position;
        }
        let is_full =
            sequences.len() + MAX_CHUNK_SEQUENCES > SECTION_SEQUENCES || position - section_start >= SECTION_BYTES;
        if (is_full || position >= next_review) && position < block.len() {
            sample.add(block, &sequences[reviewed_count..], search.anchor, position);
            search.prices = sample.prices();
            if hash_bytes[0] == FITTED && block.len() > SHORT_BLOCK_BYTES {
                rungs[0].hash_bytes = sample.fitted_hash_bytes(rungs[0].hash_bytes);
            }
            (next_review, reviewed_count) = (position + position.min(MAX_REVIEW_BYTES), sequences.len());
        }
        if is_full && position < block.len() {
            // The last bytes may yet turn out to be the start of a match.
            search.anchor = search.anchor.max(position.saturating_sub(2 * STRIDE_BYTES));
            emit(sequences, search.anchor);
            sequences.clear();
            (section_start, reviewed_count) = (search.anchor, 0);
        }
    }
    if section_start < block.len() {
        emit(sequences, block.len());
    }
}

/// Searches a few bytes from `start`, skips many if they have no match, and returns where to go on.
fn stride<const LOOKAHEAD: usize>(
    block: &[u8],
    start: usize,
    search: &mut Search<'_>,
    rungs: &mut [Rung<'_>],
    sequences: &mut Vec<Sequence>,
) -> usize {
    let (count_before, end) = (sequences.len(), start + STRIDE_SEARCHED_BYTES);
    search.chunk::<LOOKAHEAD>(rungs, start, STRIDE_SEARCHED_BYTES, sequences);
    if sequences.len() > count_before {
        return end;
    }
    for position in (end..end + STRIDE_BYTES).step_by(STRIDE_STEP_BYTES) {
        rungs.iter_mut().for_each(|rung| rung.insert(block, position));
    }
    end + STRIDE_BYTES
}

/// What the latest sequences say about the data.
struct Sample {
    literal_counts: ByteCounts,
    sequence_count: usize,
    /// Only the first bytes of each length count, so that a few long ones do not hide the rest.
    literal_bytes: usize,
    match_bytes: usize,
    raw_bits: usize,
}

impl Sample {
    const ONE_IN: usize = 8;
    const COUNTED_BYTES: usize = 32;
    /// Counts are halved when they have grown past this.
    const MEMORY_EVENTS: usize = 2048;
    /// Fewer say nothing.
    const MIN_EVENTS: usize = 64;

    fn new() -> Self {
        Self { literal_counts: [0; 256], sequence_count: 0, literal_bytes: 0, match_bytes: 0, raw_bits: 0 }
    }

    /// `sequences` end at `anchor`, and the bytes from there to `position` are literals.
    fn add(&mut self, block: &[u8], sequences: &[Sequence], anchor: usize, position: usize) {
        if self.literal_count() > Self::MEMORY_EVENTS {
            self.literal_counts.iter_mut().for_each(|count| *count /= 2);
        }
        if self.sequence_count > Self::MEMORY_EVENTS {
            for count in [&mut self.sequence_count, &mut self.literal_bytes, &mut self.match_bytes, &mut self.raw_bits]
            {
                *count /= 2;
            }
        }
        let pending = &block[anchor.max(position.saturating_sub(Self::MEMORY_EVENTS / 2))..position];
        pending.iter().for_each(|&byte| self.literal_counts[usize::from(byte)] += 1);
        let mut start = anchor;
        for run @ [first, second, ..] in sequences.as_rchunks::<{ Self::ONE_IN }>().1.iter().rev() {
            start -= run.iter().map(|sequence| (sequence.literal_bytes + sequence.match_bytes) as usize).sum::<usize>();
            // The byte where a match failed is like a literal, even if another match covers it.
            for offset in [0, first.literal_bytes as usize / 2] {
                self.literal_counts[usize::from(block[start + offset])] += 1;
            }
            self.literal_bytes += Self::COUNTED_BYTES.min(first.literal_bytes as usize);
            self.match_bytes += Self::COUNTED_BYTES.min(first.match_bytes as usize);
            self.raw_bits += if second.distance == first.distance { 0 } else { second.distance.ilog2() as usize };
            self.sequence_count += 1;
        }
    }

    fn literal_count(&self) -> usize {
        self.literal_counts.iter().sum::<u32>() as usize
    }

    fn prices(&self) -> Prices {
        let count = self.literal_count();
        if count < Self::MIN_EVENTS {
            return FIRST_PRICES;
        }
        let literal = 4.0 * Cost::of(&self.literal_counts).source_bits_per_byte(count).max(1.0);
        // A sequence also has to say how many literals it has, which is dearer where there are many. The price
        // is too low on purpose: taking doubtful matches leaves the literals more alike, and so cheaper.
        let literals_each = self.literal_bytes as f32 / self.sequence_count.max(1) as f32;
        let sequence = 12.0 + 2.0 * log2(1.0 + literals_each);
        // The next match may cover a byte for nothing or not reach it at all. Twice the average has proved right.
        let all = literal * (1 + self.literal_bytes) as f32 + (24 * self.sequence_count + 4 * self.raw_bits) as f32;
        let byte = 1.0 + literal.min(2.0 * all / (1 + self.literal_bytes + self.match_bytes) as f32);
        let [literal, sequence, byte, delay] = [literal, sequence, byte, 0.7 * literal].map(|price| price as i32);
        Prices { literal, sequence, byte, delay }
    }

    /// Where matches are long or cover nearly all, the latest match of a short string hides better ones. Elsewhere
    /// short matches are wanted. A change makes the table forget, so each bound favours the length in use.
    fn fitted_hash_bytes(&self, hash_bytes: usize) -> usize {
        if self.sequence_count < Self::MIN_EVENTS / 2 {
            hash_bytes
        } else if self.match_bytes >= 13 * self.sequence_count {
            8
        } else if self.match_bytes >= self.literal_bytes * if hash_bytes == 5 { 8 } else { 4 } {
            6
        } else {
            5
        }
    }
}

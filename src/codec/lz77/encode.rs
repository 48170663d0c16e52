//! Parses a block, chooses how each section is coded, and writes it.

use super::format::*;
use super::literals::{Plan, Section};
use super::sorted::estimated_bits;
use super::spell::take_apart;
use super::{Memory, parse};
use crate::bits::Buffer;
use crate::codec::calls::Calls;
use crate::codec::huffman::array::{Style, tight};
use crate::codec::huffman::{Effort, Lists};
use crate::codec::{Coding, LZ77, Scratch};
use crate::kernels::lz77::RECENT_CODES;
use crate::options::Options;
use crate::prefix::count::count_bytes;
use crate::prefix::estimate::Cost;

/// Below this level the copy of the block that the filter needs, and undoing it, cost too much time.
const MIN_CALLS_LEVEL: u32 = 4;
/// On monotonous data these levels are tried too, if they are lower. They are quick there.
const QUICK_RIVALS: [u32; 3] = [3, 4, 6];
/// Where a third of the distances are recent ones, as in tables of counters, each choice of the deep parser sets
/// the prices of the next, and more passes can settle on a worse path. There its lower levels are tried too.
const DEEP_RIVALS: [u32; 2] = [7, 8];
/// For a shorter section it takes too much of the time to ask whether it is better without matches.
const MIN_UNMATCHED_BYTES: usize = 16 * 1024;
/// Fewer bytes cannot pay for a map and more tries.
const MIN_SORTED_BYTES: usize = 1024;
/// Sorting slows expanding, so it must save this many bits for each sequence of the section.
const MIN_SORTED_CODES_GAIN_BITS: f32 = 0.1;
const MIN_SORTED_LITERALS_GAIN_BITS: f32 = 0.6;
/// The same for each literal.
const MIN_GAIN_BITS_PER_LITERAL: f32 = 0.15;

/// Writes `block` as a row of sections.
pub fn encode(block: &[u8], options: &Options, scratch: &mut Scratch, payload: &mut Buffer) -> &'static Coding {
    let Memory { tables, arrays, filtered, literal_bytes } = &mut scratch.lz77;
    let block = match (options.level >= MIN_CALLS_LEVEL).then(|| Calls::find(block)) {
        Some(calls) if !calls.is_empty() => {
            payload.push(HAS_CALLS);
            calls.write(payload);
            filtered.reset(block.len()).copy_from_slice(block);
            calls.to_absolute(filtered);
            &filtered[..]
        }
        _ => {
            payload.push(0);
            block
        }
    };
    let mut write = |level: u32, payload: &mut Buffer| {
        arrays.distances.fill(1);
        let mut writer =
            Writer { arrays, style: Style::of(options), lists: &mut scratch.lists, payload, recent_codes: 0, codes: 0 };
        let (mut start, mut literal_bytes) = (0, 0);
        parse::run(block, level, tables, &mut scratch.room, &mut |sequences, end| {
            let last_distance = writer.arrays.distances[RECENT_CODES - 1];
            literal_bytes += writer.write_smaller(Section { block: &block[..end], start, sequences, last_distance });
            start = end;
        });
        (literal_bytes, 3 * writer.recent_codes > writer.codes)
    };
    let start = payload.len();
    let is_table;
    (*literal_bytes, is_table) = write(options.level, payload);
    let tries_quick = options.level > QUICK_RIVALS[0] && is_monotonous(block, payload.len() - start);
    let rivals = QUICK_RIVALS.iter().filter(|_| tries_quick).chain(DEEP_RIVALS.iter().filter(|_| is_table));
    for &level in rivals.filter(|&&level| level < options.level) {
        let rival_start = payload.len();
        let (rival_literal_bytes, _) = write(level, payload);
        *literal_bytes = if keep_shorter(payload, start, rival_start) { rival_literal_bytes } else { *literal_bytes };
    }
    &LZ77
}

/// Whether `block` is little but runs of a few values. There a long match from afar is often worse than the short ones
/// that it replaces, and a deeper search is misled.
fn is_monotonous(block: &[u8], coded_bytes: usize) -> bool {
    const MIN_RATIO: usize = 32;
    const MAX_BITS_PER_BYTE: f32 = 1.7;
    coded_bytes * MIN_RATIO < block.len() || sampled_bits_per_byte(block) < MAX_BITS_PER_BYTE
}

fn sampled_bits_per_byte(bytes: &[u8]) -> f32 {
    const SAMPLE_BYTES: usize = 1024;
    let (mut counts, sample) = ([0; 256], bytes.iter().step_by((bytes.len() / SAMPLE_BYTES) | 1));
    sample.clone().for_each(|&byte| counts[usize::from(byte)] += 1);
    Cost::of(&counts).source_bits_per_byte(sample.len())
}

/// Keeps either the bytes from `start` to `rival_start` or those after them, and says whether the rival has won.
fn keep_shorter(payload: &mut Buffer, start: usize, rival_start: usize) -> bool {
    let (len, rival_len) = (rival_start - start, payload.len() - rival_start);
    if rival_len < len {
        payload.copy_within(rival_start.., start);
    }
    payload.truncate(start + len.min(rival_len));
    rival_len < len
}

struct Writer<'a> {
    arrays: &'a mut Arrays,
    style: Style,
    lists: &'a mut Lists,
    payload: &'a mut Buffer,
    /// Counted from level 7: the distance codes written, and those of them that repeat a recent distance.
    codes: usize,
    recent_codes: usize,
}

impl Writer<'_> {
    /// Writes the section with its sequences or without, and returns the number of literals. Random letters of a small
    /// alphabet are full of matches, which all together can lose.
    fn write_smaller(&mut self, section: Section<'_>) -> usize {
        let (start, recent, bytes) = (self.payload.len(), self.arrays.distances, &section.block[section.start..]);
        let literal_count = self.write(section);
        let (rival_start, bits) = (self.payload.len(), 8.0 * (self.payload.len() - start) as f32);
        let is_worth_asking = bytes.len() >= MIN_UNMATCHED_BYTES && !section.sequences.is_empty();
        if is_worth_asking && sampled_bits_per_byte(bytes).max(1.0) * (bytes.len() as f32) < 1.01 * bits {
            let recent_with_sequences = std::mem::replace(&mut self.arrays.distances, recent);
            self.write(Section { sequences: &[], ..section });
            if keep_shorter(self.payload, start, rival_start) {
                return bytes.len();
            }
            self.arrays.distances = recent_with_sequences;
        }
        literal_count
    }

    /// Returns the number of literals.
    fn write(&mut self, section: Section<'_>) -> usize {
        let (arrays, is_thorough) = (&mut *self.arrays, self.style.effort == Effort::Thorough);
        let shape = take_apart(section, arrays);
        let Arrays { tokens, codes, literals, sorter, .. } = arrays;
        let (sequence_count, literal_count) = (tokens.len(), literals.len());
        let code_items = tokens.iter().copied().zip(codes.iter().copied());
        let code_map = (is_thorough && sequence_count >= MIN_SORTED_BYTES).then(|| sorter.fit(code_items.clone()));
        let code_map = code_map.filter(|map| {
            map.estimated_bits + MIN_SORTED_CODES_GAIN_BITS * (sequence_count as f32) < plain_bits(codes)
        });
        let plan = (is_thorough && literal_count >= MIN_SORTED_BYTES).then(|| Plan::new(section, sorter));
        let plan = plan.filter(|plan| {
            let min_gain_bits = MIN_SORTED_LITERALS_GAIN_BITS * sequence_count as f32
                + MIN_GAIN_BITS_PER_LITERAL * literal_count as f32;
            plan.estimated_bits() + min_gain_bits < plain_bits(literals)
        });
        if is_thorough {
            self.codes += sequence_count;
            self.recent_codes += codes.iter().filter(|&&code| usize::from(code) < RECENT_CODES).count();
        }
        let has_long_lengths = !arrays.long_lengths.is_empty();
        let (has_sorted_codes, has_sorted_literals) = (code_map.is_some(), plan.is_some());
        Head { shape, has_long_lengths, has_sorted_codes, has_sorted_literals, sequence_count, literal_count }
            .write(self.payload);

        for bytes in [&*tokens, &arrays.literal_extras, &arrays.match_extras] {
            tight::encode(bytes, self.style, self.lists, self.payload);
        }
        if has_long_lengths {
            self.payload.push_varint(arrays.long_lengths.len() as u64);
            tight::encode(&arrays.long_lengths, self.style, self.lists, self.payload);
        }
        match code_map {
            Some(map) => map.write(code_items, &mut arrays.lists, (self.style, self.lists), self.payload),
            None => tight::encode(codes, self.style, self.lists, self.payload),
        }
        match plan {
            Some(plan) => plan.write(section, &mut arrays.lists, (self.style, self.lists), self.payload),
            None => tight::encode(literals, self.style, self.lists, self.payload),
        }
        self.payload.extend(&arrays.raw_bits);
        literal_count
    }
}

fn plain_bits(bytes: &[u8]) -> f32 {
    estimated_bits(&count_bytes(bytes))
}

//! How a tight array spells a trie: which bytes have a leaf, as runs, and then their levels in a Rice code.
//!
//! All of it is inlined into the caller, which so gives it the instructions of its CPU.

use crate::bits::MAX_BITS_AT_ONCE;
use crate::codec::huffman::bitmap::{BitmapReader, FieldWriter};
use crate::codec::huffman::by_node::Plan;
use crate::error::Damage;
use crate::prefix::lengths::{Lengths, for_each_member};

/// The highest level of a leaf.
const MAX_LEVEL: usize = 31;
/// More than [`write()`] ever takes: the runs need 3 bits a byte value, and a level 17.
pub const MAX_BYTES: usize = 768;
/// The symbols of a run are listed this many at a time, which is enough for most.
const LISTED_AT_ONCE: usize = 32;
/// Every byte value, and room to read past the last.
static IN_ORDER: [u8; 256 + LISTED_AT_ONCE] = {
    let (mut bytes, mut byte) = ([0; 256 + LISTED_AT_ONCE], 0);
    while byte < 256 {
        bytes[byte] = byte as u8;
        byte += 1;
    }
    bytes
};

/// The two flags after the runs.
const PREDICTED: u64 = 1;
const LOW_BITS: u64 = 2;

const IMPOSSIBLE: Damage = Damage("a trie has impossible leaves");

/// Spells `lengths`, and makes `plan` the one that a reader will make.
#[inline(always)]
pub fn write(lengths: &Lengths, plan: &mut Plan, writer: &mut FieldWriter<'_>) {
    write_runs(lengths, writer);
    // The levels in the order of their symbols, after the two zeros that predict the first.
    let (level_of, mut levels, count) = (lengths.levels(), [0; 2 + 256], lengths.symbols().len());
    plan.clear();
    for (level, &symbol) in levels[2..].iter_mut().zip(lengths.symbols()) {
        *level = level_of[usize::from(symbol)];
        plan.add_leaf(usize::from(*level), symbol);
    }
    plan.join_leaves();

    let mut misses = [0; 256];
    for (index, miss) in misses.iter_mut().enumerate() {
        let signed = levels[index + 2].wrapping_sub((levels[index] + levels[index + 1] + 1) >> 1) as i8;
        *miss = (signed << 1 ^ signed >> 7) as u8;
    }
    // Past the last leaf only these are not zero.
    misses.iter_mut().skip(count).take(2).for_each(|miss| *miss = 0);
    let (plain, predicted) = (rice_bits(&levels[2..], count), rice_bits(&misses, count));
    let (values, (_, has_low_bits)) = if predicted < plain { (&misses[..], predicted) } else { (&levels[2..], plain) };
    writer.write(PREDICTED * u64::from(predicted < plain) + LOW_BITS * u64::from(has_low_bits), 2);
    write_rice(&values[..count], has_low_bits, writer);
}

#[inline(always)]
fn write_runs(lengths: &Lengths, writer: &mut FieldWriter<'_>) {
    let present = lengths.present;
    // The bytes at which a run begins, or before which one ends.
    let edges = std::array::from_fn(|word| {
        present[word] ^ (present[word] << 1 | word.checked_sub(1).map_or(0, |before| present[before] >> 63))
    });
    write_count(edges.iter().map(|word| word.count_ones()).sum::<u32>().div_ceil(2), writer);
    // Only the first gap can be empty, so it is counted from one byte earlier.
    let mut previous = u32::MAX;
    for_each_member(&edges, |edge| {
        write_count(u32::from(edge).wrapping_sub(previous), writer);
        previous = edge.into();
    });
    if present[3] >> 63 == 1 {
        write_count(256 - previous, writer);
    }
}

/// Writes 1 to 511 in Elias's gamma code.
#[inline(always)]
fn write_count(count: u32, writer: &mut FieldWriter<'_>) {
    let bits = (count | 1).ilog2();
    writer.write(u64::from((count ^ 1 << bits) << 1 | 1) << bits, 2 * bits + 1);
}

/// What `count` values take beyond a bit each, and whether that is with their low bits apart. Zeros may follow them.
#[inline(always)]
fn rice_bits(values: &[u8], count: usize) -> (u16, bool) {
    let sum = |shift: u32| values.iter().map(|&value| u16::from(value >> shift)).sum::<u16>();
    (sum(0), false).min((sum(1) + count as u16, true))
}

#[inline(always)]
fn write_rice(values: &[u8], has_low_bits: bool, writer: &mut FieldWriter<'_>) {
    if has_low_bits {
        for values in values.chunks(MAX_BITS_AT_ONCE as usize) {
            writer.write(
                values.iter().rev().fold(0, |bits, value| bits << 1 | u64::from(value & 1)),
                values.len() as u32,
            );
        }
    }
    for &value in values {
        let mut zeros = u32::from(value >> u32::from(has_low_bits));
        if zeros >= MAX_BITS_AT_ONCE {
            writer.write(0, MAX_BITS_AT_ONCE);
            zeros -= MAX_BITS_AT_ONCE;
        }
        writer.write(1 << zeros, zeros + 1);
    }
}

/// Undoes [`write()`], and returns the reader after that. What it reads past the end is for the caller to notice.
#[inline(always)]
pub fn read<'a>(mut reader: BitmapReader<'a>, plan: &mut Plan) -> Result<BitmapReader<'a>, Damage> {
    let reader = &mut reader;
    let mut symbols = [0; 256 + LISTED_AT_ONCE];
    let count = read_runs(reader, &mut symbols)?;
    let flags = reader.read(2);
    plan.clear();
    match (flags & PREDICTED != 0, flags & LOW_BITS != 0) {
        (false, false) => read_levels::<false, false>(reader, &symbols[..count], plan)?,
        (false, true) => read_levels::<false, true>(reader, &symbols[..count], plan)?,
        (true, false) => read_levels::<true, false>(reader, &symbols[..count], plan)?,
        (true, true) => read_levels::<true, true>(reader, &symbols[..count], plan)?,
    }
    if plan.join_leaves() { Ok(*reader) } else { Err(IMPOSSIBLE) }
}

/// Lists the bytes that have a leaf, and returns their number.
#[inline(always)]
fn read_runs(reader: &mut BitmapReader<'_>, symbols: &mut [u8; 256 + LISTED_AT_ONCE]) -> Result<usize, Damage> {
    let (runs, bits) = count_from(reader.peek());
    reader.position_bits += bits;
    let (mut count, mut end) = (0, usize::MAX);
    for _ in 0..runs {
        let word = reader.peek();
        let (gap, gap_bits) = count_from(word);
        let (len, len_bits) = count_from(word >> gap_bits);
        reader.position_bits += gap_bits + len_bits;
        let start = end.wrapping_add(gap);
        end = start + len;
        if end > 256 {
            return Err(IMPOSSIBLE);
        }
        symbols[count..][..LISTED_AT_ONCE].copy_from_slice(&IN_ORDER[start..][..LISTED_AT_ONCE]);
        if len > LISTED_AT_ONCE {
            symbols[count..][..len].copy_from_slice(&IN_ORDER[start..end]);
        }
        count += len;
    }
    Ok(count)
}

/// The count at the bottom of `word`, and its bits. One with too many zeros is given as 512 or more, which no rule
/// allows.
#[inline(always)]
fn count_from(word: u64) -> (usize, usize) {
    let bits = (word | 1 << 9).trailing_zeros() as usize;
    ((word >> (bits + 1)) as usize & ((1 << bits) - 1) | 1 << bits, 2 * bits + 1)
}

#[inline(always)]
fn read_levels<const IS_PREDICTED: bool, const HAS_LOW_BITS: bool>(
    reader: &mut BitmapReader<'_>,
    mut symbols: &[u8],
    plan: &mut Plan,
) -> Result<(), Damage> {
    let mut low_reader = *reader;
    reader.position_bits += usize::from(HAS_LOW_BITS) * symbols.len();
    let (mut window, mut recent_levels) = (*reader, [0; 2]);
    // The 1 bits that end the values are found a word at a time, so that no value waits for the one before it.
    while !window.overran() {
        let window_start_bits = window.position_bits;
        let (mut ones, mut low_bits) = (window.read(MAX_BITS_AT_ONCE), low_reader.peek());
        while ones != 0 {
            let one_position = window_start_bits + ones.trailing_zeros() as usize;
            let mut level = one_position - reader.position_bits;
            (ones, reader.position_bits) = (ones & (ones - 1), one_position + 1);
            if HAS_LOW_BITS {
                (level, low_bits) = (2 * level + (low_bits & 1) as usize, low_bits >> 1);
                low_reader.position_bits += 1;
            }
            if IS_PREDICTED {
                let miss = level >> 1 ^ (level & 1).wrapping_neg();
                level = miss.wrapping_add((recent_levels[0] + recent_levels[1] + 1) >> 1);
                recent_levels = [recent_levels[1], level];
            }
            let symbol = symbols.split_off_first().filter(|_| level <= MAX_LEVEL).ok_or(IMPOSSIBLE)?;
            plan.add_leaf(level, *symbol);
            if symbols.is_empty() {
                return Ok(());
            }
        }
    }
    Err(Damage::ENDS_EARLY)
}

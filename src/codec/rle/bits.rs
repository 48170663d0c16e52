//! Runs of equal bits: alternating counts, zeros first, in an exponential Golomb code.

use super::PAST_THE_END;
use crate::bits::{BitReader, BitWriter, Buffer, Cursor};
use crate::codec::sample;
use crate::error::Damage;

/// For runs of zeros, then of ones: how many low bits every count spends. More suit longer runs.
pub type Orders = [u32; 2];

const MAX_ORDER: u32 = 15;
/// A block has 2^26 bits at most, so no count has more leading zeros than this.
const MAX_LEADING_ZEROS: u32 = 26;
const SAMPLE_BYTES: usize = 8 * 1024;
const SAMPLE_RUN_BYTES: usize = 256;
/// This form takes its time per run, and data that is no bitmap has several in every byte. So below
/// the thorough levels it is tried only if it would still win with each run costing this much.
const CHARGED_BITS_PER_RUN: usize = 6;
/// How much larger than the byte form the estimate may be, to allow for the error of the sample.
const TOLERANCE_PERCENT: usize = 110;

/// The lengths of the runs in `bytes`, highest bit first. The first is of zeros, and may be 0.
fn runs(bytes: &[u8]) -> impl Iterator<Item = usize> {
    let (mut words, total_bits) = (edge_words(bytes), 8 * bytes.len());
    let (mut edges, mut word_end, mut done) = (0u64, 0, 0);
    std::iter::from_fn(move || {
        while edges == 0 && word_end < total_bits {
            (edges, word_end) = (words.next()?, word_end + 64);
        }
        let edge = word_end - 64.min(word_end) + edges.leading_zeros() as usize;
        edges &= u64::MAX.checked_shr(edges.leading_zeros() + 1).unwrap_or(0);
        let start = std::mem::replace(&mut done, edge.min(total_bits));
        (start < total_bits).then_some(done - start)
    })
}

/// For each 64 bits, which of them differ from the bit before.
fn edge_words(bytes: &[u8]) -> impl Iterator<Item = u64> {
    let (words, tail) = bytes.as_chunks();
    let last = std::array::from_fn(|index| tail.get(index).copied().unwrap_or(0));
    words.iter().copied().chain([last]).scan(0u64, |previous, word| {
        let word = u64::from_be_bytes(word);
        Some(word ^ (word >> 1 | std::mem::replace(previous, word) << 63))
    })
}

/// The best orders for a sample of `block`, unless it shows that `rival_bytes` cannot be beaten.
pub fn orders_if_promising(block: &[u8], rival_bytes: usize, is_thorough: bool) -> Option<Orders> {
    let mut room = [0; SAMPLE_BYTES];
    let sample = sample::gather(block, SAMPLE_RUN_BYTES, &mut room);
    let affordable_bits =
        (8 * rival_bytes as u64 * sample.len() as u64 / block.len() as u64) as usize * TOLERANCE_PERCENT / 100;
    let run_count: usize = edge_words(sample).map(|edges| edges.count_ones() as usize).sum();
    if run_count * if is_thorough { 1 } else { CHARGED_BITS_PER_RUN } > affordable_bits {
        return None;
    }
    let mut costs_bits = [[0; MAX_ORDER as usize + 1]; 2];
    for (index, run_bits) in runs(sample).enumerate() {
        for (order, cost_bits) in (0..).zip(&mut costs_bits[index % 2]) {
            *cost_bits += codeword(run_bits.saturating_sub(1), order).1;
        }
    }
    let [zeros, ones] = costs_bits.map(|costs| costs.into_iter().zip(0..).min().unwrap_or_default());
    // A sample with next to no runs says little, and such a block is quick to try.
    let is_sparse = run_count <= SAMPLE_BYTES / SAMPLE_RUN_BYTES;
    (is_sparse || (zeros.0 + ones.0) as usize <= affordable_bits).then_some([zeros.1, ones.1])
}

/// The value and length in bits. The value's leading zeros tell how long it is.
#[inline]
fn codeword(count: usize, order: u32) -> (u64, u32) {
    let value = count as u64 + (1 << order);
    (value, 2 * value.ilog2() + 1 - order)
}

/// Writes the orders, the first count, and each later count less one.
pub fn encode(block: &[u8], orders: Orders, payload: &mut Buffer) {
    payload.push((orders[0] << 4 | orders[1]) as u8);
    let mut writer = BitWriter::new(payload);
    for (index, run_bits) in runs(block).enumerate() {
        let (value, bits) = codeword(run_bits - usize::from(index > 0), orders[index % 2]);
        writer.write(value, bits);
    }
    writer.finish();
}

/// Undoes [`encode`].
pub fn decode(payload: &mut Cursor<'_>, block: &mut [u8]) -> Result<(), Damage> {
    let orders = payload.byte().map(|byte| [u32::from(byte >> 4), u32::from(byte & 15)])?;
    let mut reader = BitReader::new(payload.rest());
    let (mut done_bits, mut index) = (0, 0);
    block.fill(0);
    while done_bits < 8 * block.len() {
        // The zeros past the end of the payload stop here too.
        let leading_zeros = (reader.peek(u32::BITS) as u32).leading_zeros();
        if leading_zeros > MAX_LEADING_ZEROS {
            return Err(PAST_THE_END);
        }
        reader.skip(leading_zeros);
        let order = orders[index % 2];
        let end_bits = done_bits as u64 + reader.read(leading_zeros + order + 1) - (1 << order) + u64::from(index > 0);
        if end_bits > 8 * block.len() as u64 {
            return Err(PAST_THE_END);
        } else if index % 2 == 1 {
            set_bits(block, done_bits, end_bits as usize - 1);
        }
        (done_bits, index) = (end_bits as usize, index + 1);
    }
    payload.take(reader.used_bytes()?).map(drop)
}

/// Sets the bits from `first` to `last`. Those after `first` must still be clear.
#[inline]
fn set_bits(block: &mut [u8], first: usize, last: usize) {
    block[first / 8] |= 0xFF >> (first % 8);
    if first / 8 < last / 8 {
        block[first / 8 + 1..=last / 8].fill(0xFF);
    }
    block[last / 8] &= !(0x7F >> (last % 8));
}

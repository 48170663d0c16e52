//! Decides where blocks end: a code of its own must save a block more than it takes to describe.

use std::ops::Range;

use super::token::{Counts, MAIN_SYMBOLS};
use crate::kernels::deflate::Cpu;
use crate::prefix::estimate::log2;

/// Independent sums, so that the compiler can use vectors without reordering additions.
const LANES: usize = 8;

/// Some of a text, which is a block or part of one.
#[derive(Clone)]
pub struct Stretch {
    pub bytes: Range<usize>,
    pub tokens: Range<usize>,
    pub counts: Counts,
}

/// Joins the two neighbours that gain most by it, until none gain.
pub fn join(cpu: Cpu, stretches: &mut Vec<Stretch>) {
    /// A stretch that is left, its cost, and the cost of it and the next as one block.
    struct Block {
        index: usize,
        bits: f32,
        joined_bits: f32,
    }
    let joined_bits = |first: &Stretch, second: &Stretch| {
        let mut counts = first.counts.clone();
        counts.add(&second.counts);
        estimated_bits(cpu, &counts)
    };
    let block = |(index, stretch): (usize, &Stretch)| Block {
        index,
        bits: estimated_bits(cpu, &stretch.counts),
        joined_bits: stretches.get(index + 1).map_or(0.0, |next| joined_bits(stretch, next)),
    };
    let mut blocks: Vec<Block> = stretches.iter().enumerate().map(block).collect();
    loop {
        let gains = blocks.windows(2).map(|pair| (pair[0].bits + pair[1].bits - pair[0].joined_bits) as i32);
        let Some((place, 0..)) = gains.enumerate().max_by_key(|&(_, gain_bits)| gain_bits) else { break };
        let second = stretches[blocks.remove(place + 1).index].clone();
        let first = &mut stretches[blocks[place].index];
        (first.bytes.end, first.tokens.end) = (second.bytes.end, second.tokens.end);
        first.counts.add(&second.counts);
        blocks[place].bits = blocks[place].joined_bits;
        for place in place.saturating_sub(1)..(place + 1).min(blocks.len() - 1) {
            blocks[place].joined_bits =
                joined_bits(&stretches[blocks[place].index], &stretches[blocks[place + 1].index]);
        }
    }
    for (place, block) in blocks.iter().enumerate() {
        stretches.swap(place, block.index);
    }
    stretches.truncate(blocks.len());
}

/// What a block of these symbols takes, apart from raw bits, which are the same wherever it ends.
fn estimated_bits(cpu: Cpu, counts: &Counts) -> f32 {
    cpu.run(
        #[inline(always)]
        |_| {
            let (main, distances) = counts.0.split_at(MAIN_SYMBOLS);
            let symbols: u32 = counts.0.iter().map(|&count| u32::from(count > 0)).sum();
            entropy_bits(main) + entropy_bits(distances) + 200.0 + 2.0 * symbols as f32
        },
    )
}

#[inline(always)]
fn entropy_bits(counts: &[u32]) -> f32 {
    let mut sums = [0f32; LANES];
    for row in counts.as_chunks::<LANES>().0 {
        for (sum, &count) in sums.iter_mut().zip(row) {
            *sum += weighted_log(count);
        }
    }
    weighted_log(counts.iter().sum()) - sums.iter().sum::<f32>()
}

#[inline(always)]
fn weighted_log(count: u32) -> f32 {
    count as i32 as f32 * log2(count as i32 as f32)
}

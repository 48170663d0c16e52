//! Decides where blocks end: a code of its own must save a block more than it takes to describe.

use std::ops::Range;

use super::prices::Prices;
use super::text::Text;
use super::token::{self, Counts, MAIN_SYMBOLS, Token};
use crate::kernels::deflate::Cpu;
use crate::prefix::estimate::log2;

/// About what a header takes, and what it takes more for each symbol that the block uses.
const HEADER_BITS: f32 = 200.0;
const HEADER_BITS_PER_SYMBOL: f32 = 2.5;
/// Independent sums, so that the compiler can use vectors without reordering additions.
const LANES: usize = 8;
/// How far the end of a block moves at a time.
const MAX_MOVE_TOKENS: usize = 1024;
/// Bounds the work of [`join_optimally`].
const MAX_JOINED_STRETCHES: usize = 48;

/// A text as tokens, in stretches that follow one another.
#[derive(Default)]
pub struct Parse {
    /// The room after the last stretch holds anything.
    pub tokens: Vec<Token>,
    pub stretches: Vec<Stretch>,
}

impl Parse {
    /// Has no stretches, and room for the tokens of `text`.
    pub fn start(&mut self, text: Text) {
        self.stretches.clear();
        if self.tokens.len() < text.own().len() {
            self.tokens = vec![0; text.own().len()];
        }
    }
}

/// Some of a text, which is a block or part of one.
#[derive(Clone)]
pub struct Stretch {
    pub bytes: Range<usize>,
    pub tokens: Range<usize>,
    pub counts: Counts,
}

impl Stretch {
    #[inline(always)]
    fn append(&mut self, next: &Self) {
        (self.bytes.end, self.tokens.end) = (next.bytes.end, next.tokens.end);
        self.counts.add(&next.counts);
    }

    /// About what it takes as a block, apart from raw bits, which are the same wherever blocks end.
    pub fn estimated_bits(&self, cpu: Cpu) -> i32 {
        cpu.run(
            #[inline(always)]
            |_| {
                let (main, distances) = self.counts.0.split_at(MAIN_SYMBOLS);
                let symbols: u32 = self.counts.0.iter().map(|&count| u32::from(count > 0)).sum();
                let header_bits = HEADER_BITS + HEADER_BITS_PER_SYMBOL * symbols as f32;
                (entropy_bits(main) + entropy_bits(distances) + header_bits) as i32
            },
        )
    }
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

/// Joins the two neighbours that save the most `bits` by it, until none save any.
pub fn join(stretches: &mut Vec<Stretch>, bits: impl Fn(&Stretch) -> i32) {
    /// A stretch that is left, its cost, and the cost of it and the next as one block.
    struct Block {
        index: usize,
        bits: i32,
        joined_bits: i32,
    }
    if stretches.len() < 2 {
        return;
    }
    let joined_bits = |first: &Stretch, second: &Stretch| {
        let mut both = first.clone();
        both.append(second);
        bits(&both)
    };
    let block = |(index, stretch): (usize, &Stretch)| Block {
        index,
        bits: bits(stretch),
        joined_bits: stretches.get(index + 1).map_or(0, |next| joined_bits(stretch, next)),
    };
    let mut blocks: Vec<Block> = stretches.iter().enumerate().map(block).collect();
    loop {
        let savings = blocks.windows(2).map(|pair| pair[0].bits + pair[1].bits - pair[0].joined_bits);
        let Some((place, 0..)) = savings.enumerate().max_by_key(|&(_, saved_bits)| saved_bits) else { break };
        let (before, after) = stretches.split_at_mut(blocks.remove(place + 1).index);
        before[blocks[place].index].append(&after[0]);
        blocks[place].bits = blocks[place].joined_bits;
        for place in place.saturating_sub(1)..(place + 1).min(blocks.len() - 1) {
            let [first, second] = [place, place + 1].map(|place| &stretches[blocks[place].index]);
            blocks[place].joined_bits = joined_bits(first, second);
        }
    }
    for (place, block) in blocks.iter().enumerate() {
        stretches.swap(place, block.index);
    }
    stretches.truncate(blocks.len());
}

/// Finds the cheapest way to join stretches, a bounded number to a block. Unlike [`join`], it sees where several
/// joins save bits although no single one does.
pub fn join_optimally(cpu: Cpu, stretches: &mut Vec<Stretch>) {
    // For each number of stretches, the bits of the best blocks for them, and how many are before the last block.
    let mut best = vec![(0, 0)];
    for end in 1..=stretches.len() {
        let mut block = Stretch { bytes: 0..0, tokens: 0..0, counts: Counts::ZERO };
        let ways = (end.saturating_sub(MAX_JOINED_STRETCHES)..end).rev().map(|start| {
            block.counts.add(&stretches[start].counts);
            (best[start].0 + block.estimated_bits(cpu), start)
        });
        best.extend(ways.min());
    }
    let mut end = stretches.len();
    while end > 0 {
        let start = best[end].1;
        let (before, after) = stretches.split_at_mut(start + 1);
        after[..end - start - 1].iter().for_each(|stretch| before[start].append(stretch));
        stretches.drain(start + 1..end);
        end = start;
    }
}

/// Moves the end of each block to where the tokens around it are cheapest, at the prices of the two blocks.
pub fn move_ends(parse: &mut Parse) {
    for index in 1..parse.stretches.len() {
        let ([.., first], [second, ..]) = parse.stretches.split_at_mut(index) else { continue };
        let [first_prices, second_prices] = [&first, &second].map(|block| Prices::like(&block.counts));
        let old_end = first.tokens.end;
        let earliest = (first.tokens.start + 1).max(old_end.saturating_sub(MAX_MOVE_TOKENS));
        let latest = (second.tokens.end - 1).min(old_end + MAX_MOVE_TOKENS);
        let (mut price, mut best) = (0, (0, earliest));
        for (end, &token) in (earliest + 1..=latest).zip(&parse.tokens[earliest..]) {
            price += first_prices.token(token) as i32 - second_prices.token(token) as i32;
            best = best.min((price, end));
        }
        let end = best.1;
        let moved = &parse.tokens[end.min(old_end)..end.max(old_end)];
        let (counts, moved_bytes) = (Counts::of(moved), moved.iter().map(|&token| token::len(token)).sum::<usize>());
        let (end_byte, giver, taker) = if end < old_end {
            (first.bytes.end - moved_bytes, &mut first.counts, &mut second.counts)
        } else {
            (first.bytes.end + moved_bytes, &mut second.counts, &mut first.counts)
        };
        giver.remove(&counts);
        taker.add(&counts);
        (first.tokens.end, second.tokens.start, first.bytes.end, second.bytes.start) = (end, end, end_byte, end_byte);
    }
}

//! The slow searches of the highest levels: block sorting, and LZ77's cheapest path. Each is run only where a sample
//! says that it can pay.

use super::contest::{Contest, coded_bytes, with_sample};
use crate::codec::{Scratch, bwt, lz77};

/// Up to here both are simply run, since a sample would be much of the block.
const SHORT_BLOCK_BYTES: usize = 96 * 1024;
/// A sample is this part of the block, within limits, in a few runs.
const SAMPLE_ONE_IN: usize = 32;
const SAMPLE_RUNS: usize = 4;
const MIN_RUN_BYTES: usize = 8 * 1024;
const MAX_RUN_BYTES: usize = 32 * 1024;
/// Samples are coded at this level, but by the deep search.
const QUICK_LEVEL: u32 = 3;
/// Where data repeats, each gains more on the whole than on a sample. These are about the most that they do.
const SORTING_OPTIMISM: f32 = 0.82;
const SEARCH_OPTIMISM: f32 = 0.88;
/// The same for the search where a quick LZ77 already gives a tenth of the block or less.
const REPETITIVE_SEARCH_OPTIMISM: f32 = 0.8;
/// A slow search must promise this share of the best size so far.
const WORTHWHILE: f32 = 0.985;

fn run_bytes(block: &[u8]) -> usize {
    (block.len() / SAMPLE_ONE_IN / SAMPLE_RUNS).next_multiple_of(8).clamp(MIN_RUN_BYTES, MAX_RUN_BYTES)
}

/// Enters those that might win, given that a quick LZ77 has come to `lz77_bytes`.
pub fn enter_methods(contest: &mut Contest<'_>, lz77_bytes: usize, has_repeats: bool) {
    let (block, level) = (contest.block, contest.options.level);
    if block.len() <= SHORT_BLOCK_BYTES {
        contest.enter(bwt::encode);
        contest.enter(lz77::encode);
        return;
    }
    // What a method would give the block, if it gained as much on the quick LZ77 as it does in the sample.
    let estimate = |encode, level, scratch: &mut Scratch| {
        with_sample(block, SAMPLE_RUNS, run_bytes(block), scratch, |sample, scratch| {
            let quick_bytes = coded_bytes(sample, lz77::encode, QUICK_LEVEL, scratch);
            lz77_bytes as f32 * coded_bytes(sample, encode, level, scratch) as f32 / quick_bytes as f32
        })
    };
    let may_win = |estimated_bytes: f32, optimism: f32, best_bytes: usize| {
        estimated_bytes * if has_repeats { optimism } else { 1.0 } < WORTHWHILE * best_bytes as f32
    };
    if may_win(estimate(bwt::encode, QUICK_LEVEL, contest.scratch), SORTING_OPTIMISM, contest.best_bytes()) {
        contest.enter(bwt::encode);
    }
    let optimism = if 10 * lz77_bytes <= block.len() { REPETITIVE_SEARCH_OPTIMISM } else { SEARCH_OPTIMISM };
    if may_win(estimate(lz77::encode, level, contest.scratch), optimism, contest.best_bytes()) {
        contest.enter(lz77::encode);
    }
}

/// Whether sorting might beat `own_bytes` on an array that has few repeats. It does on some whose values follow one
/// another in patterns.
pub fn sorting_may_beat_array(block: &[u8], own_bytes: usize, scratch: &mut Scratch) -> bool {
    with_sample(block, SAMPLE_RUNS, run_bytes(block), scratch, |sample, scratch| {
        let share = coded_bytes(sample, bwt::encode, QUICK_LEVEL, scratch) as f32 / sample.len() as f32;
        SORTING_OPTIMISM * share * (block.len() as f32) < own_bytes as f32
    })
}

//! The methods that see only bytes. LZ77 comes first, and another only where an estimate says that it might win.

use super::contest::{Contest, coded_bytes, trial, with_sample};
use super::deep;
use crate::codec::planes::{self, Layout};
use crate::codec::{Scratch, lz77, lzw, rle};
use crate::options::Options;

/// Up to here every method is tried. That takes microseconds, and no estimate is any good.
const TINY_BLOCK_BYTES: usize = 2048;
/// Huffman is tried if it is estimated at this share of the best size, or less. The estimate does not see what
/// segments gain.
const HUFFMAN_TOLERANCE_PERCENT: usize = 106;
/// A block counts as having no repeats if LZ77 leaves this share of it as literals.
const ALL_LITERALS_PERCENT: usize = 98;

/// LZW wins on records of random fields, where LZ77's distances are dear. It learns slowly, so a
/// shorter trial would not show that.
const LZW_TRIAL_BYTES: usize = 128 * 1024;
/// In a shorter block the trial would take more than an eighth of the time.
const MIN_BYTES_FOR_LZW_TRIAL: usize = 20 * LZW_TRIAL_BYTES;
/// Even then it is still learning, so it may win on the whole if its trial comes to this share of LZ77.
const LZW_TOLERANCE_PERCENT: u64 = 105;

/// The trial of LZ77 over planes takes one run of this length for each 512 KiB, and two at least.
const PLANES_RUN_BYTES: usize = 8 * 1024;
const PLANES_ONE_IN: usize = 64;
/// In a shorter block that trial would be too large a part of the time.
const MIN_BYTES_FOR_PLANES_TRIAL: usize = 256 * 1024;
const PLANES_CLEAR_WIN_PERCENT: usize = 92;

/// The highest level whose LZ77 is quick enough to serve as a first look.
const FIRST_LOOK_LEVEL: u32 = 3;

/// Enters each method that might win.
pub fn enter_methods(contest: &mut Contest<'_>) {
    let (block, options) = (contest.block, contest.options);
    let layouts = planes::survey(block, options);
    // Below these, LZ77 loses to LZW on prose, for little time saved. In a short block no trial would show that.
    let least_level = if block.len() < MIN_BYTES_FOR_LZW_TRIAL { 3 } else { 2 };
    let quick_level = if options.is_thorough() { FIRST_LOOK_LEVEL } else { options.level.max(least_level) };
    if !options.is_thorough()
        && let Some(layout) = planes_that_suit_lz77(block, &layouts, quick_level, contest.scratch)
    {
        contest.enter(|block, options, scratch, payload| planes::encode(block, &[layout], options, scratch, payload));
        return;
    }
    let lz77_bytes = contest
        .enter(|block, _, scratch, payload| lz77::encode(block, &Options::new().level(quick_level), scratch, payload));
    let is_tiny = block.len() <= TINY_BLOCK_BYTES;
    // Where LZ77 finds nothing to copy, it has done what Huffman would, and LZW has nothing to learn.
    let has_repeats = 100 * contest.scratch.lz77.literal_bytes() < ALL_LITERALS_PERCENT * block.len();
    if options.is_thorough() {
        deep::enter_methods(contest, lz77_bytes, has_repeats);
    }
    let may_gain = has_repeats || options.is_thorough() || layouts.iter().any(|layout| layout.is_array());
    if is_tiny || may_gain && huffman_may_beat(block, &layouts, contest.best_bytes()) {
        contest.enter(planes::encode_if_array);
    }
    if is_tiny || rle::may_beat(block, contest.best_bytes()) {
        contest.enter(rle::encode);
    }
    // Block sorting beats LZW wherever LZW beats LZ77.
    if is_tiny || has_repeats && !options.is_thorough() && lzw_may_beat(block, lz77_bytes, quick_level, contest.scratch)
    {
        contest.enter(lzw::encode);
    }
}

/// One layout for all of `block`, if LZ77 does clearly better on its planes than on its bytes, as it does on UTF-16.
fn planes_that_suit_lz77(block: &[u8], layouts: &[Layout], level: u32, scratch: &mut Scratch) -> Option<Layout> {
    let first = layouts[0];
    let is_uniform = layouts.iter().all(|layout| layout.width_bytes == first.width_bytes);
    if !(first.is_array() && is_uniform && block.len() >= MIN_BYTES_FOR_PLANES_TRIAL) {
        return None;
    }
    let over = |stripe_bytes| Layout {
        stripe_bytes,
        lz77_planes: u8::MAX >> (8 - first.width_bytes),
        noise_planes: 0,
        ..first
    };
    let run_count = (block.len() / PLANES_ONE_IN).div_ceil(PLANES_RUN_BYTES).max(2);
    with_sample(block, run_count, PLANES_RUN_BYTES, scratch, |sample, scratch| {
        let options = Options::new().level(level);
        let planes_bytes = trial(scratch, |scratch, payload| {
            planes::encode(sample, &[over(sample.len())], &options, scratch, payload)
        });
        (100 * planes_bytes <= PLANES_CLEAR_WIN_PERCENT * coded_bytes(sample, lz77::encode, level, scratch))
            .then(|| over(block.len()))
    })
}

fn huffman_may_beat(block: &[u8], layouts: &[Layout], best_bytes: usize) -> bool {
    let stripes = block.chunks(layouts[0].stripe_bytes).zip(layouts);
    let estimated_bytes: usize = stripes.map(|(stripe, &layout)| planes::estimated_bytes(stripe, layout)).sum();
    100 * estimated_bytes <= HUFFMAN_TOLERANCE_PERCENT * best_bytes
        && 100 * estimated_bytes < ALL_LITERALS_PERCENT * block.len()
}

/// `lz77_bytes` is what LZ77 made of all of `block`. On most data that alone rules LZW out.
fn lzw_may_beat(block: &[u8], lz77_bytes: usize, level: u32, scratch: &mut Scratch) -> bool {
    if block.len() < MIN_BYTES_FOR_LZW_TRIAL {
        return false;
    }
    let sample = &block[block.len() / 2..][..LZW_TRIAL_BYTES];
    let lzw_bytes = coded_bytes(sample, lzw::encode, level, scratch) as u64;
    let is_near = |lz77_bytes: u64| 100 * lzw_bytes <= LZW_TOLERANCE_PERCENT * lz77_bytes;
    is_near(lz77_bytes as u64 * LZW_TRIAL_BYTES as u64 / block.len() as u64)
        && is_near(coded_bytes(sample, lz77::encode, level, scratch) as u64)
}

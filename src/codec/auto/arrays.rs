//! Codes the arrays of a block as numbers, and tells whether LZ77 could still do better.

use super::contest::{Contest, coded_bytes, trial, with_sample};
use super::{bytes, deep, far_repeats};
use crate::bits::Buffer;
use crate::codec::numbers::{self, Stripe, Survey};
use crate::codec::{Coding, NUMBERS, STORED, Scratch, lz77, planes};
use crate::options::Options;

/// A shorter block is quick to code in every way, and its samples say little.
const MIN_SETTLED_BYTES: usize = 16 * 1024;
/// What shrinks less than to this share may only look like an array, as a file of fixed-width codes does.
const MAX_SETTLED_PERCENT: usize = 92;
/// A repeat pays for its length and distance if it saves about this much, and is then too long to be chance.
const REPEAT_BITS: usize = 48;
/// With this share of repeats, LZ77 can win only by parts of long records.
const FEW_REPEATS: f32 = 0.025;
const MAX_PLAIN_RECORD_BYTES: usize = 8;
/// LZ77 may give the whole this share of what it gives a sample, by short repeats that the probe does not count. In
/// long records it finds more of those.
const WHOLE_OVER_SAMPLE: f32 = 0.85;
const WHOLE_OVER_SAMPLE_OF_LONG_RECORDS: f32 = 0.6;
/// Each level above the default may take this much more off.
const GAIN_PER_LEVEL: f32 = 0.1;
const TRIAL_RUN_BYTES: usize = 2048;
const TRIAL_ONE_IN: usize = 128;
/// Among other data, what looks like an array is often a table in a program. It is first coded both ways for this many
/// bytes, and dropped if numbers come to more than this share of LZ77.
const FIRST_LOOK_BYTES: usize = 24 * 1024;
const FIRST_LOOK_PERCENT: usize = 110;

/// Enters the block's arrays, if it has any, and says whether no other method is worth a try.
pub fn settle(contest: &mut Contest<'_>) -> bool {
    let (block, options) = (contest.block, contest.options);
    let mut survey = Survey::of(block, options, contest.scratch);
    if !survey.stripes().iter().all(|stripe| stripe.is_array) {
        for stripe in survey.stripes_mut().iter_mut().filter(|stripe| stripe.is_array) {
            stripe.is_array = beats_lz77(block, stripe, options, contest.scratch);
        }
        let has_arrays = survey.stripes().iter().any(|stripe| stripe.is_array);
        if has_arrays {
            contest.enter(|block, options, scratch, payload| encode_mixed(block, &survey, options, scratch, payload));
        }
        return has_arrays && !far_repeats::are_many(block, |_| true);
    }
    let is_noise = options.level <= 4 && survey.stripes().iter().all(|stripe| stripe.is_noise(block));
    let coded_bytes = match is_noise {
        true => contest.enter(planes::encode_if_array),
        false => contest.enter(|block, options, scratch, payload| {
            numbers::encode_stripes(block, survey.stripes(), options, scratch, payload)
        }),
    };
    let record_bytes = survey.stripes()[0].record_bytes();
    block.len() >= MIN_SETTLED_BYTES
        && 100 * coded_bytes < MAX_SETTLED_PERCENT * block.len()
        && is_out_of_reach(block, if is_noise { 8 } else { record_bytes }, coded_bytes, options.level, contest.scratch)
        // That has seen the repeats of whole records.
        && !far_repeats::are_many(block, |distance| distance % record_bytes != 0 || is_noise)
        && !(options.is_thorough() && deep::sorting_may_beat_array(block, coded_bytes, contest.scratch))
}

fn beats_lz77(block: &[u8], stripe: &Stripe, options: &Options, scratch: &mut Scratch) -> bool {
    let numbers_bytes = |stripe: Stripe, scratch: &mut Scratch| {
        trial(scratch, |scratch, payload| numbers::encode_stripes(block, &[stripe], options, scratch, payload))
    };
    let middle = stripe.middle(FIRST_LOOK_BYTES);
    let lz77_bytes = coded_bytes(&block[middle.start..middle.end], lz77::encode, options.level.min(3), scratch);
    if 100 * numbers_bytes(middle, scratch) > FIRST_LOOK_PERCENT * lz77_bytes {
        return false;
    }
    let own_bytes = numbers_bytes(*stripe, scratch);
    let bytes = &block[stripe.start..stripe.end];
    // The slower methods gain on LZ77, and the rest of the block is cut in two.
    let handicap_percent = if options.is_thorough() { 80 } else { 95 };
    is_out_of_reach(bytes, stripe.record_bytes(), own_bytes, options.level, scratch)
        || 100 * own_bytes < handicap_percent * coded_bytes(bytes, lz77::encode, options.level.min(3), scratch)
}

/// Whether LZ77 clearly cannot bring `bytes` down to `own_bytes`.
fn is_out_of_reach(bytes: &[u8], record_bytes: usize, own_bytes: usize, level: u32, scratch: &mut Scratch) -> bool {
    // Short records are taken several at a time. That misses some distances, and saves much time.
    let unit_bytes = if record_bytes < 3 { 4 } else { record_bytes };
    let window_len = (REPEAT_BITS * (bytes.len() / unit_bytes)).div_ceil(8 * own_bytes);
    let repeated = numbers::probe_repeats(bytes, unit_bytes, window_len).share;
    if repeated < FEW_REPEATS && record_bytes <= MAX_PLAIN_RECORD_BYTES {
        return true;
    }
    let run_count = (bytes.len() / TRIAL_ONE_IN).div_ceil(TRIAL_RUN_BYTES).max(3);
    let share_of_fresh = with_sample(bytes, run_count, TRIAL_RUN_BYTES, scratch, |sample, scratch| {
        // The repeats within the sample must not be counted twice.
        let repeated_nearby = numbers::probe_repeats(sample, unit_bytes, window_len).share.min(repeated).min(0.5);
        coded_bytes(sample, lz77::encode, 1, scratch) as f32 / sample.len() as f32 / (1.0 - repeated_nearby)
    });
    let optimism =
        if record_bytes <= MAX_PLAIN_RECORD_BYTES { WHOLE_OVER_SAMPLE } else { WHOLE_OVER_SAMPLE_OF_LONG_RECORDS };
    (own_bytes as f32)
        < optimism
            * (1.0 - GAIN_PER_LEVEL * level.saturating_sub(3) as f32)
            * share_of_fresh
            * (1.0 - repeated)
            * bytes.len() as f32
}

/// Arrays as numbers, and what lies between them by the method that suits it.
fn encode_mixed(
    block: &[u8],
    survey: &Survey,
    options: &Options,
    scratch: &mut Scratch,
    payload: &mut Buffer,
) -> &'static Coding {
    let mut between = std::mem::take(&mut scratch.auto.between);
    for stripes in survey.stripes().chunk_by(|one, other| one.is_array == other.is_array) {
        if stripes[0].is_array {
            numbers::encode_stripes(block, stripes, options, scratch, payload);
            continue;
        }
        let part = &block[stripes[0].start..stripes[stripes.len() - 1].end];
        between.clear();
        let mut contest = Contest::new(part, options, scratch, &mut between);
        bytes::enter_methods(&mut contest);
        match contest.winner() {
            coding if between.len() < part.len() => numbers::embed(part.len(), coding, &between, payload),
            _ => numbers::embed(part.len(), &STORED, part, payload),
        }
    }
    scratch.auto.between = between;
    &NUMBERS
}

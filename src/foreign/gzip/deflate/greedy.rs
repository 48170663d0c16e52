//! The fastest parser: take the longest match at hand.
//!
//! Each step waits for the one before it, and whether it finds a match cannot be predicted. So a step has no
//! branch on that, and the steps of several lanes of the text are taken in turn, to keep the CPU busy.

use std::hint::select_unpredictable;

use super::buckets::{Buckets, Candidates};
use super::search::{BATCH_BYTES, Batch};
use super::split::{Parse, Stretch};
use super::text::{Text, WINDOW_BYTES};
use super::token::{self, Counts, MAX_MATCH_BYTES, MIN_MATCH_BYTES, Match, Token};
use crate::kernels::deflate::Cpu;

const LANES: usize = 4;
/// No match crosses from one lane to the next, so a whole number of the longest ones should fit.
const LANE_BYTES: usize = (BATCH_BYTES / LANES).next_multiple_of(MAX_MATCH_BYTES);
/// Shorter matches seldom pay, and this parser has no prices to tell when.
const SHORTEST_BYTES: usize = 4;

/// The steps of one lane: how many bytes each covers, and a literal's byte or a match's offset in the window.
#[derive(Clone, Copy)]
struct Lane {
    lens: [u16; LANE_BYTES],
    values: [u16; LANE_BYTES],
}

pub struct Greedy<const WAYS: usize> {
    table: Buckets<WAYS, BATCH_BYTES>,
    lanes: Box<[Lane; LANES]>,
}

impl<const WAYS: usize> Default for Greedy<WAYS> {
    fn default() -> Self {
        Self { table: Buckets::default(), lanes: Box::new([Lane { lens: [0; _], values: [0; _] }; _]) }
    }
}

impl<const WAYS: usize> Greedy<WAYS> {
    pub fn parse(&mut self, cpu: Cpu, text: Text, hashed_bytes: usize, parse: &mut Parse) {
        self.table.start(text, hashed_bytes);
        let mut token_count = 0;
        for start in text.own().step_by(BATCH_BYTES) {
            let (bytes, first_token) = (start..text.own().end.min(start + BATCH_BYTES), token_count);
            self.table.enter(cpu, text, bytes.end);
            let step_counts = cpu.run(
                #[inline(always)]
                |cpu| {
                    walk(
                        Batch::new(cpu, text, start),
                        self.table.candidates(),
                        bytes.len(),
                        start == text.first,
                        &mut self.lanes,
                    )
                },
            );
            let counts = cpu.run(
                #[inline(always)]
                |_| {
                    for (lane, steps) in self.lanes.iter().zip(step_counts) {
                        lane.make_tokens(&mut parse.tokens[token_count..][..steps]);
                        token_count += steps;
                    }
                    Counts::of(&parse.tokens[first_token..token_count])
                },
            );
            parse.stretches.push(Stretch { bytes, tokens: first_token..token_count, counts });
        }
    }
}

/// Parses the first `len` bytes of `batch`, and gives the number of steps in each lane.
#[inline(always)]
fn walk<const WAYS: usize>(
    batch: Batch,
    table: Candidates<WAYS, BATCH_BYTES>,
    len: usize,
    has_no_window: bool,
    lanes: &mut [Lane; LANES],
) -> [usize; LANES] {
    let lane_end = |lane: usize| BATCH_BYTES.min((lane + 1) * LANE_BYTES);
    let (mut positions, mut steps) = (std::array::from_fn::<_, LANES, _>(|lane| lane * LANE_BYTES), 0);
    if len == BATCH_BYTES && !has_no_window {
        // Spelled out, so that the positions stay in registers.
        let [mut a, mut b, mut c, mut d] = positions;
        while steps < LANE_BYTES && a < lane_end(0) && b < lane_end(1) && c < lane_end(2) && d < lane_end(3) {
            a += lanes[0].step(steps, batch, table, a);
            b += lanes[1].step(steps, batch, table, b);
            c += lanes[2].step(steps, batch, table, c);
            d += lanes[3].step(steps, batch, table, d);
            steps += 1;
        }
        positions = [a, b, c, d];
    }
    let mut step_counts = [0; LANES];
    for (index, lane) in lanes.iter_mut().enumerate().take(len.div_ceil(LANE_BYTES)) {
        let (mut position, mut steps, end) = (positions[index], steps, len.min(lane_end(index)));
        if position == 0 && has_no_window {
            (position, steps) = (1, lane.spell_out(0, batch, 0..1));
        }
        while position < end {
            position += lane.step(steps, batch, table, position);
            steps += 1;
        }
        if position > end {
            let start = position - usize::from(lane.lens[steps - 1]);
            lane.lens[steps - 1] = (end - start) as u16;
            if end - start < MIN_MATCH_BYTES {
                steps = lane.spell_out(steps - 1, batch, start..end);
            }
        }
        step_counts[index] = steps;
    }
    step_counts
}

impl Lane {
    /// Sets the step at `index` to what is found at `position`, and gives its length.
    #[inline(always)]
    fn step<const WAYS: usize>(
        &mut self,
        index: usize,
        batch: Batch,
        table: Candidates<WAYS, BATCH_BYTES>,
        position: usize,
    ) -> usize {
        let view = batch.view(position);
        let (nearest, others) = table.of(position).split_at(1);
        let best = view.longest(view.first(nearest[0]), others);
        let len = view.whole_len(best.offset, best.len());
        let is_match = len >= SHORTEST_BYTES;
        let len = select_unpredictable(is_match, len, 1);
        self.values[index] = select_unpredictable(is_match, best.offset, view.byte(0).into());
        self.lens[index] = len as u16;
        len
    }

    /// Sets the steps from `index` on to the literals at `positions`, and gives the index after them.
    fn spell_out(&mut self, index: usize, batch: Batch, positions: std::ops::Range<usize>) -> usize {
        for (index, position) in (index..).zip(positions.clone()) {
            (self.lens[index], self.values[index]) = (1, batch.view(position).byte(0).into());
        }
        index + positions.len()
    }

    #[inline(always)]
    fn make_tokens(&self, tokens: &mut [Token]) {
        for ((token, &len), &value) in tokens.iter_mut().zip(&self.lens).zip(&self.values) {
            let found = Match { len: len.into(), distance: WINDOW_BYTES - usize::from(value) };
            *token = if len == 1 { token::literal(value as u8) } else { token::matched(found) };
        }
    }
}

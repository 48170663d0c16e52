//! The middle levels' parser: take the longest match at hand, unless one that starts up to two bytes later is better.
//!
//! Only a match that reaches further can be better, so it must hold the byte at which this one fails. The second
//! search therefore looks up the bytes that end with that one. Few positions have them, where many may have the
//! first bytes, so a handful of candidates does the work of a long chain.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::buckets::{Buckets, Candidates, GROUP_POSITIONS};
use super::judge::Judge;
use super::search::{Batch, MAX_DELAY, Offset, View};
use super::split::{Parse, Stretch};
use super::text::{Text, WINDOW_BYTES};
use super::token::{self, Counts, MAX_MATCH_BYTES, MIN_MATCH_BYTES, Match, Token};
use crate::kernels::deflate::Cpu;

const WAYS: usize = 4;
/// Few enough that their candidates stay in the first cache.
const KEPT_POSITIONS: usize = 2048;
/// How far ahead of the parser positions are entered, for the second search.
const LEAD_BYTES: usize = MAX_MATCH_BYTES - MIN_MATCH_BYTES;
/// Prices are renewed, and a block may end, after at least this many tokens.
const STRETCH_TOKENS: usize = 1024;

type Table = Buckets<WAYS, KEPT_POSITIONS>;

/// A parser with a table for each of several lengths of hash, the shortest first.
pub struct Lazy<const TABLES: usize>([Table; TABLES]);

impl<const TABLES: usize> Default for Lazy<TABLES> {
    fn default() -> Self {
        Self(std::array::from_fn(|_| Table::default()))
    }
}

impl<const TABLES: usize> Lazy<TABLES> {
    /// Parses with only `FIRST_WAYS` of the candidates of the first table.
    pub fn parse<const FIRST_WAYS: usize>(
        &mut self,
        cpu: Cpu,
        text: Text,
        hashed_bytes: [usize; TABLES],
        parse: &mut Parse,
    ) {
        for (table, hashed_bytes) in self.0.iter_mut().zip(hashed_bytes) {
            table.start(text, hashed_bytes);
        }
        let (mut position, end) = (text.own().start, text.own().end);
        let mut judge = Judge::new(cpu, &text.bytes[text.own()]);
        let mut output = Output { tokens: &mut parse.tokens, len: 0, counts: Counts::ZERO };
        while position < end {
            let (first_byte, first_token) = (position, output.len);
            if position == text.first {
                output.literal(text.bytes[position]);
                position += 1;
            }
            while position < end && output.len - first_token < STRETCH_TOKENS {
                let positions = position..end.min(position + KEPT_POSITIONS - LEAD_BYTES - GROUP_POSITIONS);
                self.0.iter_mut().for_each(|table| table.enter(cpu, text, positions.end + LEAD_BYTES));
                let search = Search::<TABLES, FIRST_WAYS> {
                    tables: self.0.each_ref().map(Table::candidates),
                    hashed_bytes,
                    judge: &judge,
                };
                position = cpu.run(
                    #[inline(always)]
                    |cpu| search.parse(cpu, text, positions, &mut output),
                );
            }
            let counts = std::mem::replace(&mut output.counts, Counts::ZERO);
            judge.learn(cpu, &counts);
            parse.stretches.push(Stretch { bytes: first_byte..position, tokens: first_token..output.len, counts });
        }
    }
}

/// The tokens so far, and the counts of the latest stretch.
struct Output<'a> {
    tokens: &'a mut [Token],
    len: usize,
    counts: Counts,
}

impl Output<'_> {
    #[inline(always)]
    fn literal(&mut self, byte: u8) {
        self.tokens[self.len] = self.counts.literal(byte);
        self.len += 1;
    }

    /// Takes the first `delay` bytes of `view` as literals, without a branch on their number.
    #[inline(always)]
    fn delay(&mut self, view: View, delay: usize) {
        for ahead in 0..MAX_DELAY {
            self.tokens[self.len + ahead] = token::literal(view.byte(ahead));
            self.counts.0[usize::from(view.byte(ahead))] += u32::from(ahead < delay);
        }
        self.len += delay;
    }

    #[inline(always)]
    fn matched(&mut self, found: Match) {
        self.tokens[self.len] = self.counts.matched(found);
        self.len += 1;
    }
}

#[derive(Clone, Copy)]
struct Search<'a, const TABLES: usize, const FIRST_WAYS: usize> {
    tables: [Candidates<'a, WAYS, KEPT_POSITIONS>; TABLES],
    hashed_bytes: [usize; TABLES],
    judge: &'a Judge,
}

impl<const TABLES: usize, const FIRST_WAYS: usize> Search<'_, TABLES, FIRST_WAYS> {
    /// Adds the tokens that start at `positions`, and gives the position after the last.
    #[inline(always)]
    fn parse(self, cpu: Cpu, text: Text, positions: Range<usize>, output: &mut Output) -> usize {
        let (batch, mut position) = (Batch::new(cpu, text, positions.start), positions.start);
        while position < positions.end {
            let mut view = batch.view(position - positions.start);
            let Some(mut found) = self.first(view, position) else {
                output.literal(view.byte(0));
                position += 1;
                continue;
            };
            while position + MAX_DELAY < positions.end
                && let Some((delay, later)) = self.second(view, position, found)
                && later.distance <= position - text.first
            {
                output.delay(view, delay);
                (position, found) = (position + delay, later);
                view = batch.view(position - positions.start);
            }
            if position + found.len > text.own().end {
                found.len = text.own().end - position;
                if found.len < MIN_MATCH_BYTES {
                    output.literal(view.byte(0));
                    position += 1;
                    continue;
                }
            }
            output.matched(found);
            position += found.len;
        }
        position
    }

    /// The longest match at `position`, if it is cheaper than its bytes as literals.
    #[inline(always)]
    fn first(self, view: View, position: usize) -> Option<Match> {
        let (nearest, others) = self.tables[0].of(position).split_at(1);
        let mut best = view.longest(view.first(nearest[0]), &others[..FIRST_WAYS - 1]);
        if best.len() < MIN_MATCH_BYTES {
            return None;
        }
        for table in &self.tables[1..] {
            best = view.longest(best, table.of(position));
        }
        let found = view.whole(best);
        self.judge.beats_literals(view, found).then_some(found)
    }

    /// A better match than `found`, after how many literals.
    #[inline(always)]
    fn second(self, view: View, position: usize, found: Match) -> Option<(usize, Match)> {
        if found.len == MAX_MATCH_BYTES {
            return None;
        }
        // A bit for each candidate that also agrees in four bytes near the start. Most often there is none.
        let (mut offsets, mut likely) = ([[Offset::default(); WAYS]; TABLES], 0u32);
        let checked = if found.len > size_of::<u32>() { MAX_DELAY } else { 1 };
        for (index, table) in self.tables.iter().enumerate().rev() {
            offsets[index] = *table.of(position + 1 + found.len.saturating_sub(self.hashed_bytes[index]));
            for way in (0..WAYS).rev() {
                let is_likely = (index > 0 || way < FIRST_WAYS) && view.agrees(offsets[index][way], checked);
                likely = 2 * likely + u32::from(is_likely);
            }
        }
        // The longest that reaches further, and of those the nearest.
        let mut best = (0, 0);
        while likely != 0 {
            let offset = u16::from_le_bytes(offsets.as_flattened()[likely.trailing_zeros() as usize]);
            likely &= likely - 1;
            let (delay, reach) = view.delay_and_reach(offset);
            let merit = select_unpredictable(reach > found.len, (reach - delay) << 16 | usize::from(offset), 0);
            best = select_unpredictable(merit > best.0, (merit, delay), best);
        }
        let (delay, later) = (best.1, Match { len: best.0 >> 16, distance: WINDOW_BYTES - best.0 % (1 << 16) });
        (later.len > 0 && self.judge.prefers(view, delay, later, found)).then_some((delay, later))
    }
}

//! The fast parsers: take the longest match at hand, unless one that starts up to two bytes later is better.
//!
//! Only a match that reaches further can be better, so it must hold the byte at which this one fails. The second
//! search therefore looks up the bytes that end with that one. Few positions have them, where many may have the
//! first bytes, so a handful of candidates does the work of a long chain.

use super::buckets::{Buckets, KEPT_POSITIONS};
use super::prices::{BIT, Prices};
use super::search::View;
use super::split::Stretch;
use super::token::{Counts, FIRST_LENGTH_SYMBOL, MAIN_SYMBOLS, MAX_MATCH_BYTES, MIN_MATCH_BYTES, Match, Token};
use super::{PADDING_BYTES, Parse, Text};
use crate::kernels::deflate::{COMPARED_BYTES, Cpu};
use crate::prefix::count::count_bytes;

/// How far ahead of the parser positions are entered, for the second search.
const LEAD_BYTES: usize = MAX_MATCH_BYTES + 6;
const _: () = assert!(LEAD_BYTES + 8 <= PADDING_BYTES);

#[derive(Default)]
pub struct Memory {
    tables: [Buckets; 3],
}

pub fn parse(cpu: Cpu, text: Text, level: u32, memory: &mut Memory, parse: &mut Parse) {
    match level {
        1 => run::<1, 1, 0, 0>(cpu, text, memory, parse),
        2 => run::<1, 2, 0, 0>(cpu, text, memory, parse),
        3 => run::<1, 4, 0, 0>(cpu, text, memory, parse),
        4 => run::<1, 4, 0, 4>(cpu, text, memory, parse),
        5 => run::<2, 2, 4, 0>(cpu, text, memory, parse),
        6 => run::<2, 4, 4, 4>(cpu, text, memory, parse),
        _ => run::<3, 4, 4, 4>(cpu, text, memory, parse),
    }
}

#[inline(never)]
fn run<const TABLES: usize, const WAYS: usize, const LONG_WAYS: usize, const LATE_WAYS: usize>(
    cpu: Cpu,
    text: Text,
    memory: &mut Memory,
    parse: &mut Parse,
) {
    let digits = |value: i64| [value / 100, value / 10 % 10, value % 10].map(|digit| digit as usize);
    let hashed = digits([500, 360, 358][TABLES - 1]);
    let tables: &mut [Buckets; TABLES] = memory.tables.first_chunk_mut().unwrap();
    for (table, hashed) in tables.iter_mut().zip(hashed) {
        table.start(text, hashed);
    }
    let own = text.own();
    if parse.tokens.len() < own.len() {
        parse.tokens = vec![0; own.len()];
    }
    let mut recent = Counts::of_literals(&count_bytes(&text.bytes[own.start..own.end.min(own.start + 2048)]));
    for class in 0..29 {
        recent.0[FIRST_LENGTH_SYMBOL + class] = 200 >> (class / 2).min(7);
        recent.0[MAIN_SYMBOLS + class] = 10 + class as u32;
    }
    let (mut position, mut entered, mut tokens) = (own.start, text.first, 0);
    let mut judge = Judge::new(cpu, &recent);
    while position < own.end {
        let mut stretch = Stretch { bytes: position..position, tokens: tokens..tokens, counts: Counts::ZERO };
        if position == text.first {
            parse.tokens[0] = stretch.counts.literal(text.bytes[position]);
            (position, tokens) = (position + 1, 1);
        }
        while position < own.end && tokens - stretch.tokens.start < 1024 {
            let limit = own.end.min(position / 8 * 8 + KEPT_POSITIONS - LEAD_BYTES);
            for table in tables.iter_mut() {
                table.enter(cpu, text, entered..limit + LEAD_BYTES);
            }
            entered = limit + LEAD_BYTES;
            let parser = Parser::<TABLES, WAYS, LONG_WAYS, LATE_WAYS> { text, tables, judge: &judge };
            (position, tokens) = cpu.run(
                #[inline(always)]
                |cpu| parser.parse(cpu, position, limit, &mut parse.tokens, tokens, &mut stretch.counts),
            );
        }
        (stretch.bytes.end, stretch.tokens.end) = (position, tokens);
        if LATE_WAYS + LONG_WAYS > 0 {
            let decay = 2;
            for (old, new) in recent.0.iter_mut().zip(&stretch.counts.0) {
                *old = *old - (*old >> decay) + new * 4;
            }
            judge = Judge::new(cpu, &recent);
        }
        parse.stretches.push(stretch);
    }
}

struct Judge {
    prices: Prices,
    literal_price: u32,
    byte_price: u32,
    accept_bias: u32,
    lazy_bias: i32,
}

impl Judge {
    fn new(cpu: Cpu, counts: &Counts) -> Self {
        cpu.run(
            #[inline(always)]
            |_| {
                let prices = Prices::like(counts);
                let literals: u32 = counts.0[..256].iter().sum();
                let literal_price =
                    prices.0.iter().zip(&counts.0[..256]).map(|(price, count)| price * count).sum::<u32>()
                        / literals.max(1);
                Self { prices, literal_price, byte_price: 3 * BIT, accept_bias: 24, lazy_bias: 0 }
            },
        )
    }

    #[inline(always)]
    fn price(&self, found: Match) -> u32 {
        self.prices.length(found.len) + self.prices.distance(found.distance)
    }

    #[inline(always)]
    fn beats_literals(&self, view: View, found: Match) -> bool {
        let first_price: u32 = [0, 1, 2].map(|ahead| self.prices.literal(view.byte(ahead))).iter().sum();
        self.price(found) + self.accept_bias <= first_price + (found.len - MIN_MATCH_BYTES) as u32 * self.literal_price
    }

    #[inline(always)]
    fn prefers(&self, view: View, literals: usize, late: Match, found: Match) -> bool {
        let literals_price = self.prices.literal(view.byte(0)) * u32::from(literals > 0)
            + self.prices.literal(view.byte(1)) * u32::from(literals > 1);
        let further = (literals + late.len - found.len) as u32;
        (literals_price + self.price(late)).wrapping_add_signed(self.lazy_bias)
            < self.price(found) + further * self.byte_price
    }
}

#[derive(Clone, Copy)]
struct Parser<'a, const TABLES: usize, const WAYS: usize, const LONG_WAYS: usize, const LATE_WAYS: usize> {
    text: Text<'a>,
    tables: &'a [Buckets; TABLES],
    judge: &'a Judge,
}

impl<const TABLES: usize, const WAYS: usize, const LONG_WAYS: usize, const LATE_WAYS: usize>
    Parser<'_, TABLES, WAYS, LONG_WAYS, LATE_WAYS>
{
    const IS_LAZY: bool = LATE_WAYS + LONG_WAYS > 0;

    #[inline(always)]
    fn parse(
        self,
        cpu: Cpu,
        mut position: usize,
        limit: usize,
        tokens: &mut [Token],
        mut count: usize,
        counts: &mut Counts,
    ) -> (usize, usize) {
        let end = self.text.own().end;
        while position < limit {
            let mut view = View::new(cpu, self.text, position);
            let Some(mut found) = self.first_search(view, position) else {
                tokens[count] = counts.literal(view.byte(0));
                (position, count) = (position + 1, count + 1);
                continue;
            };
            while Self::IS_LAZY
                && position + 2 < limit
                && let Some((literals, late)) = self.second_search(view, position, found)
            {
                for ahead in 0..2 {
                    tokens[count + ahead] = super::token::literal(view.byte(ahead));
                    counts.0[usize::from(view.byte(ahead))] += u32::from(ahead < literals);
                }
                (position, count, found) = (position + literals, count + literals, late);
                view = View::new(cpu, self.text, position);
            }
            if position + found.len > end {
                found.len = end - position;
                if found.len < MIN_MATCH_BYTES {
                    tokens[count] = counts.literal(view.byte(0));
                    (position, count) = (position + 1, count + 1);
                    continue;
                }
            }
            tokens[count] = counts.matched(found);
            (position, count) = (position + found.len, count + 1);
        }
        (position, count)
    }

    #[inline(always)]
    fn first_search(self, view: View, position: usize) -> Option<Match> {
        let mut best = 0;
        for (index, table) in self.tables.iter().enumerate() {
            for &offset in &table.candidates(position)[..if index == 0 { WAYS } else { LONG_WAYS }] {
                best = best.max(view.rank(offset));
            }
        }
        if !View::reaches(best, if Self::IS_LAZY { MIN_MATCH_BYTES } else { 4 }) {
            return None;
        }
        let found = view.matched(best);
        (!Self::IS_LAZY || self.judge.beats_literals(view, found)).then_some(found)
    }

    #[inline(always)]
    fn second_search(self, view: View, position: usize, found: Match) -> Option<(usize, Match)> {
        let best = if found.len < COMPARED_BYTES {
            self.best_late::<false>(view, position, found)
        } else if found.len < MAX_MATCH_BYTES {
            self.best_late::<true>(view, position, found)
        } else {
            return None;
        };
        let (literals, late) = view.matched_late(best);
        let is_better = literals + late.len > found.len.max(literals + 2)
            && self.judge.prefers(view, literals, late, found)
            && late.distance <= position - self.text.first;
        is_better.then_some((literals, late))
    }

    #[inline(always)]
    fn best_late<const IS_LONG: bool>(self, view: View, position: usize, found: Match) -> usize {
        let mut best = 0;
        for (index, table) in self.tables.iter().enumerate() {
            let start = position + (found.len + 1).saturating_sub(table.hashed_bytes()).max(1);
            for &offset in &table.candidates(start)[..if index == 0 { LATE_WAYS } else { LONG_WAYS }] {
                best = best.max(view.rank_late::<IS_LONG>(offset));
            }
        }
        best
    }
}

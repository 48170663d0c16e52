//! Levels 7 to 9: find the cheapest path through all the matches, at the prices of the moment.

use super::prices::{Price, Prices};
use super::{Finder, common_bytes, hash, recent_matches, step_bytes, table_bits, word_at};
use crate::codec::lz77::format::{MIN_MATCH_BYTES, Recent, Sequence};

/// A path is settled after this many bytes at the latest, and else wherever no match crosses.
const MAX_STRETCH_BYTES: usize = 4096;
/// No search starts this close to the end, where there is no whole word to hash.
const MARGIN_BYTES: usize = 8;
/// Only this much of the end of a long match is made known to the finder.
const MAX_CATCH_UP_BYTES: usize = 512;
/// Matches too short for the finder come from a plain table. They pay only when near, so it is small.
const SHORT_HASH_BYTES: u32 = 3;
const MAX_SHORT_BITS: u32 = 14;

/// The cheapest known way to reach a position.
#[derive(Clone, Copy, Default)]
struct Arrival {
    price: Price,
    /// The last step: a match of this length, or a literal if it is 0.
    match_bytes: u32,
    distance: u32,
    /// The state on arrival. It is filled in once the arrival is final.
    literal_bytes: u32,
    recent: Recent,
}

struct Parser<'a, F> {
    block: &'a [u8],
    enough_bytes: usize,
    finder: F,
    short_matches: Vec<u32>,
    /// The first position that has been neither given to the finder nor passed over.
    inserted: usize,
    prices: Prices,
    /// By offset from the start of the stretch.
    arrivals: Vec<Arrival>,
    /// The end of the last sequence, and the recent distances there.
    anchor: usize,
    recent: Recent,
}

/// A match of `enough_bytes` is taken without weighing others.
pub fn parse(block: &[u8], finder: impl Finder, enough_bytes: usize, mut emit: impl FnMut(Sequence)) {
    let mut parser = Parser {
        block,
        enough_bytes,
        finder,
        short_matches: vec![0; 1 << table_bits(block, MAX_SHORT_BITS)],
        inserted: 1,
        prices: Prices::new(block),
        arrivals: Vec::new(),
        anchor: 0,
        recent: Recent::default(),
    };
    let (mut start, mut path, mut last_find) = (1, Vec::new(), 0);
    while start + MARGIN_BYTES < block.len() {
        let end = parser.cheapest_path(start, &mut path);
        let mut counted = start;
        for (match_start, match_bytes, distance) in path.drain(..).rev() {
            let sequence = Sequence { literal_bytes: (match_start - parser.anchor) as u32, match_bytes, distance };
            let spelling = parser.recent.spell(distance);
            parser.prices.record(sequence, spelling);
            parser.prices.record_literals(&block[counted..match_start]);
            parser.recent = parser.recent.after(spelling.head, distance);
            parser.anchor = match_start + match_bytes as usize;
            counted = parser.anchor;
            // Noise has its share of two equal bytes.
            last_find = if match_bytes > MIN_MATCH_BYTES { parser.anchor } else { last_find };
            emit(sequence);
        }
        parser.prices.record_literals(&block[counted..end]);
        start = end + step_bytes(end - last_find, 10) - 1;
        if start > end {
            parser.inserted = start;
        }
    }
}

impl<F: Finder> Parser<'_, F> {
    /// Lists the start, length and distance of the matches on the cheapest path from `start`, last
    /// first, and returns where the path ends.
    fn cheapest_path(&mut self, start: usize, path: &mut Vec<(usize, u32, u32)>) -> usize {
        let literal_bytes = (start - self.anchor) as u32;
        self.arrivals.clear();
        self.arrivals.push(Arrival {
            price: self.prices.literal_count(literal_bytes),
            literal_bytes,
            recent: self.recent,
            ..Arrival::default()
        });
        let mut offset = 0;
        let end = loop {
            if let Some((len, distance)) = self.go_on_from(start + offset, offset) {
                path.push((start + offset, len as u32, distance as u32));
                break start + offset + len;
            }
            offset += 1;
            self.settle(offset);
            if offset + 1 == self.arrivals.len()
                || offset == MAX_STRETCH_BYTES
                || start + offset + MARGIN_BYTES >= self.block.len()
            {
                offset = self.arrivals.len() - 1;
                break start + offset;
            }
        };
        while offset > 0 {
            let Arrival { match_bytes, distance, .. } = self.arrivals[offset];
            offset -= match_bytes.max(1) as usize;
            if match_bytes > 0 {
                path.push((start + offset, match_bytes, distance));
            }
        }
        end
    }

    /// Works out the state at an arrival that nothing can improve any more.
    fn settle(&mut self, offset: usize) {
        let Arrival { match_bytes, distance, .. } = self.arrivals[offset];
        let Arrival { literal_bytes, recent, .. } = self.arrivals[offset - match_bytes.max(1) as usize];
        let arrival = &mut self.arrivals[offset];
        (arrival.literal_bytes, arrival.recent) = if match_bytes == 0 {
            (literal_bytes + 1, recent)
        } else {
            (0, recent.after(recent.spell(distance).head, distance))
        };
    }

    /// Offers every step from `position` to the arrivals ahead. A match that is long enough to be
    /// taken outright is returned instead, as its length and distance.
    fn go_on_from(&mut self, position: usize, offset: usize) -> Option<(usize, usize)> {
        let Self { block, enough_bytes, finder, short_matches, prices, arrivals, .. } = self;
        let here = arrivals[offset];
        let mut offer = |lengths: std::ops::Range<usize>, distance: usize, price: &dyn Fn(u32) -> Price| {
            if arrivals.len() < offset + lengths.end {
                arrivals.resize(offset + lengths.end, Arrival { price: Price::MAX, ..Arrival::default() });
            }
            for (len, arrival) in
                (lengths.start as u32..).zip(&mut arrivals[offset + lengths.start..offset + lengths.end])
            {
                let price = price(len);
                if price < arrival.price {
                    (arrival.price, arrival.match_bytes, arrival.distance) =
                        (price, if distance == 0 { 0 } else { len }, distance as u32);
                }
            }
        };
        let literal_price = prices.literal(block[position]) + prices.literal_count(here.literal_bytes + 1);
        offer(1..2, 0, &|_| here.price - prices.literal_count(here.literal_bytes) + literal_price);

        // Each match is offered only at the lengths that no cheaper distance has reached.
        let (mut longest, mut longest_distance) = (MIN_MATCH_BYTES as usize - 1, 0);
        let mut offer_match = |len: usize, distance: usize| {
            if len > longest {
                if len < *enough_bytes {
                    let base =
                        here.price + prices.distance(here.recent.spell(distance as u32)) + prices.literal_count(0);
                    offer(longest + 1..len + 1, distance, &|len| base + prices.match_length(here.literal_bytes, len));
                }
                (longest, longest_distance) = (len, distance);
            }
        };
        let nearby = &block[..block.len().min(position + *enough_bytes)];
        recent_matches(nearby, position, here.recent).for_each(|(len, distance)| offer_match(len, distance));
        let short_index = hash(word_at(block, position), SHORT_HASH_BYTES) >> (u64::BITS - short_matches.len().ilog2());
        if let nearest @ 1.. = std::mem::replace(&mut short_matches[short_index as usize], position as u32) as usize {
            offer_match(common_bytes(nearby, nearest, position), position - nearest);
        }
        (self.inserted.max(position.saturating_sub(MAX_CATCH_UP_BYTES))..position)
            .for_each(|passed| finder.insert(passed));
        finder.search(position, *enough_bytes, offer_match);
        self.inserted = position + 1;
        (longest >= *enough_bytes)
            .then(|| (common_bytes(block, position - longest_distance, position), longest_distance))
    }
}

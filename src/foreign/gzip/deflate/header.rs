//! How a block describes its code: the lengths, shortened by runs, in a small prefix code of their own.

use super::code::{self, Code};
use super::lengths;
use super::token::{ALL_SYMBOLS, FIRST_LENGTH_SYMBOL, MAIN_SYMBOLS};
use crate::kernels::deflate::{BitSink, Field};

/// Symbols 0 to 15 are lengths, and the rest are these runs.
const SYMBOLS: usize = 19;
const REPEAT: Run = Run { symbol: 16, shortest: 3, extra_bits: 2 };
const FEW_ZEROS: Run = Run { symbol: 17, shortest: 3, extra_bits: 3 };
const MANY_ZEROS: Run = Run { symbol: 18, shortest: 11, extra_bits: 7 };
/// The order in which the small code's own lengths are listed, so that zeros at the end can be left out.
const ORDER: [usize; SYMBOLS] = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];
const MIN_LISTED: usize = 4;
const LENGTH_BITS: u32 = 3;

struct Run {
    symbol: u8,
    shortest: usize,
    extra_bits: u32,
}

/// The description of a [`Code`].
pub struct Header {
    main_symbols: usize,
    distance_symbols: usize,
    /// Each symbol of the small code, with its raw bits.
    items: Vec<(u8, Field)>,
    lengths: [u8; SYMBOLS],
}

impl Header {
    pub fn of(code: &Code) -> Self {
        let (main, distances) = code.0.split_at(MAIN_SYMBOLS);
        let (main, distances) = (without_last_zeros(main), without_last_zeros(distances));
        let mut items = Vec::with_capacity(ALL_SYMBOLS);
        for equal in [main, distances].concat().chunk_by(|one, other| one == other) {
            list_run(equal[0], equal.len(), &mut items);
        }
        let (mut counts, mut lengths) = ([0; SYMBOLS], [0; SYMBOLS]);
        for &(symbol, _) in &items {
            counts[usize::from(symbol)] += 1;
        }
        lengths::assign(&counts, (1 << LENGTH_BITS) - 1, &mut lengths);
        Self { main_symbols: main.len(), distance_symbols: distances.len(), items, lengths }
    }

    pub fn bits(&self) -> usize {
        let mut bits = 0;
        self.for_each_field(|field| bits += field.bits() as usize);
        bits
    }

    pub fn write(&self, sink: &mut BitSink) {
        self.for_each_field(|field| sink.put(field));
    }

    fn for_each_field(&self, mut take: impl FnMut(Field)) {
        let ordered = ORDER.map(|symbol| self.lengths[symbol]);
        let listed = without_last_zeros(&ordered).len().max(MIN_LISTED);
        take(Field::new((self.main_symbols - FIRST_LENGTH_SYMBOL) as u32, 5));
        take(Field::new(self.distance_symbols as u32 - 1, 5));
        take(Field::new((listed - MIN_LISTED) as u32, 4));
        for &len in &ordered[..listed] {
            take(Field::new(len.into(), LENGTH_BITS));
        }
        let codewords: [Field; SYMBOLS] = code::codewords(&self.lengths);
        for &(symbol, extra) in &self.items {
            take(codewords[usize::from(symbol)].followed_by(extra));
        }
    }
}

fn without_last_zeros(lengths: &[u8]) -> &[u8] {
    &lengths[..lengths.iter().rposition(|&len| len > 0).map_or(0, |last| last + 1)]
}

/// Lists `times` codewords of length `len`.
fn list_run(len: u8, mut times: usize, items: &mut Vec<(u8, Field)>) {
    let single = (len, Field::default());
    if len > 0 {
        items.push(single);
        times -= 1;
    }
    while times >= REPEAT.shortest {
        let run = match len {
            0 if times >= MANY_ZEROS.shortest => MANY_ZEROS,
            0 => FEW_ZEROS,
            _ => REPEAT,
        };
        let mut taken = times.min(run.shortest + (1 << run.extra_bits) - 1);
        if (1..REPEAT.shortest).contains(&(times - taken)) {
            // Leaves enough for another run.
            taken = times - REPEAT.shortest;
        }
        items.push((run.symbol, Field::new((taken - run.shortest) as u32, run.extra_bits)));
        times -= taken;
    }
    items.extend(std::iter::repeat_n(single, times));
}

//! Literals and references, as the real match finder chooses them.

use super::{Cost, Step, Visit};
use crate::explanation::{Alphabet, Extent, Result, Source, Symbol, field_bits};
use hufz::Options;
use hufz::textbook::{self, Repeat};

/// An input up to this long gets the deepest search, the only one that looks for repeats of under
/// five symbols. A longer one gets the default level, which is many times faster.
const SHORT_SYMBOLS: usize = 1 << 16;
const DEFAULT_LEVEL: u32 = 3;
/// How much of the input is held at a time. No reference leaves its block, here as in compress.
const BLOCK_SYMBOLS: usize = 1 << 22;
/// A block of noise is all literals, and would otherwise be one step of millions.
const STEP_LITERALS: usize = 40;

pub fn trace(source: Source<'_>, visit: Visit<'_>) -> Result<(Extent, Cost)> {
    let mut parser =
        Parser { visit, alphabet: Alphabet::new(None, source.unit())?, level: DEFAULT_LEVEL, tally: Tally::default() };
    let mut waiting = Vec::new();
    let extent = source.read(|symbols| {
        waiting.extend(symbols);
        while let Some(block) = waiting.get(..BLOCK_SYMBOLS) {
            parser.parse(block)?;
            waiting.drain(..BLOCK_SYMBOLS);
        }
        Ok(())
    })?;
    if extent.symbols <= SHORT_SYMBOLS as u64 {
        parser.level = *Options::LEVELS.end();
    }
    parser.parse(&waiting)?;
    let Tally { literals, references, farthest, longest, .. } = parser.tally;
    let literal_bits = 1 + extent.symbol_bits;
    let reference_bits = 1 + field_bits(farthest as u64) + field_bits(longest as u64);
    Ok((extent, Cost::Tokens { level: parser.level, literals, literal_bits, references, reference_bits }))
}

#[derive(Default)]
struct Tally {
    position: u64,
    literals: u64,
    references: u64,
    farthest: usize,
    longest: usize,
}

struct Parser<'a> {
    visit: Visit<'a>,
    alphabet: Alphabet,
    level: u32,
    tally: Tally,
}

impl Parser<'_> {
    fn parse(&mut self, block: &[Symbol]) -> Result<()> {
        let (bytes, mut shown_symbols) = (self.alphabet.bytes(block)?, 0);
        for Repeat { position, distance, length, .. } in textbook::repeats(&bytes, self.level)? {
            self.literals(&block[shown_symbols..position])?;
            shown_symbols = position + length;
            self.reference(distance, &block[position..shown_symbols])?;
        }
        self.literals(&block[shown_symbols..])
    }

    fn literals(&mut self, literals: &[Symbol]) -> Result<()> {
        for symbols in literals.chunks(STEP_LITERALS) {
            (self.visit)(Step::Literals { position: self.tally.position, symbols })?;
            self.tally.position += symbols.len() as u64;
            self.tally.literals += symbols.len() as u64;
        }
        Ok(())
    }

    fn reference(&mut self, distance: usize, copied: &[Symbol]) -> Result<()> {
        let tally = &mut self.tally;
        (self.visit)(Step::Reference { position: tally.position, distance, copied })?;
        tally.position += copied.len() as u64;
        tally.references += 1;
        (tally.farthest, tally.longest) = (tally.farthest.max(distance), tally.longest.max(copied.len()));
        Ok(())
    }
}

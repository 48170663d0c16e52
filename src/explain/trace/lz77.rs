//! Literals and references, as the real match finder chooses them.

use super::byte_map::ByteMap;
use super::{Cost, Step, Visit, field_bits};
use crate::codec::{self, lz77};
use crate::explain::{Extent, Result, Source};
use crate::options::{Method, Options};
use crate::prefix::Symbol;

/// An input up to this long gets the deepest search, the only one that looks for repeats of under
/// five symbols. A longer one gets the default level, which is many times faster.
const SHORT_SYMBOLS: usize = 1 << 16;
/// The match finder never copies from its first byte, and starts no match near its last. That is
/// nothing in a file but much of a short text, which therefore gets this many zeros on either side.
const PADDING_BYTES: usize = 16;
/// A block of noise is all literals, and would otherwise be one step of millions.
const STEP_LITERALS: usize = 40;

pub fn trace(source: Source<'_>, visit: Visit<'_>) -> Result<(Extent, Cost)> {
    // No reference leaves its block, here as in compress.
    let block_symbols = codec::block_bytes(&crate::Options::new().method(Method::Lz77));
    let (byte_map, level) = (ByteMap::new(source.unit()), Options::new().level);
    let (mut parser, mut waiting) =
        (Parser { visit, byte_map, level, padding_bytes: 0, tally: Tally::default() }, Vec::new());
    let extent = source.read(|symbols| {
        waiting.extend(symbols);
        while let Some(block) = waiting.get(..block_symbols) {
            parser.parse(block)?;
            waiting.drain(..block_symbols);
        }
        Ok(())
    })?;
    if extent.symbols <= SHORT_SYMBOLS as u64 {
        (parser.level, parser.padding_bytes) = (*Options::LEVELS.end(), PADDING_BYTES);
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
    byte_map: ByteMap,
    level: u32,
    padding_bytes: usize,
    tally: Tally,
}

impl Parser<'_> {
    fn parse(&mut self, block: &[Symbol]) -> Result<()> {
        let mut bytes = vec![0; self.padding_bytes];
        self.byte_map.extend(block, &mut bytes)?;
        bytes.resize(bytes.len() + self.padding_bytes, 0);
        let mut sequences = Vec::new();
        lz77::parse(&bytes, self.level, |sequence| sequences.push(sequence));
        let (mut parsed_bytes, mut shown_symbols) = (0, 0);
        for sequence in sequences {
            let (match_start, distance) = (parsed_bytes + sequence.literal_bytes as usize, sequence.distance as usize);
            parsed_bytes = match_start + sequence.match_bytes as usize;
            // The part of the match that neither reads nor writes padding.
            let start = match_start.saturating_sub(self.padding_bytes).max(distance);
            let end = parsed_bytes.saturating_sub(self.padding_bytes).min(block.len());
            if start + 1 < end {
                self.literals(&block[shown_symbols..start])?;
                self.reference(distance, &block[start..end])?;
                shown_symbols = end;
            }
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

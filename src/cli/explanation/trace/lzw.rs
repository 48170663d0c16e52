//! LZW's matches and new entries, in the input's own symbols.

use std::collections::BTreeMap;

use super::byte_map::ByteMap;
use super::{Cost, Step, Visit, field_bits};
use crate::cli::explanation::{Error, Extent, Result, Source, Symbol, Unit, notation};
use crate::textbook::{LzwEncoder, Phrase};

const BYTE_VALUES: usize = 256;

/// A starting dictionary of the user's choice.
pub struct Alphabet {
    symbols: Vec<Symbol>,
    codes: BTreeMap<Symbol, u8>,
}

impl Alphabet {
    /// Numbers the symbols of `list` from 0.
    pub fn parse(list: &str, unit: Unit) -> Result<Self> {
        let (symbols, mut codes) = (notation::symbols(list, unit)?, BTreeMap::new());
        if !(1..=BYTE_VALUES).contains(&symbols.len()) {
            return Err(Error::Code(format!("--alphabet must have 1 to {BYTE_VALUES} symbols")));
        }
        for (code, &symbol) in (0..=u8::MAX).zip(&symbols) {
            if codes.insert(symbol, code).is_some() {
                return Err(Error::Code(format!("--alphabet: {} is listed twice", unit.label(symbol))));
            }
        }
        Ok(Self { symbols, codes })
    }

    /// In order of their codes.
    pub fn symbols(&self) -> &[Symbol] {
        &self.symbols
    }

    fn code(&self, symbol: Symbol, unit: Unit) -> Result<u8> {
        let missing = || Error::Input(format!("{} is not in --alphabet; add it there", unit.label(symbol)));
        self.codes.get(&symbol).copied().ok_or_else(missing)
    }
}

pub fn trace(source: Source<'_>, alphabet: Option<&Alphabet>, visit: Visit<'_>) -> Result<(Extent, Cost)> {
    let (unit, alphabet_size) = (source.unit(), alphabet.map_or(BYTE_VALUES, |alphabet| alphabet.symbols.len()));
    let (mut encoder, mut byte_map, mut bytes) = (LzwEncoder::new(alphabet_size)?, ByteMap::new(unit), Vec::new());
    let mut tally = Tally { entries: alphabet_size as u64, ..Tally::default() };
    let mut step = |phrase: Phrase, byte_map: &ByteMap| {
        let symbol =
            |&byte: &u8| alphabet.map_or_else(|| byte_map.symbol(byte), |known| known.symbols[usize::from(byte)]);
        let matched: Vec<Symbol> = phrase.symbols.iter().map(symbol).collect();
        let entry = phrase.learned.and_then(|(code, string)| Some((code, symbol(string.last()?))));
        tally.add(entry.is_some());
        visit(Step::Phrase { matched: &matched, code: phrase.code, entry })
    };
    let extent = source.read(|symbols| {
        bytes.clear();
        match alphabet {
            Some(alphabet) => {
                bytes = symbols.iter().map(|&symbol| alphabet.code(symbol, unit)).collect::<Result<_>>()?
            }
            None => byte_map.extend(symbols, &mut bytes)?,
        }
        encoder.push(&bytes)?.into_iter().try_for_each(|phrase| step(phrase, &byte_map))
    })?;
    encoder.finish().map_or(Ok(()), |phrase| step(phrase, &byte_map))?;
    let Tally { codes, widest_bits, total_bits, .. } = tally;
    Ok((extent, Cost::Codes { codes, first_bits: field_bits(alphabet_size as u64 - 1), widest_bits, total_bits }))
}

#[derive(Default)]
struct Tally {
    entries: u64,
    codes: u64,
    widest_bits: u32,
    total_bits: u64,
}

impl Tally {
    /// Counts a code, which is just wide enough for the dictionary of its time.
    fn add(&mut self, has_learned: bool) {
        self.widest_bits = field_bits(self.entries - 1);
        self.total_bits += u64::from(self.widest_bits);
        self.codes += 1;
        self.entries += u64::from(has_learned);
    }
}

//! LZW's matches and new entries, recovered from the codes that its matcher hands out.

use std::collections::BTreeMap;

use super::byte_map::ByteMap;
use super::{Cost, Step, Visit, field_bits};
use crate::codec::lzw::{Code, Matcher};
use crate::explain::{Error, Extent, Result, Source, Unit, notation};
use crate::prefix::Symbol;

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
    let mut matcher = Matcher::new(alphabet_size as u32, Code::BITS);
    let mut replay = Replay { lengths: vec![1; alphabet_size], ..Replay::default() };
    let (mut byte_map, mut bytes, mut codes) = (ByteMap::new(unit), Vec::new(), Vec::new());
    let extent = source.read(|symbols| {
        bytes.clear();
        match alphabet {
            Some(alphabet) => {
                bytes = symbols.iter().map(|&symbol| alphabet.code(symbol, unit)).collect::<Result<_>>()?
            }
            None => byte_map.extend(symbols, &mut bytes)?,
        }
        matcher.feed(&bytes, |code| codes.push(code));
        replay.unmatched.extend(symbols);
        replay.steps(codes.drain(..), visit)
    })?;
    replay.steps(matcher.finish(), visit)?;
    let Replay { codes, widest_bits, total_bits, .. } = replay;
    Ok((extent, Cost::Codes { codes, first_bits: field_bits(alphabet_size as u64 - 1), widest_bits, total_bits }))
}

/// The matches tile the input, so the length of each entry is enough to tell what a code matched.
#[derive(Default)]
struct Replay {
    /// By code.
    lengths: Vec<usize>,
    /// The symbols that no code has covered yet.
    unmatched: Vec<Symbol>,
    codes: u64,
    widest_bits: u32,
    total_bits: u64,
}

impl Replay {
    fn steps(&mut self, codes: impl IntoIterator<Item = Code>, visit: Visit<'_>) -> Result<()> {
        let mut rest = &self.unmatched[..];
        for code in codes {
            let (matched, next_code) = (&rest[..self.lengths[usize::from(code)]], self.lengths.len() as u32);
            rest = &rest[matched.len()..];
            let entry = rest.first().filter(|_| next_code < 1 << Code::BITS).map(|&next| (next_code, next));
            visit(Step::Phrase { matched, code: code.into(), entry })?;
            self.lengths.extend(entry.map(|_| matched.len() + 1));
            self.widest_bits = field_bits(u64::from(next_code) - 1);
            self.total_bits += u64::from(self.widest_bits);
            self.codes += 1;
        }
        self.unmatched = rest.to_vec();
        Ok(())
    }
}

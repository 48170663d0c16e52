//! A byte for each symbol, since LZW, LZ77 and adaptive Huffman work on bytes.

use std::collections::BTreeMap;

use super::{Error, Result, Symbol, Unit, notation};

const BYTE_VALUES: usize = 256;

/// The symbols that the user listed, numbered from 0; or else the 256 byte values, where a symbol
/// below 256 keeps its number unless another has taken it.
#[derive(Clone)]
pub struct Alphabet {
    unit: Unit,
    listed: Option<Vec<Symbol>>,
    bytes: BTreeMap<Symbol, u8>,
    owners: Vec<Option<Symbol>>,
}

impl Alphabet {
    pub fn new(list: Option<&str>, unit: Unit) -> Result<Self> {
        let listed = list.map(|list| notation::symbols(list, unit)).transpose()?;
        let mut alphabet =
            Self { unit, listed: listed.clone(), bytes: BTreeMap::new(), owners: vec![None; BYTE_VALUES] };
        if !(1..=BYTE_VALUES).contains(&alphabet.size()) {
            return Err(Error::Code(format!("--alphabet must have 1 to {BYTE_VALUES} symbols")));
        }
        for (byte, symbol) in (0..=u8::MAX).zip(listed.into_iter().flatten()) {
            alphabet.owners[usize::from(byte)] = Some(symbol);
            if alphabet.bytes.insert(symbol, byte).is_some() {
                return Err(Error::Code(format!("--alphabet: {} is listed twice", unit.label(symbol))));
            }
        }
        Ok(alphabet)
    }

    /// The user's symbols, in order.
    pub fn listed(&self) -> Option<&[Symbol]> {
        self.listed.as_deref()
    }

    pub fn size(&self) -> usize {
        self.listed().map_or(BYTE_VALUES, <[_]>::len)
    }

    /// The byte of each symbol. It fails at one that is not listed, or at the 257th distinct one.
    pub fn bytes(&mut self, symbols: &[Symbol]) -> Result<Vec<u8>> {
        if self.unit != Unit::Character && self.listed.is_none() {
            return Ok(symbols.iter().map(|&symbol| symbol as u8).collect());
        }
        symbols.iter().map(|&symbol| self.byte(symbol)).collect()
    }

    /// The symbol that has this byte.
    pub fn symbol(&self, byte: u8) -> Symbol {
        self.owners[usize::from(byte)].unwrap_or(byte.into())
    }

    pub fn symbols(&self, bytes: &[u8]) -> Vec<Symbol> {
        bytes.iter().map(|&byte| self.symbol(byte)).collect()
    }

    fn byte(&mut self, symbol: Symbol) -> Result<u8> {
        if let Some(&byte) = self.bytes.get(&symbol) {
            return Ok(byte);
        } else if self.listed.is_some() {
            return Err(Error::Input(format!("{} is not in --alphabet; add it there", self.unit.label(symbol))));
        }
        // The numbers just past ASCII belong to controls, which text is the least likely to need.
        let mut candidates = u8::try_from(symbol).into_iter().chain(0x80..=0xFF).chain(0..0x80);
        let byte = candidates.find(|&byte| self.owners[usize::from(byte)].is_none()).ok_or_else(|| {
            Error::Input(
                "this method takes 256 distinct characters at most; explain the bytes of a file instead".into(),
            )
        })?;
        self.owners[usize::from(byte)] = Some(symbol);
        self.bytes.insert(symbol, byte);
        Ok(byte)
    }
}

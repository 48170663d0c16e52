//! Byte values for characters, since LZW and LZ77 work on bytes.

use std::collections::BTreeMap;

use crate::cli::explanation::{Error, Result, Symbol, Unit};

/// Gives each distinct symbol a byte of its own. A symbol below 256 keeps its number, unless another has taken it.
pub struct ByteMap {
    unit: Unit,
    bytes: BTreeMap<Symbol, u8>,
    owners: [Option<Symbol>; 256],
}

impl ByteMap {
    pub fn new(unit: Unit) -> Self {
        Self { unit, bytes: BTreeMap::new(), owners: [None; 256] }
    }

    /// Appends the byte of each symbol. It fails at the 257th distinct one.
    pub fn extend(&mut self, symbols: &[Symbol], bytes: &mut Vec<u8>) -> Result<()> {
        if self.unit != Unit::Character {
            bytes.extend(symbols.iter().map(|&symbol| symbol as u8));
            return Ok(());
        }
        symbols.iter().try_for_each(|&symbol| self.byte(symbol).map(|byte| bytes.push(byte)))
    }

    /// The symbol that has this byte.
    pub fn symbol(&self, byte: u8) -> Symbol {
        self.owners[usize::from(byte)].unwrap_or(byte.into())
    }

    fn byte(&mut self, symbol: Symbol) -> Result<u8> {
        if let Some(&byte) = self.bytes.get(&symbol) {
            return Ok(byte);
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

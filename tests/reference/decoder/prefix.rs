//! "Methods 1 and 2: prefix code".

use super::conventions::{BitOutput, Input};
use super::features::{Feature, Features};
use super::trie::Trie;
use super::{Result, array, must};

pub fn decode(input: &mut Input, length: usize, met: &mut Features) -> Result<Vec<u8>> {
    let symbol_bits = usize::from(input.byte()?);
    must((1..=16).contains(&symbol_bits), "symbol_bits is 1 to 16")?;
    met.note(Feature::SymbolBits(symbol_bits));
    if symbol_bits == 8 {
        return array(input, length, met);
    }
    let bits = &mut input.bit_stream();
    let trie = Trie::read(bits, symbol_bits)?;
    let mut output = BitOutput::default();
    for symbol in trie.symbols(bits, (8 * length).div_ceil(symbol_bits), met)? {
        output.field(symbol, symbol_bits);
    }
    Ok(output.bytes[..length].to_vec())
}

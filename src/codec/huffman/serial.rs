//! The serial layout, as in the textbook: the trie in preorder, then one codeword after another.

use crate::bits::{BitReader, BitWriter, Buffer, Cursor};
use crate::error::Damage;
use crate::prefix::code_table::PackedTable;
use crate::prefix::decode_table::DecodeTable;
use crate::prefix::{Symbol, Trie, preorder};

/// Writes `trie` and the codewords of `symbols`, padded to a byte.
pub fn encode(trie: &Trie, symbol_bits: u32, symbols: impl Iterator<Item = Symbol>, payload: &mut Buffer) {
    let mut writer = BitWriter::new(payload);
    preorder::write(trie, symbol_bits, &mut writer);
    let table = PackedTable::new(trie, symbol_bits);
    symbols.for_each(|symbol| table.write(symbol, &mut writer));
    writer.finish();
}

/// Reads a trie and `symbol_count` codewords, and hands each symbol with its index to `put`.
pub fn decode(
    payload: &mut Cursor<'_>,
    symbol_bits: u32,
    symbol_count: usize,
    mut put: impl FnMut(usize, Symbol),
) -> Result<(), Damage> {
    let mut reader = BitReader::new(payload.rest());
    let table = DecodeTable::new(&preorder::read(symbol_bits, &mut reader)?, symbol_count);
    for index in 0..symbol_count {
        put(index, table.read(&mut reader));
    }
    payload.take(reader.used_bytes()?).map(drop)
}

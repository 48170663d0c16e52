//! The serial layout, as in the textbook: the trie in preorder, then one codeword after another.

use crate::bits::{BitReader, BitWriter, Buffer, Cursor};
use crate::error::Damage;
use crate::method::Method;
use crate::prefix::code_table::CodeTable;
use crate::prefix::decode_table::DecodeTable;
use crate::prefix::heap::{self, Heap};
use crate::prefix::{Frequency, Symbol, Trie, count, held_bytes, preorder, shannon_fano};

/// Builds, writes and reads tries and codewords, in memory that is reused.
#[derive(Default)]
pub struct Coder {
    frequencies: Vec<Frequency>,
    heap: Heap,
    trie: Trie,
    code_table: CodeTable,
    reading: preorder::Reading,
    decode_table: DecodeTable,
}

impl Coder {
    /// Builds the trie of `method` for counts that are indexed by symbol.
    pub fn build(&mut self, method: Method, counts: &[u32]) -> &Trie {
        self.frequencies.clear();
        self.frequencies.extend(count::occurring(counts));
        match method {
            Method::ShannonFano => shannon_fano::rebuild(&mut self.frequencies, &mut self.trie),
            _ => heap::rebuild(&self.frequencies, &mut self.heap, &mut self.trie),
        }
        &self.trie
    }

    /// Writes the trie that was built last, and returns its codewords.
    pub fn write_trie(&mut self, symbol_bits: u32, writer: &mut BitWriter<'_>) -> &CodeTable {
        preorder::write(&self.trie, symbol_bits, writer);
        self.code_table.fill(&self.trie, symbol_bits);
        &self.code_table
    }

    /// Writes that trie and the codewords of `symbols`, padded to a byte.
    pub fn encode(&mut self, symbol_bits: u32, symbols: impl Iterator<Item = Symbol>, payload: &mut Buffer) {
        let mut writer = BitWriter::new(payload);
        let table = self.write_trie(symbol_bits, &mut writer);
        symbols.for_each(|symbol| table.write(symbol, &mut writer));
        writer.finish();
    }

    /// Reads a trie and `symbol_count` codewords, and hands each symbol with its index to `put`.
    pub fn decode(
        &mut self,
        payload: &mut Cursor<'_>,
        symbol_bits: u32,
        symbol_count: usize,
        mut put: impl FnMut(usize, Symbol),
    ) -> Result<(), Damage> {
        let mut reader = BitReader::new(payload.rest());
        self.decode_table.fill(preorder::read(symbol_bits, &mut reader, &mut self.reading)?, symbol_count);
        for index in 0..symbol_count {
            put(index, self.decode_table.read(&mut reader));
        }
        payload.take(reader.used_bytes()?).map(drop)
    }

    /// How much memory it holds.
    pub fn bytes(&self) -> usize {
        let building = held_bytes(&self.frequencies) + self.heap.capacity() * size_of::<u128>() + self.trie.bytes();
        building + self.code_table.bytes() + self.reading.bytes() + self.decode_table.bytes()
    }
}

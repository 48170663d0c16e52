//! The Huffman and Shannon-Fano methods, which differ only in how they build a trie.

pub mod array;
mod bitmap;
mod by_node;
mod segments;
pub mod serial;
mod stretch;

pub use segments::Effort;

use super::{Coding, HUFFMAN, SHANNON_FANO, Scratch};
use crate::bits::{BitReader, BitWriter, Buffer, Cursor};
use crate::error::Damage;
use crate::method::Method;
use crate::options::Options;
use crate::prefix::{Symbol, held_bytes};

/// The working memory for coding arrays.
#[derive(Default)]
pub struct Lists {
    segments: segments::Search,
    by_node: by_node::Coder,
    serial: serial::Coder,
    /// Of symbols that are not bytes.
    counts: Vec<u32>,
}

impl Lists {
    /// How much memory it holds.
    pub fn bytes(&self) -> usize {
        self.segments.bytes() + self.by_node.bytes() + self.serial.bytes() + held_bytes(&self.counts)
    }
}

/// Reads `bytes` as symbols of `symbol_bits` bits, highest bit first. Zeros complete the last one.
fn symbols(bytes: &[u8], symbol_bits: u32) -> impl Iterator<Item = Symbol> {
    let mut reader = BitReader::new(bytes);
    (0..(8 * bytes.len()).div_ceil(symbol_bits as usize)).map(move |_| reader.read(symbol_bits) as Symbol)
}

/// Writes the symbol width, then an [`array`](mod@array) of bytes, or one trie and serial codewords for other widths.
pub fn encode(block: &[u8], options: &Options, scratch: &mut Scratch, payload: &mut Buffer) -> &'static Coding {
    let symbol_bits = options.symbol_bits;
    payload.push(symbol_bits as u8);
    if symbol_bits == u8::BITS {
        array::encode(block, array::Style::of(options), &mut scratch.lists, payload);
    } else {
        let Lists { serial, counts, .. } = &mut scratch.lists;
        counts.clear();
        counts.resize(1 << symbol_bits, 0);
        symbols(block, symbol_bits).for_each(|symbol| counts[symbol as usize] += 1);
        serial.build(options.method, counts);
        serial.encode(symbol_bits, symbols(block, symbol_bits), payload);
    }
    if options.method == Method::ShannonFano { &SHANNON_FANO } else { &HUFFMAN }
}

/// Undoes [`encode`].
pub fn decode(payload: &mut Cursor<'_>, block: &mut [u8], scratch: &mut Scratch) -> Result<(), Damage> {
    let symbol_bits = u32::from(payload.byte()?);
    if symbol_bits == u8::BITS {
        return array::decode(payload, block, &mut scratch.lists);
    } else if !Options::SYMBOL_BITS.contains(&symbol_bits) {
        return Err(Damage("the symbol width is not 1 to 16 bits"));
    }
    let symbol_count = (8 * block.len()).div_ceil(symbol_bits as usize);
    scratch.staging.clear();
    let mut writer = BitWriter::new(&mut scratch.staging);
    scratch
        .lists
        .serial
        .decode(payload, symbol_bits, symbol_count, |_, symbol| writer.write(symbol.into(), symbol_bits))?;
    block.copy_from_slice(&scratch.staging[..block.len()]);
    Ok(())
}

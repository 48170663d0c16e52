//! A prefix code applied to an input, and what it costs.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::Census;
use crate::bits::{BitReader, BitWriter, Buffer};
use crate::codec::huffman;
use crate::options::Method;
use crate::prefix::code_table::{self, Codeword};
use crate::prefix::{Node, Symbol, Trie, preorder};

pub type Codewords = BTreeMap<Symbol, Codeword>;

/// A codeword as the digits 0 and 1.
pub fn digits(codeword: &Codeword) -> String {
    codeword.iter().by_vals().map(|bit| if bit { '1' } else { '0' }).collect()
}

/// One line of the code table.
pub struct Row<'a> {
    pub symbol: Symbol,
    pub count: u64,
    pub codeword: &'a Codeword,
}

impl Row<'_> {
    /// What all the occurrences of the symbol take.
    pub fn bits(&self) -> u64 {
        self.count * self.codeword.len() as u64
    }
}

/// An input, and a codeword for each of its symbols.
pub struct Coded {
    pub census: Census,
    pub codewords: Codewords,
}

impl Coded {
    /// The code table, commonest symbol first.
    pub fn rows(&self) -> Vec<Row<'_>> {
        let mut rows: Vec<_> = rows(&self.census, &self.codewords).collect();
        rows.sort_by_key(|row| Reverse(row.count));
        rows
    }

    pub fn payload_bits(&self) -> u64 {
        rows(&self.census, &self.codewords).map(|row| row.bits()).sum()
    }

    /// The payload under Huffman's code, which no prefix code beats.
    pub fn optimal_bits(&self) -> u64 {
        let codewords = build(&self.census, Method::Huffman).as_ref().map(code_table::codewords).unwrap_or_default();
        rows(&self.census, &codewords).map(|row| row.bits()).sum()
    }

    /// Each symbol of the input with its codeword, if the input was kept.
    pub fn message(&self) -> Option<impl ExactSizeIterator<Item = (Symbol, String)>> {
        Some(self.census.message.as_ref()?.iter().map(|symbol| (*symbol, digits(&self.codewords[symbol]))))
    }
}

fn rows<'a>(census: &Census, codewords: &'a Codewords) -> impl Iterator<Item = Row<'a>> {
    codewords.iter().map(|(&symbol, codeword)| Row { symbol, count: census.count(symbol), codeword })
}

fn build(census: &Census, method: Method) -> Option<Trie> {
    (!census.frequencies.is_empty()).then(|| huffman::builder(method)(&census.frequencies))
}

/// The code that Huffman's or Shannon and Fano's method builds for an input.
pub struct BuiltCode {
    pub method: Method,
    pub coded: Coded,
    /// An empty input has none.
    pub trie: Option<Trie>,
    /// The sum of the counts under each node, by id.
    pub weights: Vec<u64>,
}

impl BuiltCode {
    pub fn new(census: Census, method: Method) -> Self {
        let trie = build(&census, method);
        let weigh = |trie: &Trie| trie.bottom_up(|symbol| census.count(symbol), |left, right| left + right);
        let weights = trie.as_ref().map(weigh).unwrap_or_default();
        let codewords = trie.as_ref().map(code_table::codewords).unwrap_or_default();
        Self { method, coded: Coded { census, codewords }, trie, weights }
    }

    /// The bits that compress's own writer gives the trie, cut up by node, each leaf's with its symbol.
    pub fn preorder(&self) -> Vec<(Option<Symbol>, String)> {
        let Some(trie) = &self.trie else { return Vec::new() };
        let symbol_bits = self.coded.census.extent.symbol_bits;
        let mut written = Buffer::default();
        let mut writer = BitWriter::new(&mut written);
        preorder::write(trie, symbol_bits, &mut writer);
        writer.finish();
        let mut reader = BitReader::new(&written);
        let mut next = |bits: u32| format!("{:0width$b}", reader.read(bits), width = bits as usize);
        let field = |id| match trie.node(id) {
            Node::Inner { .. } => (None, next(1)),
            Node::Leaf(symbol) => (Some(symbol), next(1 + symbol_bits)),
        };
        preorder::walk(trie).map(field).collect()
    }

    /// One bit for each node, and a symbol for each leaf.
    pub fn trie_bits(&self) -> u64 {
        let leaves = self.coded.codewords.len() as u64;
        self.weights.len() as u64 + leaves * u64::from(self.coded.census.extent.symbol_bits)
    }
}

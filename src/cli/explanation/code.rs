//! A prefix code applied to an input, and what it costs.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::{Census, Result, Symbol, steps};
use crate::Method;
use crate::textbook::{Bits, Trie};

pub type Codewords = BTreeMap<Symbol, Bits>;

/// One line of the code table.
pub struct Row<'a> {
    pub symbol: Symbol,
    pub count: u64,
    pub codeword: &'a Bits,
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
    /// The payload under Huffman's code, which no prefix code beats.
    pub optimal_bits: u64,
}

impl Coded {
    pub fn new(census: Census, codewords: Codewords) -> Result<Self> {
        let optimal = self::codewords(build(&census, Method::Huffman)?.as_ref());
        let optimal_bits = rows(&census, &optimal).map(|row| row.bits()).sum();
        Ok(Self { census, codewords, optimal_bits })
    }

    /// The code table, commonest symbol first.
    pub fn rows(&self) -> Vec<Row<'_>> {
        let mut rows: Vec<_> = rows(&self.census, &self.codewords).collect();
        rows.sort_by_key(|row| Reverse(row.count));
        rows
    }

    pub fn payload_bits(&self) -> u64 {
        rows(&self.census, &self.codewords).map(|row| row.bits()).sum()
    }

    /// Each symbol of the input with its codeword, if the input was kept.
    pub fn message(&self) -> Option<impl ExactSizeIterator<Item = (Symbol, String)>> {
        Some(self.census.message.as_ref()?.iter().map(|symbol| (*symbol, self.codewords[symbol].to_string())))
    }
}

fn rows<'a>(census: &Census, codewords: &'a Codewords) -> impl Iterator<Item = Row<'a>> {
    codewords.iter().map(|(&symbol, codeword)| Row { symbol, count: census.count(symbol), codeword })
}

fn build(census: &Census, method: Method) -> Result<Option<Trie<Symbol>>> {
    let builder = if method == Method::ShannonFano { Trie::shannon_fano } else { Trie::huffman };
    let weights = census.counts.iter().map(|(&symbol, &count)| (symbol, count.into()));
    Ok((!census.counts.is_empty()).then(|| builder(weights)).transpose()?)
}

fn codewords(trie: Option<&Trie<Symbol>>) -> Codewords {
    trie.into_iter().flat_map(Trie::codewords).map(|(&symbol, codeword)| (symbol, codeword)).collect()
}

/// The code that Huffman's or Shannon and Fano's method builds for an input.
pub struct BuiltCode {
    pub method: Method,
    pub coded: Coded,
    /// An empty input has none.
    trie: Option<Trie<Symbol>>,
    preorder: Bits,
}

impl BuiltCode {
    pub fn new(census: Census, method: Method) -> Result<Self> {
        let trie = build(&census, method)?;
        let preorder = trie.as_ref().map(|trie| trie.to_preorder(census.extent.symbol_bits)).transpose()?;
        let coded = Coded::new(census, codewords(trie.as_ref()))?;
        Ok(Self { method, coded, trie, preorder: preorder.unwrap_or_default() })
    }

    /// The trie's nodes, root last.
    pub fn nodes(&self) -> &steps::Nodes {
        self.trie.as_ref().map_or(&[], Trie::nodes)
    }

    /// The trie's bits, cut up by node, each leaf's with its symbol.
    pub fn preorder(&self) -> Vec<(Option<Symbol>, String)> {
        let (nodes, symbol_bits) = (self.nodes(), self.coded.census.extent.symbol_bits as usize);
        let mut bits = self.preorder.iter();
        let field = |id: usize| {
            let symbol = nodes[id].symbol().copied();
            (symbol, bits.by_ref().take(symbol.map_or(1, |_| 1 + symbol_bits)).collect::<Bits>().to_string())
        };
        steps::walk(nodes, nodes.len().checked_sub(1)).map(field).collect()
    }

    /// One bit for each node, and a symbol for each leaf.
    pub fn trie_bits(&self) -> u64 {
        self.preorder.len() as u64
    }
}

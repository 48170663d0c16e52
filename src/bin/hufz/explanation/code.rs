//! A prefix code applied to an input, and what it costs.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::fraction::Fraction;
use super::{Census, Result, Symbol, steps};
use hufz::Method;
use hufz::textbook::{Bits, Trie};

pub type Codewords = BTreeMap<Symbol, Bits>;

/// The payload under Huffman's code, which no prefix code beats.
pub fn optimal_bits<S: Ord + Clone>(counts: impl IntoIterator<Item = (S, u128)>) -> Result<u128> {
    let mut counts = counts.into_iter().peekable();
    let trie = counts.peek().is_some().then(|| Trie::huffman(counts)).transpose()?;
    // Each symbol spends a bit at every inner node above it.
    Ok(trie.iter().flat_map(Trie::nodes).filter(|node| node.children().is_some()).map(|node| node.weight()).sum())
}

/// One line of the code table.
pub struct Row<'a> {
    pub symbol: Symbol,
    pub count: u128,
    pub codeword: &'a Bits,
}

impl Row<'_> {
    /// What all the occurrences of the symbol take.
    pub fn bits(&self) -> u128 {
        self.count * self.codeword.len() as u128
    }
}

/// An input, and a codeword for each of its symbols. With probabilities, bits are on their scale.
pub struct Coded {
    pub census: Census,
    pub codewords: Codewords,
    pub payload_bits: u128,
    pub optimal_bits: u128,
}

impl Coded {
    /// Every symbol of `census` must have a codeword.
    pub fn new(census: Census, codewords: Codewords) -> Result<Self> {
        let payload_bits = census.counts.iter().map(|(symbol, count)| count * codewords[symbol].len() as u128).sum();
        Ok(Self { optimal_bits: optimal_bits(census.counts.iter().copied())?, payload_bits, census, codewords })
    }

    /// The code table, commonest symbol first.
    pub fn rows(&self) -> Vec<Row<'_>> {
        let mut unused: BTreeMap<_, _> = self.codewords.iter().collect();
        let used = |&(symbol, count): &(Symbol, u128)| Some(Row { symbol, count, codeword: unused.remove(&symbol)? });
        let mut rows: Vec<_> = self.census.counts.iter().filter_map(used).collect();
        rows.extend(unused.into_iter().map(|(&symbol, codeword)| Row { symbol, count: 0, codeword }));
        rows.sort_by_key(|row| Reverse(row.count));
        rows
    }

    /// So many `bits` for each symbol of the input, unless that is empty.
    pub fn mean(&self, bits: u128) -> Option<Fraction> {
        Fraction::new(bits, self.census.total())
    }

    /// The entropy over the mean length, unless that is 0.
    pub fn efficiency(&self) -> Option<f64> {
        (self.payload_bits > 0).then(|| self.census.entropy_bits() / self.payload_bits as f64)
    }

    /// Each symbol of the input with its codeword, if the input was kept.
    pub fn message(&self) -> Option<impl ExactSizeIterator<Item = (Symbol, String)>> {
        Some(self.census.message.as_ref()?.iter().map(|symbol| (*symbol, self.codewords[symbol].to_string())))
    }
}

/// The code that Huffman's or Shannon and Fano's method builds for an input.
pub struct BuiltCode {
    pub method: Method,
    pub coded: Coded,
    /// An empty input has none.
    trie: Option<Trie<Symbol>>,
    /// It is empty unless the census has an extent, which gives the width of a symbol.
    pub preorder: Bits,
}

impl BuiltCode {
    pub fn new(census: Census, method: Method) -> Result<Self> {
        let builder = if method == Method::ShannonFano { Trie::shannon_fano } else { Trie::huffman };
        let trie = (!census.counts.is_empty()).then(|| builder(census.counts.clone())).transpose()?;
        let preorder = trie.as_ref().zip(census.extent).map(|(trie, extent)| trie.to_preorder(extent.symbol_bits));
        let codewords = trie.iter().flat_map(Trie::codewords).map(|(&symbol, codeword)| (symbol, codeword)).collect();
        Ok(Self {
            method,
            coded: Coded::new(census, codewords)?,
            preorder: preorder.transpose()?.unwrap_or_default(),
            trie,
        })
    }

    /// The trie's nodes, root last.
    pub fn nodes(&self) -> &steps::Nodes {
        self.trie.as_ref().map_or(&[], Trie::nodes)
    }

    /// The trie's bits, cut up by node, each leaf's with its symbol of `symbol_bits` bits.
    pub fn preorder_by_node(&self, symbol_bits: u32) -> impl Iterator<Item = (Option<Symbol>, Bits)> {
        let (nodes, mut bits) = (self.nodes(), self.preorder.iter());
        steps::walk(nodes, nodes.len().checked_sub(1)).map(move |id| {
            let symbol = nodes[id].symbol().copied();
            (symbol, bits.by_ref().take(symbol.map_or(1, |_| 1 + symbol_bits as usize)).collect())
        })
    }
}

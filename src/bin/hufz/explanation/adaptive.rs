//! One-pass Huffman, followed symbol by symbol.

use std::cmp::Reverse;

use super::code::optimal_bits;
use super::{Alphabet, Error, Extent, Result, Source, Symbol, field_bits, notation};
use hufz::textbook::{AdaptiveTrie, Bits, Node};

/// The longest input whose bits are kept, to be shown in one piece.
const KEPT_SYMBOLS: u64 = 1 << 16;

/// What is sent for one symbol.
pub struct Step {
    pub symbol: Symbol,
    /// Its own, or the escape's if it is new.
    pub codeword: Bits,
    /// The symbol itself, if it is new.
    pub uncoded: Option<Bits>,
}

impl Step {
    pub fn bits(&self) -> Bits {
        self.codeword.iter().chain(self.uncoded.iter().flat_map(Bits::iter)).collect()
    }
}

/// What all the steps add up to.
pub struct Outcome {
    pub extent: Extent,
    pub payload_bits: u64,
    /// The payload of two-pass Huffman, and the bits of the trie that it must send too.
    pub optimal_bits: u64,
    pub optimal_trie_bits: u64,
    /// Every step, if the input was short enough.
    pub steps: Option<Vec<Step>>,
}

/// The sender's trie, and the bytes that stand for its symbols.
pub struct Sender {
    trie: AdaptiveTrie,
    pub alphabet: Alphabet,
    /// The width of a new symbol.
    pub symbol_bits: u32,
}

impl Sender {
    pub fn new(alphabet: Alphabet) -> Result<Self> {
        let symbol_bits = field_bits(alphabet.size() as u64 - 1);
        Ok(Self { trie: AdaptiveTrie::new(symbol_bits)?, alphabet, symbol_bits })
    }

    /// Hands each step to `visit`, with the trie as it is after it, in constant memory.
    pub fn run(&mut self, source: Source<'_>, mut visit: impl FnMut(&Step, &Self) -> Result<()>) -> Result<Outcome> {
        let (mut counts, mut payload_bits, mut steps) = ([0u128; 256], 0, Some(Vec::new()));
        let extent = source.read(|symbols| {
            for (&symbol, byte) in symbols.iter().zip(self.alphabet.bytes(symbols)?) {
                let mut step = Step { symbol, codeword: self.trie.encode(byte)?, uncoded: None };
                payload_bits += step.codeword.len() as u64;
                if counts[usize::from(byte)] == 0 {
                    let (sent, escape_bits) = (step.bits(), step.codeword.len() - self.symbol_bits as usize);
                    step.codeword = sent.iter().take(escape_bits).collect();
                    step.uncoded = Some(sent.iter().skip(escape_bits).collect());
                }
                counts[usize::from(byte)] += 1;
                visit(&step, self)?;
                steps.take_if(|kept| kept.len() as u64 == KEPT_SYMBOLS);
                if let Some(kept) = &mut steps {
                    kept.push(step);
                }
            }
            Ok(())
        })?;
        let counts: Vec<_> = counts.into_iter().enumerate().filter(|&(_, count)| count > 0).collect();
        let optimal_trie_bits = (counts.len() as u64 * u64::from(2 + self.symbol_bits)).saturating_sub(1);
        Ok(Outcome { extent, payload_bits, optimal_bits: optimal_bits(counts)? as u64, optimal_trie_bits, steps })
    }

    /// The trie's nodes, from the escape to the root.
    pub fn nodes(&self) -> Vec<Node<u8>> {
        self.trie.nodes()
    }

    /// Each leaf's symbol, weight and codeword, heaviest first. The escape has no symbol.
    pub fn leaves(&self) -> Vec<(Option<Symbol>, u128, Bits)> {
        let (nodes, mut leaves) = (self.nodes(), Vec::new());
        let mut to_visit = vec![(nodes.len() - 1, Bits::new())];
        while let Some((id, path)) = to_visit.pop() {
            let node = &nodes[id];
            let Some(children) = node.children() else {
                leaves.push((node.symbol().map(|&byte| self.alphabet.symbol(byte)), node.weight(), path));
                continue;
            };
            let step = |(child, bit)| (child, path.iter().chain([bit]).collect());
            to_visit.extend(children.into_iter().zip([false, true]).map(step));
        }
        leaves.sort_by_key(|&(symbol, weight, _)| (Reverse(weight), symbol));
        leaves
    }

    /// The text that a receiver with the same trie makes of the digits 0 and 1.
    pub fn decode(&self, digits: &str) -> Result<String> {
        let bits = notation::bits(digits, "--decode")?;
        let (mut receiver, mut unread, mut text) = (self.trie.clone(), bits.iter(), String::new());
        while unread.len() > 0 {
            let start = bits.len() - unread.len() + 1;
            let fault = |cause: &str| Error::Code(format!("--decode: the symbol at bit {start} {cause}"));
            match receiver.decode(&mut unread) {
                Ok(byte) if usize::from(byte) < self.alphabet.size() => {
                    text.extend(char::from_u32(self.alphabet.symbol(byte)))
                }
                Ok(byte) => return Err(fault(&format!("has the number {byte}, which is past the end of --alphabet"))),
                Err(hufz::Error::Truncated { .. }) => return Err(fault("is cut short")),
                Err(_) => return Err(fault("is sent as new, but has been seen")),
            }
        }
        Ok(text)
    }
}

//! A code that the user made up: checking it, and coding and decoding with it.

use super::code::Codewords;
use super::{Census, Coded, Error, Result, Symbol, Unit, notation};
use hufz::textbook::Bits;

/// A code that is known to be prefix-free. Unlike a built one, it may leave branches of its trie unused.
pub struct OwnCode {
    codewords: Codewords,
    /// In dictionary order, where a codeword is directly followed by those that it begins.
    sorted: Vec<(Bits, Symbol)>,
}

impl OwnCode {
    /// Reads a list such as `a=0,b=10`. If it is not prefix-free, the error names a pair that shows it.
    pub fn parse(list: &str, unit: Unit) -> Result<Self> {
        let codewords = notation::codewords(list, unit)?;
        let mut sorted: Vec<_> = codewords.iter().map(|(&symbol, codeword)| (codeword.clone(), symbol)).collect();
        sorted.sort();
        let mut neighbours = sorted.iter().zip(&sorted[1..]);
        let Some((short, long)) = neighbours.find(|(first, second)| begins(&first.0, &second.0)) else {
            return Ok(Self { codewords, sorted });
        };
        let (first, second, bits) = (unit.label(short.1), unit.label(long.1), &short.0);
        Err(Error::Code(if short.0 == long.0 {
            format!("the code is not prefix-free: {first} and {second} have the same codeword, {bits}")
        } else {
            format!("the code is not prefix-free: {first} is a prefix of {second} ({bits} begins {})", long.0)
        }))
    }

    /// Codes an input, every symbol of which must have a codeword.
    pub fn apply(self, census: Census) -> Result<Coded> {
        match census.counts.iter().find(|(symbol, _)| !self.codewords.contains_key(symbol)) {
            None => Coded::new(census, self.codewords),
            Some(&(missing, _)) => {
                let label = census.legend.label(missing);
                Err(Error::Input(format!("{label} has no codeword; add {label}=BITS to --codes")))
            }
        }
    }

    /// Reads the digits 0 and 1 back as the text that they code.
    pub fn decode(&self, coded: &str) -> Result<String> {
        let (mut text, mut pending) = (String::new(), Bits::new());
        let bits = notation::bits(coded, "--decode")?;
        for (index, bit) in bits.iter().enumerate() {
            pending.extend([bit]);
            match self.sorted.get(self.sorted.partition_point(|(codeword, _)| *codeword < pending)) {
                Some((codeword, symbol)) if *codeword == pending => {
                    text.extend(char::from_u32(*symbol));
                    pending = Bits::new();
                }
                Some((codeword, _)) if begins(&pending, codeword) => {}
                _ => {
                    let (start, found) = (index + 2 - pending.len(), &pending);
                    return Err(Error::Code(format!("--decode: no codeword begins with {found}, at bit {start}")));
                }
            }
        }
        if !pending.is_empty() {
            return Err(Error::Code(format!("--decode: the bits end inside a codeword, with {pending}")));
        }
        Ok(text)
    }
}

fn begins(start: &Bits, whole: &Bits) -> bool {
    start.iter().eq(whole.iter().take(start.len()))
}

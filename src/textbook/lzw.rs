//! LZW over an alphabet of the caller's size, with no code set aside for clearing or ending.

use std::fmt;

use super::invalid;
use crate::codec::lzw::{Code, Matcher};
use crate::error::Result;

/// One code of LZW, and what the dictionary learned along with it.
///
/// ```
/// let phrases = hufz::textbook::LzwEncoder::new(256)?.push(b"ab")?;
/// assert_eq!((phrases[0].code, &phrases[0].symbols[..]), (97, &b"a"[..]));
/// assert_eq!(phrases[0].learned, Some((256, b"ab".to_vec())));
/// # Ok::<(), hufz::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Phrase {
    /// The code.
    pub code: u32,
    /// The string that it stands for.
    pub symbols: Vec<u8>,
    /// The code and string of the dictionary's new entry. The decoder learns each one a step later
    /// than the encoder did.
    pub learned: Option<(u32, Vec<u8>)>,
}

/// Sends the code of the longest string in its dictionary, and learns that string with the next symbol.
///
/// ```
/// let mut encoder = hufz::textbook::LzwEncoder::new(2)?;
/// let mut phrases = encoder.push(&[0, 1, 0, 1, 0, 1, 0])?;
/// phrases.extend(encoder.finish());
/// assert_eq!(phrases.iter().map(|phrase| phrase.code).collect::<Vec<_>>(), [0, 1, 2, 4]);
/// # Ok::<(), hufz::Error>(())
/// ```
pub struct LzwEncoder {
    /// Compress's own, which gives only the codes.
    matcher: Matcher,
    dictionary: Dictionary,
}

impl LzwEncoder {
    /// Starts with the symbols below `alphabet_size`, each of which is its own code. Learned strings
    /// get the codes after those, up to 65,535; then the dictionary stops growing.
    ///
    /// # Errors
    ///
    /// [`InvalidOption`](crate::Error::InvalidOption) if `alphabet_size` is not 1 to 256.
    ///
    /// ```
    /// assert!(hufz::textbook::LzwEncoder::new(257).is_err());
    /// ```
    pub fn new(alphabet_size: usize) -> Result<Self> {
        Ok(Self {
            dictionary: Dictionary::new(alphabet_size)?,
            matcher: Matcher::new(alphabet_size as u32, Code::BITS),
        })
    }

    /// Takes more of the message, and gives the phrases that it brings to an end.
    ///
    /// # Errors
    ///
    /// [`InvalidOption`](crate::Error::InvalidOption) if a symbol is not in the alphabet. Nothing is taken then.
    ///
    /// ```
    /// let mut encoder = hufz::textbook::LzwEncoder::new(256)?;
    /// assert_eq!(encoder.push(b"aba")?.len(), 2);
    /// assert_eq!(encoder.push(b"bc")?[0].symbols, b"ab");
    /// # Ok::<(), hufz::Error>(())
    /// ```
    pub fn push(&mut self, symbols: &[u8]) -> Result<Vec<Phrase>> {
        let (dictionary, mut phrases) = (&mut self.dictionary, Vec::new());
        if let Some(symbol) = symbols.iter().find(|&&symbol| usize::from(symbol) >= dictionary.alphabet_size) {
            return Err(invalid(format!("symbol {symbol} is not in an alphabet of {}", dictionary.alphabet_size)));
        }
        // A symbol at a time, since the one that ends a match is the one that is learned with it.
        for &next in symbols {
            self.matcher.feed(&[next], |code| {
                let symbols = dictionary.spell(code);
                phrases.push(Phrase { code: code.into(), learned: dictionary.learn(code, &symbols, next), symbols });
            });
        }
        Ok(phrases)
    }

    /// Ends the message, and gives its last phrase unless it was empty.
    ///
    /// ```
    /// let mut encoder = hufz::textbook::LzwEncoder::new(256)?;
    /// encoder.push(b"abab")?;
    /// assert_eq!(encoder.finish().unwrap().code, 256);
    /// # Ok::<(), hufz::Error>(())
    /// ```
    pub fn finish(mut self) -> Option<Phrase> {
        let code = self.matcher.finish()?;
        Some(Phrase { code: code.into(), symbols: self.dictionary.spell(code), learned: None })
    }
}

impl fmt::Debug for LzwEncoder {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("LzwEncoder").field("dictionary", &self.dictionary).finish_non_exhaustive()
    }
}

/// Reads the codes of an [`LzwEncoder`], and builds the same dictionary from them.
///
/// ```
/// let mut decoder = hufz::textbook::LzwDecoder::new(256)?;
/// let mut message = Vec::new();
/// for code in [97, 98, 256, 258] {
///     message.extend(decoder.push(code)?.symbols);
/// }
/// assert_eq!(message, b"abababa");
/// # Ok::<(), hufz::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct LzwDecoder {
    dictionary: Dictionary,
    previous: Option<Code>,
}

impl LzwDecoder {
    /// Starts with the dictionary of [`LzwEncoder::new`], and fails as that does.
    ///
    /// ```
    /// assert!(hufz::textbook::LzwDecoder::new(0).is_err());
    /// ```
    pub fn new(alphabet_size: usize) -> Result<Self> {
        Ok(Self { dictionary: Dictionary::new(alphabet_size)?, previous: None })
    }

    /// Takes the next code, and learns the previous string followed by the first symbol of this one.
    ///
    /// The code may be the very one that is about to be learned. Its string then begins as the
    /// previous string does, which is enough to spell it.
    ///
    /// # Errors
    ///
    /// [`InvalidOption`](crate::Error::InvalidOption) if the code is higher still. Nothing is learned then.
    ///
    /// ```
    /// let mut decoder = hufz::textbook::LzwDecoder::new(2)?;
    /// decoder.push(1)?;
    /// assert!(decoder.push(3).is_err());
    /// assert_eq!(decoder.push(2)?.learned, Some((2, vec![1, 1])));
    /// # Ok::<(), hufz::Error>(())
    /// ```
    pub fn push(&mut self, code: u32) -> Result<Phrase> {
        let dictionary = &mut self.dictionary;
        let previous = self.previous.map(|previous| (previous, dictionary.spell(previous)));
        let (short_code, symbols) = match (Code::try_from(code), &previous) {
            (Ok(known), _) if code < dictionary.next_code() => (known, dictionary.spell(known)),
            (Ok(next), Some((_, before))) if code == dictionary.next_code() => (next, [before, &before[..1]].concat()),
            _ => return Err(invalid(format!("code {code} is not in the dictionary"))),
        };
        let learned = previous.and_then(|(previous, before)| dictionary.learn(previous, &before, symbols[0]));
        self.previous = Some(short_code);
        Ok(Phrase { code, symbols, learned })
    }
}

/// The strings by their codes.
#[derive(Clone, Debug)]
struct Dictionary {
    alphabet_size: usize,
    /// Each is the code of all but its last symbol, and that symbol.
    learned: Vec<(Code, u8)>,
}

impl Dictionary {
    fn new(alphabet_size: usize) -> Result<Self> {
        match alphabet_size {
            1..=256 => Ok(Self { alphabet_size, learned: Vec::new() }),
            _ => Err(invalid(format!("alphabet_size must be 1 to 256, not {alphabet_size}"))),
        }
    }

    fn next_code(&self) -> u32 {
        (self.alphabet_size + self.learned.len()) as u32
    }

    fn spell(&self, mut code: Code) -> Vec<u8> {
        let mut symbols = Vec::new();
        while let Some(index) = usize::from(code).checked_sub(self.alphabet_size) {
            let (shorter, last) = self.learned[index];
            symbols.push(last);
            code = shorter;
        }
        symbols.push(code as u8);
        symbols.reverse();
        symbols
    }

    /// Adds `symbols`, whose code is `code`, followed by `next`, unless the dictionary is full.
    fn learn(&mut self, code: Code, symbols: &[u8], next: u8) -> Option<(u32, Vec<u8>)> {
        let new_code = Code::try_from(self.next_code()).ok()?;
        self.learned.push((code, next));
        Some((new_code.into(), [symbols, &[next]].concat()))
    }
}

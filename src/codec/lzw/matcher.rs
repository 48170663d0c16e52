//! The heart of LZW: find the longest known string, give its code, and learn it one symbol longer.

use super::Code;
use super::dictionary::{Dictionary, Phrase};

/// A dictionary, and the match in progress.
#[derive(Default)]
pub struct Matcher {
    dictionary: Dictionary,
    first_learned: u32,
    next_code: u32,
    max_bits: u32,
    current: Option<Phrase>,
}

impl Matcher {
    /// Codes below `alphabet_size`, which is 1 or more, stand for themselves or are the caller's to
    /// reserve. Learned codes follow them, up to 2^`max_bits`, with `max_bits` from 10 to 16.
    pub fn new(alphabet_size: u32, max_bits: u32) -> Self {
        let mut matcher = Self::default();
        matcher.start(alphabet_size, max_bits);
        matcher
    }

    /// Like [`new`](Self::new), in the memory that is there.
    pub fn start(&mut self, alphabet_size: u32, max_bits: u32) {
        self.dictionary.reset(max_bits);
        (self.first_learned, self.next_code, self.max_bits, self.current) =
            (alphabet_size, alphabet_size, max_bits, None);
    }

    /// How much memory it holds.
    pub fn bytes(&self) -> usize {
        self.dictionary.bytes()
    }

    /// Forgets all learned strings. Call [`finish`](Self::finish) first.
    pub fn clear(&mut self) {
        self.start(self.first_learned, self.max_bits);
    }

    /// The code that the next learned string gets; `None` if the dictionary is full.
    pub fn next_code(&self) -> Option<u32> {
        Some(self.next_code).filter(|&code| code < 1 << self.max_bits)
    }

    /// Hands out the code of each match that ends within `symbols`. Each also teaches the dictionary,
    /// until it is full, that match followed by the next symbol.
    #[inline(never)]
    pub fn feed(&mut self, symbols: &[u8], mut emit: impl FnMut(Code)) {
        let mut symbols = symbols.iter().copied();
        let Some(mut phrase) = self.current.or_else(|| symbols.next().map(Phrase::single)) else { return };
        let (mut dictionary, mut next_code, code_limit) = (self.dictionary.view(), self.next_code, 1 << self.max_bits);
        for symbol in symbols {
            phrase = dictionary.find(phrase, symbol).unwrap_or_else(|vacancy| {
                emit(phrase.code());
                if next_code < code_limit {
                    dictionary.insert(vacancy, phrase, next_code as Code);
                    next_code += 1;
                }
                Phrase::single(symbol)
            });
        }
        (self.current, self.next_code) = (Some(phrase), next_code);
    }

    /// Like [`feed`](Self::feed), for a dictionary that is full. With nothing to learn, a match need not
    /// be the longest: it gives up its last symbol if the next match then reaches further.
    #[inline(never)]
    pub fn feed_with_foresight(&mut self, symbols: &[u8], mut emit: impl FnMut(Code)) {
        debug_assert!(self.next_code().is_none());
        let Some(current) = self.current else { return self.feed(symbols, emit) };
        let dictionary = self.dictionary.view();
        let extend = |phrase: Phrase, end: usize| {
            let mut found = Match { phrase, shorter: None, end };
            while let Some(longer) =
                symbols.get(found.end).and_then(|&symbol| dictionary.find(found.phrase, symbol).ok())
            {
                found = Match { phrase: longer, shorter: Some(found.phrase.code()), end: found.end + 1 };
            }
            found
        };
        let longest_from = |start: usize| extend(Phrase::single(symbols[start]), start + 1);
        let mut last = extend(current, 0);
        while last.end < symbols.len() {
            let (mut code, mut next) = (last.phrase.code(), longest_from(last.end));
            if let Some(shorter) = last.shorter
                && let earlier = longest_from(last.end - 1)
                && earlier.end > next.end
            {
                (code, next) = (shorter, earlier);
            }
            emit(code);
            last = next;
        }
        self.current = Some(last.phrase);
    }

    /// Ends the match in progress, and gives its code.
    pub fn finish(&mut self) -> Option<Code> {
        self.current.take().map(Phrase::code)
    }
}

/// A longest match, and where it ends in the symbols being fed.
struct Match {
    phrase: Phrase,
    /// The code for all but its last symbol, if that symbol is among those being fed.
    shorter: Option<Code>,
    end: usize,
}

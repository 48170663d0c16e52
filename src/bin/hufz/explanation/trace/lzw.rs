//! LZW's matches and new entries, in both directions, in the user's symbols and numbering.

use super::{Cost, Step, Visit};
use crate::explanation::{Alphabet, Error, Extent, Result, Source, field_bits, quoted};
use hufz::textbook::{LzwDecoder, LzwEncoder, Phrase};

/// A short row of codes can spell a text whose length is the square of theirs.
const MAX_DECODED_BYTES: usize = 1 << 22;

/// What the dictionary starts with.
pub struct Dictionary {
    pub alphabet: Alphabet,
    /// The code of the alphabet's first symbol.
    pub first_code: u32,
}

impl Dictionary {
    pub(super) fn trace(&self, source: Source<'_>, visit: Visit<'_>) -> Result<(Extent, Cost)> {
        let (mut alphabet, mut tally) = (self.alphabet.clone(), Tally::new(self));
        let mut encoder = LzwEncoder::new(alphabet.size())?;
        let mut step = |phrase: Phrase, alphabet: &Alphabet| {
            let entry = phrase
                .learned
                .and_then(|(code, string)| Some((self.first_code + code, alphabet.symbol(*string.last()?))));
            tally.add_code();
            tally.last_code += u64::from(entry.is_some());
            visit(Step::Phrase {
                matched: &alphabet.symbols(&phrase.symbols),
                code: self.first_code + phrase.code,
                entry,
            })
        };
        let extent = source.read(|symbols| {
            encoder.push(&alphabet.bytes(symbols)?)?.into_iter().try_for_each(|phrase| step(phrase, &alphabet))
        })?;
        encoder.finish().map_or(Ok(()), |phrase| step(phrase, &alphabet))?;
        Ok((extent, tally.cost()))
    }

    pub(super) fn trace_decoding(&self, codes: &[u32], visit: Visit<'_>) -> Result<Cost> {
        let (mut decoder, mut tally) = (LzwDecoder::new(self.alphabet.size())?, Tally::new(self));
        for (index, &code) in codes.iter().enumerate() {
            let phrase =
                code.checked_sub(self.first_code).and_then(|code| decoder.push(code).ok()).ok_or_else(|| {
                    let (place, first, last) = (index + 1, self.first_code, tally.last_code + u64::from(index > 0));
                    let hint = if index == 0 { "; see --alphabet and --first-code" } else { "" };
                    let known = format!("whose codes are then {first} to {last}");
                    Error::Code(format!("--decode: {code}, at place {place}, is not in the dictionary, {known}{hint}"))
                })?;
            let entry = phrase.learned.map(|(code, string)| (self.first_code + code, self.alphabet.symbols(&string)));
            // The sender knew this entry before it chose the code's width.
            tally.last_code += u64::from(entry.is_some());
            tally.add_code();
            let entry = entry.as_ref().map(|(code, string)| (*code, &string[..]));
            visit(Step::Lookup { code, string: &self.alphabet.symbols(&phrase.symbols), entry })?;
        }
        Ok(tally.cost())
    }

    /// Reads a list such as `0 1 2 4` or `[0, 1, 2, 4]`, and gives its codes and the text that they spell.
    pub fn decode(&self, list: &str) -> Result<(Vec<u32>, String)> {
        let words = list.split(|each: char| each.is_whitespace() || ",;()[]{}<>".contains(each));
        let code = |word: &str| {
            word.parse()
                .map_err(|_| Error::Code(format!("--decode: {} is no code; write them like '0 1 2 4'", quoted(word))))
        };
        let codes: Vec<u32> = words.filter(|word| !word.is_empty()).map(code).collect::<Result<_>>()?;
        let mut text = String::new();
        self.trace_decoding(&codes, &mut |step| {
            if let Step::Lookup { string, .. } = step {
                text.extend(string.iter().copied().filter_map(char::from_u32));
            }
            if text.len() > MAX_DECODED_BYTES {
                return Err(Error::Code("--decode: the codes spell more than 4 MiB of text".into()));
            }
            Ok(())
        })?;
        Ok((codes, text))
    }
}

struct Tally {
    /// The dictionary's highest.
    last_code: u64,
    codes: u64,
    first_bits: u32,
    widest_bits: u32,
    total_bits: u64,
}

impl Tally {
    fn new(dictionary: &Dictionary) -> Self {
        let last_code = u64::from(dictionary.first_code) + dictionary.alphabet.size() as u64 - 1;
        Self { last_code, codes: 0, first_bits: field_bits(last_code), widest_bits: 0, total_bits: 0 }
    }

    /// Counts a code that is just wide enough for the dictionary of its time.
    fn add_code(&mut self) {
        self.widest_bits = field_bits(self.last_code);
        self.total_bits += u64::from(self.widest_bits);
        self.codes += 1;
    }

    fn cost(self) -> Cost {
        let Self { codes, first_bits, widest_bits, total_bits, .. } = self;
        Cost::Codes { codes, first_bits, widest_bits, total_bits }
    }
}

//! Symbols and codes as the user types them. Whatever label a table shows can be typed back in.

use super::code::Codewords;
use super::unit::{VISIBLE_SPACE, quoted};
use super::{Error, Result, Symbol, Unit};
use hufz::textbook::Bits;

/// Deeper than any trie over bytes. It bounds the drawings, whose area grows with its square.
const MAX_CODEWORD_BITS: usize = 256;

/// The characters that mean something in a list of codewords.
const NAMES: [(&str, char); 3] = [("space", ' '), ("comma", ','), ("equals", '=')];

/// Reads a list such as `a=00, b=01, space=1`.
pub fn codewords(list: &str, unit: Unit) -> Result<Codewords> {
    let mut codewords = Codewords::new();
    let mut rest = list.trim_start();
    while !rest.is_empty() {
        let entry = || quoted(rest.split(',').find(|part| !part.is_empty()).unwrap_or(rest));
        let malformed = || {
            let hint = "write entries like a=01, and the words space, comma and equals for those characters";
            Error::Code(format!("--codes: cannot read {}; {hint}", entry()))
        };
        let named = NAMES.iter().find_map(|&(name, character)| Some((character.into(), rest.strip_prefix(name)?)));
        let (symbol, after_symbol) = named.map_or_else(|| first_symbol(rest, unit), Ok)?;
        let after_equals = after_symbol.trim_start().strip_prefix('=').ok_or_else(malformed)?;
        let (digits, after_entry) = after_equals.split_once(',').unwrap_or((after_equals, ""));
        let label = unit.label(symbol);
        let codeword = bits(digits, &format!("--codes: the codeword of {label}"))?;
        if !(1..=MAX_CODEWORD_BITS).contains(&codeword.len()) {
            return Err(Error::Code(format!(
                "--codes: the codeword of {label} must have 1 to {MAX_CODEWORD_BITS} bits"
            )));
        } else if codewords.insert(symbol, codeword).is_some() {
            return Err(Error::Code(format!("--codes: {label} is listed twice")));
        }
        rest = after_entry.trim_start();
    }
    if codewords.is_empty() {
        return Err(Error::Code("--codes is empty; write it like a=0,b=10,c=11".into()));
    }
    Ok(codewords)
}

/// Reads the digits 0 and 1, with any white space between them. `subject` begins the message if that fails.
pub fn bits(digits: &str, subject: &str) -> Result<Bits> {
    let bit = |digit: char| match digit {
        '0' | '1' => Ok(digit == '1'),
        _ => Err(Error::Code(format!("{subject} may hold only 0 and 1, not {}", quoted(&digit.to_string())))),
    };
    digits.chars().filter(|digit| !digit.is_whitespace()).map(bit).collect()
}

/// Reads symbols that follow each other with nothing between them.
pub fn symbols(mut text: &str, unit: Unit) -> Result<Vec<Symbol>> {
    let mut symbols = Vec::new();
    while !text.is_empty() {
        let (symbol, rest) = first_symbol(text, unit)?;
        symbols.push(symbol);
        text = rest;
    }
    Ok(symbols)
}

/// The one character that all of `text` spells, if it does.
pub fn character(text: &str) -> Option<char> {
    let named = NAMES.iter().find(|(name, _)| name.eq_ignore_ascii_case(text)).map(|&(_, character)| character);
    named.or_else(|| match symbols(text, Unit::Character).ok()?[..] {
        [only] => char::from_u32(only),
        _ => None,
    })
}

/// Splits one character or escape off `text`, which is not empty.
fn first_symbol(text: &str, unit: Unit) -> Result<(Symbol, &str)> {
    let mut characters = text.chars();
    let first = characters.next().unwrap_or_default();
    let (character, rest) = match first {
        VISIBLE_SPACE => (' ', characters.as_str()),
        '\\' => unescape(characters.as_str()).unwrap_or(('\\', characters.as_str())),
        _ => (first, characters.as_str()),
    };
    if unit == Unit::BYTE && !character.is_ascii() && !text.starts_with("\\x") {
        let label = Unit::Character.label(character.into());
        return Err(Error::Code(format!("{label} is more than one byte; add --chars to count characters")));
    }
    Ok((character.into(), rest))
}

/// Reads what follows a backslash. If that is no escape, the backslash stands for itself.
fn unescape(text: &str) -> Option<(char, &str)> {
    let numbered = |(hex, rest)| Some((char::from_u32(u32::from_str_radix(hex, 16).ok()?)?, rest));
    let (letter, rest) = text.split_at_checked(1)?;
    match letter {
        "n" => Some(('\n', rest)),
        "r" => Some(('\r', rest)),
        "t" => Some(('\t', rest)),
        "\\" => Some(('\\', rest)),
        " " => Some((' ', rest)),
        "," => Some((',', rest)),
        "=" if rest.trim_start().starts_with('=') => Some(('=', rest)),
        "x" => numbered(rest.split_at_checked(2)?),
        "u" => numbered(rest.strip_prefix('{')?.split_once('}')?),
        _ => None,
    }
}

//! Counts typed on the command line.

use super::number::Number;
use super::sheet::{Entry, Sheet};
use crate::explanation::unit::quoted;

/// No number is longer, which bounds the search for where one ends.
const MAX_NUMBER_BYTES: usize = 100;

/// Whether `text` is a list, and not the name of a file.
pub fn is_list(text: &str) -> bool {
    text.contains(['=', ',']) || unnamed(text).is_some() || text.trim().is_empty()
}

/// Reads `a=45,b=13`, also with semicolons or spaces between the entries, or only `45,13`.
pub fn parse(list: &str) -> Result<Sheet, String> {
    let entries = unnamed(list).map_or_else(|| named(list), Ok)?;
    Ok(Sheet { entries, is_comma_separated: true, notes: Vec::new() })
}

/// Numbers alone, whose symbols are called s1, s2 and so on.
fn unnamed(list: &str) -> Option<Vec<Entry>> {
    let list = list.trim();
    let separator = [';', ' '].into_iter().find(|&separator| list.contains(separator)).unwrap_or(',');
    let entry = |(place, number): (usize, &str)| {
        let number = number.trim().trim_end_matches(',');
        Number::parse(number).map(|_| Entry { symbol: format!("s{place}"), number: number.into(), line: None })
    };
    (1..).zip(list.split(separator).filter(|number| !number.is_empty())).map(entry).collect()
}

fn named(list: &str) -> Result<Vec<Entry>, String> {
    let unreadable = |text: &str| {
        let hint = "write entries like a=45 or a=0.4, and the words space, comma and equals for those characters";
        format!("cannot read {}; {hint}", quoted(text.trim()))
    };
    let (mut symbol, mut rest) = split_at_equals(list).ok_or_else(|| unreadable(list))?;
    let mut entries = Vec::new();
    while let Some((between, after)) = split_at_equals(rest) {
        let (number, next) = number_and_symbol(between).ok_or_else(|| unreadable(&format!("{symbol}={between}=")))?;
        entries.push(Entry { symbol: symbol.into(), number: number.into(), line: None });
        (symbol, rest) = (next, after);
    }
    entries.push(Entry { symbol: symbol.into(), number: rest.trim_end_matches(is_separator).into(), line: None });
    Ok(entries)
}

/// Of two signs in a row, the first is a symbol.
fn split_at_equals(text: &str) -> Option<(&str, &str)> {
    let first = text.find('=')?;
    let place = first + usize::from(text[first + 1..].starts_with('='));
    Some((&text[..place], &text[place + 1..]))
}

/// Parts what lies between two equals signs. A comma may be a decimal one, so the longest number wins.
fn number_and_symbol(text: &str) -> Option<(&str, &str)> {
    let separators = text.char_indices().take(MAX_NUMBER_BYTES).filter(|&(_, each)| is_separator(each));
    let cuts = separators.map(|(place, separator)| (&text[..place], &text[place + separator.len_utf8()..]));
    let cuts: Vec<_> = cuts.filter(|(number, symbol)| !number.trim().is_empty() && !symbol.is_empty()).collect();
    let is_sound = |(number, _): &&(&str, &str)| Number::parse(number).is_some();
    let is_named = |(_, symbol): &&(&str, &str)| !symbol.trim().is_empty();
    // If there is no number, the first cut at least lets the message name what stands for one.
    let sound = cuts.iter().filter(is_sound);
    sound.clone().rfind(is_named).or(sound.clone().next_back()).or(cuts.first()).copied()
}

fn is_separator(character: char) -> bool {
    matches!(character, ',' | ';') || character.is_whitespace()
}

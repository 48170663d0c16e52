//! An exercise that gives no text, only each symbol's count or probability.
//!
//! A [`list`] or a [`table`] gives a sheet of entries. Their numbers are read as exact fractions, and
//! become whole [`weights`] over a common denominator, so that no tie is made or broken by rounding.

mod dialect;
mod list;
mod number;
mod sheet;
mod table;
mod weights;

use std::collections::BTreeMap;
use std::io::Read;

pub use list::is_list;
use sheet::{Entry, Sheet};
use weights::Weights;

use super::{Census, Error, Extent, Legend, Result, Symbol, Unit, notation};

/// Room for a few hundred thousand symbols.
const MAX_FILE_BYTES: u64 = 4 << 20;
/// How the name of a last row that sums up the others begins.
const TOTAL_NAMES: [&str; 6] = ["total", "grand total", "sum", "som", "gesamt", "σ"];

/// Reads a list such as `a=45,b=13`.
pub fn from_list(list: &str) -> Result<Census> {
    list::parse(list).and_then(census).map_err(|fault| Error::Code(format!("--counts: {fault}")))
}

/// Reads a file of two columns.
pub fn from_table(input: impl Read) -> Result<Census> {
    let mut bytes = Vec::new();
    if input.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes).map_err(hufz::Error::Read)? as u64 > MAX_FILE_BYTES {
        return Err(Error::Input("too long for a table of counts; to count its symbols, leave out --counts".into()));
    }
    table::parse(&bytes).and_then(census).map_err(Error::Input)
}

fn census(sheet: Sheet) -> std::result::Result<Census, String> {
    let mut weights = Weights::of(&sheet.entries, sheet.is_comma_separated)?;
    let (mut entries, mut notes) = (&sheet.entries[..], sheet.notes);
    if ends_with_total(entries, &weights.values) {
        notes.push("The last line is taken as a total, not as a symbol.".into());
        entries = &entries[..entries.len() - 1];
        weights = Weights::of(entries, sheet.is_comma_separated)?;
    }
    let mut legend = Legend::from(Unit::Character);
    legend.scale = weights.scale;
    let (mut listed, mut counts, mut absent) = (BTreeMap::new(), Vec::new(), Vec::new());
    for (entry, &weight) in entries.iter().zip(&weights.values) {
        let name = name(entry)?;
        let symbol = legend.add(&name);
        if listed.insert(name, symbol).is_some() {
            return Err(entry.fault(&format!("{} is listed twice", legend.label(symbol))));
        }
        if weight == 0 { absent.push(symbol) } else { counts.push((symbol, weight)) }
    }
    notes.extend(weights.notes()?);
    notes.extend(absent.first().map(|&first| match absent.len() - 1 {
        0 => format!("{} never occurs, and gets no codeword.", legend.label(first)),
        more => format!("{} and {more} more never occur, and get no codewords.", legend.label(first)),
    }));
    let extent = legend.scale.is_none().then(|| extent(&counts)).flatten();
    Ok(Census { counts, legend, extent, message: None, is_given: true, notes })
}

/// Whether the last row of a file is a spreadsheet's sum, and no symbol.
fn ends_with_total(entries: &[Entry], weights: &[u128]) -> bool {
    let (Some((last, others @ [_, _, ..])), Some((&total, parts))) = (entries.split_last(), weights.split_last())
    else {
        return false;
    };
    let last_name = last.symbol.to_lowercase();
    let is_character = |entry: &Entry| name(entry).is_ok_and(|name| name.chars().count() == 1);
    let is_sum = parts.iter().try_fold(0u128, |sum, &part| sum.checked_add(part)) == Some(total);
    // Rounded probabilities miss their total, but then a lone word under characters gives it away.
    let stands_out = !is_character(last) && others.iter().all(is_character);
    last.line.is_some() && TOTAL_NAMES.iter().any(|start| last_name.starts_with(start)) && (is_sum || stands_out)
}

/// A character, however it is spelled, or a word.
fn name(entry: &Entry) -> std::result::Result<String, String> {
    let written = Some(entry.symbol.trim()).filter(|trimmed| !trimmed.is_empty()).unwrap_or(&entry.symbol);
    if written.is_empty() {
        return Err(entry.fault("a number has no symbol; write entries like a=45"));
    }
    let character = notation::character(entry.symbol.trim_start()).or_else(|| notation::character(written));
    Ok(character.map_or_else(|| written.to_owned(), String::from))
}

/// The size of a text with these counts, if they are all of characters.
fn extent(counts: &[(Symbol, u128)]) -> Option<Extent> {
    let largest = counts.iter().map(|&(symbol, _)| symbol).max().filter(|&largest| largest <= char::MAX.into())?;
    let (symbols, unit) = (counts.iter().map(|&(_, count)| count as u64).sum(), Unit::Character);
    let symbol_bits = unit.symbol_bits(largest);
    Some(Extent { unit, symbols, original_bits: symbols * u64::from(symbol_bits), symbol_bits })
}

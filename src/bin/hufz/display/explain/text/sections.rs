//! The sections that several methods share.

use std::io;

use super::Page;
use super::page::{BODY_COLUMNS, wrapped};
use crate::display::explain::Detail;
use crate::display::explain::draw::{Picture, terminal};
use crate::explanation::{Alphabet, Symbol, Unit, quoted};

/// The longest input whose coded form is shown in one piece without being asked for.
const SHORT_SYMBOLS: usize = 256;

/// Draws a trie upright, or as an outline if it is too wide.
pub fn write_picture(picture: &Picture, detail: Detail, page: &mut Page<'_>) -> io::Result<()> {
    if let Some(lines) = terminal::upright(picture, BODY_COLUMNS) {
        return page.lines(&lines);
    }
    let (lines, is_folded) = terminal::outline(picture, BODY_COLUMNS, detail.rows());
    page.lines(&lines)?;
    if is_folded { page.line("… with the rarer symbols folded up (--all shows everything)") } else { Ok(()) }
}

/// Starts a section that grows with the input, and says whether it is to be shown.
pub fn begin_if_short(heading: &str, symbols: usize, detail: Detail, page: &mut Page<'_>) -> io::Result<bool> {
    page.heading(heading)?;
    let is_shown = symbols <= SHORT_SYMBOLS || detail.all;
    if !is_shown {
        page.line(&format!("… left out for more than {SHORT_SYMBOLS} symbols (--all shows everything)"))?;
    }
    Ok(is_shown)
}

/// Each symbol under its bits, and then the bits alone.
pub fn write_message(
    message: impl ExactSizeIterator<Item = (Symbol, String)>,
    unit: Unit,
    detail: Detail,
    page: &mut Page<'_>,
) -> io::Result<()> {
    if !begin_if_short("Coded bits", message.len(), detail, page)? {
        return Ok(());
    }
    let mut joined = String::new();
    page.captioned(message.inspect(|(_, bits)| joined += bits).map(|(symbol, bits)| (bits, unit.label(symbol))))?;
    page.gap()?;
    page.lines(&wrapped(joined.split_inclusive(|_| true), "", BODY_COLUMNS))
}

/// What `--decode` gave, if it was used.
pub fn write_decoded(decoded: Option<&str>, page: &mut Page<'_>) -> io::Result<()> {
    let Some(text) = decoded else { return Ok(()) };
    page.heading("Decoded text")?;
    page.line(&quoted(text))
}

/// Such as `a=0 b=1`, if the user listed the symbols.
pub fn numbered(alphabet: &Alphabet, unit: Unit, number: impl Fn(u32) -> String) -> Option<String> {
    let entry = |(place, &symbol)| format!("{}={}", unit.label(symbol), number(place));
    Some((0..).zip(alphabet.listed()?).map(entry).collect::<Vec<_>>().join(" "))
}

//! Counts in a file of two columns, as spreadsheets, scripts and editors save it.

use super::dialect::{Dialect, Row};
use super::number::Number;
use super::sheet::{Entry, Sheet};
use crate::explanation::characters::Encoding;
use crate::explanation::piece::Piece;
use crate::explanation::unit::quoted;

/// How the names of a column of numbers begin, in a few languages. One with another name gets a note.
const COLUMN_NAMES: [&str; 16] = [
    "count", "freq", "fréq", "frec", "prob", "weight", "occur", "number", "value", "percent", "share", "anzahl",
    "häufig", "wahrsch", "nombre", "effectif",
];
/// What programs put where a number is missing.
const NO_NUMBERS: [&str; 10] = ["nan", "na", "n/a", "null", "none", "inf", "infinity", "∞", "-", "?"];

/// Reads the entries under any title and header.
pub fn parse(bytes: &[u8]) -> Result<Sheet, String> {
    let (text, is_code_page) = decode(bytes).map_err(|cause| format!("{cause}; save the counts as CSV in UTF-8"))?;
    let text = if text.contains('\n') { text.replace("\r\n", "\n") } else { text.replace('\r', "\n") };
    let (dialect, mut notes) = (Dialect::of(&text), Vec::new());
    let mut rows: Vec<Row> = dialect.rows(&text).filter(|row| !is_comment(row)).collect();
    let top = &rows[..rows.iter().take_while(|row| !is_entry(row)).count()];
    let header = top.iter().rposition(|row| row.cells.get(1).is_some_and(|name| is_column_name(name)));
    let columns = header.map_or(2, |header| top[header].cells.len());
    // A row under the header is an entry however faulty, so that no symbol is ever lost in silence.
    let skipped_rows = header.or(top.iter().position(|row| row.cells.len() > 1)).map_or(top.len(), |last| last + 1);
    if let Some(last) = top[..skipped_rows].last().filter(|_| header.is_none()) {
        notes.push(format!("Line {}, {}, is taken as a heading.", last.line, excerpt(&last.cells.join(" "))));
    } else if columns > 2 {
        notes.push("Only the first two columns are read.".into());
    }
    let entries: Vec<_> = rows.drain(skipped_rows..).map(|row| entry(row, columns)).collect::<Result<_, _>>()?;
    if entries.is_empty() {
        return Err("there are no counts in it; each line needs a symbol and a number, like a,45".into());
    } else if is_code_page && entries.iter().any(|entry| entry.symbol.contains("0x")) {
        notes.push("The file is not UTF-8, so some symbols are shown by their bytes, like 0xE9.".into());
    }
    Ok(Sheet { entries, is_comma_separated: dialect.delimiter == b',', notes })
}

/// The text, and whether it is in some code page. Such bytes are spelled out and not guessed at: they are
/// most often in the header anyway.
fn decode(bytes: &[u8]) -> Result<(String, bool), String> {
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xD0\xCF\x11\xE0") {
        return Err("it is a workbook, not text".into());
    }
    let (encoding, mark_bytes) = Encoding::detect(bytes)?;
    let (piece, mut text) =
        (Piece { bytes: &bytes[mark_bytes..], offset: mark_bytes as u64, is_last: true }, String::new());
    if encoding == Encoding::Utf8 {
        for chunk in piece.bytes.utf8_chunks() {
            text += chunk.valid();
            text.extend(chunk.invalid().iter().map(|byte| format!("0x{byte:02X}")));
        }
    } else {
        let mut symbols = Vec::new();
        encoding.decode(piece, &mut symbols)?;
        text.extend(symbols.into_iter().filter_map(char::from_u32));
    }
    // DOS ends a file with this control, and a file that was saved twice may have a second mark.
    let is_code_page = encoding == Encoding::Utf8 && str::from_utf8(piece.bytes).is_err();
    Ok((text.trim_start_matches('\u{FEFF}').trim_end_matches('\x1A').to_owned(), is_code_page))
}

fn is_column_name(cell: &str) -> bool {
    let name = cell.to_lowercase();
    let is_letter = ["p", "n", "f", "w", "%"].contains(&name.split(['(', '_']).next().unwrap_or_default());
    is_letter || name.split(' ').any(|word| COLUMN_NAMES.iter().any(|start| word.starts_with(start)))
}

/// Whether a row is meant as an entry, even as a faulty one, and not as a title or a header.
fn is_entry(row: &Row) -> bool {
    let has_number =
        |word: &str| word.trim_start_matches(['-', '−', '+', '.', ',', '~', '≈']).starts_with(char::is_numeric);
    match &row.cells[..] {
        // An unnamed column is called 0 by pandas.
        [only] => only != "0" && (only.chars().count() == 1 || Number::parse(only).is_some()),
        [_, second, ..] if Number::parse(second).is_some() => true,
        [first, second] if !first.contains(' ') && !is_column_name(second) => {
            let is_missing = second.starts_with('#') || NO_NUMBERS.contains(&second.to_lowercase().as_str());
            is_missing || second.split(' ').any(has_number)
        }
        _ => false,
    }
}

/// A `#` is a symbol too, if a number follows it.
fn is_comment(row: &Row) -> bool {
    match &row.cells[..] {
        [symbol, number] if !symbol.contains(' ') && Number::parse(number).is_some() => false,
        cells => cells[0].starts_with('#'),
    }
}

/// Takes the first two cells of a row that has as many as the header's `columns`.
fn entry(Row { line, cells }: Row, columns: usize) -> Result<Entry, String> {
    match &cells[..] {
        [symbol, number, ..] if cells.len() == columns => {
            Ok(Entry { symbol: symbol.clone(), number: number.clone(), line: Some(line) })
        }
        [only] => Err(format!("line {line} has only {}; it needs a symbol and a number, like a,45", excerpt(only))),
        _ => Err(format!(
            "line {line} has {} columns, not {columns}; keep only symbols and numbers, and quote any with a delimiter",
            cells.len()
        )),
    }
}

fn excerpt(text: &str) -> String {
    quoted(&text.chars().take(40).collect::<String>())
}

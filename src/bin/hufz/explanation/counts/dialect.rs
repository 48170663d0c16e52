//! The ways in which a file's lines are cut into cells, and telling which one it uses.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::number::Number;

const DELIMITERS: [u8; 7] = *b"\t;,|=: ";
/// How many rows each way of reading the file is tried on.
const TRIED_ROWS: usize = 300;

/// One way of reading the file.
#[derive(Clone, Copy)]
pub struct Dialect {
    pub delimiter: u8,
    /// A script that prints the symbol `"` rarely means it to open a quotation.
    has_quotes: bool,
    /// As `uniq -c` prints it.
    is_number_first: bool,
}

/// The cells of one line that hold something.
pub struct Row {
    pub line: usize,
    pub cells: Vec<String>,
}

impl Dialect {
    /// The one that makes sense of the most rows.
    pub fn of(text: &str) -> Self {
        let kinds = [(true, false), (false, false), (true, true), (false, true)];
        let dialects = kinds.into_iter().flat_map(|(has_quotes, is_number_first)| {
            DELIMITERS.map(|delimiter| Self { delimiter, has_quotes, is_number_first })
        });
        let plain = Self { delimiter: b',', has_quotes: true, is_number_first: false };
        dialects.min_by_key(|dialect| Reverse(dialect.merit(text))).unwrap_or(plain)
    }

    /// How many symbols get a number. Between equals, `a;0,4` is about `a` rather than `a;0`.
    fn merit(self, text: &str) -> (usize, bool, bool, Reverse<usize>) {
        let has_number = |row: &Row| row.cells.len() >= 2 && Number::parse(&row.cells[1]).is_some();
        let rows = self.rows(text).take(TRIED_ROWS).filter(has_number);
        let symbols: BTreeSet<String> = rows.map(|mut row| row.cells.swap_remove(0)).collect();
        (symbols.len(), !self.is_number_first, self.has_quotes, Reverse(symbols.iter().map(String::len).sum()))
    }

    pub fn rows(self, text: &str) -> impl Iterator<Item = Row> {
        let mut builder = csv::ReaderBuilder::new();
        builder.delimiter(self.delimiter).quoting(self.has_quotes).has_headers(false).flexible(true);
        builder.from_reader(text.as_bytes()).into_records().map_while(Result::ok).filter_map(move |record| {
            // A record's position is from before the empty lines that lead to it.
            let position = record.position()?;
            let empty_lines = text.bytes().skip(position.byte() as usize).take_while(|&byte| byte == b'\n').count();
            let (line, cells) = (position.line() as usize + empty_lines, self.cells(&record));
            (!cells.is_empty()).then_some(Row { line, cells })
        })
    }

    /// The symbol and then the number, in a sound row.
    fn cells(self, record: &csv::StringRecord) -> Vec<String> {
        let filled = record.iter().filter(|cell| !cell.trim().is_empty());
        let mut cells: Vec<String> = filled.map(|cell| unquoted(cell.trim()).to_owned()).collect();
        if self.is_number_first {
            cells.reverse();
        }
        let blank_symbol = record.get(usize::from(self.is_number_first)).filter(|cell| !cell.is_empty());
        match (&cells[..], blank_symbol) {
            ([_], Some(blank)) if blank.trim().is_empty() => cells.insert(0, blank.to_owned()),
            // The delimiter as a symbol, without quotes: `,,5`.
            ([_], None) if record.len() == 3 && !record[2].is_empty() => {
                cells.insert(0, char::from(self.delimiter).into());
            }
            // A decimal comma without quotes: `a,0,4`.
            ([symbol, whole, part], _) if self.delimiter == b',' && whole == "0" && !part.contains('.') => {
                cells = vec![symbol.clone(), format!("0,{part}")];
            }
            // A space before the percent sign, where spaces also delimit.
            ([symbol, share, sign], _) if sign == "%" => cells = vec![symbol.clone(), format!("{share}%")],
            _ => {}
        }
        cells
    }
}

/// Takes off the quotes that CSV's rules leave: single ones, and those after a space.
fn unquoted(cell: &str) -> &str {
    let inside = |quote: char| cell.strip_prefix(quote)?.strip_suffix(quote).filter(|inside| !inside.is_empty());
    inside('"').or_else(|| inside('\'')).unwrap_or(cell)
}

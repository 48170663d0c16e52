//! Columns that line up, also with characters that are two columns wide.

use std::io;

use unicode_width::UnicodeWidthStr;

use super::Page;

#[derive(Clone, Copy)]
pub enum Align {
    Left,
    Right,
}

/// Rows that wait until the widths of their columns are known.
pub struct Table {
    /// Each column's alignment and its widest cell so far.
    columns: Vec<(Align, usize)>,
    rows: Vec<Vec<String>>,
}

impl Table {
    /// A table whose first row holds the titles of its columns, unless they are all empty.
    pub fn new(columns: &[(&str, Align)]) -> Self {
        let mut table = Self { columns: columns.iter().map(|&(_, align)| (align, 0)).collect(), rows: Vec::new() };
        if columns.iter().any(|(title, _)| !title.is_empty()) {
            table.push(columns.iter().map(|&(title, _)| title.to_owned()));
        }
        table
    }

    pub fn push(&mut self, cells: impl IntoIterator<Item = String>) {
        let row: Vec<String> = cells.into_iter().collect();
        for ((_, width), cell) in self.columns.iter_mut().zip(&row) {
            *width = cell.width().max(*width);
        }
        self.rows.push(row);
    }

    /// Writes the waiting rows if there are many, so that a table of any length takes little memory.
    pub fn write_if_long(&mut self, page: &mut Page<'_>) -> io::Result<()> {
        const WAITING_ROWS: usize = 4096;
        if self.rows.len() < WAITING_ROWS { Ok(()) } else { self.write(page) }
    }

    /// Writes the waiting rows.
    pub fn write(&mut self, page: &mut Page<'_>) -> io::Result<()> {
        let pad = |(cell, &(align, width)): (&String, &(Align, usize))| {
            let padding = " ".repeat(width - cell.width());
            match align {
                Align::Left => format!("{cell}{padding}"),
                Align::Right => format!("{padding}{cell}"),
            }
        };
        let line = |row: Vec<String>| row.iter().zip(&self.columns).map(pad).collect::<Vec<_>>().join("  ");
        self.rows.drain(..).try_for_each(|row| page.line(&line(row)))
    }
}

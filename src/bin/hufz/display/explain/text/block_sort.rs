//! Block sorting in words: the sorted rotations, the last column, and move-to-front.

use std::io::{self, Write};

use super::Align::{Left, Right};
use super::page::{BODY_COLUMNS, wrapped};
use super::totals::Totals;
use super::{Page, Table, abridged, counted, grouped, sections};
use crate::display::explain::Detail;
use crate::explanation::{BlockSort, Legend};

/// What the other columns leave for a rotation or a list.
const ROW_COLUMNS: usize = 44;

pub fn write(sort: &BlockSort, detail: Detail, out: &mut dyn Write) -> io::Result<()> {
    let (page, legend) = (&mut Page::new(out), &Legend::from(sort.extent.unit));
    let Some(original_row) = sort.original_row() else { return page.heading(super::EMPTY_INPUT) };
    page.heading("Burrows-Wheeler transform: sort all rotations, and keep their last symbols")?;
    if sort.omitted_symbols > 0 {
        let block = counted(sort.extent.symbols, &legend.unit.noun());
        page.paragraph(&format!(
            "This is the first block, of {block}; {} more follow it.",
            grouped(sort.omitted_symbols)
        ))?;
        page.gap()?;
    }
    write_rotations(sort, legend, detail, page)?;
    if sections::begin_if_short("Last column", sort.ranks.len(), detail, page)? {
        page.lines(&wrapped(sort.last_column.iter().map(|&symbol| legend.label(symbol)), "", BODY_COLUMNS))?;
    }
    page.line(&format!("The original is in row {}; with that, the sort can be undone.", grouped(original_row as u64)))?;
    write_moves(sort, legend, detail, page)?;
    if sections::begin_if_short("Output", sort.ranks.len(), detail, page)? {
        page.lines(&wrapped(sort.ranks.iter().map(usize::to_string), " ", BODY_COLUMNS))?;
    }
    let mut totals = Totals::new(Some(sort.extent));
    totals.bits("payload bits", sort.payload_bits, "the ranks in Huffman's code");
    totals.bits("unsorted bits", sort.unsorted_bits, "the input as it is in Huffman's code");
    totals.write_for_payload(sort.payload_bits, page)
}

fn write_rotations(sort: &BlockSort, legend: &Legend, detail: Detail, page: &mut Page<'_>) -> io::Result<()> {
    let mut table = Table::new(&[("row", Right), ("rotation", Left), ("last", Left), ("", Left)]);
    for (row, (&start, &last)) in sort.starts.iter().zip(&sort.last_column).enumerate().take(detail.rows()) {
        let rotation = abridged(legend, sort.rotation(row), detail.row_symbols(ROW_COLUMNS));
        table.push([
            grouped(row as u64),
            rotation,
            legend.label(last),
            if start == 0 { "the original" } else { "" }.into(),
        ]);
        table.write_if_long(page)?;
    }
    table.write(page)?;
    page.cut_note(sort.extent.symbols, detail.rows(), "row")
}

fn write_moves(sort: &BlockSort, legend: &Legend, detail: Detail, page: &mut Page<'_>) -> io::Result<()> {
    page.heading("Move-to-front: send each symbol's place in the list, and move it to the front")?;
    let mut table = Table::new(&[("symbol", Left), ("list", Left), ("rank", Right)]);
    for ((&symbol, list), rank) in sort.last_column.iter().zip(sort.lists()).zip(&sort.ranks).take(detail.rows()) {
        table.push([legend.label(symbol), abridged(legend, list, detail.row_symbols(ROW_COLUMNS)), rank.to_string()]);
        table.write_if_long(page)?;
    }
    table.write(page)?;
    page.cut_note(sort.extent.symbols, detail.rows(), "step")
}

//! The figures that end every explanation, each with what it means.

use std::io;

use super::Align::{Left, Right};
use super::{Page, Table, counted, grouped, percent};
use crate::explanation::{Extent, Unit, ratio};

pub struct Totals {
    table: Table,
    /// Without it, the rows that compare with the original are left out.
    extent: Option<Extent>,
}

impl Totals {
    /// Begins with the size of the original.
    pub fn new(extent: Option<Extent>) -> Self {
        let mut totals = Self { table: Table::new(&[("", Left), ("", Right), ("", Left)]), extent };
        let Some(extent) = extent else { return totals };
        let symbols = counted(extent.symbols, &extent.unit.noun());
        let meaning = if extent.unit == Unit::BIT {
            symbols
        } else if extent.original_bits == extent.symbols * u64::from(extent.symbol_bits) {
            format!("{symbols} × {}", counted(extent.symbol_bits.into(), "bit"))
        } else {
            format!("{symbols} in {}", counted(extent.original_bits / 8, "byte"))
        };
        totals.bits("original bits", extent.original_bits, &meaning);
        totals
    }

    pub fn row(&mut self, name: &str, figure: String, meaning: &str) {
        self.table.push([name.to_owned(), figure, meaning.to_owned()]);
    }

    pub fn bits(&mut self, name: &str, bits: u64, meaning: &str) {
        self.row(name, grouped(bits), meaning);
    }

    pub fn bits_per_symbol(&mut self, payload_bits: u64) {
        if let Some(per_symbol) = self.extent.and_then(|extent| ratio(payload_bits, extent.symbols)) {
            self.row("bits per symbol", format!("{per_symbol:.3}"), "payload / number of symbols");
        }
    }

    /// Ends with the ratio of the `compressed` bits, which `compressed_name` defines.
    pub fn write(mut self, compressed: u64, compressed_name: &str, page: &mut Page<'_>) -> io::Result<()> {
        if let Some(share) = self.extent.and_then(|extent| ratio(compressed, extent.original_bits)) {
            self.row("ratio", percent(share), &format!("{compressed_name} / original; lower is better"));
        }
        page.heading("Totals")?;
        self.table.write(page)
    }

    /// Ends a method that sends nothing but its payload.
    pub fn write_for_payload(mut self, payload_bits: u64, page: &mut Page<'_>) -> io::Result<()> {
        self.bits_per_symbol(payload_bits);
        self.write(payload_bits, "payload", page)
    }
}

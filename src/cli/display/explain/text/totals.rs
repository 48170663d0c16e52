//! The figures that end every explanation, each with what it means.

use std::io;

use super::Align::{Left, Right};
use super::{Page, Table, counted, grouped, percent};
use crate::cli::explanation::{Extent, Unit, ratio};

pub struct Totals {
    table: Table,
    extent: Extent,
}

impl Totals {
    /// Begins with the size of the original.
    pub fn new(extent: Extent) -> Self {
        let mut totals = Self { table: Table::new(&[("", Left), ("", Right), ("", Left)]), extent };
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

    pub fn entropy(&mut self, entropy_bits: f64) {
        let tenths = (10.0 * entropy_bits).round() as u64;
        let figure = format!("{}.{}", grouped(tenths / 10), tenths % 10);
        let per_symbol = entropy_bits / self.extent.symbols as f64;
        self.row("entropy bound", figure, &format!("{per_symbol:.3} per symbol; no prefix code beats it"));
    }

    /// Ends with the bits per symbol, and the ratio of the `compressed` bits, which `compressed_name` defines.
    pub fn write(
        mut self,
        payload_bits: u64,
        compressed: u64,
        compressed_name: &str,
        page: &mut Page<'_>,
    ) -> io::Result<()> {
        let per_symbol = ratio(payload_bits, self.extent.symbols).unwrap_or_default();
        self.row("bits per symbol", format!("{per_symbol:.3}"), "payload / number of symbols");
        let share = ratio(compressed, self.extent.original_bits).unwrap_or_default();
        self.row("ratio", percent(share), &format!("{compressed_name} / original; lower is better"));
        page.heading("Totals")?;
        self.table.write(page)
    }
}

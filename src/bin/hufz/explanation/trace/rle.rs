//! Runs of equal symbols.

use super::{Cost, Step, Visit};
use crate::explanation::{Extent, Result, Source, Symbol, Unit, field_bits};
use hufz::textbook;

pub fn trace(source: Source<'_>, visit: Visit<'_>) -> Result<(Extent, Cost)> {
    let is_bits = source.unit() == Unit::BIT;
    let mut runs = Runs { visit, open: None, closed: 0, longest: 0 };
    let extent = source.read(|symbols| {
        if is_bits {
            // Bits that begin with a 1 say so with an empty run of zeros.
            runs.open.get_or_insert((0, 0));
        }
        textbook::runs(symbols).try_for_each(|(&symbol, count)| runs.add(symbol, count))
    })?;
    runs.close()?;
    let symbol_bits = if is_bits { 0 } else { extent.symbol_bits };
    Ok((extent, Cost::Runs { runs: runs.closed, count_bits: field_bits(runs.longest), symbol_bits }))
}

/// Joins a run that ends one piece of the input with the run that begins the next.
struct Runs<'a> {
    visit: Visit<'a>,
    open: Option<(Symbol, u64)>,
    closed: u64,
    longest: u64,
}

impl Runs<'_> {
    fn add(&mut self, symbol: Symbol, count: usize) -> Result<()> {
        match &mut self.open {
            Some((open_symbol, total)) if *open_symbol == symbol => *total += count as u64,
            _ => {
                self.close()?;
                self.open = Some((symbol, count as u64));
            }
        }
        Ok(())
    }

    fn close(&mut self) -> Result<()> {
        let Some((symbol, count)) = self.open.take() else { return Ok(()) };
        (self.closed, self.longest) = (self.closed + 1, self.longest.max(count));
        (self.visit)(Step::Run { symbol, count })
    }
}

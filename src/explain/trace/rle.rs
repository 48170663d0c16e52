//! Runs of equal symbols.

use super::byte_map::ByteMap;
use super::{Cost, Step, Visit, field_bits};
use crate::codec::rle::{bit_runs, byte_runs};
use crate::explain::{Extent, Result, Source, Unit};
use crate::prefix::Symbol;

pub fn trace(source: Source<'_>, visit: Visit<'_>) -> Result<(Extent, Cost)> {
    let unit = source.unit();
    let mut runs = Runs { visit, open: None, closed: 0, longest: 0 };
    let extent = source.read(|symbols| match unit {
        Unit::BIT => add_bit_runs(symbols, &mut runs),
        // Too few to run out of byte values, however many characters the whole text uses.
        Unit::Character => symbols.chunks(256).try_for_each(|few| add_byte_runs(few, unit, &mut runs)),
        Unit::Bits(_) => add_byte_runs(symbols, unit, &mut runs),
    })?;
    runs.close()?;
    let symbol_bits = if unit == Unit::BIT { 0 } else { extent.symbol_bits };
    Ok((extent, Cost::Runs { runs: runs.closed, count_bits: field_bits(runs.longest), symbol_bits }))
}

fn add_byte_runs(symbols: &[Symbol], unit: Unit, runs: &mut Runs<'_>) -> Result<()> {
    let (mut bytes, mut position) = (Vec::new(), 0);
    ByteMap::new(unit).extend(symbols, &mut bytes)?;
    for (_, count) in byte_runs(&bytes) {
        runs.add(symbols[position], count)?;
        position += count;
    }
    Ok(())
}

fn add_bit_runs(bits: &[Symbol], runs: &mut Runs<'_>) -> Result<()> {
    let pack = |bits: &[Symbol]| bits.iter().fold(0, |byte, &bit| byte << 1 | bit as u8) << (8 - bits.len());
    let bytes: Vec<u8> = bits.chunks(8).map(pack).collect();
    let mut remaining = bits.len();
    for (bit, count) in [0, 1].into_iter().cycle().zip(bit_runs(&bytes)) {
        // The zeros that complete the last byte are not part of the input.
        let count = count.min(remaining);
        runs.add(bit, count)?;
        remaining -= count;
    }
    Ok(())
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
            // Only the very first run may be empty: it says that the bits begin with a 1.
            Some((open_symbol, total)) if *open_symbol == symbol || count == 0 => *total += count as u64,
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

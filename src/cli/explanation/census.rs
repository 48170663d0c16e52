//! One pass over the input: how often each symbol occurs.

use std::collections::BTreeMap;

use super::{Extent, Result, Source, Symbol};

/// All that a prefix code needs to know of its input.
pub struct Census {
    pub extent: Extent,
    /// Of the symbols that occur.
    pub counts: BTreeMap<Symbol, u64>,
    /// The input itself, if it was short enough to keep.
    pub message: Option<Vec<Symbol>>,
}

impl Census {
    /// Counts all of `source`, and keeps it if it has no more than `kept_symbols` symbols.
    pub fn take(source: Source<'_>, kept_symbols: usize) -> Result<Self> {
        let mut counts = vec![0u64; source.unit().alphabet_size()];
        let mut message = Some(Vec::new());
        let extent = source.read(|symbols| {
            symbols.iter().for_each(|&symbol| counts[symbol as usize] += 1);
            message = message.take().filter(|kept| kept.len() + symbols.len() <= kept_symbols);
            message.iter_mut().for_each(|kept| kept.extend(symbols));
            Ok(())
        })?;
        Ok(Self { extent, counts: (0..).zip(counts).filter(|&(_, count)| count > 0).collect(), message })
    }

    /// How often `symbol` occurs.
    pub fn count(&self, symbol: Symbol) -> u64 {
        self.counts.get(&symbol).copied().unwrap_or(0)
    }

    /// The order-0 entropy of the whole input: no code for one symbol at a time takes fewer bits.
    pub fn entropy_bits(&self) -> f64 {
        let total = self.extent.symbols as f64;
        let counts = self.counts.values().map(|&count| count as f64);
        // An empty `sum` would be a negative zero, and print as one.
        counts.fold(0.0, |bits, count| bits + count * (total / count).log2())
    }
}

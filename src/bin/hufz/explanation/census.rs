//! How often each symbol occurs: counted in one pass over the input, or given.

use super::{Extent, Legend, Result, Source, Symbol};

/// All that a prefix code needs to know of its input.
pub struct Census {
    /// The weight of each symbol that occurs, in the order that breaks ties.
    pub counts: Vec<(Symbol, u128)>,
    pub legend: Legend,
    /// Probabilities, and counts of words, stand for no text whose size is known.
    pub extent: Option<Extent>,
    /// The input itself, if it was short enough to keep.
    pub message: Option<Vec<Symbol>>,
    /// Whether the user gave the counts.
    pub is_given: bool,
    /// What the user should know about the counts that they gave.
    pub notes: Vec<String>,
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
        let counts = (0..).zip(counts.into_iter().map(u128::from)).filter(|&(_, count)| count > 0).collect();
        Ok(Self {
            counts,
            legend: extent.unit.into(),
            extent: Some(extent),
            message,
            is_given: false,
            notes: Vec::new(),
        })
    }

    /// The sum of the weights.
    pub fn total(&self) -> u128 {
        self.counts.iter().map(|&(_, count)| count).sum()
    }

    /// The order-0 entropy of the whole input: no code for one symbol at a time takes fewer bits.
    pub fn entropy_bits(&self) -> f64 {
        let total = self.total() as f64;
        let counts = self.counts.iter().map(|&(_, count)| count as f64);
        // An empty `sum` would be a negative zero, and print as one.
        counts.fold(0.0, |bits, count| bits + count * (total / count).log2())
    }

    /// The entropy in bits per symbol, which is 0 for an empty input.
    pub fn entropy(&self) -> f64 {
        self.entropy_bits() / self.total().max(1) as f64
    }

    /// The length of codewords that are all equally long.
    pub fn fixed_length(&self) -> u32 {
        self.counts.len().next_power_of_two().ilog2()
    }
}

//! Step 1: count how often each symbol occurs.

use super::Symbol;
use crate::kernels::Kernels;

/// A symbol that occurs, and how often.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Frequency<Count = u64> {
    /// The symbol.
    pub symbol: Symbol,
    /// How often it occurs.
    pub count: Count,
}

/// How often each byte value occurs.
pub type ByteCounts = [u32; 256];

/// Counts `bytes`, of which there must be fewer than 2^32.
pub fn count_bytes(bytes: &[u8]) -> ByteCounts {
    Kernels::best().count_bytes(bytes)
}

/// The counts of two stretches of data together.
pub fn combined(first: &ByteCounts, second: &ByteCounts) -> ByteCounts {
    std::array::from_fn(|byte| first[byte] + second[byte])
}

/// Lists the symbols that occur, in order, from counts indexed by symbol.
pub fn occurring<Count: Copy + Into<u64>>(counts: &[Count]) -> impl Iterator<Item = Frequency> {
    let all = (0..).zip(counts).map(|(symbol, &count)| Frequency { symbol, count: count.into() });
    all.filter(|frequency| frequency.count > 0)
}

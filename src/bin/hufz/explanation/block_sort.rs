//! Block sorting: the sorted rotations, their last column, and its ranks by move-to-front.

use std::collections::BTreeSet;

use super::code::optimal_bits;
use super::{Alphabet, Extent, Result, Source, Symbol};
use hufz::textbook::{count, move_to_front, sort_rotations};

/// Of a longer input only the first block is sorted, which keeps the wait to a second or two.
const BLOCK_SYMBOLS: usize = 1 << 19;

pub struct BlockSort {
    /// Of the block alone.
    pub extent: Extent,
    /// How many symbols of the input come after the block.
    pub omitted_symbols: u64,
    block: Vec<Symbol>,
    /// Where each row's rotation begins.
    pub starts: Vec<usize>,
    pub last_column: Vec<Symbol>,
    /// What move-to-front starts with.
    pub first_list: Vec<Symbol>,
    pub ranks: Vec<usize>,
    /// Huffman's payload for the ranks, and for the block as it was.
    pub payload_bits: u64,
    pub unsorted_bits: u64,
}

impl BlockSort {
    /// A listed `alphabet` gives the order of the symbols, both for sorting and for move-to-front.
    pub fn of(source: Source<'_>, mut alphabet: Alphabet) -> Result<Self> {
        let mut block: Vec<Symbol> = Vec::new();
        let whole = source.read(|symbols| {
            block.extend(symbols.iter().take(BLOCK_SYMBOLS - block.len()));
            Ok(())
        })?;
        let (starts, first_list) = match alphabet.listed().map(<[_]>::to_vec) {
            Some(listed) => (sort_rotations(&alphabet.bytes(&block)?), listed),
            None => (sort_rotations(&block), block.iter().copied().collect::<BTreeSet<_>>().into_iter().collect()),
        };
        let last_column: Vec<_> = starts.iter().map(|start| block[(start + block.len() - 1) % block.len()]).collect();
        let mut list = first_list.clone();
        let ranks: Vec<_> = last_column.iter().filter_map(|symbol| move_to_front(&mut list, symbol)).collect();
        let (symbols, omitted_symbols) = (block.len() as u64, whole.symbols - block.len() as u64);
        let block_alone = Extent { symbols, original_bits: symbols * u64::from(whole.symbol_bits), ..whole };
        Ok(Self {
            extent: if omitted_symbols == 0 { whole } else { block_alone },
            payload_bits: optimal_bits(count(&ranks))? as u64,
            unsorted_bits: optimal_bits(count(&block))? as u64,
            omitted_symbols,
            block,
            starts,
            last_column,
            first_list,
            ranks,
        })
    }

    /// The row that holds the input itself, unless that is empty.
    pub fn original_row(&self) -> Option<usize> {
        self.starts.iter().position(|&start| start == 0)
    }

    pub fn rotation(&self, row: usize) -> impl Iterator<Item = Symbol> {
        let (end, beginning) = self.block.split_at(self.starts[row]);
        beginning.iter().chain(end).copied()
    }

    /// For each row, the list of move-to-front in which its rank is found.
    pub fn lists(&self) -> impl Iterator<Item = Vec<Symbol>> {
        self.last_column.iter().scan(self.first_list.clone(), |list, symbol| {
            let before = list.clone();
            move_to_front(list, symbol).map(|_| before)
        })
    }
}

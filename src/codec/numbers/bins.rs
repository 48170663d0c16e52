//! Residuals are coded as a bin, which goes to Huffman, and raw bits that place them in it. The bins are the leaves
//! of a tree that halves the range of the residuals again and again, wherever one half is clearly the likelier.

use super::estimate::spread;
use crate::bits::{BitReader, BitWriter, Buffer, Cursor};
use crate::error::Damage;
use crate::kernels::numbers::raw_bits::{Bins, CELLS, CellTable, FIRST_NEGATIVE_CELL, TOP_BITS, cell};
use crate::kernels::numbers::{Word, vectorized};
use crate::prefix::estimate::log2;

/// One symbol is left for exceptions.
pub const MAX_BINS: usize = 255;
pub const SAMPLE_LEN: usize = 6144;
/// What chance alone gains by a split in a sample, with a margin; and what a leaf costs in the tries.
const CHANCE_BITS: f32 = 2.0;
const LEAF_BITS: f32 = 7.0;
/// Within a context, the likelihood falls faster across an octave than it does in the whole column. This is what
/// each value gains by the first split of an octave, though the sample does not show it.
const OCTAVE_SPLIT_BITS: f32 = 0.03;

/// The values whose bits above the lowest `raw_bits` are `top`.
#[derive(Clone, Copy, Default, PartialEq)]
struct Node {
    top: i8,
    raw_bits: u8,
}

impl Node {
    fn roots(range_bits: u8) -> [Self; 2] {
        [-1, 0].map(|top| Self { top, raw_bits: range_bits })
    }

    fn halves(self) -> Option<[Self; 2]> {
        let (low, raw_bits) = (self.top.checked_mul(2)?, self.raw_bits.checked_sub(1)?);
        Some([low, low + 1].map(|top| Self { top, raw_bits }))
    }

    fn cells(self) -> std::ops::Range<usize> {
        let lowest = (self.top as u64) << self.raw_bits;
        let (one, other) = (cell(lowest), cell(lowest + ((1 << self.raw_bits) - 1)));
        one.min(other)..one.max(other) + 1
    }
}
const _: () = assert!(TOP_BITS == i8::BITS - 1);

/// The leaves of the tree, in the order of their values.
pub struct Tree {
    range_bits: u8,
    leaves: [Node; 2 * MAX_BINS],
    len: usize,
}

impl Tree {
    fn new(range_bits: u8) -> Self {
        Self { range_bits, leaves: [Node::default(); _], len: 0 }
    }

    /// The tree that suits a sample of `residuals`, and has a bin for all of them.
    pub fn fit<W: Word>(residuals: &[W]) -> Self {
        let magnitudes = vectorized(
            #[inline(always)]
            move || residuals.iter().fold(W::ZERO, |all, residual| all | residual.magnitude()),
        );
        let range_bits = magnitudes.bit_length() as u8;
        // Each entry is the number of values in the cells before it, of one sign.
        let mut before = [0u16; CELLS];
        let places = spread(residuals.len(), SAMPLE_LEN);
        vectorized(
            #[inline(always)]
            || places.for_each(|place| before[(cell(residuals[place]) + 1) % CELLS] += 1),
        );
        for root in Node::roots(range_bits) {
            let mut sum = 0;
            for entry in &mut before[root.cells().start..=root.cells().end] {
                sum += *entry;
                *entry = sum;
            }
        }
        let sample_len = residuals.len().min(SAMPLE_LEN);
        let mut leaf_bits = CHANCE_BITS + LEAF_BITS * sample_len as f32 / residuals.len() as f32;
        loop {
            let mut tree = Self::new(range_bits);
            let pruner = Pruner { before: &before, leaf_bits, min_split_count: (sample_len / 512).max(2) as u16 };
            for root in Node::roots(range_bits) {
                pruner.add_cheapest(root, &mut tree);
            }
            if tree.len <= MAX_BINS {
                return tree;
            }
            leaf_bits *= 1.5;
        }
    }

    /// The first symbol that is no leaf's.
    pub fn end_symbol(&self) -> u8 {
        self.len as u8
    }

    /// The symbols and raw bits of the leaves that are wide, and yet cannot be split.
    pub fn coarse_bins(&self) -> impl Iterator<Item = (u8, u8)> {
        let is_coarse = |(_, leaf): &(u8, &Node)| leaf.raw_bits >= 2 && leaf.halves().is_none();
        (0..=u8::MAX).zip(&self.leaves[..self.len]).filter(is_coarse).map(|(symbol, leaf)| (symbol, leaf.raw_bits))
    }

    /// The symbol of the bin that holds 0.
    pub fn zero_symbol(&self) -> u8 {
        self.leaves[..self.len].partition_point(|leaf| leaf.top < 0) as u8
    }

    /// No value has more raw bits than this.
    pub fn range_bits(&self) -> usize {
        self.range_bits.into()
    }

    pub fn fill_cell_table(&self, table: &mut CellTable) {
        for (symbol, leaf) in (0u16..).zip(&self.leaves[..self.len]) {
            table[leaf.cells()].fill(symbol | u16::from(leaf.raw_bits) << 8);
        }
    }

    /// A symbol that has no bin gives 0.
    pub fn bins(&self) -> Bins {
        let mut bins = Bins { tops: [0; 256], raw_bits: [0; 256] };
        for (symbol, leaf) in self.leaves[..self.len].iter().enumerate() {
            (bins.tops[symbol], bins.raw_bits[symbol]) = (leaf.top as u8, leaf.raw_bits);
        }
        bins
    }

    pub fn write(&self, payload: &mut Buffer) {
        fn write_node(node: Node, leaves: &mut &[Node], writer: &mut BitWriter<'_>) {
            let is_leaf = leaves[0] == node;
            if let Some(halves) = node.halves() {
                writer.write(u64::from(!is_leaf), 1);
                if !is_leaf {
                    return halves.into_iter().for_each(|half| write_node(half, leaves, writer));
                }
            }
            *leaves = &leaves[1..];
        }
        payload.push(self.range_bits);
        let (mut writer, mut leaves) = (BitWriter::new(payload), &self.leaves[..self.len]);
        Node::roots(self.range_bits).into_iter().for_each(|root| write_node(root, &mut leaves, &mut writer));
        writer.finish();
    }

    pub fn read<W: Word>(payload: &mut Cursor<'_>) -> Result<Self, Damage> {
        let mut tree = Self::new(payload.byte()?);
        if u32::from(tree.range_bits) >= W::BITS {
            return Err(Damage("residuals are wider than their values"));
        }
        let mut reader = BitReader::new(payload.rest());
        Node::roots(tree.range_bits).into_iter().try_for_each(|root| tree.read_node(root, &mut reader))?;
        payload.take(reader.used_bytes()?)?;
        Ok(tree)
    }

    fn read_node(&mut self, node: Node, reader: &mut BitReader<'_>) -> Result<(), Damage> {
        match node.halves().filter(|_| reader.read(1) == 1) {
            Some(halves) => halves.into_iter().try_for_each(|half| self.read_node(half, reader)),
            None if self.len == MAX_BINS => Err(Damage("a column has too many bins")),
            None => {
                self.push(node);
                Ok(())
            }
        }
    }

    /// Leaves that find no room are still counted, since such a tree is of no use anyway.
    fn push(&mut self, leaf: Node) {
        if let Some(slot) = self.leaves.get_mut(self.len) {
            *slot = leaf;
        }
        self.len += 1;
    }
}
const _: () = assert!(FIRST_NEGATIVE_CELL > 58 << (TOP_BITS - 1));

struct Pruner<'a> {
    before: &'a [u16; CELLS],
    leaf_bits: f32,
    min_split_count: u16,
}

impl Pruner<'_> {
    /// Adds the cheapest leaves that cover `node`, and returns their cost, less a term that is the same for all.
    fn add_cheapest(&self, node: Node, tree: &mut Tree) -> f32 {
        let cells = node.cells();
        let count = self.before[cells.end] - self.before[cells.start];
        let own_bits = if count == 0 { 0.5 * self.leaf_bits } else { self.leaf_bits };
        let whole_bits = f32::from(count) * (f32::from(node.raw_bits) - log2(count.into())) + own_bits;
        if let Some([low, high]) = node.halves().filter(|_| count >= self.min_split_count) {
            let len = tree.len;
            let unseen_bits = if matches!(node.top, 1 | -2) { OCTAVE_SPLIT_BITS * f32::from(count) } else { 0.0 };
            let split_bits = self.add_cheapest(low, tree) + self.add_cheapest(high, tree) - unseen_bits;
            if split_bits < whole_bits {
                return split_bits;
            }
            tree.len = len;
        }
        tree.push(node);
        whole_bits
    }
}

//! Tight clusters of residuals far from zero, such as the double steps of timestamps that have gaps. The tree cannot
//! make bins that narrow there, so they get bins of their own.

use super::bins::{MAX_BINS, SAMPLE_LEN};
use super::estimate::spread;
use super::spelling::{read_signed, write_signed};
use crate::bits::{Buffer, Cursor};
use crate::error::Damage;
use crate::kernels::numbers::Word;
use crate::kernels::numbers::raw_bits::{Bins, CELLS, CellTable, cell};

/// A cluster is told from this many values of the sample at least, and with many more is cut into quarters.
const MIN_COUNT: usize = 6;
const MIN_COUNT_FOR_QUARTERS: usize = 48;
const QUARTERS_BITS: u8 = 2;
/// About what a cluster costs to write down.
const CLUSTER_BITS: usize = 100;

/// Bins of equal width, side by side.
#[derive(Clone, Copy, Default)]
struct Cluster<W> {
    lowest: W,
    raw_bits: u8,
    bin_count: u8,
    first_symbol: u8,
}

/// A column's clusters, whose symbols follow those of the tree.
pub struct Clusters<W> {
    /// By the symbol of the tree's bin that holds it when encoding, and in order when decoding.
    list: [Cluster<W>; MAX_BINS],
    first_symbol: u8,
    end_symbol: u8,
}

impl<W: Word> Clusters<W> {
    fn none(first_symbol: u8) -> Self {
        Self { list: [Cluster::default(); _], first_symbol, end_symbol: first_symbol }
    }

    /// Finds those in a sample of `residuals`. `coarse` are the symbols and raw bits of the bins that may hide one.
    pub fn find(residuals: &[W], table: &CellTable, first_symbol: u8, coarse: impl Iterator<Item = (u8, u8)>) -> Self {
        let (mut clusters, mut coarse) = (Self::none(first_symbol), coarse.peekable());
        if coarse.peek().is_none() {
            return clusters;
        }
        let mut ranges = [(i64::MAX, i64::MIN, 0); 256];
        for residual in spread(residuals.len(), SAMPLE_LEN).map(|place| residuals[place]) {
            let range = &mut ranges[usize::from(table[cell(residual) % CELLS] as u8)];
            *range = (range.0.min(residual.signed()), range.1.max(residual.signed()), range.2 + 1);
        }
        for (symbol, coarse_bits) in coarse {
            let (least, most, count) = ranges[usize::from(symbol)];
            let Some(span) = (count >= MIN_COUNT).then(|| most.abs_diff(least)) else { continue };
            // A sample misses the ends of a range.
            let span_bits = (span + 2 * span / count as u64).bit_length() as u8;
            let split_bits = if count >= MIN_COUNT_FOR_QUARTERS { span_bits.min(QUARTERS_BITS) } else { 0 };
            let gain_bits =
                usize::from(coarse_bits.saturating_sub(span_bits + 1)) * count * residuals.len().div_ceil(SAMPLE_LEN);
            if let Some(end_symbol) =
                clusters.end_symbol.checked_add(1 << split_bits).filter(|_| gain_bits > CLUSTER_BITS)
            {
                let lowest = W::of(least as u64).minus(W::of(((1 << span_bits) - 1 - span) / 2));
                let first_symbol = std::mem::replace(&mut clusters.end_symbol, end_symbol);
                clusters.list[usize::from(symbol)] =
                    Cluster { lowest, raw_bits: span_bits - split_bits, bin_count: 1 << split_bits, first_symbol };
            }
        }
        clusters
    }

    pub fn is_empty(&self) -> bool {
        self.first_symbol == self.end_symbol
    }

    /// The first symbol that no bin has.
    pub fn end_symbol(&self) -> u8 {
        self.end_symbol
    }

    fn all(&self) -> impl Iterator<Item = &Cluster<W>> {
        self.list.iter().filter(|cluster| cluster.bin_count > 0)
    }

    /// Moves those `residuals` that lie in a cluster to its bins. `entries` are theirs from the table of cells.
    pub fn claim(&self, residuals: &mut [W], entries: &mut [u16]) {
        for (residual, entry) in residuals.iter_mut().zip(entries) {
            let cluster = &self.list[usize::from(*entry as u8) % MAX_BINS];
            let offset = residual.minus(cluster.lowest);
            let bin = (offset >> cluster.raw_bits.into()).unsigned();
            if bin < cluster.bin_count.into() {
                (*residual, *entry) =
                    (offset, u16::from(cluster.first_symbol + bin as u8) | u16::from(cluster.raw_bits) << 8);
            }
        }
    }

    pub fn write(&self, payload: &mut Buffer) {
        payload.push(self.all().count() as u8);
        for cluster in self.all() {
            payload.extend(&[cluster.bin_count, cluster.raw_bits]);
            write_signed(cluster.lowest, payload);
        }
    }

    pub fn read(payload: &mut Cursor<'_>, first_symbol: u8) -> Result<Self, Damage> {
        let mut clusters = Self::none(first_symbol);
        for index in 0..usize::from(payload.byte()?) {
            let (bin_count, raw_bits, lowest) = (payload.byte()?, payload.byte()?, read_signed(payload)?);
            let end_symbol =
                clusters.end_symbol.checked_add(bin_count).filter(|_| bin_count > 0 && u32::from(raw_bits) < W::BITS);
            let end_symbol = end_symbol.ok_or(Damage("a cluster has impossible bins"))?;
            let first_symbol = std::mem::replace(&mut clusters.end_symbol, end_symbol);
            clusters.list[index] = Cluster { lowest, raw_bits, bin_count, first_symbol };
        }
        Ok(clusters)
    }

    /// Enters their bins as if each began at 0.
    pub fn add_to(&self, bins: &mut Bins) {
        for cluster in self.all() {
            bins.raw_bits[cluster.first_symbol.into()..][..cluster.bin_count.into()].fill(cluster.raw_bits);
        }
    }

    /// Adds to each residual where its bin really begins.
    pub fn move_into_place(&self, symbols: &[u8], residuals: &mut [W]) {
        let mut starts = [W::ZERO; 256];
        for cluster in self.all() {
            for bin in 0..cluster.bin_count {
                starts[usize::from(cluster.first_symbol + bin)] =
                    cluster.lowest.plus(W::of(bin.into()) << cluster.raw_bits.into());
            }
        }
        residuals
            .iter_mut()
            .zip(symbols)
            .for_each(|(residual, &symbol)| *residual = residual.plus(starts[usize::from(symbol)]));
    }
}

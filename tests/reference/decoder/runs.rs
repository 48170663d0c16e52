//! "Runs" of method 11: from a part's `first_byte` on, to its transform.

use super::conventions::Input;
use super::features::Features;
use super::{Result, must, tight};

pub const FEATURES: &[&str] = &[
    "runs: several bands",
    "runs: several pieces in a band",
    "runs: weights that fade",
    "runs: an escaped byte",
    "runs: several arrays of classes",
    "runs: raw bits",
];

/// The order of the fields is that of the comparison.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Key {
    weight: usize,
    habit: usize,
    byte: u8,
}

struct Grid {
    bands: Vec<u8>,
    /// The cuts of each band.
    pieces: Vec<Vec<u8>>,
}

impl Grid {
    fn read(input: &mut Input, met: &mut Features) -> Result<Grid> {
        let bands = cuts(input, 32)?;
        let pieces = (0..=bands.len()).map(|_| cuts(input, 64)).collect::<Result<Vec<_>>>()?;
        met.name_if(!bands.is_empty(), "runs: several bands");
        met.name_if(pieces.iter().any(|cuts| !cuts.is_empty()), "runs: several pieces in a band");
        Ok(Grid { bands, pieces })
    }

    fn pieces_before(&self, band: usize) -> usize {
        self.pieces[..band].iter().map(|cuts| cuts.len() + 1).sum()
    }

    /// Counted from 0, band by band.
    fn piece(&self, row: usize, column: usize) -> usize {
        let band = self.bands.partition_point(|&cut| usize::from(cut) <= row);
        self.pieces_before(band) + self.pieces[band].partition_point(|&cut| usize::from(cut) <= column)
    }
}

fn cuts(input: &mut Input, line_count: u8) -> Result<Vec<u8>> {
    let cut_count = input.length(15)?;
    let cuts = input.bytes(cut_count)?;
    must(cuts.is_sorted_by(|a, b| a < b), "cuts rise strictly")?;
    must(cuts.iter().all(|cut| (1..line_count).contains(cut)), "cuts lie inside the grid")?;
    Ok(cuts.to_vec())
}

/// `count` arrays that have `most` bytes at most together.
fn arrays(input: &mut Input, count: usize, mut most: usize, met: &mut Features) -> Result<Vec<Vec<u8>>> {
    (0..count).map(|_| tight::counted_array(input, most, met).inspect(|array| most -= array.len())).collect()
}

fn size(x: usize) -> usize {
    let y = x.min(32);
    let e = y.ilog2() as usize;
    8 * e + 8 * y / (1 << e) - 8
}

pub fn transform(input: &mut Input, n: usize, met: &mut Features) -> Result<Vec<u8>> {
    let first_byte = input.byte()?;
    let grid = Grid::read(input, met)?;
    let tokens = arrays(input, grid.pieces_before(grid.pieces.len()), n, met)?;
    let run_count = tokens.iter().map(Vec::len).sum();
    let mut escaped = Input(&tight::counted_array(input, run_count, met)?);
    let classes = arrays(input, 8, n / 8, met)?;
    let raw_bytes = input.length(input.0.len())?;
    let mut raw = Input(input.bytes(raw_bytes)?);
    met.name_if(run_count > 64, "runs: weights that fade");
    met.name_if(!escaped.0.is_empty(), "runs: an escaped byte");
    met.name_if(classes.iter().filter(|array| !array.is_empty()).count() > 1, "runs: several arrays of classes");
    met.name_if(raw_bytes > 0, "runs: raw bits");

    let mut tokens = Vec::from_iter(tokens.iter().map(|array| Input(array)));
    let mut classes = Vec::from_iter(classes.iter().map(|array| Input(array)));
    let raw_bits = &mut raw.bit_stream();
    let mut list = vec![Key::default(); 32];
    let mut current = Key { byte: first_byte, ..Key::default() };
    let (mut ranks, mut lengths, mut gain) = (0, 0, 0);
    let mut transform = Vec::new();
    for run in 0..run_count {
        if run % 64 == 0 {
            gain = 512;
            current.weight /= 8;
            for (rank, key) in list.iter_mut().enumerate() {
                key.weight = key.weight / 8 + 31 - rank;
            }
        }
        // No size is above 40, so the row is 20 at most and the column 60.
        let (row, column) = (ranks / 32, lengths / 64 + current.habit);
        let token = usize::from(tokens[grid.piece(row, column)].byte()?);
        let (mut length, rank) = ((token >> 5) + 1, token & 31);
        if length == 8 {
            let k = usize::from(classes[column / 8].byte()?);
            must(k <= 45, "a class is 45 at most")?;
            let b = (k / 2).saturating_sub(1);
            length += ((k - 2 * b) << b) + raw_bits.field(b)?;
        }
        must(transform.len() + length <= n, "runs stay inside the transform")?;
        transform.resize(transform.len() + length, current.byte);

        current.weight += gain;
        current.habit = (3 * current.habit + size(length)) / 4;
        gain += gain / 32;
        let taken = list.remove(rank);
        list.insert(list.partition_point(|key| *key > current), current);
        current = if rank == 31 { Key { byte: escaped.byte()?, ..Key::default() } } else { taken };
        ranks = ranks + size(rank + 1) - ranks / 16;
        lengths = lengths + size(length) - lengths / 32;
    }
    must(transform.len() == n, "the transform has n bytes")?;
    must(classes.iter().chain([&escaped, &raw]).all(|array| array.0.is_empty()), "every array is used up exactly")?;
    Ok(transform)
}

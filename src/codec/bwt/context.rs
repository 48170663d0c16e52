//! A token's context, and the array that goes with it.
//!
//! The context is a cell in a grid. Its row follows the recent ranks, and its column the lengths of recent
//! runs, above all those of this run's byte. Each block cuts the grid into its own arrays.

use crate::bits::{Buffer, Cursor};
use crate::error::Damage;

/// Ranks reach only 21 rows, but a power of two needs no check of an index.
const ROWS: usize = 32;
pub const COLUMNS: usize = 64;
pub const CELLS: usize = ROWS * COLUMNS;
/// The most bands of rows, and the most arrays in a band.
const MAX_PIECES: usize = 16;
pub const MAX_ARRAYS: usize = MAX_PIECES * MAX_PIECES;

/// Ranks and lengths up to this are told apart.
const MAX_SIZED: usize = 32;
static SIZES: [u8; MAX_SIZED + 1] = {
    let (mut sizes, mut number) = ([0; MAX_SIZED + 1], 1);
    while number <= MAX_SIZED {
        let octave = number.ilog2() as usize;
        (sizes[number], number) = ((8 * octave + ((8 * number) >> octave) - 8) as u8, number + 1);
    }
    sizes
};

/// About eight times the binary logarithm of `number`, up to 40.
#[inline(always)]
pub fn size(number: usize) -> u32 {
    SIZES[number.min(MAX_SIZED)].into()
}

/// Moving sums of the sizes of ranks and of lengths.
#[derive(Clone, Copy, Default)]
pub struct Context {
    ranks: u32,
    lengths: u32,
}

impl Context {
    /// The cell for a run of a byte with this `habit`.
    #[inline(always)]
    pub fn cell(self, habit: u32) -> usize {
        (self.ranks / 32 * COLUMNS as u32 + self.lengths / 64 + habit) as usize % CELLS
    }

    #[inline(always)]
    pub fn note(&mut self, length_size: u32, rank: usize) {
        self.ranks = self.ranks - self.ranks / 16 + size(rank + 1);
        self.lengths = self.lengths - self.lengths / 32 + length_size;
    }
}

/// The array of each cell.
pub struct Grid {
    arrays: [u8; CELLS],
    array_count: usize,
}

impl Grid {
    /// Cuts the grid into arrays of about equal length, given the tokens in each cell, and writes the cuts.
    pub fn write(counts: &[u32; CELLS], payload: &mut Buffer) -> Self {
        let (start, rows) = (payload.len(), counts.as_chunks::<COLUMNS>().0);
        let row_counts: [u32; ROWS] = std::array::from_fn(|row| rows[row].iter().sum());
        // More arrays follow the data more closely, but each must pay for its trie.
        let most_pieces = (row_counts.iter().sum::<u32>() / 160).isqrt().isqrt().clamp(1, 10);
        let field = write_cuts(&row_counts, most_pieces, payload);
        for band in pieces(&field[1..=usize::from(field[0])], ROWS) {
            let column_counts: [u32; COLUMNS] =
                std::array::from_fn(|column| rows[band.clone()].iter().map(|row| row[column]).sum());
            write_cuts(&column_counts, most_pieces, payload);
        }
        Self::read(&mut Cursor::new(&payload[start..])).expect("the cuts are in order")
    }

    pub fn read(payload: &mut Cursor<'_>) -> Result<Self, Damage> {
        let mut grid = Self { arrays: [0; CELLS], array_count: 0 };
        for band in pieces(read_cuts(payload, ROWS)?, ROWS) {
            let mut row = [0; COLUMNS];
            for columns in pieces(read_cuts(payload, COLUMNS)?, COLUMNS) {
                row[columns].fill(grid.array_count as u8);
                grid.array_count += 1;
            }
            grid.arrays.as_chunks_mut().0[band].fill(row);
        }
        Ok(grid)
    }

    pub fn array_count(&self) -> usize {
        self.array_count
    }

    #[inline(always)]
    pub fn array(&self, cell: usize) -> usize {
        self.arrays[cell % CELLS].into()
    }
}

/// The stretches into which `cuts` divide `len` rows or columns.
fn pieces(cuts: &[u8], len: usize) -> impl Iterator<Item = std::ops::Range<usize>> {
    let cuts = cuts.iter().map(|&cut| usize::from(cut));
    std::iter::once(0).chain(cuts.clone()).zip(cuts.chain([len])).map(|(start, end)| start..end)
}

/// Writes the number of cuts and the cuts, for `most` pieces or fewer. Returns the same bytes.
fn write_cuts(counts: &[u32], most: u32, payload: &mut Buffer) -> [u8; MAX_PIECES] {
    let mut field = [0; MAX_PIECES];
    let (mut unassigned, mut pieces_left, mut piece) = (counts.iter().sum::<u32>(), most, 0);
    for (place, &count) in counts.iter().enumerate() {
        if piece > 0 && count > 0 && pieces_left > 1 && piece + count / 2 > unassigned / pieces_left {
            field[0] += 1;
            field[usize::from(field[0])] = place as u8;
            (unassigned, pieces_left, piece) = (unassigned - piece, pieces_left - 1, 0);
        }
        piece += count;
    }
    payload.extend(&field[..=usize::from(field[0])]);
    field
}

fn read_cuts<'a>(payload: &mut Cursor<'a>, len: usize) -> Result<&'a [u8], Damage> {
    let count = payload.length(MAX_PIECES - 1)?;
    let cuts = payload.take(count)?;
    if pieces(cuts, len).any(|piece| piece.is_empty()) {
        Err(Damage("the contexts are out of order"))
    } else {
        Ok(cuts)
    }
}

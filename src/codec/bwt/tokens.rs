//! A token is the length of a run and the rank of the next run's byte. In that order, the byte whose length
//! it gives is known when its array is chosen, and the two share a codeword, which wastes less than two would.

use std::hint::select_unpredictable;

use super::arrays::Arrays;
use super::context::{self, COLUMNS, Context};
use super::ranks::{ESCAPE, Key, List, RANKS, ROUND_RUNS};
use super::runs::{Link, LinkWriter, Run};
use crate::bits::{BitReader, BitWriter, Buffer};
use crate::error::Damage;
use crate::kernels::Kernels;
use crate::kernels::bwt::{Vectors, vectorised};

/// A token holds lengths below this. A longer run also has a class, in one of [`CLASS_ARRAYS`], and raw bits.
pub const LONG_RUN: usize = 8;
pub const CLASS_ARRAYS: usize = 8;
/// Two classes for each doubling, up to the longest block.
const CLASSES: usize = 46;

/// A token's cell, above the next run's byte, above the token.
#[derive(Clone, Copy)]
pub struct Placed(pub u32);

impl Placed {
    #[inline(always)]
    pub fn token(self) -> u8 {
        self.0 as u8
    }

    #[inline(always)]
    pub fn is_escape(self) -> bool {
        self.0 as usize % RANKS == ESCAPE
    }

    #[inline(always)]
    pub fn next_byte(self) -> u8 {
        (self.0 >> 8) as u8
    }

    #[inline(always)]
    pub fn cell(self) -> usize {
        (self.0 >> 16) as usize % context::CELLS
    }
}

/// What the tokens leave out of the lengths of long runs.
#[derive(Default)]
pub struct LongRuns {
    pub classes: [Buffer; CLASS_ARRAYS],
    pub raw_bits: Buffer,
}

impl LongRuns {
    /// How much memory it holds.
    pub fn bytes(&self) -> usize {
        self.classes.iter().chain([&self.raw_bits]).map(Buffer::capacity).sum()
    }
}

#[inline(always)]
fn class_array(cell: usize) -> usize {
    cell % COLUMNS / (COLUMNS / CLASS_ARRAYS)
}

/// Replaces each [`Run`] with its [`Placed`] token.
pub fn from_runs(runs: &mut [Run], long_runs: &mut LongRuns) {
    vectorised(
        Kernels::best(),
        #[inline(always)]
        |vectors| tokenise(runs, vectors, long_runs),
    );
}

#[inline(always)]
fn tokenise(runs: &mut [Run], vectors: Vectors, LongRuns { classes, raw_bits }: &mut LongRuns) {
    classes.iter_mut().chain([&mut *raw_bits]).for_each(Buffer::clear);
    let mut raw_bits = BitWriter::new(raw_bits);
    let (mut list, mut context, mut current) = (List::default(), Context::default(), Key::new(runs[0] as u8));
    // The key that each byte has in the list, or a lower one than any there.
    let mut keys = [Key::default(); 256];
    for index in 0..runs.len() {
        if index % ROUND_RUNS == 0 {
            list.start_round();
            current = current.scaled(0);
            (0..RANKS).rev().for_each(|rank| keys[usize::from(list.get(rank).byte())] = list.get(rank));
        }
        let (len, cell) = (runs[index] as usize >> 8, context.cell(current.habit()));
        if len >= LONG_RUN {
            let extra = len - LONG_RUN;
            let bits = (extra / 2).checked_ilog2().unwrap_or(0);
            classes[class_array(cell)].push((2 * bits as usize + (extra >> bits)) as u8);
            raw_bits.write(extra as u64 % (1 << bits), bits);
        }
        // The last token's rank is of no byte, so it is the likeliest.
        let next_byte = runs.get(index + 1).map_or_else(|| list.get(0).byte(), |&run| run as u8);
        let key = keys[usize::from(next_byte)];
        let (leaving, rank, size) = (key.max(list.get(ESCAPE)), list.rank(vectors, key), context::size(len));
        let entering = current.after_run(index, size);
        list.replace(vectors, leaving, entering);
        keys[usize::from(leaving.byte())] = Key::default();
        keys[usize::from(entering.byte())] = entering;
        current = select_unpredictable(rank == ESCAPE, Key::new(next_byte), leaving);
        context.note(size, rank);
        runs[index] = (cell << 16 | usize::from(next_byte) << 8 | ((len.min(LONG_RUN) - 1) * RANKS + rank)) as u32;
    }
    raw_bits.finish();
}

/// Undoes [`from_runs`], and spells the runs out. Returns how often each byte occurs.
pub fn to_links(first_byte: u8, mut arrays: Arrays<'_>, links: &mut [Link]) -> Result<[u32; 256], Damage> {
    let mut counts = [0; 256];
    vectorised(
        Kernels::best(),
        #[inline(always)]
        |vectors| detokenise(first_byte, vectors, &mut arrays, LinkWriter::new(links, &mut counts)),
    )?;
    Ok(counts)
}

#[inline(always)]
fn detokenise(
    first_byte: u8,
    vectors: Vectors,
    arrays: &mut Arrays<'_>,
    mut links: LinkWriter<'_>,
) -> Result<(), Damage> {
    let (mut list, mut context, mut current) = (List::default(), Context::default(), Key::new(first_byte));
    let (mut raw_bits, escaped, mut escape_count) = (BitReader::new(arrays.raw_bits), arrays.escaped, 0);
    for index in 0..arrays.tokens.len() {
        if index % ROUND_RUNS == 0 {
            list.start_round();
            current = current.scaled(0);
        }
        let cell = context.cell(current.habit());
        let token = usize::from(arrays.tokens.take(arrays.grid.array(cell))?);
        let (mut len, rank) = (token / RANKS + 1, token % RANKS);
        if len == LONG_RUN {
            let class = usize::from(arrays.classes.take(class_array(cell))?);
            if class >= CLASSES {
                return Err(Damage("a run is longer than any block"));
            }
            let bits = (class / 2).saturating_sub(1);
            len += ((class - 2 * bits) << bits) + raw_bits.read(bits as u32) as usize;
        }
        links.write(current.byte(), len)?;
        let (leaving, size) = (list.get(rank), context::size(len));
        list.replace(vectors, leaving, current.after_run(index, size));
        let escaped_byte = escaped.get(escape_count).copied().unwrap_or(0);
        current = select_unpredictable(rank == ESCAPE, Key::new(escaped_byte), leaving);
        escape_count += usize::from(rank == ESCAPE);
        context.note(size, rank);
    }
    links.finish()?;
    arrays.check_used_up(escape_count, raw_bits.used_bytes()?)
}

//! The block that sequences are run into, in either format.

use super::format::ARRAYS_DISAGREE;
use crate::error::Damage;
use crate::kernels::Kernels;
use crate::kernels::lz77::{Batch, Literals, RECENT_CODES};

const PAST_THE_END: Damage = Damage("a sequence goes past the end of its block");

pub struct Output<'a> {
    block: &'a mut [u8],
    done: usize,
}

impl<'a> Output<'a> {
    pub fn new(block: &'a mut [u8]) -> Self {
        Self { block, done: 0 }
    }

    pub fn missing_bytes(&self) -> usize {
        self.block.len() - self.done
    }

    /// The next `len` bytes, which the caller must set.
    pub fn next(&mut self, len: usize) -> Result<&mut [u8], Damage> {
        let bytes = self.block[self.done..].get_mut(..len).ok_or(PAST_THE_END)?;
        self.done += len;
        Ok(bytes)
    }

    /// Runs the first `count` sequences of `batch`, and makes the last distances the recent ones. For those that the
    /// kernel leaves, `lengths` is asked in order for the whole literal count and match length at an index.
    pub fn run(
        &mut self,
        batch: &mut Batch,
        count: usize,
        literals: &mut impl Literals,
        mut lengths: impl FnMut(&Batch, usize) -> Result<[usize; 2], Damage>,
    ) -> Result<(), Damage> {
        let (kernels, mut index) = (Kernels::best(), 0);
        while index < count {
            index = kernels.run_sequences(batch, index..count, literals, self.block, &mut self.done);
            if index < count {
                let [literal_bytes, match_bytes] = lengths(batch, index)?;
                self.put(literals, literal_bytes, batch.distance_before(index))?;
                index += 1;
                self.copy(match_bytes, batch.distance_before(index))?;
            }
        }
        batch.distances.copy_within(count..count + RECENT_CODES, 0);
        Ok(())
    }

    /// Appends `len` literals, which follow a match at `last_distance`.
    pub fn put(&mut self, literals: &mut impl Literals, len: usize, last_distance: usize) -> Result<(), Damage> {
        self.next(len)?;
        if len > literals.left() {
            return Err(ARRAYS_DISAGREE);
        }
        literals.put(self.block, self.done - len, len, last_distance);
        Ok(())
    }

    /// Appends a match of any length, which may overlap its source.
    fn copy(&mut self, len: usize, distance: usize) -> Result<(), Damage> {
        if !(1..=self.done).contains(&distance) {
            return Err(Damage("a match starts outside its block"));
        }
        let (source, mut target) = (self.done - distance, self.done);
        self.next(len)?;
        // What lies between the source and the target repeats, so each copy can be twice the last.
        while target < self.done {
            let piece = (target - source).min(self.done - target);
            self.block.copy_within(source..source + piece, target);
            target += piece;
        }
        Ok(())
    }
}

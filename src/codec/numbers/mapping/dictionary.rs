//! Columns of few distinct values, each replaced by its place in a sorted table.

use super::super::memory::Store;
use super::{HOLE, order};
use crate::kernels::numbers::Word;
use crate::number_type::Scalar;

/// Values that collide more often than this were chosen to, and would make the time quadratic.
const MAX_PROBES: usize = 64;
const EMPTY: u64 = u64::MAX;

/// A hash table of values and their numbers.
struct Numbers<'a>(&'a mut [[u64; 2]]);

impl Numbers<'_> {
    /// The slot of `value`, or the empty one where it belongs.
    #[inline(always)]
    fn slot(&mut self, value: u64) -> Option<&mut [u64; 2]> {
        let mask = self.0.len() - 1;
        let first = ((value ^ value >> 32).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 40) as usize;
        let is_found = |&place: &usize| self.0[place][0] == value || self.0[place][1] == EMPTY;
        (first..first + MAX_PROBES).map(|place| place & mask).find(is_found).map(|place| &mut self.0[place])
    }
}

/// Like [`Mapping::apply`](super::Mapping::apply), and returns the table. If there are more than `max_distinct`
/// values, or none, it leaves them as they were.
pub fn apply<'a, W: Word>(
    values: &mut [W],
    scalar: Scalar,
    fill: Option<W>,
    max_distinct: usize,
    marks: &mut [u8],
    table: &'a mut Store,
    spare: &mut Store,
) -> Option<&'a mut [W]> {
    let mut numbers = Numbers(spare.take((2 * max_distinct).next_power_of_two()));
    numbers.0.fill([0, EMPTY]);
    let (table, ranks) = table.take::<W>(2 * max_distinct).split_at_mut(max_distinct);
    let (mut distinct, mut done) = (0, 0);
    for (value, mark) in values.iter_mut().zip(&mut *marks) {
        *mark = if Some(*value) == fill { HOLE } else { 0 };
        if *mark != HOLE {
            let Some(slot) = numbers.slot(value.unsigned()) else { break };
            if slot[1] == EMPTY {
                let Some(entry) = table.get_mut(distinct) else { break };
                (*entry, *slot) = (*value, [value.unsigned(), distinct as u64]);
                distinct += 1;
            }
            *value = W::of(slot[1]);
        }
        done += 1;
    }
    let table = &mut table[..distinct];
    if done < values.len() || distinct == 0 {
        renumber(&mut values[..done], marks, table);
        return None;
    }
    table.sort_unstable_by_key(|&value| order(value, scalar));
    for (rank, value) in (0..).zip(&*table) {
        if let Some(&mut [_, number]) = numbers.slot(value.unsigned()) {
            ranks[number as usize] = W::of(rank);
        }
    }
    renumber(values, marks, ranks);
    Some(table)
}

fn renumber<W: Word>(numbers: &mut [W], marks: &[u8], table: &[W]) {
    for (number, _) in numbers.iter_mut().zip(marks).filter(|&(_, &mark)| mark != HOLE) {
        *number = table[number.unsigned() as usize];
    }
}

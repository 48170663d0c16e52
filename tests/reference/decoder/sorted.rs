//! "Sorted arrays" and "Sorted literals" of method 8.

use std::collections::VecDeque;

use super::conventions::Input;
use super::features::Features;
use super::{Refusal, Result, must, tight};

pub const FEATURES: &[&str] = &[
    "sorted: one list",
    "sorted: several lists",
    "sorted: differences",
    "sorted: the context is P before",
    "sorted: the context is the last byte",
    "sorted: the context is an earlier byte",
];

pub struct SortedArray {
    map: Vec<u8>,
    lists: Vec<VecDeque<u8>>,
}

impl SortedArray {
    /// Its lists hold `most` bytes at most.
    pub fn read(input: &mut Input, mut most: usize, met: &mut Features) -> Result<SortedArray> {
        let list_count = input.byte()?;
        must((1..=16).contains(&list_count), "list_count is 1 to 16")?;
        met.name(if list_count == 1 { "sorted: one list" } else { "sorted: several lists" });
        let map = if list_count == 1 { vec![0; 256] } else { tight::array(input, 256, met)? };
        must(map.iter().all(|&list| list < list_count), "the map names only lists that exist")?;
        let mut lists = Vec::new();
        for _ in 0..list_count {
            let list = tight::counted_array(input, most, met)?;
            most -= list.len();
            lists.push(list.into());
        }
        Ok(SortedArray { map, lists })
    }

    /// What an array that is not sorted amounts to.
    pub fn of_one_list(bytes: Vec<u8>) -> SortedArray {
        SortedArray { map: vec![0; 256], lists: vec![bytes.into()] }
    }

    pub fn take(&mut self, context: u8) -> Result<u8> {
        let list = &mut self.lists[usize::from(self.map[usize::from(context)])];
        list.pop_front().ok_or(Refusal::Broken("a list holds every byte that is taken from it"))
    }

    pub fn left(&self) -> usize {
        self.lists.iter().map(VecDeque::len).sum()
    }
}

pub enum Literals {
    Plain(SortedArray),
    Sorted { first: Ruled, later: Ruled },
}

impl Literals {
    pub fn read(input: &mut Input, literal_count: usize, is_sorted: bool, met: &mut Features) -> Result<Literals> {
        if !is_sorted {
            return Ok(Literals::Plain(SortedArray::of_one_list(tight::array(input, literal_count, met)?)));
        }
        let first = Ruled::read(input, literal_count, met)?;
        let later = Ruled::read(input, literal_count - first.array.left(), met)?;
        Ok(Literals::Sorted { first, later })
    }

    /// `p` is the D of the last sequence before the stretch.
    pub fn output_stretch(&mut self, stretch_bytes: usize, p: usize, block: &mut Vec<u8>) -> Result<()> {
        for index in 0..stretch_bytes {
            block.push(match self {
                Literals::Plain(array) => array.take(0)?,
                Literals::Sorted { first, .. } if index == 0 => first.literal(p, block)?,
                Literals::Sorted { later, .. } => later.literal(p, block)?,
            });
        }
        Ok(())
    }

    pub fn left(&self) -> usize {
        match self {
            Literals::Plain(array) => array.left(),
            Literals::Sorted { first, later } => first.array.left() + later.array.left(),
        }
    }
}

/// A `rule` and its sorted array.
pub struct Ruled {
    context_bytes: usize,
    is_difference: bool,
    array: SortedArray,
}

impl Ruled {
    fn read(input: &mut Input, most: usize, met: &mut Features) -> Result<Ruled> {
        let rule = usize::from(input.byte()?);
        must(rule >> 5 == 0, "bits 7 to 5 of a rule are 0")?;
        let (context_bytes, is_difference) = (rule & 15, rule >> 4 == 1);
        let array = SortedArray::read(input, most, met)?;
        met.name_if(is_difference && array.left() > 0, "sorted: differences");
        // With one list, the context chooses nothing.
        if array.lists.len() > 1 {
            met.name(match context_bytes {
                0 => "sorted: the context is P before",
                1 => "sorted: the context is the last byte",
                _ => "sorted: the context is an earlier byte",
            });
        }
        Ok(Ruled { context_bytes, is_difference, array })
    }

    fn literal(&mut self, p: usize, block: &[u8]) -> Result<u8> {
        let before = |distance: usize| block.len().checked_sub(distance).map_or(0, |at| block[at]);
        let taken = self.array.take(before(if self.context_bytes == 0 { p } else { self.context_bytes }))?;
        Ok(if self.is_difference { taken.wrapping_add(before(p)) } else { taken })
    }
}

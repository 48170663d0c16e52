//! Sorted arrays: each byte goes into one of a few lists by a context that the reader knows, and each list has its
//! own tries.

use super::format::ARRAYS_DISAGREE;
use crate::bits::{Buffer, Cursor};
use crate::codec::huffman::Lists;
use crate::codec::huffman::array::{Style, tight};
use crate::error::Damage;
use crate::prefix::count::{ByteCounts, combined};
use crate::prefix::estimate::{Cost, log2};

pub const MAX_LISTS: usize = 16;
/// What a list costs beyond its codewords: each leaf of its trie, and then its length and its head.
const LEAF_BITS: f32 = 4.5;
const LIST_BITS: f32 = 80.0;
/// What a context's entry in the map costs, for each bit of the number of lists.
const MAP_ENTRY_BITS: f32 = 1.2;
/// More rounds of moving contexts between lists gain next to nothing.
const ROUNDS: usize = 4;

/// Which list each context's bytes go into.
#[derive(Clone, Copy)]
pub struct Map {
    list_count: usize,
    lists: [u8; 256],
    /// What the bytes that it was made for would take.
    pub estimated_bits: f32,
}

/// The memory for making a [`Map`].
#[derive(Default)]
pub struct Sorter {
    by_context: Vec<ByteCounts>,
}

pub fn estimated_bits(counts: &ByteCounts) -> f32 {
    let cost = Cost::of(counts);
    cost.payload_bits + LEAF_BITS * cost.leaves as f32 + LIST_BITS
}

impl Sorter {
    pub fn bytes(&self) -> usize {
        self.by_context.capacity() * size_of::<ByteCounts>()
    }

    /// Groups the contexts after which the same bytes tend to come. Each item is a context and a byte.
    pub fn fit(&mut self, items: impl Iterator<Item = (u8, u8)>) -> Map {
        self.by_context.clear();
        self.by_context.resize(256, [0; 256]);
        let mut totals = [0u32; 256];
        items.for_each(|(context, byte)| {
            self.by_context[usize::from(context)][usize::from(byte)] += 1;
            totals[usize::from(context)] += 1;
        });
        let mut contexts: [usize; 256] = std::array::from_fn(|context| context);
        contexts.sort_unstable_by_key(|&context| (std::cmp::Reverse(totals[context]), context));
        let contexts = &contexts[..totals.iter().filter(|&&total| total > 0).count()];

        // The commonest contexts each start a list, and the others join the one that suits them best.
        let mut map = Map { list_count: contexts.len().clamp(1, MAX_LISTS), lists: [0; 256], estimated_bits: 0.0 };
        for (rank, &context) in contexts.iter().enumerate() {
            map.lists[context] = rank.min(MAX_LISTS - 1) as u8;
        }
        for _ in 0..if contexts.len() > MAX_LISTS { ROUNDS } else { 0 } {
            self.move_contexts(contexts, &mut map);
        }
        join_lists(self.by_list(contexts, &map), contexts.len(), &mut map);
        map
    }

    fn by_list(&self, contexts: &[usize], map: &Map) -> [ByteCounts; MAX_LISTS] {
        let mut by_list = [[0; 256]; MAX_LISTS];
        for &context in contexts {
            let counts = &mut by_list[usize::from(map.lists[context])];
            *counts = combined(counts, &self.by_context[context]);
        }
        by_list
    }

    fn move_contexts(&self, contexts: &[usize], map: &mut Map) {
        let mut bits = [[0.0; MAX_LISTS]; 256];
        for (list, counts) in self.by_list(contexts, map).iter().enumerate() {
            let total_bits = log2(counts.iter().sum::<u32>() as f32 + 64.0);
            for (bits, &count) in bits.iter_mut().zip(counts) {
                bits[list] = total_bits - log2(count as f32 + 0.25);
            }
        }
        for &context in contexts {
            let mut sums = [0f32; MAX_LISTS];
            for (&count, bits) in self.by_context[context].iter().zip(&bits).filter(|&(&count, _)| count > 0) {
                sums = std::array::from_fn(|list| sums[list] + count as f32 * bits[list]);
            }
            let best = (0..MAX_LISTS).min_by(|&one, &other| sums[one].total_cmp(&sums[other]));
            map.lists[context] = best.unwrap_or(0) as u8;
        }
    }
}

/// Joins the two lists that are most alike, again and again, and keeps the map that costs least on the way.
fn join_lists(mut by_list: [ByteCounts; MAX_LISTS], context_count: usize, best: &mut Map) {
    let joined_bits = |one: &ByteCounts, other: &ByteCounts| estimated_bits(&combined(one, other));
    let mut bits = by_list.each_ref().map(estimated_bits);
    let mut pair_bits = [[0.0; MAX_LISTS]; MAX_LISTS];
    let pairs = |count: usize| (0..count).flat_map(|high| (0..high).map(move |low| (low, high)));
    pairs(best.list_count).for_each(|(low, high)| pair_bits[low][high] = joined_bits(&by_list[low], &by_list[high]));
    let mut map = *best;
    best.estimated_bits = f32::INFINITY;
    loop {
        let count = map.list_count;
        let map_bits = if count > 1 { 256.0 + MAP_ENTRY_BITS * log2(count as f32) * context_count as f32 } else { 0.0 };
        map.estimated_bits = map_bits + bits[..count].iter().sum::<f32>();
        if map.estimated_bits <= best.estimated_bits {
            *best = map;
        }
        let loss = |&(low, high): &(usize, usize)| pair_bits[low][high] - bits[low] - bits[high];
        let Some((low, high)) = pairs(count).min_by(|one, other| loss(one).total_cmp(&loss(other))) else { return };
        // The last list moves into the place that has come free.
        let last = count - 1;
        (by_list[low], bits[low]) = (combined(&by_list[low], &by_list[high]), pair_bits[low][high]);
        (by_list[high], bits[high]) = (by_list[last], bits[last]);
        let renamed = |list: usize| {
            if list == high {
                low
            } else if list == last {
                high
            } else {
                list
            }
        };
        (map.lists, map.list_count) = (map.lists.map(|list| renamed(list.into()) as u8), last);
        for (one, other) in pairs(last).filter(|pair| [low, high].iter().any(|&list| list == pair.0 || list == pair.1))
        {
            pair_bits[one][other] = joined_bits(&by_list[one], &by_list[other]);
        }
    }
}

impl Map {
    /// Appends the map, and then each list of `items` with its length. `sorted` is working memory.
    pub fn write(
        &self,
        items: impl Iterator<Item = (u8, u8)> + Clone,
        sorted: &mut Buffer,
        (style, lists): (Style, &mut Lists),
        payload: &mut Buffer,
    ) {
        let list_of = |context: u8| usize::from(self.lists[usize::from(context)]);
        let (mut lengths, mut total) = ([0; MAX_LISTS], 0);
        items.clone().for_each(|(context, _)| lengths[list_of(context)] += 1);
        let mut ends = lengths.map(|len| {
            total += len;
            total - len
        });
        let sorted = sorted.reset(total);
        items.for_each(|(context, byte)| {
            sorted[ends[list_of(context)]] = byte;
            ends[list_of(context)] += 1;
        });
        payload.push(self.list_count as u8);
        if self.list_count > 1 {
            tight::encode(&self.lists, style, lists, payload);
        }
        for (&len, &end) in lengths.iter().zip(&ends).take(self.list_count) {
            payload.push_varint(len as u64);
            tight::encode(&sorted[end - len..end], style, lists, payload);
        }
    }
}

/// Where a reader stands in each list of a sorted array.
pub struct Places {
    lists: [u8; 256],
    next: [u32; MAX_LISTS],
    ends: [u32; MAX_LISTS],
}

impl Places {
    /// Undoes [`Map::write`], for `max_len` bytes at most, and appends the lists to `sorted`.
    pub fn read(
        payload: &mut Cursor<'_>,
        max_len: usize,
        sorted: &mut Buffer,
        lists: &mut Lists,
    ) -> Result<Self, Damage> {
        let mut places = Self { lists: [0; 256], next: [0; _], ends: [0; _] };
        let list_count = payload.byte()?;
        if list_count > 1 {
            tight::decode(payload, &mut places.lists, lists)?;
        }
        if usize::from(list_count) > MAX_LISTS || places.lists.iter().any(|&list| list >= list_count) {
            return Err(Damage("a context has no list"));
        }
        let max_end = sorted.len() + max_len;
        for list in 0..usize::from(list_count) {
            let len = payload.length(max_end - sorted.len())?;
            (places.next[list], places.ends[list]) = (sorted.len() as u32, (sorted.len() + len) as u32);
            tight::decode(payload, sorted.room(len), lists)?;
            sorted.advance(len);
        }
        Ok(places)
    }

    /// The next byte for `context`. If its list has run out, [`finish`](Self::finish) will say so.
    #[inline(always)]
    pub fn take(&mut self, sorted: &[u8], context: u8) -> u8 {
        let next = &mut self.next[usize::from(self.lists[usize::from(context)]) % MAX_LISTS];
        *next += 1;
        sorted.get(*next as usize - 1).copied().unwrap_or(0)
    }

    /// Checks that every list is used up exactly.
    pub fn finish(&self) -> Result<(), Damage> {
        if self.next == self.ends { Ok(()) } else { Err(ARRAYS_DISAGREE) }
    }
}

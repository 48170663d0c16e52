//! Names the stretches of a block that lead from one valley to the next, both included.
//!
//! Most of them are a few bytes long and occur many times. A hash table finds the repeats in one scan
//! of the block, and only the others are sorted.

use std::cmp::Ordering;
use std::hint::select_unpredictable;

use super::valleys;

/// A larger table misses fewer repeats, and the cache more often.
const MAX_SLOTS: usize = 1 << 16;
const BLOCK_BYTES_PER_SLOT: usize = 16;
const HASH_MULTIPLIER: u64 = 0x9E37_79B9_7F4A_7C15;

/// A record is a stretch's first five bytes, a bit that is set if it has no more, and its number.
const RECORD_BYTES: usize = 5;
const NUMBER_BITS: u32 = 23;
const NUMBER_MASK: u64 = (1 << NUMBER_BITS) - 1;
const IS_WHOLE: u64 = 1 << NUMBER_BITS;

/// The latest stretch with each hash. A repeat that it has forgotten is merely sorted too.
#[derive(Default)]
pub struct Seen(Vec<Slot>);

impl Seen {
    /// How much memory it holds.
    pub fn bytes(&self) -> usize {
        self.0.capacity() * size_of::<Slot>()
    }
}

#[derive(Clone, Copy, Default)]
struct Slot {
    head: u64,
    len: u32,
    number: u32,
}

struct Stretches<'a> {
    block: &'a [u8],
    valleys: &'a [u32],
}

/// Leaves the name of each stretch at the front of `room`. Returns the numbers of stretches and of names.
pub fn name_stretches(block: &[u8], seen: &mut Seen, room: &mut [u32]) -> (usize, usize) {
    let most = block.len() / 2;
    let count = valleys::list(block, &mut room[..most], |position| position as u32);
    if count == 0 {
        return (0, 0);
    }
    room.copy_within(most - count..most, count);
    let (names, rest) = room.split_at_mut(count);
    let (valleys, rest) = rest.split_at_mut(count);
    let stretches = Stretches { block, valleys };
    let records: &mut [u64] = bytemuck::cast_slice_mut(&mut rest[..2 * count]);
    seen.0.clear();
    seen.0.resize((block.len() / BLOCK_BYTES_PER_SLOT).next_power_of_two().min(MAX_SLOTS), Slot::default());
    let record_count = stretches.find_repeats(&mut seen.0, names, records);
    let name_count = stretches.name_records(&mut records[..record_count], names);
    for number in 0..count {
        // A repeat holds the number of its original, which comes earlier; an original holds its name, inverted.
        let held = names[number];
        let original = names[(held as usize).min(number)];
        names[number] = select_unpredictable((held as usize) < number, original, !held);
    }
    (count, name_count)
}

impl Stretches<'_> {
    /// The last one runs to the end of the block.
    #[inline(always)]
    fn get(&self, number: usize) -> &[u8] {
        let end = self.valleys.get(number + 1).map_or(self.block.len(), |&next| next as usize + 1);
        &self.block[self.valleys[number] as usize..end]
    }

    /// The first eight bytes, highest first. Ones fill the rest, since a stretch comes after those that
    /// go on where it ends: they fall there, and it rises.
    #[inline(always)]
    fn head(&self, start: usize, len: usize) -> u64 {
        let rest = &self.block[start..];
        let bytes = rest.first_chunk().copied();
        let bytes = bytes.unwrap_or_else(|| std::array::from_fn(|index| rest.get(index).copied().unwrap_or(0)));
        u64::from_be_bytes(bytes) | u64::MAX >> 1 >> (8 * len.min(8) - 1)
    }

    /// Gives each repeat the number of its original, and each other stretch a record. Returns their number.
    #[inline(never)]
    fn find_repeats(&self, slots: &mut [Slot], originals: &mut [u32], records: &mut [u64]) -> usize {
        let mut record_count = 0;
        for (number, (ends, original)) in self.valleys.windows(2).zip(originals).enumerate() {
            let (start, len) = (ends[0] as usize, ends[1] - ends[0] + 1);
            let head = self.head(start, len as usize);
            let is_long = len > 8;
            let digest = if is_long { head ^ self.tail_digest(number) } else { head };
            let hash = (digest ^ digest >> 32).wrapping_mul(HASH_MULTIPLIER) >> 40;
            let slot = &mut slots[hash as usize & (slots.len() - 1)];
            let mut is_repeat = (slot.head == head) & (slot.len == len);
            if is_long {
                is_repeat = is_repeat && self.get(slot.number as usize) == self.get(number);
            }
            *original = select_unpredictable(is_repeat, slot.number, number as u32);
            *slot = Slot { head, len, number: *original };
            records[record_count] = record(head, len as usize <= RECORD_BYTES, number);
            record_count += usize::from(!is_repeat);
        }
        // The end of the block comes before every byte.
        let last = self.valleys.len() - 1;
        records[record_count] = record(self.head(self.valleys[last] as usize, 8), false, last);
        record_count + 1
    }

    #[inline(always)]
    fn tail_digest(&self, number: usize) -> u64 {
        let stretch = self.get(number);
        let tail = stretch.last_chunk().map_or(0, |&bytes| u64::from_le_bytes(bytes));
        (tail ^ stretch.len() as u64).wrapping_mul(HASH_MULTIPLIER)
    }

    /// Sorts the records, and gives the stretch of each its name, inverted. Returns the number of names.
    #[inline(never)]
    fn name_records(&self, records: &mut [u64], names: &mut [u32]) -> usize {
        #[cfg(test)]
        super::tests::count_steps(records.len() * (records.len().ilog2() as usize + 1));
        records.sort_unstable();
        let number = |record: u64| (record & NUMBER_MASK) as usize;
        let mut name_count = 0u32;
        for alike in records.chunk_by_mut(|one, other| one ^ other <= NUMBER_MASK) {
            let are_equal = alike.len() == 1 || alike[0] & IS_WHOLE != 0;
            if !are_equal {
                alike.sort_unstable_by(|&one, &other| self.compare(number(one), number(other)));
            }
            let mut previous = number(alike[0]);
            for &record in alike.iter() {
                name_count += u32::from(!are_equal && self.compare(previous, number(record)).is_ne());
                previous = number(record);
                names[previous] = !name_count;
            }
            name_count += 1;
        }
        name_count as usize
    }

    fn compare(&self, one: usize, other: usize) -> Ordering {
        let (first, second) = (self.get(one), self.get(other));
        let (shared, last) = (first.len().min(second.len()), self.valleys.len() - 1);
        let order = first[..shared].cmp(&second[..shared]);
        order.then((other == last).cmp(&(one == last))).then(second.len().cmp(&first.len()))
    }
}

#[inline(always)]
fn record(head: u64, is_whole: bool, number: usize) -> u64 {
    head & !(IS_WHOLE | NUMBER_MASK) | u64::from(is_whole) << NUMBER_BITS | number as u64
}

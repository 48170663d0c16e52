//! Sorts a block's suffixes by induction (SA-IS, after Nong, Zhang and Chan).
//!
//! A suffix *falls* if the next one is smaller, and *rises* if not; the last one falls. A *valley* is a
//! rising suffix after a falling one. Once the valleys are in order, two scans put the others in order.
//! To sort the valleys, each stretch from one to the next gets a name that keeps its order, and the
//! suffixes of the string of names are sorted in the same way. That string is half as long at most,
//! so the whole takes linear time.

mod doubling;
mod names;
mod reduced;
#[cfg(test)]
mod tests;
mod valleys;

pub use names::Seen;

use crate::kernels::bwt::prefetch_far;
use crate::prefix::count::count_bytes;

/// A suffix's position, above the byte before it. The scans so know an entry's bucket without a
/// look at the block, and the sorted entries hold the transform in their low bytes.
pub type Entry = u32;

/// How far ahead the scans fetch. Less hides too little of a cache miss.
const PREFETCH_ENTRIES: usize = 64;

/// The room that [`sort`] needs. Most blocks touch little more than half of it.
pub fn room_words(block_bytes: usize) -> usize {
    2 * block_bytes + 64
}

/// Leaves the sorted [`Entry`]s of a non-empty `block` at the front of `room`. The byte before the
/// first suffix is given as 0.
pub fn sort(block: &[u8], seen: &mut Seen, room: &mut [u32]) {
    let (valley_count, name_count) = names::name_stretches(block, seen, room);
    let (names, rest) = room.split_at_mut(valley_count);
    let (order, spare) = rest.split_at_mut(valley_count);
    reduced::sort(names, name_count, order, spare);

    let (valleys, mut valley_counts) = (names, [0; 256]);
    valleys::list(block, valleys, |position| {
        valley_counts[usize::from(block[position])] += 1;
        entry_at(block, position)
    });
    order.iter_mut().for_each(|index| *index = valleys[*index as usize]);
    valleys.copy_from_slice(order);

    let (entries, bounds) = (&mut room[..block.len()], bucket_bounds(block));
    let mut unplaced = valley_count;
    for (&end, count) in bounds[1..].iter().zip(valley_counts).rev() {
        unplaced -= count;
        entries.copy_within(unplaced..unplaced + count, end - count);
    }
    place_falling(block, &bounds, &valley_counts, entries);
    place_rising(block, &bounds, entries);
}

#[inline(always)]
fn entry_at(block: &[u8], position: usize) -> Entry {
    (position as u32) << 8 | block.get(position.wrapping_sub(1)).map_or(0, |&byte| u32::from(byte))
}

/// Where the suffixes that start with each byte begin, and where the last of them end.
fn bucket_bounds(block: &[u8]) -> [usize; 257] {
    let mut bounds = [0; 257];
    for (byte, count) in count_bytes(block).into_iter().enumerate() {
        bounds[byte + 1] = bounds[byte] + count as usize;
    }
    bounds
}

/// Fills the front of each bucket, given the valleys at its back: a falling suffix comes after the
/// one that it precedes in the block.
#[inline(never)]
fn place_falling(block: &[u8], bounds: &[usize; 257], valley_counts: &[usize; 256], entries: &mut [Entry]) {
    let mut fronts: [u32; 256] = std::array::from_fn(|byte| bounds[byte] as u32);
    let place_before = |entry: Entry, fronts: &mut [u32; 256], entries: &mut [Entry]| {
        let front = &mut fronts[usize::from(entry as u8)];
        entries[*front as usize] = entry_at(block, (entry >> 8) as usize - 1);
        *front += 1;
    };
    place_before(entry_at(block, block.len()), &mut fronts, entries);
    for bucket in 0..256 {
        let mut index = bounds[bucket];
        while index < fronts[bucket] as usize {
            fetch_ahead(block, entries, index + PREFETCH_ENTRIES);
            let entry = entries[index];
            if usize::from(entry as u8) >= bucket && entry != 0 {
                place_before(entry, &mut fronts, entries);
            }
            index += 1;
        }
        for index in bounds[bucket + 1] - valley_counts[bucket]..bounds[bucket + 1] {
            fetch_ahead(block, entries, index + PREFETCH_ENTRIES);
            place_before(entries[index], &mut fronts, entries);
        }
    }
}

/// Fills the back of each bucket: a rising suffix comes before the one that it precedes in the block.
#[inline(never)]
fn place_rising(block: &[u8], bounds: &[usize; 257], entries: &mut [Entry]) {
    let mut backs: [u32; 256] = std::array::from_fn(|byte| bounds[byte + 1] as u32);
    for bucket in (0..256).rev() {
        let mut step = |index: usize, byte_limit: usize, backs: &mut [u32; 256]| {
            fetch_ahead(block, entries, index.wrapping_sub(PREFETCH_ENTRIES));
            let entry = entries[index];
            if usize::from(entry as u8) < byte_limit && entry != 0 {
                let back = &mut backs[usize::from(entry as u8)];
                *back -= 1;
                entries[*back as usize] = entry_at(block, (entry >> 8) as usize - 1);
            }
        };
        let mut index = bounds[bucket + 1];
        while index > backs[bucket] as usize {
            index -= 1;
            step(index, bucket + 1, &mut backs);
        }
        (bounds[bucket]..index).rev().for_each(|index| step(index, bucket, &mut backs));
    }
}

#[inline(always)]
fn fetch_ahead(block: &[u8], entries: &[Entry], index: usize) {
    if let Some(&entry) = entries.get(index) {
        prefetch_far(block, (entry >> 8) as usize);
    }
}

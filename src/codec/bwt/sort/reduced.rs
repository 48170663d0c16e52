//! Sorts the suffixes of a string of names.

use std::hint::select_unpredictable;

use super::{PREFETCH_ENTRIES, doubling, valleys};
use crate::kernels::bwt::prefetch_far;

/// Marks a position whose suffix follows a rising one. A free place holds 0, as the first position
/// does: neither has a suffix before it to place.
const AFTER_RISING: u32 = 1 << 31;
/// With more, there are too many ties for [`doubling`] to be faster.
const MAX_SUFFIXES_PER_NAME: usize = 3;

/// Sets `order` to the positions of the suffixes of `text`, smallest first, and may spoil `text`. The names must be those below
/// `name_count`, and `spare` must be twice as long as `text`, and a word longer for each halving.
pub fn sort(text: &mut [u32], mut name_count: usize, order: &mut [u32], spare: &mut [u32]) {
    #[cfg(test)]
    super::tests::count_steps(text.len());
    if name_count == text.len() {
        return text.iter().zip(0..).for_each(|(&name, position)| order[name as usize] = position);
    }
    if name_count * MAX_SUFFIXES_PER_NAME > text.len() {
        if doubling::sort(text, name_count, order, spare) {
            return;
        }
        name_count = text.len();
    }
    let (bounds, spare) = spare.split_at_mut(name_count + 1);
    find_bounds(text, bounds);

    let valley_count = sort_stretches(text, bounds, order, spare);
    let stretch_names = name_stretches(text, valley_count, order);
    let (valley_order, rest) = order.split_at_mut(valley_count);
    let valleys = &mut rest[text.len() - 2 * valley_count..];
    sort(valleys, stretch_names, valley_order, spare);
    valleys::list(text, valleys, |position| position as u32);
    valley_order.iter_mut().for_each(|index| *index = valleys[*index as usize]);

    rest.fill(0);
    let cursors = &mut spare[..name_count];
    cursors.copy_from_slice(&bounds[1..]);
    for index in (0..valley_count).rev() {
        prefetch_far(text, order[index.saturating_sub(PREFETCH_ENTRIES)] as usize);
        let position = std::mem::take(&mut order[index]);
        let back = &mut cursors[text[position as usize] as usize];
        *back -= 1;
        order[*back as usize] = position;
    }
    place_falling::<true>(text, bounds, cursors, order);
    place_rising::<true>(text, bounds, cursors, order);
}

/// Where the suffixes that start with each name begin, and where the last of them end.
#[inline(never)]
pub fn find_bounds(text: &[u32], bounds: &mut [u32]) {
    bounds.fill(0);
    text.iter().for_each(|&name| bounds[name as usize + 1] += 1);
    let mut total = 0;
    for bound in bounds {
        total += *bound;
        *bound = total;
    }
}

/// Leaves the valleys at the front of `order`, sorted by their stretches, and returns their number.
#[inline(never)]
fn sort_stretches(text: &[u32], bounds: &[u32], order: &mut [u32], spare: &mut [u32]) -> usize {
    let cursors = &mut spare[..bounds.len() - 1];
    cursors.copy_from_slice(&bounds[1..]);
    order.fill(0);
    valleys::for_each(text, |position| {
        let back = &mut cursors[text[position] as usize];
        *back -= 1;
        order[*back as usize] = position as u32;
    });
    place_falling::<false>(text, bounds, cursors, order);
    place_rising::<false>(text, bounds, cursors, order);
    let mut valley_count = 0;
    for index in 0..order.len() {
        let position = order[index];
        order[valley_count] = position;
        valley_count += usize::from(position != 0);
    }
    valley_count
}

/// Given the sorted valleys at the front of `order`, leaves the name of each one's stretch at the back, in
/// the order of the text. Returns the number of names.
#[inline(never)]
fn name_stretches(text: &[u32], valley_count: usize, order: &mut [u32]) -> usize {
    // No two valleys are neighbours, so each has a place of its own at half its position.
    let (valleys, places) = order.split_at_mut(valley_count);
    places.fill(0);
    let mut next = text.len();
    valleys::for_each(text, |position| (places[position / 2], next) = ((next - position) as u32, position));
    // A stretch is compared without its last name, which begins the next one.
    let (mut name_count, mut previous) = (0, &text[..0]);
    for (index, &position) in valleys.iter().enumerate() {
        if let Some(&later) = valleys.get(index + PREFETCH_ENTRIES) {
            prefetch_far(text, later as usize);
            prefetch_far(places, later as usize / 2);
        }
        let place = &mut places[position as usize / 2];
        let stretch = &text[position as usize..][..*place as usize];
        name_count += u32::from(stretch.len() != previous.len() || stretch.iter().zip(previous).any(|(a, b)| a != b));
        (*place, previous) = (name_count, stretch);
    }
    let mut free = places.len();
    for index in (0..places.len().min(text.len().div_ceil(2))).rev() {
        let name = places[index];
        places[free - 1] = name.wrapping_sub(1);
        free -= usize::from(name != 0);
    }
    name_count as usize
}

/// Fills the front of each bucket, given the valleys at its back. Unless it `KEEPS` them, it drops the
/// suffixes that the next scan has no use for.
#[inline(never)]
fn place_falling<const KEEPS: bool>(text: &[u32], bounds: &[u32], fronts: &mut [u32], order: &mut [u32]) {
    fronts.copy_from_slice(&bounds[..fronts.len()]);
    let place = |position: usize, fronts: &mut [u32], order: &mut [u32]| {
        let (name, before) = (text[position], text[position.saturating_sub(1)]);
        let front = &mut fronts[name as usize];
        order[*front as usize] = position as u32 | select_unpredictable(before < name, AFTER_RISING, 0);
        *front += 1;
    };
    place(text.len() - 1, fronts, order);
    for index in 0..order.len() {
        if let Some(&later) = order.get(index + PREFETCH_ENTRIES) {
            prefetch_far(text, (later as usize).wrapping_sub(1));
        }
        let entry = order[index];
        if entry as i32 > 0 {
            if !KEEPS {
                order[index] = 0;
            }
            place(entry as usize - 1, fronts, order);
        }
    }
}

/// Fills the back of each bucket, and takes the marks off. Unless it `KEEPS` all, only the valleys remain.
#[inline(never)]
fn place_rising<const KEEPS: bool>(text: &[u32], bounds: &[u32], backs: &mut [u32], order: &mut [u32]) {
    backs.copy_from_slice(&bounds[1..]);
    for index in (0..order.len()).rev() {
        if let Some(&later) = order.get(index.wrapping_sub(PREFETCH_ENTRIES)) {
            prefetch_far(text, ((later ^ AFTER_RISING) as usize).wrapping_sub(1));
        }
        let entry = order[index];
        if entry & AFTER_RISING != 0 {
            order[index] = if KEEPS { entry ^ AFTER_RISING } else { 0 };
            let position = (entry ^ AFTER_RISING) as usize - 1;
            let name = text[position];
            let follows_rising = text.get(position.wrapping_sub(1)).is_some_and(|&before| before <= name);
            let back = &mut backs[name as usize];
            *back -= 1;
            order[*back as usize] = position as u32 | select_unpredictable(follows_rising, AFTER_RISING, 0);
        }
    }
}

//! Cuts a block where its data changes in kind, as between the files of an archive. Sorting would mix the
//! kinds, which is slower and makes each of them larger. Pages that look alike may repeat each other, so no
//! cut comes between them.

use super::KIB;
use crate::codec::room::Room;
use crate::prefix::count::count_bytes;

const PAGE_BYTES: usize = 32 * KIB;
const MAX_PAGES: usize = 8192 * KIB / PAGE_BYTES;
/// Two pages look alike if changing fewer bytes than this gives them the same counts. Lowering it gives more parts.
const ALIKE_BYTES: u32 = PAGE_BYTES as u32 / 4;
/// A shorter part would not pay for its own tries.
const MIN_PART_PAGES: usize = 3;

type Counts = [u16; 256];

/// The parts of `block`, in order. `room` is free again when it returns.
pub fn cut<'a>(block: &'a [u8], room: &mut Room) -> impl Iterator<Item = &'a [u8]> + use<'a> {
    let mut starts_part = [false; MAX_PAGES];
    let page_count = (block.len() / PAGE_BYTES).min(MAX_PAGES);
    if page_count >= 2 * MIN_PART_PAGES {
        let room = room.words(page_count * size_of::<Counts>() / size_of::<u32>());
        let pages: &mut [Counts] = bytemuck::cast_slice_mut(room).as_chunks_mut().0;
        for (counts, page) in pages.iter_mut().zip(block.chunks(PAGE_BYTES)) {
            *counts = count_bytes(page).map(|count| count as u16);
        }
        mark_starts(pages, &mut starts_part);
    }
    let ends = (0..page_count).filter(move |&page| starts_part[page]).map(|page| page * PAGE_BYTES);
    ends.chain([block.len()]).scan(0, |start, end| Some(&block[std::mem::replace(start, end)..end]))
}

/// The page where the kind changes may look like those on both sides, so it has no say but in which it joins.
fn mark_starts(pages: &[Counts], starts_part: &mut [bool]) {
    // The last page that looks like one before `middle`.
    let (mut reach, mut part_start) = (0, 0);
    for middle in 1..pages.len() - 1 {
        let [before, own, after] = [&pages[middle - 1], &pages[middle], &pages[middle + 1]];
        let mut later = reach.max(middle) + 1..pages.len();
        reach = later.rfind(|&later| distance(before, &pages[later]) < ALIKE_BYTES).unwrap_or(reach);
        let start = middle + usize::from(distance(before, own) < distance(own, after));
        if reach <= middle && (part_start + MIN_PART_PAGES..=pages.len() - MIN_PART_PAGES).contains(&start) {
            (starts_part[start], part_start) = (true, start);
        }
    }
}

fn distance(one: &Counts, other: &Counts) -> u32 {
    one.iter().zip(other).map(|(&one, &other)| one.saturating_sub(other)).sum::<u16>().into()
}

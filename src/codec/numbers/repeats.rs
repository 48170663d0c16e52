//! Records that are copies of earlier ones, which no predictor foresees.

use super::memory::Store;
use crate::bits::Buffer;
use crate::error::Damage;
use crate::kernels::numbers::{for_each_place, vectorized};
use crate::prefix::estimate::log2;

/// The codes of a record that repeats none, and of one that lies as far from its source as the last repeat did.
/// Any other code is one more than the distance.
const FRESH: u32 = 0;
const SAME_DISTANCE: u32 = 1;

const MULTIPLIER: u64 = 0x9E37_79B9_7F4A_7C15;
/// About this many windows are remembered, in a table with room for four times as many.
const PROBE_WINDOWS: usize = 512;
const MAX_WINDOW_LEN: usize = 32;
const TILE_LEN: usize = 512;

/// Calls `visit` with the hashes of the records, some at a time, but for a few at the very end.
#[inline(always)]
fn for_each_tile(records: &[u8], record_bytes: usize, mut visit: impl FnMut(&[u64])) {
    let mut hashes = [0; TILE_LEN];
    let count = records.len().saturating_sub(8usize.saturating_sub(record_bytes)) / record_bytes;
    for start in (0..count).step_by(TILE_LEN) {
        let (hashes, records) = (&mut hashes[..TILE_LEN.min(count - start)], &records[start * record_bytes..]);
        vectorized(
            #[inline(always)]
            || hash_records(records, record_bytes, hashes),
        );
        visit(hashes);
    }
}

#[inline(always)]
fn hash_records(records: &[u8], record_bytes: usize, hashes: &mut [u64]) {
    let word = |bytes: &[u8]| bytes.first_chunk().map_or(0, |&word| u64::from_le_bytes(word));
    let mixed = |word: u64| (word ^ (word >> 29) ^ MULTIPLIER).wrapping_mul(MULTIPLIER);
    let hashes = hashes.iter_mut();
    match record_bytes {
        4 => {
            hashes.zip(records.as_chunks().0).for_each(|(hash, &bytes)| *hash = mixed(u32::from_le_bytes(bytes).into()))
        }
        8 => hashes.zip(records.as_chunks().0).for_each(|(hash, &bytes)| *hash = mixed(u64::from_le_bytes(bytes))),
        16 => hashes
            .zip(records.as_chunks::<16>().0)
            .for_each(|(hash, bytes)| *hash = mixed(mixed(word(bytes)) ^ word(&bytes[8..]))),
        ..8 => {
            let words = records.windows(8).step_by(record_bytes).map(word);
            hashes.zip(words).for_each(|(hash, word)| *hash = mixed(word << (64 - 8 * record_bytes)));
        }
        _ => hashes.zip(records.chunks_exact(record_bytes)).for_each(|(hash, record)| {
            let last = mixed(word(&record[record_bytes - 8..]));
            *hash = record[..record_bytes - 1].chunks_exact(8).fold(last, |hash, bytes| mixed(hash ^ word(bytes)));
        }),
    }
}

/// What a sample of windows shows.
pub struct Probe {
    /// The share of windows that occur earlier too, leaving out those within runs of one record, unless nearly all are.
    pub share: f32,
    /// The mean bits of their distances.
    pub distance_bits: f32,
}

/// Looks for repeats of `window_len` records, 32 at most, at any distance. A window is in the sample if its hash says
/// so, and so its copies are too.
pub fn probe(records: &[u8], record_bytes: usize, window_len: usize) -> Probe {
    let one_in = (records.len() / record_bytes).div_ceil(PROBE_WINDOWS).max(1) as u32;
    let (mut table, highest) = ([(0u32, 0u32); 4 * PROBE_WINDOWS], u32::MAX / one_in);
    let (mut seen, mut repeated, mut distance_bits, mut place, mut in_runs) = (0u32, 0u32, 0.0, 0u32, 0u32);
    let (mut windows, mut marks) = (Windows::new(window_len), [0; TILE_LEN]);
    for_each_tile(records, record_bytes, |hashes| {
        let marks = &mut marks[..hashes.len()];
        let windows = vectorized(
            #[inline(always)]
            || {
                let windows = windows.next(hashes);
                for ((mark, &window), &before) in marks.iter_mut().zip(&windows[1..]).zip(windows) {
                    *mark = u8::from((window <= highest) & (window != before));
                    in_runs += u32::from(window == before);
                }
                &windows[1..]
            },
        );
        for_each_place(marks, 0, false, |index| {
            // The hash of a window that is in the sample has few bits left to tell it from others.
            let hash = (hashes[index] ^ u64::from(windows[index])).wrapping_mul(MULTIPLIER);
            let entry = ((hash >> 20) as u32, place + 1 + index as u32);
            let (check, earlier_place) = std::mem::replace(&mut table[(hash >> 52) as usize % table.len()], entry);
            seen += 1;
            if check == entry.0 && earlier_place > 0 {
                (repeated, distance_bits) = (repeated + 1, distance_bits + log2((entry.1 - earlier_place) as f32));
            }
        });
        place += hashes.len() as u32;
    });
    // A few windows that recur very often may all be missed. Then too few different ones are seen.
    let (expected, distinct) = ((place - in_runs) as f32 / one_in as f32, (seen - repeated) as f32);
    let missing_share = 1.0 - (distinct + 3.0 * expected.sqrt()) / expected.max(1.0);
    let share =
        if place - in_runs <= place / 64 { 1.0 } else { (repeated as f32 / seen.max(1) as f32).max(missing_share) };
    Probe { share, distance_bits: distance_bits / repeated.max(1) as f32 }
}

/// Hashes of windows, each made from those of two shorter ones.
struct Windows {
    len: usize,
    /// Those of the last records of the tile before.
    earlier: [u32; MAX_WINDOW_LEN],
    rooms: [[u32; MAX_WINDOW_LEN + TILE_LEN]; 2],
}

impl Windows {
    fn new(len: usize) -> Self {
        Self { len: len.clamp(1, MAX_WINDOW_LEN), earlier: [0; _], rooms: [[0; _]; 2] }
    }

    /// The hashes of the windows that end just before the records of `hashes`, and then at each of them.
    #[inline(always)]
    fn next(&mut self, hashes: &[u64]) -> &[u32] {
        let [mut from, mut to] = self.rooms.each_mut().map(|room| &mut room[..MAX_WINDOW_LEN + hashes.len()]);
        from[..MAX_WINDOW_LEN].copy_from_slice(&self.earlier);
        from[MAX_WINDOW_LEN..].iter_mut().zip(hashes).for_each(|(half, &hash)| *half = (hash >> 32) as u32);
        self.earlier.copy_from_slice(&from[hashes.len()..]);
        let mut len = 1;
        while len < self.len {
            let step = len.min(self.len - len);
            for ((window, &later), &earlier) in to[step..].iter_mut().zip(&from[step..]).zip(&*from) {
                *window = later.wrapping_add(earlier.rotate_left(13).wrapping_mul(MULTIPLIER as u32));
            }
            (from, to, len) = (to, from, len + step);
        }
        &from[MAX_WINDOW_LEN - 1..]
    }
}

/// Sets a code for each record, and lists in `fresh` those that repeat none.
pub fn remove(records: &[u8], record_bytes: usize, codes: &mut [u32], fresh: &mut Buffer, spare: &mut Store) {
    let table_bits = codes.len().next_power_of_two().ilog2().clamp(8, 17);
    let latest = spare.take::<u32>(1 << table_bits);
    latest.fill(0);
    codes.fill(FRESH);
    let record = |place: usize| &records[place * record_bytes..][..record_bytes];
    let is_same = |one: &[u8], other: &[u8]| one.first_chunk::<4>() == other.first_chunk() && one == other;
    let (mut place, mut last_distance, mut is_in_repeats) = (0, 0, false);
    let mut visit = |hash: u64| {
        let source = std::mem::replace(&mut latest[(hash >> (64 - table_bits)) as usize], place as u32) as usize;
        if is_in_repeats && is_same(record(place - last_distance), record(place)) {
            codes[place] = SAME_DISTANCE;
        } else {
            is_in_repeats = source < place && is_same(record(source), record(place));
            if is_in_repeats {
                last_distance = place - source;
                codes[place] = last_distance as u32 + 1;
            }
        }
        place += 1;
    };
    for_each_tile(records, record_bytes, |hashes| hashes.iter().for_each(|&hash| visit(hash)));
    fresh.clear();
    fresh.room(records.len());
    let mut rest = records;
    for run in codes.chunk_by(|&one, &other| (one == FRESH) == (other == FRESH)) {
        let bytes;
        (bytes, rest) = rest.split_at(run.len() * record_bytes);
        if run[0] == FRESH {
            fresh.extend(bytes);
        }
    }
}

/// Undoes [`remove`] in place. The fresh records lie at the end of `records`, behind room for `repeat_count`.
pub fn restore(codes: &[u32], repeat_count: usize, record_bytes: usize, records: &mut [u8]) -> Result<(), Damage> {
    if codes.iter().filter(|&&code| code != FRESH).count() != repeat_count {
        return Err(Damage("a stripe has the wrong number of repeats"));
    }
    // A copy of a length that the compiler knows is a move or two.
    match record_bytes {
        4 => restore_sized(codes, repeat_count, 4, records),
        8 => restore_sized(codes, repeat_count, 8, records),
        12 => restore_sized(codes, repeat_count, 12, records),
        16 => restore_sized(codes, repeat_count, 16, records),
        _ => restore_sized(codes, repeat_count, record_bytes, records),
    }
}

#[inline(always)]
fn restore_sized(codes: &[u32], mut next_fresh: usize, record_bytes: usize, records: &mut [u8]) -> Result<(), Damage> {
    let mut distance = 1;
    for (place, &code) in codes.iter().enumerate() {
        distance = std::hint::select_unpredictable(code > SAME_DISTANCE, (code as usize).wrapping_sub(1), distance);
        let source = std::hint::select_unpredictable(code == FRESH, next_fresh, place.wrapping_sub(distance));
        if distance > place.max(usize::from(code == FRESH)) {
            return Err(Damage("a record repeats one before its stripe"));
        }
        next_fresh += usize::from(code == FRESH);
        records.copy_within(source * record_bytes..(source + 1) * record_bytes, place * record_bytes);
    }
    Ok(())
}

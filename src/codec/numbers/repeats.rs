//! Records that are copies of earlier ones, which no predictor foresees.

use super::memory::Store;
use crate::bits::Buffer;
use crate::error::Damage;
use crate::kernels::numbers::vectorized;
use crate::prefix::estimate::log2;

/// The codes of a record that repeats none, and of one that lies as far from its source as the last repeat did.
/// Any other code is one more than the distance.
const FRESH: u32 = 0;
const SAME_DISTANCE: u32 = 1;

const MULTIPLIER: u64 = 0x9E37_79B9_7F4A_7C15;
/// About this many windows are remembered, in a table with room for four times as many.
const PROBE_WINDOWS: usize = 512;

/// Calls `visit` with a hash of each record, but for a few at the very end.
#[inline(always)]
fn for_each_hash(records: &[u8], record_bytes: usize, mut visit: impl FnMut(u64)) {
    let word = |bytes: &[u8]| bytes.first_chunk().map_or(0, |&word| u64::from_le_bytes(word));
    let mixed = |word: u64| (word ^ word >> 29).wrapping_mul(MULTIPLIER);
    if record_bytes <= 8 {
        let mask = u64::MAX >> (64 - 8 * record_bytes);
        records.windows(8).step_by(record_bytes).for_each(|bytes| visit(mixed(!word(bytes) & mask)));
    } else {
        for record in records.chunks_exact(record_bytes) {
            let last = word(&record[record_bytes - 8..]);
            visit(
                record[..record_bytes - 1].chunks_exact(8).fold(mixed(!last), |hash, bytes| mixed(hash ^ word(bytes))),
            );
        }
    }
}

/// What a sample of windows shows.
pub struct Probe {
    /// The share of windows that occur earlier too, leaving out those within runs of one record.
    pub share: f32,
    /// The mean bits of their distances.
    pub distance_bits: f32,
}

/// Looks for repeats of `window_len` records, 64 at most, at any distance. A window is in the sample if its hash says
/// so, and so its copies are too.
pub fn probe(records: &[u8], record_bytes: usize, window_len: usize) -> Probe {
    let step_bits = 64u32.div_ceil(window_len.clamp(1, 64) as u32);
    let one_in = (records.len() / record_bytes).div_ceil(PROBE_WINDOWS).max(1) as u64;
    let mut table = [(0u32, 0u32); 4 * PROBE_WINDOWS];
    let (mut seen, mut repeated, mut distance_bits, mut in_runs) = (0u32, 0u32, 0.0, 0u32);
    let (mut window, mut place, highest) = (0u64, 0u32, u64::MAX / one_in);
    vectorized(
        #[inline(always)]
        || {
            for_each_hash(records, record_bytes, |hash| {
                let next = (window << 1 << (step_bits - 1)).wrapping_add(hash.rotate_left(32));
                let is_in_run = next == std::mem::replace(&mut window, next);
                (place, in_runs) = (place + 1, in_runs + u32::from(is_in_run));
                if window <= highest && !is_in_run {
                    let hash = window.wrapping_mul(MULTIPLIER);
                    let check = (hash >> 20) as u32;
                    let (earlier, earlier_place) =
                        std::mem::replace(&mut table[(hash >> 52) as usize % table.len()], (check, place));
                    seen += 1;
                    if earlier == check && earlier_place > 0 {
                        (repeated, distance_bits) =
                            (repeated + 1, distance_bits + log2((place - earlier_place) as f32));
                    }
                }
            });
        },
    );
    // A few windows that recur very often may all be missed. Then too few different ones are seen.
    let (expected, distinct) = ((place - in_runs) as f32 / one_in as f32, (seen - repeated) as f32);
    let missing_share = 1.0 - (distinct + 3.0 * expected.sqrt()) / expected.max(1.0);
    let share =
        if seen == 0 && expected < 1.0 { 1.0 } else { (repeated as f32 / seen.max(1) as f32).max(missing_share) };
    Probe { share, distance_bits: distance_bits / repeated.max(1) as f32 }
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
    for_each_hash(records, record_bytes, |hash| {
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
    });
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

//! Copies from further back than a sample can see, as in an archive that holds an array twice, at any offset.

/// The probe remembers one string in each stretch of this length, and searches whole stretches.
const STRETCH_BYTES: usize = 1024;
/// It searches one stretch in this many, and four at least.
const SEARCHED_ONE_IN: usize = 128;
/// With this share of them repeating, LZ77 may gain more than any other method can.
const MANY_ONE_IN: usize = 12;
const REPEAT_BYTES: usize = 64;
const MIN_DISTANCE: usize = 8 * 1024;
const TABLE_BITS: u32 = 13;

/// Whether a good part of `block` is a copy of something far back, at a distance that `counts`.
pub fn are_many(block: &[u8], counts: impl Fn(usize) -> bool) -> bool {
    let slot = |window: &[u8]| {
        let word = window.first_chunk().map_or(0, |&word| u64::from_le_bytes(word));
        (word.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (u64::BITS - TABLE_BITS)) as usize
    };
    // The number of a stretch, from 1.
    let mut places = [0u16; 1 << TABLE_BITS];
    for (index, window) in block.windows(REPEAT_BYTES).step_by(STRETCH_BYTES).enumerate().rev() {
        // Padding and other short periods repeat from near by too.
        if window[..REPEAT_BYTES - 8] != window[8..] {
            places[slot(window)] = index as u16 + 1;
        }
    }
    let is_copy = |(position, window): (usize, &[u8])| {
        // An empty slot names the first stretch too, so that only the comparison, which seldom holds, is a branch.
        let source = usize::from(places[slot(window)].saturating_sub(1)) * STRETCH_BYTES;
        block[source..][..8] == window[..8]
            && source + MIN_DISTANCE < position
            && block[source..].starts_with(window)
            && window[..REPEAT_BYTES - 8] != window[8..]
            && counts(position - source)
    };
    let searched = (block.len() / STRETCH_BYTES / SEARCHED_ONE_IN).max(4);
    let has_copy = |stretch: &usize| {
        let start = (2 * stretch + 1) * (block.len() / searched / 2);
        (start..).zip(block[start..].windows(REPEAT_BYTES).take(STRETCH_BYTES)).any(is_copy)
    };
    MANY_ONE_IN * (0..searched).filter(has_copy).count() >= searched
}

//! Where to start a new trie. A new one follows the data more closely, but must be paid for.

use super::by_node::PASS_LEN;
use crate::prefix::count::{ByteCounts, combined, count_bytes};
use crate::prefix::estimate::Cost;

/// How hard to look for the boundaries of segments.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effort {
    /// Estimates the counts from a sample, and so gives every byte value a leaf.
    Sampled,
    /// Counts every byte, and considers a boundary after each pass.
    Exact,
    /// Counts every byte, and considers a boundary every [`THOROUGH_STEP_BYTES`].
    Thorough,
}

/// What a boundary must save, beyond its trie, to be worth the time that building and reading the
/// trie takes. Raising it gives fewer segments, more speed and a larger output.
const EXACT_BOUNDARY_BITS: f32 = 1200.0;
/// Halving it doubles the time of the search, for a size about 0.1% smaller.
const THOROUGH_STEP_BYTES: usize = 1024;
/// A segment's head and the padding of its nodes.
const THOROUGH_BOUNDARY_BITS: f32 = 160.0;
/// The search is quadratic, so it takes this much at a time.
const THOROUGH_WINDOW_BYTES: usize = 512 * 1024;

const SAMPLED_STEP_BYTES: usize = 2 * PASS_LEN;
/// A sample is one run of [`SAMPLE_RUN_BYTES`] in this many. It is prime, so that the runs do not
/// keep to one column of a table.
const SAMPLE_ONE_IN: usize = 13;
const SAMPLE_RUN_BYTES: usize = 64;
/// Larger than for exact counts, because two samples of the same data differ by chance.
const SAMPLED_BOUNDARY_BITS: f32 = 4000.0;

/// A stretch of bytes and its counts.
struct Segment {
    len: usize,
    counts: ByteCounts,
    cost: Cost,
}

impl Segment {
    fn new(len: usize, counts: ByteCounts) -> Self {
        Self { len, cost: Cost::of(&counts), counts }
    }

    fn counted(bytes: &[u8]) -> Self {
        Self::new(bytes.len(), count_bytes(bytes))
    }

    fn sampled(bytes: &[u8]) -> Self {
        let mut sample = [[0; SAMPLE_RUN_BYTES]; SAMPLED_STEP_BYTES.div_ceil(SAMPLE_ONE_IN * SAMPLE_RUN_BYTES)];
        if bytes.len() < SAMPLED_STEP_BYTES {
            return Self::counted(bytes);
        }
        for (copy, run) in sample.iter_mut().zip(bytes.as_chunks().0.iter().step_by(SAMPLE_ONE_IN)) {
            *copy = *run;
        }
        let counts = count_bytes(sample.as_flattened());
        if counts[usize::from(bytes[0])] as usize == size_of_val(&sample) {
            // If the rest is the same too, it takes no bits at all; with other leaves, one a byte.
            return Self::counted(bytes);
        }
        Self::new(bytes.len(), counts.map(|count| (count * SAMPLE_ONE_IN as u32).max(1)))
    }

    fn joined(&self, next: &Self) -> Self {
        Self::new(self.len + next.len, combined(&self.counts, &next.counts))
    }

    /// What a boundary between this and `next` saves.
    fn boundary_gain_bits(&self, next: &Self, joined: &Self) -> f32 {
        joined.cost.total_bits() - self.cost.total_bits() - next.cost.total_bits()
    }
}

/// Cuts `bytes` into segments, and hands each to `code` with its counts and their cost.
pub fn for_each(bytes: &[u8], effort: Effort, mut code: impl FnMut(&[u8], &ByteCounts, Cost)) {
    let mut start = 0;
    let mut emit = |segment: &Segment| {
        code(&bytes[start..][..segment.len], &segment.counts, segment.cost);
        start += segment.len;
    };
    match effort {
        Effort::Sampled => grow(bytes.chunks(SAMPLED_STEP_BYTES).map(Segment::sampled), SAMPLED_BOUNDARY_BITS, emit),
        Effort::Exact => grow(bytes.chunks(PASS_LEN).map(Segment::counted), EXACT_BOUNDARY_BITS, emit),
        Effort::Thorough => {
            for window in bytes.chunks(THOROUGH_WINDOW_BYTES) {
                join_cheapest_first(window).iter().for_each(&mut emit);
            }
        }
    }
}

/// Adds each step to the current segment, until a boundary would save enough.
fn grow(mut steps: impl Iterator<Item = Segment>, boundary_bits: f32, mut emit: impl FnMut(&Segment)) {
    let Some(mut current) = steps.next() else { return };
    for next in steps {
        let joined = current.joined(&next);
        if current.boundary_gain_bits(&next, &joined) > boundary_bits {
            emit(&current);
            current = next;
        } else {
            current = joined;
        }
    }
    emit(&current);
}

/// Starts with a boundary at every step, and removes the least useful until all that remain pay.
fn join_cheapest_first(bytes: &[u8]) -> Vec<Segment> {
    let mut segments: Vec<Option<Segment>> =
        bytes.chunks(THOROUGH_STEP_BYTES).map(|step| Some(Segment::counted(step))).collect();
    let gain_bits =
        |segments: &[Option<Segment>], first: usize, second: usize| match (&segments[first], &segments[second]) {
            (Some(first), Some(second)) => first.boundary_gain_bits(second, &first.joined(second)),
            _ => f32::INFINITY,
        };
    // The segments on either side of each boundary, and what it saves.
    let mut boundaries: Vec<(usize, usize, f32)> =
        (1..segments.len()).map(|second| (second - 1, second, gain_bits(&segments, second - 1, second))).collect();
    while let Some((index, &(first, second, _))) = boundaries
        .iter()
        .enumerate()
        .filter(|(_, boundary)| boundary.2 < THOROUGH_BOUNDARY_BITS)
        .min_by(|(_, one), (_, other)| one.2.total_cmp(&other.2))
    {
        segments[first] =
            segments[first].take().zip(segments[second].take()).map(|(first, second)| first.joined(&second));
        boundaries.remove(index);
        if let Some(after) = boundaries.get_mut(index) {
            *after = (first, after.1, gain_bits(&segments, first, after.1));
        }
        if let Some(before) = boundaries[..index].last_mut() {
            before.2 = gain_bits(&segments, before.0, first);
        }
    }
    segments.into_iter().flatten().collect()
}

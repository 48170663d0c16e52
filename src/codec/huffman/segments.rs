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

/// Keeps a segment's counts below 2^24, and its trie within 32 levels.
const MAX_SEGMENT_BYTES: usize = 8 << 20;

/// A stretch of bytes and its counts.
struct Segment {
    len: usize,
    counts: ByteCounts,
    /// The estimate for its codewords and its trie.
    bits: f32,
}

/// What the format takes for a trie, which is all that the search knows of it.
#[derive(Clone, Copy)]
struct Prices {
    bits_per_leaf: f32,
}

impl Prices {
    fn segment(self, len: usize, counts: ByteCounts) -> Segment {
        let cost = Cost::of(&counts);
        Segment { len, counts, bits: cost.payload_bits + self.bits_per_leaf * cost.leaves as f32 }
    }

    fn counted(self, bytes: &[u8]) -> Segment {
        self.segment(bytes.len(), count_bytes(bytes))
    }

    fn sampled(self, bytes: &[u8]) -> Segment {
        let mut sample = [[0; SAMPLE_RUN_BYTES]; SAMPLED_STEP_BYTES.div_ceil(SAMPLE_ONE_IN * SAMPLE_RUN_BYTES)];
        if bytes.len() < SAMPLED_STEP_BYTES {
            return self.counted(bytes);
        }
        for (copy, run) in sample.iter_mut().zip(bytes.as_chunks().0.iter().step_by(SAMPLE_ONE_IN)) {
            *copy = *run;
        }
        let counts = count_bytes(sample.as_flattened());
        if counts[usize::from(bytes[0])] as usize == size_of_val(&sample) {
            // If the rest is the same too, it takes no bits at all; with other leaves, one a byte.
            return self.counted(bytes);
        }
        self.segment(bytes.len(), counts.map(|count| (count * SAMPLE_ONE_IN as u32).max(1)))
    }

    /// The two as one, and what a boundary between them saves.
    fn joined(self, first: &Segment, second: &Segment) -> (Segment, f32) {
        let joined = self.segment(first.len + second.len, combined(&first.counts, &second.counts));
        let gain_bits = joined.bits - first.bits - second.bits;
        (joined, gain_bits)
    }

    /// Adds each step to the current segment, until a boundary would save enough.
    fn grow(self, mut steps: impl Iterator<Item = Segment>, boundary_bits: f32, mut emit: impl FnMut(&Segment)) {
        let Some(mut current) = steps.next() else { return };
        for next in steps {
            let (joined, gain_bits) = self.joined(&current, &next);
            if gain_bits > boundary_bits || joined.len > MAX_SEGMENT_BYTES {
                emit(&current);
                current = next;
            } else {
                current = joined;
            }
        }
        emit(&current);
    }
}

/// The segments on either side of a boundary, and what it saves.
struct Boundary {
    first: usize,
    second: usize,
    gain_bits: f32,
}

/// The working memory of the search.
#[derive(Default)]
pub struct Search {
    segments: Vec<Segment>,
    boundaries: Vec<Boundary>,
}

impl Search {
    /// How much memory it holds.
    pub fn bytes(&self) -> usize {
        self.segments.capacity() * size_of::<Segment>() + self.boundaries.capacity() * size_of::<Boundary>()
    }

    /// Cuts `bytes` into segments, and hands each to `code`: with its counts, unless it is known not to shrink.
    pub fn for_each(
        &mut self,
        bytes: &[u8],
        effort: Effort,
        trie_bits_per_leaf: f32,
        mut code: impl FnMut(&[u8], Option<&ByteCounts>),
    ) {
        let step_bytes = if effort == Effort::Thorough { THOROUGH_STEP_BYTES } else { PASS_LEN };
        if (1..=step_bytes).contains(&bytes.len()) {
            return code(bytes, Some(&count_bytes(bytes)));
        }
        let (prices, mut start) = (Prices { bits_per_leaf: trie_bits_per_leaf }, 0);
        let mut emit = |segment: &Segment| {
            code(&bytes[start..][..segment.len], (segment.bits < 8.0 * segment.len as f32).then_some(&segment.counts));
            start += segment.len;
        };
        match effort {
            Effort::Sampled => {
                prices.grow(
                    bytes.chunks(SAMPLED_STEP_BYTES).map(|step| prices.sampled(step)),
                    SAMPLED_BOUNDARY_BITS,
                    emit,
                );
            }
            Effort::Exact => {
                prices.grow(bytes.chunks(PASS_LEN).map(|step| prices.counted(step)), EXACT_BOUNDARY_BITS, emit)
            }
            Effort::Thorough => {
                for window in bytes.chunks(THOROUGH_WINDOW_BYTES) {
                    self.join_cheapest_first(window, prices);
                    emit(&self.segments[0]);
                    self.boundaries.iter().for_each(|boundary| emit(&self.segments[boundary.second]));
                }
            }
        }
    }

    /// Starts with a boundary at every step, and removes the least useful until all that remain pay.
    fn join_cheapest_first(&mut self, bytes: &[u8], prices: Prices) {
        let Self { segments, boundaries } = self;
        let boundary = |segments: &[Segment], first: usize, second: usize| Boundary {
            first,
            second,
            gain_bits: prices.joined(&segments[first], &segments[second]).1,
        };
        segments.clear();
        segments.extend(bytes.chunks(THOROUGH_STEP_BYTES).map(|step| prices.counted(step)));
        boundaries.clear();
        boundaries.extend((1..segments.len()).map(|second| boundary(segments, second - 1, second)));
        while let Some((index, _)) = boundaries
            .iter()
            .enumerate()
            .filter(|(_, boundary)| boundary.gain_bits < THOROUGH_BOUNDARY_BITS)
            .min_by(|(_, one), (_, other)| one.gain_bits.total_cmp(&other.gain_bits))
        {
            let Boundary { first, second, .. } = boundaries.remove(index);
            segments[first] = prices.joined(&segments[first], &segments[second]).0;
            if let Some(after) = boundaries.get_mut(index) {
                *after = boundary(segments, first, after.second);
            }
            if let Some(before) = boundaries[..index].last_mut() {
                *before = boundary(segments, before.first, first);
            }
        }
    }
}

//! Where to start a new trie. A new one follows the data more closely, but must be paid for.

use super::by_node::PASS_LEN;
use super::stretch::{Stretch, THINNING};
use crate::bits::Buffer;
use crate::kernels::Kernels;
use crate::prefix::count::{ByteCounts, count_bytes};
use crate::prefix::held_bytes;
use crate::prefix::lengths::Lengths;
use crate::prefix::regroup;

/// How hard to work for a small output.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effort {
    /// Counts one byte in 16, whatever that costs, and considers a boundary after every second pass.
    Rough,
    /// Counts one byte in 4 or 16 where the error of that fits in [`SPARE_SHARE`], and is otherwise like the next.
    Sampled,
    /// Counts every byte, and considers a boundary after each pass.
    Exact,
    /// Counts every byte, considers a boundary every [`THOROUGH_STEP_BYTES`], and keeps the code optimal.
    Thorough,
}

/// The share by which a segment's codewords may be longer than the optimal ones, for the sake of speed.
const SPARE_SHARE: f32 = 0.0025;
/// What is set aside for the error of a sample, as a multiple of its expected cost.
const SAMPLING_MARGIN: f32 = 1.5;
/// A shorter segment is coded before a search for quicker lengths would be done.
const MIN_REGROUPED_BYTES: usize = 16 * 1024;

/// What a boundary must save, beyond its trie, to be worth the time that building and reading the
/// trie takes. Raising it gives fewer segments, more speed and a larger output.
const BOUNDARY_BITS: f32 = 1200.0;
/// Halving it doubles the time of the search, for a size about 0.1% smaller.
const THOROUGH_STEP_BYTES: usize = 1024;
/// A segment's head and the padding of its nodes.
const THOROUGH_BOUNDARY_BITS: f32 = 160.0;
/// The search is quadratic, so it takes this much at a time.
const THOROUGH_WINDOW_BYTES: usize = 512 * 1024;

const ROUGH_STEP_BYTES: usize = 2 * PASS_LEN;
const ROUGH_BOUNDARY_BITS: f32 = 3000.0;
/// An array with fewer bytes is counted in full, which then takes little longer.
const MIN_SAMPLED_BYTES: usize = 2 * PASS_LEN;

/// Keeps a segment's counts below 2^24, and its trie within 32 levels.
const MAX_SEGMENT_BYTES: usize = 8 << 20;

/// What a segment's code is built from.
#[derive(Clone, Copy)]
pub struct Tally<'a> {
    /// They may be estimates, but each is 0 only if the byte does not occur.
    pub counts: &'a ByteCounts,
    /// What the code may cost beyond the best for these counts.
    spare_bits: f32,
}

impl Tally<'_> {
    /// Makes `lengths` the code for the segment, which has `len` bytes.
    #[inline]
    pub fn set_lengths(self, len: usize, lengths: &mut Lengths) {
        lengths.set_optimal(self.counts);
        if self.spare_bits > 0.0 && len >= MIN_REGROUPED_BYTES {
            regroup::favour_flat_subtrees(lengths, len.div_ceil(PASS_LEN), self.spare_bits);
        }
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
    segments: Vec<Stretch>,
    boundaries: Vec<Boundary>,
    sample: Buffer,
}

impl Search {
    /// How much memory it holds.
    pub fn bytes(&self) -> usize {
        held_bytes(&self.segments) + held_bytes(&self.boundaries) + self.sample.capacity()
    }

    /// Cuts `bytes` into segments, and hands each to `code`: with its tally, unless it is known not to shrink.
    pub fn for_each(
        &mut self,
        bytes: &[u8],
        effort: Effort,
        trie_bits_per_leaf: f32,
        mut code: impl FnMut(&[u8], Option<Tally<'_>>),
    ) {
        let is_thorough = effort == Effort::Thorough;
        if (1..=if is_thorough { THOROUGH_STEP_BYTES } else { MIN_REGROUPED_BYTES }).contains(&bytes.len()) {
            return code(bytes, Some(Tally { counts: &count_bytes(bytes), spare_bits: 0.0 }));
        }
        let mut rest = bytes;
        let mut emit = |segment: &mut Stretch| {
            let bytes;
            (bytes, rest) = rest.split_at(segment.len);
            let may_shrink = segment.bits(trie_bits_per_leaf) - segment.error_bits() < 8.0 * segment.len as f32;
            code(bytes, may_shrink.then(|| tally(segment, bytes, effort)));
        };
        if is_thorough {
            for window in bytes.chunks(THOROUGH_WINDOW_BYTES) {
                self.join_cheapest_first(window, trie_bits_per_leaf);
                let indexes = std::iter::once(0).chain(self.boundaries.iter().map(|boundary| boundary.second));
                indexes.for_each(|index| emit(&mut self.segments[index]));
            }
        } else {
            let effort = if bytes.len() < MIN_SAMPLED_BYTES { Effort::Exact } else { effort };
            self.grow(bytes, effort, trie_bits_per_leaf, emit);
        }
    }

    /// Adds each step to the current segment, until a boundary would save enough.
    fn grow(&mut self, bytes: &[u8], effort: Effort, bits_per_leaf: f32, mut emit: impl FnMut(&mut Stretch)) {
        let (step_bytes, boundary_bits) =
            if effort == Effort::Rough { (ROUGH_STEP_BYTES, ROUGH_BOUNDARY_BITS) } else { (PASS_LEN, BOUNDARY_BITS) };
        let mut steps = bytes.chunks(step_bytes);
        let Some(first) = steps.next() else { return };
        let mut current = Stretch::sampled(first, one_in(effort, None), &mut self.sample);
        for step in steps {
            let next = Stretch::sampled(step, one_in(effort, Some(&current)), &mut self.sample);
            let joined = current.joined(&next);
            if current.boundary_gain_bits(&next, &joined, bits_per_leaf) > boundary_bits
                || joined.len > MAX_SEGMENT_BYTES
            {
                emit(&mut current);
                current = next;
            } else {
                current = joined;
            }
        }
        emit(&mut current);
    }

    /// Starts with a boundary at every step, and removes the least useful until all that remain pay.
    fn join_cheapest_first(&mut self, bytes: &[u8], bits_per_leaf: f32) {
        let Self { segments, boundaries, .. } = self;
        let boundary = |segments: &[Stretch], first: usize, second: usize| {
            let (one, other) = (&segments[first], &segments[second]);
            Boundary { first, second, gain_bits: one.boundary_gain_bits(other, &one.joined(other), bits_per_leaf) }
        };
        segments.clear();
        segments.extend(bytes.chunks(THOROUGH_STEP_BYTES).map(Stretch::counted));
        boundaries.clear();
        boundaries.extend((1..segments.len()).map(|second| boundary(segments, second - 1, second)));
        while let Some((index, _)) = boundaries
            .iter()
            .enumerate()
            .filter(|(_, boundary)| boundary.gain_bits < THOROUGH_BOUNDARY_BITS)
            .min_by(|(_, one), (_, other)| one.gain_bits.total_cmp(&other.gain_bits))
        {
            let Boundary { first, second, .. } = boundaries.remove(index);
            segments[first] = segments[first].joined(&segments[second]);
            if let Some(after) = boundaries.get_mut(index) {
                *after = boundary(segments, first, after.second);
            }
            if let Some(before) = boundaries[..index].last_mut() {
                *before = boundary(segments, before.first, first);
            }
        }
    }
}

/// How thin a sample of the next step will do. The longer the segment so far, the more error it can pay for.
fn one_in(effort: Effort, so_far: Option<&Stretch>) -> usize {
    const THINNEST: usize = THINNING * THINNING;
    let can_pay = |stretch: &Stretch| spare_bits(stretch, stretch.error_bits_at((THINNEST - 1) as f32)) > 0.0;
    match effort {
        Effort::Rough => THINNEST,
        Effort::Sampled if so_far.is_some_and(can_pay) => THINNEST,
        Effort::Sampled => THINNING,
        Effort::Exact | Effort::Thorough => 1,
    }
}

/// What is left of a segment's [`SPARE_SHARE`] after an expected error.
fn spare_bits(segment: &Stretch, error_bits: f32) -> f32 {
    SPARE_SHARE * segment.cost.payload_bits - SAMPLING_MARGIN * error_bits
}

/// Completes the counts of a segment: with the bytes that its sample missed, or in full if it cannot pay for their error.
fn tally<'a>(segment: &'a mut Stretch, bytes: &[u8], effort: Effort) -> Tally<'a> {
    if effort == Effort::Sampled && spare_bits(segment, segment.error_bits()) < 0.0 {
        *segment = Stretch::counted(bytes);
    } else if !segment.is_exact() {
        Kernels::best().count_strangers(bytes, &mut segment.counts);
    }
    let spare_bits = match effort {
        Effort::Rough => spare_bits(segment, 0.0),
        Effort::Sampled | Effort::Exact => spare_bits(segment, segment.error_bits()),
        Effort::Thorough => 0.0,
    };
    Tally { counts: &segment.counts, spare_bits }
}

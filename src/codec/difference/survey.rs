//! Where a block differs from its base, and from a sample of that, which form suits it.

use std::ops::Range;

use crate::bits::Buffer;
use crate::kernels::{GROUP_LEN, GroupBits, Kernels};

/// How many changed groups are looked at.
const SAMPLES: usize = 64;
/// The bytes that are priced around a sampled change, whatever the shape.
const WINDOW_BYTES: usize = 24;
/// Patches begin and end at multiples of this.
const WORD_BYTES: usize = 8;
/// Fewer equal bytes than this between two patches cost less as part of one.
const MIN_PATCH_GAP_BYTES: usize = 3 * WORD_BYTES;

/// How bytes are read as values.
#[derive(Clone, Copy)]
pub struct Shape {
    pub width_bytes: usize,
    /// The bytes before the first value; fewer than `width_bytes`.
    pub lead_bytes: usize,
}

impl Shape {
    /// The whole values among `len` bytes.
    pub fn values(self, len: usize) -> Range<usize> {
        let start = self.lead_bytes.min(len);
        start..len - (len - start) % self.width_bytes
    }

    /// The bytes before and after those.
    pub fn edges(self, len: usize) -> [Range<usize>; 2] {
        [0..self.values(len).start, self.values(len).end..len]
    }
}

/// A block beside a base of the same length.
pub struct Survey<'a> {
    pub block: &'a [u8],
    pub base: &'a [u8],
    /// Set for each equal byte, and past the end.
    equal_bits: &'a [GroupBits],
    changed_bytes: usize,
    /// Evenly spread groups that have a change, by their numbers.
    samples: [Option<usize>; SAMPLES],
}

impl<'a> Survey<'a> {
    pub fn of(block: &'a [u8], base: &'a [u8], room: &'a mut Buffer) -> Self {
        let ((groups, tail), (base_groups, base_tail)) = (block.as_chunks(), base.as_chunks());
        let equal_bits = room.reset((groups.len() + 1) * size_of::<GroupBits>()).as_chunks_mut().0;
        Kernels::best().mark_equal(groups, base_groups, &mut equal_bits[..groups.len()]);
        let changed_tail = tail.iter().zip(base_tail).rfold(0, |bits, (new, old)| bits << 1 | u64::from(new != old));
        equal_bits[groups.len()] = (!changed_tail).to_le_bytes();

        let changed_bytes = GROUP_LEN * equal_bits.len() - Kernels::best().count_ones(equal_bits);
        let (mut samples, stride) = ([None; SAMPLES], equal_bits.len().div_ceil(SAMPLES));
        for (index, (sample, stretch)) in samples.iter_mut().zip(equal_bits.chunks(stride)).enumerate() {
            *sample = stretch.iter().position(|&bits| changed(bits) != 0).map(|group| index * stride + group);
        }
        Self { block, base, equal_bits, changed_bytes, samples }
    }

    /// Calls `visit` with the place of each changed byte.
    pub fn for_each_change(&self, mut visit: impl FnMut(usize)) {
        for (group, &bits) in self.equal_bits.iter().enumerate() {
            let mut bits = changed(bits);
            while bits != 0 {
                visit(group * GROUP_LEN + bits.trailing_zeros() as usize);
                bits &= bits - 1;
            }
        }
    }

    /// About how many values of `width_bytes` have changed.
    pub fn changed_values(&self, width_bytes: usize) -> usize {
        let (values, bytes) = (self.sampled_changes(width_bytes), self.sampled_changes(1));
        (self.changed_bytes as u64 * values).div_ceil(bytes.max(1)) as usize
    }

    /// The shape whose differences are the smallest; `None` if they are all as good as noise.
    pub fn best_shape(&self) -> Option<Shape> {
        let shapes = [1, 2, 4, 8]
            .into_iter()
            .flat_map(|width_bytes| (0..width_bytes).map(move |lead_bytes| Shape { width_bytes, lead_bytes }));
        let (shape, bits) = shapes.map(|shape| (shape, self.sampled_bits(shape))).min_by_key(|&(_, bits)| bits)?;
        let noise_bits = 8 * WINDOW_BYTES * self.samples.iter().flatten().count();
        (!self.is_all_changed() || 8 * bits < 7 * noise_bits).then_some(shape)
    }

    /// Whether the changes come in stretches. A method that `finds_repeats` can gain even on stretches in which many
    /// bytes are equal.
    pub fn favours_patches(&self, finds_repeats: bool) -> bool {
        let (words, groups) = (self.sampled_changes(WORD_BYTES), self.samples.iter().flatten().count() as u64);
        let are_full = self.sampled_changes(1) >= 5 * words;
        let leave_some_out = 10 * WORD_BYTES * self.changed_values(WORD_BYTES) < 9 * self.block.len();
        let has_equal_groups = || self.equal_bits.iter().step_by(16).filter(|&&bits| changed(bits) == 0).count() > 1;
        groups > 0 && words >= 3 * groups && (are_full || finds_repeats) && (leave_some_out || has_equal_groups())
    }

    /// Stretches, in order, that hold all the changes.
    pub fn changed_stretches(&self) -> impl Iterator<Item = Range<usize>> {
        let words = self.equal_bits.as_flattened().iter().enumerate();
        let mut starts = words.filter(|&(_, &bits)| bits != u8::MAX).map(|(word, _)| word * WORD_BYTES).peekable();
        std::iter::from_fn(move || {
            let start = starts.next()?;
            let mut end = start + WORD_BYTES;
            while let Some(next) = starts.next_if(|&next| next < end + MIN_PATCH_GAP_BYTES) {
                end = next + WORD_BYTES;
            }
            Some(start..end.min(self.block.len()))
        })
    }

    fn is_all_changed(&self) -> bool {
        10 * self.changed_bytes > 9 * self.block.len()
    }

    /// How many aligned stretches of `width_bytes` in the sampled groups have a change.
    fn sampled_changes(&self, width_bytes: usize) -> u64 {
        let first_bits = u64::MAX / ((1 << width_bytes) - 1);
        let count = |&group: &usize| {
            let bits = changed(self.equal_bits[group]);
            u64::from(((0..width_bytes).fold(0, |any, shift| any | bits >> shift) & first_bits).count_ones())
        };
        self.samples.iter().flatten().map(count).sum()
    }

    /// About what the values around the sampled changes cost: each changed one its place, and its difference's length.
    fn sampled_bits(&self, shape: Shape) -> usize {
        let Shape { width_bytes, lead_bytes } = shape;
        let mean_gap = self.block.len() / width_bytes / self.changed_values(width_bytes).max(1);
        let place_bits = (2 * mean_gap).max(1).ilog2() as usize;
        let value = |bytes: &[u8]| bytes.iter().fold(0, |value: u64, &byte| value >> 8 | u64::from(byte) << 56);
        let bits = |(new, old): (&[u8], &[u8])| {
            let difference = value(new).wrapping_sub(value(old)) as i64 >> (64 - 8 * width_bytes);
            difference.unsigned_abs().checked_ilog2().map_or(0, |log| log as usize + 2 + place_bits)
        };
        let window_bits = |&group: &usize| {
            let place = group * GROUP_LEN + changed(self.equal_bits[group]).trailing_zeros() as usize;
            let start = ((place / WORD_BYTES).saturating_sub(1) * WORD_BYTES + lead_bytes).min(self.block.len());
            let values = |bytes: &'a [u8]| bytes[start..].chunks_exact(width_bytes).take(WINDOW_BYTES / width_bytes);
            values(self.block).zip(values(self.base)).map(bits).sum::<usize>()
        };
        self.samples.iter().flatten().map(window_bits).sum()
    }
}

fn changed(equal_bits: GroupBits) -> u64 {
    !u64::from_le_bytes(equal_bits)
}

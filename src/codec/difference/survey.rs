//! Where a block differs from its base, and from a sample of that, which form suits it.

use std::ops::Range;

use crate::bits::Buffer;
use crate::kernels::{GROUP_LEN, GroupBits, Kernels};

/// How many changed groups are looked at.
const SAMPLES: usize = 32;
/// The bytes that are priced around a sampled change, whatever the shape.
const WINDOW_BYTES: usize = 24;
/// That many after any lead.
const WINDOW_ROOM_BYTES: usize = WINDOW_BYTES + 8;
/// Patches begin and end at multiples of this.
const WORD_BYTES: usize = 8;
/// Fewer equal bytes than this between two patches cost less as part of one.
const MIN_PATCH_GAP_BYTES: usize = 3 * WORD_BYTES;

type Window = [u8; WINDOW_ROOM_BYTES];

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
        const BATCH_GROUPS: usize = 256;
        for (first_group, batch) in (0..).step_by(BATCH_GROUPS).zip(self.equal_bits.chunks(BATCH_GROUPS)) {
            // Whether a group has a change is a coin toss, so they are listed without a branch.
            let (mut groups, mut count) = ([0u8; BATCH_GROUPS], 0);
            for (group, &bits) in batch.iter().enumerate() {
                groups[count % BATCH_GROUPS] = group as u8;
                count += usize::from(changed(bits) != 0);
            }
            for group in groups[..count].iter().map(|&group| usize::from(group)) {
                let mut bits = changed(batch[group]);
                while bits != 0 {
                    visit((first_group + group) * GROUP_LEN + bits.trailing_zeros() as usize);
                    bits &= bits - 1;
                }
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
        let mut windows = [[[0; WINDOW_ROOM_BYTES]; 2]; SAMPLES];
        windows.iter_mut().zip(self.samples.iter().flatten()).for_each(|(pair, &group)| *pair = self.windows(group));
        let widths = [
            self.best_lead::<1>(&windows),
            self.best_lead::<2>(&windows),
            self.best_lead::<4>(&windows),
            self.best_lead::<8>(&windows),
        ];
        let (shape, bits) = widths.into_iter().flatten().min_by_key(|&(_, bits)| bits)?;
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

    /// The block's and the base's bytes around the first change in `group`, from a multiple of 8; zeros past the end.
    fn windows(&self, group: usize) -> [Window; 2] {
        let place = group * GROUP_LEN + changed(self.equal_bits[group]).trailing_zeros() as usize;
        let start = (place / WORD_BYTES).saturating_sub(1) * WORD_BYTES;
        [&self.block[start..], &self.base[start..]].map(|bytes| {
            bytes
                .first_chunk()
                .copied()
                .unwrap_or_else(|| std::array::from_fn(|at| bytes.get(at).copied().unwrap_or(0)))
        })
    }

    /// The best shape of this width, and about what the `windows` cost in it: each changed value its place, and its
    /// difference's length.
    fn best_lead<const WIDTH: usize>(&self, windows: &[[Window; 2]]) -> Option<(Shape, usize)> {
        let mean_gap = self.block.len() / WIDTH / self.changed_values(WIDTH).max(1);
        let change_bits = 1 + (2 * mean_gap).max(1).ilog2();
        let value = |bytes: &[u8; WIDTH]| {
            let mut word = [0; 8];
            word[8 - WIDTH..].copy_from_slice(bytes);
            i64::from_le_bytes(word)
        };
        let value_bits = |(new, old)| {
            let size = (value(new).wrapping_sub(value(old)) >> (64 - 8 * WIDTH)).unsigned_abs();
            (u32::from(size != 0) * ((size | 1).ilog2() + 1 + change_bits)) as usize
        };
        let cost = |lead_bytes: usize| {
            let values = windows
                .iter()
                .map(|pair| pair.each_ref().map(|window| window[lead_bytes..][..WINDOW_BYTES].as_chunks().0));
            let bits = values.map(|[new, old]| new.iter().zip(old).map(value_bits).sum::<usize>()).sum();
            (Shape { width_bytes: WIDTH, lead_bytes }, bits)
        };
        (0..WIDTH).map(cost).min_by_key(|&(_, bits)| bits)
    }
}

fn changed(equal_bits: GroupBits) -> u64 {
    !u64::from_le_bytes(equal_bits)
}

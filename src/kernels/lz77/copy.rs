//! Runs sequences with moves of a fixed width, which need no loop. What a move writes past its end is junk that later
//! sequences replace.

use std::mem::MaybeUninit;
use std::ops::Range;
use std::ptr;

use super::batch::{AHEAD_SEQUENCES, BATCH_SEQUENCES, Batch, IS_AWKWARD, SHORT_LITERAL_BYTES};
use crate::kernels::{Kernels, prefetch};

const WIDE_BYTES: usize = 32;
/// No move goes further past the end of its sequence.
const SLACK_BYTES: usize = 2 * WIDE_BYTES;

/// Where literals come from.
pub trait Literals {
    /// How many have not been put.
    fn left(&self) -> usize;

    /// Sets `len` bytes of `block` from `start`, which follow a match at `last_distance`. As many must be left.
    fn put(&mut self, block: &mut [u8], start: usize, len: usize, last_distance: usize);

    /// The same, but it may spoil the bytes after them.
    ///
    /// # Safety
    /// `len` literals must be left, and `block` must have [`SLACK_BYTES`] after them. If `IS_SHORT`, `len` must be
    /// [`SHORT_LITERAL_BYTES`] at most.
    #[inline(always)]
    unsafe fn put_wide<const IS_SHORT: bool>(
        &mut self,
        block: &mut [u8],
        start: usize,
        len: usize,
        last_distance: usize,
    ) {
        self.put(block, start, len, last_distance);
    }
}

/// Literals in one list: those that are left, then padding.
pub struct PlainLiterals<'a>(&'a [u8]);

impl<'a> PlainLiterals<'a> {
    /// Lets the last literals be moved as wide as the others.
    pub const PADDING_BYTES: usize = WIDE_BYTES;

    /// The literals are all of `padded` but its padding.
    pub fn new(padded: &'a [u8]) -> Self {
        assert!(padded.len() >= Self::PADDING_BYTES);
        Self(padded)
    }
}

impl Literals for PlainLiterals<'_> {
    fn left(&self) -> usize {
        self.0.len() - Self::PADDING_BYTES
    }

    fn put(&mut self, block: &mut [u8], start: usize, len: usize, _: usize) {
        assert!(len <= self.left());
        block[start..start + len].copy_from_slice(&self.0[..len]);
        self.0 = &self.0[len..];
    }

    #[inline(always)]
    unsafe fn put_wide<const IS_SHORT: bool>(&mut self, block: &mut [u8], start: usize, len: usize, _: usize) {
        // SAFETY: no move ends more than `WIDE_BYTES` after the literals, which is within the padding and the slack.
        unsafe {
            let (source, target) = (self.0.as_ptr(), block.as_mut_ptr().add(start));
            if IS_SHORT {
                ptr::copy_nonoverlapping(source, target, SHORT_LITERAL_BYTES);
            } else {
                ptr::copy_nonoverlapping(source, target, WIDE_BYTES);
                if len > WIDE_BYTES {
                    ptr::copy_nonoverlapping(source, target, len);
                }
            }
            self.0 = self.0.get_unchecked(len..);
        }
    }
}

impl Kernels {
    /// Appends the sequences at these `indexes` of `batch` to the `done` bytes of `block`. It stops at the latest before
    /// one that is long, near the end of the block, or wrong, and returns the index that it has reached.
    pub fn run_sequences(
        self,
        batch: &mut Batch,
        indexes: Range<usize>,
        literals: &mut impl Literals,
        block: &mut [u8],
        done: &mut usize,
    ) -> usize {
        let limit = block.len().saturating_sub(SLACK_BYTES);
        if block.len() < SLACK_BYTES || *done > limit {
            return indexes.start;
        }
        let indexes = indexes.start..batch.find_sources(self, indexes, *done, limit);
        let (literal_lengths, match_lengths) =
            (&batch.literal_bytes[indexes.clone()], &batch.match_bytes[indexes.clone()]);
        let (literal_count, is_double) = self.run(
            #[inline(always)]
            || (literal_lengths.iter().map(|&len| u32::from(len)).sum::<u32>(), wants_double_width(match_lengths)),
        );
        if literal_count as usize > literals.left() {
            return indexes.start;
        }
        // SAFETY: the sources have just been found, with the slack left free, and there are literals enough.
        *done = unsafe {
            if is_double {
                self.run_with::<{ 2 * WIDE_BYTES }>(batch, indexes.clone(), literals, block, *done)
            } else {
                self.run_with::<WIDE_BYTES>(batch, indexes.clone(), literals, block, *done)
            }
        };
        indexes.end
    }

    /// # Safety
    /// As for [`run`].
    unsafe fn run_with<const WIDTH: usize>(
        self,
        batch: &Batch,
        indexes: Range<usize>,
        literals: &mut impl Literals,
        block: &mut [u8],
        done: usize,
    ) -> usize {
        /// As parameters, `literals` and `block` are known not to overlap, so the one can stay in registers.
        #[cfg(target_arch = "x86_64")]
        #[target_feature(enable = "avx2")]
        unsafe fn with_avx2<const WIDTH: usize>(
            batch: &Batch,
            indexes: Range<usize>,
            literals: &mut impl Literals,
            block: &mut [u8],
            done: usize,
        ) -> usize {
            // SAFETY: as the caller promises.
            unsafe { run::<WIDTH>(batch, indexes, literals, block, done) }
        }
        #[cfg(target_arch = "x86_64")]
        if super::avx2::Avx2::of(self).is_some() {
            // SAFETY: the tier has AVX2, and the caller promises the rest.
            return unsafe { with_avx2::<WIDTH>(batch, indexes, literals, block, done) };
        }
        // SAFETY: as the caller promises.
        unsafe { run::<WIDTH>(batch, indexes, literals, block, done) }
    }
}

/// A wider move touches more cache lines, but a match that is longer than the move costs a mispredicted branch.
#[inline(always)]
fn wants_double_width(match_lengths: &[u8]) -> bool {
    let sample = &match_lengths[..match_lengths.len().min(128)];
    let gains = |len: u8| u8::from((WIDE_BYTES + 1..=2 * WIDE_BYTES).contains(&len.into()));
    8 * usize::from(sample.iter().map(|&len| gains(len)).sum::<u8>()) > sample.len()
}

/// Returns where the sequences end.
///
/// # Safety
/// [`Batch::find_sources`] must have passed these `indexes` from `done`, with a limit that leaves [`SLACK_BYTES`] of
/// `block`. `literals` must have enough left for them.
#[inline(always)]
unsafe fn run<const WIDTH: usize>(
    batch: &Batch,
    indexes: Range<usize>,
    literals: &mut impl Literals,
    block: &mut [u8],
    mut done: usize,
) -> usize {
    for index in indexes.start..indexes.end.min(BATCH_SEQUENCES) {
        prefetch(block, batch.sources[index + AHEAD_SEQUENCES] as usize);
        let (literal_bytes, match_bytes) =
            (usize::from(batch.literal_bytes[index]), usize::from(batch.match_bytes[index]));
        let (source, start, last_distance) = (batch.sources[index], done + literal_bytes, batch.distance_before(index));
        // SAFETY: the sequence has the slack after it, and the source starts in the block and before the match. One that
        // is not awkward has few literals.
        unsafe {
            if source < IS_AWKWARD && match_bytes <= WIDTH {
                literals.put_wide::<true>(block, done, literal_bytes, last_distance);
                let bytes = block.as_mut_ptr();
                ptr::copy(bytes.add(source as usize), bytes.add(start), WIDTH);
            } else {
                literals.put_wide::<false>(block, done, literal_bytes, last_distance);
                copy_match(block.as_mut_ptr().add(start), match_bytes, batch.distance_before(index + 1));
            }
        }
        done = start + match_bytes;
    }
    done
}

/// Copies a match that may overlap its source.
///
/// # Safety
/// `distance` must not be 0. The bytes from `distance` before `target` to [`SLACK_BYTES`] after the match must be in
/// one block.
#[inline(always)]
unsafe fn copy_match(mut target: *mut u8, len: usize, distance: usize) {
    /// For each short period: what repeats it through a word, and the most whole periods in a word.
    const PERIODS: [(u64, usize); 8] = {
        let (mut periods, mut bytes) = ([(0, 0); 8], 1);
        while bytes < 8 {
            let mut at = 0;
            while at < 8 {
                periods[bytes].0 |= 1 << (8 * at);
                at += bytes;
            }
            periods[bytes].1 = 8 / bytes * bytes;
            bytes += 1;
        }
        periods
    };
    // SAFETY: each round starts before the end of the match, and writes `SLACK_BYTES` at most. Each read starts
    // at the source or later, and is no further on and no wider than a write that is allowed.
    unsafe {
        let (source, end) = (target.sub(distance), target.add(len));
        if distance >= WIDE_BYTES {
            while target < end {
                ptr::copy(target.sub(distance), target, WIDE_BYTES);
                ptr::copy(target.add(WIDE_BYTES).sub(distance), target.add(WIDE_BYTES), WIDE_BYTES);
                target = target.add(2 * WIDE_BYTES);
            }
        } else if let Some(&(repeater, step)) = PERIODS.get(distance) {
            // No byte becomes part of a number before it is set, so the output need not have been cleared.
            target.cast::<[u8; 8]>().write([0; 8]);
            // The pattern stays in a register: reading back what has just been written would stall.
            let period = u64::from_le_bytes(source.cast::<[u8; 8]>().read()) & ((1 << (8 * distance)) - 1);
            let pattern = period.wrapping_mul(repeater).to_le_bytes();
            while target < end {
                for _ in 0..8 {
                    target.cast::<[u8; 8]>().write(pattern);
                    target = target.add(step);
                }
            }
        } else {
            let pattern = source.cast::<MaybeUninit<[u8; WIDE_BYTES]>>().read();
            while target < end {
                for _ in 0..2 {
                    target.cast::<MaybeUninit<[u8; WIDE_BYTES]>>().write(pattern);
                    target = target.add(distance);
                }
            }
        }
    }
}

//! Runs sequences with moves of a fixed width, which need no loop. What a move writes past its end is junk that later
//! sequences replace.

use std::hint::assert_unchecked;
use std::ptr;

use crate::kernels::Kernels;

/// A length of this value in a [`Batch`] stands for a longer one, which is left to the caller.
pub const LONG_BYTES: u8 = 255;
const SHORT_LITERAL_BYTES: usize = 16;
const WIDE_BYTES: usize = 32;
/// No move goes further past the end of its sequence.
const SLACK_BYTES: usize = 2 * WIDE_BYTES;

/// Some sequences, part by part.
#[derive(Clone, Copy)]
pub struct Batch<'a> {
    pub literal_bytes: &'a [u8],
    pub match_bytes: &'a [u8],
    /// The distance of the sequence before the first, then one for each. None may be 0.
    pub distances: &'a [u32],
}

/// Where literals come from.
pub trait Literals {
    /// How many have not been put.
    fn left(&self) -> usize;

    /// Sets `len` bytes of `block` from `start`, which follow a match at `last_distance`. It may spoil the bytes after
    /// them. If there are too few literals it returns false.
    fn put(&mut self, block: &mut [u8], start: usize, len: usize, last_distance: usize) -> bool;

    /// The same, but it may turn down any case that is not quick, and must turn down [`LONG_BYTES`].
    #[inline(always)]
    fn put_quickly(&mut self, block: &mut [u8], start: usize, len: usize, last_distance: usize) -> bool {
        len != usize::from(LONG_BYTES) && self.put(block, start, len, last_distance)
    }
}

/// Literals in one list: those that are left, then padding.
pub struct PlainLiterals<'a>(pub &'a [u8]);

impl PlainLiterals<'_> {
    /// Lets the last literals be moved as wide as the others.
    pub const PADDING_BYTES: usize = WIDE_BYTES;
}

impl Literals for PlainLiterals<'_> {
    fn left(&self) -> usize {
        self.0.len().saturating_sub(Self::PADDING_BYTES)
    }

    fn put(&mut self, block: &mut [u8], start: usize, len: usize, _: usize) -> bool {
        let literals = if len <= self.left() { self.0.split_off(..len) } else { None };
        literals.map(|literals| block[start..start + len].copy_from_slice(literals)).is_some()
    }

    #[inline(always)]
    fn put_quickly(&mut self, block: &mut [u8], start: usize, len: usize, _: usize) -> bool {
        if len <= SHORT_LITERAL_BYTES && self.0.len() >= len + Self::PADDING_BYTES {
            block[start..start + SHORT_LITERAL_BYTES].copy_from_slice(&self.0[..SHORT_LITERAL_BYTES]);
        } else if len != usize::from(LONG_BYTES) && self.0.len() >= len + Self::PADDING_BYTES {
            let mut done = 0;
            while done < len {
                block[start + done..][..WIDE_BYTES].copy_from_slice(&self.0[done..][..WIDE_BYTES]);
                done += WIDE_BYTES;
            }
        } else {
            return false;
        }
        self.0 = &self.0[len..];
        true
    }
}

impl Kernels {
    /// Appends the sequences of `batch` to the `done` bytes of `block`, and returns how many it ran. It stops before
    /// one that is long, near the end of the block, or wrong.
    pub fn run_sequences(
        self,
        batch: Batch<'_>,
        literals: &mut impl Literals,
        block: &mut [u8],
        done: &mut usize,
    ) -> usize {
        match self.tier() {
            #[cfg(target_arch = "x86_64")]
            // SAFETY: these tiers have AVX2.
            crate::kernels::Tier::Avx2 | crate::kernels::Tier::Avx512 => unsafe {
                run_with_avx2(batch, literals, block, done)
            },
            _ => run(batch, literals, block, done),
        }
    }
}

/// As parameters, `literals` and `block` are known not to overlap, so the one can stay in registers.
#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn run_with_avx2(batch: Batch<'_>, literals: &mut impl Literals, block: &mut [u8], done: &mut usize) -> usize {
    run(batch, literals, block, done)
}

#[inline(always)]
fn run(batch: Batch<'_>, literals: &mut impl Literals, block: &mut [u8], shared_done: &mut usize) -> usize {
    let count = batch.literal_bytes.len();
    let (literal_lengths, match_lengths) = (batch.literal_bytes, &batch.match_bytes[..count]);
    let distances = &batch.distances[..count + 1];
    let Some(limit) = block.len().checked_sub(SLACK_BYTES).filter(|limit| *shared_done <= *limit) else { return 0 };
    let (mut done, mut index) = (*shared_done, 0);
    while index < count {
        let (literal_bytes, match_bytes) = (usize::from(literal_lengths[index]), usize::from(match_lengths[index]));
        let (start, distance) = (done + literal_bytes, distances[index + 1] as usize);
        let end = start + match_bytes;
        if end > limit || distance > start {
            break;
        }
        // SAFETY: `done` is `end` at most, which is `SLACK_BYTES` or more before the end of the block.
        unsafe { assert_unchecked(done < done + SHORT_LITERAL_BYTES && done + SHORT_LITERAL_BYTES <= block.len()) };
        if match_bytes <= WIDE_BYTES && match_bytes <= distance {
            if !literals.put_quickly(block, done, literal_bytes, distances[index] as usize) {
                break;
            }
            // SAFETY: the source starts in the block, and both ranges end within the slack after `end`.
            unsafe { move_wide(block.as_mut_ptr().add(start), distance) };
        } else {
            if match_bytes == usize::from(LONG_BYTES)
                || distance == 0
                || !literals.put_quickly(block, done, literal_bytes, distances[index] as usize)
            {
                break;
            }
            // SAFETY: the source starts in the block and before the match, which has the slack after it.
            unsafe { copy_match(block.as_mut_ptr().add(start), match_bytes, distance) };
        }
        (done, index) = (end, index + 1);
    }
    *shared_done = done;
    index
}

/// # Safety
/// The bytes from `distance` before `target` to [`WIDE_BYTES`] after it must be in one block.
#[inline(always)]
unsafe fn move_wide(target: *mut u8, distance: usize) {
    // SAFETY: as the caller promises.
    unsafe { ptr::copy(target.sub(distance), target, WIDE_BYTES) }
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
    // SAFETY: each round starts before the end of the match, and writes `SLACK_BYTES` at most.
    unsafe {
        let (source, end) = (target.sub(distance), target.add(len));
        if distance >= WIDE_BYTES {
            while target < end {
                move_wide(target, distance);
                move_wide(target.add(WIDE_BYTES), distance);
                target = target.add(2 * WIDE_BYTES);
            }
        } else if let Some(&(repeater, step)) = PERIODS.get(distance) {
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
            let pattern = source.cast::<[u8; WIDE_BYTES]>().read();
            while target < end {
                for _ in 0..2 {
                    target.cast::<[u8; WIDE_BYTES]>().write(pattern);
                    target = target.add(distance);
                }
            }
        }
    }
}

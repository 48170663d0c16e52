//! Picks the best of a few candidates, without a branch for each.

use super::token::{MAX_MATCH_BYTES, Match};
use super::{PADDING_BYTES, Text, WINDOW_BYTES};
use crate::kernels::deflate::{COMPARED_BYTES, Cpu};

/// A candidate as one number, which is greater for a better one: its merit, above its offset in the window.
pub type Rank = usize;
const MERIT_SHIFT: u32 = 16;

/// What can be seen from one position: the window that ends there, and what follows.
#[derive(Clone, Copy)]
pub struct View<'a> {
    cpu: Cpu,
    bytes: &'a [u8; WINDOW_BYTES + PADDING_BYTES],
}

impl<'a> View<'a> {
    #[inline(always)]
    pub fn new(cpu: Cpu, text: Text<'a>, position: usize) -> Self {
        let bytes = &text.bytes[position - WINDOW_BYTES..position + PADDING_BYTES];
        Self { cpu, bytes: bytes.try_into().expect("the lengths are equal") }
    }

    /// The byte that is `ahead` of the position.
    #[inline(always)]
    pub fn byte(self, ahead: usize) -> u8 {
        self.bytes[WINDOW_BYTES + ahead]
    }

    /// A bit for each byte, from `ahead` on, in which the candidate at `offset` agrees.
    #[inline(always)]
    fn equal_bytes(self, offset: usize, ahead: usize) -> u32 {
        let at = |index: usize| self.bytes[index..index + COMPARED_BYTES].try_into().expect("the lengths are equal");
        self.cpu.equal_bytes(at(offset + ahead), at(WINDOW_BYTES + ahead))
    }

    /// How far the candidate at `offset` agrees, if it does so for `known` bytes.
    #[inline(always)]
    pub fn extend(self, offset: usize, mut known: usize) -> usize {
        while known < MAX_MATCH_BYTES {
            let more = self.equal_bytes(offset % WINDOW_BYTES, known).trailing_ones() as usize;
            known += more;
            if more < COMPARED_BYTES {
                break;
            }
        }
        known.min(MAX_MATCH_BYTES)
    }

    /// Ranks a candidate by its length, as far as one comparison shows it.
    #[inline(always)]
    pub fn rank(self, offset: usize) -> Rank {
        (self.equal_bytes(offset, 0).trailing_ones() as usize) << MERIT_SHIFT | offset
    }

    /// Whether the candidate of this [`rank`](Self::rank) has `len` bytes at least.
    #[inline(always)]
    pub fn reaches(rank: Rank, len: usize) -> bool {
        rank >= len << MERIT_SHIFT
    }

    /// The whole match of this [`rank`](Self::rank).
    #[inline(always)]
    pub fn matched(self, rank: Rank) -> Match {
        let (len, offset) = (rank >> MERIT_SHIFT, rank % WINDOW_BYTES);
        Match {
            len: if len == COMPARED_BYTES { self.extend(offset, len) } else { len },
            distance: WINDOW_BYTES - offset,
        }
    }

    /// Ranks a candidate that may differ in its first two bytes, by how far it reaches and how soon it starts.
    #[inline(always)]
    pub fn rank_late<const IS_LONG: bool>(self, offset: usize) -> Rank {
        let equal = self.equal_bytes(offset, 0);
        let (first_two, mut reach) = (equal as usize % 4, (equal | 3).trailing_ones() as usize);
        if IS_LONG && reach == COMPARED_BYTES {
            reach = self.extend(offset, reach);
        }
        (4 * (reach + first_two) + first_two) << MERIT_SHIFT | offset
    }

    /// The match of this [`rank_late`](Self::rank_late), after how many literals.
    #[inline(always)]
    pub fn matched_late(self, rank: Rank) -> (usize, Match) {
        let (merit, offset) = (rank >> MERIT_SHIFT, rank % WINDOW_BYTES);
        let (literals, reach) = ((3 - merit % 4).min(2), merit / 4 - merit % 4);
        let reach = if reach == COMPARED_BYTES { self.extend(offset, reach) } else { reach };
        (literals, Match { len: reach - literals, distance: WINDOW_BYTES - offset })
    }
}

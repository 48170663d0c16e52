//! Picks the best of a few candidates, without a branch for each.

use std::hint::select_unpredictable;

use super::text::{PADDING_BYTES, Text, WINDOW_BYTES};
use super::token::{MAX_MATCH_BYTES, Match};
use crate::kernels::deflate::{COMPARED_BYTES, Cpu};

/// A place in the window, little-endian: 0 is the furthest.
pub type Offset = [u8; 2];

/// A match may be taken for a position although it starts up to this many literals later.
pub const MAX_DELAY: usize = 2;
/// The most positions in a [`Batch`].
pub const BATCH_BYTES: usize = 16 * 1024;
/// Any 16 bits are an index from which a match can be compared, so that no offset needs a check.
const VIEW_BYTES: usize = (1 << 16) + MAX_MATCH_BYTES + COMPARED_BYTES;
const _: () = assert!(BATCH_BYTES + VIEW_BYTES <= WINDOW_BYTES + PADDING_BYTES);

/// Some positions of a text, which count from the first of them.
#[derive(Clone, Copy)]
pub struct Batch<'a> {
    cpu: Cpu,
    bytes: &'a [u8; BATCH_BYTES + VIEW_BYTES],
}

impl<'a> Batch<'a> {
    #[inline(always)]
    pub fn new(cpu: Cpu, text: Text<'a>, start: usize) -> Self {
        Self { cpu, bytes: chunk_at(text.bytes, start - WINDOW_BYTES) }
    }

    #[inline(always)]
    pub fn view(self, position: usize) -> View<'a> {
        View { cpu: self.cpu, bytes: chunk_at(self.bytes, position) }
    }
}

#[inline(always)]
fn chunk_at<const LEN: usize>(bytes: &[u8], start: usize) -> &[u8; LEN] {
    bytes[start..].first_chunk().expect("a text has padding")
}

/// The best candidate so far.
#[derive(Clone, Copy)]
pub struct Best {
    /// A bit for each byte that agrees, and one for the first that does not.
    agreed: u64,
    pub offset: u16,
}

impl Best {
    /// Its length, as far as one comparison shows it.
    #[inline(always)]
    pub fn len(self) -> usize {
        self.agreed.count_ones() as usize - 1
    }
}

/// What can be seen from one position: the window that ends there, and what follows.
#[derive(Clone, Copy)]
pub struct View<'a> {
    cpu: Cpu,
    bytes: &'a [u8; VIEW_BYTES],
}

impl View<'_> {
    /// The byte that is `ahead` of the position.
    #[inline(always)]
    pub fn byte(self, ahead: usize) -> u8 {
        self.bytes[WINDOW_BYTES + ahead]
    }

    /// Whether the candidate at `offset` agrees in four bytes, from `ahead` on.
    #[inline(always)]
    pub fn agrees(self, offset: Offset, ahead: usize) -> bool {
        let at = |index: usize| u32::from_le_bytes(*chunk_at(self.bytes, index + ahead));
        at(u16::from_le_bytes(offset).into()) == at(WINDOW_BYTES)
    }

    /// A bit for each byte, from `ahead` on, in which the candidate at `offset` agrees.
    #[inline(always)]
    fn equal_bytes(self, offset: u16, ahead: usize) -> u32 {
        self.cpu
            .equal_bytes(chunk_at(self.bytes, usize::from(offset) + ahead), chunk_at(self.bytes, WINDOW_BYTES + ahead))
    }

    /// The candidate at `offset`, as the first of a search.
    #[inline(always)]
    pub fn first(self, offset: Offset) -> Best {
        let offset = u16::from_le_bytes(offset);
        let equal = u64::from(self.equal_bytes(offset, 0));
        Best { agreed: equal ^ (equal + 1), offset }
    }

    /// The longest of `best` and `candidates`; of equals, the first.
    #[inline(always)]
    pub fn longest(self, mut best: Best, candidates: &[Offset]) -> Best {
        for &offset in candidates {
            let Best { agreed, offset } = self.first(offset);
            best.offset = select_unpredictable(agreed > best.agreed, offset, best.offset);
            best.agreed = best.agreed.max(agreed);
        }
        best
    }

    /// How far the candidate at `offset` agrees, if its first comparison showed `len` bytes.
    #[inline(always)]
    pub fn whole_len(self, offset: u16, mut len: usize) -> usize {
        if len < COMPARED_BYTES {
            return len;
        }
        while len < MAX_MATCH_BYTES {
            let equal = self.equal_bytes(offset, len);
            if equal != u32::MAX {
                return MAX_MATCH_BYTES.min(len + equal.trailing_ones() as usize);
            }
            len += COMPARED_BYTES;
        }
        MAX_MATCH_BYTES
    }

    /// Where the match at `offset` starts and ends, if it may start up to [`MAX_DELAY`] bytes late.
    #[inline(always)]
    pub fn delay_and_reach(self, offset: u16) -> (usize, usize) {
        let (equal, first_bytes) = (self.equal_bytes(offset, 0), (1 << MAX_DELAY) - 1);
        let delay = u32::BITS - (!equal & first_bytes).leading_zeros();
        (delay as usize, self.whole_len(offset, (equal | first_bytes).trailing_ones() as usize))
    }

    /// The match of `best`, however long.
    #[inline(always)]
    pub fn whole(self, best: Best) -> Match {
        Match { len: self.whole_len(best.offset, best.len()), distance: WINDOW_BYTES - usize::from(best.offset) }
    }
}

//! Lists the matches that the cheapest path is found among.

use super::tree::Tree;
use crate::codec::lz77::matching::common_bytes;
use crate::codec::room::Room;

/// No search starts this close to the end, where there is no whole word to hash.
const MARGIN_BYTES: usize = 8;
/// After this many bytes without a match of some length, only one position in many is searched.
const PATIENCE_BYTES: usize = 4096;
const WORTHY_MATCH_BYTES: usize = 5;
/// After the first long match, this many positions are tried for a better way to get as far. It must be less than any
/// `enough_bytes`.
pub const JUMP_DELAY_BYTES: usize = 16;
/// No rival to a longer match is looked for.
const MAX_RIVALLED_BYTES: usize = 1024;

/// A length of 255 at most, where 0 is a literal, above a distance.
#[derive(Clone, Copy)]
pub struct Step(pub u32);

impl Step {
    pub const LITERAL: Self = Self(0);
    const DISTANCE_BITS: u32 = 24;

    #[inline(always)]
    pub fn new(len: usize, distance: u32) -> Self {
        Self((len as u32) << Self::DISTANCE_BITS | distance)
    }

    #[inline(always)]
    pub fn len(self) -> usize {
        (self.0 >> Self::DISTANCE_BITS) as usize
    }

    #[inline(always)]
    pub fn distance(self) -> u32 {
        self.0 % (1 << Self::DISTANCE_BITS)
    }
}

pub struct Finder<'a> {
    block: &'a [u8],
    tree: Tree<'a>,
    enough_bytes: usize,
    /// The first position that has been neither given to the tree nor passed over.
    next: usize,
    last_find: usize,
    /// Where the latest long match lies.
    long_start: usize,
    long_end: usize,
}

impl<'a> Finder<'a> {
    pub fn new(block: &'a [u8], depth: usize, enough_bytes: usize, room: &'a mut Room) -> Self {
        let tree = Tree::new(block, depth, enough_bytes, room);
        Self { block, tree, enough_bytes, next: 1, last_find: 0, long_start: 0, long_end: 0 }
    }

    /// Lists the matches of the positions from `start` to `end`: for each, ever longer ones and then
    /// [`Step::LITERAL`]. `starts` says where each position's begin.
    pub fn list(&mut self, start: usize, end: usize, matches: &mut Vec<Step>, starts: &mut Vec<u32>) {
        let limit = self.block.len().saturating_sub(MARGIN_BYTES);
        // A match has carried the last piece this far.
        (self.next.max(start.saturating_sub(2 * self.enough_bytes))..start.min(limit))
            .for_each(|passed| self.tree.search(passed, |_, _| {}));
        (self.next, self.last_find) = (self.next.max(start), if self.next < start { start } else { self.last_find });
        matches.clear();
        starts.clear();
        let mut passed_over = Step::LITERAL;
        for position in start..end {
            starts.push(matches.len() as u32);
            if position < self.next || position >= limit {
                matches.extend((position < self.next && passed_over.len() > 0).then_some(passed_over));
            } else {
                let mut longest = Step::LITERAL;
                self.tree.search(position, |len, distance| {
                    longest = Step::new(len, distance as u32);
                    matches.push(longest);
                });
                passed_over = self.move_on(position, longest);
            }
            matches.push(Step::LITERAL);
        }
    }

    /// Passes over the middle of a long match, which it returns, and over most of what does not compress.
    #[inline(always)]
    fn move_on(&mut self, position: usize, longest: Step) -> Step {
        if longest.len() >= WORTHY_MATCH_BYTES {
            self.last_find = position;
        }
        if longest.len() < self.enough_bytes {
            self.next = position + 1 + ((position - self.last_find) / PATIENCE_BYTES).min(30);
            return Step::LITERAL;
        }
        let len = common_bytes(self.block, position - longest.distance() as usize, position);
        if position >= self.long_end {
            (self.long_start, self.long_end) = (position, position + len);
        }
        let is_inside = position >= self.long_start + JUMP_DELAY_BYTES || len > MAX_RIVALLED_BYTES;
        self.next = position + 1 + if is_inside { len.saturating_sub(2 * self.enough_bytes) } else { 0 };
        longest
    }
}

//! A trie as the by-node coder sees it: ranks for its leaves, and its flat subtrees as single steps.

use crate::prefix::lengths::{LEVELS, Lengths};

/// What a subtree does with its list. A *rank* is a leaf's place from left to right, so the leaves
/// of a subtree have consecutive ranks and every fork is a threshold.
#[derive(Clone, Copy)]
#[repr(align(8))]
pub enum Step {
    /// All its leaves lie `index_bits` below it, and it writes each symbol's rank less `first_rank`. So a leaf
    /// writes nothing. Its symbols are the plan's from `first_symbol` on.
    Flat { first_rank: u8, index_bits: u8, first_symbol: u16 },
    /// Writes a bit for each symbol, set if it goes right. `first_rank` is that of its left child.
    Fork { first_rank: u8, left: u16, right: u16 },
}

impl Step {
    #[inline]
    pub fn first_rank(self) -> u8 {
        let (Self::Flat { first_rank, .. } | Self::Fork { first_rank, .. }) = self;
        first_rank
    }
}

/// A row holds the symbols of one level. The slack spreads the rows' fronts over the cache.
const ROW_LEN: usize = 256 + 16;
const MAX_STEPS: usize = 2 * 256;
/// A flat subtree's height is 0 to 8.
const HEIGHTS: u32 = 9;
/// A product with it repeats a number of leaves in a field for each height.
const EVERY_LEVEL: u128 = ((1 << (HEIGHTS * HEIGHTS)) - 1) / ((1 << HEIGHTS) - 1);
/// This keeps bit h of field h.
const OWN_HEIGHTS: u128 = ((1 << ((HEIGHTS + 1) * HEIGHTS)) - 1) / ((2 << HEIGHTS) - 1);

/// The steps for a trie of bytes.
pub struct Plan {
    /// Children come before their parent, so the root is last.
    steps: [Step; MAX_STEPS],
    step_count: u16,
    /// With a row to spare, so that a whole table starts at any symbol.
    symbols: [[u8; ROW_LEN]; LEVELS + 1],
    leaves_per_level: [u16; LEVELS],
}

impl Default for Plan {
    fn default() -> Self {
        Self {
            steps: [Step::Flat { first_rank: 0, index_bits: 0, first_symbol: 0 }; MAX_STEPS],
            step_count: 0,
            symbols: [[0; ROW_LEN]; LEVELS + 1],
            leaves_per_level: [0; LEVELS],
        }
    }
}

impl Plan {
    /// Forgets the leaves and the steps.
    pub fn clear(&mut self) {
        (self.step_count, self.leaves_per_level) = (0, [0; LEVELS]);
    }

    /// Adds one of 256 leaves at most, to the right of the others at its level.
    #[inline]
    pub fn add_leaf(&mut self, level: usize, symbol: u8) {
        self.symbols[level][usize::from(self.leaves_per_level[level] as u8)] = symbol;
        self.leaves_per_level[level] += 1;
    }

    /// Replaces the plan with one for `lengths`. The heaviest leaves of a level get its tallest flat subtree, and so
    /// the fewest steps.
    pub fn set_lengths(&mut self, lengths: &Lengths) {
        self.clear();
        lengths.leaf_levels().rev().for_each(|(symbol, level)| self.add_leaf(level.into(), symbol));
        self.join_leaves();
    }

    /// Makes the steps for the leaves that were added, and says whether they make a trie.
    ///
    /// The leaves of a level make one flat subtree for each binary digit of their number. At each level such subtrees lie
    /// left of the forks, the shortest first.
    #[inline(always)]
    pub fn join_leaves(&mut self) -> bool {
        let mut rank = self.leaves_per_level.iter().sum::<u16>();
        // The first step that has no parent yet, and the end of the steps.
        let (mut orphan, mut end) = (0, 0);
        // Nine bits for this level and for each above: the heights of the subtrees that are known to have a root there.
        let mut heights_to_come = 0u128;
        // Level by level upwards, and each level from right to left.
        for level in 0..LEVELS {
            let level_start = end;
            while orphan + 1 < level_start {
                let (left, right) = (orphan + 1, orphan);
                self.set_step(end, Step::Fork { first_rank: self.step(left).first_rank(), left, right });
                (orphan, end) = (orphan + 2, end + 1);
            }
            if orphan < level_start {
                return false;
            }
            heights_to_come |= (u128::from(self.leaves_per_level[level]) * EVERY_LEVEL) & OWN_HEIGHTS;
            let mut heights = heights_to_come as u16 % (1 << HEIGHTS);
            heights_to_come >>= HEIGHTS;
            while let Some(height) = heights.checked_ilog2() {
                (heights, rank) = (heights ^ 1 << height, rank - (1 << height));
                let leaf_level = level - height as usize;
                let in_taller_subtrees = self.leaves_per_level[leaf_level] >> (height + 1) << (height + 1);
                let first_symbol = (leaf_level * ROW_LEN) as u16 + in_taller_subtrees;
                self.set_step(end, Step::Flat { first_rank: rank as u8, index_bits: height as u8, first_symbol });
                end += 1;
            }
            if rank == 0 && orphan + 1 == end {
                self.step_count = end;
                return true;
            }
        }
        false
    }

    /// Adds the leaf of `rank` to a plan that is built from left to right, with no regard to levels.
    #[inline]
    pub fn push_leaf(&mut self, rank: u8, symbol: u8) {
        self.symbols[0][usize::from(rank)] = symbol;
        self.push(Step::Flat { first_rank: rank, index_bits: 0, first_symbol: rank.into() });
    }

    /// Joins `left` with the latest step of such a plan. Two flat subtrees of one height become one.
    #[inline]
    pub fn push_parent(&mut self, left: u16) {
        let right = self.root();
        match (self.step(left), self.step(right)) {
            (Step::Flat { first_rank, index_bits, first_symbol }, Step::Flat { index_bits: right_bits, .. })
                if index_bits == right_bits =>
            {
                self.step_count -= 2;
                self.push(Step::Flat { first_rank, index_bits: index_bits + 1, first_symbol });
            }
            (left_step, _) => self.push(Step::Fork { first_rank: left_step.first_rank(), left, right }),
        }
    }

    #[inline]
    fn push(&mut self, step: Step) {
        self.set_step(self.step_count, step);
        self.step_count += 1;
    }

    #[inline]
    fn set_step(&mut self, index: u16, step: Step) {
        self.steps[usize::from(index) % MAX_STEPS] = step;
    }

    #[inline]
    pub fn root(&self) -> u16 {
        self.step_count - 1
    }

    #[inline]
    pub fn step(&self, index: u16) -> Step {
        self.steps[usize::from(index) % MAX_STEPS]
    }

    /// The table from an index in a flat subtree to its symbol.
    #[inline]
    pub fn symbols_from(&self, first_symbol: u16) -> &[u8; 256] {
        &self.symbols.as_flattened()[usize::from(first_symbol)..].as_chunks().0[0]
    }

    /// The table from a symbol to its rank.
    pub fn ranks(&self) -> [u8; 256] {
        let mut ranks = [0; 256];
        for &step in &self.steps[..self.step_count.into()] {
            if let Step::Flat { first_rank, index_bits, first_symbol } = step {
                for (index, &symbol) in self.symbols_from(first_symbol)[..1 << index_bits].iter().enumerate() {
                    ranks[usize::from(symbol)] = first_rank + index as u8;
                }
            }
        }
        ranks
    }
}

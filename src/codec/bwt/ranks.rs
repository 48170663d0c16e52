//! Ranks bytes by how often they have come of late. Move-to-front goes by the last time alone, and its
//! ranks take about 5% more.
//!
//! Each run adds to its byte's weight, and what it adds grows, so that earlier runs count for ever less.
//! Only that byte can move in the list, and only up.

use crate::kernels::bwt::{KEYS, KeyList, Vectors};

/// The bytes in the list. The last rank stands for any byte that has no lower one.
pub const RANKS: usize = KEYS;
pub const ESCAPE: usize = RANKS - 1;
/// After this many runs the weights are scaled down.
pub const ROUND_RUNS: usize = 64;
/// What the first run of a round adds to a weight. It grows about eightfold in a round.
const FIRST_GAIN: i32 = 512;
const SCALE_BITS: u32 = 3;

const HABIT_SHIFT: u32 = 8;
const WEIGHT_SHIFT: u32 = 14;

/// What each run of a round adds.
static GAINS: [i32; ROUND_RUNS] = {
    let (mut gains, mut gain, mut run) = ([0; ROUND_RUNS], FIRST_GAIN, 0);
    while run < ROUND_RUNS {
        (gains[run], gain, run) = (gain << WEIGHT_SHIFT, gain + gain / 32, run + 1);
    }
    gains
};

/// From the top: a weight of 17 bits, a [`habit`](Self::habit) of 6, and a byte. A byte leaves the list for
/// the length of its run, so it gains at every other run at most, and its weight stays under 70,000.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Key(i32);

impl Key {
    /// A byte with no history.
    #[inline(always)]
    pub fn new(byte: u8) -> Self {
        Self(byte.into())
    }

    #[inline(always)]
    pub fn byte(self) -> u8 {
        self.0 as u8
    }

    /// A moving average of the sizes of this byte's runs.
    #[inline(always)]
    pub fn habit(self) -> u32 {
        (self.0 as u32 % (1 << WEIGHT_SHIFT)) >> HABIT_SHIFT
    }

    /// The key after a run whose length has this `size`, as the `run`th of its round.
    #[inline(always)]
    pub fn after_run(self, run: usize, size: u32) -> Self {
        let habit_change = (size as i32 - self.habit() as i32) >> 2;
        Self(self.0 + GAINS[run % ROUND_RUNS] + (habit_change << HABIT_SHIFT))
    }

    /// The key in the next round, with `bonus` added to its weight.
    #[inline(always)]
    pub fn scaled(self, bonus: i32) -> Self {
        Self(((self.0 >> (WEIGHT_SHIFT + SCALE_BITS)) + bonus) << WEIGHT_SHIFT | self.0 & ((1 << WEIGHT_SHIFT) - 1))
    }
}

/// The keys of the bytes that rank, from the highest down.
#[derive(Default)]
pub struct List(KeyList);

impl List {
    #[inline(always)]
    pub fn get(&self, rank: usize) -> Key {
        Key(self.0.get(rank))
    }

    /// The rank of a key in the list; [`ESCAPE`] for one that is lower than them all.
    #[inline(always)]
    pub fn rank(&self, vectors: Vectors, key: Key) -> usize {
        self.0.rank(vectors, key.0).min(ESCAPE)
    }

    /// Takes `leaving` out, and puts `entering` where it belongs.
    #[inline(always)]
    pub fn replace(&mut self, vectors: Vectors, leaving: Key, entering: Key) {
        self.0.replace(vectors, leaving.0, entering.0);
    }

    /// Scales the weights down. A bonus for rank keeps the order of those that would come out equal.
    #[inline(always)]
    pub fn start_round(&mut self) {
        self.0.map(|key, rank| Key(key).scaled((ESCAPE - rank) as i32).0);
    }
}

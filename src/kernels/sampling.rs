//! Counting from a sample: drawing it, and finding the byte values that it missed.

use super::{GROUP_LEN, Group, Kernels};

/// The stretches of [`COINS`] that decide a group's draws begin at one of these places. It is prime, so that the draws
/// do not repeat with the rows of a table.
const COIN_STARTS: usize = 251;
/// Bytes of all zeros or all ones, tossed once and for all by a linear congruential generator.
static COINS: [u8; COIN_STARTS + 2 * GROUP_LEN] = {
    let (mut coins, mut state, mut index) = ([0; COIN_STARTS + 2 * GROUP_LEN], 1u64, 0);
    while index < coins.len() {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        coins[index] = (state as i64 >> 63) as u8;
        index += 1;
    }
    coins
};

/// A set of byte values, laid out for shuffles. For each half of the values, and in it each low nibble, a byte has one
/// bit for each high nibble.
#[derive(Default)]
pub(super) struct ByteGrid(pub [[u8; 16]; 2]);

impl ByteGrid {
    #[inline]
    fn insert_if(&mut self, byte: u8, is_member: bool) {
        self.0[usize::from(byte >> 7)][usize::from(byte & 15)] |= u8::from(is_member) << (byte >> 4 & 7);
    }

    #[inline]
    pub fn contains(&self, byte: u8) -> bool {
        self.0[usize::from(byte >> 7)][usize::from(byte & 15)] >> (byte >> 4 & 7) & 1 == 1
    }
}

impl Kernels {
    /// Draws each byte of `sample` from the same place in one of four groups, as if at random. Neighbours are drawn
    /// apart, so that a run or a record weighs no more in the sample than in the data.
    pub fn thin(self, bytes: &[[Group; 4]], sample: &mut [Group]) {
        self.run(
            #[inline(always)]
            || {
                let mut start = 0;
                for (drawn, four) in sample.iter_mut().zip(bytes) {
                    let coins = &COINS[start..][..2 * GROUP_LEN];
                    let toss = |coin: u8, heads: u8, tails: u8| coin & (heads ^ tails) ^ tails;
                    *drawn = std::array::from_fn(|place| {
                        let pair = |first: usize| toss(coins[place], four[first][place], four[first + 1][place]);
                        toss(coins[GROUP_LEN + place], pair(0), pair(2))
                    });
                    start = if start < 101 { start + COIN_STARTS - 101 } else { start - 101 };
                }
            },
        );
    }

    /// Raises from 0 to 1 the count of each value that occurs in `bytes`.
    pub fn count_strangers(self, bytes: &[u8], counts: &mut [u32; 256]) {
        let (mut known, (mut groups, tail)) = (ByteGrid::default(), bytes.as_chunks());
        for (high, row) in (0..).zip(counts.as_chunks::<16>().0) {
            (0..).zip(row).for_each(|(low, &count)| known.insert_if(high << 4 | low, count > 0));
        }
        // SAFETY: `self` proves the instruction set, and any length will do.
        while let Some((index, strangers)) = unsafe { (self.0.find_stranger)(groups, &known) } {
            groups = &groups[index..];
            let byte = groups[0][strangers.trailing_zeros() as usize];
            known.insert_if(byte, true);
            counts[usize::from(byte)] = 1;
        }
        tail.iter().for_each(|&byte| counts[usize::from(byte)] = counts[usize::from(byte)].max(1));
    }
}

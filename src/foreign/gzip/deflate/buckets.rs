//! Finds earlier positions that may start with the same few bytes.
//!
//! A bucket is one word that holds its latest four positions. Positions are entered ahead of the parser, in a
//! loop with no branches, and each keeps a copy of the bucket as it found it. So a search follows no chain:
//! its four comparisons start at once.

use std::ops::Range;

use super::{Text, WINDOW_BYTES};
use crate::kernels::deflate::Cpu;

/// How many positions a bucket holds.
pub const WAYS: usize = 4;
/// How many of the latest positions keep their copies.
pub const KEPT_POSITIONS: usize = 2048;
const HASH_BITS: u32 = 14;
pub const GROUP_POSITIONS: usize = 8;
/// A 1 in each of a bucket's four places.
const EACH: u64 = 0x0001_0001_0001_0001;
/// Set in every place, so that subtracting a position borrows nothing from the next.
const GUARD: usize = WINDOW_BYTES;

/// The positions with one hash, for hashes of one length.
pub struct Buckets {
    buckets: Box<[u64; 1 << HASH_BITS]>,
    found: Box<[u64; KEPT_POSITIONS]>,
    hashed_bytes: usize,
}

impl Default for Buckets {
    fn default() -> Self {
        Self { buckets: zeros(), found: zeros(), hashed_bytes: 0 }
    }
}

fn zeros<const LEN: usize>() -> Box<[u64; LEN]> {
    vec![0; LEN].try_into().expect("the lengths are equal")
}

impl Buckets {
    /// Forgets everything, and hashes `hashed_bytes`, up to 8, from here on.
    pub fn start(&mut self, text: Text, hashed_bytes: usize) {
        self.buckets.fill(EACH * u64::from((text.first | GUARD) as u16));
        self.hashed_bytes = hashed_bytes;
    }

    pub fn hashed_bytes(&self) -> usize {
        self.hashed_bytes
    }

    /// Enters `positions`, which must follow those entered before.
    pub fn enter(&mut self, cpu: Cpu, text: Text, positions: Range<usize>) {
        // Its low zeros shift out the bytes that are not hashed.
        let multiplier = 0x9E37_79B1_85EB_CA87u64 << (8 * (8 - self.hashed_bytes));
        let (buckets, found) = (&mut *self.buckets, &mut *self.found);
        cpu.run(
            #[inline(always)]
            move |_| {
                for start in positions.step_by(GROUP_POSITIONS) {
                    let bytes: &[u8; GROUP_POSITIONS + 8] =
                        text.bytes[start..].first_chunk().expect("there is padding");
                    let found =
                        &mut found.as_chunks_mut::<GROUP_POSITIONS>().0[start % KEPT_POSITIONS / GROUP_POSITIONS];
                    let first = u64::from((start | GUARD) as u16);
                    for index in 0..GROUP_POSITIONS {
                        let word = u64::from_le_bytes(*bytes[index..].first_chunk().expect("8 bytes follow"));
                        let bucket = &mut buckets[(word.wrapping_mul(multiplier) >> (64 - HASH_BITS)) as usize];
                        found[index] = *bucket;
                        *bucket = (*bucket << 16) + first + index as u64;
                    }
                }
            },
        );
    }

    /// The candidates for `position`, as offsets in the window that ends there.
    ///
    /// A position is known only modulo the window, so one that has left it turns into another that is inside.
    /// That is as harmless as any other candidate that does not match.
    #[inline(always)]
    pub fn candidates(&self, position: usize) -> [usize; WAYS] {
        let offsets = self.found[position % KEPT_POSITIONS] - EACH * (position % WINDOW_BYTES) as u64;
        [0, 16, 32, 48].map(|shift| (offsets >> shift) as usize % WINDOW_BYTES)
    }
}

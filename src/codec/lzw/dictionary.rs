//! The compressor's hash table, from a known string and a symbol to the string that is one longer.
//!
//! A string's place depends on a hash of its symbols, and not on its prefix's code. The processor can
//! so fetch the places for the next few symbols without waiting for this one's answer.

use super::Code;

/// Two slots, which are compared without a branch. A slot is a prefix's code above the string's own, or
/// 0 if it is free. The last symbol need not be kept: strings with one prefix start their searches
/// further apart than any search goes.
type Bucket = [u32; 2];

/// Enough to keep the searches for different symbols several buckets apart.
const MIN_BUCKETS: usize = 8 * 256;
/// A string that finds no free slot in this many buckets is not kept. That is harmless, since its code
/// is then merely never written, and it bounds the work for a symbol on any input.
const MAX_PROBES: usize = 32;
const HASH_MULTIPLIER: u32 = 0x9E37_79B1;

/// A string that has a code.
#[derive(Clone, Copy)]
pub struct Phrase {
    code: u32,
    hash: u32,
}

impl Phrase {
    #[inline(always)]
    pub fn single(symbol: u8) -> Self {
        Self { code: 0, hash: 0 }.extended(symbol, symbol.into())
    }

    #[inline(always)]
    pub fn code(self) -> Code {
        self.code as Code
    }

    #[inline(always)]
    fn extended(self, symbol: u8, code: u32) -> Self {
        Self { code, hash: (self.hash ^ (u32::from(symbol) + 1)).wrapping_mul(HASH_MULTIPLIER) }
    }
}

/// The bucket where a string that was not found can go; past the table's end if there is none.
pub struct Vacancy(usize);

#[derive(Default)]
pub struct Dictionary(Vec<Bucket>);

impl Dictionary {
    /// Empties the table, and gives it a bucket per code. More would collide less, and outgrow L2.
    pub fn reset(&mut self, max_bits: u32) {
        self.0.clear();
        self.0.resize((1 << max_bits).max(MIN_BUCKETS), [0; 2]);
    }

    /// How much memory it holds.
    pub fn bytes(&self) -> usize {
        self.0.capacity() * size_of::<Bucket>()
    }

    /// The table in a form that a loop can keep in registers.
    #[inline(always)]
    pub fn view(&mut self) -> View<'_> {
        assert!(self.0.len() >= MIN_BUCKETS);
        View { symbol_stride: self.0.len() / 256 - 1, buckets: &mut self.0 }
    }
}

pub struct View<'a> {
    buckets: &'a mut [Bucket],
    symbol_stride: usize,
}

impl View<'_> {
    #[inline(always)]
    pub fn find(&self, prefix: Phrase, symbol: u8) -> Result<Phrase, Vacancy> {
        let first = (prefix.hash >> Code::BITS) as usize + usize::from(symbol) * self.symbol_stride;
        // The first bucket nearly always settles it, so it is kept out of the loop and its counting.
        self.look_in(first, prefix, symbol).unwrap_or_else(|| {
            let mut later = first + 1..first + self.symbol_stride.min(MAX_PROBES);
            later.find_map(|place| self.look_in(place, prefix, symbol)).unwrap_or(Err(Vacancy(usize::MAX)))
        })
    }

    /// `None` if the bucket is full of other strings.
    #[inline(always)]
    fn look_in(&self, place: usize, prefix: Phrase, symbol: u8) -> Option<Result<Phrase, Vacancy>> {
        let place = place & (self.buckets.len() - 1);
        // Only a slot with this prefix comes out small, as its own code less one.
        let [one, other] = self.buckets[place].map(|slot| slot.wrapping_sub(prefix.code << Code::BITS | 1));
        if one.min(other) < u32::from(Code::MAX) {
            Some(Ok(prefix.extended(symbol, one.min(other) + 1)))
        } else {
            (self.buckets[place][1] == 0).then_some(Err(Vacancy(place)))
        }
    }

    /// `code` must not be 0.
    #[inline(always)]
    pub fn insert(&mut self, vacancy: Vacancy, prefix: Phrase, code: Code) {
        if let Some(bucket) = self.buckets.get_mut(vacancy.0) {
            *bucket = [prefix.code << Code::BITS | u32::from(code), bucket[0]];
        }
    }
}

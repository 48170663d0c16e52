//! The heart of LZW: find the longest known string, give its code, and learn it one symbol longer.

use super::Code;

/// Slots that are compared at once, with no branch to mispredict when strings collide.
const BUCKET_SLOTS: usize = 2;
/// More give fewer full buckets, and a table too large for L2.
const SLOTS_PER_CODE: usize = 2;
/// Enough to keep the searches for different symbols several buckets apart.
const MIN_BUCKETS: usize = 8 * 256;
const HASH_MULTIPLIER: u32 = 0x9E37_79B1;
/// A string that finds no free slot in this many buckets is not kept. That is harmless, since its code is
/// then merely never written, and it bounds the work for a symbol on any input.
const MAX_PROBES: usize = 32;

/// A dictionary, and the match in progress.
///
/// A string's slot depends on a hash of its symbols, and not on its prefix's code. The processor can
/// so fetch the slots for the next few symbols without waiting for this one's answer.
#[derive(Default)]
pub struct Matcher {
    /// The prefix's code above the string's own; 0 if free. The last symbol need not be kept: strings
    /// with one prefix start their searches further apart than any search goes.
    buckets: Vec<[u32; BUCKET_SLOTS]>,
    first_learned: u32,
    next_code: u32,
    code_limit: u32,
    /// The code and hash of the match so far.
    current: Option<(u32, u32)>,
}

impl Matcher {
    /// Codes below `alphabet_size`, which is 1 or more, stand for themselves or are the caller's to
    /// reserve. Learned codes follow them, up to 2^`max_bits`, with `max_bits` from 10 to 16.
    pub fn new(alphabet_size: u32, max_bits: u32) -> Self {
        let mut matcher = Self::default();
        matcher.start(alphabet_size, max_bits);
        matcher
    }

    /// Like [`new`](Self::new), in the memory that is there.
    pub fn start(&mut self, alphabet_size: u32, max_bits: u32) {
        self.buckets.clear();
        self.buckets.resize(((SLOTS_PER_CODE << max_bits) / BUCKET_SLOTS).max(MIN_BUCKETS), [0; BUCKET_SLOTS]);
        (self.first_learned, self.next_code, self.code_limit, self.current) =
            (alphabet_size, alphabet_size, 1 << max_bits, None);
    }

    /// Forgets all learned strings. Call [`finish`](Self::finish) first.
    pub fn clear(&mut self) {
        self.start(self.first_learned, self.code_limit.ilog2());
    }

    /// The code that the next learned string gets; `None` if the dictionary is full.
    pub fn next_code(&self) -> Option<u32> {
        Some(self.next_code).filter(|&code| code < self.code_limit)
    }

    /// Hands out the code of each match that ends within `symbols`. Each also teaches the dictionary,
    /// until it is full, that match followed by the next symbol.
    #[inline(never)]
    pub fn feed(&mut self, symbols: &[u8], mut emit: impl FnMut(Code)) {
        let extended = |hash: u32, symbol: u8| (hash ^ (u32::from(symbol) + 1)).wrapping_mul(HASH_MULTIPLIER);
        let single = |symbol: u8| (u32::from(symbol), extended(0, symbol));
        let mut symbols = symbols.iter().copied();
        let Some((mut code, mut hash)) = self.current.or_else(|| symbols.next().map(single)) else { return };
        let (buckets, mut next_code, code_limit) = (&mut self.buckets[..], self.next_code, self.code_limit);
        let Some(mask) = buckets.len().checked_sub(1) else { return };
        let symbol_stride = buckets.len() / 256 - 1;
        'symbols: for symbol in symbols {
            let mut place = (hash >> 15) as usize + usize::from(symbol) * symbol_stride;
            for _ in 0..symbol_stride.clamp(1, MAX_PROBES) {
                let bucket = &mut buckets[place & mask];
                // Only the slot with this prefix comes out small, as its own code less one.
                let least = bucket.iter().fold(u32::MAX, |least, slot| least.min(slot.wrapping_sub(code << 16 | 1)));
                if least < Code::MAX.into() {
                    (code, hash) = (least + 1, extended(hash, symbol));
                    continue 'symbols;
                } else if bucket[BUCKET_SLOTS - 1] == 0 {
                    if next_code < code_limit {
                        bucket.copy_within(..BUCKET_SLOTS - 1, 1);
                        bucket[0] = code << 16 | next_code;
                    }
                    break;
                }
                place += 1;
            }
            emit(code as Code);
            next_code += u32::from(next_code < code_limit);
            (code, hash) = single(symbol);
        }
        (self.current, self.next_code) = (Some((code, hash)), next_code);
    }

    /// Ends the match in progress, and gives its code.
    pub fn finish(&mut self) -> Option<Code> {
        self.current.take().map(|(code, _)| code as Code)
    }
}

//! The heart of LZW: find the longest known string, give its code, and learn it one symbol longer.

use super::Code;

/// Slots per code, as a power of two. More give fewer collisions, and a table too large for L2.
const SPARE_BITS: u32 = 2;
const HASH_MULTIPLIER: u32 = 0x9E37_79B1;
/// A string that finds no free slot within this many is not kept. That is harmless, since its code is
/// then merely never written, and it bounds the work for a symbol on any input.
const MAX_PROBES: usize = 64;

/// A dictionary, and the match in progress.
///
/// A string's slot depends on a hash of its symbols, and not on its prefix's code. The processor can
/// so fetch the slots for the next few symbols without waiting for this one's answer.
#[derive(Default)]
pub struct Matcher {
    /// The prefix's code above the string's own; 0 if free. The last symbol need not be kept: strings
    /// with one prefix start their searches further apart than any search goes.
    slots: Vec<u32>,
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
        self.slots.clear();
        self.slots.resize(1 << (max_bits + SPARE_BITS), 0);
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
    #[inline]
    pub fn feed(&mut self, symbols: &[u8], mut emit: impl FnMut(Code)) {
        let extended =
            |hash: u32, symbol: u8| (hash.rotate_left(5) ^ (u32::from(symbol) + 1)).wrapping_mul(HASH_MULTIPLIER);
        let single = |symbol: u8| (u32::from(symbol), extended(0, symbol));
        let mut symbols = symbols.iter().copied();
        let Some((mut code, mut hash)) = self.current.or_else(|| symbols.next().map(single)) else { return };
        let (slots, mut next_code) = (&mut self.slots[..], self.next_code);
        let (mask, hash_shift) = (slots.len() - 1, u32::BITS - slots.len().ilog2());
        let symbol_stride = slots.len() / 256 - 1;
        'symbols: for symbol in symbols {
            let mut place = (hash >> hash_shift) as usize + usize::from(symbol) * symbol_stride;
            let give_up = place + symbol_stride.min(MAX_PROBES);
            loop {
                let slot = &mut slots[place & mask];
                if *slot == 0 {
                    *slot = if next_code < self.code_limit { code << 16 | next_code } else { 0 };
                    break;
                } else if *slot >> 16 == code {
                    (code, hash) = (*slot & 0xFFFF, extended(hash, symbol));
                    continue 'symbols;
                }
                place += 1;
                if place == give_up {
                    break;
                }
            }
            emit(code as Code);
            next_code += u32::from(next_code < self.code_limit);
            (code, hash) = single(symbol);
        }
        (self.current, self.next_code) = (Some((code, hash)), next_code);
    }

    /// Ends the match in progress, and gives its code.
    pub fn finish(&mut self) -> Option<Code> {
        self.current.take().map(|(code, _)| code as Code)
    }
}

//! Writes bits in deflate's order: each byte is filled from its lowest bit up.

/// The most bits that one step may add, since up to 7 are waiting in the word.
pub(super) const MAX_STEP_BITS: u32 = 56;

/// Up to 24 bits to write, above their number in the lowest byte.
#[derive(Clone, Copy, Default)]
#[repr(transparent)]
pub struct Field(u32);

impl Field {
    /// `value`, which must fit, in `bits` bits.
    #[inline(always)]
    pub fn new(value: u32, bits: u32) -> Self {
        debug_assert!(bits <= 24 && value >> bits == 0);
        Self(value << 8 | bits)
    }

    #[inline(always)]
    pub fn value(self) -> u64 {
        (self.0 >> 8).into()
    }

    #[inline(always)]
    pub fn bits(self) -> u32 {
        self.0 & 0xFF
    }

    #[inline(always)]
    pub fn followed_by(self, next: Self) -> Self {
        Self::new((self.value() | next.value() << self.bits()) as u32, self.bits() + next.bits())
    }
}

/// What to write for a token: the head that its low 9 bits choose, the distance that the next 5 choose, and as
/// many raw bits as that distance has, from its high half.
pub struct TokenFields {
    pub heads: [Field; 512],
    pub distances: [Field; 32],
    pub raw_bits: [u8; 32],
}

impl TokenFields {
    /// A token's bits, and their number.
    #[inline(always)]
    fn spell(&self, token: u32) -> (u64, u32) {
        let (head, class) = (self.heads[token as usize % 512], (token as usize >> 9) % 32);
        let distance = self.distances[class];
        let tail = distance.value() | u64::from(token >> 16) << distance.bits();
        (head.value() | tail << head.bits(), head.bits() + distance.bits() + u32::from(self.raw_bits[class]))
    }
}

/// A place in some room for bits. It panics if fewer than [`SLACK_BYTES`](Self::SLACK_BYTES) are left.
#[derive(Default)]
pub struct BitSink<'a> {
    pub(super) room: &'a mut [u8],
    pub(super) whole_bytes: usize,
    /// The bits of the byte that is not whole yet. They are in the room too.
    pub(super) waiting: u64,
    pub(super) waiting_bits: u32,
}

impl<'a> BitSink<'a> {
    /// How far past its last bit it may write.
    pub const SLACK_BYTES: usize = 64;

    pub fn new(room: &'a mut [u8]) -> Self {
        Self { room, whole_bytes: 0, waiting: 0, waiting_bits: 0 }
    }

    #[inline(always)]
    pub fn put(&mut self, field: Field) {
        self.step(field.value(), field.bits());
    }

    /// Fills the byte with zeros, and copies `bytes` after it.
    pub fn put_bytes(&mut self, bytes: &[u8]) {
        self.step(0, self.waiting_bits.wrapping_neg() % 8);
        self.room[self.whole_bytes..][..bytes.len()].copy_from_slice(bytes);
        self.whole_bytes += bytes.len();
    }

    pub fn is_at_byte_boundary(&self) -> bool {
        self.waiting_bits == 0
    }

    /// How many bytes have been written to.
    pub fn finish(self) -> usize {
        self.whole_bytes + usize::from(self.waiting_bits > 0)
    }

    #[inline(always)]
    pub(super) fn step(&mut self, value: u64, bits: u32) {
        debug_assert!(bits <= MAX_STEP_BITS);
        let (word, word_bits) = (self.waiting | value << self.waiting_bits, self.waiting_bits + bits);
        self.room[self.whole_bytes..self.whole_bytes + 8].copy_from_slice(&word.to_le_bytes());
        self.whole_bytes += word_bits as usize / 8;
        (self.waiting, self.waiting_bits) = (word >> (word_bits & 56), word_bits % 8);
    }

    /// Two values, in one step if they fit, as they nearly always do.
    #[inline(always)]
    fn step_pair(&mut self, first: (u64, u32), second: (u64, u32)) {
        if first.1 + second.1 <= MAX_STEP_BITS {
            self.step(first.0 | second.0 << first.1, first.1 + second.1);
        } else {
            self.step(first.0, first.1);
            self.step(second.0, second.1);
        }
    }

    #[inline(always)]
    pub(super) fn put_tokens(&mut self, tokens: &[u32], fields: &TokenFields) {
        // A local copy stays in registers.
        let mut sink = std::mem::take(self);
        let (pairs, rest) = tokens.as_chunks();
        for &[first, second] in pairs {
            sink.step_pair(fields.spell(first), fields.spell(second));
        }
        for &token in rest {
            sink.step_pair(fields.spell(token), (0, 0));
        }
        *self = sink;
    }

    #[inline(always)]
    pub(super) fn put_literals(&mut self, bytes: &[u8], fields: &TokenFields) {
        let values: [u16; 256] = std::array::from_fn(|byte| fields.heads[byte].value() as u16);
        let widths: [u8; 256] = std::array::from_fn(|byte| fields.heads[byte].bits() as u8);
        let spell = |three: [u8; 3]| {
            three.iter().fold((0, 0), |(value, bits), &byte| {
                (value | u64::from(values[usize::from(byte)]) << bits, bits + u32::from(widths[usize::from(byte)]))
            })
        };
        let mut sink = std::mem::take(self);
        let (sixes, rest) = bytes.as_chunks();
        for &[a, b, c, d, e, f] in sixes {
            sink.step_pair(spell([a, b, c]), spell([d, e, f]));
        }
        for &byte in rest {
            sink.put(fields.heads[usize::from(byte)]);
        }
        *self = sink;
    }
}

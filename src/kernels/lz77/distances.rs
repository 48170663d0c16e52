//! A distance is a code byte and some raw bits. The first codes repeat the distance of an earlier sequence.
//!
//! No distance changes how a later one is spelled, so both directions work on many at once.

use crate::kernels::Kernels;

/// Code k, below this, repeats the distance from k + 1 sequences ago.
pub const RECENT_CODES: usize = 8;
/// No code has more raw bits.
pub const MAX_RAW_BITS: u32 = 23;

/// The bytes of raw bits that [`Kernels::read_distances`] may look at, for this many codes.
pub const fn raw_room_bytes(code_count: usize) -> usize {
    3 * code_count + 32
}

/// Which bits of a distance go into its code, beside its number of binary digits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Shape {
    /// Those after the leading 1.
    pub top_bits: u32,
    /// The lowest, which are not random where records are aligned.
    pub low_bits: u32,
}

impl Shape {
    /// More in all would need more than 256 codes.
    pub const MAX_BITS: u32 = 3;

    /// The code and the raw bits of a `distance` of 1 to 2^23.
    #[inline(always)]
    pub fn spell(self, distance: u32) -> (u32, u32) {
        let high = ((distance - 1) >> self.low_bits) + (1 << self.top_bits);
        // A float holds the number of digits and then the top bits, and vectors can convert to one.
        let class = ((high as i32 as f32).to_bits() >> (23 - self.top_bits)) - ((127 + self.top_bits) << self.top_bits);
        let code = RECENT_CODES as u32 + (class << self.low_bits | (distance - 1) & ((1 << self.low_bits) - 1));
        (code, high & !(u32::MAX.wrapping_shl(class >> self.top_bits)))
    }

    /// How many raw bits go with `code`.
    #[inline(always)]
    pub fn raw_bits(self, code: u8) -> u32 {
        u32::from(code.saturating_sub(RECENT_CODES as u8)) >> (self.top_bits + self.low_bits)
    }

    /// The distance of a `code` that is not recent, where its raw bits are the lowest of `raw`.
    #[inline(always)]
    fn distance(self, code: u8, raw: u32) -> u32 {
        let (class, raw_bits) = (u32::from(code.saturating_sub(RECENT_CODES as u8)), self.raw_bits(code));
        let top = 1 << self.top_bits;
        let high = (top | (class >> self.low_bits) & (top - 1)) << raw_bits | raw & ((1 << raw_bits) - 1);
        ((high - top) << self.low_bits | class & ((1 << self.low_bits) - 1)) + 1
    }
}

impl Kernels {
    /// Works out the distance of each of `codes`, with the raw bits from `first_bit`, below 8, of `raw`. They go into
    /// `distances` after the [`RECENT_CODES`] earlier ones at its front.
    ///
    /// Returns the bit after the last that it used, or `None` if a code has more than [`MAX_RAW_BITS`].
    pub fn read_distances(
        self,
        shape: Shape,
        codes: &[u8],
        raw: &[u8],
        first_bit: usize,
        distances: &mut [u32],
    ) -> Option<usize> {
        assert!(shape.top_bits + shape.low_bits <= Shape::MAX_BITS && first_bit < 8);
        assert!(raw.len() >= raw_room_bytes(codes.len()) && distances.len() >= RECENT_CODES + codes.len());
        if shape.raw_bits(codes.iter().fold(0, |most, &code| most.max(code))) > MAX_RAW_BITS {
            return None;
        }
        let (done, mut bit) = match () {
            #[cfg(target_arch = "x86_64")]
            () if super::avx2::Avx2::of(self).is_some() => {
                let (groups, distances) = (codes.as_chunks().0, distances.as_chunks_mut().0);
                // SAFETY: the tier has AVX2 and BMI, and the lengths and codes are checked above.
                (size_of_val(groups), unsafe { super::avx2::read_distances(shape, groups, raw, first_bit, distances) })
            }
            () => (0, first_bit),
        };
        for (index, &code) in codes.iter().enumerate().skip(done) {
            let word = u32::from_le_bytes(raw[bit / 8..bit / 8 + 4].try_into().unwrap_or_default());
            let recent = distances[index + (RECENT_CODES - 1 - usize::from(code) % RECENT_CODES)];
            let spelled = shape.distance(code, word >> (bit % 8));
            distances[index + RECENT_CODES] =
                std::hint::select_unpredictable(usize::from(code) < RECENT_CODES, recent, spelled);
            bit += shape.raw_bits(code) as usize;
        }
        Some(bit)
    }
}

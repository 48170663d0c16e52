//! When to clear the dictionary. Readers need not know the rule.

use super::Code;

/// A full dictionary is dropped once it has fallen behind by this many bits, times the square root of its size, as
/// chance grows. More is slower to follow a change in the data; fewer clears on steady data for no reason.
const FULL_EXCESS_BITS: f32 = 6.0;
/// One that has lasted is on steady data, so it may fall behind by this much more for each code that it has given
/// for each entry, up to [`MAX_AGE`].
const EXCESS_BITS_PER_AGE: f32 = 20.0;
const MAX_AGE: f32 = 4.0;
/// A full dictionary falls behind at this multiple of its average, so that one that drifts slowly is dropped too.
const FULL_TOLERANCE: f32 = 0.995;
/// A growing dictionary still has room for new data, so it falls behind only at this multiple of its average.
const GROWING_TOLERANCE: f32 = 1.1;
/// A young one is allowed this many bits a byte more, which shrink to none when it is [`GROWN`].
const YOUNG_SLACK_BITS: f32 = 2.0;
const GROWN: f32 = 0.75;
const GROWING_EXCESS_BITS: f32 = 26.0;
/// A younger dictionary has no record to speak of. libarchive also misreads a `.Z` file that is
/// cleared within 256 codes.
const MIN_JUDGED_CODES: f32 = 1536.0;
/// A full dictionary's use is judged after one code for each this many entries.
const ENTRIES_PER_JUDGED_CODE: usize = 16;
/// If more of those codes than this are repeats, a few strings do all the work.
const MAX_REPEATS_PERCENT: usize = 62;

/// How one dictionary has done since it was cleared.
#[derive(Default)]
pub struct Record {
    bytes: f32,
    codes: f32,
    bits: f32,
    /// The most bits by which it has fallen behind over any stretch that ends now.
    excess_bits: f32,
    /// A bit for each code that is among the `judged_codes`.
    used: Vec<u64>,
    judged_codes: usize,
    is_spent: bool,
}

impl Record {
    /// Starts afresh, for a dictionary whose codes stay below 2^`max_bits`.
    pub fn start(&mut self, max_bits: u32) {
        let mut used = std::mem::take(&mut self.used);
        used.clear();
        used.resize((1 << max_bits) / u64::BITS as usize, 0);
        *self = Self { used, ..Self::default() };
    }

    /// How much memory it holds.
    pub fn bytes(&self) -> usize {
        self.used.capacity() * size_of::<u64>()
    }

    /// Whether a new dictionary is likely to do better.
    pub fn is_spent(&self) -> bool {
        self.is_spent
    }

    /// Notes that `bytes` took `codes`, and left the dictionary at `next_code`, or full.
    pub fn add(&mut self, bytes: usize, codes: &[Code], next_code: Option<u32>, max_bits: u32) {
        let (bytes, code_count) = (bytes as f32, codes.len() as f32);
        let bits = code_count * next_code.map_or(max_bits, |code| code.ilog2() + 1) as f32;
        (self.bytes, self.codes, self.bits) = (self.bytes + bytes, self.codes + code_count, self.bits + bits);
        // A new dictionary can be expected to do what this one has done on average, learning included.
        let average_bits = self.bits / self.bytes;
        let codes_per_entry = self.codes / (1 << max_bits) as f32;
        let (age, youth) = ((codes_per_entry - 1.0).clamp(0.0, MAX_AGE), (1.0 - codes_per_entry / GROWN).max(0.0));
        let (expected_bits, max_excess_bits) = match next_code {
            Some(_) if self.codes < MIN_JUDGED_CODES => return,
            Some(_) => (GROWING_TOLERANCE * average_bits + YOUNG_SLACK_BITS * youth, GROWING_EXCESS_BITS),
            None => (FULL_TOLERANCE * average_bits, FULL_EXCESS_BITS + EXCESS_BITS_PER_AGE * age),
        };
        self.excess_bits = (self.excess_bits + bits - expected_bits * bytes).max(0.0);
        self.is_spent = self.excess_bits > max_excess_bits * (1u32 << max_bits).isqrt() as f32
            || (next_code.is_none() && self.is_mostly_idle(codes, max_bits));
    }

    /// Strings learned from data that has since given way to easier data never make the dictionary fall
    /// behind. But one that suits its data uses its codes about evenly, and this one uses a few over and over.
    fn is_mostly_idle(&mut self, codes: &[Code], max_bits: u32) -> bool {
        let wanted_codes = (1 << max_bits) / ENTRIES_PER_JUDGED_CODE;
        let codes = &codes[..codes.len().min(wanted_codes - self.judged_codes)];
        codes.iter().for_each(|&code| self.used[usize::from(code) / 64] |= 1 << (code % 64));
        self.judged_codes += codes.len();
        if self.judged_codes < wanted_codes {
            return false;
        }
        let distinct_codes: u32 = self.used.iter_mut().map(|word| std::mem::take(word).count_ones()).sum();
        self.judged_codes = 0;
        100 * (wanted_codes - distinct_codes as usize) > MAX_REPEATS_PERCENT * wanted_codes
    }
}

#[cfg(test)]
mod tests {
    use crate::codec::lzw::{CLEAR, Code, Compressor};
    use crate::options::Options;
    use crate::testing::noise;

    fn codes(bytes: &[u8]) -> Vec<Code> {
        let (mut compressor, mut all) = (Compressor::default(), Vec::new());
        compressor.start(16, &Options::new());
        compressor.feed(bytes, |codes| all.extend(codes));
        all
    }

    fn letters(len: usize, first: u8, count: u8) -> Vec<u8> {
        noise(len, first.into()).iter().map(|byte| first + byte % count).collect()
    }

    #[test]
    fn steady_data_keeps_its_dictionary() {
        for count in [2, 4, 16] {
            assert!(!codes(&letters(1 << 20, 0, count)).contains(&CLEAR), "{count} letters");
        }
    }

    #[test]
    fn data_that_changes_in_kind_takes_about_as_many_codes_as_its_parts() {
        // Noise teaches most pairs of bytes, so a dictionary full of it is never behind its own average.
        let kinds = [noise(400_000, 1), letters(600_000, 0, 4), letters(600_000, 100, 16)];
        for (first, second) in [(0, 1), (0, 2), (1, 2), (2, 1)] {
            let apart = codes(&kinds[first]).len() + codes(&kinds[second]).len();
            let together = codes(&[&kinds[first][..], &kinds[second]].concat()).len();
            assert!(together < apart + apart / 25, "{first} then {second}: {together} against {apart}");
        }
    }
}

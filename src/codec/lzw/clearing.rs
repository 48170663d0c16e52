//! When to clear the dictionary. Readers need not know the rule.

use super::Code;

/// A dictionary is dropped once it has taken one code too many for each this many of its entries.
/// More is slower to follow a change in the data; fewer clears on steady data for no reason.
const ENTRIES_PER_EXCESS_CODE: f32 = 160.0;
/// A growing dictionary should do better than its average, so it falls behind only at this multiple.
const GROWING_TOLERANCE: f32 = 1.3;
/// A younger dictionary has no record to speak of. libarchive also misreads a `.Z` file that is
/// cleared within 256 codes.
const MIN_JUDGED_CODES: f32 = 1536.0;
/// A full dictionary's use is counted in this many ranges of codes.
const RANGES: usize = 32;
/// A range is idle if it gets less than one part in this of an even share.
const IDLE_SHARE: u32 = 7;
const MAX_IDLE_RANGES: usize = 3;
/// Every other code is counted, and use is judged after one for each this many entries.
const ENTRIES_PER_COUNTED_CODE: u32 = 16;

/// How one dictionary has done since it was cleared.
#[derive(Default)]
pub struct Record {
    bytes: f32,
    codes: f32,
    bits: f32,
    /// The most codes by which it has fallen behind over any stretch that ends now.
    excess_codes: f32,
    uses: [u32; RANGES],
    is_spent: bool,
}

impl Record {
    /// Whether a new dictionary is likely to do better.
    pub fn is_spent(&self) -> bool {
        self.is_spent
    }

    /// Notes that `bytes` took `codes`, and left the dictionary at `next_code`, or full.
    pub fn add(&mut self, bytes: usize, codes: &[Code], next_code: Option<u32>, max_bits: u32) {
        let (bytes, code_count) = (bytes as f32, codes.len() as f32);
        self.bytes += bytes;
        self.codes += code_count;
        self.bits += code_count * next_code.map_or(max_bits, |code| code.ilog2() + 1) as f32;
        // A new dictionary can be expected to do what this one has done on average, learning included.
        let expected_codes = match next_code {
            Some(_) if self.codes < MIN_JUDGED_CODES => return,
            Some(_) => GROWING_TOLERANCE * self.codes,
            None => self.bits / max_bits as f32,
        } * (bytes / self.bytes);
        self.excess_codes = (self.excess_codes + code_count - expected_codes).max(0.0);
        self.is_spent = self.excess_codes * ENTRIES_PER_EXCESS_CODE > (1 << max_bits) as f32
            || (next_code.is_none() && self.is_partly_idle(codes, max_bits));
    }

    /// Strings learned from data that has since given way to easier data never make the dictionary
    /// fall behind. They show as ranges of codes that are hardly used.
    fn is_partly_idle(&mut self, codes: &[Code], max_bits: u32) -> bool {
        codes
            .iter()
            .step_by(2)
            .for_each(|&code| self.uses[usize::from(code >> (max_bits - RANGES.ilog2())) % RANGES] += 1);
        let total: u32 = self.uses.iter().sum();
        // Even the smallest dictionary gets enough codes that no range is idle by chance.
        if total < ((1 << max_bits) / ENTRIES_PER_COUNTED_CODE).max(32 * RANGES as u32) {
            return false;
        }
        let uses = std::mem::take(&mut self.uses);
        uses.iter().filter(|&&count| count * RANGES as u32 * IDLE_SHARE < total).count() > MAX_IDLE_RANGES
    }
}

//! "Method 8: LZ77".

use super::Result;
use super::conventions::Input;
use super::features::Features;

/// Each is noted as `Feature::Named` where it is met, and the golden files must reach them all.
pub const FEATURES: &[&str] = &[];

pub fn decode(input: &mut Input, length: usize, met: &mut Features) -> Result<Vec<u8>> {
    super::lz77::decode(input, length, met)
}

//! "Tight arrays".

use super::Result;
use super::conventions::Input;
use super::features::Features;

/// Each is noted as `Feature::Named` where it is met, and the golden files must reach them all.
pub const FEATURES: &[&str] = &[];

pub fn array(input: &mut Input, length: usize, met: &mut Features) -> Result<Vec<u8>> {
    super::array(input, length, met)
}

//! "bwt".

use super::Result;
use super::conventions::Input;
use super::features::Features;

/// Each is noted as `Feature::Named` where it is met, and the golden files must reach them all.
pub const FEATURES: &[&str] = &[];

pub fn decode(_: &mut Input, _: usize, _: &mut Features) -> Result<Vec<u8>> {
    Err(super::Refusal::Broken("not built yet"))
}

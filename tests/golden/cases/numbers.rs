//! The golden files of numbers.

use super::Case;

pub fn cases() -> Vec<Case> {
    Vec::new()
}

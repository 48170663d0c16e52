//! The golden files of bwt.

use super::Case;

pub fn cases() -> Vec<Case> {
    Vec::new()
}

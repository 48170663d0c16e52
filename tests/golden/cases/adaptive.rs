//! The golden files of adaptive.

use super::Case;

pub fn cases() -> Vec<Case> {
    Vec::new()
}

//! The golden files of lz77_second.

use super::Case;

pub fn cases() -> Vec<Case> {
    Vec::new()
}

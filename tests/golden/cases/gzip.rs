//! The golden files of gzip.

use super::Case;

pub fn cases() -> Vec<Case> {
    Vec::new()
}

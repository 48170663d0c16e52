//! Inputs, outputs, temporary files, walking, and leaving nothing behind.

pub mod base;
mod destination;
pub mod ending;
mod holes;
pub mod input;
pub mod output;
pub mod place;
mod shared;
mod temporary;
mod tether;
pub mod walk;

use std::path::Path;

/// Whether `path` is `-`, which stands for standard input or output.
pub fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

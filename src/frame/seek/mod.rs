//! Going to any part of a file without expanding the rest: by its indexes, or from header to header.

mod decoder;
mod info;
mod navigator;
mod range;
mod tail;

pub use decoder::SeekableDecoder;
pub use info::{Info, info};

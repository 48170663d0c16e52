//! Compressing and expanding in memory, straight from and into the caller's bytes.

mod compressor;
mod expander;
mod workspace;

pub use compressor::{Compressor, compress, compress_bound};
pub use expander::{Expander, expand, original_len};

//! Compressing and expanding in memory, straight from and into the caller's bytes.

mod compress;
mod expand;

pub use compress::{compress, compress_bound};
pub use expand::{expand, original_len};

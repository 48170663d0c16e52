//! The `.huf` container, as docs/format.md specifies it, and its ordered thread pipeline.

mod block;
mod decoder;
mod encoder;
pub mod file;
pub mod header;
pub mod info;
pub mod magic;
pub mod pipeline;
pub mod range;
mod reader;
pub mod salvage;
mod stream;
#[cfg(test)]
mod tests;
mod writer;

pub use decoder::Decoder;
pub use encoder::Encoder;
pub use stream::{Totals, compress, compress_stream, expand, expand_stream};

//! The `.huf` container, as docs/format.md specifies it, and every way to write and read it.

mod block;
mod compressor;
pub mod cutter;
mod decoder;
mod encoder;
mod expander;
pub mod header;
pub mod index;
mod reader;
mod salvage;
mod seek;
mod setup;
mod slices;
mod source;
mod stream;
#[cfg(test)]
mod tests;
mod workspace;
mod writer;

pub use compressor::Compressor;
pub use decoder::Decoder;
pub use encoder::Encoder;
pub use expander::Expander;
pub use salvage::Finding;
pub use seek::{Info, SeekableDecoder, info};
pub use slices::{compress, compress_bound, expand, original_len};
pub use stream::{compress_stream, expand_stream};

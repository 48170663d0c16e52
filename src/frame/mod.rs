//! The `.huf` container, as docs/format.md specifies it, and every way to write and read it.

mod block;
pub mod cutter;
mod decoder;
mod encoder;
pub mod header;
mod index;
mod reader;
mod salvage;
mod seek;
mod slices;
mod source;
mod stream;
#[cfg(test)]
mod tests;
mod writer;

pub use decoder::Decoder;
pub use encoder::Encoder;
pub use salvage::{Finding, salvage};
pub use seek::{Info, SeekableDecoder, expand_range, info};
pub use slices::{Compressor, Expander, compress, compress_bound, expand, original_len};
pub use stream::{compress_stream, expand_file, expand_stream};

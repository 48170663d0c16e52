//! A fast lossless Huffman compressor, with LZ77, LZW and run-length methods beside it.
//!
//! ```
//! let packed = hufz::compress(b"abracadabra", &hufz::Options::new())?;
//! assert_eq!(hufz::expand(&packed)?, b"abracadabra");
//! # Ok::<(), hufz::Error>(())
//! ```
//!
//! | data | compress | expand |
//! | --- | --- | --- |
//! | A slice | [`compress`] | [`expand`] |
//! | A slice, into your own memory | [`Compressor`], [`compress_bound`] | [`Expander`], [`original_len`] |
//! | A reader, to a writer | [`compress_stream`] | [`expand_stream`] |
//! | Piece by piece | [`Encoder`] | [`Decoder`] |
//! | Any part | | [`SeekableDecoder`], [`Expander::expand_range`] |
//!
//! All of them write and read the `.huf` format, and give the same bytes for the same data and [`Options`]. [`info`]
//! describes a file, and [`Expander::salvage`] gets what it can out of a damaged one. A [`Base`] makes a new version of
//! a file small. Other formats have a module each, and [`Format`] tells them apart. The [`textbook`] module
//! gives Huffman codes themselves.
//!
//! To leave out the command-line program and its dependencies, turn off the default `cli` feature.

mod base;
mod bits;
mod codec;
mod error;
mod foreign;
mod format;
mod frame;
mod input;
#[cfg(feature = "unstable-internals")]
#[doc(hidden)]
pub mod internals;
mod kernels;
mod method;
mod number_type;
mod options;
mod prefix;
mod read_at;
#[cfg(test)]
mod testing;
pub mod textbook;
mod threads;
mod totals;

pub use base::Base;
pub use error::{Error, Result};
pub use foreign::{dot_z, gzip, plain};
pub use format::Format;
pub use frame::{
    Compressor, Decoder, Encoder, Expander, Finding, Info, SeekableDecoder, compress, compress_bound, compress_stream,
    expand, expand_stream, info, original_len,
};
pub use method::Method;
pub use number_type::NumberType;
pub use options::{ExpandOptions, Options};
pub use read_at::ReadAt;
pub use totals::Totals;

/// Keeps the example in the manual true.
#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct Manual;

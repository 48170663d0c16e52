//! A fast lossless Huffman compressor, with LZ77, LZW and run-length methods beside it.
//!
//! ```
//! let packed = hufz::compress(b"abracadabra", &hufz::Options::new())?;
//! assert_eq!(hufz::expand(&packed)?, b"abracadabra");
//! # Ok::<(), hufz::Error>(())
//! ```
//!
//! | data | compress | expand | threads |
//! | --- | --- | --- | --- |
//! | a slice | [`compress`] | [`expand`] | when compressing |
//! | a reader, to a writer | [`compress_stream`] | [`expand_stream`] | yes |
//! | piece by piece | [`Encoder`] | [`Decoder`] | no |
//!
//! All of them write and read the `.huf` format, and give the same bytes for the same data and
//! [`Options`]. To leave out the command-line program and its dependencies, turn off the default
//! `cli` feature.

// The inner layers also serve the program, which a library-only build leaves out.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod bits;
// Public only so that `main.rs` can call it. It is not part of the API.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod codec;
mod error;
#[cfg(feature = "cli")]
mod explain;
mod foreign;
mod frame;
mod input;
#[cfg(feature = "unstable-internals")]
#[doc(hidden)]
pub mod internals;
mod kernels;
mod number_type;
mod options;
mod platform;
mod prefix;
#[cfg(test)]
mod testing;
pub mod textbook;

pub use error::{Error, Result};
pub use foreign::gzip;
pub use frame::{Decoder, Encoder, Totals, compress, compress_stream, expand, expand_stream};
pub use number_type::NumberType;
pub use options::{ExpandOptions, Method, Options};

/// Keeps the example in the manual true.
#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct Manual;

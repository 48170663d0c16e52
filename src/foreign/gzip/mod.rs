//! The gzip format (RFC 1951 and 1952), for those who do not have hufz.
//!
//! ```
//! use hufz::{ExpandOptions, Options, gzip};
//!
//! let (mut packed, mut original) = (Vec::new(), Vec::new());
//! gzip::compress(&b"abracadabra"[..], &mut packed, &Options::new())?;
//! gzip::expand(&packed[..], &mut original, &ExpandOptions::new())?;
//! assert_eq!(original, b"abracadabra");
//! # Ok::<(), hufz::Error>(())
//! ```

mod deflate;
mod read;
mod write;

pub use read::{Summary, expand, summarize};
pub use write::compress;

/// The first bytes of a gzip file.
///
/// ```
/// let mut packed = Vec::new();
/// hufz::gzip::compress(&b""[..], &mut packed, &hufz::Options::new())?;
/// assert!(packed.starts_with(&hufz::gzip::MAGIC));
/// # Ok::<(), hufz::Error>(())
/// ```
pub const MAGIC: [u8; 2] = [0x1F, 0x8B];

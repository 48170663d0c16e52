//! The gzip format (RFC 1951 and 1952), for those who do not have hufz.
//!
//! ```
//! use hufz::{ExpandOptions, Options, gzip};
//!
//! let (mut packed, mut original) = (Vec::new(), Vec::new());
//! gzip::compress_stream(&b"abracadabra"[..], &mut packed, &Options::new())?;
//! gzip::expand_stream(&packed[..], &mut original, &ExpandOptions::new())?;
//! assert_eq!(original, b"abracadabra");
//! # Ok::<(), hufz::Error>(())
//! ```

mod deflate;
mod read;
mod write;

pub use read::{Info, expand_stream, info};
pub use write::compress_stream;

/// The first bytes of a member.
const MAGIC: [u8; 2] = [0x1F, 0x8B];

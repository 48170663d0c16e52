//! What can go wrong.

use std::io;

/// The result of every fallible call in this crate.
pub type Result<T> = std::result::Result<T, Error>;

/// Why a call failed. Offsets count bytes of the compressed input, from 0.
///
/// ```
/// let packed = hufz::compress(b"abracadabra", &hufz::Options::new())?;
/// let cut = &packed[..packed.len() - 1];
/// assert!(matches!(hufz::expand(cut), Err(hufz::Error::Truncated { .. })));
/// assert!(matches!(hufz::expand(b"plain text"), Err(hufz::Error::Foreign { .. })));
/// # Ok::<(), hufz::Error>(())
/// ```
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The source failed.
    #[error("cannot read: {0}")]
    Read(io::Error),

    /// The destination failed.
    #[error("cannot write: {0}")]
    Write(io::Error),

    /// The input stops before its end.
    #[error("truncated: the data stops at byte {offset}, before its end")]
    #[non_exhaustive]
    Truncated {
        /// The length of the input.
        offset: u64,
    },

    /// The input breaks a rule of its format, or fails a checksum.
    #[error("damaged at byte {offset}: {reason}")]
    #[non_exhaustive]
    Damaged {
        /// Where the damaged header, block or code begins.
        offset: u64,
        /// The broken rule, worded for people. The wording may change.
        reason: String,
    },

    /// The input is sound, but uses something that this version does not know.
    #[error("made by a newer hufz ({field} {value} at byte {offset}); upgrade hufz to read it")]
    #[non_exhaustive]
    TooNew {
        /// Where the header with the unknown value begins.
        offset: u64,
        /// Which field holds it.
        field: &'static str,
        /// The unknown value.
        value: u8,
    },

    /// The input does not begin with the `.huf` magic number.
    #[error("not a .huf file{}", .looks_like.map(|name| format!(": it looks like {name}")).unwrap_or_default())]
    #[non_exhaustive]
    Foreign {
        /// What it seems to be instead, such as `"gzip"`.
        looks_like: Option<&'static str>,
    },

    /// Something other than a frame or zero padding follows the last frame.
    #[error("unexpected data at byte {offset}, after the end of the compressed data")]
    #[non_exhaustive]
    TrailingData {
        /// Where the last frame ends.
        offset: u64,
    },

    /// The output would be longer than the caller allows.
    #[error("expands to more than the limit of {limit_bytes} bytes")]
    #[non_exhaustive]
    OutputLimit {
        /// The caller's limit.
        limit_bytes: u64,
    },

    /// An option is out of range, or cannot serve this input.
    #[error("{reason}")]
    #[non_exhaustive]
    InvalidOption {
        /// What is wrong, worded for people. The wording may change.
        reason: String,
    },

    /// The caller's slice cannot hold the result.
    #[error("the result does not fit in a buffer of {capacity_bytes} bytes")]
    #[non_exhaustive]
    BufferTooSmall {
        /// The length of the slice.
        capacity_bytes: usize,
    },

    /// There is no memory for a block, or for the result.
    #[error("out of memory")]
    OutOfMemory,

    /// The input holds differences from a [`Base`](crate::Base), and none was given.
    #[error("it was compressed against a base, and needs that same file to expand")]
    MissingBase,

    /// The [`Base`](crate::Base) is not the one that the input was compressed against.
    #[error("wrong base: its bytes {} to {} are not those that this was compressed against", .range.start, .range.end - 1)]
    #[non_exhaustive]
    WrongBase {
        /// Bytes of the base among which some differ or are missing.
        range: std::ops::Range<u64>,
    },

    /// Reading the [`Base`](crate::Base) failed.
    #[error("cannot read the base: {0}")]
    ReadBase(io::Error),

    /// The function given to [`stop_when`](crate::Compressor::stop_when) said so.
    #[error("stopped by the caller")]
    Stopped,
}

impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        let kind = match error {
            Error::Read(cause) | Error::Write(cause) => return cause,
            // The cause's own kind could pass for a delay of the input or output, after which a call is repeated.
            Error::ReadBase(_) | Error::Stopped => io::ErrorKind::Other,
            Error::Truncated { .. } => io::ErrorKind::UnexpectedEof,
            Error::InvalidOption { .. } | Error::MissingBase | Error::WrongBase { .. } => io::ErrorKind::InvalidInput,
            Error::BufferTooSmall { .. } => io::ErrorKind::WriteZero,
            Error::OutOfMemory => io::ErrorKind::OutOfMemory,
            _ => io::ErrorKind::InvalidData,
        };
        Self::new(kind, error)
    }
}

/// Whether the call that failed with `error` can simply be made again.
pub fn is_transient(error: &Error) -> bool {
    use io::ErrorKind::{TimedOut, WouldBlock};
    matches!(error, Error::Read(cause) | Error::Write(cause) if matches!(cause.kind(), WouldBlock | TimedOut))
}

/// A rule that coded bytes break. The layers that find one see only slices, so the offset is added above them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Damage(pub &'static str);

impl Damage {
    /// The payload stops in the middle of something.
    pub const ENDS_EARLY: Self = Self("the coded data ends too early");

    /// The error for this damage at `offset` in the input.
    pub fn at(self, offset: u64) -> Error {
        Error::Damaged { offset, reason: self.0.to_owned() }
    }
}

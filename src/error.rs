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
}

impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        let kind = match error {
            Error::Read(cause) | Error::Write(cause) => return cause,
            Error::Truncated { .. } => io::ErrorKind::UnexpectedEof,
            Error::InvalidOption { .. } => io::ErrorKind::InvalidInput,
            _ => io::ErrorKind::InvalidData,
        };
        Self::new(kind, error)
    }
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

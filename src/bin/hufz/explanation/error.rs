//! Why an explanation stops.

use std::io;

/// The result of a step that reads, checks or writes.
pub type Result<T> = std::result::Result<T, Error>;

/// Each message is one line, in which the user's text is already escaped.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The input cannot be read, or is not what the options say it is.
    #[error("{0}")]
    Input(String),
    /// What the user typed as a code, an alphabet or counts, or to be decoded, is at fault.
    #[error("{0}")]
    Code(String),
    /// The destination failed.
    #[error("cannot write: {0}")]
    Write(io::Error),
    /// The place where long JSON waits its turn failed.
    #[error("cannot keep the steps in a temporary file: {0}")]
    Spool(io::Error),
}

/// A failed read is wrapped where it happens, so a bare I/O error comes from a write.
impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Self::Write(error)
    }
}

impl From<hufz::Error> for Error {
    fn from(error: hufz::Error) -> Self {
        Self::Input(error.to_string())
    }
}

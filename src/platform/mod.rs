//! All that differs between operating systems. It uses nothing else in the crate.

#[cfg(feature = "cli")]
#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(not(unix), path = "other.rs")]
mod files_and_signals;

#[cfg(feature = "cli")]
pub use files_and_signals::*;

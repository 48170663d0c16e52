//! All that differs between operating systems, under the same names for each.

#[cfg_attr(unix, path = "unix/mod.rs")]
#[cfg_attr(windows, path = "windows/mod.rs")]
mod system;
mod types;

pub use system::*;
pub use types::*;

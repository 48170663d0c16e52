//! `--base`, which compressing, expanding and testing share.

use std::path::PathBuf;

use anyhow::Result;

use crate::display::failure::usage;
use crate::files::base::BaseFile;
use crate::files::is_standard_stream;

/// The earlier version to code differences from, if any.
#[derive(clap::Args)]
pub struct BasePath {
    /// Store only what differs from this earlier version
    #[arg(long, value_name = "FILE")]
    base: Option<PathBuf>,
}

impl BasePath {
    /// Whether the option was given.
    pub fn is_given(&self) -> bool {
        self.base.is_some()
    }

    /// Opens the file.
    pub fn open(&self) -> Result<Option<BaseFile>> {
        if self.base.as_deref().is_some_and(is_standard_stream) {
            return Err(usage("--base takes a file, since it is read at any offset; standard input will not do"));
        }
        self.base.as_deref().map(BaseFile::open).transpose()
    }
}

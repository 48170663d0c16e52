//! The options that say how to read compressed input.

use anyhow::Result;

use super::base::BasePath;
use super::batch::{Inputs, Threads};
use super::format::Format;
use super::size;
use crate::display::failure::usage;

/// Compressed files, and all that it takes to expand them.
#[derive(clap::Args)]
#[command(mut_arg("base", |base| base.help("The earlier version that compressing was given")))]
pub struct Packed {
    #[command(flatten)]
    pub inputs: Inputs,

    #[command(flatten)]
    pub threads: Threads,

    #[command(flatten)]
    pub base: BasePath,

    #[command(flatten)]
    pub reading: Reading,
}

impl Packed {
    /// Refuses a base for a format that has no use for one.
    pub fn check(&self) -> Result<()> {
        match self.reading.format.filter(|&format| format != Format::Huf && self.base.is_given()) {
            Some(format) => Err(usage(format!(
                "--format {} does not go with --base: only .huf files hold differences",
                format.name()
            ))),
            None => Ok(()),
        }
    }
}

/// How to tell the format of compressed input.
#[derive(Clone, Copy, clap::Args)]
pub struct Reading {
    /// Needed only for plain, and for -r to take gzip files; the rest are known by their first bytes
    #[arg(long, ignore_case = true)]
    pub format: Option<Format>,
}

/// The guard against a small file that expands to a huge one.
#[derive(Clone, Copy, Default, clap::Args)]
pub struct Limit {
    /// Fail if a file expands beyond SIZE, such as 1.5G
    #[arg(long, value_name = "SIZE", value_parser = size::parse)]
    pub max_output: Option<u64>,
}

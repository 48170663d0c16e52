//! The options that say how to read compressed input.

use super::base::BasePath;
use super::batch::{Inputs, Threads};
use super::format::Format;
use super::size;

/// Compressed files, and all that it takes to expand them.
#[derive(clap::Args)]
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
    /// Fail if a file expands to more than SIZE, such as 4096, 1M or 1.5G
    #[arg(long, value_name = "SIZE", value_parser = size::parse)]
    pub max_output: Option<u64>,
}

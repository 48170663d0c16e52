//! The groups of options that the subcommands share.

pub mod base;
pub mod batch;
pub mod coding;
pub mod format;
pub mod level;
pub mod outputs;
pub mod reading;
pub mod size;

//! The `hufz` program: paths, terminals, signals and messages, over the library.
//!
//! Each subcommand has a file of its name, with an `Args` and a `run`. The other files are what they share.

mod batch;
mod coding;
mod command;
mod compare;
mod compress;
mod convert;
mod expand;
mod explain;
mod failure;
mod format;
mod hint;
mod info;
mod input;
mod level;
mod manual;
mod names;
mod output;
mod progress;
mod report;
mod size;
mod temporary;
mod test;
mod verify;

use std::process::ExitCode;

use crate::platform;

/// Runs the program.
pub fn main() -> ExitCode {
    platform::survive_file_size_limit();
    command::run(&std::env::args_os().collect::<Vec<_>>()).map_or_else(failure::exit_code, |()| ExitCode::SUCCESS)
}

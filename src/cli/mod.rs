//! The `hufz` program: paths, terminals, signals and messages, over the library.

mod args;
mod commands;
mod display;
mod explanation;
mod files;

use std::process::ExitCode;

use crate::platform;

/// Runs the program.
pub fn main() -> ExitCode {
    platform::survive_file_size_limit();
    commands::run(&std::env::args_os().collect::<Vec<_>>())
        .map_or_else(display::failure::exit_code, |()| ExitCode::SUCCESS)
}

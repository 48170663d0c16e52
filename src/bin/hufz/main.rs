//! The `hufz` program: paths, terminals, signals and messages, over the library's public API.
//!
//! Each folder uses only those that are listed after it: `commands`, `args`, `files`, `display`,
//! `explanation`, `platform`, `kernels`.

mod args;
mod commands;
mod display;
mod explanation;
mod files;
mod kernels;
mod platform;

use std::process::ExitCode;

use files::ending;
use kernels::allocator::Allocator;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator { when_exhausted: ending::out_of_memory };

fn main() -> ExitCode {
    ending::prepare();
    commands::run(std::env::args_os().collect()).map_or_else(display::failure::exit_code, |()| ExitCode::SUCCESS)
}

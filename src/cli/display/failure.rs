//! How a failure is worded, and the exit status that it gives.

use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;

const USAGE_STATUS: u8 = 2;

/// The arguments make no sense together.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
struct Usage(String);

/// The run has failed, and has already said why.
#[derive(Debug, thiserror::Error)]
#[error("failed")]
pub struct Reported;

/// An error that ends the program with the status for a usage error.
pub fn usage(message: impl Into<String>) -> anyhow::Error {
    Usage(message.into()).into()
}

/// Says what went wrong, unless that has been done, and gives the status to exit with.
pub fn exit_code(error: anyhow::Error) -> ExitCode {
    if let Some(error) = error.downcast_ref::<clap::Error>() {
        drop(error.print());
        return USAGE_STATUS.into();
    }
    if !error.is::<Reported>() {
        say(describe(&error));
    }
    if error.is::<Usage>() { USAGE_STATUS.into() } else { ExitCode::FAILURE }
}

/// The line for an error: its contexts from the outside in, without the system's error number.
pub fn describe(error: &anyhow::Error) -> String {
    let text = format!("hufz: {error:#}");
    match text.rsplit_once(" (os error ") {
        Some((words, number)) if number.trim_start_matches(|c: char| c.is_ascii_digit()) == ")" => words.to_owned(),
        _ => text,
    }
}

/// Writes a line to standard error in one piece, so that parallel runs do not mix their lines.
/// If that fails, there is nowhere left to say so.
pub fn say(line: impl Display) {
    drop(io::stderr().write_all(format!("{line}\n").as_bytes()));
}

//! How a failure is worded, and the exit status that it gives.

use std::fmt::Display;
use std::io::{self, IsTerminal};
use std::process::ExitCode;

use crate::platform;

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
        // Clap knows whether to use colours, but not how to wait for a full pipe.
        if io::stderr().is_terminal() {
            drop(error.print())
        } else {
            say(error.to_string().trim_end())
        }
        return USAGE_STATUS.into();
    }
    if !error.is::<Reported>() {
        say(describe(&error));
    }
    if error.is::<Usage>() { USAGE_STATUS.into() } else { ExitCode::FAILURE }
}

/// The line for an error: its contexts from the outside in.
pub fn describe(error: &anyhow::Error) -> String {
    format!("hufz: {}", without_number(format!("{error:#}")))
}

/// `text` without the system's error number at its end.
pub fn without_number(text: String) -> String {
    match text.rsplit_once(" (os error ") {
        Some((words, number)) if number.trim_start_matches(|c: char| c.is_ascii_digit()) == ")" => words.to_owned(),
        _ => text,
    }
}

/// Writes a line to standard error in one piece, so that parallel runs do not mix their lines.
/// If that fails, there is nowhere left to say so.
pub fn say(line: impl Display) {
    drop(platform::write_to_standard_error(format!("{line}\n").as_bytes()));
}

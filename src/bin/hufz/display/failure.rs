//! How a failure is worded, and the exit status that it gives.

use std::env;
use std::fmt::Display;
use std::io::{self, IsTerminal};
use std::process::ExitCode;

use clap::builder::StyledStr;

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
        say(styled_if(io::stderr().is_terminal(), &error.render()).trim_end());
        return USAGE_STATUS.into();
    }
    if !error.is::<Reported>() {
        say(describe(&error));
    }
    if error.is::<Usage>() { USAGE_STATUS.into() } else { ExitCode::FAILURE }
}

/// Clap's text, in colour at a terminal that takes it. Clap would print it without waiting for a
/// non-blocking descriptor, or minding whether it arrived.
pub fn styled_if(is_terminal: bool, text: &StyledStr) -> String {
    let is_refused = env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    let is_able = env::var_os("TERM").is_some_and(|terminal| terminal != "dumb");
    if is_terminal && is_able && !is_refused { text.ansi().to_string() } else { text.to_string() }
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

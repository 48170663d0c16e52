//! The `hufz` program: a filter that compresses, or with `expand` expands, standard input.

use std::fs::File;
use std::os::fd::AsFd;

/// Runs the program.
pub fn main() -> Result<(), Box<dyn std::error::Error>> {
    let input = File::from(std::io::stdin().as_fd().try_clone_to_owned()?);
    let output = File::from(std::io::stdout().as_fd().try_clone_to_owned()?);
    if std::env::args().any(|argument| argument == "expand") {
        crate::expand_stream(input, output, &crate::ExpandOptions::new())?;
    } else {
        crate::compress_stream(input, output, &crate::Options::new())?;
    }
    Ok(())
}

//! The options that say where results go.

use std::path::PathBuf;

use anyhow::Result;

use super::batch::Inputs;
use crate::display::failure::usage;
use crate::files::output::Destination;

/// Where the results go, and what becomes of the sources.
#[derive(clap::Args)]
pub struct Outputs {
    /// Write to this file
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,

    /// Write to standard output
    #[arg(short = 'c', long, alias = "to-stdout")]
    stdout: bool,

    /// Replace files; allow compressed data at a terminal
    #[arg(short, long)]
    pub force: bool,

    /// Keep the sources (the default)
    #[arg(short, long, overrides_with = "rm")]
    keep: bool,

    /// Remove each source once its output is safe
    #[arg(long)]
    pub rm: bool,
}

impl Outputs {
    /// Refuses one named output for several inputs.
    pub fn check(&self, inputs: &Inputs) -> Result<()> {
        if matches!(self.chosen(), Some(Destination::Named(_))) && inputs.are_several() {
            return Err(usage("-o takes one input; leave it out for an output each, or use -c to join them"));
        }
        Ok(())
    }

    /// The destination of every input, if the arguments give one.
    pub fn chosen(&self) -> Option<Destination> {
        self.output.as_deref().map(Destination::named).or(self.stdout.then_some(Destination::Standard))
    }
}

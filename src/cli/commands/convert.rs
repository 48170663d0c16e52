//! What `compress` and `expand` share: choosing each output, and removing a source after it.

use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::Totals;
use crate::cli::args::batch::Inputs;
use crate::cli::display::failure::usage;
use crate::cli::display::report::{Action, Reporter};
use crate::cli::files::input::Input;
use crate::cli::files::output::{Destination, Output};

/// Where the results go, and what becomes of the sources.
#[derive(clap::Args)]
pub struct Outputs {
    /// Write to this file
    #[arg(short, long, value_name = "FILE", conflicts_with = "stdout")]
    output: Option<PathBuf>,

    /// Write to standard output
    #[arg(short = 'c', long)]
    stdout: bool,

    /// Replace existing files, and allow compressed data at a terminal
    #[arg(short, long)]
    pub force: bool,

    /// Keep the sources (the default)
    #[arg(short, long, overrides_with = "rm")]
    keep: bool,

    /// Remove each source once its output is checked and on the disk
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

    /// Opens the output for `input`, and starts showing progress. Unless the arguments choose the
    /// destination, `derive` makes it from the input's path.
    pub fn open(
        &self,
        input: &mut Input,
        derive: Option<impl FnOnce(&Path) -> Result<PathBuf>>,
        reporter: &mut Reporter,
    ) -> Result<Output> {
        let destination = match (self.chosen(), derive) {
            (Some(destination), _) => destination,
            (None, Some(derive)) => {
                input.path_for_output()?.map(derive).transpose()?.map_or(Destination::Standard, Destination::Derived)
            }
            (None, None) => Destination::Standard,
        };
        let output = Output::open(&destination, Some(input), self.force)?;
        // A pager or tar may be at the other end of a pipe.
        if reporter.is_watched() && (output.is_terminal() || output.is_pipe()) {
            reporter.leave_terminal();
        }
        reporter.follow(input);
        Ok(output)
    }

    /// Whether `input` is to be removed in favour of `output`.
    pub fn replaces(&self, input: &Input, output: &Output) -> bool {
        self.rm && input.path().is_some() && output.is_new_file()
    }

    /// Publishes a whole and checked `output`, and only then removes `input`, if that was asked for.
    pub fn finish(
        &self,
        input: Input,
        output: Output,
        (action, totals): (Action, Totals),
        reporter: &mut Reporter,
    ) -> Result<()> {
        let replaces = self.replaces(&input, &output);
        let output_name = output.is_new_file().then(|| output.name().to_owned());
        if replaces { output.finish_durably() } else { output.finish() }?;
        reporter.succeed(input.name(), action, totals, output_name.as_deref());
        if !self.rm || input.path().is_none() {
            return Ok(());
        }
        match if replaces { input.reason_to_keep() } else { Some("its output is a stream") } {
            Some(reason) => reporter.warn(input.name(), format_args!("not removed, because {reason}")),
            None => input.remove()?,
        }
        Ok(())
    }
}

//! `hufz test`.

use std::io;

use anyhow::Result;

use super::expand::Limit;
use crate::cli::args::batch::{Inputs, Threads, Wanted};
use crate::cli::args::format::{Format, Reading};
use crate::cli::display::report::{Action, Reporter};

/// The end of the subcommand's help.
pub const EXAMPLES: &str = "\
Examples:
  hufz test backup.tar.huf   Exit with 0 if every block is intact, else with 1
  hufz test -rv backups      Check and list each .huf and .Z file in a folder";

/// The arguments of `hufz test`.
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    pub inputs: Inputs,

    #[command(flatten)]
    pub threads: Threads,

    #[command(flatten)]
    pub reading: Reading,

    #[command(flatten)]
    pub limit: Limit,
}

/// Expands each input to nowhere.
pub fn run(args: Args) -> Result<()> {
    let options = args.limit.options(args.threads);
    let mut reporter = Reporter::new(args.inputs.verbosity);
    args.inputs.for_each(Wanted::Compressed, &mut reporter, |mut input, reporter| {
        let name = input.name().to_owned();
        let format = args.reading.detect(&mut input, false)?;
        reporter.follow(&mut input);
        let result = format.expand_input(&mut input, io::sink(), &options, |warning| reporter.warn(&name, warning));
        let totals = result.map_err(|error| format.blame(error, &name, &name))?;
        let action = if format == Format::Huf { Action::Verified } else { Action::Decoded };
        if format != Format::Huf {
            let title = format.title();
            reporter.warn(&name, format_args!("the {title} format has no checksum, so damage can go unnoticed"));
        }
        reporter.succeed(&name, action, totals, None);
        Ok(())
    });
    reporter.finish(None)
}

//! `hufz test`.

use std::io;

use anyhow::Result;

use super::formats::{self, Expansion};
use crate::args::batch::Wanted;
use crate::args::reading::{Limit, Packed};
use crate::display::report::{Action, Reporter};

/// The end of the subcommand's help.
pub const EXAMPLES: &str = "\
Examples:
  hufz test backup.tar.huf   Exit with 0 if every block is intact, else with 1
  hufz test -rv backups      Check and list each .huf and .Z file in a folder";

/// The arguments of `hufz test`.
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    pub packed: Packed,

    #[command(flatten)]
    pub limit: Limit,
}

/// Expands each input to nowhere.
pub fn run(Args { packed, limit }: Args) -> Result<()> {
    packed.check()?;
    let Packed { inputs, threads, base, reading } = packed;
    let base = base.open()?;
    let expansion = Expansion { threads, limit, base: base.as_ref() };
    let mut reporter = Reporter::new(inputs.verbosity);
    inputs.for_each(Wanted::Compressed(reading.format), &mut reporter, |mut input, reporter| {
        let name = input.name().to_owned();
        let format = formats::detect(reading, &mut input, false)?;
        input.show_progress(reporter);
        let result = expansion.expand_input(format, &mut input, io::sink(), |warning| reporter.warn(&name, warning));
        let sizes = result.map_err(|error| formats::blame(error, format, &name, &name))?;
        let action = if format.is_framed() { Action::Verified } else { Action::Decoded };
        if !format.is_framed() {
            let title = format.title();
            reporter.warn(&name, format_args!("the {title} format has no checksum, so damage can go unnoticed"));
        }
        reporter.succeed(&name, action, sizes, None);
        Ok(())
    });
    reporter.finish(None)
}

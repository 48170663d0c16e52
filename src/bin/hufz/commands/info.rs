//! `hufz info`.

use std::io;

use anyhow::Result;
use hufz::{Method, gzip};

use super::formats::{self, Expansion};
use crate::args::batch::{Inputs, Threads, Wanted};
use crate::args::format::Format;
use crate::args::reading::{Limit, Reading};
use crate::display::names;
use crate::display::report::Reporter;
use crate::display::summary::{Summary, Table};
use crate::files::input::Input;
use crate::files::output;

/// The end of the subcommand's help.
pub const EXAMPLES: &str = "\
Examples:
  hufz info *.huf                                 Show a table, from headers
  hufz info --json big.huf | jq .original_bytes   Get the exact original size";

/// The arguments of `hufz info`.
#[derive(clap::Args)]
pub struct Args {
    /// Print a JSON object for each file, one to a line, with exact sizes
    #[arg(long)]
    pub json: bool,

    #[command(flatten)]
    pub inputs: Inputs,

    #[command(flatten)]
    pub reading: Reading,
}

/// Describes each input.
pub fn run(args: Args) -> Result<()> {
    let mut reporter = Reporter::new(args.inputs.verbosity);
    let mut table = Table::default();
    args.inputs.for_each(Wanted::Compressed(args.reading.format), &mut reporter, |mut input, reporter| {
        let format = formats::detect(args.reading, &mut input, false)?;
        if !args.json {
            input.show_progress(reporter);
        }
        let summary =
            read(&mut input, format, reporter).map_err(|error| formats::blame(error, format, input.name(), ""))?;
        let file = input.place().map_or("-".into(), |place| place.shown());
        if args.json {
            return output::print(summary.json_line(&names::to_unicode(file)));
        }
        table.add(names::escape(file), &summary);
        Ok(())
    });
    let outcome = reporter.finish(None);
    table.render().map_or(Ok(()), output::print).and(outcome)
}

/// Only .huf tells its length without being decoded. In the other formats a file or a member counts as one block.
fn read(input: &mut Input, format: Format, reporter: &Reporter) -> hufz::Result<Summary> {
    let (sizes, method, frames) = match format {
        Format::Huf => return hufz::info(input.expect_hopping()).map(|info| Summary::of(&info)),
        Format::Gzip => gzip::info(input).map(|gzip| (gzip.totals().into(), "deflate", gzip.members()))?,
        Format::Z | Format::Plain => {
            let name = input.name().to_owned();
            let expansion = Expansion { threads: Threads { count: 1 }, limit: Limit::default(), base: None };
            let sizes = expansion.expand(format, input, io::sink(), |warning| reporter.warn(&name, warning))?;
            (sizes, if format == Format::Z { Method::Lzw } else { Method::Huffman }.name(), 1)
        }
    };
    let methods = vec![(method.to_owned(), frames)];
    Ok(Summary { format: format.name(), sizes, frames, methods, numbers: None, needs_base: false })
}

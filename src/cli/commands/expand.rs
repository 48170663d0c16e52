//! `hufz expand`.

use std::io::{self, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, ensure};

use super::convert::Outputs;
use crate::cli::args::batch::{Inputs, Threads, Wanted};
use crate::cli::args::format::{Format, Reading};
use crate::cli::args::size;
use crate::cli::display::failure::usage;
use crate::cli::display::names;
use crate::cli::display::report::{Action, Reporter};
use crate::cli::files::input::Input;
use crate::cli::files::output::Output;
use crate::expand_range;
use crate::{Error, ExpandOptions, Totals};
use crate::{Finding, salvage};

/// The end of the subcommand's help.
pub const EXAMPLES: &str = "\
Examples:
  hufz expand data.csv.huf                  Write data.csv
  hufz expand -c data.csv.Z | less          Read a file without storing it
  hufz expand --range 1G:4K disk.img.huf    Print 4 KiB from the middle
  hufz expand --max-output 1G upload.huf    Refuse to fill the disk
  hufz expand --salvage damaged.huf         Get out all that is intact";

/// The arguments of `hufz expand`.
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    pub outputs: Outputs,

    #[command(flatten)]
    pub inputs: Inputs,

    #[command(flatten)]
    pub threads: Threads,

    #[command(flatten)]
    pub reading: Reading,

    #[command(flatten)]
    pub extent: Extent,
}

/// How much of the original to write.
#[derive(clap::Args)]
pub struct Extent {
    #[command(flatten)]
    pub limit: Limit,

    /// Write only these bytes of the original, to standard output or -o
    #[arg(long, value_name = "START:LENGTH", value_parser = size::parse_range, conflicts_with = "rm")]
    range: Option<Range<u64>>,

    /// Get every intact block out of a damaged .huf file, with zeros for the lost ones
    #[arg(long, conflicts_with_all = ["range", "rm"])]
    salvage: bool,
}

/// The guard against a small file that expands to a huge one.
#[derive(Clone, Copy, clap::Args)]
pub struct Limit {
    /// Fail if a file expands to more than SIZE, such as 4096, 1M or 1.5G
    #[arg(long, value_name = "SIZE", value_parser = size::parse)]
    max_output: Option<u64>,
}

impl Extent {
    /// One of these flags that was given, if any was.
    pub fn first_flag(&self) -> Option<&'static str> {
        let range = self.range.as_ref().map(|_| "--range");
        range.or(self.salvage.then_some("--salvage")).or(self.limit.max_output.map(|_| "--max-output"))
    }
}

impl Limit {
    /// The library's options for this limit.
    pub fn options(self, threads: Threads) -> ExpandOptions {
        ExpandOptions::new().threads(threads.count).max_output(self.max_output.unwrap_or(u64::MAX))
    }
}

/// Expands each input.
pub fn run(args: Args) -> Result<()> {
    args.outputs.check(&args.inputs)?;
    if args.extent.range.is_some() && args.inputs.are_several() {
        return Err(usage("--range takes one input; to count across several .huf files, join them with cat"));
    }
    if args.extent.salvage && args.reading.format.is_some_and(|format| format != Format::Huf) {
        return Err(usage("--salvage is for .huf files: the other formats have no blocks to recover"));
    }
    let mut reporter = Reporter::new(args.inputs.verbosity);
    args.inputs.for_each(Wanted::Compressed, &mut reporter, |input, reporter| convert(&args, input, reporter));
    reporter.finish(None)
}

fn convert(args: &Args, mut input: Input, reporter: &mut Reporter) -> Result<()> {
    let Args { outputs, extent, .. } = args;
    let name = input.name().to_owned();
    let format = args.reading.detect(&mut input, outputs.force)?;
    ensure!(
        !extent.salvage || format == Format::Huf,
        "{name}: --salvage is for .huf files; `hufz expand -c` gives a .Z file's data up to the damage"
    );
    let derive = (extent.range.is_none() && format.extension().is_some()).then_some(strip_suffix);
    let options = extent.limit.options(args.threads);
    let lacks_suffix = input.path().is_some_and(|path| !Format::has_suffix(path));
    if lacks_suffix && format == Format::Huf && derive.is_some() && outputs.chosen().is_none() {
        // The name will be refused. If the file is another program's, that is the better thing to say.
        if let Err(error @ Error::Foreign { .. }) = expand_range(&mut input, io::sink(), 0..0, &options) {
            return Err(format.blame(error, &name, ""));
        }
    }
    let mut output = outputs.open(&mut input, derive, reporter)?;

    let mut is_suspect = false;
    let warn = |warning| {
        is_suspect = true;
        reporter.warn(&name, warning);
    };
    let result = match extent.range.clone() {
        Some(range) if format == Format::Huf => expand_range(input.expect_hopping(), &mut output, range, &options),
        Some(range) => expand_through(format, &mut input, &mut output, range, &options, warn),
        None if extent.salvage => salvage(&mut input, &mut output, &options, |finding| {
            is_suspect = true;
            reporter.fail(&anyhow!("{name}: {}", describe(finding)));
        }),
        None => format.expand_input(&mut input, &mut output, &options, warn),
    };
    let totals = result.map_err(|error| format.blame(error, &name, output.name()))?;

    if extent.salvage && is_suspect {
        let outcome = anyhow!("{name}: damaged; wrote {} bytes to {}", totals.original_bytes, output.name());
        return output.finish().and(Err(outcome));
    }
    if extent.range.is_some() {
        // Sizes of a part would make a ratio that means nothing.
        return output.finish();
    }
    if outputs.rm && is_suspect {
        reporter.warn(&name, "not removed, because it may be damaged");
        return output.finish();
    }
    outputs.finish(input, output, (Action::Expanded, totals), reporter)
}

fn strip_suffix(path: &Path) -> Result<PathBuf> {
    let name = || names::escape(path);
    ensure!(Format::has_suffix(path), "{}: does not end in .huf or .Z; name the output with -o, or use -c", name());
    Ok(path.with_extension(""))
}

fn describe(finding: Finding) -> String {
    let span = |bytes: Range<u64>| format!("{} to {} ({} bytes)", bytes.start, bytes.end - 1, bytes.end - bytes.start);
    match finding {
        Finding::Lost(bytes) => format!("lost original bytes {}, filled with zeros", span(bytes)),
        Finding::Missing(offset) => format!("data of unknown length may be missing at byte {offset} of the output"),
        Finding::Skipped(bytes) => format!("skipped damaged input bytes {}", span(bytes)),
    }
}

/// `--range` for a format without blocks, in which all that comes before the range must be decoded.
fn expand_through(
    format: Format,
    input: &mut Input,
    output: &mut Output,
    range: Range<u64>,
    options: &ExpandOptions,
    warn: impl FnMut(&'static str),
) -> crate::Result<Totals> {
    // The limit counts only what is written, so it is applied here and not by the decoder.
    let limit_bytes = options.max_output_bytes;
    let allowed = range.start..range.end.min(range.start.saturating_add(limit_bytes));
    let mut window = Window { output, range: allowed.clone(), position: 0, is_passed: false };
    match format.expand(input, &mut window, &options.clone().max_output(u64::MAX), warn) {
        Err(_) if window.is_passed && allowed != range => Err(Error::OutputLimit { limit_bytes }),
        Err(_) if window.is_passed => Ok(Totals::default()),
        result => result,
    }
}

/// Passes on the bytes in `range`, and stops the decoder with an error at the first byte after them.
struct Window<'a> {
    output: &'a mut Output,
    range: Range<u64>,
    position: u64,
    is_passed: bool,
}

impl Write for Window<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let index = |offset: u64| offset.saturating_sub(self.position).min(bytes.len() as u64) as usize;
        self.output.write_all(&bytes[index(self.range.start)..index(self.range.end)])?;
        self.position += bytes.len() as u64;
        self.is_passed = self.position > self.range.end;
        if self.is_passed { Err(io::Error::other("the range has ended")) } else { Ok(bytes.len()) }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}

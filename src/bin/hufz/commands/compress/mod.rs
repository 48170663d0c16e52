//! `hufz compress`.

mod hint;
mod observed;
mod relay;
mod verify;

use std::io::Write;

use anyhow::{Context, Result, ensure};
use hufz::plain;

use self::hint::Sample;
use self::observed::Observed;
use self::verify::Digest;
use super::convert::Conversion;
use super::expand::{self, Extent};
use super::formats::{self, Compression, Expansion};
use super::slips;
use crate::args::base::BasePath;
use crate::args::batch::{Inputs, Threads, Wanted};
use crate::args::coding::Coding;
use crate::args::format::{self, Format};
use crate::args::outputs::Outputs;
use crate::args::reading::{Limit, Packed, Reading};
use crate::display::failure::usage;
use crate::display::report::{Action, Reporter};
use crate::display::size::Sizes;
use crate::files;
use crate::files::input::Input;
use crate::files::output::{Destination, Output};
use crate::files::place::Place;

/// The end of the subcommand's help.
pub const EXAMPLES: &str = "\
Examples:
  hufz compress data.csv                     Write data.csv.huf
  hufz compress -9 data.csv                  Make it as small as hufz can
  hufz compress -r --rm logs                 Replace each file under logs
  hufz compress --base old.img new.img       Store only what has changed
  hufz compress --format gzip data.csv       Write data.csv.gz, for anyone
  pg_dump shop | hufz compress -o shop.huf   Compress a stream";

/// The arguments of `hufz compress`, which are also those of `hufz` alone.
#[derive(clap::Args)]
pub struct Args {
    /// Expand, as `hufz expand` does
    #[arg(short, long, alias = "uncompress")]
    decompress: bool,

    #[command(flatten)]
    outputs: Outputs,

    #[command(flatten)]
    pub inputs: Inputs,

    #[command(flatten)]
    threads: Threads,

    #[command(flatten)]
    base: BasePath,

    #[command(flatten)]
    coding: Coding,

    /// Expand what was written, and compare it with what was read; --rm does this too
    #[arg(long, help_heading = "Compressing")]
    verify: bool,

    #[command(flatten, next_help_heading = "Expanding, with -d")]
    extent: Extent,
}

/// tar expands by adding `-d` to the command with which it compresses.
impl From<Args> for expand::Args {
    fn from(Args { outputs, inputs, threads, base, coding, extent, .. }: Args) -> Self {
        Self { outputs, packed: Packed { inputs, threads, base, reading: Reading { format: coding.format } }, extent }
    }
}

/// Compresses each input.
pub fn run(args: Args) -> Result<()> {
    if args.decompress {
        return expand::run(args.into());
    }
    if let Some(flag) = args.extent.first_flag() {
        return Err(usage(format!("{flag} is for expanding; use `hufz expand`, or add -d")));
    }
    let (format, options) = args.coding.resolve(args.base.is_given())?;
    args.outputs.check(&args.inputs)?;
    refuse_joining(&args, format)?;
    let base = args.base.open()?;

    let mut reporter = Reporter::new(args.inputs.verbosity);
    let wants_hint = reporter.is_watched() && args.coding.takes_default_method() && base.is_none();
    let compression = Compression { format, options: options.threads(args.threads.count), base: base.as_ref() };
    let conversion = Conversion { outputs: &args.outputs, base: base.as_ref() };
    let mut job = Job { args: &args, conversion, compression, sample: wants_hint.then(Sample::default) };
    args.inputs.for_each(Wanted::Originals(format), &mut reporter, |input, reporter| job.convert(input, reporter));
    let advice =
        job.sample.filter(|_| reporter.is_watched()).and_then(|sample| sample.advice(&job.compression.options));
    reporter.finish(advice)
}

fn refuse_joining(args: &Args, format: Format) -> Result<()> {
    let is_joined = match args.outputs.chosen() {
        None if format.extension().is_some() => {
            args.inputs.files.iter().filter(|path| files::is_standard_stream(path)).count() > 1
        }
        None | Some(Destination::Standard) => args.inputs.are_several(),
        Some(_) => false,
    };
    if is_joined && !format.is_framed() {
        let title = format.title();
        return Err(usage(format!(
            "several inputs cannot share one {title} stream, since nothing could expand it; \
             compress them one by one, or join them first with cat or tar"
        )));
    }
    Ok(())
}

struct Job<'a> {
    args: &'a Args,
    conversion: Conversion<'a>,
    compression: Compression<'a>,
    sample: Option<Sample>,
}

impl Job<'_> {
    fn convert(&mut self, mut input: Input, reporter: &mut Reporter) -> Result<()> {
        let mut output = self.open(&mut input, reporter)?;
        if self.compression.format == Format::Plain {
            // One byte too many, so that the library sees that the input is too long.
            let spooled = input.make_seekable(plain::MAX_ORIGINAL_BYTES + 1);
            spooled.with_context(|| format!("{}: cannot copy to a temporary file", input.name()))?;
        }
        let (sizes, head) = self.write(&mut input, &mut output)?;
        let misnamed =
            self.args.outputs.output.as_deref().and_then(|path| slips::misnamed_packing(path, self.compression.format));
        let warnings =
            [(input.name().to_owned(), slips::compressed_twice(&input, &head)), (output.name().to_owned(), misnamed)];
        self.conversion.finish((input, output), Some((Action::Compressed, sizes)), None, reporter)?;
        for (name, warning) in warnings {
            warning.into_iter().for_each(|warning| reporter.warn(&name, warning));
        }
        Ok(())
    }

    fn open(&self, input: &mut Input, reporter: &mut Reporter) -> Result<Output> {
        let derive = self
            .compression
            .format
            .extension()
            .map(|extension| move |place: &Place| Ok(place.renamed(|path| format::packed_path(path, extension))));
        let output = self.conversion.open(input, derive, reporter)?;
        ensure!(
            self.args.outputs.force || !output.is_terminal(),
            "{}: is a terminal, no place for compressed data; redirect it, use -o FILE, or insist with -f",
            output.name()
        );
        if self.args.coding.flush_timeout.is_some() && input.can_stall() && output.is_new_file() {
            let warning = "it appears only when the input ends; to read it as it grows, redirect standard output";
            reporter.warn(output.name(), warning);
        }
        Ok(output)
    }

    /// Fills `output` and verifies it, if that is wanted. Gives the input's first bytes too.
    fn write(&mut self, input: &mut Input, output: &mut Output) -> Result<(Sizes, Vec<u8>)> {
        let Self { args, conversion, compression, sample } = self;
        let verifies = args.verify || conversion.replaces(input, output);
        let timeout = args.coding.flush_timeout.filter(|_| input.can_stall());
        let digest = verifies.then(Digest::default);
        let mut source = Observed { input, digest, sample: sample.as_mut(), head: Vec::new() };
        let mut write = |output: &mut (dyn Write + Send)| match timeout {
            Some(timeout) => relay::relay(&mut source, compression.encoder(output)?, timeout),
            None if args.threads.count == 1 => compression.compress(&mut source, output),
            None => {
                let output = source.input.tether(output);
                compression.compress(&mut source, output)
            }
        };
        let written = if verifies {
            let expansion = Expansion { threads: args.threads, limit: Limit::default(), base: conversion.base };
            verify::write_and_expand(output, compression.format, expansion, write)
                .map(|(sizes, digest)| (sizes, Some(digest)))
        } else {
            write(output).map(|sizes| (sizes, None))
        };
        let (sizes, expanded) =
            written.map_err(|error| formats::blame(error, compression.format, source.input.name(), output.name()))?;
        if let Some((expanded, read)) = expanded.zip(source.digest) {
            let failed = || format!("{}: failed verification", output.name());
            ensure!(expanded.with_context(failed)? == read, "{}: it does not expand to what was read", failed());
        }
        Ok((sizes, source.head))
    }
}

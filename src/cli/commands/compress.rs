//! `hufz compress`.

use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;

use anyhow::{Context, Result, ensure};

use super::convert::Outputs;
use super::expand::{self, Extent};
use super::hint::Sample;
use super::verify::{self, Digest};
use crate::cli::args::batch::{Inputs, Threads, Wanted};
use crate::cli::args::coding::Coding;
use crate::cli::args::format::{Format, Reading};
use crate::cli::display::failure::usage;
use crate::cli::display::report::{Action, Reporter};
use crate::cli::files;
use crate::cli::files::input::Input;
use crate::cli::files::output::{Destination, Output};
use crate::foreign::plain;
use crate::{ExpandOptions, Options, Totals};

/// The end of the subcommand's help.
pub const EXAMPLES: &str = "\
Examples:
  hufz compress data.csv                     Write data.csv.huf
  hufz compress -m auto --best data.csv      Make it as small as hufz can
  hufz compress -r --rm logs                 Replace each file under logs
  hufz compress --format z data.csv          Write data.csv.Z, for uncompress
  pg_dump shop | hufz compress -o shop.huf   Compress a stream";

/// The arguments of `hufz compress`, which are also those of `hufz` alone.
#[derive(clap::Args)]
pub struct Args {
    /// Expand, as `hufz expand` does, ignoring the options for compressing
    #[arg(short, long)]
    decompress: bool,

    #[command(flatten)]
    outputs: Outputs,

    #[command(flatten)]
    pub inputs: Inputs,

    #[command(flatten)]
    threads: Threads,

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
    fn from(Args { outputs, inputs, threads, coding, extent, .. }: Args) -> Self {
        Self { outputs, inputs, threads, reading: Reading { format: coding.format }, extent }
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
    let (format, options) = args.coding.resolve()?;
    args.outputs.check(&args.inputs)?;
    refuse_joining(&args, format)?;

    let mut reporter = Reporter::new(args.inputs.verbosity);
    let wants_hint = reporter.is_watched() && format == Format::Huf && args.coding.method.is_none();
    let options = options.threads(args.threads.count);
    let mut compressor = Compressor { args: &args, format, options, sample: wants_hint.then(Sample::default) };
    args.inputs.for_each(Wanted::Originals, &mut reporter, |input, reporter| compressor.convert(input, reporter));
    let advice =
        compressor.sample.filter(|_| reporter.is_watched()).and_then(|sample| sample.advice(&compressor.options));
    reporter.finish(advice)
}

/// Only .huf marks its own end, so only its files can be joined.
fn refuse_joining(args: &Args, format: Format) -> Result<()> {
    let is_joined = match args.outputs.chosen() {
        None if format.extension().is_some() => {
            args.inputs.files.iter().filter(|path| files::is_standard_stream(path)).count() > 1
        }
        None | Some(Destination::Standard) => args.inputs.are_several(),
        Some(_) => false,
    };
    if is_joined && format != Format::Huf {
        let title = format.title();
        return Err(usage(format!(
            "several inputs cannot share one {title} stream, since nothing could expand it; \
             compress them one by one, or join them first with cat or tar"
        )));
    }
    Ok(())
}

struct Compressor<'a> {
    args: &'a Args,
    format: Format,
    options: Options,
    sample: Option<Sample>,
}

impl Compressor<'_> {
    fn convert(&mut self, mut input: Input, reporter: &mut Reporter) -> Result<()> {
        let outputs = &self.args.outputs;
        let add_suffix = |extension| {
            move |path: &Path| {
                let mut name = path.as_os_str().to_owned();
                name.push(format!(".{extension}"));
                Ok(name.into())
            }
        };
        let mut output = outputs.open(&mut input, self.format.extension().map(add_suffix), reporter)?;
        ensure!(
            outputs.force || !output.is_terminal(),
            "{}: is a terminal, no place for compressed data; redirect it, use -o FILE, or insist with -f",
            output.name()
        );
        if self.format == Format::Plain {
            // One byte too many, so that the library sees that the input is too long.
            let spooled = input.make_seekable(plain::MAX_ORIGINAL_BYTES + 1);
            spooled.with_context(|| format!("{}: cannot copy to a temporary file", input.name()))?;
        }
        let verify = self.args.verify || outputs.replaces(&input, &output);
        let totals = self.write(&mut input, &mut output, verify)?;
        outputs.finish(input, output, (Action::Compressed, totals), reporter)
    }

    fn write(&mut self, input: &mut Input, output: &mut Output, verify: bool) -> Result<Totals> {
        let (format, options) = (self.format, &self.options);
        let mut source = Observed { input, digest: verify.then(Digest::default), sample: self.sample.as_mut() };
        let written = if verify {
            let expand_options = ExpandOptions::new().threads(options.threads);
            let write = |output: &mut (dyn Write + Send)| format.compress(&mut source, output, options);
            verify::write_and_expand(output, format, &expand_options, write)
                .map(|(totals, digest)| (totals, Some(digest)))
        } else {
            format.compress(&mut source, &mut *output, options).map(|totals| (totals, None))
        };
        let (totals, expanded) = written.map_err(|error| format.blame(error, source.input.name(), output.name()))?;
        if let Some((expanded, read)) = expanded.zip(source.digest) {
            let failed = || format!("{}: failed verification", output.name());
            ensure!(expanded.with_context(failed)? == read, "{}: it does not expand to what was read", failed());
        }
        Ok(totals)
    }
}

/// An input whose bytes are noted as they pass, for verifying and for the hint.
struct Observed<'a> {
    input: &'a mut Input,
    digest: Option<Digest>,
    sample: Option<&'a mut Sample>,
}

impl Read for Observed<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.input.read(buffer)?;
        if let Some(digest) = &mut self.digest {
            digest.add(&buffer[..len]);
        }
        if let Some(sample) = &mut self.sample {
            sample.offer(&buffer[..len]);
        }
        Ok(len)
    }
}

impl Seek for Observed<'_> {
    /// A format that goes back to the start codes only what it reads in its last pass.
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        if to != SeekFrom::Current(0) {
            self.digest = self.digest.take().map(|_| Digest::default());
        }
        self.input.seek(to)
    }
}

//! `hufz expand`.

mod window;

use std::io;
use std::ops::Range;

use anyhow::{Result, anyhow, bail, ensure};
use hufz::{Error, Finding};

use self::window::Window;
use super::convert::Conversion;
use super::formats::{self, Expansion, LIMIT_ADVICE};
use super::slips;
use crate::args::batch::Wanted;
use crate::args::format::{self, Format};
use crate::args::outputs::Outputs;
use crate::args::reading::{Limit, Packed};
use crate::args::size;
use crate::display::failure::usage;
use crate::display::report::{Action, Reporter};
use crate::display::size::Sizes;
use crate::files::input::Input;
use crate::files::output::{Destination, Output};
use crate::files::place::Place;

/// The end of the subcommand's help.
pub const EXAMPLES: &str = "\
Examples:
  hufz expand data.csv.huf                  Write data.csv
  hufz expand -c data.csv.gz | less         Read a file without storing it
  hufz expand --range 1G:4K disk.img.huf    Print 4 KiB from the middle
  hufz expand --max-output 1G upload.huf    Refuse to fill the disk
  hufz expand --salvage damaged.huf         Write zeros for the lost blocks";

/// The arguments of `hufz expand`.
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    pub outputs: Outputs,

    #[command(flatten)]
    pub packed: Packed,

    #[command(flatten)]
    pub extent: Extent,
}

/// What to write of each input.
#[derive(clap::Args)]
pub struct Extent {
    #[command(flatten)]
    pub limit: Limit,

    /// Print only these bytes of the original
    #[arg(long, value_name = "START:LENGTH", value_parser = size::parse_range)]
    range: Option<Range<u64>>,

    /// Get the intact blocks out of a damaged .huf file
    #[arg(long)]
    salvage: bool,

    /// Copy input that is not compressed
    #[arg(long)]
    pass_through: bool,

    /// Write runs of zeros out, and leave no holes
    #[arg(long)]
    no_sparse: bool,
}

impl Extent {
    /// One of these flags that was given, if any was.
    pub fn first_flag(&self) -> Option<&'static str> {
        let flags = [
            ("--range", self.range.is_some()),
            ("--salvage", self.salvage),
            ("--pass-through", self.pass_through),
            ("--no-sparse", self.no_sparse),
            ("--max-output", self.limit.max_output.is_some()),
        ];
        flags.into_iter().find(|&(_, is_given)| is_given).map(|(flag, _)| flag)
    }
}

/// Expands each input.
pub fn run(args: Args) -> Result<()> {
    let Args { outputs, packed: Packed { inputs, threads, base, reading }, extent } = &args;
    args.packed.check()?;
    outputs.check(inputs)?;
    if extent.range.is_some() && inputs.are_several() {
        return Err(usage("--range takes one input; to count across several .huf files, join them with cat"));
    } else if extent.salvage && reading.format.is_some_and(|format| format != Format::Huf) {
        return Err(usage("--salvage is for .huf files: the other formats have no blocks to recover"));
    } else if extent.pass_through && reading.format == Some(Format::Plain) {
        return Err(usage("--pass-through does not go with --format plain: nothing tells a plain file from any other"));
    }
    let base = base.open()?;
    let job = Job {
        args: &args,
        conversion: Conversion { outputs, base: base.as_ref() },
        expansion: Expansion { threads: *threads, limit: extent.limit, base: base.as_ref() },
    };
    let prints_all = extent.pass_through && matches!(outputs.chosen(), Some(Destination::Standard));
    let wanted = if prints_all { Wanted::All } else { Wanted::Compressed(reading.format) };
    let mut reporter = Reporter::new(inputs.verbosity);
    inputs.for_each(wanted, &mut reporter, |input, reporter| job.convert(input, reporter));
    reporter.finish(None)
}

struct Job<'a> {
    args: &'a Args,
    conversion: Conversion<'a>,
    expansion: Expansion<'a>,
}

impl Job<'_> {
    fn convert(&self, mut input: Input, reporter: &mut Reporter) -> Result<()> {
        let Args { outputs, packed, extent } = self.args;
        let name = input.name().to_owned();
        let detected = formats::detect(packed.reading, &mut input, outputs.force)?;
        let format = (!extent.pass_through || !formats::is_uncompressed(&mut input)?).then_some(detected);
        let mut output = self.open(&mut input, format, reporter)?;
        if extent.salvage {
            return self.salvage(input, output, reporter);
        }
        let mut doubt = None;
        let sizes = self.write(format, &mut input, &mut output, |warning| {
            doubt = Some("it may be damaged");
            reporter.warn(&name, warning);
        })?;
        let misnamed = outputs.output.as_deref().and_then(|path| slips::misnamed_original(&input, path));
        let output_name = output.name().to_owned();
        // Sizes of a part would make a ratio that means nothing.
        let summary = extent.range.is_none().then_some((Action::Expanded, sizes));
        if self.conversion.finish((input, output), summary, doubt, reporter)? && !detected.is_framed() {
            let title = detected.title();
            let risk = "has no checksum, so a cut or damage can go unnoticed";
            reporter.warn(&name, format_args!("removed, though the {title} format {risk}"));
        }
        misnamed.into_iter().for_each(|warning| reporter.warn(&output_name, warning));
        Ok(())
    }

    /// Without a `format`, the input is to be copied.
    fn open(&self, input: &mut Input, format: Option<Format>, reporter: &mut Reporter) -> Result<Output> {
        let Args { outputs, extent, .. } = self.args;
        let name = input.name().to_owned();
        if let Some(format) = format.filter(|&format| extent.salvage && format != Format::Huf) {
            let title = format.title();
            bail!("{name}: --salvage is for .huf files; `hufz expand -c` gives a {title} file's data up to the damage");
        }
        let derive = (extent.range.is_none() && format != Some(Format::Plain)).then_some(original_place);
        let lacks_suffix = input.place().is_some_and(|place| Format::of_name(&place.shown()).is_none());
        if lacks_suffix && format == Some(Format::Huf) && derive.is_some() && outputs.chosen().is_none() {
            // The name will be refused. If the file is another program's, that is the better thing to say.
            let nothing = self.expansion.expander().expand_range(&mut *input, io::sink(), 0..0);
            if let Err(error @ Error::Foreign { .. }) = nothing {
                return Err(formats::blame(error, Format::Huf, &name, ""));
            }
        }
        let mut output = self.conversion.open(input, derive, reporter)?;
        if !extent.no_sparse {
            output.keep_holes();
        }
        Ok(output)
    }

    fn write(
        &self,
        format: Option<Format>,
        input: &mut Input,
        output: &mut Output,
        warn: impl FnMut(&str),
    ) -> Result<Sizes> {
        let result = match (format, self.args.extent.range.clone()) {
            (Some(format), None) => self.expansion.expand_input(format, input, &mut *output, warn),
            (Some(Format::Huf), Some(range)) => {
                let output = input.tether(&mut *output);
                self.expansion.expander().expand_range(input.expect_hopping(), output, range).map(Sizes::from)
            }
            (_, range) => {
                let limit_bytes = self.expansion.limit.max_output.unwrap_or(u64::MAX);
                let mut window = Window::new(&mut *output, range.unwrap_or(0..u64::MAX), limit_bytes);
                let unlimited = Expansion { limit: Limit::default(), ..self.expansion };
                let result = match format {
                    Some(format) => unlimited.expand(format, &mut *input, &mut window, warn),
                    None => window::copy(&mut *input, &mut window),
                };
                let name = input.name();
                ensure!(
                    !window.is_over_limit(),
                    "{name}: expands to more than the limit of {limit_bytes} bytes{LIMIT_ADVICE}"
                );
                if window.is_passed() { Ok(Sizes::default()) } else { result }
            }
        };
        result.map_err(|error| formats::blame(error, format.unwrap_or_default(), input.name(), output.name()))
    }

    fn salvage(&self, mut input: Input, mut output: Output, reporter: &mut Reporter) -> Result<()> {
        let (name, mut is_damaged) = (input.name().to_owned(), false);
        let result = self.expansion.expander().salvage(&mut input, &mut output, |finding| {
            is_damaged = true;
            reporter.fail(&anyhow!("{name}: {}", describe(finding)));
        });
        let sizes = Sizes::from(result.map_err(|error| formats::blame(error, Format::Huf, &name, output.name()))?);
        let damaged =
            is_damaged.then(|| anyhow!("{name}: damaged; wrote {} bytes to {}", sizes.original_bytes, output.name()));
        self.conversion.finish((input, output), (!is_damaged).then_some((Action::Expanded, sizes)), None, reporter)?;
        damaged.map_or(Ok(()), Err)
    }
}

fn original_place(place: &Place) -> Result<Place> {
    ensure!(
        Format::of_name(&place.shown()).is_some(),
        "{}: does not end in .huf or .Z, nor in .gz or .tgz; name the output with -o, or use -c",
        place.name()
    );
    Ok(place.renamed(format::original_path))
}

fn describe(finding: Finding) -> String {
    let span = |bytes: Range<u64>| format!("{} to {} ({} bytes)", bytes.start, bytes.end - 1, bytes.end - bytes.start);
    match finding {
        Finding::Lost { output: bytes, .. } => format!("lost original bytes {}, filled with zeros", span(bytes)),
        Finding::Missing { output_offset: offset, .. } => {
            format!("data of unknown length may be missing at byte {offset} of the output")
        }
        Finding::Skipped { input: bytes, .. } => format!("skipped damaged input bytes {}", span(bytes)),
        other => format!("{other:?}"),
    }
}

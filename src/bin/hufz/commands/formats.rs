//! Telling the formats apart, and the library's call for each.

use std::io::{Read, Seek, Write};

use anyhow::{anyhow, ensure};
use hufz::{Compressor, Encoder, Error, ExpandOptions, Expander, Options, Result, dot_z, gzip, plain};

use crate::args::batch::Threads;
use crate::args::format::Format;
use crate::args::reading::{Limit, Reading};
use crate::display::size::Sizes;
use crate::files::base::BaseFile;
use crate::files::input::Input;

/// Enough to know the formats that hufz reads. Asking for more could wait for ever after a tiny frame.
const OWN_MAGIC_BYTES: usize = 4;

/// The format that hufz can read data as, if it begins with `head`.
pub fn known_by(head: &[u8]) -> Option<Format> {
    match hufz::Format::detect(head)? {
        hufz::Format::Huf => Some(Format::Huf),
        hufz::Format::Gzip => Some(Format::Gzip),
        hufz::Format::DotZ => Some(Format::Z),
        _ => None,
    }
}

/// The format of `input`. What is unknown goes to the .huf reader, which says what it looks like.
pub fn detect(reading: Reading, input: &mut Input, allow_terminal: bool) -> anyhow::Result<Format> {
    let name = input.name();
    ensure!(allow_terminal || !input.is_terminal(), "{name}: is a terminal; name a compressed file, or pipe one in");
    if reading.format == Some(Format::Plain) {
        return Ok(Format::Plain);
    }
    let unknown = reading.format.filter(|format| format.is_framed()).unwrap_or_default();
    Ok(known_by(&input.peek(OWN_MAGIC_BYTES)?).unwrap_or(unknown))
}

/// Whether `input` is in no compressed format that hufz knows of, be it one that it cannot read.
pub fn is_uncompressed(input: &mut Input) -> anyhow::Result<bool> {
    Ok(known_by(&input.peek(OWN_MAGIC_BYTES)?).is_none()
        && hufz::Format::detect(&input.peek(hufz::Format::HEAD_BYTES)?).is_none())
}

/// How a run compresses.
pub struct Compression<'a> {
    pub format: Format,
    pub options: Options,
    pub base: Option<&'a BaseFile>,
}

impl Compression<'_> {
    /// Compresses all of `input`. Only the plain format seeks.
    pub fn compress(&self, input: impl Read + Seek + Send, output: impl Write + Send) -> Result<Sizes> {
        let (options, base) = (&self.options, self.base.map(BaseFile::for_library));
        let totals = match self.format {
            Format::Huf => {
                base.into_iter().fold(Compressor::new(options)?, Compressor::with_base).compress_stream(input, output)
            }
            Format::Gzip => gzip::compress_stream(input, output, options),
            Format::Z => dot_z::compress_stream(input, output, options),
            Format::Plain => plain::compress_stream(input, output, options),
        };
        totals.map(Sizes::from)
    }

    /// Starts a .huf frame that is written piece by piece.
    pub fn encoder<W: Write>(&self, output: W) -> Result<Encoder<W>> {
        let encoder = Encoder::new(output, &self.options)?;
        Ok(self.base.map(BaseFile::for_library).into_iter().fold(encoder, Encoder::with_base))
    }
}

/// How a run expands, whatever the format.
#[derive(Clone, Copy)]
pub struct Expansion<'a> {
    pub threads: Threads,
    pub limit: Limit,
    pub base: Option<&'a BaseFile>,
}

impl Expansion<'_> {
    /// The same as the library takes it.
    fn options(&self) -> ExpandOptions {
        let options = ExpandOptions::new().threads(self.threads.count);
        self.limit.max_output.into_iter().fold(options, ExpandOptions::max_output)
    }

    /// Those options with the base, for .huf.
    pub fn expander(&self) -> Expander {
        self.base.map(BaseFile::for_library).into_iter().fold(Expander::new(&self.options()), Expander::with_base)
    }

    /// Expands all of `input`, and tells `warn` of signs of damage that are not certain.
    pub fn expand(
        &self,
        format: Format,
        input: impl Read + Send,
        output: impl Write + Send,
        warn: impl FnMut(&str),
    ) -> Result<Sizes> {
        let options = &self.options();
        let totals = match format {
            Format::Huf => self.expander().expand_stream(input, output),
            Format::Gzip => gzip::expand_stream(input, output, options),
            Format::Z => dot_z::expand_stream(input, output, options, warn),
            Format::Plain => plain::expand_stream(input, output, options),
        };
        totals.map(Sizes::from)
    }

    /// The same, fitting the threads to `input`: each reads a file for itself, and none waits on in a
    /// pipe after a failure.
    pub fn expand_input(
        &self,
        format: Format,
        input: &mut Input,
        output: impl Write + Send,
        warn: impl FnMut(&str),
    ) -> Result<Sizes> {
        if format != Format::Huf || self.threads.count == 1 {
            return self.expand(format, input, output, warn);
        } else if let Some(shared) = input.share() {
            let totals = self.expander().expand_file(shared, output)?;
            input.skip_to_end().map_err(Error::Read)?;
            return Ok(totals.into());
        }
        let output = input.tether(output);
        self.expand(format, input, output, warn)
    }
}

/// What a user can do about [`Error::OutputLimit`].
pub const LIMIT_ADVICE: &str = "; raise --max-output if you trust the file";

/// Puts the name of the file at fault before `error`, and what to do next after it.
pub fn blame(error: Error, format: Format, input_name: &str, output_name: &str) -> anyhow::Error {
    let advice = match error {
        Error::Write(_) => return anyhow!("{output_name}: {error}"),
        Error::Truncated { offset: 0, .. } => "; the input is empty",
        Error::Truncated { .. } | Error::Damaged { .. } | Error::TrailingData { .. } if format == Format::Huf => {
            "; `hufz expand --salvage` recovers what is intact"
        }
        Error::Foreign { looks_like: None, .. } => "; for the textbook's bare format, add --format plain",
        Error::OutputLimit { .. } => LIMIT_ADVICE,
        Error::MissingBase => "; name it with --base FILE",
        _ => "",
    };
    anyhow!("{input_name}: {error}{advice}")
}

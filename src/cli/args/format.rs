//! The formats: their suffixes, telling them apart, and the library call for each.

use std::io::{Read, Seek, Write};
use std::path::Path;

use anyhow::{Context, anyhow, ensure};

use crate::cli::files::input::Input;
use crate::expand_file;
use crate::foreign::{dot_z, plain};
use crate::{Error, ExpandOptions, Options, Totals};

/// A kind of compressed file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    #[default]
    Huf,
    Z,
    Plain,
}

/// How to tell the format of compressed input.
#[derive(Clone, Copy, clap::Args)]
pub struct Reading {
    /// Needed only for plain; .huf and .Z are known by their first bytes
    #[arg(long, ignore_case = true)]
    pub format: Option<Format>,
}

impl Reading {
    /// The format of `input`. What is neither .Z nor said to be plain goes to the .huf reader, which
    /// names other programs' formats.
    pub fn detect(self, input: &mut Input, allow_terminal: bool) -> anyhow::Result<Format> {
        ensure!(
            allow_terminal || !input.is_terminal(),
            "{}: is a terminal; name a compressed file, or pipe one in",
            input.name()
        );
        if self.format == Some(Format::Plain) {
            return Ok(Format::Plain);
        }
        let is_z = input.starts_with(&[0x1F, 0x9D]).with_context(|| format!("{}: cannot read", input.name()))?;
        Ok(if is_z { Format::Z } else { Format::Huf })
    }
}

impl Format {
    /// The value of `--format`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Huf => "huf",
            Self::Z => "z",
            Self::Plain => "plain",
        }
    }

    /// What messages call it.
    pub fn title(self) -> String {
        self.extension().map_or_else(|| self.name().to_owned(), |extension| format!(".{extension}"))
    }

    /// The end of its files' names, after the dot.
    pub fn extension(self) -> Option<&'static str> {
        match self {
            Self::Huf => Some("huf"),
            Self::Z => Some("Z"),
            Self::Plain => None,
        }
    }

    /// Whether `path` is named like a compressed file, in any letter case.
    pub fn has_suffix(path: &Path) -> bool {
        let mut known = [Self::Huf, Self::Z].into_iter().filter_map(Self::extension);
        path.extension().is_some_and(|extension| known.any(|known| extension.eq_ignore_ascii_case(known)))
    }

    /// Compresses all of `input`. Only the plain format seeks.
    pub fn compress(
        self,
        input: impl Read + Seek + Send,
        output: impl Write + Send,
        options: &Options,
    ) -> crate::Result<Totals> {
        match self {
            Self::Huf => crate::compress_stream(input, output, options),
            Self::Z => dot_z::compress(input, output, options),
            Self::Plain => plain::compress(input, output, options),
        }
    }

    /// Expands all of `input`, and tells `warn` of signs of damage that are not certain.
    pub fn expand(
        self,
        input: impl Read + Send,
        output: impl Write + Send,
        options: &ExpandOptions,
        warn: impl FnMut(&'static str),
    ) -> crate::Result<Totals> {
        match self {
            Self::Huf => crate::expand_stream(input, output, options),
            Self::Z => dot_z::expand(input, output, options, warn),
            Self::Plain => plain::expand(input, output, options),
        }
    }

    /// The same, letting each thread do its own reading where `input` allows that.
    pub fn expand_input(
        self,
        input: &mut Input,
        output: impl Write + Send,
        options: &ExpandOptions,
        warn: impl FnMut(&'static str),
    ) -> crate::Result<Totals> {
        match input.second_handle().filter(|_| self == Self::Huf && options.threads != 1) {
            Some(payloads) => expand_file(&payloads, output, options),
            None => self.expand(input, output, options, warn),
        }
    }

    /// Puts the name of the file at fault before `error`, and what to do next after it.
    pub fn blame(self, error: Error, input_name: &str, output_name: &str) -> anyhow::Error {
        let advice = match error {
            Error::Write(_) => return anyhow!("{output_name}: {error}"),
            Error::Truncated { offset: 0 } => "; the input is empty",
            Error::Truncated { .. } | Error::Damaged { .. } | Error::TrailingData { .. } if self == Self::Huf => {
                "; `hufz expand --salvage` recovers what is intact"
            }
            Error::Foreign { looks_like: None } => "; for the textbook's bare format, add --format plain",
            Error::OutputLimit { .. } => "; raise --max-output if you trust the file",
            _ => "",
        };
        anyhow!("{input_name}: {error}{advice}")
    }
}

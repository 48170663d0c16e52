//! `hufz explain`.

mod args;

use std::io::{self, BufWriter, Read, Write};
use std::path::Path;

use anyhow::{Context, Result, anyhow, bail};
pub use args::Args;

use crate::Method;
use crate::cli::display::explain::draw::{Picture, dot, svg};
use crate::cli::display::explain::{Detail, json, text};
use crate::cli::display::failure::usage;
use crate::cli::explanation::trace::{Alphabet, Tracer};
use crate::cli::explanation::{self, BuiltCode, Census, Coded, OwnCode, Source};
use crate::cli::files::input::Input;
use crate::cli::files::output::{Destination, Output};

/// The end of the subcommand's help.
pub const EXAMPLES: &str = "\
Examples:
  hufz explain --text abracadabra --steps           Build a Huffman code
  hufz explain notes.txt --chars --svg trie.svg     Draw a file's trie
  hufz explain --text abba --codes a=0,b=10         Check a code of your own
  hufz explain --codes a=0,b=10 --decode 010100     Read bits back with it
  hufz explain --text banana -m lzw --alphabet abn  Watch a dictionary grow";

/// The longest file whose coded bits can be shown.
const KEPT_FILE_SYMBOLS: usize = 1 << 16;
/// JSON steps beyond this size wait in a temporary file.
const SPOOL_MEMORY_BYTES: usize = 8 << 20;

/// Explains one input.
pub fn run(args: Args) -> Result<()> {
    if let Some(conflict) = args.conflict() {
        return Err(usage(conflict));
    }
    // The user's code is checked first, so that a faulty one fails without waiting for any input.
    let unit = args.reading().unit();
    let own_code = args.codes.as_deref().map(|list| OwnCode::parse(list, unit)).transpose()?;
    let decoded = own_code.as_ref().zip(args.decode.as_deref()).map(|(code, bits)| code.decode(bits)).transpose()?;
    let tracer = match args.method {
        Method::Rle => Some(Tracer::Rle),
        Method::Lzw => Some(Tracer::Lzw(args.alphabet.as_deref().map(|list| Alphabet::parse(list, unit)).transpose()?)),
        Method::Lz77 => Some(Tracer::Lz77),
        _ => None,
    };
    let typed = decoded.as_deref().or(args.text.as_deref());
    let input = if typed.is_some() { None } else { open_input(&args)? };
    let out = BufWriter::new(Output::open(&Destination::Standard, input.as_ref(), false)?);
    let mut job = Job { args: &args, typed: typed.unwrap_or_default().as_bytes(), input, out };
    let outcome = match (tracer, own_code) {
        (Some(tracer), _) => job.trace(&tracer),
        (None, Some(own_code)) => job.check(own_code, decoded.as_deref()),
        (None, None) => job.build(),
    };
    job.finish(outcome)
}

/// There is none if the user's own code is only to be checked.
fn open_input(args: &Args) -> Result<Option<Input>> {
    let input = Input::open(args.file.as_deref().unwrap_or(Path::new("-")))?;
    if input.is_folder() {
        bail!("{}: is a directory; name a file in it", input.name());
    } else if args.file.is_some() || !input.is_terminal() {
        return Ok(Some(input));
    } else if args.codes.is_some() {
        return Ok(None);
    }
    Err(usage("nothing to explain; name a file, or try `hufz explain --text abracadabra`"))
}

struct Job<'a> {
    args: &'a Args,
    /// What is explained when there is no `input`.
    typed: &'a [u8],
    input: Option<Input>,
    out: BufWriter<Output>,
}

impl Job<'_> {
    fn build(&mut self) -> Result<()> {
        let (code, detail) = (BuiltCode::new(self.census()?, self.args.method)?, self.detail());
        let write = if self.args.json { json::code::write_built } else { text::code::write_built };
        self.present(&code.coded, |out| write(&code, detail, out))
    }

    fn check(&mut self, own_code: OwnCode, decoded: Option<&str>) -> Result<()> {
        let (coded, detail) = (own_code.apply(self.census()?)?, self.detail());
        if self.args.json {
            return self.present(&coded, |out| json::code::write_own(&coded, decoded, out));
        }
        self.present(&coded, |out| text::code::write_own(&coded, decoded, detail, out))
    }

    fn trace(&mut self, tracer: &Tracer) -> Result<()> {
        let (detail, is_json) = (self.detail(), self.args.json);
        let (source, out) = self.ends();
        if is_json {
            return Ok(json::trace::write(
                tracer,
                source,
                detail,
                tempfile::spooled_tempfile(SPOOL_MEMORY_BYTES),
                out,
            )?);
        }
        Ok(text::trace::write(tracer, source, detail, out)?)
    }

    /// Draws the trie where that is asked for, and prints the explanation unless a drawing takes its place.
    fn present(&mut self, coded: &Coded, explain: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        let picture =
            || Picture::of(coded).ok_or(explanation::Error::Input("an empty input has no trie to draw".into()));
        if let Some(path) = &self.args.svg {
            self.save_svg(&picture()?, path)?;
        }
        if self.args.dot {
            dot::write(&picture()?, &mut self.out).map_err(explanation::Error::Write)?;
        } else if !self.args.prints_svg() {
            explain(&mut self.out).map_err(explanation::Error::Write)?;
        }
        Ok(())
    }

    fn save_svg(&self, picture: &Picture, path: &Path) -> Result<()> {
        let mut output = Output::open_unrelated(&Destination::named(path), self.input.as_ref(), self.args.force)?;
        let mut image = Vec::new();
        svg::write(picture, &mut image)?;
        output.write_all(&image).with_context(|| format!("{}: cannot write", output.name()))?;
        output.finish()
    }

    fn census(&mut self) -> explanation::Result<Census> {
        let kept_symbols = if self.input.is_some() { KEPT_FILE_SYMBOLS } else { usize::MAX };
        Census::take(self.ends().0, kept_symbols)
    }

    fn ends(&mut self) -> (Source<'_>, &mut dyn Write) {
        let bytes: &mut dyn Read = if let Some(input) = &mut self.input { input } else { &mut self.typed };
        (Source { bytes, reading: self.args.reading() }, &mut self.out)
    }

    fn detail(&self) -> Detail {
        Detail { steps: self.args.steps, all: self.args.all }
    }

    /// Flushes the output, or drops what has not yet gone out and names the end that failed.
    fn finish(mut self, outcome: Result<()>) -> Result<()> {
        let outcome = outcome.and_then(|()| Ok(self.out.flush().map_err(explanation::Error::Write)?));
        let (output, _unwritten) = self.out.into_parts();
        outcome.map_err(|error| match (error.downcast_ref(), &self.input) {
            (Some(explanation::Error::Write(_)), _) => anyhow!("{}: {error}", output.name()),
            (Some(explanation::Error::Input(_)), Some(input)) => anyhow!("{}: {error}", input.name()),
            _ => error,
        })
    }
}

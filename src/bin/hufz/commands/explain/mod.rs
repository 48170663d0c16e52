//! `hufz explain`.

mod args;
mod plan;

use std::io::{self, BufWriter, Read, Write};
use std::path::Path;

use anyhow::{Context, Result, anyhow, bail};
pub use args::Args;
use plan::Plan;

use crate::display::explain::draw::{Picture, dot, svg};
use crate::display::explain::{Detail, json, text};
use crate::display::failure::{usage, without_number};
use crate::explanation::adaptive::Sender;
use crate::explanation::trace::Tracer;
use crate::explanation::{self, Alphabet, BlockSort, BuiltCode, Census, Coded, OwnCode, Source, counts};
use crate::files::input::Input;
use crate::files::output::{Destination, Output};

/// The end of the subcommand's help.
pub const EXAMPLES: &str = "\
Examples:
  hufz explain --text abracadabra --steps           Build a Huffman code
  hufz explain --counts a=0.4,b=0.35,c=0.25         The same from probabilities
  hufz explain notes.txt --chars --svg trie.svg     Draw a file's trie
  hufz explain --text abba --codes a=0,b=10         Check a code of your own
  hufz explain --codes a=0,b=10 --decode 010100     Read bits back with it
  hufz explain --text banana -m lzw --alphabet abn  Watch a dictionary grow
  hufz explain -m lzw --decode '97 98 256 258'      Read its codes back
  hufz explain --text banana -m bwt                 Sort the rotations";

/// The longest file whose coded bits can be shown.
const KEPT_FILE_SYMBOLS: usize = 1 << 16;
/// JSON steps beyond this size wait in a temporary file.
const SPOOL_MEMORY_BYTES: usize = 8 << 20;

/// Explains one input.
pub fn run(args: Args) -> Result<()> {
    if let Some(conflict) = args.conflict() {
        return Err(usage(conflict));
    }
    // What the user typed is checked first, so that a fault in it fails without waiting for any input.
    let (plan, decoded) = Plan::new(&args)?;
    let typed = decoded.as_deref().or(args.text.as_deref()).or(typed_counts(&args));
    let input = if typed.is_some() { None } else { open_input(&args)? };
    let out = BufWriter::new(Output::open(&Destination::Standard, input.as_ref(), false)?);
    let typed = typed.unwrap_or_default().as_bytes();
    let mut job = Job { args: &args, typed, decoded: decoded.as_deref(), input, out };
    let outcome = match plan {
        Plan::Build => job.build(),
        Plan::Check(own_code) => job.check(own_code),
        Plan::Adapt(sender) => job.adapt(sender),
        Plan::Sort(alphabet) => job.sort(alphabet),
        Plan::Trace(tracer) => job.trace(&tracer),
    };
    job.finish(outcome)
}

/// The value of `--counts`, unless it names a file.
fn typed_counts(args: &Args) -> Option<&str> {
    args.counts.as_deref()?.to_str().filter(|value| counts::is_list(value) && !Path::new(value).exists())
}

/// There is none if the user's own code is only to be checked.
fn open_input(args: &Args) -> Result<Option<Input>> {
    let path = args.file.as_deref().or(args.counts.as_deref().map(Path::new));
    let input = Input::open(path.unwrap_or(Path::new("-"))).map_err(|error| {
        let is_missing = error.downcast_ref().is_some_and(|error: &io::Error| error.kind() == io::ErrorKind::NotFound);
        if is_missing && args.file.is_some() {
            anyhow!("{}; to explain the text itself, put --text before it", without_number(format!("{error:#}")))
        } else {
            error
        }
    })?;
    if input.is_folder() {
        bail!("{}: is a directory; name a file in it", input.name());
    } else if path.is_some() || !input.is_terminal() {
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
    /// The same, if it is what `--decode` gave.
    decoded: Option<&'a str>,
    input: Option<Input>,
    out: BufWriter<Output>,
}

impl Job<'_> {
    fn build(&mut self) -> Result<()> {
        let (code, detail) = (BuiltCode::new(self.census()?, self.args.method)?, self.detail());
        let write = if self.args.json { json::code::write_built } else { text::code::write_built };
        self.present(&code.coded, |out| write(&code, detail, out))
    }

    fn check(&mut self, own_code: OwnCode) -> Result<()> {
        let (coded, decoded, detail) = (own_code.apply(self.census()?)?, self.decoded, self.detail());
        if self.args.json {
            return self.present(&coded, |out| json::code::write_own(&coded, decoded, out));
        }
        self.present(&coded, |out| text::code::write_own(&coded, decoded, detail, out))
    }

    /// The steps are written as they come, so the last trie can only be drawn after them.
    fn adapt(&mut self, mut sender: Sender) -> Result<()> {
        let (args, decoded, detail) = (self.args, self.decoded, self.detail());
        let (source, out) = self.ends();
        let (unit, write) = (source.unit(), if args.json { json::adaptive::write } else { text::adaptive::write });
        if args.prints_only_a_drawing() {
            sender.run(source, |_, _| Ok(()))?;
        } else {
            write(&mut sender, source, decoded, detail, out)?;
        }
        self.draw(|| Some(Picture::of_adaptive(&sender, unit)))
    }

    fn sort(&mut self, alphabet: Alphabet) -> Result<()> {
        let write = if self.args.json { json::block_sort::write } else { text::block_sort::write };
        let sort = BlockSort::of(self.ends().0, alphabet)?;
        Ok(write(&sort, self.detail(), &mut self.out).map_err(explanation::Error::Write)?)
    }

    fn trace(&mut self, tracer: &Tracer) -> Result<()> {
        let (decoded, detail, is_json) = (self.decoded, self.detail(), self.args.json);
        let (source, out) = self.ends();
        if is_json {
            let spool = tempfile::spooled_tempfile(SPOOL_MEMORY_BYTES);
            return Ok(json::trace::write(tracer, source, decoded, detail, spool, out)?);
        }
        Ok(text::trace::write(tracer, source, decoded, detail, out)?)
    }

    /// Draws the trie where that is asked for, and prints the explanation unless a drawing takes its place.
    fn present(&mut self, coded: &Coded, explain: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        self.draw(|| Picture::of(coded))?;
        if !self.args.prints_only_a_drawing() {
            explain(&mut self.out).map_err(explanation::Error::Write)?;
        }
        Ok(())
    }

    fn draw(&mut self, picture: impl Fn() -> Option<Picture>) -> Result<()> {
        let picture = || picture().ok_or(explanation::Error::Input("an empty input has no trie to draw".into()));
        if let Some(path) = &self.args.svg {
            self.save_svg(&picture()?, path)?;
        }
        if self.args.dot {
            dot::write(&picture()?, &mut self.out).map_err(explanation::Error::Write)?;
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
        match (&self.args.counts, &mut self.input) {
            (Some(_), Some(file)) => return counts::from_table(file),
            (Some(_), None) => return counts::from_list(&String::from_utf8_lossy(self.typed)),
            (None, _) => {}
        }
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

    /// Finishes the output, or drops what has not yet gone out and names the end that failed.
    fn finish(mut self, outcome: Result<()>) -> Result<()> {
        let outcome = outcome.and_then(|()| Ok(self.out.flush().map_err(explanation::Error::Write)?));
        let (output, _unwritten) = self.out.into_parts();
        let Err(error) = outcome else { return output.finish() };
        Err(match (error.downcast_ref(), &self.input) {
            (Some(explanation::Error::Write(_)), _) => anyhow!("{}: {error}", output.name()),
            (Some(explanation::Error::Input(_)), Some(input)) => anyhow!("{}: {error}", input.name()),
            _ => error,
        })
    }
}

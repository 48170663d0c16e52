//! Going through the inputs of a run, and on after a failure.

use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};

use super::format::Format;
use crate::display::report::{Reporter, Verbosity};
use crate::files;
use crate::files::input::Input;
use crate::files::walk::{Found, Walk};

/// The files to work on.
#[derive(clap::Args)]
pub struct Inputs {
    /// The files to read; none, or `-`, is standard input
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,

    /// Go through folders, following no links
    #[arg(short, long)]
    pub recursive: bool,

    #[command(flatten)]
    pub verbosity: Verbosity,

    /// Accepted as in gzip; no name or time is ever stored
    #[arg(short = 'n', long)]
    no_name: bool,
}

/// How many threads to work on.
#[derive(Clone, Copy, clap::Args)]
pub struct Threads {
    /// Use up to N threads [default: one per core, as far as more help]
    #[arg(short = 'T', long = "threads", value_name = "N", default_value_t = 0, hide_default_value = true)]
    pub count: usize,
}

/// Which of a folder's files a subcommand takes, going by their names.
#[derive(Clone, Copy)]
pub enum Wanted {
    /// Those that are to be compressed to this format.
    Originals(Format),
    /// Those that are to be read, with this value of `--format`.
    Compressed(Option<Format>),
    All,
}

impl Wanted {
    /// A folder's gzip files are files like any other, unless the run is about gzip.
    fn reason_to_skip(self, path: &Path) -> Option<&'static str> {
        let named = Format::of_name(path);
        let (is_gzip, is_own) = (named == Some(Format::Gzip), matches!(named, Some(Format::Huf | Format::Z)));
        match self {
            Self::Originals(format) => (is_own || (is_gzip && format == Format::Gzip)).then_some("already compressed"),
            Self::Compressed(Some(Format::Gzip)) => (!is_gzip).then_some("not named .gz or .tgz"),
            Self::Compressed(_) => (!is_own).then_some("not named .huf or .Z"),
            Self::All => None,
        }
    }
}

impl Inputs {
    /// Whether there can be more than one input.
    pub fn are_several(&self) -> bool {
        self.files.len() > 1 || self.files.iter().any(|path| self.is_walked(path))
    }

    /// Opens each input and gives it to `work`. Every failure goes to `reporter`.
    pub fn for_each(
        &self,
        wanted: Wanted,
        reporter: &mut Reporter,
        mut work: impl FnMut(Input, &mut Reporter) -> Result<()>,
    ) {
        let filter = |path: &Path| wanted.reason_to_skip(path);
        let mut visit = |found: Result<Found>| {
            let outcome = found.and_then(|found| match found {
                Found::File(input) => work(*input, reporter),
                Found::Skipped(name, reason) => {
                    reporter.skip(&name, reason);
                    Ok(())
                }
            });
            outcome.unwrap_or_else(|error| reporter.fail(&error));
        };
        let standard_input = self.files.is_empty().then_some(Path::new("-"));
        for path in self.files.iter().map(PathBuf::as_path).chain(standard_input) {
            match self.is_walked(path).then(|| Walk::new(path, &filter)) {
                Some(Ok(walk)) => walk.for_each(&mut visit),
                Some(Err(error)) => visit(Err(error)),
                None => visit(open(path, wanted).map(|input| Found::File(Box::new(input)))),
            }
        }
    }

    fn is_walked(&self, path: &Path) -> bool {
        self.recursive && !files::is_standard_stream(path) && path.is_dir()
    }
}

fn open(path: &Path, wanted: Wanted) -> Result<Input> {
    let input = Input::open(path)?;
    let advice = match wanted {
        _ if !input.is_folder() => return Ok(input),
        _ if input.place().is_none() => "name it, with -r",
        Wanted::Originals(_) => "use -r to compress each file in it, or `tar -I hufz -cf` to make one archive",
        Wanted::Compressed(_) | Wanted::All => "use -r for the compressed files in it",
    };
    Err(anyhow!("{}: is a directory; {advice}", input.name()))
}

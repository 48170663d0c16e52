//! Going through the inputs of a run, and on after a failure.

use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use walkdir::WalkDir;

use super::format::Format;
use crate::cli::display::names;
use crate::cli::display::report::{Reporter, Verbosity};
use crate::cli::files;
use crate::cli::files::input::Input;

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
}

/// How many threads to work on.
#[derive(Clone, Copy, clap::Args)]
pub struct Threads {
    /// Use up to N threads [default: one per core, as far as more help]
    #[arg(short = 'T', long = "threads", value_name = "N", default_value_t = 0, hide_default_value = true)]
    pub count: usize,
}

/// Which of a folder's files a subcommand takes, going by their names.
#[derive(Clone, Copy, PartialEq)]
pub enum Wanted {
    Originals,
    Compressed,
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
        let mut visit = |path: &Path, reporter: &mut Reporter| {
            if let Err(error) = open(path, wanted).and_then(|input| work(input, reporter)) {
                reporter.fail(&error);
            }
        };
        if self.files.is_empty() {
            visit(Path::new("-"), reporter);
        }
        for path in &self.files {
            if self.is_walked(path) { walk(path, wanted, reporter, &mut visit) } else { visit(path, reporter) }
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
        _ if input.path().is_none() => "name it, with -r",
        Wanted::Originals => "use -r to compress each file in it, or `tar -I hufz -cf` to make one archive",
        Wanted::Compressed => "use -r for the compressed files in it",
    };
    Err(anyhow!("{}: is a directory; {advice}", input.name()))
}

fn walk(folder: &Path, wanted: Wanted, reporter: &mut Reporter, visit: &mut impl FnMut(&Path, &mut Reporter)) {
    // Sorting reads a folder to its end first, so the walk never meets the run's own outputs.
    for entry in WalkDir::new(folder).min_depth(1).sort_by_file_name() {
        let entry = match entry {
            Ok(entry) if entry.file_type().is_dir() => continue,
            Ok(entry) => entry,
            Err(error) => {
                let name = names::escape(error.path().unwrap_or(folder));
                let cause = error.into_io_error().unwrap_or_else(|| io::Error::other("a loop of folders"));
                reporter.fail(&anyhow!(cause).context(name));
                continue;
            }
        };
        let reason = match (wanted, Format::has_suffix(entry.path())) {
            _ if !entry.file_type().is_file() => "not a regular file",
            (Wanted::Originals, true) => "already compressed",
            (Wanted::Compressed, false) => "not named .huf or .Z",
            _ => {
                visit(entry.path(), reporter);
                continue;
            }
        };
        reporter.skip(&names::escape(entry.path()), reason);
    }
}

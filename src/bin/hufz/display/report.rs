//! What a run says on standard error: failures, warnings, progress and summaries.

use std::fmt::Display;
use std::io::{self, IsTerminal};

use anyhow::Result;
use indicatif::ProgressBar;

use super::failure::{self, Reported};
use super::progress::Progress;
use super::size::{self, Sizes};

/// How much to say.
#[derive(Clone, Copy, clap::Args)]
pub struct Verbosity {
    /// Print nothing but errors
    #[arg(short, long, overrides_with = "verbose")]
    quiet: bool,

    /// Print a line for each file, at a terminal or not
    #[arg(short, long)]
    verbose: bool,
}

/// What was done with a file.
#[derive(Clone, Copy)]
pub enum Action {
    Compressed,
    Expanded,
    /// Passed its checksums.
    Verified,
    /// Decoded without an error, which proves little in a format without checksums.
    Decoded,
}

/// The sizes of one file, or of several together.
struct Summary {
    subject: String,
    output_name: Option<String>,
    action: Action,
    sizes: Sizes,
    files: u64,
}

/// Speaks for a run over any number of files.
pub struct Reporter {
    verbosity: Verbosity,
    /// Present while a person is watching.
    progress: Option<Progress>,
    summary: Option<Summary>,
    failed: bool,
}

impl Reporter {
    /// Starts the run.
    pub fn new(verbosity: Verbosity) -> Self {
        let progress = (!verbosity.quiet && io::stderr().is_terminal()).then(Progress::new);
        Self { verbosity, progress, summary: None, failed: false }
    }

    /// Whether a person at a terminal will read the summary.
    pub fn is_watched(&self) -> bool {
        self.progress.is_some()
    }

    /// Gives up the bar and the summary that were not asked for, since something else needs the screen.
    pub fn leave_terminal(&mut self) {
        self.progress = None;
    }

    /// Turns to the next input, and gives the bar that its reader is to move, if anyone is watching.
    pub fn follow(&mut self, name: &str, length_bytes: Option<u64>) -> Option<ProgressBar> {
        self.progress.as_mut().map(|progress| progress.start(name, length_bytes))
    }

    /// Tells of a failure. The run goes on, and fails at its end.
    pub fn fail(&mut self, error: &anyhow::Error) {
        self.failed = true;
        self.say(failure::describe(error));
    }

    /// Tells of something that the user would not expect, and that is no failure.
    pub fn warn(&self, name: &str, warning: impl Display) {
        if !self.verbosity.quiet {
            self.say(format_args!("hufz: {name}: warning: {warning}"));
        }
    }

    /// Tells a user who asked for it why a file was passed over.
    pub fn skip(&self, name: &str, reason: &str) {
        if self.verbosity.verbose {
            self.say(format_args!("{name}: skipped, {reason}"));
        }
    }

    /// Counts a file as done.
    pub fn succeed(&mut self, name: &str, action: Action, sizes: Sizes, output_name: Option<&str>) {
        let output_name = output_name.map(str::to_owned);
        let mut summary = Summary { subject: name.to_owned(), output_name, action, sizes, files: 1 };
        if self.verbosity.verbose {
            self.say(summary.line());
        }
        if let Some(earlier) = self.summary.take() {
            summary = summary.joined(&earlier);
        }
        self.summary = Some(summary);
    }

    /// Ends the run with one line for all its files, and `advice` if there is any.
    pub fn finish(mut self, advice: Option<String>) -> Result<()> {
        let is_watched = self.progress.take().is_some();
        if let Some(mut summary) = self.summary {
            if self.failed && summary.files > 1 {
                summary.subject = format!("{} other files", summary.files);
            }
            let is_wanted = if self.verbosity.verbose { summary.files > 1 } else { is_watched };
            if is_wanted {
                failure::say(summary.line());
            }
            advice.into_iter().for_each(failure::say);
        }
        if self.failed { Err(Reported.into()) } else { Ok(()) }
    }

    fn say(&self, line: impl Display) {
        match &self.progress {
            Some(progress) => progress.suspend(|| failure::say(line)),
            None => failure::say(line),
        }
    }
}

impl Summary {
    fn joined(self, earlier: &Self) -> Self {
        let files = earlier.files + self.files;
        // Files are called intact together only if each of them is.
        let action = if matches!(earlier.action, Action::Decoded) { earlier.action } else { self.action };
        let sizes = earlier.sizes.plus(self.sizes);
        Self { subject: format!("{files} files"), output_name: None, action, sizes, files }
    }

    fn line(&self) -> String {
        let Sizes { original_bytes, compressed_bytes } = self.sizes;
        let (original, compressed) = (size::format(original_bytes), size::format(compressed_bytes));
        let change = match self.action {
            Action::Compressed => format!("{original} -> {compressed}"),
            Action::Expanded => format!("{compressed} -> {original}"),
            Action::Verified => format!("intact, {compressed} -> {original}"),
            Action::Decoded => format!("no error found, {compressed} -> {original}"),
        };
        let ratio = (original_bytes > 0).then(|| format!(" ({})", size::ratio(compressed_bytes, original_bytes)));
        let place = self.output_name.as_ref().map(|name| format!(" in {name}"));
        format!("{}: {change}{}{}", self.subject, ratio.unwrap_or_default(), place.unwrap_or_default())
    }
}

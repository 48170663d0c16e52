//! What `compress` and `expand` share: choosing each output, and removing a source after it.

use anyhow::Result;

use crate::args::outputs::Outputs;
use crate::display::failure;
use crate::display::report::{Action, Reporter};
use crate::display::size::Sizes;
use crate::files::base::BaseFile;
use crate::files::input::Input;
use crate::files::output::{Destination, Output};
use crate::files::place::Place;

/// The files of a run that turns inputs into outputs.
#[derive(Clone, Copy)]
pub struct Conversion<'a> {
    pub outputs: &'a Outputs,
    pub base: Option<&'a BaseFile>,
}

impl Conversion<'_> {
    /// Opens the output for `input`, and starts showing progress. Unless the arguments choose the
    /// destination, `derive` makes it from the input's place.
    pub fn open(
        self,
        input: &mut Input,
        derive: Option<impl FnOnce(&Place) -> Result<Place>>,
        reporter: &mut Reporter,
    ) -> Result<Output> {
        let destination = match (self.outputs.chosen(), derive) {
            (Some(destination), _) => destination,
            (None, Some(derive)) => {
                input.place_for_output()?.map(derive).transpose()?.map_or(Destination::Standard, Destination::Derived)
            }
            (None, None) => Destination::Standard,
        };
        self.base.map_or(Ok(()), |base| destination.refuse(base.status(), "base"))?;
        let output = Output::open(&destination, Some(input), self.outputs.force)?;
        // A pager or tar may be at the other end of a pipe.
        if reporter.is_watched() && (output.is_terminal() || output.is_pipe()) {
            reporter.leave_terminal();
        }
        input.show_progress(reporter);
        Ok(output)
    }

    /// Whether `input` is to be removed in favour of `output`.
    pub fn replaces(self, input: &Input, output: &Output) -> bool {
        self.outputs.rm && input.place().is_some() && output.is_new_file()
    }

    /// Publishes a whole and checked `output`, and only then removes `input`, if that was asked for and
    /// there is no `doubt` about it. Says whether it did.
    pub fn finish(
        self,
        (input, output): (Input, Output),
        summary: Option<(Action, Sizes)>,
        doubt: Option<&str>,
        reporter: &mut Reporter,
    ) -> Result<bool> {
        let (replaces, is_new_file) = (self.replaces(&input, &output), output.is_new_file());
        let output_name = output.name().to_owned();
        output.publish(replaces, |fault| {
            let fault = failure::without_number(fault.to_string());
            reporter.warn(&output_name, format_args!("cannot copy the source's owner, mode or time: {fault}"));
        })?;
        if let Some((action, sizes)) = summary {
            reporter.succeed(input.name(), action, sizes, is_new_file.then_some(&output_name));
        }
        if !self.outputs.rm || input.place().is_none() {
            self.warn_of_changes(&input, reporter);
            return Ok(false);
        }
        match if replaces { doubt.or_else(|| self.reason_to_keep(&input)) } else { Some("its output is a stream") } {
            Some(reason) => reporter.warn(input.name(), format_args!("not removed, because {reason}")),
            None => return input.remove().map(|()| true),
        }
        if !replaces {
            self.warn_of_changes(&input, reporter);
        }
        Ok(false)
    }

    fn reason_to_keep(self, input: &Input) -> Option<&'static str> {
        match self.base {
            Some(base) if base.status().is_same_file(input.status()) => Some("it is the base"),
            Some(base) if base.has_changed() => Some("the base changed while being read"),
            _ => input.reason_to_keep(),
        }
    }

    fn warn_of_changes(self, input: &Input, reporter: &Reporter) {
        if input.has_changed() {
            reporter.warn(input.name(), "it changed while being read, so the output may match no version of it");
        }
        if let Some(base) = self.base.filter(|base| base.has_changed()) {
            reporter.warn(base.name(), "the base changed while being read");
        }
    }
}

//! `hufz completions` and `hufz man`, both made from the definition of the command line.

use std::io::{self, Write};

use anyhow::Result;
use clap::Command;
use clap_complete::Shell;
use clap_mangen::Man;

use crate::files::output;

/// The end of the help for `completions`.
pub const COMPLETIONS_EXAMPLES: &str = "\
Examples:
  hufz completions bash > ~/.local/share/bash-completion/completions/hufz
  hufz completions fish > ~/.config/fish/completions/hufz.fish";

/// The end of the help for `man`.
pub const MAN_EXAMPLES: &str = "\
Examples:
  hufz man | man -l -
  hufz man > ~/.local/share/man/man1/hufz.1";

/// Prints the script that completes `command` in `shell`.
pub fn print_completions(mut command: Command, shell: Shell) -> Result<()> {
    // Into memory, because the generator panics when a write fails.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command, "hufz", &mut script);
    output::print(script)
}

/// Prints one page, with a section for each subcommand, so that there is one file to install.
pub fn print_man(command: Command) -> Result<()> {
    let mut command = command.disable_help_subcommand(true);
    command.build();
    let mut page = Vec::new();
    let man = Man::new(command.clone());
    man.render_title(&mut page)?;
    man.render_name_section(&mut page)?;
    man.render_synopsis_section(&mut page)?;
    man.render_description_section(&mut page)?;
    man.render_options_section(&mut page)?;
    write_examples(&command, &mut page)?;
    for subcommand in command.get_subcommands() {
        write_subcommand(subcommand, &mut page)?;
    }
    output::print(page)
}

fn write_subcommand(command: &Command, page: &mut Vec<u8>) -> io::Result<()> {
    let man = Man::new(command.clone());
    let mut sections = Vec::new();
    man.render_synopsis_section(&mut sections)?;
    man.render_description_section(&mut sections)?;
    man.render_options_section(&mut sections)?;
    write_examples(command, &mut sections)?;
    let sections = String::from_utf8_lossy(&sections).replace("\n.SH ", "\n.SS ");
    write!(page, ".SH \"HUFZ {}\"\n{sections}", command.get_name().to_uppercase())
}

/// Without filling, which would break up the columns.
fn write_examples(command: &Command, page: &mut Vec<u8>) -> io::Result<()> {
    let Some(examples) = command.get_after_help().map(ToString::to_string) else { return Ok(()) };
    writeln!(page, ".SH EXAMPLES\n.nf")?;
    for line in examples.lines().filter(|line| *line != "Examples:") {
        writeln!(page, "\\&{}", line.strip_prefix("  ").unwrap_or(line).replace('\\', "\\e").replace('-', "\\-"))?;
    }
    writeln!(page, ".fi")
}

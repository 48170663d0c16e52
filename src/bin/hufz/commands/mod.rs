//! The command line as a whole: the subcommands, and gzip's way of doing without one.
//!
//! Each subcommand has a file of its name, with an `Args` and a `run`.

mod compare;
mod compress;
mod conflicts;
mod convert;
mod expand;
mod explain;
mod formats;
mod help;
mod info;
mod manual;
mod slips;
mod strays;
mod test;

use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::path::Path;

use anyhow::Result;
use clap::builder::StyledStr;
use clap::error::ErrorKind;
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use crate::display::failure::styled_if;
use crate::display::report::Reporter;
use crate::files::output;

const EXAMPLES: &str = "\
Examples:
  hufz notes.txt                    Write notes.txt.huf, and keep notes.txt
  hufz -m auto notes.txt            Take longer, for a smaller file
  hufz -d notes.txt.huf             Get notes.txt back
  hufz explain -h                   Show a subcommand's common options
  hufz --format gzip notes.txt      Write notes.txt.gz, which anyone can read
  producer | hufz | hufz -d         Work as a filter
  tar -I hufz -cf src.tar.huf src   Pack a folder into one file

Without a subcommand, hufz works as gzip does, but keeps its sources.
Exit status: 0 on success, 1 on failure, 2 on a usage error.";

/// A fast lossless compressor
#[derive(Parser)]
#[command(name = "hufz", bin_name = "hufz", version, after_help = EXAMPLES, max_term_width = 100)]
#[command(args_conflicts_with_subcommands = true, args_override_self = true)]
pub struct Cli {
    #[command(subcommand)]
    command: Option<Command>,

    /// Check the files, as `hufz test` does
    #[arg(short, long)]
    test: bool,

    /// Describe the files, as `hufz info` does
    #[arg(short, long)]
    list: bool,

    #[command(flatten)]
    compress: compress::Args,
}

#[derive(Subcommand)]
enum Command {
    /// Compress files, or standard input
    #[command(after_help = compress::EXAMPLES)]
    Compress(compress::Args),
    /// Expand .huf, gzip and .Z files
    #[command(visible_alias = "decompress", after_help = expand::EXAMPLES)]
    Expand(expand::Args),
    /// Check every block of compressed files, and write nothing
    #[command(after_help = test::EXAMPLES)]
    Test(test::Args),
    /// Show the sizes and methods of compressed files
    #[command(after_help = info::EXAMPLES)]
    Info(info::Args),
    /// Show how a method codes a text or a file, step by step
    #[command(after_help = explain::EXAMPLES)]
    Explain(explain::Args),
    /// Try every method on files, and say which to use
    #[command(after_help = compare::EXAMPLES)]
    Compare(compare::Args),
    /// Print a completion script for a shell
    #[command(after_help = manual::COMPLETIONS_EXAMPLES)]
    Completions {
        /// The shell that will read the script
        #[arg(ignore_case = true)]
        shell: clap_complete::Shell,
    },
    /// Print the manual page, in roff
    #[command(after_help = manual::MAN_EXAMPLES)]
    Man,
}

/// Does what `arguments` say. The first of them is the program's name.
pub fn run(mut arguments: Vec<OsString>) -> Result<()> {
    if let Some(flags) = arguments.first().and_then(|program| flags_implied_by(program.as_ref())) {
        arguments.insert(1, flags.into());
    }
    let arguments = &arguments[..];
    if arguments.len() == 1 && io::stdin().is_terminal() && io::stdout().is_terminal() {
        return print_help(&help::shortened(Cli::command()).render_help());
    }
    let mut command = Cli::command();
    let matches = match command.try_get_matches_from_mut(arguments) {
        Ok(matches) => matches,
        Err(error) => return answer_unparsed(error, arguments),
    };
    conflicts::check(&command, &matches)?;
    let cli = Cli::from_arg_matches(&matches)?;
    match cli.command {
        Some(Command::Compress(args)) => compress::run(args),
        Some(Command::Expand(args)) => expand::run(args),
        Some(Command::Test(args)) => test::run(args),
        Some(Command::Info(args)) => info::run(args),
        Some(Command::Explain(args)) => explain::run(args),
        Some(Command::Compare(args)) => compare::run(args),
        Some(Command::Completions { shell }) => manual::print_completions(Cli::command(), shell),
        Some(Command::Man) => manual::print_man(Cli::command()),
        None => run_as_gzip(cli, &command, arguments),
    }
}

/// Prints the help or the version if that is why parsing stopped, and else says what is wrong.
fn answer_unparsed(error: clap::Error, arguments: &[OsString]) -> Result<()> {
    if error.use_stderr() {
        let command = Cli::command();
        arguments.get(1).map_or(Ok(()), |first| strays::refuse_subcommand(&command, first.as_ref(), true))?;
        return Err(strays::reword(&command, error));
    }
    let wants_short = error.kind() == ErrorKind::DisplayHelp && !help::is_whole(arguments);
    let short = wants_short.then(|| help::shortened(Cli::command()).try_get_matches_from(arguments).err()).flatten();
    print_help(&short.unwrap_or(error).render())
}

fn print_help(text: &StyledStr) -> Result<()> {
    output::print(styled_if(io::stdout().is_terminal(), text))
}

/// What a link to the program stands for, as `gunzip` and `zcat` do for gzip.
fn flags_implied_by(program: &Path) -> Option<&'static str> {
    let name = program.file_stem()?;
    [("unhufz", "-d"), ("hufzcat", "-dc")]
        .into_iter()
        .find(|(link, _)| name.eq_ignore_ascii_case(link))
        .map(|pair| pair.1)
}

fn run_as_gzip(cli: Cli, command: &clap::Command, arguments: &[OsString]) -> Result<()> {
    if let Some(first) = cli.compress.inputs.files.first() {
        strays::refuse_subcommand(command, first, arguments.get(1).is_some_and(|argument| argument == first))?;
    }
    if !cli.test && !cli.list {
        return compress::run(cli.compress);
    }
    let expand::Args { packed, extent, .. } = cli.compress.into();
    if cli.test {
        test::run(test::Args { packed, limit: extent.limit })
    } else {
        // Not an error, since scripts for the first release may give it.
        if extent.limit.max_output.is_some() {
            Reporter::new(packed.inputs.verbosity).warn("--max-output", "--list ignores it; --test heeds it");
        }
        info::run(info::Args { inputs: packed.inputs, reading: packed.reading, json: false })
    }
}

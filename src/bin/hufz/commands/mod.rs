//! The command line as a whole: the subcommands, and gzip's way of doing without one.
//!
//! Each subcommand has a file of its name, with an `Args` and a `run`.

mod compare;
mod compress;
mod convert;
mod expand;
mod explain;
mod formats;
mod info;
mod manual;
mod slips;
mod test;

use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::path::Path;

use anyhow::Result;
use clap::{CommandFactory, Parser, Subcommand};

use crate::display::failure::{styled_if, usage};
use crate::display::names;
use crate::files::output;

/// The Jaro similarity from which a missing file's name is taken for a mistyped subcommand.
const MIN_SIMILARITY: f64 = 0.8;

const EXAMPLES: &str = "\
Examples:
  hufz notes.txt                    Write notes.txt.huf, and keep notes.txt
  hufz -6 notes.txt                 Take longer, for a smaller file
  hufz --format gzip notes.txt      Write notes.txt.gz, which anyone can read
  hufz -d notes.txt.huf             Get notes.txt back
  producer | hufz | hufz -d         Work as a filter
  tar -I hufz -cf src.tar.huf src   Pack a folder into one file
  hufz help expand                  Show a subcommand's options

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
    #[arg(short, long, conflicts_with_all = ["output", "rm", "range", "salvage", "pass_through"])]
    test: bool,

    /// Describe the files, as `hufz info` does
    #[arg(short, long, conflicts_with_all = ["test", "output", "rm", "range", "salvage", "pass_through"])]
    list: bool,

    #[command(flatten)]
    compress: compress::Args,
}

#[derive(Subcommand)]
enum Command {
    /// Compress files, or standard input
    #[command(after_help = compress::EXAMPLES)]
    Compress(compress::Args),
    /// Get the originals of .huf, gzip and .Z files back
    #[command(visible_alias = "decompress", after_help = expand::EXAMPLES)]
    Expand(expand::Args),
    /// Check every block of compressed files, and write nothing
    #[command(after_help = test::EXAMPLES)]
    Test(test::Args),
    /// Show the sizes and methods of compressed files
    #[command(after_help = info::EXAMPLES)]
    Info(info::Args),
    /// Show how a method codes a text or a file: its table, trie or steps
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
        return output::print(styled_if(true, &Cli::command().render_help()));
    }
    let cli = match Cli::try_parse_from(arguments) {
        Ok(cli) => cli,
        Err(error) if error.use_stderr() => {
            arguments.get(1).map_or(Ok(()), |first| refuse_stray_subcommand(first.as_ref(), true))?;
            return Err(error.into());
        }
        Err(help) => return output::print(styled_if(io::stdout().is_terminal(), &help.render())),
    };
    match cli.command {
        Some(Command::Compress(args)) => compress::run(args),
        Some(Command::Expand(args)) => expand::run(args),
        Some(Command::Test(args)) => test::run(args),
        Some(Command::Info(args)) => info::run(args),
        Some(Command::Explain(args)) => explain::run(args),
        Some(Command::Compare(args)) => compare::run(args),
        Some(Command::Completions { shell }) => manual::print_completions(Cli::command(), shell),
        Some(Command::Man) => manual::print_man(Cli::command()),
        None => run_as_gzip(cli, arguments),
    }
}

/// What a link to the program stands for, as `gunzip` and `zcat` do for gzip.
fn flags_implied_by(program: &Path) -> Option<&'static str> {
    let name = program.file_stem()?;
    [("unhufz", "-d"), ("hufzcat", "-dc")]
        .into_iter()
        .find(|(link, _)| name.eq_ignore_ascii_case(link))
        .map(|pair| pair.1)
}

fn run_as_gzip(cli: Cli, arguments: &[OsString]) -> Result<()> {
    if let Some(first) = cli.compress.inputs.files.first() {
        refuse_stray_subcommand(first, arguments.get(1).is_some_and(|argument| argument == first))?;
    }
    if !cli.test && !cli.list {
        return compress::run(cli.compress);
    }
    let expand::Args { packed, extent, .. } = cli.compress.into();
    if cli.test {
        test::run(test::Args { packed, limit: extent.limit })
    } else {
        info::run(info::Args { inputs: packed.inputs, reading: packed.reading, json: false })
    }
}

/// Stops `hufz exapnd a.huf` and `hufz -v expand a.huf` before they compress `a.huf`.
fn refuse_stray_subcommand(file: &Path, is_first_argument: bool) -> Result<()> {
    let Some(word) =
        file.to_str().filter(|word| word.chars().all(char::is_alphabetic) && file.symlink_metadata().is_err())
    else {
        return Ok(());
    };
    let command = Cli::command();
    let spellings = command.get_subcommands().flat_map(|sub| sub.get_all_aliases().chain([sub.get_name()]));
    // By its letters alone, "uncompress" is nearest to its opposite.
    let typed = word.to_lowercase().replace("uncomp", "decomp");
    let nearest = spellings.map(|name| (strsim::jaro(&typed, name), name)).max_by(|a, b| a.0.total_cmp(&b.0));
    match nearest {
        Some((_, name)) if name == word && !is_first_argument => {
            Err(usage(format!("the subcommand goes before its options: hufz {name} [OPTIONS] [FILE]...")))
        }
        Some((similarity, name)) if name != word && is_first_argument && similarity >= MIN_SIMILARITY => {
            Err(usage(format!("{}: no such subcommand or file; did you mean `hufz {name}`?", names::escape(file))))
        }
        _ => Ok(()),
    }
}

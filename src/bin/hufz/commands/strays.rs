//! Words on the command line that belong elsewhere: in another place, to another subcommand, or to another program.

use std::path::Path;

use anyhow::Result;
use clap::error::{ContextKind, ErrorKind};
use clap::{Arg, Command, ValueEnum};

use crate::args::format::Format;
use crate::display::failure::usage;
use crate::display::names;

/// The Jaro similarity from which a missing file's name is taken for a mistyped subcommand.
const MIN_SIMILARITY: f64 = 0.8;

/// Options of gzip and its kin, and what to do without them.
const FOREIGN_OPTIONS: [(&[&str], &str); 5] = [
    (&["-S", "--suffix"], "the format decides the suffix; for another name, use -o FILE"),
    (&["-N", "--name"], "no name or time is stored; an output takes them from its source"),
    (&["-p", "--processes"], "for the number of threads, use -T"),
    (&["-z", "--compress"], "it compresses unless -d is given"),
    (&["-0", "--level", "--ultra", "--extreme"], "the levels are -1 to -9"),
];

/// Stops `hufz exapnd a.huf` and `hufz -v expand a.huf` before they compress `a.huf`.
pub fn refuse_subcommand(command: &Command, file: &Path, is_first_argument: bool) -> Result<()> {
    let Some(word) =
        file.to_str().filter(|word| word.chars().all(char::is_alphabetic) && file.symlink_metadata().is_err())
    else {
        return Ok(());
    };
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

/// Clap's `error`, or a line that says where the word that it refused belongs.
pub fn reword(command: &Command, error: clap::Error) -> anyhow::Error {
    let context = |kind| error.get(kind).map(ToString::to_string).unwrap_or_default();
    let option = context(ContextKind::InvalidArg);
    let advice = match error.kind() {
        ErrorKind::UnknownArgument => about_option(command, &option),
        ErrorKind::InvalidValue if option.starts_with("--method") => about_method(&context(ContextKind::InvalidValue)),
        _ => None,
    };
    advice.map_or_else(|| error.into(), usage)
}

fn about_option(command: &Command, typed: &str) -> Option<String> {
    if let Some((_, advice)) = FOREIGN_OPTIONS.into_iter().find(|(spellings, _)| spellings.contains(&typed)) {
        return Some(format!("{typed} is no option of hufz: {advice}"));
    }
    let is_typed = |option: &Arg| {
        option.get_long().is_some_and(|name| typed == format!("--{name}"))
            || option.get_short().is_some_and(|letter| typed == format!("-{letter}"))
    };
    let owners = command.get_subcommands().filter(|subcommand| subcommand.get_arguments().any(is_typed));
    let owners = Vec::from_iter(owners.map(|subcommand| format!("`hufz {}`", subcommand.get_name())));
    match &owners[..] {
        [] => command.get_arguments().any(is_typed).then(|| format!("{typed} is for `hufz` without a subcommand")),
        [only] => Some(format!("{typed} is for {only}")),
        [others @ .., last] => Some(format!("{typed} is for {} and {last}", others.join(", "))),
    }
}

fn about_method(typed: &str) -> Option<String> {
    let format =
        if typed.eq_ignore_ascii_case("deflate") { Format::Gzip } else { Format::from_str(typed, true).ok()? };
    Some(format!("{typed} is a format, not a method; to write it, use `hufz --format {}`", format.name()))
}

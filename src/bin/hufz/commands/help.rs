//! The short help, which is a screenful of the whole one.

use std::ffi::OsString;

use clap::Command;

/// For each command, the options that its short help shows. A command that is not here shows all.
const COMMON_OPTIONS: [(&str, &[&str]); 6] = [
    ("hufz", &["decompress", "output", "stdout", "force", "rm", "method", "best", "format"]),
    ("compress", &["output", "stdout", "force", "rm", "recursive", "base", "method", "best", "format"]),
    ("expand", &["output", "stdout", "force", "rm", "recursive", "base", "max-output", "range", "salvage"]),
    ("test", &["recursive", "verbose", "base", "max-output"]),
    ("info", &["json", "recursive"]),
    ("explain", &["text", "counts", "method", "steps", "svg", "codes", "decode"]),
];
/// These are run once, when hufz is installed.
const RARE_SUBCOMMANDS: [&str; 2] = ["completions", "man"];
/// Each command's examples begin with the commonest.
const EXAMPLES_SHOWN: usize = 4;

/// Whether `arguments`, which ask for help, ask for all of it.
///
/// Clap could tell the two apart by itself, but would then give each option three lines in the whole help.
pub fn is_whole(arguments: &[OsString]) -> bool {
    arguments.iter().any(|argument| argument == "--help") || arguments.get(1).is_some_and(|first| first == "help")
}

/// `command` with only its common subcommands, options and examples on show.
pub fn shortened(command: Command) -> Command {
    shortened_alone(command).disable_help_subcommand(true).disable_version_flag(true).mut_subcommands(|subcommand| {
        let is_rare = RARE_SUBCOMMANDS.contains(&subcommand.get_name());
        shortened_alone(subcommand).hide(is_rare)
    })
}

fn shortened_alone(command: Command) -> Command {
    let Some((_, common)) = COMMON_OPTIONS.into_iter().find(|&(name, _)| name == command.get_name()) else {
        return command;
    };
    let examples = command.get_after_help().map(ToString::to_string).unwrap_or_default();
    let examples = Vec::from_iter(examples.lines().take(1 + EXAMPLES_SHOWN)).join("\n");
    command.after_help(examples).mut_args(|option| {
        let is_common = option.get_long().is_some_and(|name| common.contains(&name));
        option.hide_short_help(!is_common).help_heading(None)
    })
}

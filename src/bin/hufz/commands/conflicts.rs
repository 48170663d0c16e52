//! The options that never go together, whatever their values, and why.
//!
//! Clap could refuse these too, but cannot give a reason.

use anyhow::Result;
use clap::parser::ValueSource;
use clap::{ArgMatches, Command};

use crate::display::failure::usage;

/// What has to do with writing an original, and so not with `--test` or `--list`.
const WRITING: &[&str] = &["output", "rm", "range", "salvage", "pass_through", "no_sparse"];

/// None of the first ids goes with any of the second.
const RULES: [(&[&str], &[&str], &str); 18] = [
    (&["output"], &["stdout"], "each says where to write; give one of them"),
    (&["test"], &["list"], "one checks files and the other describes them; run one after the other"),
    (&["test"], WRITING, "testing reads a whole file, and writes and removes nothing; to expand, use -d"),
    (&["list"], WRITING, "listing only describes a file; to expand, use -d"),
    (&["list"], &["base"], "listing needs no base; to check a file against one, use -t"),
    (&["range"], &["rm"], "the rest of the original would be lost with the source"),
    (&["salvage"], &["rm"], "the damaged file may be all that is left of the lost blocks"),
    (&["salvage"], &["range"], "salvaging goes through a whole file; a range in intact blocks needs no --salvage"),
    (&["salvage"], &["pass_through"], "a .huf file whose start is damaged would be copied, and not salvaged"),
    (&["text"], &["file"], "each is something to explain; give one, with quotes around a text that has spaces"),
    (&["counts"], &["file", "text"], "counts take the place of a text; give one, with quotes around any spaces"),
    (&["decode"], &["file", "text", "counts"], "the text is then what the decoding gives"),
    (&["symbol_bits"], &["counts", "codes"], "that list names its own symbols"),
    (&["symbol_bits"], &["decode"], "decoding gives characters"),
    (&["chars"], &["symbol_bits", "bits"], "each says what a symbol is; give one of them"),
    (&["bits"], &["symbol_bits"], "the first reads the digits 0 and 1, and the second the bits of any bytes"),
    (&["steps"], &["codes"], "your own code is given, so there are no steps that build it"),
    (&["dot"], &["steps", "json"], "it prints the trie alone; for a drawing as well, use --svg FILE"),
];

/// Fails if `matches` holds two options of `command`, or of its subcommand, that do not go together.
pub fn check(command: &Command, matches: &ArgMatches) -> Result<()> {
    if let Some((name, matches)) = matches.subcommand() {
        return command.find_subcommand(name).map_or(Ok(()), |subcommand| check(subcommand, matches));
    }
    let first_given = |ids: &[&str]| {
        let mut named = command.get_arguments().filter(|option| ids.contains(&option.get_id().as_str()));
        let given =
            named.find(|option| matches.value_source(option.get_id().as_str()) == Some(ValueSource::CommandLine));
        given.map(|option| option.get_long().map_or("a FILE".to_owned(), |name| format!("--{name}")))
    };
    for (these, those, reason) in RULES {
        if let Some((this, that)) = first_given(these).zip(first_given(those)) {
            return Err(usage(format!("{this} does not go with {that}: {reason}")));
        }
    }
    Ok(())
}

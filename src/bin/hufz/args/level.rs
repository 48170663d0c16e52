//! The flags `-1` to `-9`, of which the last one given counts.

use clap::{Arg, ArgAction, ArgMatches, Command};

use hufz::Options;

/// The flags' ids, from the lowest level up.
const FLAGS: [&str; *Options::LEVELS.end() as usize] = ["1", "2", "3", "4", "5", "6", "7", "8", "9"];

/// The level that was asked for, if any.
#[derive(Clone, Copy)]
pub struct Level(pub Option<u32>);

impl clap::Args for Level {
    fn augment_args(command: Command) -> Command {
        command.args(FLAGS.map(|id| {
            let flag = Arg::new(id).short(id.chars().next()).action(ArgAction::SetTrue).overrides_with_all(FLAGS);
            match id {
                "1" => {
                    flag.long("fast").help("Favour speed; -2 to -8 lie between, and the default is -3, or -6 for gzip")
                }
                "9" => flag.long("best").help("Favour size; without -m, levels -4 to -9 mean -m auto"),
                _ => flag.hide(true),
            }
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for Level {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        Ok(Self(Options::LEVELS.zip(FLAGS).find(|(_, id)| matches.get_flag(id)).map(|(level, _)| level)))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        self.0 = Self::from_arg_matches(matches)?.0.or(self.0);
        Ok(())
    }
}

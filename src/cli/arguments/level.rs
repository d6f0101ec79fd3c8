//! The flags `-1` to `-9`, read as one value.

use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};

use crate::options::Level;

const FLAGS: [&str; 9] = ["1", "2", "3", "4", "5", "6", "7", "8", "9"];

/// The last level on the command line, so that one typed later overrides one in an alias.
pub struct LevelArgs(pub Level);

impl Args for LevelArgs {
    fn augment_args(command: Command) -> Command {
        command.args(FLAGS.map(|digit| {
            let flag = Arg::new(digit).short(digit.chars().next()).action(ArgAction::SetTrue);
            match digit {
                "1" => flag.long("fast").help("Fastest (the default); -2 to -8 lie between"),
                "9" => flag.long("best").help("Smallest"),
                _ => flag.hide(true),
            }
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for LevelArgs {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let given = FLAGS.into_iter().zip(1..).filter(|(flag, _)| matches.get_flag(flag));
        let last = given.max_by_key(|(flag, _)| matches.index_of(flag));
        Ok(Self(last.and_then(|(_, number)| Level::new(number)).unwrap_or_default()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}

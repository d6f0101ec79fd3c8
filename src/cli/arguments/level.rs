//! The flags `-1` to `-9`, read as one value.

use std::ffi::OsString;
use std::mem;

use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};

use crate::options::Level;

const FLAGS: [&str; 9] = ["1", "2", "3", "4", "5", "6", "7", "8", "9"];

/// The short options that take the rest of their word as a value, as in `-T16`.
const TAKE_A_VALUE: [char; 2] = ['T', 'o'];
/// The long options whose next word is their value even if it looks like a level, as in `--range -10M:`.
const TAKE_A_NEGATIVE_NUMBER: [&str; 2] = ["--range", "--flush-timeout"];

pub struct LevelArgs {
    /// The last level on the command line, so that one typed later overrides one in an alias.
    pub level: Level,
    /// The last level that was given in digits, as [`join_digits`] found it.
    pub typed: Option<String>,
}

impl LevelArgs {
    /// A warning, if the level that counts was too high and has been lowered.
    pub fn warning(&self) -> Option<String> {
        let typed = self.typed.as_deref()?;
        let was_lowered = self.level == Level::BEST && significant(typed).len() > 1;
        was_lowered.then(|| format!("there is no level {typed}; using 9, the highest"))
    }
}

/// Clap would read `-11` as `-1 -1`. This replaces each number among the short options by the one digit that is
/// nearest to it, and returns the last such number.
pub fn join_digits(words: &mut [OsString]) -> Option<String> {
    let mut last_number = None;
    let mut is_value = false;
    for word in words.iter_mut().skip(1).take_while(|word| *word != "--") {
        if mem::replace(&mut is_value, TAKE_A_NEGATIVE_NUMBER.iter().any(|option| word == option)) {
            continue;
        }
        let Some(text) = word.to_str().filter(|text| text.starts_with('-') && !text.starts_with("--")) else {
            continue;
        };
        let (mut flags, value) = text.split_at(text.find(TAKE_A_VALUE).unwrap_or(text.len()));
        let mut joined = String::new();
        while let Some((before, number, after)) = split_at_number(flags) {
            joined += before;
            joined += nearest_digit(number);
            last_number = Some(number.to_owned());
            flags = after;
        }
        *word = (joined + flags + value).into();
    }
    last_number
}

/// Splits around the first run of digits.
fn split_at_number(text: &str) -> Option<(&str, &str, &str)> {
    let (before, rest) = text.split_at(text.find(|character: char| character.is_ascii_digit())?);
    let digits = rest.bytes().take_while(u8::is_ascii_digit).count();
    let (number, after) = rest.split_at(digits);
    Some((before, number, after))
}

fn nearest_digit(number: &str) -> &str {
    match significant(number) {
        "" => "0",
        digit if digit.len() == 1 => digit,
        _ => "9",
    }
}

fn significant(number: &str) -> &str {
    number.trim_start_matches('0')
}

impl Args for LevelArgs {
    fn augment_args(command: Command) -> Command {
        command.args(FLAGS.map(|digit| {
            let flag = Arg::new(digit).short(digit.chars().next()).action(ArgAction::SetTrue);
            match digit {
                "1" => flag.long("fast").help("Seeks no repeats, and is the fastest"),
                "3" => flag.help("The default: quick, and suits any kind of data"),
                "9" => flag.long("best").help("Smallest, and slow; the other digits lie between"),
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
        let level = last.and_then(|(_, number)| Level::new(number)).unwrap_or(Level::BALANCED);
        Ok(Self { level, typed: None })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}

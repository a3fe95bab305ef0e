//! The library's options as arguments of the command line.

use std::ffi::OsString;
use std::marker::PhantomData;

use clap::{Arg, ArgAction, ArgMatches, Command};
use itertools::Itertools;
use keplergen::frontend::{Kind, SETTINGS, Setting, Value};

fn argument(setting: &Setting) -> Arg {
    let arg = Arg::new(setting.name).long(setting.name).help(setting.help);
    let arg = match setting.name {
        "std-feature" => arg.conflicts_with("no-std"),
        "j" => arg.allow_hyphen_values(true),
        "pairs" => arg.requires("bracket"),
        _ => arg,
    };
    let arg = if setting.is_step() { arg.help_heading("Operations") } else { arg };
    match setting.value {
        Value::One(name) => arg.value_name(name).allow_negative_numbers(true),
        Value::Each(name) | Value::Step(name) => {
            arg.value_name(name).allow_hyphen_values(true).action(ArgAction::Append)
        }
        _ => arg.action(ArgAction::Set).num_args(0).default_missing_value("true"),
    }
}

/// The same for one kind of evaluator, where that gives the option a meaning of its own.
pub fn argument_for(kind: Kind, setting: &Setting) -> Arg {
    match (kind, setting.name) {
        (Kind::Propagator, "order") => {
            argument(setting).value_name("1|2|3").help("The theory's order in J2 [default: 2]")
        }
        _ => argument(setting),
    }
}

/// Each option's name and value, in the order typed, which clap's derive would lose.
pub fn as_typed(
    matches: &ArgMatches,
    settings: impl Iterator<Item = &'static Setting>,
) -> Vec<(&'static str, String)> {
    let typed = settings.flat_map(|&Setting { name, .. }| {
        let places = matches.indices_of(name).into_iter().flatten();
        let values = matches.get_many::<String>(name).into_iter().flatten();
        places.zip(values).map(move |(place, value)| (place, (name, value.clone())))
    });
    typed.sorted().map(|(_, option)| option).collect()
}

/// The options of `emit` that another command takes too.
pub trait Group {
    fn has(setting: &Setting) -> bool;

    fn argument(setting: &Setting) -> Arg {
        argument(setting)
    }
}

/// Those of a group that were given.
pub struct Options<G>(Vec<(&'static str, String)>, PhantomData<G>);

impl<G: Group> Options<G> {
    fn settings() -> impl Iterator<Item = &'static Setting> {
        SETTINGS.iter().filter(|setting| G::has(setting))
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.iter().map(|(name, value)| (*name, value.as_str()))
    }
}

impl<G: Group> clap::Args for Options<G> {
    fn augment_args(command: Command) -> Command {
        command.args(Self::settings().map(G::argument))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<G: Group> clap::FromArgMatches for Options<G> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        Ok(Self(as_typed(matches, Self::settings()), PhantomData))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}

/// The arguments, with a space before each of `emit expression` that is an expression
/// with a leading minus. Clap can allow those in a list only by taking every later flag into it.
pub fn arguments(mut all: Vec<OsString>) -> Vec<OsString> {
    let start = all.windows(2).position(|pair| pair == ["emit", "expression"]).unwrap_or(all.len());
    for word in &mut all[start..] {
        let Some(rest) = word.to_str().and_then(|word| word.strip_prefix('-')) else { continue };
        let is_output = rest.starts_with('o') && (rest == "o" || !rest.contains(['(', '*', ' ']));
        if !(rest.is_empty() || rest == "h" || rest.starts_with('-') || is_output) {
            *word = format!(" -{rest}").into();
        }
    }
    all
}

//! Arguments that several commands share.

use std::str::FromStr;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use lightpath::{Protection, UnknownName};

use crate::exit::{CommandError, Result};
use crate::output;

/// Parses one of the library's named choices, and lists them in the help and the completions.
pub(crate) fn choice<T>(all: &'static [T], name: fn(T) -> &'static str) -> impl TypedValueParser<Value = T>
where
    T: FromStr<Err = UnknownName> + Copy + Send + Sync,
{
    PossibleValuesParser::new(all.iter().map(|&choice| name(choice))).try_map(|text| text.parse::<T>())
}

pub(crate) fn protection() -> impl TypedValueParser<Value = Protection> {
    choice(Protection::ALL, Protection::name)
}

pub(crate) fn seconds(text: &str) -> Result<Duration, String> {
    let limit =
        text.parse().ok().filter(|&seconds| seconds <= 1e9).and_then(|s| Duration::try_from_secs_f64(s).ok());
    limit.ok_or_else(|| "expected seconds, from 0 to 1e9".to_owned())
}

/// Stops the run if it could not do what a flag asks. It is for the rules that depend on a value, which clap cannot state.
pub(crate) fn refuse_if(is_wrong: bool, message: &str) -> Result<()> {
    if is_wrong { Err(CommandError::usage(message)) } else { Ok(()) }
}

/// Warns of flags that tune something which the run does not have. It goes on, so that one line can serve many runs.
pub(crate) fn warn_if_idle(is_idle: bool, flags: &str, because: &str) {
    if is_idle {
        output::note(format!("warning: {flags} can change nothing {because}"));
    }
}

//! The fields that instance files and plan files have in common.

use std::str::FromStr;

use lightpath_model::limits::MAX_NODES;
use lightpath_model::{Network, NodeId, Route, UnknownName};

use crate::error::Result;
use crate::json::{Object, Owner, Value};
use crate::{ReadError, ReadErrorKind};

pub(super) const INSTANCE_FORMAT: &str = "lightpath-instance";
pub(super) const PLAN_FORMAT: &str = "lightpath-plan";
const LATEST_VERSION: u32 = 2;

/// The `format` of a file.
pub(super) fn format_name(family: &str, version: u32) -> String {
    format!("{family}/{version}")
}

/// The version that a `format` states.
pub(super) fn version_of(value: Value<'_>, family: &str) -> Result<u32> {
    let found = value.text().unwrap_or_default();
    if let Some(version) = (1..=LATEST_VERSION).find(|&version| found == format_name(family, version)) {
        return Ok(version);
    }
    let known: Vec<_> = (1..=LATEST_VERSION).map(|version| format!("\"{family}/{version}\"")).collect();
    let known = known.join(" or ");
    if found.starts_with(&format!("{family}/")) {
        let problem = format!("is \"{found}\", but this version of Lightpath reads only {known}");
        Err(value.error(problem).with_kind(ReadErrorKind::Version))
    } else {
        Err(value.must_be(known).with_kind(ReadErrorKind::UnknownFormat))
    }
}

/// The choice that `value` names, such as a protection.
pub(super) fn word<T: FromStr<Err = UnknownName>>(value: Value<'_>) -> Result<T> {
    value.text()?.parse().map_err(|error| value.error(format_args!("has an {error}")).caused_by(error))
}

/// One object of a list, which messages call by its `id`.
pub(super) fn item<'a>(value: Value<'a>, kind: &'static str, index: usize) -> Result<Object<'a>> {
    Ok(value.owned_by(Owner::Numbered(kind, index)).object()?.named_by(kind, "id"))
}

pub(super) fn number_or(object: &Object<'_>, key: &str, default: f64) -> Result<f64> {
    object.get(key).map_or(Ok(default), Value::number)
}

pub(super) fn optional_number(object: &Object<'_>, key: &str) -> Result<Option<f64>> {
    object.filled(key).map(Value::number).transpose()
}

/// The id of the `kind` of object that `value` names.
pub(super) fn look_up<T>(value: Value<'_>, kind: &str, find: impl FnOnce(&str) -> Option<T>) -> Result<T> {
    let name = value.text()?;
    find(&name).ok_or_else(|| value.error(format_args!("names the unknown {kind} \"{name}\"")))
}

/// The simple path from `from` along a list of link names.
pub(super) fn route(value: Value<'_>, network: &Network, from: NodeId) -> Result<Route> {
    let links = value.list(MAX_NODES)?.map(|link| look_up(link, "link", |name| network.find_link(name)));
    Route::from_links(network, from, links.collect::<Result<Vec<_>>>()?)
        .map_err(|error| value.error(format_args!("has a broken route: {error}")).caused_by(error))
}

/// A whole number that is written as one: `1.0` is no wavelength.
pub(super) fn integer(value: Value<'_>, least: usize, most: usize) -> Result<usize> {
    let number = value.whole(least, most).map_err(invalid)?;
    match value.raw().parse::<i64>() {
        Ok(_) => Ok(number),
        Err(_) => Err(invalid(value.must_be("a whole number without a point or an exponent"))),
    }
}

/// Makes an error say that a well-formed plan breaks a rule.
pub(super) fn invalid(error: ReadError) -> ReadError {
    error.with_kind(ReadErrorKind::InvalidPlan)
}

//! The fields that instance files and plan files have in common.

use lightpath_model::limits::MAX_NODES;
use lightpath_model::{Network, NodeId, Route};

use crate::ReadErrorKind;
use crate::error::Result;
use crate::json::Value;

pub(super) const INSTANCE_FORMAT: &str = "lightpath-instance/1";
pub(super) const PLAN_FORMAT: &str = "lightpath-plan/1";

pub(super) fn check_format(value: Value<'_>, wanted: &str) -> Result<()> {
    let found = value.text().unwrap_or_default();
    let family = wanted.trim_end_matches(|c: char| c.is_ascii_digit());
    if found == wanted {
        Ok(())
    } else if found.starts_with(family) {
        let problem = format!("is \"{found}\", but this version of Lightpath reads only \"{wanted}\"");
        Err(value.error(problem).with_kind(ReadErrorKind::Version))
    } else {
        Err(value.must_be(format_args!("\"{wanted}\"")).with_kind(ReadErrorKind::UnknownFormat))
    }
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

//! GNPy's service requests.

use lightpath_model::limits::MAX_CONNECTIONS;

use crate::error::Result;
use crate::json::{Object, Value, loose_number};
use crate::text::plain;
use crate::traffic::{Flow, Flows, Volume};
use crate::warning::Warnings;
use crate::{Setting, WarningKind};

pub(super) fn read<'a>(file: &Object<'a>, flows: &mut Flows<'a>, warnings: &mut Warnings) -> Result<()> {
    for request in file.items("path-request", MAX_CONNECTIONS)? {
        let request = request.object()?.named_by("request", "request-id");
        let name = request.need("request-id")?.spelling();
        let bandwidth = request.find(&["path-constraints", "te-bandwidth", "path_bandwidth"]);
        let volume = match bandwidth.map(loose_number).transpose()? {
            None | Some(0.0) => {
                let message = format_args!("request \"{name}\" has no bandwidth, and becomes one connection");
                warnings.add(WarningKind::Assumed, request.spot(), message);
                Volume::OneConnection
            }
            Some(bits) => Volume::Gbps(bits / 1e9),
        };
        if let Some(route) = request.filled("explicit-route-objects") {
            warnings.add(
                WarningKind::Dropped,
                route.spot(),
                format_args!("the explicit route of request \"{name}\" is dropped"),
            );
        }
        warn_of_unread_optics(&request, &name, warnings);
        let ends = [request.need("source")?, request.need("destination")?].map(|end| end.spelling());
        let is_two_way = request.filled("bidirectional").map_or(Ok(false), Value::flag)?;
        flows.add(Flow { is_two_way, ..Flow::new(ends, volume, request.spot()).named(name) })?;
    }
    for entry in file.items("synchronization", MAX_CONNECTIONS)? {
        let vector = entry.object()?.need("svec")?.object()?;
        let requests =
            vector.items("request-id-number", MAX_CONNECTIONS)?.map(|id| format!("\"{}\"", id.spelling()));
        let requests = requests.collect::<Vec<_>>().join(" and ");
        let message = format_args!(
            "requests {requests} are not kept disjoint from each other; protection gives each its own disjoint backup"
        );
        warnings.add(WarningKind::Dropped, vector.spot(), message);
        // Where the file does not say which disjointness it wants, the stricter one is safe.
        let kinds = vector.filled("disjointness").map(|kinds| plain(&kinds.spelling())).unwrap_or_default();
        if kinds.contains("node") || !(kinds.contains("link") || kinds.contains("srlg")) {
            flows.need_node_failures = true;
            let message =
                format_args!("requests {requests} ask for node-disjointness, so node failures are turned on");
            warnings.add(WarningKind::NodeFailures, vector.spot(), message);
        }
    }
    Ok(())
}

/// A plan chooses each connection's place in the spectrum, its width and its mode by itself.
fn warn_of_unread_optics(request: &Object<'_>, name: &str, warnings: &mut Warnings) {
    let field = |key| request.find(&["path-constraints", "te-bandwidth", key]);
    // A slot that is left open has `null` for its N and its M.
    if let Some(slot) = field("effective-freq-slot").filter(|slot| slot.spelling().contains(char::is_numeric))
    {
        let message = format_args!(
            "the `effective-freq-slot` of request \"{name}\" is dropped, so its channel may be another"
        );
        warnings.add(WarningKind::Dropped, slot.spot(), message);
    }
    let stated = ["spacing", "trx_mode"]
        .into_iter()
        .filter(|key| field(key).is_some_and(|value| value.spelling() != "null"));
    let keys: Vec<String> = stated.map(|key| format!("`{key}`")).collect();
    if !keys.is_empty() {
        let message = format_args!(
            "request \"{name}\" takes its width from the network's modes, and not from its {}",
            keys.join(" and ")
        );
        warnings.add(WarningKind::Dropped, request.spot(), message).settled_by(Setting::Modes);
    }
}

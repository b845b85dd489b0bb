//! GNPy's service requests.

use lightpath_model::limits::MAX_CONNECTIONS;

use crate::WarningKind;
use crate::error::Result;
use crate::json::{Object, Value, loose_number};
use crate::text::plain;
use crate::traffic::{Flow, Flows, Volume};
use crate::warning::Warnings;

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

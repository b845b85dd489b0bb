//! Networks and plans in other programs' formats.

mod dot;
mod geojson;
mod graphml;
mod plan_csv;

pub use dot::network_to_dot;
pub use geojson::network_to_geojson;
pub use graphml::network_to_graphml;
use lightpath_model::{Failure, LinkId, Network};
pub use plan_csv::plan_to_csv;

/// The names of the risks that take a link down.
fn risks_on(network: &Network, link: LinkId) -> Vec<&str> {
    let name = |&failure| match network.failure(failure)? {
        Failure::Risk(risk) => Some(network.risk(risk)?.name()),
        _ => None,
    };
    network.failures_on(link).iter().filter_map(name).collect()
}

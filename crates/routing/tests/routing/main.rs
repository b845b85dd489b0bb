//! Tests of the routers, mostly against brute force.

mod contracts;
mod disjoint;
mod exact;
mod heuristics;
mod matrix;
mod paths;
mod reach;

use lightpath_model::generators::simple_routes;
use lightpath_model::{FailureId, Link, Network, NetworkBuilder, NodeId, Route};
use lightpath_routing::RouteQuery;

/// Links such as `AB` or `AB:3`, each named after its nodes and followed by its cost.
fn builder(links: &str) -> NetworkBuilder {
    let mut builder = Network::builder();
    let last = links.chars().filter(char::is_ascii_uppercase).max().unwrap();
    ('A'..=last).for_each(|name| _ = builder.add_node(name.to_string()));
    for link in links.split(' ') {
        let (name, cost) = link.split_once(':').unwrap_or((link, "1"));
        let [a, b] = [0, 1].map(|end| node(name.chars().nth(end).unwrap()));
        builder.add_link(Link::new(name, a, b).with_cost(cost.parse().unwrap()));
    }
    builder
}

fn node(name: char) -> NodeId {
    NodeId::new(name as usize - 'A' as usize)
}

fn query(network: &Network, from: char, to: char) -> RouteQuery<'_> {
    RouteQuery::new(network, node(from), node(to))
}

/// One query for each two nodes.
fn queries(network: &Network) -> impl Iterator<Item = RouteQuery<'_>> {
    let from = move |to: NodeId| {
        network.node_ids().take(to.index()).map(move |from| RouteQuery::new(network, from, to))
    };
    network.node_ids().flat_map(from)
}

fn all_routes(query: &RouteQuery<'_>) -> Vec<Route> {
    let routes = simple_routes(query.network(), query.from(), query.to());
    routes.filter(|route| query.check_route(route).is_ok()).collect()
}

fn hits(network: &Network, route: &Route) -> Vec<FailureId> {
    let mut hits = Vec::new();
    network.failures_hitting(route, &mut hits);
    hits
}

/// The failures that cut a route, one bit each.
fn hit_bits(network: &Network, route: &Route) -> u128 {
    hits(network, route).iter().map(|failure| 1 << failure.index()).sum()
}

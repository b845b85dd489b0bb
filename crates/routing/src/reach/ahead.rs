//! What a walk must still spend on its way to the target.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use lightpath_model::{Network, NodeId};

use crate::RouteQuery;

/// The least sum of `values`, which are by fibre, from each node at each stage through the stops that are left.
pub(super) fn distances_ahead(query: &RouteQuery<'_>, values: &[f64]) -> Vec<f64> {
    let mut ahead = distances_to(query.network(), query.to(), 0.0, values);
    for &stop in query.stops().nodes().iter().rev() {
        ahead.splice(..0, distances_to(query.network(), stop, ahead[stop.index()], values));
    }
    ahead
}

/// The least sum of `values` from each node to a target, where the sum starts at `rest`.
fn distances_to(network: &Network, target: NodeId, rest: f64, values: &[f64]) -> Vec<f64> {
    let mut distances = vec![f64::INFINITY; network.node_count()];
    distances[target.index()] = rest;
    let mut queue = BinaryHeap::from([Reverse::<(u64, NodeId)>((rest.to_bits(), target))]);
    while let Some(Reverse((bits, node))) = queue.pop() {
        if f64::from_bits(bits) > distances[node.index()] {
            continue;
        }
        for hop in network.hops_from(node) {
            let further = distances[node.index()] + values[hop.fibre.reversed().index()];
            if further < distances[hop.to.index()] {
                distances[hop.to.index()] = further;
                queue.push(Reverse((further.to_bits(), hop.to)));
            }
        }
    }
    distances
}

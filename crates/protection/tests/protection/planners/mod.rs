//! The spare ledger, and the planners that keep one.

mod brute_force;
mod claims;
mod contracts;
mod ledger;
mod plans;
mod search;
mod strategies;

use lightpath_model::generators::{Generator, Variation};
use lightpath_model::{Demand, Instance, Link, Network, NodeId};

fn whole_wavelengths() -> Generator {
    Generator::all_features().without(Variation::Grooming)
}

/// A torus of `side` by `side` nodes, with a connection from each node to each other.
fn torus(side: usize) -> Instance {
    let mut builder = Network::builder();
    let nodes: Vec<NodeId> = (0..side * side).map(|node| builder.add_node(node.to_string())).collect();
    for (index, &node) in nodes.iter().enumerate() {
        builder.add_link(Link::new(
            format!("{index}e"),
            node,
            nodes[index / side * side + (index + 1) % side],
        ));
        builder.add_link(Link::new(format!("{index}s"), node, nodes[(index + side) % nodes.len()]));
    }
    let pairs = nodes.iter().flat_map(|&a| nodes.iter().map(move |&b| (a, b))).filter(|(a, b)| a != b);
    Instance::new(builder.build().unwrap(), pairs.map(|(a, b)| Demand::new(format!("{a}>{b}"), a, b)))
        .unwrap()
}

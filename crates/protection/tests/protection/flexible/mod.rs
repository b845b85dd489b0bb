//! The flexible grid, reach, classes and regenerators: in the planners, the bound and the live network.

mod brute_force;
mod choices;
mod live;
mod moves;
mod plans;
mod sites;

use lightpath_model::generators::{Generator, Variation};
use lightpath_model::*;

/// Every feature of both formats but grooming, which has a crate of its own.
fn everything() -> Generator {
    Generator::all_features().with_all_extensions().without(Variation::Grooming)
}

/// A network from links such as `("A", "B", 100.0)`, which are named by their ends and their position.
fn network(links: &[(&str, &str, f64)], change: impl FnOnce(&mut NetworkBuilder)) -> Network {
    let (mut builder, mut names) = (Network::builder(), Vec::new());
    for (position, &(a, b, length)) in links.iter().enumerate() {
        let [from, to] = [a, b].map(|name| {
            if !names.contains(&name) {
                names.push(name);
                builder.add_node(name);
            }
            NodeId::new(names.iter().position(|&other| other == name).unwrap())
        });
        builder.add_link(Link::new(format!("{a}{b}{position}"), from, to).with_length_km(length));
    }
    change(&mut builder);
    builder.build().unwrap()
}

fn with_pool(builder: &mut NetworkBuilder, name: &str, pool: Pool) {
    builder.map_nodes(|node| if node.name() == name { node.with_regenerators(pool) } else { node });
}

fn demand(network: &Network, from: &str, to: &str) -> Demand {
    Demand::new(format!("{from}{to}"), network.find_node(from).unwrap(), network.find_node(to).unwrap())
}

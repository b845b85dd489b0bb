//! The live network and its provisioners.

mod contracts;
mod failures;
mod live;
mod matrix;
mod own_loop;
mod paper;
mod runs;

use std::sync::Arc;

use lightpath_model::{Link, Network, NetworkBuilder, NodeId, Route};
use lightpath_protection::online::*;
use lightpath_routing::PathMatrix;

/// The four provisioners, with a short schedule for `anneal`.
fn provisioners(network: &Network) -> [Arc<dyn Provisioner>; 4] {
    let matrix = Arc::new(PathMatrix::dpm(network, 5, 3).unwrap());
    [
        Arc::new(FirstFit::new(matrix.clone())),
        Arc::new(Anneal::new(matrix.clone()).with_schedule(20, 6.0, 1.0, 0.8).unwrap()),
        Arc::new(Dpm::new(matrix)),
        Arc::new(Layered::new()),
    ]
}

/// Nodes `A` onwards, and links named after their two ends.
fn sketch(nodes: u8, links: &str) -> NetworkBuilder {
    let mut builder = Network::builder();
    (b'A'..b'A' + nodes).for_each(|letter| _ = builder.add_node(char::from(letter).to_string()));
    for name in links.split(' ') {
        let [from, to] = ends(name);
        builder.add_link(Link::new(name, from, to));
    }
    builder
}

fn ends(letters: &str) -> [NodeId; 2] {
    [0, 1].map(|position| NodeId::new(usize::from(letters.as_bytes()[position] - b'A')))
}

fn request(letters: &str) -> Request {
    let [from, to] = ends(letters);
    Request::new(from, to)
}

/// The route through the nodes of these letters.
fn route(network: &Network, letters: &str) -> Route {
    let hop =
        |[from, to]: [NodeId; 2]| network.hops_from(from).iter().find(|hop| hop.to == to).unwrap().fibre;
    (1..letters.len()).map(|position| hop(ends(&letters[position - 1..]))).collect()
}

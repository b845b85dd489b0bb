//! Tests of the designer and of the generator of networks.

mod designs;
mod meshes;
mod refusals;

use lightpath_model::Network;

/// By taking out each node in turn, and flooding the rest.
fn is_two_connected(network: &Network) -> bool {
    network.node_ids().all(|gone| {
        let mut reached = Vec::from_iter(network.node_ids().find(|&node| node != gone));
        let mut next = 0;
        while let Some(&node) = reached.get(next) {
            for hop in network.hops_from(node) {
                if hop.to != gone && !reached.contains(&hop.to) {
                    reached.push(hop.to);
                }
            }
            next += 1;
        }
        reached.len() == network.node_count() - 1
    })
}

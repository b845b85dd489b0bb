use crate::{Hop, Network, NodeId, Route};

/// Every simple route between two nodes, by plain depth-first enumeration: the brute force to test
/// against. There can be exponentially many, but each takes polynomial time.
pub fn simple_routes(network: &Network, from: NodeId, to: NodeId) -> impl Iterator<Item = Route> + use<'_> {
    let mut route = Route::new();
    let mut passed = vec![from];
    let mut choices = vec![if from == to { Vec::new() } else { ways_on(network, &passed, to) }];
    std::iter::from_fn(move || {
        loop {
            let Some(hop) = choices.last_mut()?.pop() else {
                choices.pop();
                passed.pop();
                route.pop();
                continue;
            };
            if hop.to == to {
                return Some(route.fibres().iter().copied().chain([hop.fibre]).collect());
            }
            route.push(hop.fibre);
            passed.push(hop.to);
            choices.push(ways_on(network, &passed, to));
        }
    })
}

/// The hops from the last passed node after which `to` can still be reached, last link first.
fn ways_on(network: &Network, passed: &[NodeId], to: NodeId) -> Vec<Hop> {
    let mut reaches = vec![false; network.node_count()];
    let mut stack = vec![to];
    while let Some(node) = stack.pop() {
        if reaches.get(node.index()) == Some(&false) && !passed.contains(&node) {
            reaches[node.index()] = true;
            stack.extend(network.hops_from(node).iter().map(|hop| hop.to));
        }
    }
    let hops = passed.last().map_or(&[][..], |&node| network.hops_from(node));
    hops.iter().rev().filter(|hop| reaches[hop.to.index()]).copied().collect()
}

use lightpath_model::generators::{Generator, config};
use lightpath_model::{Link, LinkId, LinkSet, Network, NodeId, Random, Route};
use lightpath_routing::*;
use proptest::prelude::*;

use crate::{all_routes, queries};

proptest! {
    #![proptest_config(config(150))]

    #[test]
    fn yen_lists_what_enumeration_does(instance in Generator::all_features().with_nodes(3..=9).instances(), link in 0..20usize) {
        let (network, avoided) = (instance.network(), LinkSet::from_iter([LinkId::new(link)]));
        for demand in instance.demands() {
            let query = RouteQuery::for_demand(network, demand).avoiding(&avoided);
            let mut listed: Vec<Route> = KShortestPaths::new(query)?.collect();
            prop_assert!(listed.is_sorted_by_key(|route| route.weight(network)));
            prop_assert!(KShortestPaths::new(query)?.eq(listed.iter().cloned()));
            prop_assert_eq!(Dijkstra.route(&query, &mut RoutingScratch::new()).ok(), listed.first().cloned());
            let mut all = all_routes(&query);
            all.sort();
            listed.sort();
            prop_assert_eq!(listed, all);
        }
    }

    #[test]
    fn distances_are_those_of_the_cheapest_routes(network in Generator::all_features().networks()) {
        let distances = Distances::new(&network);
        for query in queries(&network) {
            let least = all_routes(&query).iter().map(|route| route.weight(&network)).min();
            prop_assert_eq!(distances.to(query.to())[query.from().index()], least.unwrap_or(u64::MAX));
        }
        prop_assert!(distances.to(NodeId::new(99)).iter().all(|&distance| distance == u64::MAX));
    }
}

#[test]
fn distances_are_right_however_far_apart_the_weights_are() {
    let mut random = Random::new(1);
    for dearest in [3, 500, 950, 970, 5000] {
        let mut builder = Network::builder();
        let nodes: Vec<NodeId> = (0..60).map(|node| builder.add_node(node.to_string())).collect();
        for index in 0..90 {
            let (a, b) = (index % 60, (index + 1 + index / 60 * random.below(4)) % 60);
            let cost = [1, dearest, 1 + random.below(dearest)][index.min(2)];
            builder.add_link(Link::new(index.to_string(), nodes[a], nodes[b]).with_cost(cost as f64));
        }
        let network = builder.build().unwrap();
        let table = Distances::new(&network);
        for &target in &nodes {
            // Bellman's equations have one solution.
            let distances = table.to(target);
            for &node in &nodes {
                let onwards = network
                    .hops_from(node)
                    .iter()
                    .map(|hop| u64::from(hop.weight) + distances[hop.to.index()]);
                assert_eq!(distances[node.index()], if node == target { 0 } else { onwards.min().unwrap() });
            }
        }
    }
}

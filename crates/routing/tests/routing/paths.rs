use lightpath_model::generators::{Generator, config};
use lightpath_model::{LinkId, LinkSet, NodeId, Route};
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

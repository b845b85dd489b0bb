use lightpath_model::generators::{Generator, Variation, config, simple_routes};
use lightpath_model::{Network, NodeId, Route};
use lightpath_routing::*;
use proptest::prelude::*;

use crate::{all_routes, builder, hit_bits, hits, queries};

fn weights<'a>(network: &Network, routes: impl IntoIterator<Item = &'a Route>) -> Vec<u64> {
    routes.into_iter().map(|route| route.weight(network)).collect()
}

proptest! {
    #![proptest_config(config(60))]

    #[test]
    fn matrices_hold_the_cheapest_routes(network in Generator::all_features().networks(), k1 in 1..7usize, k2 in 0..4usize) {
        let (dpm, linear) = (PathMatrix::dpm(&network, k1, k2)?, PathMatrix::linear(&network, k1)?);
        let filled = dpm.clone();
        filled.fill();
        for query in queries(&network) {
            let mut all = all_routes(&query);
            all.sort_by_key(|route| route.weight(&network));
            let [dpm, linear, filled] = [&dpm, &linear, &filled].map(|m| m.between(query.from(), query.to()).unwrap());
            prop_assert_eq!(dpm, filled);
            for (candidates, pool, count) in [(dpm, &all[..], k2), (linear, linear.working(), k1)] {
                prop_assert_eq!(weights(&network, candidates.working()), weights(&network, all.iter().take(k1)));
                for (index, working) in candidates.working().iter().enumerate() {
                    prop_assert_eq!(candidates.failures(index), hits(&network, working));
                    let apart = pool.iter().filter(|route| hit_bits(&network, route) & hit_bits(&network, working) == 0);
                    let backups = candidates.backups(index).iter().map(|&at| &candidates.routes()[at as usize]);
                    prop_assert_eq!(weights(&network, backups), weights(&network, apart.take(count)));
                }
                candidates.pairs().try_for_each(|(a, b)| RoutePair::new(a.clone(), b.clone()).check(&query))?;
            }
        }
    }
}

#[test]
fn bad_sizes_and_nodes_are_refused() {
    let network = builder("AB").build().unwrap();
    assert_eq!(
        PathMatrix::dpm(&network, 0, 1).unwrap_err().to_string(),
        "k1 is 0, but must be from 1 to 1000"
    );
    assert!(PathMatrix::dpm(&network, 1, usize::MAX).is_err() && PathMatrix::linear(&network, 1001).is_err());
    let (matrix, [a, stranger]) = (PathMatrix::linear(&network, 1).unwrap(), [0, 2].map(NodeId::new));
    assert_eq!(matrix.between(a, a), Err(RoutingError::SameEnds(a)));
    assert_eq!(matrix.between(stranger, a), Err(RoutingError::UnknownNode(stranger)));
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn the_default_order_is_by_cost_and_then_by_length(
        network in Generator::all_features().with(Variation::WideCosts).with(Variation::Reach).networks(),
    ) {
        let network = network.to_builder().reach_km(None).build()?;
        let with_times = network.to_builder().map_links(|link| link.with_mttf_hours(1e4)).build()?;
        let (from, to) = (NodeId::new(0), NodeId::new(1));
        let routes = |matrix: PathMatrix| matrix.between(from, to).unwrap().working().to_vec();
        let listed = routes(PathMatrix::dpm(&network, 8, 0)?);
        prop_assert_eq!(&listed, &routes(PathMatrix::dpm(&with_times, 8, 0)?.with_order(RouteOrder::Cost)?));

        let mut weights: Vec<u64> = simple_routes(&network, from, to).map(|route| route.weight(&network)).collect();
        weights.sort_unstable();
        prop_assert!(listed.iter().map(|route| route.weight(&network)).eq(weights.into_iter().take(8)));
        if network.has_uniform_weights() && network.has_lengths() {
            let key = |route: &Route| (route.len(), route.length_km(&network).map(|km| km.round() as u64));
            prop_assert!(listed.is_sorted_by_key(key));
        }
    }
}

//! Routes and pairs within a reach, against a list of all routes and all their cut points.

use lightpath_model::generators::{Generator, Variation, config, simple_routes};
use lightpath_model::*;
use lightpath_routing::*;
use proptest::prelude::*;

/// The cost of the cheapest way to light some fibres, by trying every first segment.
fn least_cost(network: &Network, demand: &Demand, fibres: &[FibreId]) -> Option<f64> {
    let with_first = |hops: usize| {
        let (first, rest) = fibres.split_at(hops);
        let reaches =
            |reach: Option<f64>| reach.is_none_or(|km| network.length_along(first) <= km * (1.0 + 1e-9));
        let modes = network.modes().iter().filter(|mode| reaches(mode.reach_km()));
        let slots = match demand.gbps() {
            Some(gbps) => {
                modes.map(|mode| (gbps / mode.gbps() - 1e-9).ceil() as usize * mode.slots()).min()?
            }
            None => demand.slots().unwrap_or(1),
        };
        (reaches(network.reach_km()) && reaches(demand.reach_km())).then_some(())?;
        let channels = (slots + network.guard_slots()) * network.directions();
        let own = first.iter().copied().collect::<Route>().cost(network) * channels as f64;
        let Some(&next) = rest.first() else { return Some(own) };
        (network.pool(network.fibre_ends(next)?[0]) != Pool::NONE).then_some(())?;
        Some(own + network.regenerator_cost() + least_cost(network, demand, rest)?)
    };
    (1..=fibres.len()).filter_map(with_first).reduce(f64::min)
}

fn exposure(network: &Network, first: &Route, second: &Route) -> f64 {
    let shared = RoutePair::new(first.clone(), second.clone()).shared_failures(network);
    shared.iter().map(|&failure| network.failure_weight(failure)).fold(0.0, |sum, weight| sum + weight)
}

fn is_close(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-7 * a.max(b)
}

proptest! {
    #![proptest_config(config(600))]

    #[test]
    fn the_answers_are_those_of_a_list_of_all_routes(
        instance in Generator::all_features().without(Variation::Grooming).with_all_extensions().with_demands(3..=3).instances(),
    ) {
        let (network, mut scratch, budget) = (instance.network(), RoutingScratch::new(), Budget::new());
        for demand in instance.demands() {
            let all = || simple_routes(network, demand.from(), demand.to()).collect();
            let routes: Vec<Route> = demand.routes().map_or_else(all, <[Route]>::to_vec);
            let cost = |route: &Route| least_cost(network, demand, route.fibres());
            let lit: Vec<(&Route, f64)> = routes.iter().filter_map(|route| Some((route, cost(route)?))).collect();
            let query = RouteQuery::for_demand(network, demand);

            match (Dijkstra.route(&query, &mut scratch), lit.iter().map(|route| route.1).reduce(f64::min)) {
                (Ok(route), Some(least)) => prop_assert!(cost(&route).is_some_and(|cost| is_close(cost, least))),
                (Err(RoutingError::NoRoute), None) => prop_assert!(routes.is_empty()),
                (Err(RoutingError::OutOfReach(shortfall)), None) => {
                    let shortest = routes.iter().filter_map(|route| route.length_km(network)).fold(f64::MAX, f64::min);
                    prop_assert!(shortfall.is_least() && shortfall.needed_km() > shortfall.reach_km());
                    prop_assert!(network.has_regenerators() || is_close(shortfall.needed_km(), shortest));
                }
                other => prop_assert!(false, "{other:?}"),
            }

            let pairs = lit.iter().flat_map(|a| lit.iter().map(|b| (exposure(network, a.0, b.0), a.1 + b.1)));
            let best = pairs.reduce(|a, b| if b < a { b } else { a });
            let score = |pair: &RoutePair| Some((exposure(network, pair.working(), pair.backup()), cost(pair.working())? + cost(pair.backup())?));
            let is_best = |pair: &RoutePair| score(pair).zip(best).is_some_and(|(a, b)| is_close(a.0, b.0) && is_close(a.1, b.1));
            let least_exposed = ExactRouter::default().least_exposed(&query, &mut scratch, &budget);
            prop_assert!(least_exposed.as_ref().map_or(best.is_none(), is_best), "{least_exposed:?} {best:?}");

            let has_pair = best.is_some_and(|best| best.0 == 0.0);
            let has_longer_pair = routes.iter().any(|a| routes.iter().any(|b| exposure(network, a, b) == 0.0));
            prop_assert_eq!(ExactRouter::default().any_pair(&query, &mut scratch, &budget).is_ok(), has_pair);
            match ExactRouter::default().pair(&query, &mut scratch, &budget) {
                Ok(pair) => prop_assert!(pair.check(&query).is_ok() && pair.is_cheapest() && is_best(&pair)),
                Err(RoutingError::OutOfReach(_)) => prop_assert!(has_longer_pair && !has_pair),
                Err(error) => prop_assert!(!has_longer_pair && error != RoutingError::NotFound),
            }
        }
    }
}

#[test]
fn a_route_does_not_come_back_from_a_detour_to_a_regenerator() {
    let mut builder = Network::builder();
    let [a, b, c] = ["A", "B", "C"].map(|name| builder.add_node(name));
    let site = builder.add_node(Node::new("site").with_regenerators(Pool::Unlimited));
    for (name, from, to, km) in [("AB", a, b, 900.0), ("BC", b, c, 900.0), ("spur", b, site, 10.0)] {
        builder.add_link(Link::new(name, from, to).with_length_km(km));
    }
    let (network, signal) = (builder.reach_km(1000.0).build().unwrap(), Signal::default());
    let query = RouteQuery::new(&network, a, c).carrying(&signal);
    let refusal = Dijkstra.route(&query, &mut RoutingScratch::new()).unwrap_err();
    assert_eq!(
        refusal.to_string(),
        "the best route goes 1800 km without a regenerator, and the reach is 1000 km"
    );
    let unaware = Suurballe::default().pair(&query, &mut RoutingScratch::new(), &Budget::new());
    assert_eq!(unaware, Err(RoutingError::Unsupported("a reach")));
}

#[test]
fn a_matrix_ranks_by_hops_or_length_with_ties_by_length() {
    let mut builder = Network::builder();
    let [a, b, c] = ["A", "B", "C"].map(|name| builder.add_node(name));
    for (name, from, to, km) in
        [("far", a, c, 900.0), ("near", a, c, 800.0), ("AB", a, b, 0.0), ("BC", b, c, 50.0)]
    {
        builder.add_link(Link::new(name, from, to).with_length_km(km).with_cost(if name == "near" {
            5.0
        } else {
            1.0
        }));
    }
    let network = builder.build().unwrap();
    let lengths = |order| {
        let matrix = PathMatrix::dpm(&network, 3, 0).unwrap().with_order(order).unwrap();
        matrix
            .between(a, c)
            .unwrap()
            .working()
            .iter()
            .filter_map(|route| route.length_km(&network))
            .collect::<Vec<_>>()
    };
    assert_eq!(lengths(RouteOrder::Hops), [800.0, 900.0, 50.0]);
    assert_eq!(lengths(RouteOrder::Length), [50.0, 800.0, 900.0]);
    assert_eq!(lengths(RouteOrder::Cost), [900.0, 50.0, 800.0]);
}

use lightpath_model::generators::{Generator, Variation, config};
use lightpath_model::{Budget, LinkId, Network, Risk, Route};
use lightpath_routing::*;
use proptest::prelude::*;

use crate::{all_routes, builder, hit_bits, node, queries, query};

fn without_risks() -> Generator {
    Generator::all_features().without(Variation::Risks).without(Variation::Ducts)
}

/// The least total weight of `count` routes that share no bit with each other or with `taken`.
fn brute_force(routes: &[(u128, u64)], count: usize, taken: u128) -> Option<u64> {
    if count == 0 {
        return Some(0);
    }
    let free = routes.iter().enumerate().filter(|(_, route)| route.0 & taken == 0);
    free.filter_map(|(index, route)| {
        Some(route.1 + brute_force(&routes[index + 1..], count - 1, taken | route.0)?)
    })
    .min()
}

fn weight(network: &Network, answer: &Result<RoutePair, RoutingError>) -> Result<u64, RoutingError> {
    answer.clone().map(|pair| pair.weight(network))
}

proptest! {
    #![proptest_config(config(150))]

    #[test]
    fn any_number_of_routes_equals_brute_force(network in without_risks().networks(), nodes: bool, count in 1..5usize) {
        let strict = network.to_builder().node_failures(nodes || network.has_node_failures()).build()?;
        let describe = |route: &Route| (hit_bits(&strict, route), route.weight(&network));
        let mut scratch = RoutingScratch::new();
        for query in queries(&network) {
            let all: Vec<_> = all_routes(&query).iter().map(describe).collect();
            let best = (1..=count).rev().find_map(|count| Some((count, brute_force(&all, count, 0)?)));
            for answer in [
                Suurballe::new().with_node_disjoint(nodes).routes(&query, count, &mut scratch),
                Bhandari::new().with_node_disjoint(nodes).routes(&query, count, &mut scratch),
            ] {
                prop_assert_eq!(answer.is_ok(), best.is_some());
                let routes = answer.unwrap_or_default();
                routes.iter().try_for_each(|route| query.check_route(route))?;
                let found: Vec<_> = routes.iter().map(describe).collect();
                prop_assert_eq!(Some(found.len()).zip(brute_force(&found, found.len(), 0)), best.or(Some((0, 0))));
            }
            let pair = Suurballe::new().with_node_disjoint(nodes).pair(&query, &mut scratch, &Budget::new());
            prop_assert_eq!(weight(&network, &pair).ok(), brute_force(&all, 2, 0));
        }
    }

    #[test]
    fn the_three_forms_agree(network in without_risks().with_nodes(3..=30).networks(), nodes: bool) {
        let strict = network.to_builder().node_failures(nodes || network.has_node_failures()).build()?;
        let (suurballe, bhandari) = (Suurballe::new().with_node_disjoint(nodes), Bhandari::new().with_node_disjoint(nodes));
        let (mut scratch, mut other) = (RoutingScratch::new(), RoutingScratch::new());
        for source in network.node_ids() {
            let pairs: Vec<_> = suurballe.pairs_from(&network, source, &mut scratch)?.collect();
            prop_assert_eq!(pairs.len(), network.node_count() - 1);
            for (target, answer) in pairs {
                let query = RouteQuery::new(&network, source, target);
                let singles = [&suurballe as &dyn PairRouter, &bhandari].map(|r| r.pair(&query, &mut other, &Budget::new()));
                for single in singles.iter().chain([&answer]) {
                    prop_assert_eq!(weight(&network, single), weight(&network, &answer));
                    if let Ok(pair) = single {
                        pair.check(&RouteQuery::new(&strict, source, target))?;
                        prop_assert!(pair.working().weight(&network) <= pair.backup().weight(&network));
                    }
                }
            }
        }
    }
}

#[test]
fn every_router_escapes_the_trap() {
    // The shortest route, A-B-C-D, leaves no second one.
    let network = builder("AB BC CD AC:3 BD:3").build().unwrap();
    let (query, mut scratch) = (query(&network, 'A', 'D'), RoutingScratch::new());
    assert_eq!(Dijkstra.route(&query, &mut scratch).unwrap().len(), 3);
    let routers: [&dyn PairRouter; 5] =
        [&Suurballe::new(), &Bhandari::new(), &TwoStep::new(), &DuctLayer, &ExactRouter::default()];
    for router in routers {
        assert_eq!(
            weight(&network, &router.pair(&query, &mut scratch, &Budget::new())),
            Ok(8),
            "{}",
            router.name()
        );
    }
    let (_, pair) = Suurballe::new().pairs_from(&network, node('A'), &mut scratch).unwrap().last().unwrap();
    assert_eq!(weight(&network, &pair), Ok(8));
}

#[test]
fn risks_are_refused_and_not_ignored() {
    let mut builder = builder("AB AB2");
    builder.add_risk(Risk::new("duct", [0, 1].map(LinkId::new)));
    let (network, mut scratch) = (builder.build().unwrap(), RoutingScratch::new());
    let refusal = Some(RoutingError::Unsupported("a risk of several links"));
    assert_eq!(Bhandari::new().routes(&query(&network, 'A', 'B'), 2, &mut scratch).err(), refusal);
    assert_eq!(Suurballe::new().pairs_from(&network, node('A'), &mut scratch).err(), refusal);
}

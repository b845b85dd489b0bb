use lightpath_model::generators::{Generator, Variation, config};
use lightpath_model::{Budget, LinkId, Network, Risk};
use lightpath_routing::*;
use proptest::prelude::*;

use crate::{builder, queries, query};

fn weight(router: &dyn PairRouter, query: &RouteQuery<'_>) -> Result<u64, RoutingError> {
    router.pair(query, &mut RoutingScratch::new(), &Budget::new()).map(|pair| pair.weight(query.network()))
}

fn with_ducts(links: &str, ducts: &[(&str, &[usize])]) -> Network {
    let mut builder = builder(links);
    for (name, links) in ducts {
        let links = links.iter().copied().map(LinkId::new);
        builder.add_risk(Risk::new(*name, links).with_ends(&name[..1], &name[1..]));
    }
    builder.build().unwrap()
}

proptest! {
    #![proptest_config(config(100))]

    #[test]
    fn two_steps_find_a_pair_whenever_there_is_one(network in Generator::all_features().networks()) {
        for query in queries(&network) {
            let [found, best] = [weight(&TwoStep::new(), &query), weight(&ExactRouter::default(), &query)];
            prop_assert_eq!(found.as_ref().err(), best.as_ref().err());
            prop_assert!(found.ok() >= best.ok());
        }
    }

    #[test]
    fn the_duct_layer_is_exact_where_each_link_has_its_own_duct(
        network in Generator::all_features().without(Variation::Ducts).without(Variation::Risks).networks()
    ) {
        for query in queries(&network) {
            prop_assert_eq!(weight(&DuctLayer, &query).ok(), weight(&ExactRouter::default(), &query).ok());
        }
    }
}

#[test]
fn the_duct_layer_misses_a_pair_whose_ducts_are_not_the_shortest() {
    // The ducts A-x-B are short, but the links in them lead from A and from B to C, and none turns at x.
    let ducts = [("AB", &[0][..]), ("Ax", &[1]), ("Bx", &[2]), ("Cx", &[1, 2]), ("AD", &[3]), ("BD", &[4])];
    let network = with_ducts("AB AC BC AD BD", &ducts);
    assert_eq!(weight(&DuctLayer, &query(&network, 'A', 'B')), Err(RoutingError::NotFound));
    assert_eq!(weight(&ExactRouter::default(), &query(&network, 'A', 'B')), Ok(3));
}

#[test]
fn the_duct_layer_maps_several_ducts_to_one_link() {
    let network = with_ducts("AB BC AC AD CD", &[("AB", &[0, 2]), ("BC", &[1, 2])]);
    assert_eq!(weight(&DuctLayer, &query(&network, 'A', 'C')), Ok(3));
}

#[test]
fn only_a_busy_fibre_is_worth_a_detour() {
    let network = builder("AB AC BC").build().unwrap();
    for (loads, links) in [([10, 0, 0, 0, 0, 0], 2), ([5, 10, 0, 0, 0, 0], 1), ([10; 6], 1)] {
        let route =
            LoadAware.route(&query(&network, 'A', 'B').with_loads(&loads), &mut RoutingScratch::new());
        assert_eq!(route.unwrap().len(), links, "{loads:?}");
    }
}

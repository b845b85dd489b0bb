use std::cell::Cell;

use lightpath_model::generators::{Generator, Variation, check, config, simple_routes};
use lightpath_model::{Instance, Link, Network, NodeId};
use petgraph::algo::connected_components;
use petgraph::graph::NodeIndex;
use proptest::prelude::*;

fn shows(instance: &Instance, variation: Variation) -> bool {
    let (network, demands) = (instance.network(), instance.demands());
    let (graph, links) = (network.to_petgraph(), network.links());
    let parts = connected_components(&graph);
    match variation {
        Variation::Bridges => graph.edge_indices().any(|edge| {
            let mut rest = graph.clone();
            rest.remove_edge(edge);
            connected_components(&rest) > parts
        }),
        Variation::Islands => parts > 1,
        Variation::ParallelLinks => links.iter().any(|link| {
            let [a, b] = link.ends();
            network.hops_from(a).iter().filter(|hop| hop.to == b).count() > 1
        }),
        Variation::Costs => !network.has_uniform_weights(),
        Variation::Ducts => network.risks().iter().any(|r| r.ends().is_some() && r.links().len() > 1),
        Variation::Risks => network.risks().iter().any(|risk| risk.ends().is_none()),
        Variation::NodeFailures => network.has_node_failures(),
        Variation::FailureWeights => network.failure_ids().any(|id| network.failure_weight(id) != 1.0),
        Variation::Bidirectional => network.is_bidirectional(),
        Variation::FewWavelengths => network.wavelengths().is_some(),
        Variation::Unavailable => links.iter().any(|link| !link.unavailable().is_empty()),
        Variation::Grooming => instance.needs_grooming(),
        Variation::Counts => demands.iter().any(|demand| demand.count() > 1),
        Variation::Mcfp => demands.iter().any(|demand| demand.mcfp() > 0.0),
        Variation::FixedRoutes => demands.iter().any(|demand| demand.routes().is_some()),
        other => panic!("{other:?} is not covered"),
    }
}

#[test]
fn each_variation_appears_when_it_is_on_and_never_otherwise() {
    for &variation in Variation::ALL {
        let seen = Cell::new(0);
        check(200, &Generator::new().with(variation).instances(), |instance| {
            seen.set(seen.get() + u32::from(shows(&instance, variation)));
            Ok(())
        })
        .unwrap();
        assert!(seen.get() >= if variation == Variation::Islands { 1 } else { 20 }, "{variation:?}");
        // A chord to an island is a bridge.
        let others = Generator::all_features().without(variation).without(Variation::Islands);
        check(40, &others.instances(), |instance| {
            prop_assert!(!shows(&instance, variation), "{variation:?}");
            Ok(())
        })
        .unwrap();
    }
}

#[test]
fn a_failure_shrinks_to_a_small_plain_case() {
    let smallest = Cell::new(None);
    let breach = check(100, &Generator::all_features().with_nodes(3..=12).instances(), |instance| {
        let fails = instance.network().has_node_failures();
        if fails {
            smallest.set(Some(instance));
        }
        prop_assert!(!fails, "nodes fail");
        Ok(())
    });
    assert!(breach.unwrap_err().reason.contains("nodes fail"));
    let smallest = smallest.take().unwrap();
    assert_eq!((smallest.network().node_count(), smallest.network().link_count()), (3, 3));
    assert_eq!(smallest.demands().len(), 1);
    assert!(Variation::ALL.iter().all(|&v| shows(&smallest, v) == (v == Variation::NodeFailures)));
}

#[test]
fn enumeration_counts_the_routes_of_a_complete_graph() {
    let mut builder = Network::builder();
    let nodes: Vec<NodeId> = (0..6).map(|index| builder.add_node(index.to_string())).collect();
    for (index, &a) in nodes.iter().enumerate() {
        nodes[..index].iter().for_each(|&b| _ = builder.add_link(Link::new(format!("{a}-{b}"), a, b)));
    }
    let network = builder.build().unwrap();
    assert_eq!(simple_routes(&network, nodes[0], nodes[5]).count(), 1 + 4 + 4 * 3 + 2 * (4 * 3 * 2));
    assert_eq!(simple_routes(&network, nodes[0], NodeId::new(99)).count(), 0);
}

proptest! {
    #![proptest_config(config(100))]

    #[test]
    fn plain_networks_are_two_connected(network in Generator::new().with_nodes(3..=15).networks()) {
        for node in 0..network.node_count() {
            let mut rest = network.to_petgraph();
            rest.remove_node(NodeIndex::new(node));
            prop_assert_eq!(connected_components(&rest), 1);
        }
    }

    #[test]
    fn demands_fit_their_network(
        (network, demands) in Generator::all_features().networks().prop_flat_map(|network| {
            (Just(network.clone()), Generator::all_features().with_demands(2..=2).demands(&network))
        })
    ) {
        prop_assert_eq!(Instance::new(network, demands)?.demands().len(), 2);
    }
}

#[test]
fn costs_span_the_legal_range_and_are_rounded_only_on_request() {
    for (variation, may_round) in [(Variation::Costs, false), (Variation::WideCosts, true)] {
        let seen = std::cell::RefCell::new((f64::INFINITY, 0.0_f64, false));
        lightpath_model::generators::check(400, &Generator::new().with(variation).networks(), |network| {
            let (least, most, rounds) = &mut *seen.borrow_mut();
            for link in network.links() {
                (*least, *most) = (least.min(link.cost()), most.max(link.cost()));
            }
            *rounds |= !network.has_exact_weights();
            Ok(())
        })
        .unwrap();
        let (least, most, rounds) = seen.into_inner();
        assert!(
            least < 1e-280 && most == lightpath_model::limits::MAX_MAGNITUDE && rounds == may_round,
            "{variation:?}"
        );
    }
}

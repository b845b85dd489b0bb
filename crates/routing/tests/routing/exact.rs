use lightpath_model::generators::{Generator, Variation, config};
use lightpath_model::{Budget, CancelToken, Failure, LinkId, LinkSet, Network, Risk};
use lightpath_routing::*;
use proptest::prelude::*;

use crate::{all_routes, builder, hit_bits, node, queries, query};

/// The least shared failure weight of any two routes, and the least weight of two that share so little.
fn brute_force(query: &RouteQuery<'_>) -> Option<(f64, u64)> {
    let network = query.network();
    let routes: Vec<_> =
        all_routes(query).iter().map(|r| (hit_bits(network, r), r.weight(network))).collect();
    let weights: Vec<f64> = network.failure_ids().map(|failure| network.failure_weight(failure)).collect();
    let exposure = |mut bits: u128| {
        let mut sum = 0.0;
        while bits != 0 {
            sum += weights[bits.trailing_zeros() as usize];
            bits &= bits - 1;
        }
        sum
    };
    let pairs = routes.iter().enumerate().flat_map(|(index, a)| routes[index..].iter().map(move |b| (a, b)));
    pairs.map(|(a, b)| (exposure(a.0 & b.0), a.1 + b.1)).min_by(|a, b| a.partial_cmp(b).unwrap())
}

fn score(network: &Network, pair: &RoutePair) -> (f64, u64) {
    (pair.shared_failures(network).iter().map(|&f| network.failure_weight(f)).sum(), pair.weight(network))
}

/// The blamed parts are enough to rule every pair out, and none of them is needless.
fn check_blame(query: &RouteQuery<'_>, blame: &Blame) -> Result<(), TestCaseError> {
    let (network, routes) = (query.network(), all_routes(query));
    match blame {
        Blame::Bridge(link) => prop_assert!(routes.iter().all(|route| route.links().any(|l| l == *link))),
        Blame::Node(node) => {
            let failure = network.failure_id(Failure::Node(*node)).unwrap();
            prop_assert!(routes.iter().all(|route| hit_bits(network, route) >> failure.index() & 1 == 1));
        }
        Blame::Risks(risks) => {
            let exposure_with = |risks: &[lightpath_model::RiskId]| {
                let mut builder = network.to_builder();
                builder.clear_risks();
                risks.iter().for_each(|risk| _ = builder.add_risk(network.risks()[risk.index()].clone()));
                let (network, avoided) =
                    (builder.build().unwrap(), query.avoided().cloned().unwrap_or_default());
                brute_force(&RouteQuery::new(&network, query.from(), query.to()).avoiding(&avoided))
                    .unwrap()
                    .0
            };
            prop_assert!(exposure_with(risks) > 0.0);
            for spared in 0..risks.len() {
                prop_assert_eq!(exposure_with(&[&risks[..spared], &risks[spared + 1..]].concat()), 0.0);
            }
        }
        other => prop_assert!(query.routes().is_some(), "{other:?}"),
    }
    Ok(())
}

fn check_against_brute_force(
    query: &RouteQuery<'_>,
    scratch: &mut RoutingScratch,
) -> Result<(), TestCaseError> {
    check_within(&Budget::new(), query, scratch)
}

fn check_within(
    budget: &Budget,
    query: &RouteQuery<'_>,
    scratch: &mut RoutingScratch,
) -> Result<(), TestCaseError> {
    let (network, router, best) = (query.network(), ExactRouter::default(), brute_force(query));
    match router.pair(query, scratch, budget) {
        Ok(pair) => {
            pair.check(query)?;
            prop_assert_eq!(Some(score(network, &pair)), best);
            prop_assert!(
                pair.is_cheapest() && pair.working().weight(network) <= pair.backup().weight(network)
            );
        }
        Err(RoutingError::NoDisjointPair(blame)) => {
            prop_assert!(best.unwrap().0 > 0.0);
            check_blame(query, &blame)?;
        }
        Err(error) => prop_assert_eq!((error, best), (RoutingError::NoRoute, None)),
    }
    let exposed = router.least_exposed(query, scratch, budget).ok();
    prop_assert_eq!(exposed.as_ref().map(|pair| score(network, pair)), best);
    if let Some(pair) = exposed {
        query.check_route(pair.working())?;
        query.check_route(pair.backup())?;
        prop_assert!(pair.is_cheapest());
    }
    Ok(())
}

fn risky() -> Generator {
    Generator::new().with(Variation::Risks).with(Variation::Ducts).with(Variation::Costs).with_nodes(6..=11)
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn it_equals_brute_force_with_every_feature(instance in Generator::all_features().instances(), link in 0..20usize) {
        let (mut scratch, avoided) = (RoutingScratch::new(), LinkSet::from_iter([LinkId::new(link)]));
        let demands = instance.demands().iter().map(|demand| RouteQuery::for_demand(instance.network(), demand));
        for query in queries(instance.network()).chain(demands) {
            check_against_brute_force(&query.avoiding(&avoided), &mut scratch)?;
        }
    }

    #[test]
    fn it_equals_brute_force_under_wide_and_nested_risks(
        network in risky().with(Variation::NodeFailures).with_nodes(6..=9).networks(),
        regions in proptest::collection::vec(any::<[u32; 3]>(), 1..=14),
    ) {
        let mut builder = network.to_builder();
        for (number, [a, b, c]) in regions.into_iter().enumerate() {
            for (name, bits) in [("outer", a & b), ("inner", a & b & c)] {
                let links = network.link_ids().filter(|link| bits >> (link.index() % 32) & 1 == 1);
                builder.add_risk(Risk::new(format!("{name} {number}"), links));
            }
        }
        let (network, mut scratch) = (builder.build().unwrap(), RoutingScratch::new());
        // Risks of links that lie anywhere can take more than the default budget.
        let ample = Budget::new().with_iterations(u64::MAX);
        queries(&network).step_by(7).try_for_each(|query| check_within(&ample, &query, &mut scratch))?;
    }

    #[test]
    #[ignore = "slow"]
    fn slow_it_equals_brute_force_under_many_risks(network in risky().with(Variation::FailureWeights).networks()) {
        let mut scratch = RoutingScratch::new();
        queries(&network).try_for_each(|query| check_against_brute_force(&query, &mut scratch))?;
    }

    #[test]
    fn a_small_budget_never_makes_a_false_claim(network in risky().networks(), steps in 0..4u64) {
        let (router, mut scratch) = (ExactRouter::default(), RoutingScratch::new());
        let budget = Budget::new().with_iterations(steps);
        for query in queries(&network) {
            let best = score(&network, &router.least_exposed(&query, &mut scratch, &Budget::new())?);
            match router.pair(&query, &mut scratch, &budget) {
                Ok(pair) => {
                    pair.check(&query)?;
                    prop_assert!(!pair.is_cheapest() || score(&network, &pair) == best);
                }
                Err(RoutingError::NoDisjointPair(_)) => prop_assert!(best.0 > 0.0),
                Err(error) => prop_assert_eq!(error, RoutingError::NotFound),
            }
            let pair = router.least_exposed(&query, &mut scratch, &budget)?;
            query.check_route(pair.working())?;
            query.check_route(pair.backup())?;
            prop_assert!(!pair.is_cheapest() || score(&network, &pair) == best);
        }
    }
}

/// Three links, of which each two share a risk.
fn entangled() -> Network {
    let mut builder = builder("AB1 AB2 AB3");
    for (name, links) in [("x", [0, 1]), ("y", [1, 2]), ("z", [0, 2])] {
        builder.add_risk(Risk::new(name, links.map(LinkId::new)));
    }
    builder.build().unwrap()
}

#[test]
fn a_refusal_names_its_cause() {
    let refusal = |network: Network, to| {
        let answer = ExactRouter::default().pair(
            &query(&network, 'A', to),
            &mut RoutingScratch::new(),
            &Budget::new(),
        );
        answer.unwrap_err().describe(&network)
    };
    assert!(refusal(builder("AB AB2 BC").node_failures(true).build().unwrap(), 'C').contains("link \"BC\""));
    assert!(
        refusal(builder("AB AB2 BC BC2").node_failures(true).build().unwrap(), 'C').contains("node \"B\"")
    );
    assert!(refusal(entangled(), 'B').contains("risks \"x\", \"y\", \"z\""));
}

#[test]
fn a_cancelled_search_gives_up_and_proves_nothing() {
    let (network, token) = (entangled(), CancelToken::new());
    token.cancel();
    let query = RouteQuery::new(&network, node('A'), node('B'));
    let answer =
        ExactRouter::default().pair(&query, &mut RoutingScratch::new(), &Budget::new().with_cancel(token));
    assert_eq!(answer, Err(RoutingError::NotFound));
}

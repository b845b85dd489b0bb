//! Checks that a router keeps the contract of its trait, against brute force on small random networks.
//!
//! ```
//! use lightpath_routing::{Dijkstra, TwoStep, contract};
//!
//! contract::check_path_router(&Dijkstra)?;
//! contract::check_pair_router(&TwoStep::new().with_path_router(Dijkstra))?;
//! # Ok::<(), lightpath_model::generators::Breach>(())
//! ```

use std::cell::{Cell, RefCell};
use std::fmt::Debug;

use lightpath_model::generators::{Breach, Generator, Variation, check, simple_routes};
use lightpath_model::{Budget, Instance, LinkId, LinkSet, Network, NodeId, Route};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::TestCaseResult;

use crate::{PairRouter, PathRouter, RoutePair, RouteQuery, RoutingError, RoutingScratch};

const CASES: u32 = 256;

/// A breach prints this, so each option has its name there.
#[derive(Clone, Debug)]
struct Case {
    instance: Instance,
    avoided: Vec<LinkId>,
    /// By fibre.
    loads: Vec<u32>,
}

/// Checks a path router: its routes answer the query, it says `NoRoute` only when there is none, it
/// refuses bad queries, it supports plain networks and finds routes in them, and its answers do not depend
/// on the scratch space.
///
/// # Errors
/// The first rule that it breaks, with a small case.
pub fn check_path_router(router: &(impl PathRouter + ?Sized)) -> Result<(), Breach> {
    check_router(
        |query, scratch| router.route(query, scratch),
        |query, _, answer| match answer {
            Ok(route) => allow(query, query.check_route(route)),
            Err(RoutingError::NoDisjointPair(_)) => Err(TestCaseError::fail("a path router needs no pair")),
            Err(_) => Ok(()),
        },
    )
}

/// Checks a pair router as [`check_path_router`] does, and also that no failure cuts both routes, that it
/// says `NoDisjointPair` only when there is none, and that a pair marked as the cheapest is.
///
/// # Errors
/// The first rule that it breaks, with a small case.
pub fn check_pair_router(router: &(impl PairRouter + ?Sized)) -> Result<(), Breach> {
    check_router(
        |query, scratch| router.pair(query, scratch, &Budget::new()),
        |query, routes, answer| {
            let network = query.network();
            let pairs =
                routes.iter().flat_map(|a| routes.iter().map(|b| RoutePair::new(a.clone(), b.clone())));
            let disjoint_below = |weight| {
                pairs
                    .filter(|pair| pair.weight(network) < weight)
                    .find(|p| p.shared_failures(network).is_empty())
            };
            let (claim, better) = match answer {
                Ok(pair) => {
                    allow(query, pair.check(query))?;
                    (
                        "is the cheapest",
                        disjoint_below(if pair.is_cheapest() { pair.weight(network) } else { 0 }),
                    )
                }
                Err(RoutingError::NoDisjointPair(_)) => ("is proven", disjoint_below(u64::MAX)),
                Err(_) => return Ok(()),
            };
            prop_assert!(better.is_none(), "it claims that {answer:?} {claim}, but there is {better:?}");
            Ok(())
        },
    )
}

fn allow(query: &RouteQuery<'_>, verdict: Result<(), RoutingError>) -> TestCaseResult {
    verdict
        .map_err(|error| TestCaseError::fail(format!("{} {}", error.describe(query.network()), place(query))))
}

fn place(query: &RouteQuery<'_>) -> String {
    let [from, to] = [query.from(), query.to()].map(|node| query.network().node_name(node));
    let avoided: Vec<_> = query.avoided().into_iter().flat_map(LinkSet::iter).map(LinkId::index).collect();
    format!("from {from} to {to}, avoiding links {avoided:?}")
}

/// The rules of both traits. `judge` adds those of one, and gets every route that the query allows.
fn check_router<T: Debug + PartialEq>(
    ask: impl Fn(&RouteQuery<'_>, &mut RoutingScratch) -> Result<T, RoutingError>,
    judge: impl Fn(&RouteQuery<'_>, &[Route], &Result<T, RoutingError>) -> TestCaseResult,
) -> Result<(), Breach> {
    let (scratch, answers) = (RefCell::new(RoutingScratch::new()), Cell::new(0));
    let examine = |query: &RouteQuery<'_>, is_plain: bool| {
        let all = simple_routes(query.network(), query.from(), query.to());
        let routes: Vec<Route> = all.filter(|route| query.check_route(route).is_ok()).collect();
        let answer = ask(query, &mut scratch.borrow_mut());
        let kept = match &answer {
            Ok(_) | Err(RoutingError::NotFound | RoutingError::NoDisjointPair(_)) => true,
            Err(RoutingError::NoRoute) => routes.is_empty(),
            Err(RoutingError::Unsupported(_)) => !is_plain,
            Err(_) => false,
        };
        prop_assert!(kept, "it answers {answer:?} {}", place(query));
        judge(query, &routes, &answer)?;
        let again = ask(query, &mut RoutingScratch::new());
        prop_assert!(answer == again, "it answers {answer:?} and then {again:?} {}", place(query));
        answers.set(answers.get() + u32::from(answer.is_ok()));
        Ok(())
    };

    let plain = Generator::new().with_demands(1..=1);
    check(CASES / 4, &plain.instances(), |instance| {
        examine(&RouteQuery::for_demand(instance.network(), &instance.demands()[0]), true)
    })?;
    check(1, &plain.networks(), |network: Network| {
        prop_assert!(answers.get() > 0, "it gives up on every plain network");
        let [known, unknown] = [0, network.node_count()].map(NodeId::new);
        for (from, to) in [(known, known), (known, unknown), (unknown, known)] {
            let answer = ask(&RouteQuery::new(&network, from, to), &mut RoutingScratch::new());
            let refused = answer.as_ref().is_err_and(|error| error.block_reason().is_none());
            prop_assert!(refused, "it answers {answer:?} from node {from} to {to}; call `RouteQuery::check`");
        }
        Ok(())
    })?;
    // A router that refuses risks is still checked on all the rest.
    let rich = Generator::all_features().with_demands(1..=1);
    [rich.clone().without(Variation::Ducts).without(Variation::Risks), rich].iter().try_for_each(
        |generator| {
            let cases = (generator.instances(), vec(any::<Index>(), 0..=2), vec(0..5u32, 0..30)).prop_map(
                |(instance, picks, loads)| {
                    let links = instance.network().link_count();
                    let avoided = picks.iter().map(|pick| LinkId::new(pick.index(links))).collect();
                    Case { instance, avoided, loads }
                },
            );
            check(CASES, &cases, |Case { instance, avoided, loads }| {
                let network = instance.network();
                let links: LinkSet = avoided.into_iter().collect();
                let query = RouteQuery::for_demand(network, &instance.demands()[0]).with_loads(&loads);
                examine(&if links.is_empty() { query } else { query.avoiding(&links) }, false)
            })
        },
    )
}

use lightpath_model::{Budget, LinkId, Route};
use lightpath_routing::contract::{check_pair_router, check_path_router};
use lightpath_routing::*;

#[test]
fn our_routers_keep_their_contracts() {
    check_path_router(&Dijkstra).unwrap();
    check_path_router(&LoadAware).unwrap();
    let routers: [&dyn PairRouter; 6] = [
        &ExactRouter::default(),
        &Suurballe::new(),
        &Suurballe::new().with_node_disjoint(true),
        &Bhandari::new(),
        &TwoStep::new(),
        &DuctLayer,
    ];
    for router in routers {
        check_pair_router(router).unwrap_or_else(|breach| panic!("{}: {breach}", router.name()));
    }
}

struct ForgetsLimits;

impl PathRouter for ForgetsLimits {
    fn route(&self, query: &RouteQuery<'_>, scratch: &mut RoutingScratch) -> Result<Route, RoutingError> {
        Dijkstra.route(&RouteQuery::new(query.network(), query.from(), query.to()), scratch)
    }
}

type Answer = Result<RoutePair, RoutingError>;

struct Wrong(fn(&RouteQuery<'_>, Answer) -> Answer);

impl PairRouter for Wrong {
    fn pair(&self, query: &RouteQuery<'_>, scratch: &mut RoutingScratch, budget: &Budget) -> Answer {
        self.0(query, TwoStep::new().pair(query, scratch, budget))
    }
}

#[test]
fn wrong_routers_are_caught() {
    assert!(check_path_router(&ForgetsLimits).unwrap_err().reason.contains("not one that the query allows"));
    let ignores_risks = Wrong(|query, answer| match answer {
        Err(RoutingError::NoDisjointPair(Blame::Risks(_))) => {
            ExactRouter::default().least_exposed(query, &mut RoutingScratch::new(), &Budget::new())
        }
        answer => answer,
    });
    let blames_a_link =
        Wrong(|_, answer| answer.and(Err(RoutingError::NoDisjointPair(Blame::Bridge(LinkId::new(0))))));
    for (router, reason) in [
        (ignores_risks, "cuts both routes"),
        (blames_a_link, "is proven"),
        (Wrong(|_, answer| answer.map(|pair| pair.with_cheapest(true))), "is the cheapest"),
        (Wrong(|_, answer| answer.and(Err(RoutingError::NotFound))), "gives up on every"),
        (Wrong(|_, answer| answer.or(Err(RoutingError::NoRoute))), "call `RouteQuery::check`"),
    ] {
        let breach = check_pair_router(&router).unwrap_err();
        assert!(breach.reason.contains(reason), "{breach}");
    }
}

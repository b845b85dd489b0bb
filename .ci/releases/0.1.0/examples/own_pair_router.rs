//! A pair router of one's own: checked against the contract, then used inside SPP-JWA.
//!
//!     cargo run -p lightpath --features proptest --example own_pair_router

use std::error::Error;

use lightpath::protection::ColouringPlanner;
use lightpath::routing::*;
use lightpath::{Budget, PlanOptions, Planner, Route, samples, verify};

/// Of the disjoint pairs among the ten cheapest routes, the one whose fibres are least loaded.
struct LeastLoaded;

impl PairRouter for LeastLoaded {
    fn name(&self) -> &str {
        "least-loaded"
    }

    fn pair(
        &self,
        query: &RouteQuery,
        _: &mut RoutingScratch,
        _: &Budget,
    ) -> Result<RoutePair, RoutingError> {
        let routes: Vec<Route> = KShortestPaths::new(*query)?.take(10).collect();
        let load =
            |route: &Route| route.fibres().iter().map(|&f| u64::from(query.load(f) + 1).pow(2)).sum::<u64>();
        let pairs =
            routes.iter().enumerate().flat_map(|(index, a)| routes[index + 1..].iter().map(move |b| (a, b)));
        pairs
            .map(|(working, backup)| RoutePair::new(working.clone(), backup.clone()))
            .filter(|pair| pair.shared_failures(query.network()).is_empty())
            .min_by_key(|pair| load(pair.working()) + load(pair.backup()))
            .ok_or(RoutingError::NotFound)
    }
}

fn report(router: impl PairRouter + 'static) -> Result<(), Box<dyn Error>> {
    contract::check_pair_router(&router)?;
    let (instance, name) = (samples::nsfnet(), router.name().to_owned());
    let plan = ColouringPlanner::jwa().with_pair_router(router).plan(&instance, &PlanOptions::default())?;
    let figures = verify(&instance, &plan)?;
    println!("{name:14} {:16} {:12} {:8}", figures.wavelength_links, figures.wavelengths, figures.blocked);
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    println!("pair router    wavelength-links  wavelengths  blocked");
    report(LeastLoaded)?;
    report(TwoStep::new())?;
    report(ExactRouter::default())
}

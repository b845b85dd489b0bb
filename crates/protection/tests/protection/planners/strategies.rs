//! A user's policy and pair router act in the moves of a search, and `greedy` is the same on any threads.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use lightpath_model::*;
use lightpath_protection::*;
use lightpath_routing::{PairRouter, RoutePair, RouteQuery, RoutingError, RoutingScratch, TwoStep};
use lightpath_wavelength::{Fit, Occupancy, WavelengthPolicy};

use super::torus;

struct OddOnly;

impl WavelengthPolicy for OddOnly {
    fn choose(&self, fit: &Fit, _: &Occupancy, _: &mut Random) -> Option<Wavelength> {
        fit.candidates().iter().find(|wavelength| wavelength.index() % 2 == 1).or(fit.candidates().first())
    }
}

/// Counts the calls that come with loads, as those of a move do.
struct Counted(Arc<AtomicUsize>);

impl PairRouter for Counted {
    fn pair(
        &self,
        query: &RouteQuery<'_>,
        scratch: &mut RoutingScratch,
        budget: &Budget,
    ) -> Result<RoutePair, RoutingError> {
        let is_loaded = (0..query.network().fibre_count()).any(|fibre| query.load(FibreId::new(fibre)) > 0);
        self.0.fetch_add(is_loaded.into(), Ordering::Relaxed);
        TwoStep::new().pair(query, scratch, budget)
    }
}

#[test]
fn the_moves_of_a_search_use_its_policy_and_its_pair_router() {
    let instance = torus(4).with_network(torus(4).network().with_wavelengths(128).unwrap()).unwrap();
    let options = PlanOptions::default().with_budget(Budget::new().with_iterations(3000));
    let calls = Arc::new(AtomicUsize::new(0));
    let start = Greedy::new().with_policy(OddOnly).with_pair_router(Counted(Arc::clone(&calls)));
    let first = start.plan(&instance, &options).unwrap();
    assert_eq!(calls.load(Ordering::Relaxed), 0);

    let plan = Search::new().with_start(start).plan(&instance, &options).unwrap();
    assert!(verify(&instance, &plan).unwrap().cost < first.summary().cost);
    assert!(plan.connections().iter().all(|connection| connection.working().wavelength().index() % 2 == 1));
    assert!(calls.load(Ordering::Relaxed) > 100);
}

#[test]
fn greedy_in_batches_does_not_depend_on_the_threads() {
    let all = torus(10);
    let demands = all.demands().iter().step_by(6).map(|demand| demand.clone().with_mcfp(0.005));
    let instance = all.with_demands(demands).unwrap();
    let [one, three] =
        [1, 3].map(|n| Greedy::new().plan(&instance, &PlanOptions::default().with_threads(n)).unwrap());
    assert!(one == three);
    assert_eq!(verify(&instance, &one).unwrap().blocked, 0);
}

/// With two or three spare channels on a fibre, tolls at their full strength keep the search from gaining.
#[test]
fn a_search_gains_on_greedy_under_thin_traffic() {
    let instance = torus(4);
    let options = PlanOptions::default().with_budget(Budget::new().with_iterations(20_000));
    let cost = |plan| verify(&instance, &plan).unwrap().cost;
    let first = cost(Greedy::new().plan(&instance, &options).unwrap());
    assert!(cost(Search::new().plan(&instance, &options).unwrap()) < 0.975 * first);
}

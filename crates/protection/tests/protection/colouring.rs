//! Tests of the colouring planners, and of the contract check for planners.

use lightpath_model::generators::{Generator, Variation, config};
use lightpath_model::*;
use lightpath_protection::contract::check_planner;
use lightpath_protection::*;
use lightpath_routing::{ExactRouter, PairRouter, RoutePair, RouteQuery, RoutingError, RoutingScratch};
use lightpath_wavelength::{Colouring, ConflictGraph, Dsatur, Sequential};
use proptest::prelude::*;

fn whole_wavelengths() -> Generator {
    Generator::all_features().without(Variation::Grooming).without(Variation::Mcfp).with_demands(1..=25)
}

fn schemes() -> [(ColouringPlanner, Protection); 4] {
    [
        (ColouringPlanner::new(), Protection::None),
        (ColouringPlanner::new(), Protection::Dedicated),
        (ColouringPlanner::jwa(), Protection::Shared),
        (ColouringPlanner::swa(), Protection::Shared),
    ]
}

/// `count` connections between each two neighbours of a ring of five, all the same way round.
fn ring(count: u32, wavelengths: Option<usize>) -> Instance {
    let mut builder = Network::builder();
    let nodes: Vec<_> = (0..5).map(|index| builder.add_node(index.to_string())).collect();
    let ends = || (0..5).map(|index| (index.to_string(), nodes[index], nodes[(index + 1) % 5]));
    ends().for_each(|(name, a, b)| _ = builder.add_link(Link::new(name, a, b)));
    let demands = ends().map(|(name, a, b)| Demand::new(name, a, b).with_count(count));
    Instance::new(builder.wavelengths(wavelengths).build().unwrap(), demands).unwrap()
}

#[test]
fn on_a_ring_sharing_needs_a_fifth_of_the_wavelengths() {
    // Each two backups meet, and no two working paths of different demands do.
    let instance = ring(3, None);
    for ((planner, protection), wavelengths) in schemes().into_iter().zip([3, 15, 3, 3]) {
        let planner = planner.with_path_router(lightpath_routing::Dijkstra).with_colouring(Dsatur);
        let plan = planner.plan(&instance, &PlanOptions::new(protection)).unwrap();
        assert_eq!(verify(&instance, &plan).unwrap().wavelengths, wavelengths, "{}", planner.name());
    }
}

#[test]
fn far_too_many_connections_fill_the_network_and_no_more() {
    let instance = ring(2000, Some(4));
    let plan = ColouringPlanner::swa().plan(&instance, &PlanOptions::default()).unwrap();
    assert_eq!(verify(&instance, &plan).unwrap().served, 20);
    assert!(plan.blocked().iter().all(|blocked| blocked.reason() == BlockReason::NoWavelength));
}

proptest! {
    #![proptest_config(config(150))]

    #[test]
    fn every_plan_verifies_with_every_colouring(instance in whole_wavelengths().instances()) {
        for (planner, protection) in schemes() {
            for planner in [planner.clone().with_colouring(Dsatur), planner.clone().with_colouring(Sequential), planner] {
                verify(&instance, &planner.plan(&instance, &PlanOptions::new(protection))?)?;
            }
        }
    }

    #[test]
    fn exact_pairs_cost_the_dedicated_optimum_and_sharing_no_more(
        instance in whole_wavelengths().without(Variation::FewWavelengths).instances()
    ) {
        let optimum = Greedy::new().plan(&instance, &PlanOptions::new(Protection::Dedicated))?.figures(&instance);
        for (planner, protection) in schemes().into_iter().skip(1) {
            let plan = planner.with_pair_router(ExactRouter::default()).plan(&instance, &PlanOptions::new(protection))?;
            let figures = plan.figures(&instance);
            prop_assert_eq!(figures.served, optimum.served);
            prop_assert!(figures.cost == optimum.cost || protection == Protection::Shared && figures.cost < optimum.cost);
        }
    }
}

struct Careless;

impl PairRouter for Careless {
    fn pair(
        &self,
        query: &RouteQuery,
        scratch: &mut RoutingScratch,
        budget: &Budget,
    ) -> Result<RoutePair, RoutingError> {
        let (working, _) = ExactRouter::default().pair(query, scratch, budget)?.into_routes();
        Ok(RoutePair::new(working.clone(), working))
    }
}

impl Colouring for Careless {
    fn colour(&self, graph: &ConflictGraph, _: &Budget) -> Vec<Option<Wavelength>> {
        vec![Some(Wavelength::new(0)); graph.vertices().len()]
    }
}

#[test]
fn a_wrong_strategy_gives_an_error_and_no_plan() {
    for planner in
        [ColouringPlanner::jwa().with_pair_router(Careless), ColouringPlanner::swa().with_colouring(Careless)]
    {
        let error = planner.plan(&ring(2, None), &PlanOptions::default()).unwrap_err();
        assert!(matches!(error, PlanError::Strategy { strategy, .. } if strategy.ends_with("Careless")));
    }
}

#[test]
fn our_planners_keep_their_contract() {
    let [dpp, jwa, swa] = [ColouringPlanner::new(), ColouringPlanner::jwa(), ColouringPlanner::swa()];
    let planners: [&dyn Planner; 6] = [&dpp, &jwa, &swa, &Greedy::new(), &ThreeStage::new(), &Search::new()];
    for planner in planners {
        check_planner(planner).unwrap_or_else(|breach| panic!("{}: {breach}", planner.name()));
    }
}

struct Wrong(fn(&Instance, &PlanOptions) -> Result<Plan, PlanError>);

impl Planner for Wrong {
    fn supports(&self, feature: Feature) -> bool {
        ColouringPlanner::jwa().supports(feature)
    }

    fn plan(&self, instance: &Instance, options: &PlanOptions) -> Result<Plan, PlanError> {
        self.0(instance, options)
    }
}

#[test]
fn wrong_planners_are_caught() {
    let ignores_risks = Wrong(|instance, options| {
        let network = instance.network().to_builder().clear_risks().build().unwrap();
        ColouringPlanner::jwa().plan(&instance.with_network(network).unwrap(), options)
    });
    let hides_the_reason = Wrong(|instance, options| {
        let plan = ColouringPlanner::jwa().plan(instance, options)?;
        let blocked =
            plan.blocked().iter().map(|b| Blocked::new(b.demand(), b.count(), BlockReason::NoRoute));
        Ok(Plan::new(instance, plan.protection(), plan.connections().to_vec(), blocked.collect()))
    });
    for (planner, reason) in [
        (ignores_risks, "the plan is invalid"),
        (hides_the_reason, "which is false"),
        (Wrong(|instance, options| Greedy::new().plan(instance, options)), "does not refuse"),
    ] {
        let breach = check_planner(&planner).unwrap_err();
        assert!(breach.reason.contains(reason), "{breach}");
    }
}

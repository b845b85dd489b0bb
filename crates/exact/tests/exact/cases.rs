//! Instances whose answers are known.

use lightpath_exact::{ExactError, Formulation, Ilp, Status};
use lightpath_model::*;
use lightpath_protection::{Feature, PlanError, PlanOptions, Planner};

use crate::{ilp, options, settle};

fn node(digit: u8) -> NodeId {
    NodeId::new(usize::from(digit - b'1'))
}

/// Links named by the digits of their ends, and then anything.
fn network(nodes: usize, links: &str) -> NetworkBuilder {
    let mut builder = Network::builder();
    (1..=nodes).for_each(|number| _ = builder.add_node(number.to_string()));
    for name in links.split(' ') {
        builder.add_link(Link::new(name, node(name.as_bytes()[0]), node(name.as_bytes()[1])));
    }
    builder
}

fn demands(list: &str) -> impl Iterator<Item = Demand> {
    list.split(' ').map(|name| Demand::new(name, node(name.as_bytes()[0]), node(name.as_bytes()[1])))
}

/// A demand with fixed routes, each as the digits of its nodes.
fn demand_on(network: &Network, name: &str) -> Demand {
    let hop = |ends: &[u8]| {
        network.hops_from(node(ends[0])).iter().find(|hop| hop.to == node(ends[1])).unwrap().fibre
    };
    let routes: Vec<Route> =
        name.split('/').map(|nodes| nodes.as_bytes().windows(2).map(hop).collect()).collect();
    let [from, to] = routes[0].ends(network).unwrap();
    Demand::new(name, from, to).with_routes(routes)
}

/// Fang and Somani's six nodes and their routes.
pub(crate) fn six_nodes(rate: u32, wavelengths: usize) -> Instance {
    const ROUTES: &str = "123/163 1234/1654 12345/165 234/2654 265/2345 26/216 345/365 326/36 432/4562 4365/45 \
        562/5432 543/563 621/61 63/623 634/654";
    let network = network(6, "12 16 23 26 34 36 45 56")
        .wavelengths(wavelengths)
        .wavelength_capacity(48)
        .build()
        .unwrap();
    let demand = |routes| demand_on(&network, routes).with_rate(rate);
    Instance::new(network.clone(), ROUTES.split(' ').map(demand)).unwrap()
}

fn check_optimum(
    formulation: Formulation,
    rate: u32,
    protection: Protection,
    objective: Objective,
    optimum: f64,
) {
    let instance = six_nodes(rate, if rate == 48 { 8 } else { 4 });
    let ilp = Ilp::new(formulation).with_solver(crate::solver());
    let options = options(protection, objective).with_budget(Budget::new().with_iterations(2000));
    let plan = ilp.plan(&instance, &options).unwrap();
    assert_eq!(plan.figures(&instance).value(objective), optimum, "{formulation} {protection}");
    // Only the proof for groomed sharing takes the default solver more nodes than these.
    let unproven = if rate == 12 && protection == Protection::Shared { 1.0 } else { 0.0 };
    assert!((optimum - unproven..=optimum).contains(&plan.summary().lower_bound.unwrap()));
    assert_eq!(plan.summary().optimal, plan.summary().lower_bound == Some(optimum));
}

#[test]
fn fang_and_somanis_optima() {
    check_optimum(Formulation::Ilp1, 48, Protection::Dedicated, Objective::WavelengthLinks, 64.0);
    check_optimum(Formulation::Ilp4, 48, Protection::Shared, Objective::WavelengthLinks, 51.0);
    check_optimum(Formulation::Ilp5, 48, Protection::Shared, Objective::WavelengthLinks, 51.0);
    check_optimum(Formulation::Grooming, 12, Protection::Dedicated, Objective::MLPS, 54.0);
}

#[test]
#[ignore = "slow"]
fn slow_fang_and_somanis_optimum_of_groomed_sharing() {
    check_optimum(Formulation::Grooming, 12, Protection::Shared, Objective::WavelengthLinks, 21.0);
}

#[test]
fn a_backup_for_each_failure_can_be_strictly_cheaper() {
    // The short demands light the detours through 4 and 5. When either link of 1-2-3 fails, one of the two
    // is idle and can carry the long demand, but neither is idle under both failures.
    let dearer = |link: Link| if link.name().contains(['4', '5']) { link.with_cost(2.0) } else { link };
    let network = network(5, "12 23 14 43 15 53").map_links(dearer).build().unwrap();
    let demands = ["12/1432", "23/2153", "123/143/153"].map(|routes| demand_on(&network, routes));
    let instance = Instance::new(network, demands).unwrap();
    let options = options(Protection::Shared, Objective::WavelengthLinks);
    let solve = |formulation| ilp(formulation).solve(&instance, &options).unwrap();
    let [any, dependent, single] = [Formulation::Ilp2, Formulation::Ilp4, Formulation::Ilp5].map(solve);
    assert!([&any, &dependent, &single].iter().all(|outcome| outcome.status == Status::Optimal));
    assert_eq!(any.bound, dependent.bound);
    assert_eq!([dependent.plan.summary().cost, single.plan.summary().cost], [14.0, 16.0]);
    assert!(dependent.plan.connections().iter().any(|connection| connection.backups().len() > 1));
}

#[test]
fn several_backups_get_round_risks_that_no_pair_avoids() {
    let mut builder = network(2, "12a 12b 12c");
    for (name, links) in [("ab", [0, 1]), ("bc", [1, 2]), ("ac", [0, 2])] {
        builder.add_risk(Risk::new(name, links.map(LinkId::new)));
    }
    let instance = Instance::new(builder.build().unwrap(), demands("12")).unwrap();
    let solve = |formulation| settle(formulation, &instance, &PlanOptions::default()).plan;
    assert_eq!(solve(Formulation::Ilp5).blocked()[0].reason(), BlockReason::NoDisjointPair);
    assert_eq!([Formulation::Ilp2, Formulation::Ilp4].map(|model| solve(model).summary().cost), [3.0; 2]);
}

#[test]
fn a_backup_may_run_beside_its_own_working_path() {
    // Every two routes share a link or the risk, so some backup needs a second channel beside the working path.
    let mut builder = network(3, "12a 12b 23a 23b");
    builder.add_risk(Risk::new("b", [1, 3].map(LinkId::new)));
    let network = builder.build().unwrap();
    let routes = [[0, 2], [0, 3], [1, 2]]
        .map(|links| Route::from_links(&network, node(b'1'), links.map(LinkId::new)).unwrap());
    let instance =
        Instance::new(network, demands("13").map(|demand| demand.with_routes(routes.clone()))).unwrap();
    let outcome = settle(Formulation::Ilp4, &instance, &PlanOptions::default());
    assert_eq!((outcome.status, outcome.plan.summary().cost), (Status::Optimal, 5.0));
}

#[test]
fn a_model_that_picks_routes_claims_nothing_about_the_others() {
    let instance = Instance::new(network(3, "12 23 13").build().unwrap(), demands("12 23")).unwrap();
    let outcome = settle(Formulation::Ilp5, &instance, &PlanOptions::default());
    let summary = outcome.plan.summary();
    assert_eq!((outcome.bound, summary.lower_bound, summary.optimal), (Some(5.0), None, false));
    assert_eq!((&summary.notes["status"], &summary.notes["solver_bound"]), (&"optimal".into(), &5.0.into()));
}

#[test]
fn assignment_pays_for_wavelength_continuity() {
    // Five routes of two links round a ring load each fibre twice, but conflict in an odd cycle. Their
    // backups take links of their own.
    let network = network(5, "12 23 34 45 51 13 24 35 41 52").build().unwrap();
    let routes = |first: usize| {
        [vec![first, (first + 1) % 5], vec![5 + first]].map(|links| links.into_iter().map(LinkId::new))
    };
    let fixed = |(first, demand): (usize, Demand)| {
        let from = demand.from();
        demand.with_routes(routes(first).map(|links| Route::from_links(&network, from, links).unwrap()))
    };
    let instance = Instance::new(network.clone(), demands("13 24 35 41 52").enumerate().map(fixed)).unwrap();
    let options = options(Protection::Dedicated, Objective::Wavelengths);
    let plan = settle(Formulation::Assignment, &instance, &options).plan;
    assert_eq!((plan.summary().wavelengths, plan.summary().optimal), (3, true));

    let by_load = ilp(Formulation::Ilp3).solve(&instance, &options).unwrap();
    assert_eq!(
        (by_load.plan.summary().wavelengths, by_load.bound, by_load.status),
        (3, Some(2.0), Status::Feasible)
    );

    let two = instance.with_network(network.with_wavelengths(2).unwrap()).unwrap();
    let outcome = settle(Formulation::Assignment, &two, &options);
    assert_eq!(
        (outcome.status, outcome.plan.connections().len(), outcome.plan.summary().optimal),
        (Status::Infeasible, 4, false)
    );
}

#[test]
fn ilp3_spreads_the_load_for_the_fewest_wavelengths() {
    let network = network(4, "12a 12b 13 32 14 42").build().unwrap();
    let instance = Instance::new(network, demands("12").map(|demand| demand.with_count(4))).unwrap();
    let solve =
        |objective| settle(Formulation::Ilp3, &instance, &options(Protection::Dedicated, objective)).plan;
    assert_eq!(
        [Objective::WavelengthLinks, Objective::Wavelengths].map(|goal| solve(goal).summary().wavelengths),
        [4, 2]
    );
}

#[test]
fn ilp3_shares_backups_on_its_routes() {
    let instance = six_nodes(48, 8);
    let outcome = Ilp::new(Formulation::Ilp3).solve(&instance, &PlanOptions::default()).unwrap();
    assert_eq!((outcome.plan.summary().cost, outcome.status, outcome.bound), (51.0, Status::Feasible, None));
}

#[test]
fn a_model_that_is_too_large_is_refused_with_its_size() {
    let network = network(5, "12 23 34 45 51 13").build().unwrap();
    let instance = Instance::new(network, demands("12").map(|demand| demand.with_count(1_000_000))).unwrap();
    let Err(PlanError::Strategy { source, .. }) =
        Ilp::new(Formulation::Ilp2).plan(&instance, &PlanOptions::default())
    else {
        panic!("it was not refused")
    };
    assert!(matches!(source.downcast_ref(), Some(ExactError::TooLarge { variables: 1_000_000.., .. })));
    assert!(source.to_string().contains("try `ilp4`"));
}

#[test]
fn what_a_model_cannot_honour_is_refused() {
    let instance = six_nodes(48, 8);
    let refused = |formulation, instance: &Instance, options: &PlanOptions| match Ilp::new(formulation)
        .plan(instance, options)
    {
        Err(PlanError::Unsupported { feature, .. }) => feature,
        other => panic!("{other:?}"),
    };
    let (shared, lenient) =
        (PlanOptions::default(), instance.demands().iter().map(|demand| demand.clone().with_mcfp(0.2)));
    assert_eq!(refused(Formulation::Ilp1, &instance, &shared), Feature::Protection(Protection::Shared));
    assert_eq!(refused(Formulation::Ilp3, &six_nodes(12, 4), &shared), Feature::Grooming);
    assert_eq!(refused(Formulation::Ilp5, &instance.with_demands(lenient).unwrap(), &shared), Feature::Mcfp);
    assert_eq!(
        refused(Formulation::Ilp2, &instance, &shared.clone().with_best_effort(true)),
        Feature::BestEffort
    );
    let too_many = Ilp::new(Formulation::Ilp5).with_routes(usize::MAX).plan(&instance, &shared);
    assert!(matches!(too_many, Err(PlanError::InvalidOption { .. })));
}

#[test]
fn costs_of_any_magnitude_give_the_same_plan() {
    let instance = six_nodes(48, 8);
    for cost in [1e-12, 1e15] {
        let network = instance.network().to_builder().map_links(|link| link.with_cost(cost)).build().unwrap();
        let outcome = Ilp::new(Formulation::Ilp5)
            .with_solver(crate::solver())
            .solve(&instance.with_network(network).unwrap(), &PlanOptions::default())
            .unwrap();
        assert_eq!((outcome.plan.summary().wavelength_links, outcome.status), (51, Status::Optimal));
    }
}

/// One demand over three parallel links of these costs, and a spur that nothing needs.
fn parallel_links(costs: [f64; 3], spur: f64) -> Instance {
    let mut costs = costs.into_iter().chain([spur]);
    let network =
        network(3, "12a 12b 12c 23").map_links(|link| link.with_cost(costs.next().unwrap())).build();
    Instance::new(network.unwrap(), demands("12")).unwrap()
}

#[test]
fn a_dear_link_does_not_blind_the_solver() {
    let options = options(Protection::Dedicated, Objective::WavelengthLinks);
    for unit in [1.0, 1e-6, 1e-300] {
        let instance = parallel_links([1.3 * unit, unit, 1.2 * unit], 1e15);
        for formulation in [Formulation::Ilp1, Formulation::Ilp3] {
            let plan = settle(formulation, &instance, &options).plan;
            assert_eq!((plan.summary().cost, plan.summary().optimal), (unit + 1.2 * unit, true));
        }
    }
}

#[test]
fn no_proof_is_claimed_where_a_link_could_hide_in_the_rounding() {
    let options = options(Protection::Dedicated, Objective::WavelengthLinks);
    let mut builder = parallel_links([1e15; 3], 2.0).network().to_builder();
    builder.add_link(Link::new("cheap", node(b'2'), node(b'3')));
    builder.add_link(Link::new("dear", node(b'2'), node(b'3')).with_cost(3.0));
    let instance = Instance::new(builder.build().unwrap(), demands("13")).unwrap();
    let outcome = ilp(Formulation::Ilp1).solve(&instance, &options).unwrap();
    assert_eq!((outcome.status, outcome.plan.summary().optimal), (Status::Feasible, false));
    assert!((1.999e15..=2e15 + 3.0).contains(&outcome.bound.unwrap()));
}

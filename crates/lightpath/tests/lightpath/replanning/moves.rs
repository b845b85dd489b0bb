use lightpath::generators::{Generator, config};
use lightpath::*;
use proptest::prelude::*;
use proptest::sample::select;

/// A valid plan that is far from the best: random circuits, repaired.
fn aged() -> impl Strategy<Value = (Instance, Plan)> {
    Generator::all_features().with_all_extensions().circuits().prop_map(|(instance, kept)| {
        let options =
            PlanOptions::new(kept.protection()).with_kept(kept).with_budget(Budget::new().with_iterations(0));
        let plan = Pipeline::new(Algorithm::Greedy).with_repair(true).run(&instance, &options).unwrap().plan;
        (instance, plan)
    })
}

fn moved(
    instance: &Instance,
    kept: &Plan,
    most: usize,
    objective: Objective,
    threads: usize,
) -> Result<Plan, PlanError> {
    let options = PlanOptions::new(kept.protection()).with_objective(objective).with_threads(threads);
    let options = options.with_budget(Budget::new().with_iterations(40)).with_kept(kept.clone());
    let accounting = instance.needs_grooming().then(grooming::Grooming::default);
    let replanner =
        accounting.into_iter().fold(protection::Replanner::new(), protection::Replanner::with_accounting);
    replanner.improve(instance, &options, most)
}

proptest! {
    #![proptest_config(config(120))]

    #[test]
    fn each_step_leaves_a_valid_plan_and_is_lit_first((instance, kept) in aged(), most in 0..6usize, objective in select(Objective::ALL)) {
        let (plan, network) = (moved(&instance, &kept, most, objective, 0)?, instance.network());
        prop_assert_eq!(&plan, &moved(&instance, &kept, most, objective, 1)?);
        prop_assert!(plan.steps().len() <= most);
        prop_assert_eq!(plan.summary().disturbance().unwrap().changed, plan.steps().len());
        let [before, after] = [&kept, &plan].map(|plan| plan.figures(&instance).value(objective));
        prop_assert!(after < before || after == before && plan.steps().is_empty(), "{before} to {after}");

        let mut state = kept.connections().to_vec();
        for &step in plan.steps() {
            let (old, new) = (&state[step], &plan.connections()[step]);
            let is_dedicated = plan.protection_of(&instance, new.demand()) == Protection::Dedicated;
            let always_on = |connection: &Connection| connection.lightpaths().take(if is_dedicated { 9 } else { 1 }).cloned().collect::<Vec<_>>();
            let (old_paths, new_paths) = (always_on(old), always_on(new));
            for (rank, path) in new_paths.iter().enumerate().filter(|&(rank, path)| old_paths.get(rank) != Some(path)) {
                let still_lit = if instance.needs_grooming() { &old_paths[..usize::from(rank == 0)] } else { &old_paths };
                prop_assert!(!still_lit.iter().flat_map(|old| old.channels(network)).any(|taken| path.channels(network).any(|own| own == taken)));
            }
            state[step] = new.clone();
            verify(&instance, &Plan::of_some(&instance, kept.protection(), state.clone()).with_best_effort(kept.is_best_effort()))?;
        }
        prop_assert_eq!(&state, plan.connections());
    }
}

/// Connections between two nodes, on these links and wavelengths. Link `i` costs `i + 1`.
fn on_parallel_links(places: &[(usize, usize)]) -> (Instance, Plan) {
    let mut builder = Network::builder();
    let [a, b] = ["A", "B"].map(|name| builder.add_node(name));
    let links = [0, 1, 2]
        .map(|link| builder.add_link(Link::new(format!("L{link}"), a, b).with_cost(f64::from(link + 1))));
    let network = builder.wavelengths(4).build().unwrap();
    let connection = |&(link, wavelength): &(usize, usize)| {
        let route = Route::from_links(&network, a, [links[link]]).unwrap();
        Connection::new(DemandId::new(0), Lightpath::new(route, Wavelength::new(wavelength)))
    };
    let connections = places.iter().map(connection).collect();
    let instance = Instance::new(network, [Demand::new("d", a, b).with_count(places.len() as u32)]).unwrap();
    let plan = Plan::new(&instance, Protection::None, connections, vec![]);
    (instance, plan)
}

#[test]
fn the_moves_go_to_those_that_gain_most() {
    let (instance, kept) = on_parallel_links(&[(1, 0), (2, 1), (0, 2), (2, 3)]);
    let plan = moved(&instance, &kept, 2, Objective::WavelengthLinks, 0).unwrap();
    assert_eq!((plan.summary().cost, plan.steps().iter().sum::<usize>()), (5.0, 1 + 3));
}

#[test]
fn a_wavelength_is_given_up_only_if_all_its_users_can_leave() {
    let (instance, kept) = on_parallel_links(&[(0, 0), (1, 0), (0, 3), (1, 3), (0, 1), (1, 1)]);
    let wavelengths = |most| {
        let plan = moved(&instance, &kept, most, Objective::Wavelengths, 0).unwrap();
        (plan.summary().wavelengths, plan.steps().len())
    };
    assert_eq!([wavelengths(1), wavelengths(2), wavelengths(6)], [(3, 0), (2, 2), (2, 2)]);
}

#[test]
fn an_invalid_plan_is_not_moved() {
    let (instance, kept) = on_parallel_links(&[(0, 0), (0, 0)]);
    assert!(matches!(moved(&instance, &kept, 1, Objective::WavelengthLinks, 0), Err(PlanError::KeptPlan(_))));
}

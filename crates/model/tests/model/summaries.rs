//! What a summary may claim.

use lightpath_model::*;

/// Two connections of cost 5, on two wavelengths.
fn example() -> (Instance, Plan) {
    let mut builder = Network::builder();
    let [a, b] = ["A", "B"].map(|name| builder.add_node(name));
    let route = Route::from_iter([builder.add_link(Link::new("AB", a, b).with_cost(5.0)).fibres()[0]]);
    let instance = Instance::new(builder.build().unwrap(), [Demand::new("d", a, b).with_count(2)]).unwrap();
    let on = |w| Connection::new(DemandId::new(0), Lightpath::new(route.clone(), Wavelength::new(w)));
    let plan = Plan::new(&instance, Protection::None, vec![on(0), on(1)], vec![]);
    (instance, plan)
}

#[test]
fn a_bound_above_the_value_of_its_own_objective_is_a_violation() {
    let (instance, mut plan) = example();
    for (objective, bound, is_valid) in [
        (Objective::WavelengthLinks, 10.0, true),
        (Objective::WavelengthLinks, 10.001, false),
        (Objective::WavelengthLinks, f64::NAN, false),
        (Objective::Wavelengths, 2.0, true),
        (Objective::Wavelengths, 3.0, false),
        (Objective::MLPS, 13.0, true),
    ] {
        plan.summary_mut().set_objective(objective);
        plan.summary_mut().lower_bound = Some(bound);
        match verify(&instance, &plan) {
            Ok(_) => assert!(is_valid, "{objective} {bound}"),
            Err(invalid) => {
                assert!(
                    !is_valid && matches!(invalid.violations(), [Violation::LowerBound { .. }]),
                    "{invalid}"
                );
            }
        }
    }
}

#[test]
fn a_proof_does_not_outlive_its_objective() {
    let mut summary = Summary::new(2, 2, 10.0);
    let heavier = Objective::Mlps { weight: 4.0 };
    for objective in [Objective::WavelengthLinks, Objective::MLPS, heavier, Objective::MLPS] {
        (summary.lower_bound, summary.optimal) = (Some(10.0), true);
        summary.set_objective(objective);
        assert_eq!(
            (summary.objective(), summary.lower_bound, summary.optimal),
            (Some(objective), None, false)
        );
        (summary.lower_bound, summary.optimal) = (Some(10.0), true);
        summary.set_objective(objective);
        assert_eq!((summary.lower_bound, summary.optimal), (Some(10.0), true));
    }
}

#![no_main]

use libfuzzer_sys::arbitrary::{Result, Unstructured};
use libfuzzer_sys::fuzz_target;
use lightpath::protection::add_lower_bound;
use lightpath::{Algorithm, Instance, Plan, PlanError, PlanOptions, Planner, verify};

fuzz_target!(|bytes: &[u8]| {
    let _ = run(&mut Unstructured::new(bytes));
});

fn run(bytes: &mut Unstructured) -> Result<()> {
    // One solve of an ILP can take as long as thousands of other runs.
    let heuristics: Vec<_> =
        Algorithm::ALL.iter().filter(|algorithm| !algorithm.name().starts_with("ilp")).collect();
    let [first, second] = [**bytes.choose(&heuristics)?, **bytes.choose(&heuristics)?];
    let (options, stride) = (lightpath_fuzz::options(bytes)?, bytes.int_in_range(0..=3)?);
    let instance = lightpath_fuzz::instance(bytes)?;
    let Some(plan) = checked_plan(first, &instance, &options) else { return Ok(()) };
    if stride == 0 {
        // The verifier refuses a bound above the plan's value.
        let mut bounded = plan;
        add_lower_bound(&instance, &mut bounded, &options).unwrap();
        verify(&instance, &bounded).unwrap();
    } else {
        let kept = plan.connections().iter().step_by(stride).cloned().collect();
        let kept =
            Plan::new(&instance, plan.protection(), kept, vec![]).with_best_effort(plan.is_best_effort());
        if let Some(next) = checked_plan(second, &instance, &options.with_kept(kept.clone())) {
            assert!(kept.connections().iter().all(|connection| next.connections().contains(connection)));
        }
    }
    Ok(())
}

/// A valid plan, or nothing if the algorithm says that it cannot honour some feature.
fn checked_plan(algorithm: Algorithm, instance: &Instance, options: &PlanOptions) -> Option<Plan> {
    match algorithm.plan(instance, options) {
        Ok(plan) => {
            lightpath_fuzz::check_plan_file(instance, &plan);
            lightpath_fuzz::check_analysis(instance, &plan);
            Some(plan)
        }
        Err(PlanError::Unsupported { .. }) if algorithm != Algorithm::Search => None,
        Err(error) => panic!("{algorithm} with {options:?} on {instance:#?}: {error:?}"),
    }
}

#![no_main]

use std::sync::LazyLock;

use libfuzzer_sys::arbitrary::Unstructured;
use libfuzzer_sys::fuzz_target;
use lightpath::io::{
    NamedPlan, PlanDiff, ReadOptions, parse_instance, parse_plan, plan_to_csv, plan_to_json,
};
use lightpath::{Instance, Plan, verify};

static INSTANCES: LazyLock<[Instance; 2]> = LazyLock::new(|| {
    let files: [&[u8]; 2] = [
        include_bytes!("../../crates/io/tests/files/format-1/instance.json"),
        include_bytes!("../../crates/io/tests/files/format-2/instance.json"),
    ];
    files.map(|file| parse_instance(file, &ReadOptions::new()).unwrap().into_instance())
});

// An input is either a plan file for a fixed instance, or the choices that make an instance and a plan.
fuzz_target!(|bytes: &[u8]| {
    if bytes.starts_with(b"{") {
        if let Ok(named) = NamedPlan::parse(bytes) {
            assert!(PlanDiff::between(&named, &named).changes().is_empty());
        }
        for instance in &*INSTANCES {
            if let Ok(plan) = parse_plan(bytes, instance) {
                check(instance, &plan);
            }
        }
    } else if let mut bytes = Unstructured::new(bytes)
        && let Ok(instance) = lightpath_fuzz::instance(&mut bytes)
        && let Ok(plan) = lightpath_fuzz::plan(&mut bytes, &instance)
    {
        check(&instance, &plan);
    }
});

fn check(instance: &Instance, plan: &Plan) {
    match verify(instance, plan) {
        Ok(_) => {
            lightpath_fuzz::check_plan_file(instance, plan);
            lightpath_fuzz::check_analysis(instance, plan);
        }
        Err(error) => {
            assert!(!error.to_string().is_empty() && !plan_to_csv(instance, plan).is_empty());
            let read_back = parse_plan(plan_to_json(instance, plan).as_bytes(), instance);
            // A file has links, not fibres, so it mends a route that has a fibre the wrong way round.
            let has_same_routes = |other: &Plan| other.connections() == plan.connections();
            match read_back {
                Ok(other) => assert!(!has_same_routes(&other) || verify(instance, &other).is_err()),
                Err(error) => assert!(error.is_invalid_plan(), "{error}"),
            }
        }
    }
}

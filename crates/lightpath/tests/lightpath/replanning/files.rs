use lightpath::generators::{Generator, config};
use lightpath::io::*;
use lightpath::*;
use proptest::prelude::*;
use proptest::sample::select;

/// Names that hold the signs of routes, lists, formulas and blanks.
const NAMES: [&str; 12] =
    ["A", "a", "A-B", "A > B", "=1+1", "n/a", "7", "Köln, Süd", "x | link:y", "total", "\"B\"", "# 1"];

fn renamed(instance: &Instance, first: usize) -> Instance {
    let names = || {
        let mut numbers = first..;
        move || {
            numbers
                .next()
                .map(|number| NAMES.get(number).map_or(format!("N{number}"), |name| (*name).to_owned()))
                .unwrap()
        }
    };
    let (mut of_nodes, mut of_links, mut of_demands) = (names(), names(), names());
    let mut builder = instance.network().to_builder();
    let network = builder
        .map_nodes(|node| node.with_name(of_nodes()))
        .map_links(|link| link.with_name(of_links()))
        .build();
    Instance::new(
        network.unwrap(),
        instance.demands().iter().map(|demand| demand.clone().with_name(of_demands())),
    )
    .unwrap()
}

/// The first backup of each connection is split in two, so that the plan depends on the failure.
fn failure_dependent(instance: &Instance, plan: Plan) -> Plan {
    let split = |connection: &Connection| match connection.backups() {
        [backup] if plan.protection_of(instance, connection.demand()) == Protection::Shared => {
            let mut hits = Vec::new();
            instance.network().failures_hitting(connection.working().route(), &mut hits);
            let for_some = backup.clone().with_only_for(hits.into_iter().skip(1));
            connection.clone().without_backups().with_backup(for_some).with_backup(backup.clone())
        }
        _ => connection.clone(),
    };
    let connections = plan.connections().iter().map(split).collect();
    Plan::new(instance, plan.protection(), connections, plan.blocked().to_vec())
        .with_best_effort(plan.is_best_effort())
}

proptest! {
    #![proptest_config(config(100))]

    #[test]
    fn every_plan_survives_the_trip_through_its_files(
        instance in Generator::all_features().with_all_extensions().instances(),
        protection in select(Protection::ALL),
        first_name in 0..NAMES.len(),
        [best_effort, depends_on_the_failure] in any::<[bool; 2]>(),
    ) {
        let instance = renamed(&instance, first_name);
        let mut plan = Algorithm::Greedy.plan(&instance, &PlanOptions::new(protection).with_best_effort(best_effort))?;
        if depends_on_the_failure {
            plan = failure_dependent(&instance, plan);
        }
        let files = [plan_to_json(&instance, &plan).into_bytes(), plan_to_csv(&instance, &plan).into_bytes(), plan_to_xlsx(&instance, &plan, &Handover::new())?];
        for file in files {
            let loaded = parse_circuits(&file, &instance.clone().into(), &ReadOptions::new())?;
            let read = loaded.in_service().unwrap().circuits().plan();
            prop_assert_eq!(loaded.instance(), &instance);
            prop_assert_eq!(read.connections(), plan.connections());
            let class = |plan: &Plan| plan.connections().iter().map(|own| plan.protection_of(&instance, own.demand())).collect::<Vec<_>>();
            prop_assert_eq!(class(read), class(&plan));

            // Without the demands, each circuit of a table makes its own.
            if !file.starts_with(b"{") {
                let loaded = parse_circuits(&file, &instance.with_demands([])?.into(), &ReadOptions::new())?;
                let read = loaded.in_service().unwrap().circuits().plan();
                prop_assert_eq!(verify(loaded.instance(), read)?.cost, plan.summary().cost);
            }
        }
    }

    #[test]
    fn the_files_of_any_audit_can_be_written((instance, plan) in Generator::all_features().with_all_extensions().circuits()) {
        let found = audit(&instance, &plan.into());
        prop_assert!(audit_to_html(&found, &Handover::new()).contains("\"audit\":"));
        let workbook = audit_to_xlsx(&found, &Handover::new())?;
        for file in [workbook, plan_to_json(&instance, found.plan()).into_bytes()] {
            let loaded = parse_circuits(&file, &instance.clone().into(), &ReadOptions::new())?;
            let circuits = loaded.in_service().unwrap().circuits().clone().with_protection(found.plan().protection());
            let again = audit(loaded.instance(), &circuits);
            prop_assert_eq!((again.dropped(), again.contested(), again.clashes()), (found.dropped(), found.contested(), found.clashes()));
        }
    }
}

//! Comparing plans.

use lightpath_io::{ChangeKind, NamedPlan, PlanDiff, parse_plan};
use lightpath_model::Random;
use serde_json::{Value, json};

use crate::{edited, file, load};

fn named(text: &str) -> NamedPlan {
    NamedPlan::parse(text.as_bytes()).unwrap()
}

/// Connections of one demand, each as its working link and wavelength and its backup's link.
fn plan_of(connections: &[(&str, usize, &str)]) -> NamedPlan {
    let connections = connections.iter().map(|(working, wavelength, backup)| {
        json!({"demand": "d", "working": {"links": [working], "wavelength": wavelength},
               "backups": [{"links": [backup], "wavelength": wavelength}]})
    });
    let connections: Value = connections.collect();
    let file = json!({"format": "lightpath-plan/1", "protection": "shared", "connections": connections, "summary": {"cost": 0}});
    named(&file.to_string())
}

#[test]
fn a_file_reads_the_same_with_and_without_its_instance() {
    for folder in ["format-1", "format-2"] {
        let (loaded, text) =
            (load(file(&format!("{folder}/instance.json"))), file(&format!("{folder}/plan.json")));
        let plan = parse_plan(text.as_bytes(), loaded.instance()).unwrap();
        assert_eq!(NamedPlan::new(loaded.instance(), &plan), named(&text));
    }
}

#[test]
fn each_edit_has_its_kind() {
    let old = named(&file("format-2/plan.json"));
    let regenerated = r#"{"segments": [{"links": ["AB"], "wavelength": 62, "slots": 4}, {"links": ["BD"], "wavelength": 62, "slots": 4}]}"#;
    let edits = [
        (r#""wavelength": 7,"#, r#""wavelength": 8,"#, ChangeKind::Retuned, true),
        (r#""slots": 11, "mode": "far""#, r#""slots": 11, "mode": "near""#, ChangeKind::Retuned, false),
        (r#"{"links": ["AB", "BD"], "wavelength": 62, "slots": 4}"#, regenerated, ChangeKind::Retuned, true),
        (r#"["AB", "BD"]"#, r#"["AD"]"#, ChangeKind::Rerouted, true),
        (
            r#""backups": []"#,
            r#""backups": [{"links": ["X"], "wavelength": 0}]"#,
            ChangeKind::Rerouted,
            false,
        ),
        (r#", "risk:tunnel"]"#, "]", ChangeKind::Reprotected, false),
    ];
    for (before, after, kind, moves_traffic) in edits {
        let new = named(&edited("format-2/plan.json", before, after));
        let diff = PlanDiff::between(&old, &new);
        let changes: Vec<_> =
            diff.changes().iter().map(|change| (change.kind, change.moves_traffic())).collect();
        assert_eq!((changes, diff.unchanged()), (vec![(kind, moves_traffic)], 2), "{after}");

        let written: Value = serde_json::from_str(&diff.to_json()).unwrap();
        let file: Value = serde_json::from_str(&edited("format-2/plan.json", before, after)).unwrap();
        let change = &written["changes"][0]["new"];
        let connection = &file["connections"][change["connection"].as_u64().unwrap() as usize];
        assert_eq!(
            [&change["working"], &change["backups"]],
            [&connection["working"], &connection["backups"]]
        );
    }
    let reordered =
        named(&edited("format-2/plan.json", r#""link:AB", "link:BD""#, r#""link:BD", "link:AB""#));
    assert_eq!(PlanDiff::between(&old, &reordered).changes(), []);
}

#[test]
fn the_connections_of_a_demand_pair_off_in_any_order() {
    let mut old = [("a", 0, "x"), ("a", 1, "x"), ("b", 2, "x"), ("c", 3, "y"), ("d", 4, "y"), ("e", 5, "y")];
    let mut new = [("a", 0, "x"), ("a", 1, "z"), ("b", 7, "x"), ("c", 8, "z"), ("d", 4, "y")];
    let mut random = Random::new(0);
    for _ in 0..20 {
        random.shuffle(&mut old);
        random.shuffle(&mut new);
        let (before, after) = (plan_of(&old), plan_of(&new));
        let diff = PlanDiff::between(&before, &after);
        let in_short = diff.changes().iter().map(|change| {
            let wavelengths = (change.old.map(|(at, _)| old[at].1), change.new.map(|(at, _)| new[at].1));
            (wavelengths, change.kind.name())
        });
        let mut in_short: Vec<_> = in_short.collect();
        in_short.sort_unstable();
        let expected = [
            ((Some(1), Some(1)), "rerouted"),
            ((Some(2), Some(7)), "retuned"),
            ((Some(3), Some(8)), "rerouted"),
            ((Some(5), None), "removed"),
        ];
        assert_eq!((in_short, diff.unchanged()), (expected.to_vec(), 2));
        assert_eq!(PlanDiff::between(&after, &before).count(ChangeKind::Added), 1);
    }
}

#[test]
fn a_damaged_file_is_refused_at_its_line() {
    let text = edited("format-2/plan.json", r#""wavelength": 40"#, r#""wavelength": "red""#);
    crate::assert_says(&NamedPlan::parse(text.as_bytes()).unwrap_err(), 8, "wavelength");
    assert!(NamedPlan::parse(file("format-2/instance.json").as_bytes()).is_err());
}

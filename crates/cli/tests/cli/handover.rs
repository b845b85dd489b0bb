//! `availability`, `fail`, `diff` and `--xlsx`, as a script uses them.

use std::fs;

use crate::folder::Folder;
use serde_json::{Value, json};

/// Two working paths, `AB` and `CD`, whose backups share a channel on `XY`. Each link is down 1% of the time,
/// and `AB` takes three times as long to repair as the others.
fn network() -> Value {
    let links = ["AB", "CD", "AX", "CX", "XY", "YB", "YD"].map(|id| {
        let mttr = if id == "AB" { 30 } else { 10 };
        json!({"id": id, "ends": [&id[..1], &id[1..]], "mttf_hours": 99 * mttr, "mttr_hours": mttr})
    });
    json!({"format": "lightpath-instance/2", "nodes": (["A", "B", "C", "D", "X", "Y"].map(|id| json!({"id": id}))),
           "links": links, "risks": [{"id": "idle", "links": ["XY"]}],
           "demands": [{"id": "ab", "from": "A", "to": "B"}, {"id": "cd", "from": "C", "to": "D"}]})
}

fn plan() -> Value {
    let connection = |demand, working, backup| {
        json!({"demand": demand, "working": {"links": [working], "wavelength": 0},
               "backups": [{"links": backup, "wavelength": 0}]})
    };
    json!({"format": "lightpath-plan/1", "protection": "shared",
           "connections": [connection("ab", "AB", ["AX", "XY", "YB"]), connection("cd", "CD", ["CX", "XY", "YD"])],
           "summary": {"wavelength_links": 7, "wavelengths": 1, "cost": 7}})
}

fn folder(network: &Value, plan: &Value) -> Folder {
    Folder::with(&[("net.json", &network.to_string()), ("plan.json", &plan.to_string())])
}

#[track_caller]
fn assert_near(found: &Value, expected: f64) {
    assert!((found.as_f64().unwrap() - expected).abs() < 1e-9, "{found}, not {expected}");
}

#[test]
fn availability_gives_the_figures_worked_out_by_hand() {
    let folder = folder(&network(), &plan());
    let output = folder.json("availability net.json plan.json --json --target 0.9997");
    let (low, high) = (0.99 + 0.01 * 0.99f64.powi(4), 0.99 + 0.01 * 0.99f64.powi(3));
    for (position, demand, share_lost) in [(0, "ab", 0.25), (1, "cd", 0.75)] {
        let (figures, estimate) = (&output["connections"][position], high - share_lost * (high - low));
        assert_eq!(figures["demand"], demand);
        assert_near(&figures["low"], low);
        assert_near(&figures["high"], high);
        assert_near(&figures["estimate"], estimate);
        assert_near(&figures["minutes_a_year"], (1.0 - estimate) * 525_600.0);
    }
    let pairs = &output["double_failures"];
    assert_eq!(["pairs", "hit", "lost", "contested"].map(|key| pairs[key].as_u64().unwrap()), [21, 12, 6, 1]);
    assert_near(&pairs["worst_by_expected_loss"][0]["expected_loss"], 52.56);
    assert_eq!(output["assumed"]["never_failing"], json!(["risk:idle"]));
    let remedy = &output["target"]["missed"][1]["remedy"];
    assert_eq!((&remedy["protection"], &remedy["needs_new_routes"]), (&json!("dedicated"), &json!(false)));

    let (text, _) = folder.run("availability net.json plan.json --target 0.99999", 0);
    for words in [
        "0.99960596",
        "missed by 2 of 2",
        "lose a contest  1 (8.33%)",
        "risk:idle",
        "no class that was tried",
    ] {
        assert!(text.contains(words), "{words}\n{text}");
    }
    assert!(
        folder.json("availability net.json plan.json --json --pairs none").get("double_failures").is_none()
    );
    assert_eq!(
        folder.json("availability net.json plan.json --json --pairs all")["double_failures"]["pairs"],
        28
    );
    let stopped = folder.json("availability net.json plan.json --json --time-limit 0");
    assert_eq!(stopped["double_failures"]["stopped"], "time-limit");
}

#[test]
fn a_length_stands_in_for_the_times_and_nothing_else_does() {
    let mut network = network();
    network["links"][2] = json!({"id": "AX", "ends": ["A", "X"], "length_km": 500});
    let output =
        folder(&network, &plan()).json("availability net.json plan.json --json --cuts 4 --repair-hours 20");
    assert_near(&output["connections"][0]["high"], 0.99 + 0.01 * 0.99 * 0.99 * 4380.0 / 4400.0);
    assert_eq!(output["assumed"]["rated_by_length"], json!(["link:AX"]));

    network["links"][2] = json!({"id": "AX", "ends": ["A", "X"]});
    let folder = folder(&network, &plan());
    let (_, error) = folder.run("availability net.json plan.json --xlsx plan.xlsx", 2);
    assert!(
        error.contains("link \"AX\" has neither") && !folder.0.path().join("plan.xlsx").exists(),
        "{error}"
    );
    let (text, warning) = folder.run("fail net.json plan.json", 0);
    assert!(text.contains("21 pairs") && warning.contains("no expected losses"), "{text}{warning}");
}

#[test]
fn bad_flags_and_a_broken_plan_have_their_statuses() {
    let mut plan = plan();
    let good = folder(&network(), &plan);
    for flags in
        ["--cuts 0", "--repair-hours nan", "--target 99.999", "--xlsx plan.json", "--json --report -"]
    {
        good.run(&format!("availability net.json plan.json {flags}"), 2);
    }
    assert!(good.run("fail net.json plan.json AB", 2).1.contains("link:ID"));
    good.run("fail net.json plan.json link:AB --pairs all", 2);
    assert!(good.run("diff plan.json net.json", 2).1.contains("net.json"));
    plan["connections"][0]["backups"] = json!([]);
    let broken = folder(&network(), &plan);
    assert!(broken.run("availability net.json plan.json", 0).1.contains("see `audit`"));
    assert_eq!(broken.json("fail net.json plan.json link:AB --json")["lost"][0]["demand"], "ab");
}

#[test]
fn whoever_fails_first_keeps_the_spare() {
    let folder = folder(&network(), &plan());
    let lost =
        |failures: &str| folder.json(&format!("fail net.json plan.json {failures} --json"))["lost"].clone();
    assert_eq!(lost("link:CD link:AB"), json!([{"connection": 1, "demand": "cd", "cause": "spare-taken"}]));
    assert_eq!(lost("link:CD link:AB --in-turn")[0]["demand"], "ab");
    assert_eq!(lost("link:AB node:X")[0]["cause"], "backup-cut");
    let (text, _) = folder.run("fail net.json plan.json link:AB", 0);
    assert!(text.contains("AX > XY > YB"), "{text}");
}

#[test]
fn diff_needs_only_the_two_plans() {
    let mut next = plan();
    next["connections"][1]["backups"][0]["wavelength"] = json!(3);
    next["connections"][0]["demand"] = json!("renamed");
    let folder = Folder::with(&[("old.json", &plan().to_string()), ("new.json", &next.to_string())]);
    let (text, _) = folder.run("diff old.json new.json", 0);
    let retuned = "retuned cd\n  work order 2: move the backup\n  - backup: CX > XY > YD on wavelength 0\n  + backup: CX > XY > YD on wavelength 3\n";
    assert!(
        text.contains(retuned) && text.contains("added renamed\n") && text.contains("removed ab\n"),
        "{text}"
    );
    let output = folder.json("diff old.json new.json --json");
    assert_eq!(
        ["added", "removed", "retuned", "rerouted"].map(|key| output[key].as_u64().unwrap()),
        [1, 1, 1, 0]
    );
    assert_eq!(output["changes"][1]["new"]["backups"], next["connections"][1]["backups"]);
    assert_eq!(folder.json("diff old.json old.json --json")["changes"], json!([]));
}

#[test]
fn plan_and_availability_write_the_same_workbook_and_report() {
    let folder = Folder::with(&[("links.csv", "from,to,km,colour\nA,B,10,red\nB,C,20,red\nC,A,30,blue\n")]);
    let flags = "--traffic uniform --cuts 7";
    folder.run(&format!("plan links.csv {flags} -o plan.json --xlsx a.xlsx --report a.html"), 0);
    folder.run(&format!("availability links.csv plan.json {flags} --xlsx b.xlsx --report b.html"), 0);
    let [first, second] = ["a.xlsx", "b.xlsx"].map(|name| fs::read(folder.0.path().join(name)).unwrap());
    assert!(first.starts_with(b"PK") && first == second);
    let page = folder.read("a.html");
    assert!(page == folder.read("b.html") && page.contains("`colour`") && page.contains("7 cuts a year"));
}

//! The flags and the output of format 2, through the binary.

use crate::folder::Folder;
use serde_json::json;

const INSTANCE: &str = include_str!("../../../io/tests/files/format-2/instance.json");
const PLAN: &str = include_str!("../../../io/tests/files/format-2/plan.json");
const RING: &str = "from,to,km\nP,Q,40\nQ,R,50\nR,S,60\nS,P,70\n";

#[test]
fn the_summary_has_classes_lengths_modes_and_regenerators() {
    let folder =
        Folder::with(&[("in", INSTANCE), ("plan", PLAN), ("old", &PLAN.replace("plan/2", "plan/1"))]);
    let (summary, _) = folder.run("verify in plan", 0);
    let expected = "\
classes           1 unprotected, 1 dedicated, 1 shared
longest route     1050 km working, 2200 km backup; longest segment 1800 km
modes             near on 3, far on 1 segments
regenerators      3 (1 working + 2 spare)
                    C 0 + 2, B 1 + 0
";
    assert!(summary.contains(expected), "{summary}");
    assert!(folder.run("verify in old", 1).1.contains("lightpath-plan/2"));
    assert!(folder.run("verify in plan --reach 1000", 1).1.contains("reach"));
}

#[test]
fn the_flags_reach_the_instance() {
    let folder = Folder::with(&[("ring", RING), ("modes", "mode,Gbit/s,GHz,km\nx,100,50,900")]);
    let flags = "--grid 191.3,6.25 --guard-slots 1 --reach 500 --regenerators Q,S --regenerator-cost 0";
    let file =
        folder.json(&format!("convert ring --modes modes {flags} --traffic uniform --traffic-gbps 40"));
    assert_eq!(file["modes"], json!([{"id": "x", "gbps": 100, "slots": 8, "reach_km": 900}]));
    let fields = ["format", "guard_slots", "reach_km", "regenerator_cost"].map(|key| file[key].clone());
    assert_eq!(fields, [json!("lightpath-instance/2"), json!(1), json!(500), json!(0)]);
    assert_eq!([&file["nodes"][1]["regenerators"], &file["demands"][0]["gbps"]], [&json!(true), &json!(40)]);
    assert_eq!(folder.json("convert ring --regenerators all")["nodes"][0]["regenerators"], true);
    assert!(folder.run("convert ring --modes elastic", 0).1.contains("rule of thumb"));
}

#[test]
fn a_bad_flag_ends_with_2_and_leaves_the_files() {
    let folder = Folder::with(&[("ring", RING), ("modes", "Gbit/s,slots\n1,1"), ("out", "earlier")]);
    let cases = [
        ("--modes plugables -o out", "pluggables, elastic"),
        ("--modes modes -o modes", "it is an input"),
        ("--reach -5 -o out", "--reach"),
        ("--grid 191,3 -o out", "decimal mark"),
        ("--regenerators p -o out", "the network has \"P\""),
        ("--traffic random --traffic-gbps 100 -o out", "--modes"),
    ];
    for (flags, words) in cases {
        let (_, err) = folder.run(&format!("convert ring {flags}"), 2);
        assert!(err.contains(words), "{flags}: {err}");
    }
    assert_eq!(folder.read("out"), "earlier");
}

#[test]
fn a_drawing_warns_of_what_it_cannot_hold() {
    let folder = Folder::with(&[("in", INSTANCE)]);
    assert!(folder.run("convert in --to dot", 0).1.contains("does not hold the modes, the grid"));
    assert!(!folder.run("convert in --to graphml", 0).1.contains("does not hold"));
}

#[test]
fn blocked_connections_bring_a_warning_for_the_csv_and_a_hint() {
    let folder =
        Folder::with(&[("spur", &format!("{RING}S,T,5")), ("demands", "from,to,count\nP,T,2\nP,R,1")]);
    let (summary, warnings) = folder.run("plan spur --demands demands --csv plan.csv", 3);
    assert!(
        summary.contains("--best-effort carries the 2") && summary.contains("longest route"),
        "{summary}"
    );
    assert!(warnings.contains("no rows for the blocked connections, 2 in all"), "{warnings}");
    let (summary, warnings) = folder.run("plan spur --demands demands --csv plan.csv --best-effort", 0);
    assert!(!summary.contains("hint") && warnings.is_empty(), "{summary}{warnings}");
}

#[test]
fn gnpy_gets_requests_and_its_answer_is_listed() {
    let files = ["topology.json", "demands.csv", "modes.csv", "plan.json", "answer.json"].map(|name| {
        (
            name,
            std::fs::read_to_string(format!(
                "{}/../io/tests/files/hand-off/{name}",
                env!("CARGO_MANIFEST_DIR")
            ))
            .unwrap(),
        )
    });
    let folder = Folder::with(&files.each_ref().map(|(name, text)| (*name, text.as_str())));
    let command = "gnpy topology.json plan.json --demands demands.csv --modes modes.csv --bidirectional --regenerators Aber";
    let requests = folder.json(&format!("{command} --grid 191.3 --transceiver T --failure link:Cove-Dun"));
    assert_eq!(requests["path-request"][3]["request-id"], "2-backup0-1");
    let (list, _) = folder.run(&format!("{command} --grid 191.3 --answer answer.json"), 1);
    assert!(
        list.contains("remote (3-working-0): Dun to Eyre, 6000 km, slow: NO_FEASIBLE_MODE, GSNR 12 dB"),
        "{list}"
    );
    assert!(
        folder.run(&format!("{command} --grid 196 --transceiver T"), 0).1.contains("2 segments lie outside")
    );

    let refusals = [
        ("--transceiver T", "give --grid"),
        ("--grid 191.3 --transceiver T --failure Cove-Dun", "link:ID"),
        ("--grid 191.3 --transceiver T -o plan.json", "it is an input"),
        (
            "--grid 191.3 --answer answer.json --failure link:Cove-Dun",
            "no request of this plan in this state",
        ),
    ];
    for (flags, words) in refusals {
        let (_, err) = folder.run(&format!("{command} {flags}"), 2);
        assert!(err.contains(words), "{flags}: {err}");
    }
    assert!(folder.run("gnpy nsfnet plan.json --transceiver T", 2).1.contains("GNPy's JSON"));
}

#[test]
fn the_flexible_sample_is_planned_in_full_and_can_be_kept() {
    let folder = Folder::with(&[]);
    let (summary, _) = folder.run("plan iberia --algorithm greedy -o plan.json", 0);
    assert!(summary.contains("66 of 66") && summary.contains("modes"), "{summary}");
    folder.run("verify iberia plan.json", 0);
    let first: serde_json::Value = serde_json::from_str(&folder.read("plan.json")).unwrap();
    let kept = folder.json("plan iberia --keep plan.json --wavelengths 400 --iterations 50 -o -");
    assert_eq!(kept["connections"], first["connections"]);
}

#[test]
fn a_reach_blocks_what_a_regenerator_carries() {
    let folder = Folder::with(&[("ring", RING), ("demands", "from,to\nP,Q")]);
    let command = "plan ring --demands demands --reach 130 --iterations 50";
    let (summary, _) = folder.run(command, 3);
    assert!(
        summary.contains("1 out-of-reach") && summary.contains("--best-effort carries the 1"),
        "{summary}"
    );
    assert!(!folder.run(&command.replace("130", "30"), 3).0.contains("hint"));
    // The backup runs 70 + 60 km to R, and 50 km on.
    let (summary, _) = folder.run(&format!("{command} --regenerators R"), 0);
    assert!(summary.contains("R 0 + 1") && summary.contains("longest segment 130 km"), "{summary}");
}

#[test]
fn sites_are_chosen_and_named_in_the_plan() {
    let folder = Folder::with(&[("ring", "from,to,km\nP,Q,100\nQ,R,100\nR,S,100\nS,P,100\n")]);
    // A backup between neighbours is 300 km long and passes the two other nodes, so two opposite nodes serve all.
    let command = "plan ring --traffic uniform --reach 250 --algorithm greedy --regenerator-sites";
    folder.run(&format!("{command} fewest -o out"), 0);
    let plan: serde_json::Value = serde_json::from_str(&folder.read("out")).unwrap();
    let sites = plan["summary"]["regenerator_sites"].clone();
    assert!([json!(["P", "R"]), json!(["Q", "S"])].contains(&sites), "{}", plan["summary"]);
    assert!(folder.run(&format!("{command} some"), 2).1.contains("fewest"));
}

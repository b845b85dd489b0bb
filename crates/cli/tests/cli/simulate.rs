//! `lightpath simulate` and `lightpath merge`.

use std::path::Path;
use std::process::{Command, Output};

use serde_json::Value;

const SMALL: &str = "simulate nsfnet --wavelengths 4 --requests 600 --load";

fn lightpath(folder: &Path, line: &str) -> Output {
    Command::new(env!("CARGO_BIN_EXE_lightpath")).current_dir(folder).args(line.split(' ')).output().unwrap()
}

fn text(folder: &Path, line: &str) -> String {
    let output = lightpath(folder, line);
    assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn points(folder: &Path, line: &str) -> Value {
    serde_json::from_str::<Value>(&text(folder, &format!("{line} --json"))).unwrap()["points"].take()
}

#[test]
fn every_algorithm_reports_each_load() {
    let folder = tempfile::tempdir().unwrap();
    for options in [
        "--protection dedicated",
        "--algorithm first-fit --k1 3 --protection none",
        "--algorithm anneal --k1 4 --k2 2 --schedule 5,6,1,0.8 --buffer 1",
        "--algorithm dpm --matrix lb --k1 10 --mcfp 0.05 --node-failures",
    ] {
        let points = points(folder.path(), &format!("{SMALL} 60,5 {options}"));
        let [busy, idle] = [0, 1].map(|point| points[point]["blocking"].as_f64().unwrap());
        assert!(busy > idle && points[0]["load"] == 60.0 && points[1]["requests"] == 600, "{options}");
        assert!(points[0]["blocking_interval"][1].as_f64().unwrap() > busy);
        assert!(
            ["working_hops", "backup_hops", "shared_hops"].iter().all(|name| points[0][name].is_number())
        );
    }
    assert_eq!(text(folder.path(), &format!("{SMALL} 20,30 --csv - --svg chart.svg")).lines().count(), 3);
    assert!(std::fs::read_to_string(folder.path().join("chart.svg")).unwrap().starts_with("<svg"));
}

#[test]
fn a_split_study_merges_into_the_whole() {
    let (folder, line) = (tempfile::tempdir().unwrap(), format!("{SMALL} 30 --replications 2"));
    for index in 0..2 {
        let part = text(folder.path(), &format!("{line} --replication {index} --json"));
        std::fs::write(folder.path().join(format!("{index}.json")), part).unwrap();
    }
    let (merged, whole) = (points(folder.path(), "merge 1.json 0.json"), points(folder.path(), &line));
    assert_eq!(merged[0]["blocking_interval"], whole[0]["blocking_interval"]);
    let warns = |line| String::from_utf8(lightpath(folder.path(), line).stderr).unwrap().contains("missing");
    assert!(warns("merge 0.json") && !warns("merge 0.json 1.json"));
    let cold = text(folder.path(), &format!("{line} --replication 1 --warm-up 7 --json"));
    std::fs::write(folder.path().join("cold.json"), cold).unwrap();
    assert_eq!(lightpath(folder.path(), "merge 0.json cold.json").status.code(), Some(2));
    assert_eq!(lightpath(folder.path(), "merge 0.json 0.json").status.code(), Some(2));
}

#[test]
fn a_trace_is_replayed() {
    let folder = tempfile::tempdir().unwrap();
    let rows: String = (0..4).map(|time| format!("{time},9,Lincoln,Boulder\n")).collect();
    std::fs::write(folder.path().join("trace.csv"), format!("time,holding,from,to\n{rows}")).unwrap();
    let points = points(folder.path(), "simulate nsfnet --wavelengths 1 --protection none --trace trace.csv");
    assert_eq!(points[0]["blocking"], 0.5);
}

#[test]
fn shares_and_erlangs_load_each_link_as_they_say() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name, text| std::fs::write(folder.path().join(name), text).unwrap();
    write("links.csv", "from,to\nP,Q\nQ,R");
    // With one wavelength, a load of `a` loses `a / (1 + a)` of its requests.
    let expected = 0.9 * 0.9 / 1.9 + 0.1 * 0.1 / 1.1;
    for traffic in ["0,0.9,0\n0,0,0.1\n0,0,0", "from,to,Erlangs\nP,Q,4.5\nQ,R,0.5"] {
        write("traffic.csv", traffic);
        let line = "simulate links.csv --demands traffic.csv --wavelengths 1 --protection none --load 1";
        let blocking = points(folder.path(), line)[0]["blocking"].as_f64().unwrap();
        assert!((blocking - expected).abs() < 0.01, "{blocking}");
    }
}

#[test]
fn bad_options_exit_with_status_2_and_name_the_cause() {
    let folder = tempfile::tempdir().unwrap();
    for (options, cause) in [
        ("0", "load"),
        ("-3", "load"),
        ("NaN", "load"),
        ("5 --mcfp 2", "mcfp"),
        ("5 --buffer 2", "buffer"),
        ("5 --algorithm dpm --k1 0", "k1"),
        ("5 --algorithm dpm --k2 0", "k2"),
        ("5 --schedule 1,2,1,0.5", "anneal"),
        ("5 --trace missing.csv", "missing.csv"),
        ("5 --svg missing/chart.svg", "missing"),
    ] {
        let output = lightpath(folder.path(), &format!("{SMALL} {options}"));
        assert_eq!(output.status.code(), Some(2), "{options}");
        assert!(String::from_utf8_lossy(&output.stderr).contains(cause), "{options}");
    }
}

#[test]
fn several_algorithms_meet_the_same_requests_and_share_one_chart() {
    let folder = tempfile::tempdir().unwrap();
    let line = "simulate nsfnet --wavelengths 12 --protection none --slots 1:2,4 --holding truncated --requests 400 --load 90";
    let all = text(
        folder.path(),
        &format!(
            "{line} --algorithm best-fit,mscl,layered,yardstick --moves 50 --json --svg c.svg --csv t.csv"
        ),
    );
    let studies = serde_json::from_str::<Value>(&all).unwrap()["studies"].take();
    let alone = points(folder.path(), line);
    assert_eq!(studies[2]["points"][0]["replications"], alone[0]["replications"]);
    assert!(alone[0]["bandwidth_blocking"].as_f64() > alone[0]["blocking"].as_f64());
    assert!(studies[3]["points"][0]["replanned"].as_u64() > Some(0));
    let [chart, table] =
        ["c.svg", "t.csv"].map(|name| std::fs::read_to_string(folder.path().join(name)).unwrap());
    assert_eq!((chart.matches("<polyline").count(), table.lines().count()), (4, 5));
    assert!(table.lines().last().unwrap().ends_with(",\"yardstick, 50 moves\""));
    for mistake in ["--gbps 100", "--algorithm mscl,mscl", "--moves 5", "--algorithm dpm"] {
        assert_eq!(
            lightpath(folder.path(), &format!("{line} {mistake}")).status.code(),
            Some(2),
            "{mistake}"
        );
    }
}

#[test]
fn it_finds_the_load_at_a_wanted_blocking() {
    let folder = tempfile::tempdir().unwrap();
    let line = "simulate nsfnet --wavelengths 4 --protection none --algorithm first-fit --route-order hops --requests 4000";
    let found = serde_json::from_str::<Value>(&text(folder.path(), &format!("{line} --blocking 0.1 --json")))
        .unwrap();
    let there = points(folder.path(), &format!("{line} --load {}", found["load_at"]["load"]));
    assert!((there[0]["blocking"].as_f64().unwrap() - 0.1).abs() < 0.015, "{found}");
}

#[test]
fn a_study_of_the_first_release_merges_with_a_new_one() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("old.json"), include_str!("../data/study-format-1.json")).unwrap();
    let new = "simulate nsfnet --wavelengths 4 --load 20,40 --requests 400 --replications 2 --replication 1 --algorithm first-fit --json";
    std::fs::write(folder.path().join("new.json"), text(folder.path(), new)).unwrap();
    let merged = points(folder.path(), "merge old.json new.json");
    assert_eq!(
        (&merged[1]["requests"], &merged[1]["bandwidth_blocking"]),
        (&400.into(), &merged[1]["blocking"])
    );
}

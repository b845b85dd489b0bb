//! `plan` and `verify`, as a script uses them.

use std::path::Path;
use std::process::{Command, Output, Stdio};

use serde_json::{Value, json};

fn command(folder: &Path, line: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_lightpath"));
    command.current_dir(folder).args(line.split(' '));
    command
}

#[track_caller]
fn run(folder: &Path, line: &str, status: i32) -> (String, String) {
    let Output { status: found, stdout, stderr } = command(folder, line).output().unwrap();
    let [stdout, stderr] = [stdout, stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert_eq!(found.code(), Some(status), "{line}\n{stdout}{stderr}");
    (stdout, stderr)
}

fn read(path: impl AsRef<Path>) -> Value {
    serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap()
}

/// A triangle with a spur to D.
fn write_spur(folder: &Path, demands: &[[&str; 2]]) {
    let links = ["AB", "BC", "AC", "CD"].map(|id| json!({"id": id, "ends": [&id[..1], &id[1..]]}));
    let demands: Vec<_> =
        demands.iter().map(|[a, b]| json!({"id": format!("{a}>{b}"), "from": a, "to": b})).collect();
    let nodes = ["A", "B", "C", "D"].map(|id| json!({"id": id}));
    let instance =
        json!({"format": "lightpath-instance/1", "nodes": nodes, "links": links, "demands": demands});
    std::fs::write(folder.join("net.json"), instance.to_string()).unwrap();
}

#[test]
fn the_sample_plans_and_verifies_and_a_damaged_plan_does_not() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let (summary, _) = run(folder, "plan nsfnet --iterations 500 -o plan.json", 0);
    assert!(summary.contains("182 of 182 connections") && summary.contains(" spare)"), "{summary}");
    run(folder, "verify nsfnet plan.json", 0);

    let mut plan = read(folder.join("plan.json"));
    plan["connections"][0]["backups"][0] = plan["connections"][0]["working"].clone();
    std::fs::write(folder.join("plan.json"), plan.to_string()).unwrap();
    let (_, error) = run(folder, "verify nsfnet plan.json", 1);
    assert!(error.contains("connection 0 (demand \"Seattle>Palo-Alto\"): link:"), "{error}");
}

#[test]
fn a_bridge_blocks_its_demand_alone_unless_best_effort_is_asked_for() {
    let folder = tempfile::tempdir().unwrap();
    write_spur(folder.path(), &[["A", "B"], ["A", "D"]]);
    let plan = |flags, status| -> Value {
        serde_json::from_str(&run(folder.path(), &format!("plan net.json -o -{flags}"), status).0).unwrap()
    };
    let strict = plan("", 3);
    assert_eq!(strict["connections"].as_array().unwrap().len(), 1);
    assert_eq!(strict["blocked"][0]["reason"], "no-disjoint-pair");
    assert!(strict["blocked"][0]["detail"].as_str().unwrap().contains("\"CD\""));
    assert_eq!(plan(" --best-effort", 0)["connections"][1]["unprotected"], json!(["link:CD"]));
}

#[test]
fn a_kept_plan_stays_and_a_refused_run_leaves_the_file() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    write_spur(folder, &[["A", "B"]]);
    run(folder, "plan net.json -o plan.json --algorithm three-stage", 0);
    let first = read(folder.join("plan.json"));
    write_spur(folder, &[["B", "C"], ["A", "B"]]);
    let (_, error) = run(folder, "plan net.json --keep plan.json -o plan.json --protection dedicated", 2);
    assert!(error.contains("protection is shared"), "{error}");
    assert_eq!(read(folder.join("plan.json")), first);

    let (summary, _) = run(folder, "plan net.json --keep plan.json -o plan.json --bound", 0);
    let second = read(folder.join("plan.json"));
    assert_eq!(second["connections"][0], first["connections"][0]);
    assert_eq!(second["summary"]["wavelength_links"], 5);
    assert!(summary.contains("the cost is proven optimal") && !summary.contains("gap"), "{summary}");
}

#[test]
fn rounded_costs_get_a_warning_and_no_false_proof() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    write_spur(folder, &[["A", "B"]]);
    let mut instance = read(folder.join("net.json"));
    for (link, cost) in [3e5, 2.0, 2.0, 1e15].into_iter().enumerate() {
        instance["links"][link]["cost"] = json!(cost);
    }
    std::fs::write(folder.join("net.json"), instance.to_string()).unwrap();

    let (summary, warnings) = run(folder, "plan net.json --protection none --bound -o plan.json", 0);
    let claims = &read(folder.join("plan.json"))["summary"];
    assert!(warnings.contains("rounded"), "{warnings}");
    assert!(claims["lower_bound"].as_f64().unwrap() <= 4.0, "{claims}");
    assert!(claims["cost"] == 4 || !summary.contains("optimal"), "{summary}");
}

#[test]
fn bad_usage_exits_with_2() {
    let folder = tempfile::tempdir().unwrap();
    for (flags, cause) in [
        ("--time-limit nan", "seconds"),
        ("--wavelengths 0", "`wavelengths` is 0"),
        ("--mlps-weight 2", "--objective mlps"),
        ("--algorithm jwa --protection dedicated", "cannot honour"),
        ("-o missing/plan.json", "missing"),
        ("-o ./same --csv same", "two outputs"),
    ] {
        let (_, error) = run(folder.path(), &format!("plan nsfnet {flags}"), 2);
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn an_input_is_never_overwritten() {
    let folder = tempfile::tempdir().unwrap();
    write_spur(folder.path(), &[["A", "B"]]);
    for line in ["plan net.json -o ./net.json", "convert net.json --to dot -o net.json"] {
        assert!(run(folder.path(), line, 2).1.contains("it is an input"));
    }
    assert_eq!(read(folder.path().join("net.json"))["format"], "lightpath-instance/1");
}

#[test]
fn a_failure_puts_the_other_files_back() {
    let folder = tempfile::tempdir().unwrap();
    let [old, new] = ["old", "new"].map(|name| folder.path().join(name));
    std::fs::write(&old, "earlier").unwrap();
    // The checks before the run let this name pass, and the CSV is written last.
    let too_long = "x".repeat(300);
    let line = format!("plan nsfnet --algorithm greedy --report old -o new --csv {too_long}");
    assert!(run(folder.path(), &line, 2).1.contains(&too_long));
    assert_eq!(std::fs::read_to_string(&old).unwrap(), "earlier");
    assert!(!new.exists());
}

#[test]
fn a_closed_pipe_is_no_error() {
    for line in ["plan nsfnet --algorithm greedy -o -", "completions bash", "convert nsfnet"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        assert!(
            command(Path::new("."), line).stdout(writer).stderr(Stdio::null()).status().unwrap().success()
        );
    }
}

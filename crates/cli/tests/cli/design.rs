//! `lightpath design`, as a user runs it.

use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};

/// The exit status and the messages.
fn run(folder: &Path, line: &str) -> (i32, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_lightpath"));
    let output = command.current_dir(folder).args(line.split(' ')).output().unwrap();
    (output.status.code().unwrap(), String::from_utf8(output.stderr).unwrap())
}

#[test]
fn it_writes_an_instance_and_a_plan_that_verify() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("wanted.csv"), "0,1\r\n\r\n0, 2\r\n").unwrap();
    let line = "design --routers 8 --transceivers 2 --ports 6 --lightpaths wanted.csv -o new/out --report new/out/a.html";
    assert_eq!(run(folder.path(), line), (0, String::new()));
    assert_eq!(run(folder.path(), "verify new/out/instance.json new/out/plan.json").0, 0);
    assert!(folder.path().join("new/out/a.html").is_file());

    let file: Value =
        serde_json::from_slice(&fs::read(folder.path().join("new/out/instance.json")).unwrap()).unwrap();
    assert_eq!(file["meta"]["lightpaths"], json!([[0, 1], [0, 2]]));
    assert_eq!(file["nodes"][0]["meta"]["routers"], json!([0, 2, 4, 6]));
    assert_eq!(file["demands"].as_array().unwrap().len(), 1);
    assert_eq!(file["demands"][0]["meta"]["routers"], json!([0, 1]));
}

#[test]
fn a_run_without_a_design_says_why_and_writes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("wanted.csv"), "0,1\n2\n").unwrap();
    let cases = [
        ("--ports 2", 2, "too few ports"),
        ("--ports 4 --wavelengths 1", 3, "wavelengths are too few"),
        ("--lightpaths wanted.csv", 2, "line 2"),
        ("--algorithm colouring", 2, "cannot honour"),
    ];
    for (flags, status, reason) in cases {
        let outcome = run(folder.path(), &format!("design --routers 10 --transceivers 2 -o out {flags}"));
        assert!(outcome.0 == status && outcome.1.contains(reason), "{outcome:?}");
        assert!(!folder.path().join("out").exists());
    }
}

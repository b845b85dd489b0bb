//! A network in service: `audit`, `--repair` and `--move`.

use serde_json::{Value, json};

use crate::folder::Folder;

const LINKS: &str = "id,from,to,km,duct\nAB,A,B,10,bridge\nBC,B,C,10,\nAC,A,C,10,bridge\nAD,A,D,10,\nDB,D,B,10,\nCE,C,E,10,\n";
/// The bridge cuts both paths of `bank`, nothing can protect `spur`, and `web` takes the long way.
const CIRCUITS: &str = "circuit,Gbit/s,route,backup route,wavelength,backup wavelength\n\
    bank,400,A B,A C B,0,0\nspur,100,B C E,B D A C E,1,3\nweb,10,B D A C,,2,\n";

fn folder() -> Folder {
    Folder::with(&[("links.csv", LINKS), ("circuits.csv", CIRCUITS)])
}

fn file(folder: &Folder, name: &str) -> Value {
    serde_json::from_str(&folder.read(name)).unwrap()
}

#[test]
fn an_audit_leads_with_the_failure_that_drops_the_most() {
    let folder = folder();
    let text = folder.run("audit links.csv circuits.csv --report audit.html --xlsx audit.xlsx", 1).0;
    let [bridge, spur] = ["risk:bridge", "link:CE"].map(|failure| text.find(failure).expect(&text));
    assert!(bridge < spur && text.contains("400"), "{text}");
    let found: Value = serde_json::from_str(&folder.run("audit links.csv circuits.csv --json", 1).0).unwrap();
    assert_eq!(found["connections"][0]["dropped_by"], json!(["risk:bridge"]));
    assert_eq!(found["connections"][1]["dropped_by"], json!(["link:CE"]));
    assert_eq!((&found["clashes"], &found["faults"]), (&json!([]), &json!([])));
    assert_eq!(folder.json("fail links.csv circuits.csv risk:bridge --json")["lost"][0]["demand"], "bank");
    assert_eq!(folder.json("availability links.csv circuits.csv --json")["connections"][2]["demand"], "web");
}

#[test]
fn circuits_without_any_backup_are_unprotected_unless_the_flag_says_otherwise() {
    let folder = Folder::with(&[
        ("links.csv", LINKS),
        ("ab.csv", "from,to\nA,B\n"),
        ("bare.csv", "route,wavelength\nA B,0\n"),
    ]);
    folder.run("audit links.csv bare.csv --demands ab.csv", 0);
    folder.run("audit links.csv bare.csv --demands ab.csv --protection shared", 1);
}

#[test]
fn a_repair_moves_one_backup_and_takes_nothing_down() {
    let folder = folder();
    assert!(folder.run("plan links.csv --keep circuits.csv", 2).1.contains("--repair"));
    let text = folder.run("plan links.csv --keep circuits.csv --repair -o new.json", 0).0;
    assert!(text.contains("move the backup"), "{text}");
    let plan = file(&folder, "new.json");
    assert_eq!([&plan["summary"]["changed"], &plan["summary"]["interrupted"]], [1, 0]);
    assert_eq!(plan["connections"][0]["backups"][0]["links"], json!(["AD", "DB"]));
    assert_eq!(plan["connections"][1]["unprotected"], json!(["link:CE"]));
    folder.run("verify links.csv new.json --keep circuits.csv", 0);
    folder.run("audit links.csv circuits.csv -o old.json", 1);
    assert!(folder.run("diff old.json new.json", 0).0.contains("work order 1: move the backup"));
}

#[test]
fn one_move_shortens_the_long_way() {
    let folder = Folder::with(&[
        ("links.csv", LINKS),
        ("circuits.csv", "circuit,route,wavelength\na,A B,0\nb,B D A C,0\n"),
    ]);
    folder.run("plan links.csv --keep circuits.csv --move 1 -o new.json", 0);
    assert!(folder.run("plan links.csv --keep new.json", 2).1.contains("the CSV or the workbook"));
    let plan = file(&folder, "new.json");
    assert_eq!((&plan["steps"], &plan["connections"][1]["working"]["links"]), (&json!([1]), &json!(["BC"])));
}

#[test]
fn our_own_tables_can_be_kept() {
    let folder = Folder::with(&[]);
    folder
        .run("plan iberia --algorithm greedy --protection dedicated -o a.json --csv a.csv --xlsx a.xlsx", 0);
    for kept in ["a.csv", "a.xlsx"] {
        folder.run(&format!("audit iberia {kept}"), 0);
        folder.run(&format!("plan iberia --keep {kept} -o b.json"), 0);
        assert_eq!(file(&folder, "a.json")["connections"], file(&folder, "b.json")["connections"]);
    }
}

#[test]
fn traffic_grows_around_what_is_lit() {
    let modes = "mode,Gbit/s,slots\nslow,100,4\nfast,400,6\n";
    let [before, after] = [500, 800].map(|gbps| format!("from,to,Gbit/s\nA,B,{gbps}\n"));
    let folder = Folder::with(&[
        ("links.csv", LINKS),
        ("modes.csv", modes),
        ("500.csv", &before),
        ("800.csv", &after),
    ]);
    folder.run("plan links.csv --modes modes.csv --demands 500.csv -o old.json", 0);
    let grown = "links.csv --modes modes.csv --demands 800.csv --keep old.json";
    folder.run(&format!("plan {grown} -o new.json"), 0);
    folder.run(&format!("verify {grown} new.json"), 0);
    let [old, new] =
        ["old.json", "new.json"].map(|name| file(&folder, name)["connections"].as_array().unwrap().clone());
    assert!(old.iter().all(|was| {
        new.iter().any(|now| (&now["working"], &now["backups"]) == (&was["working"], &was["backups"]))
    }));
    let gbps = |demand: &Value| demand["gbps"].as_f64().unwrap() * demand["count"].as_f64().unwrap_or(1.0);
    let wanted = folder.json(&format!("convert {grown}"));
    assert_eq!(wanted["demands"].as_array().unwrap().iter().map(gbps).sum::<f64>(), 800.0);
}

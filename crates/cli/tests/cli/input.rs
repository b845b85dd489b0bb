//! Input files, their flags and `convert`, through the binary.

use std::fs;

use crate::folder::Folder;

const LINKS: &str = "from,to,km,duct\nOslo,Bergen,463,rail\nBergen,Voss,100,\nVoss,Oslo,363,\n";
const INSTANCE: &str = r#"{"format": "lightpath-instance/1",
 "nodes": [{"id": "A"}, {"id": "B"}],
 "links": [{"id": "x", "ends": ["A", "B"]}, {"id": "y", "ends": ["A", "B"]}],
 "demands": [{"id": "d", "from": "A", "to": "B", "count": 1}]}"#;

#[test]
fn bad_input_ends_with_2_and_leaves_the_earlier_output() {
    let cases = [
        (INSTANCE.replace("demands", "demand"), "in, line 4: `demand` is an unknown field"),
        (
            INSTANCE.replace(r#""to": "B""#, r#""to": "Z""#),
            r#"in, line 4: demand "d": `to` names the unknown node "Z""#,
        ),
        (INSTANCE.replace(r#""y""#, r#""x""#), r#"in, line 3: link "x": `id` is a duplicate"#),
        (INSTANCE.replace(": 1}", ": 4000000000}"), "`count` is 4000000000"),
        (INSTANCE.replace("/1", "/4"), "lightpath-instance/4"),
        (INSTANCE[..60].to_owned(), "in, line 2: the JSON is cut off"),
        (String::new(), "in: the file is empty"),
        ("[".repeat(1_000_000), "nesting"),
        ("Dear reader".to_owned(), "in no format"),
        ("from;to;km\nP;Q;1,234".to_owned(), "--decimal-mark"),
    ];
    for (text, words) in cases {
        let folder = Folder::with(&[("in", &text), ("out", "earlier")]);
        for line in ["plan in -o out", "convert in -o out", "verify in out"] {
            let (out, err) = folder.run(line, 2);
            assert!(out.is_empty() && err.contains(words), "{line}: {err}");
            assert_eq!(folder.read("out"), "earlier");
        }
    }
}

#[test]
fn bad_flags_end_with_2() {
    let folder = Folder::with(&[("links", LINKS)]);
    let cases = [
        ("convert missing", "missing"),
        ("convert links --demands missing", "missing"),
        ("convert links --line-rate 0", "--line-rate"),
        ("convert links --traffic uniform --connections 0", "--connections"),
        ("convert links --traffic random --demands links", "--demands"),
        ("convert links --encoding morse", "morse"),
        ("convert links -o out.gml", "--to"),
        ("plan links -o - --csv -", "two outputs"),
    ];
    for (line, words) in cases {
        let (_, err) = folder.run(line, 2);
        assert!(err.contains(words), "{line}: {err}");
    }
}

#[test]
fn verify_tells_an_invalid_plan_from_an_unreadable_one() {
    let folder = Folder::with(&[("in", INSTANCE)]);
    let (plan, _) = folder.run("plan in --algorithm greedy -o -", 0);
    let cases = [
        (plan.clone(), 0),
        (plan.replace(r#""x""#, r#""z""#), 1),
        (plan.replace("/1", "/4"), 2),
        (plan[..80].to_owned(), 2),
    ];
    for (plan, status) in cases {
        Folder::with(&[("in", INSTANCE), ("plan", &plan)]).run("verify in plan", status);
    }
}

#[test]
fn the_flags_shape_the_instance() {
    let folder = Folder::with(&[("links", LINKS), ("traffic", "from,to,Gbit/s\nOslo,Voss,90")]);
    let instance = folder.json("convert links --demands traffic --line-rate 40 --costs length --node-failures --bidirectional --wavelengths 9");
    assert_eq!(instance["demands"][0]["count"], 3);
    assert_eq!(instance["links"][0]["cost"], 463);
    assert_eq!(instance["wavelengths"], 9);
    assert!(instance["node_failures"] == true && instance["bidirectional"] == true);
    assert_eq!(folder.json("convert nsfnet --node-failures")["node_failures"], true);
}

#[test]
fn generated_traffic_is_the_same_for_every_command_and_the_summary_says_so() {
    let folder = Folder::with(&[("links", LINKS)]);
    let flags = "--traffic random --connections 9 --traffic-seed 5";
    let (summary, _) = folder.run(&format!("plan links {flags} --algorithm greedy -o plan --csv rows"), 0);
    assert!(summary.contains("generated: random, 9 connections from seed 5"), "{summary}");
    assert_eq!(folder.read("rows").lines().count(), 1 + 2 * 9);
    folder.run(&format!("verify links plan {flags}"), 0);
    folder.run(&format!("convert links {flags} -o instance"), 0);
    folder.run("verify instance plan", 0);
    folder.run("verify links plan", 1);
}

#[test]
fn a_file_without_demands_gets_an_empty_plan_and_a_hint() {
    let (out, err) = Folder::with(&[("links", LINKS)]).run("plan links", 0);
    assert!(out.contains("0 of 0 connections") && err.contains("--traffic uniform"), "{out}{err}");
}

#[test]
fn traffic_past_the_limit_is_left_out_by_convert_and_refused_by_plan() {
    let folder = Folder::with(&[("links", LINKS), ("traffic", "from,to,traffic\nOslo,Voss,5e9")]);
    let (out, err) = folder.run("convert links --demands traffic", 0);
    assert!(
        out.contains(r#""demands": []"#) && err.contains("left out") && err.contains("--line-rate"),
        "{err}"
    );
    assert!(folder.run("plan links --demands traffic", 2).1.contains("--line-rate"));
    folder.run("plan links --demands traffic --line-rate 1e9 --algorithm greedy", 0);
}

#[test]
fn convert_writes_the_format_of_the_extension() {
    let folder = Folder::with(&[("links", LINKS)]);
    for (name, words) in [
        ("a.json", "lightpath-instance/1"),
        ("a.GraphML", "<graphml"),
        ("a.dot", "graph {"),
        ("a.geojson", "FeatureCollection"),
    ] {
        assert_eq!(folder.run(&format!("convert links -o {name}"), 0).0, "");
        assert!(folder.read(name).contains(words), "{name}");
    }
    assert_eq!(folder.run("convert links --to dot", 0).0, folder.read("a.dot"));
    assert_eq!(folder.json("convert a.GraphML"), folder.json("convert links"));
}

#[test]
fn a_doubt_names_its_column_and_the_flag_that_settles_it() {
    let links = "from,to,Bridge,duct\nP,Q,Tay,1/2\nP,R,Tay,1/3\nR,Q,,\n";
    let folder = Folder::with(&[("links", links), ("demands", "from,to,count\nP,Q,1")]);
    let stops = [("", "`Bridge`", "--column"), (" --column ignore=bridge", "`duct`", "--risk-separator")];
    for (flags, column, flag) in stops {
        let (_, err) = folder.run(&format!("plan links --demands demands{flags}"), 2);
        assert!(err.contains(column) && err.contains(flag), "{err}");
    }
    let settled = [
        ("ignore=bridge --risk-separator none", 0),
        ("ignore=bridge --risk-separator /", 3),
        ("risks=bridge --risk-separator none", 3),
        ("risks=brigde", 2),
        ("risk=bridge", 2),
        ("bridge", 2),
    ];
    for (flags, status) in settled {
        folder.run(&format!("plan links --demands demands --algorithm greedy --column {flags}"), status);
    }
}

#[test]
fn a_second_file_of_risks_is_an_input() {
    let folder = Folder::with(&[("in", INSTANCE), ("ducts", "duct,fibres\nrail,x + y")]);
    assert!(folder.run("plan in --risks ducts", 3).0.contains("0 of 1 connections"));
    assert!(folder.run("plan in --risks ducts -o ducts", 2).1.contains("it is an input"));
}

#[test]
fn a_table_reaches_grooming() {
    let folder = Folder::with(&[("links", LINKS), ("traffic", "from,to,Service\nOslo,Voss,4x25GE")]);
    let plan = folder.json("plan links --demands traffic --wavelength-capacity 4 --protection none -o -");
    assert_eq!(
        (plan["connections"].as_array().unwrap().len(), &plan["summary"]["wavelength_links"]),
        (4, &1.into())
    );
}

#[test]
fn the_summary_says_what_was_assumed() {
    let folder = Folder::with(&[("links", "from,to,km\nP,Q,5\nP,Q,6"), ("demands", "from,to\nP,Q")]);
    let (out, _) = folder.run("plan links --demands demands --algorithm greedy", 0);
    for words in
        ["one-way", "--bidirectional", "each row is one connection", "by hops", "no limit", "no risks"]
    {
        assert!(out.contains(words), "{words}: {out}");
    }
}

#[test]
fn strict_makes_every_warning_an_error_and_writes_nothing() {
    let folder = Folder::with(&[("in", INSTANCE), ("links", LINKS), ("noted", "from,to,note\nP,Q,new")]);
    let cases = [
        ("convert noted -o out", "`note`"),
        ("plan links -o out", "no demands"),
        ("convert in --to dot -o out", "demands are not written"),
        ("plan in --csv out.xlsx", "will hold CSV"),
        ("simulate in --load 1 --requests 100 --wavelengths 4 --csv out.ods", "will hold CSV"),
    ];
    for (line, words) in cases {
        assert!(folder.run(&format!("{line} --strict"), 2).1.contains(words), "{line}");
        let written = folder.0.path().join(line.rsplit(' ').next().unwrap());
        assert!(!written.exists());
        assert!(folder.run(line, 0).1.contains(words), "{line}");
        fs::remove_file(written).unwrap();
    }
    folder.run("plan in --strict --csv out.csv", 0);
}

//! Several risks in one cell, and risks that are listed with their links.

use lightpath_io::*;

use crate::workbooks::of_tables;
use crate::*;

/// A chain of links with these cells in a column of ducts.
fn table(cells: &[&str]) -> String {
    let row = |(index, cell): (usize, &&str)| {
        format!("n{index},n{},\"{}\"\n", index + 1, cell.replace('"', "\"\""))
    };
    format!("from,to,duct\n{}", cells.iter().enumerate().map(row).collect::<String>())
}

fn names(loaded: &Loaded) -> String {
    risks(loaded.instance()).into_iter().map(|(name, _)| name).collect::<Vec<_>>().join("|")
}

#[test]
fn a_list_is_read_however_it_is_written() {
    let lists = [
        "D1/D2",
        "D1 / D2",
        "D1\\D2",
        "D1+D2",
        "D1 & D2",
        "D1>D2",
        "D1 -> D2",
        "D1 → D2",
        "D1 and D2",
        "D1 AND D2",
        "D1 und D2",
        "D1 D2",
        "D1\nD2",
        "D1, and D2",
        "[D1, D2]",
        "[D1 D2]",
        "{D1; D2}",
        "(D1, D2,)",
        "['D1', 'D2']",
        "[\"D1\",\"D2\"]",
        "['D1' 'D2']",
        "\"D1\" \"D2\"",
        "{'D2', 'D1'}",
        "[[D1], [D2]]",
        "frozenset({'D1', 'D2'})",
        "c(\"D1\", \"D2\")",
        "D1、D2",
        "[D1][D2]",
        "D1/D2/",
        "<D1,D2>",
        "[u'D1', u'D2']",
        "D1=>D2",
    ];
    for list in lists {
        for empty in ["", "[]", "{}", "set()", "''", "[None]", "N/A"] {
            let instance = load(table(&[list, "D1", empty])).into_instance();
            assert_eq!(risks(&instance), [("D1", vec![0, 1]), ("D2", vec![0])], "{list} and {empty}");
        }
    }
}

#[test]
fn the_whole_column_tells_a_list_from_a_name() {
    let cases: [(&[&str], &str); 24] = [
        (&["rail/coast", "coast/tunnel"], "coast|rail|tunnel"),
        (&["A1 B2", "B2 C3"], "A1|B2|C3"),
        (&["D1", "D-1", "d_01", "D1-north"], "D1|D1-north"),
        (&["[7.0, 8.0]", "7"], "7.0|8.0"),
        (&["D1/D2", "D2/D3"], "D1|D2|D3"),
        (&["1 2", "2 3"], "1|2|3"),
        (&["[1 2]", "[]", "[2]"], "1|2"),
        (&["1/2", "2"], "1|2"),
        (&["A+B", "B+C"], "A|B|C"),
        (&["rail/coast", "coast"], "coast|rail"),
        (&["rail coast", "coast", "rail"], "coast|rail"),
        (&["D1/D2", "rail/coast", "rail/tunnel"], "D1|D2|coast|rail|tunnel"),
        (&["North/1 + South/2", "South/2"], "North/1|South/2"),
        (&["Mill Lane & High Street", "Mill Lane"], "High Street|Mill Lane"),
        (&["Duct 1/Duct 2", "Duct 3"], "Duct 1|Duct 2|Duct 3"),
        (&["North/1", "South/1", "South/2"], "North/1|South/1|South/2"),
        (&["Mill Lane", "Park Lane", "Mill Road"], "Mill Lane|Park Lane|Mill Road"),
        (&["Mill Lane; Mill", "Park Lane"], "Mill|Mill Lane|Park Lane"),
        (&["Duct 1", "Duct 2", "Coast", "Coast 2"], "Duct 1|Duct 2|Coast|Coast 2"),
        (&["Tyne & Wear", "Tyne & Wear", "AT&T"], "Tyne & Wear|AT&T"),
        (&["n0/n1", "n1/n2"], "n0/n1|n1/n2"),
        (&["'D1/D2'", "D1"], "D1/D2|D1"),
        (&["St John's; King's Road", "K-12", "K-13"], "King's Road|St John's|K-12|K-13"),
        (&["Old Road (north, deep)", "A7 north", "A7 south"], "Old Road (north, deep)|A7 north|A7 south"),
    ];
    for (cells, expected) in cases {
        assert_eq!(names(&load(table(cells))), expected, "{cells:?}");
    }
}

#[test]
fn a_column_that_stays_unclear_needs_its_separator() {
    let cases: [(&[&str], &str, usize); 10] = [
        (&["D1*D2", "D1"], "*", 2),
        (&["D1-D3", "D2"], "-", 3),
        (&["Mill Lane High Street", "Mill Lane"], " ", 4),
        (&["rail/coast", "rail/tunnel"], "/", 3),
        (&["2031/4", "2031/5"], "/", 3),
        (&["North/1", "North"], "/", 2),
        (&["D1/2", "D2"], "/", 3),
        (&["D1-D2", "D1"], "-", 2),
        (&["rail coast", "rail"], " ", 2),
        (&["Duct 1 & 2", "Duct 2"], "&", 3),
    ];
    for (cells, separator, count) in cases {
        let error = refusal(table(cells));
        assert_says(&error, 2, &format!("`duct` holds \"{}\"", cells[0]));
        assert_eq!(error.setting(), Some(Setting::RiskSeparators));
        let with = |separators: &[&str]| {
            load_with(table(cells), &ReadOptions::new().with_risk_separators(separators.to_vec()))
        };
        assert_eq!(names(&with(&[])), cells.join("|"));
        assert_eq!(risks(with(&[separator]).instance()).len(), count, "{cells:?}");
    }
}

#[test]
fn one_name_under_two_unusual_headings_is_one_risk() {
    let instance = load("from,to,Duct,Shared trench\nP,Q,D1,\nQ,R,D2,D1").into_instance();
    assert_eq!(risks(&instance), [("D1", vec![0, 1]), ("D2", vec![1])]);
}

#[test]
fn an_edge_may_nest_its_risks() {
    let expected = [("7", vec![0, 1]), ("8", vec![0])];
    let in_gml = [
        "srlg [ id 7 ] srlg [ id 8 ]",
        "srlg [ id 7 id 8 ]",
        "srlg [ 7 8 ]",
        "srlg \"7 8\"",
        "srlgs [ srlg [ id 7 name \"river\" probability 0.1 ] srlg [ id 8 ] ]",
        "risks [ item 7 item 8 ]",
        "data [ srlg 7 srlg 8 ]",
    ];
    for risks_of_edge in in_gml {
        let gml = format!(
            "graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 {risks_of_edge} ] \
             edge [ source 1 target 2 srlg 7 ] edge [ source 1 target 2 srlg [ ] ] ]"
        );
        assert_eq!(risks(load(gml).instance()), expected, "{risks_of_edge}");
    }
    let json = |fields: &str| {
        format!(
            r#"{{"nodes": [1, 2], "edges": [{{"source": 1, "target": 2, {fields}}}, {{"source": 1, "target": 2, "srlg": 7}}]}}"#
        )
    };
    for fields in
        [r#""srlg": [[7], [8]]"#, r#""srlgs": [{"id": 7}, {"id": 8}]"#, r#""physical": {"ducts": "7+8"}"#]
    {
        assert_eq!(risks(load(json(fields)).instance()), expected, "{fields}");
    }
    assert_doubts(parse(json(r#""srlg": {"7": 0.1, "8": 0.2}"#)), "srlg");
}

#[test]
fn a_graph_may_list_its_risks_beside_its_edges() {
    let json = |fields: &str| {
        format!(
            r#"{{"nodes": ["P", "Q", "R"], {fields}, "edges": [{{"source": "P", "target": "Q", "id": "a"}},
            {{"source": "Q", "target": "R", "id": "b"}}, {{"source": "R", "target": "P", "id": "c"}}]}}"#
        )
    };
    let lists = [
        r#""graph": {"srlgs": {"rail": ["a", "c"]}}"#,
        r#""ducts": [{"name": "rail", "links": ["a", "c"]}]"#,
        r#""risks": [{"id": "rail", "edges": [["Q", "P"], {"source": "P", "target": "R"}]}]"#,
    ];
    for fields in lists {
        assert_eq!(risks(load(json(fields)).instance()), [("rail", vec![0, 2])], "{fields}");
    }
    assert_says(&refusal(json(r#""graph": {"srlgs": [[0, 1]]}"#)), 1, r#"unknown link "0""#);
    assert_doubts(parse(json(r#""srlgs": [{"id": 1, "nodes": ["P"]}]"#)), "srlgs");
    assert_doubts(parse(json(r#""demands": [{"source": "P", "target": "Q"}]"#)), "demands");
    let gml = r#"graph [ node [ id 1 ] node [ id 2 ] edge [ id 5 source 1 target 2 ] edge [ id 6 source 1 target 2 ]
                 srlg [ id "rail" edge 5 edge 6 ] ]"#;
    assert_eq!(risks(load(gml).instance()), [("rail", vec![0, 1])]);
}

#[test]
fn a_listed_risk_keeps_its_weight_and_its_times() {
    let ducts = r#""ducts": [{"id": "rail", "links": ["F1"], "failure_weight": 3, "mttf_hours": 9000,
        "mttr_hours": 30, "owner": "us"}]"#;
    let json = format!(
        r#"{{"nodes": ["P", "Q"], "edges": [{{"source": "P", "target": "Q", "id": "F1"}}], {ducts}}}"#
    );
    let gml = r#"graph [ node [ id 1 ] node [ id 2 ] edge [ id 5 source 1 target 2 ]
                 srlg [ id "rail" edge 5 failure_weight 3 mttf_hours 9000 mttr_hours 30 owner "us" ] ]"#;
    let as_second_file = load_with(FIBRES, &ReadOptions::new().with_risks_bytes(format!("{{{ducts}}}")));
    for loaded in [load(&json), load(gml), as_second_file] {
        let risk = &loaded.instance().network().risks()[0];
        assert_eq!(
            (risk.failure_weight(), risk.mttf_hours(), risk.mttr_hours()),
            (3.0, Some(9000.0), Some(30.0))
        );
        assert!(warns(&loaded, WarningKind::Dropped, "`owner`"));
    }
    assert!(refusal(json.replace("9000", r#""often""#)).to_string().contains("mttf_hours"));
}

const FIBRES: &str = "Fibre ID,from,to\nF1,P,Q\nF2,Q,R\nF3,R,P";

#[test]
fn a_sheet_or_a_second_file_may_list_each_duct_with_its_fibres() {
    let tables = [
        "Duct,Fibres\nrail,F1; F3\ncoast,F2",
        "Duct,Fibres\nrail,f1 and F3\ncoast,F2",
        "Duct,Fibres\nrail,F1/F3\ncoast,F2",
        "Duct,Fibres\nrail,F1,F3\ncoast,F2",
        "Duct,Fibres\nrail,P-Q P-R\ncoast,R - Q",
        "SRLG ID,Owner,Member links\nrail,us,F1 F3\ncoast,them,F2",
        "Duct,Fibre 1,Fibre 2\nrail,F1,F3\ncoast,F2",
        "Duct,Fibre\nrail,F1\ncoast,F2\nrail,F3",
        "Fibre,Ducts\nF1,rail\nF2,coast\nF3,rail",
        "Name,Links\nrail,F1+F3\ncoast,F2",
        "Duct,From,To,Fibres\nrail,X,Y,F1; F3\ncoast,Y,Z,F2",
        "Duct,From,To\nrail,P,Q\ncoast,R,Q\nrail,P,R",
    ];
    let expected = [("rail", vec![0, 2]), ("coast", vec![1])];
    for table in tables {
        assert_eq!(
            risks(load(of_tables(&[("Ducts", table), ("Fibres", FIBRES)])).instance()),
            expected,
            "{table}"
        );
    }
    let others = [
        "rail,F1,F3\ncoast,F2",
        "rail: F1 F3\ncoast: F2",
        r#"{"srlgs": {"rail": ["F1", "F3"], "coast": ["F2"]}}"#,
        r#"{"format": "lightpath-instance/1", "risks": [{"id": "rail", "links": ["F1", "F3"]}, {"id": "coast", "links": ["F2"]}]}"#,
    ];
    for second in tables.into_iter().chain(others) {
        assert_eq!(
            risks(load_with(FIBRES, &ReadOptions::new().with_risks_bytes(second)).instance()),
            expected,
            "{second}"
        );
    }
    let with_demands = of_tables(&[("Demands", "from,to\nP,Q"), ("Sheet2", tables[0])]);
    assert_eq!(
        risks(load_with(FIBRES, &ReadOptions::new().with_demands_bytes(with_demands)).instance()),
        expected
    );
}

#[test]
fn listed_risks_join_those_that_the_links_name() {
    let with = |second| {
        parse_instance(
            b"id,from,to,cable\n1,P,Q,K1\n2,Q,R,K1\n3,R,P,K2",
            &ReadOptions::new().with_risks_bytes(second),
        )
    };
    assert_eq!(risks(with("cable,link\nk2,1").unwrap().instance()), [("K1", vec![0, 1]), ("K2", vec![0, 2])]);
    assert_eq!(risks(with("duct,cables\nrail,K1 K2").unwrap().instance())[2], ("rail", vec![0, 1, 2]));
    assert_says(&with("duct,fibres\nrail,1\ncoast,2; 9").unwrap_err(), 3, r#"unknown link "9""#);
    assert_says(&with("duct,fibres\nrail,1-3").unwrap_err(), 2, r#"unknown link "1-3""#);
    assert_says(&with("duct,fibres\nrail,1\n,2").unwrap_err(), 3, "`duct` is empty");
    assert_eq!(refusal("duct,fibres\nrail,1").setting(), Some(Setting::RisksFile));
}

//! Lists without a header, and matrices.

use lightpath_io::*;

use crate::workbooks::of_tables;
use crate::*;

#[track_caller]
fn assert_links(text: &str, expected: &[&str]) {
    let found = parse(text).map(|loaded| links(loaded.instance())).map_err(|error| error.to_string());
    assert_eq!(found, Ok(expected.iter().map(ToString::to_string).collect()), "{text}");
}

#[test]
fn a_list_of_edges_needs_no_header() {
    let rows = "1 2 40.5\n2 3 50\n3 4 60\n4 1 70\n";
    let forms = [
        rows.to_owned(),
        rows.replace(' ', "\t"),
        rows.replace(' ', ","),
        rows.replace(' ', ", "),
        rows.replace(' ', ";").replace('.', ","),
        rows.replace('.', ","),
        rows.replace(' ', "   ").replace('\n', " \t\n  "),
        rows.replace(' ', "\t").replace("\t50", "\t\t50"),
        rows.replace(" 4", "\t4"),
        rows.replace('\n', ";\n"),
        rows.replace('\n', " km # as built, 2030\n"),
        format!("# made up, by us\n% a second remark\n{}// end", rows.replace("3 4", "# half way\n3 4")),
        format!("4\n4\n{rows}"),
        format!("4 4\n{rows}"),
        format!("4\n{rows}"),
        format!("4,4\n{}", rows.replace(' ', ",")),
        format!("Ring of four sites\n\n{rows}"),
        format!("from to km\n{rows}"),
        format!("from\tto\tkm\n{rows}"),
        "[(1, 2, 40.5), (2, 3, 50), (3, 4, 60), (4, 1, 70)]".to_owned(),
        format!("src  dst  length (km)\n{rows}"),
        format!("\"Node A\" \"Node B\" km\n{rows}"),
        format!("# source, target, km\n4 4\n{rows}"),
        "[[1, 2, 40.5], [2, 3, 50], [3, 4, 60], [4, 1, 70]]".to_owned(),
        "1.0e+00 2.0e+00 4.05e+01\n2.0e+00 3.0e+00 5.0e+01\n3.0e+00 4.0e+00 6.0e+01\n4.0e+00 1.0e+00 7.0e+01"
            .to_owned(),
    ];
    for form in forms {
        assert_links(&form, &["1 2 40.5", "2 3 50", "3 4 60", "4 1 70"]);
    }
    assert_links("0 1 40\n1 2 50\n2 0 60", &["0 1 40", "1 2 50", "2 0 60"]);
    assert_links("0\t1\t704.130\n1\t0\t704.130", &["0 1 704.13"]);
    assert_links("0 1 2\n1 2 3\n2 3 4", &["0 1 2", "1 2 3", "2 3 4"]);
    assert_links("3 3\n1 2\n2 3\n3 1", &["1 2", "2 3", "3 1"]);
    assert_links("A B\nB C\nC A", &["A B", "B C", "C A"]);
    assert_links("A,B,40\nB,C,50", &["A B 40", "B C 50"]);
    assert_links("Oslo,Bergen\nBergen,Voss", &["Oslo Bergen", "Bergen Voss"]);
    assert_links(
        "New York\tBoston\t300\nBoston\tSan Luis Obispo\t4000",
        &["New York Boston 300", "Boston San Luis Obispo 4000"],
    );
    assert_links("\"New York\" Boston 300", &["New York Boston 300"]);
}

#[test]
fn numbered_nodes_are_in_order_and_as_many_as_their_count() {
    assert_eq!(nodes(load("10 2\n2 1").instance()), ["1", "2", "10"]);
    assert_eq!(nodes(load("4 2\n1 2 9\n4 2 9").instance()), ["1", "2", "3", "4"]);
    assert_eq!(load(file("counted.txt")).format(), Format::SpacedText);
}

#[test]
fn the_columns_of_a_list_without_a_header_are_numbers() {
    let text = "1 P Q 40 rail\n2 Q R 50 rail";
    assert_doubts(parse("P Q 40 8\nQ R 50 8"), "column 4");
    assert_doubts(parse("A B D1\nB C D1\nC A D2"), "column 3");
    assert_doubts(parse("# u v capacity\n1 2 8\n2 3 8"), "capacity");
    assert_doubts(parse("1 1 2\n2 2 3\n3 1 3\n4 3 4"), "from=2");
    let roles = [ColumnRole::Id, ColumnRole::From, ColumnRole::To, ColumnRole::Cost, ColumnRole::Risks];
    let options = roles
        .into_iter()
        .zip(1..)
        .fold(ReadOptions::new(), |options, (role, n)| options.with_column(role, n.to_string()));
    let instance = load_with(text, &options).into_instance();
    assert_eq!(
        (links(&instance), risks(&instance)),
        (vec!["P Q".to_owned(), "Q R".to_owned()], vec![("rail", vec![0, 1])])
    );
    assert_eq!(instance.network().links()[1].cost(), 50.0);
}

#[test]
fn a_list_that_does_not_add_up_is_refused() {
    let cases = [
        (edited("counted.txt", "1 3 300\n", ""), 2, "cut off"),
        (edited("min-rwa.txt", "3 1\n", ""), 1, "cut off"),
        ("3 3 80\n1 2 40\n2 3 50\n3 1 60".to_owned(), 1, "neither a link"),
        ("0 1 1\n1 0 1\n1 1 0\n0 5 5\n5 0 5\n5 5 0".to_owned(), 1, "to itself"),
        ("1 2 40\n2 3\n3 1 60".to_owned(), 2, "line up"),
        ("Boston Salem 25\nNew York Boston 300".to_owned(), 2, "line up"),
        ("Node A Node B km\n1 2 40 7".to_owned(), 1, "more words"),
    ];
    for (text, line, words) in cases {
        assert_says(&refusal(text), line, words);
    }
}

#[test]
fn the_min_rwa_form_has_arcs_and_requests() {
    let instance = load(file("min-rwa.txt")).into_instance();
    assert_eq!(links(&instance), ["0 1", "1 2", "2 3", "3 0"]);
    assert_eq!(demands(&instance), ["0 2 1", "0 2 1", "3 1 1"]);
    let again = load_with(file("min-rwa.txt"), &ReadOptions::new().with_demands_bytes(file("min-rwa.txt")));
    assert_eq!(again.instance(), &instance);
}

#[test]
fn networkx_writes_the_attributes_of_an_edge_in_braces() {
    let instance = load(file("networkx.txt")).into_instance();
    assert_eq!(links(&instance), ["Ulm Hof 255", "Hof Köln 350.5", "Köln Ulm"]);
    assert_eq!(risks(&instance), [("1", vec![0]), ("2", vec![0, 1])]);
    assert_says(&refusal(edited("networkx.txt", " {}", "")), 3, "expected two nodes");
}

#[test]
fn a_bare_matrix_gives_links() {
    let rows = "0 40 _ 70\n40 0 50 _\n_ 50 0 60\n70 _ 60 0\n";
    let mut forms = Vec::from(
        ["0", "Inf", "inf", "-", "-1", "NaN", "∞", "99999", "0.0"].map(|none| rows.replace('_', none)),
    );
    forms.extend([
        rows.replace(' ', ",").replace('_', ""),
        rows.replace(' ', "\t").replace('_', ""),
        ",40,,70\n40,,50,\n,50,,60\n70,,60,".to_owned(),
        "n/a,40,0,70\n40,0,50,0\n0,50,0,60\n70,0,60,0".to_owned(),
        ",40,,70\n,,50,\n,,,60\n,,,".to_owned(),
        "0 40 0 70\n0 0 50 0\n0 0 0 60\n0 0 0 0".to_owned(),
        format!("# made up\n4\n{}", rows.replace('_', "0")),
        format!("Distances of our ring in km\n{}", rows.replace('_', "0")),
        format!("0,1,2,3\n{}", rows.replace('_', "0").replace(' ', ",")),
        format!("[{}]", rows.trim().replace('_', "Inf").replace('\n', "; ")),
        format!("[[{}]]", rows.trim().replace('_', "0").replace(' ', ", ").replace('\n', "],\n [")),
    ]);
    for form in forms {
        assert_links(&form, &["0 1 40", "0 3 70", "1 2 50", "2 3 60"]);
    }
    assert_links("0\n40 0\n60 50 0", &["1 0 40", "2 0 60", "2 1 50"]);
    assert_links(",40,60\n40,,50\n60,50,", &["0 1 40", "0 2 60", "1 2 50"]);
    assert_links("Inf 40 60\n40 Inf 50\n60 50 Inf", &["0 1 40", "0 2 60", "1 2 50"]);
    assert_links("0 1 1\n1 0 0\n1 0 0", &["0 1", "0 2"]);
    assert_links("1 1 1\n1 1 0\n1 0 1", &["0 1", "0 2"]);
    let costs = load_with("0 7 0\n7 0 9\n0 9 0", &with_column(ColumnRole::Cost, "matrix")).into_instance();
    assert_eq!((links(&costs)[1].as_str(), costs.network().links()[1].cost()), ("1 2", 9.0));
}

#[test]
fn a_labelled_matrix_gives_links() {
    let forms = [
        &file("distances.txt"),
        "km,Ulm,Hof,Köln\nUlm,0,255,\nHof,255,0,350.5\nKöln,,350.5,0",
        ";Ulm;Hof;Köln\nUlm;-;255;x\nHof;;-;350,5\nKöln;;;-",
        "Distance (m),ULM,Hof,Köln\nUlm,0,255000,0\nHof,255000,0,350500\nKöln,0,350500,0",
        "Ulm,Hof,Köln\n0,255,0\n255,0,350.5\n0,350.5,0",
        "Hof Ulm Köln\nUlm 255 0 0\nHof 0 255 350.5\nKöln 350.5 0 0",
        "Ulm 0 255 0\nHof 255 0 350.5\nKöln 0 350.5 0",
        "\"Ulm\",\"Hof\",\"Köln\"\n\"Ulm\",0,255,NA\n\"Hof\",255,0,350.5\n\"Köln\",NA,350.5,0",
    ];
    for form in forms {
        assert_links(form, &["Ulm Hof 255", "Hof Köln 350.5"]);
    }
    assert_links(",A,B,C\nA,,x,x\nB,x,,\nC,x,,", &["A B", "A C"]);
    assert_links(",1,2,3\n1,,5,\n2,5,,6\n3,,6,", &["1 2 5", "2 3 6"]);
    assert!(warns(&load(",P,Q\nP,0,5\nQ,6,0"), WarningKind::Assumed, "5 from \"P\" to \"Q\", but 6 back"));
    assert!(warns(&load(",P,Q,R\nP,0,5,0\nQ,5,0,6\nRR,0,6,0"), WarningKind::Name, "\"RR\" is on one side"));
    assert_eq!(refusal(file("matrix.csv")).setting(), Some(Setting::DemandsFile));
    let book = of_tables(&[("Traffic", "0,2\n3,0"), ("Distances", ",P,Q\nP,0,5\nQ,5,0")]);
    let instance = load(book).into_instance();
    assert_eq!(
        (links(&instance), demands(&instance)),
        (vec!["P Q 5".to_owned()], vec!["P Q 2".to_owned(), "Q P 3".to_owned()])
    );
}

#[test]
fn bare_traffic_calls_the_nodes_by_position() {
    let with = |links: &str, traffic: &str| {
        let loaded = parse_instance(links.as_bytes(), &ReadOptions::new().with_demands_bytes(traffic));
        loaded.map(|loaded| demands(loaded.instance()))
    };
    let matrix = "0 2 0\n0 0 0\n1 0 0";
    assert_eq!(with("from,to\nUlm,Hof\nHof,Köln", matrix).unwrap(), ["Ulm Hof 2", "Köln Ulm 1"]);
    assert_eq!(with("from,to\n3,1\n1,2", matrix).unwrap(), ["1 2 2", "3 1 1"]);
    assert_eq!(with("from,to\nN10,N9\nN9,N2", matrix).unwrap(), ["N2 N9 2", "N10 N2 1"]);
    assert_eq!(with("0 1\n1 2", ",2,1\n2,,3\n1,3,").unwrap().len(), 6);
    assert_eq!(with("0 1\n1 2", "# Gbit/s\n0 200 0\n0 0 0\n0 0 0").unwrap(), ["0 1 2"]);
    assert_eq!(with("0 1\n1 2", "0 1 5\n1 2 3\n2 0 4").unwrap(), ["0 1 5", "1 2 3", "2 0 4"]);
    assert_says(&with("from,to\nP,Q", matrix).unwrap_err(), 1, "has 3 of them where the network has 2");
}

#[test]
fn a_file_that_nothing_reads_is_told_its_likeliest_format() {
    let cases: [(&[u8], &str); 11] = [
        (b"graph G {\n a -- b;\n b -- c;\n}", "DOT"),
        (b"*Vertices 2\n1 \"a\"\n2 \"b\"\n*Edges\n1 2", "Pajek"),
        (b"c made up\np edge 2 1\ne 1 2", "DIMACS"),
        (b"nodes:\n  - a\n  - b", "YAML"),
        (b"node [ id 1 ]\nnode [ id 2 ]", "GML"),
        (b"made up\nNODES (\n a\n)", "SNDlib"),
        (b"<gexf/>", "GEXF"),
        (b"<!doctype html><p>Not found", "web page"),
        (br#"{"type": "FeatureCollection", "features": []}"#, "GeoJSON"),
        (b"\x93NUMPY\x01\0", "NumPy"),
        (b"Lahto;Maali;Pituus\nOulu;Kemi;105", "`Lahto`, `Maali`, `Pituus`"),
    ];
    for (bytes, words) in cases {
        let error = refusal(bytes);
        assert!(
            error.kind() == ReadErrorKind::UnknownFormat && error.to_string().contains(words),
            "{words}: {error}"
        );
    }
}

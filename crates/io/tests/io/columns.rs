//! Headings and attributes: each that may hold a risk or a limit is read, or stops the reading.

use lightpath_io::*;

use crate::workbooks::of_tables;
use crate::*;

/// Three links with these values under one heading, as a table and as each sort of graph.
fn forms(heading: &str, values: [&str; 3]) -> [String; 3] {
    let each = |row: &dyn Fn(&str, &str, &str) -> String| {
        [("P", "Q"), ("P", "R"), ("R", "Q")]
            .iter()
            .zip(values)
            .map(|((a, b), value)| row(a, b, value))
            .collect::<Vec<_>>()
    };
    let rows = each(&|a, b, value| format!("{a},{b},{value}")).join("\n");
    let objects =
        each(&|a, b, value| format!(r#"{{"source": "{a}", "target": "{b}", "{heading}": "{value}"}}"#))
            .join(",");
    let edges =
        each(&|a, b, value| format!("<edge source='{a}' target='{b}'><data key='k'>{value}</data></edge>"))
            .concat();
    [
        format!("from,to,{heading}\n{rows}"),
        format!(r#"{{"nodes": ["P", "Q", "R"], "edges": [{objects}]}}"#),
        format!(
            "<graphml><key id='k' attr.name='{heading}'/><graph><node id='P'/><node id='Q'/><node id='R'/>{edges}</graph></graphml>"
        ),
    ]
}

#[test]
fn a_heading_of_risks_is_told_by_its_words() {
    let headings = "Shared duct|Ducts used|Duct (civil works)|sharedDuctID|DUCT_IDS|ductbank|Subduct no.|Railway conduit|\
                    SRLG membership|srlg_list|SRLGs|Shared Risk Link Groups|risk-group-name|Trench ref|Fibre cable|\
                    Cable #|Kabelkanal|Trassen-ID|Leerrohr Nr.|N° de fourreau|Canalización|Cavidotto|管道编号|Кабель";
    for heading in headings.split('|') {
        for text in forms(heading, ["D1", "D1", "D2"]) {
            assert_eq!(risks(load(&text).instance()), [("D1", vec![0, 1]), ("D2", vec![2])], "{text}");
        }
    }
}

#[test]
fn a_column_that_may_hold_a_risk_or_a_limit_stops_the_reading() {
    let cases = [
        (
            "Shared with|Bridge|Failure domain|Right of way|Kabelweg|Schutzrohr|Physical route|Duct notes|Diverse from",
            ["L2", "L1", ""],
        ),
        ("Shared duct|Risk", ["yes", "yes", "no"]),
        ("Duct north|in_shared_trench", ["1", "1", "0"]),
        ("Path", ["Duct 7", "Duct 7", "aerial"]),
        (
            "capacity|Capacity (Gbit/s)|bandwidth|Speed|Used channels|Number of blocked wavelengths",
            ["8", "8", "4"],
        ),
        ("Wavelengths", ["C band", "C band", "L band"]),
    ];
    for (headings, values) in cases {
        for heading in headings.split('|') {
            for text in forms(heading, values) {
                assert_doubts(parse(&text), heading);
                let loaded = load_with(&text, &with_column(ColumnRole::Ignore, heading));
                assert_eq!((risks(loaded.instance()), loaded.warnings()), (vec![], &[][..]), "{text}");
            }
        }
    }
    assert_doubts(parse("from,to,SRLG 1,SRLG 2\nP,Q,1,0\nQ,R,1,1"), "SRLG 2");
    assert_doubts(parse("graph [ node [ id 1 srlg 4 ] ]"), "srlg");
}

#[test]
fn a_column_that_gives_no_such_sign_gets_a_warning() {
    let headings = "Owner|Product|Conductor|Applicable|Cable type|Duct owner|Number of ducts|Risk score|Fibre count|\
                    Loss (dB/km)|Channel spacing (GHz)|Wavelength (nm)|Year|weight|Notes|\
                    Dispersion (ps/nm)|Height (m)|Fit for purpose|Maintenance frequency|Number of cuts";
    for heading in headings.split('|') {
        for text in forms(heading, ["4", "4", "7"]) {
            let loaded = load(&text);
            assert!(warns(&loaded, WarningKind::Dropped, &format!("`{heading}`")), "{text}");
            assert_eq!(loaded.instance(), load("from,to\nP,Q\nP,R\nR,Q").instance(), "{text}");
        }
    }
    for values in [["", "-", ""], ["no", "no", "no"]] {
        assert!(forms("Shared with", values).iter().all(|text| parse(text).is_ok()));
    }
    let zoo =
        edited("zoo.gml", "source 3", r#"LinkSpeed "10" LinkSpeedUnits "G" LinkSpeedRaw 1e10 source 3"#);
    assert!(warns(&load(zoo), WarningKind::Dropped, "`LinkSpeed`"));
}

#[test]
fn the_options_say_what_a_column_means() {
    for text in forms("weight", ["5", "6", "7"]) {
        let network = |role| load_with(&text, &with_column(role, "WEIGHT")).into_instance();
        assert_eq!(network(ColumnRole::Cost).network().links()[2].cost(), 7.0);
        assert_eq!(links(&network(ColumnRole::Length)), ["P Q 5", "P R 6", "R Q 7"]);
        assert_eq!(risks(&network(ColumnRole::Risks)).len(), 3);
        assert_eq!(network(ColumnRole::Id).network().links()[0].name(), "5");
        assert_doubts(parse_instance(text.as_bytes(), &with_column(ColumnRole::Cost, "wieght")), "wieght");
        assert_doubts(parse_instance(text.as_bytes(), &with_column(ColumnRole::Traffic, "weight")), "weight");
    }
    let options = with_column(ColumnRole::From, "here").with_column(ColumnRole::To, "there");
    let options = options.with_column(ColumnRole::Length, "Dug (m)");
    assert_eq!(links(load_with("there,km,here,Dug (m)\nP,1,Q,1500", &options).instance()), ["Q P 1.5"]);
    let options = with_column(ColumnRole::Name, "town").with_column(ColumnRole::Ignore, "srlg");
    assert_eq!(
        nodes(load_with(r#"graph [ node [ id 1 label "x" town "Ulm" srlg 4 ] ]"#, &options).instance()),
        ["Ulm"]
    );
}

#[test]
fn a_role_applies_to_the_tables_that_can_have_it() {
    let options = with_column(ColumnRole::Count, "size").with_column(ColumnRole::Wavelengths, "size");
    let instance =
        load_with("from,to,size\nP,Q,8", &options.with_demands_bytes("from,to,size\nP,Q,3")).into_instance();
    assert_eq!((instance.network().wavelengths(), instance.connection_count()), (Some(8), 3));
}

#[test]
fn every_role_is_parsed_from_its_name() {
    for &role in ColumnRole::ALL {
        assert_eq!(role.name().replace('-', "_").parse(), Ok(role));
    }
}

#[test]
fn ends_and_lengths_are_told_in_other_languages() {
    for header in [
        "Von;Nach;Länge (km)",
        "Origine;Destination;Longueur",
        "Nodo origen;Nodo destino;Distancia (km)",
        "i;j;Total km",
    ] {
        assert_eq!(links(load(format!("{header}\nP;Q;12,5")).instance()), ["P Q 12.5"], "{header}");
    }
}

#[test]
fn the_rows_of_one_fibre_are_one_link() {
    for heading in [
        "Fibre ID",
        "fiber_name",
        "Fibre",
        "Span ref",
        "Link no.",
        "Faser",
        "Fibre pair",
        "Fibre label",
        "Dark fibre ref",
    ] {
        let instance =
            load(format!("{heading},A end,Z end,Duct\nF1,P,Q,D1\nF1,Q,P,D2\nF2,P,Q,D3")).into_instance();
        assert_eq!(risks(&instance), [("D1", vec![0]), ("D2", vec![0]), ("D3", vec![1])], "{heading}");
        assert_eq!(instance.network().links()[1].name(), "F2");
    }
    let gml = r#"graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 fibre_id "F1" duct 7 ]
                 edge [ source 1 target 2 fibre_id "F1" duct 8 ] ]"#;
    assert_eq!(risks(load(gml).instance()), [("7", vec![0]), ("8", vec![0])]);
    let count = |text| load(text).instance().network().link_count();
    assert_eq!(count("id,Fibre ID,from,to,duct\n1,F1,P,Q,D1\n2,F1,P,Q,D2"), 1);
    assert_eq!(count("Fibre no,from,to,duct\n1,P,Q,D1\n1,P,Q,D2\n2,P,Q,D3\n1,Q,R,D4"), 3);
    assert_doubts(parse("Circuit ID,from,to,duct\nC1,P,Q,D1\nC1,P,Q,D2"), "Circuit ID");
    assert_eq!(count("from,to,Span\nP,Q,80\nP,Q,80"), 2);
    assert_eq!(count("from,to,Fibre,duct\nP,Q,SMF,D1\nP,Q,SMF,D2"), 2);
    // Here the column is the type of fibre.
    assert_eq!(count("from,to,Fibre\nP,Q,G.652\nP,Q,G.652\nQ,R,G.652"), 3);
}

#[test]
fn the_sections_of_a_fibre_add_up_unless_each_row_repeats_its_length() {
    let length = |rows: &str| links(load(format!("Fibre ID,from,to,km,duct\n{rows}")).instance());
    assert_eq!(length("F,P,Q,40,D1\nF,P,Q,40,D2"), ["P Q 40"]);
    assert_eq!(length("F,P,Q,10,D1\nF,P,Q,10,D2\nF,P,Q,25,D3"), ["P Q 45"]);
    assert_eq!(length("F,P,Q,40,D1\nF,Q,P,41,D1"), ["P Q 41"]);
}

#[test]
fn a_cost_of_zero_throughout_counts_as_absent() {
    for text in forms("cost", ["0", "0.0", ""]) {
        let loaded = load(text);
        assert!(loaded.instance().network().links().iter().all(|link| link.cost() == 1.0));
        assert!(warns(&loaded, WarningKind::Dropped, "`cost` is 0"));
    }
    assert_says(&refusal("from,to,cost\nP,Q,2\nQ,R,0"), 3, "`cost` is 0");
}

#[test]
fn a_sheet_that_may_hold_risks_or_traffic_is_not_passed_over() {
    let book = |name, table| of_tables(&[("Links", "id,from,to\nF1,P,Q\nF2,P,Q"), (name, table)]);
    assert_doubts(parse(book("Ducts", "Duct,F1,F2\nrail,x,x")), "Ducts");
    assert_doubts(parse(book("Civil works", "Duct,Holds\nrail,F1 F2")), "Civil works");
    assert_doubts(parse(book("Traffic", "here,there\nP,Q")), "Traffic");
    assert!(parse(book("Ducts", "Duct,Owner,Length (km)\nrail,us,4")).is_ok());
    let ignored = load_with(book("Ducts", "Duct,F1,F2\nrail,x,x"), &with_column(ColumnRole::Ignore, "ducts"));
    assert_eq!(risks(ignored.instance()), []);
}

#[test]
fn a_length_may_say_how_it_was_found() {
    for heading in
        ["Computed Length (km)", "OTDR distance [km]", "Measured fibre length (km)", "Longueur calculée (km)"]
    {
        for text in forms(heading, ["4", "4", "7"]) {
            assert_eq!(links(load_with(&text, &ReadOptions::new().with_strict(true)).instance())[2], "R Q 7");
        }
    }
    let guessed = load("from,to,Leitungslänge (km)\nP,Q,7");
    assert!(
        links(guessed.instance()) == ["P Q 7"]
            && warns(&guessed, WarningKind::Assumed, "is read as the length")
    );
    assert_eq!(
        links(load("from,to,Air distance (km),Actual fibre length (km)\nP,Q,7,9").instance()),
        ["P Q 9"]
    );
    assert_eq!(links(load("from,to,Aerial length (km)\nP,Q,7").instance()), ["P Q"]);
    assert_eq!(links(load("from,to,Extent\nP,Q,7 km").instance()), ["P Q 7"]);
    assert_doubts(parse("from,to,Computed km,Estimated km\nP,Q,7,9"), "Estimated km");
    assert_says(&refusal("from,to,Computed km\nP,Q,7\nQ,R,tbd"), 3, "\"tbd\"");
}

#[test]
fn what_the_owner_calls_a_link_is_its_id() {
    let names = |text: &str| {
        Vec::from_iter(load(text).instance().network().links().iter().map(|link| link.name().to_owned()))
    };
    for heading in [
        "Circuit ID",
        "CID",
        "Carrier circuit ref",
        "Service no.",
        "Segment ID",
        "asset_id",
        "Leitungsnummer",
        "UUID",
    ] {
        for text in forms(heading, ["X7", "X3", "X5"]) {
            assert_eq!(names(&text), ["X7", "X3", "X5"], "{text}");
        }
    }
    for heading in ["No.", "Line no", "Index", "Site ref", "Port A circuit ID"] {
        assert_eq!(names(&format!("{heading},from,to\n1,P,Q\n2,P,Q")), ["P-Q", "P-Q-2"], "{heading}");
    }
    assert_eq!(names("Circuit ID,from,to\nX,P,Q\nX,Q,R"), ["P-Q", "Q-R"]);
    assert_eq!(names("Order no,Circuit ID,Fibre ID,from,to\n1,X,F,P,Q"), ["F"]);
    assert_eq!(names("Order no,Circuit ID,from,to\n1,X,P,Q"), ["X"]);
}

#[test]
fn a_number_with_a_zero_fraction_is_the_same_node() {
    let lists = [
        "from,to\n0.0,1\n1.0,2\n2.00,0",
        "from,to\n0.0e+00,1\n1.000E+00,2\n2,0",
        "from;to\n0,0;1\n1,0;2\n2,0;0",
        "0.0 1 {}\n1.0 2 {}\n2.0 0 {}",
    ];
    for text in lists {
        assert_eq!(links(load(text).instance()), ["0 1", "1 2", "2 0"], "{text}");
    }
    let options = ReadOptions::new()
        .with_demands_bytes("from,to,count\n1,2.0,3")
        .with_risks_bytes("duct,from,to\nrail,2.0,1");
    let instance = load_with("from,to\n1.0,2\n1.1,1.10", &options).into_instance();
    assert_eq!(
        (nodes(&instance), demands(&instance)),
        (vec!["1.0", "2", "1.1", "1.10"], vec!["1.0 2 3".into()])
    );
    assert_eq!(risks(&instance), [("rail", vec![0])]);
}

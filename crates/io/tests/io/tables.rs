use lightpath_io::*;

use crate::*;

fn with_demands(table: &str) -> Result<Loaded, ReadError> {
    parse_instance(file("links.csv").as_bytes(), &ReadOptions::new().with_demands_bytes(table))
}

#[test]
fn a_link_without_a_cost_beside_others_gets_a_warning() {
    let costs = |table: &str| {
        let loaded =
            lightpath_io::parse_instance(table.as_bytes(), &lightpath_io::ReadOptions::new()).unwrap();
        loaded.warnings().iter().filter(|warning| warning.to_string().contains("has no cost")).count()
    };
    assert_eq!(costs("from,to,cost\nA,B,5\nB,C,\n"), 1);
    assert_eq!(costs("from,to,cost\nA,B,5\nB,C,1\n") + costs("from,to\nA,B\nB,C\n"), 0);
}

#[test]
fn a_list_of_links_gives_lengths_and_ducts() {
    let instance = load(file("links.csv")).into_instance();
    assert_eq!(
        links(&instance),
        ["Oslo Bergen 463.5", "Bergen Bodø 1380.25", "Bodø Hamar 1070", "Hamar Oslo 126.8"]
    );
    assert_eq!(risks(&instance), [("rail", vec![0, 3]), ("coast", vec![1])]);
}

#[test]
fn a_list_as_people_save_it_is_the_same() {
    let clean = file("links.csv");
    let european = clean.replace(',', ";").replace('.', ",");
    let forms = [
        european.replace("1380", "1.380").replace("1070", "1.070"),
        european.replace("1380", "1\u{A0}380"),
        format!("sep=;\n{european}"),
        format!("Fibres, as built\n\n{european};;;;\nTotal;;;3040,55;\n"),
        clean.replace(',', "\t"),
        clean.replace(',', " , ").replace('\n', "\n\n"),
        clean.replace(",rail", ", \"rail\""),
        clean.replace("1070", "\"1,070\""),
        clean.replace("1070", "1070000 m"),
        clean.replace("link_id,from,to,length_km,duct", " LINK ID ,Site A,Site Z,Distance [km],Cable"),
        clean.replace("length_km,duct", "length,duct\n,,,km,"),
        clean.replace("L3", "link_id,from,to,length_km,duct\nL3"),
        clean.replace("126.8,rail", "126.8,RAIL."),
    ];
    for form in forms {
        assert_eq!(load(&form).instance(), load(&clean).instance(), "{form}");
    }
}

#[test]
fn a_link_may_be_in_several_ducts() {
    let expected = [("d1", vec![0]), ("d2", vec![0, 1])];
    for text in [
        "from,to,duct\nP,Q,d1; d2\nQ,R,d2",
        "from,to,duct 1,duct 2\nP,Q,d1,d2\nQ,R,d2,-",
        "id,from,to,duct\n1,P,Q,d1\n1,P,Q,d2\n2,Q,R,d2",
    ] {
        assert_eq!(risks(load(text).instance()), expected, "{text}");
    }
    assert_eq!(risks(load("from,to,duct,cable\nP,Q,1,2\nQ,R,2,1").instance()).len(), 4);
}

#[test]
fn mirrored_rows_are_paired_only_if_all_are() {
    let count = |text, options: &ReadOptions| load_with(text, options).instance().network().link_count();
    let (all, some, plain) = ("from,to\nP,Q\nQ,P\nQ,R\nR,Q", "from,to\nP,Q\nQ,P\nQ,R", ReadOptions::new());
    assert_eq!((count(all, &plain), count(some, &plain)), (2, 3));
    assert!(warns(&load(some), WarningKind::OneWayLinks, "line 3"));
    assert_eq!(count(all, &plain.clone().with_one_way_links(false)), 4);
    assert_eq!(count(some, &plain.clone().with_one_way_links(true)), 2);
    assert_eq!(count("from,to,duct\nP,Q,north\nQ,P,south", &plain), 2);
}

#[test]
fn a_number_that_can_be_read_in_two_ways_needs_the_decimal_mark() {
    let text = "from;to;km\nP;Q;80\nQ;R;1.234";
    let error = refusal(text);
    assert_says(&error, 3, "may be 1.234 or 1234");
    assert_eq!((error.kind(), error.setting()), (ReadErrorKind::Ambiguous, Some(Setting::DecimalComma)));
    assert_eq!(
        links(load_with(text, &ReadOptions::new().with_decimal_comma(true)).instance())[1],
        "Q R 1234"
    );
    assert_eq!(links(load(text.replace("80", "80.5")).instance())[1], "Q R 1.234");
    assert_eq!(links(load(text.replace(';', ",")).instance())[1], "Q R 1.234");
}

#[test]
fn a_doubtful_table_is_refused_with_its_line() {
    let cases = [
        ("from,to,km\nP,Q,12,5", 2, "beyond the last column"),
        ("from,to,note\nP,Q,\"open\nQ,R,x", 2, "never closed"),
        ("from,to,note\nP,Q,\"open\nQ,R,\"x\"", 2, "not closed"),
        ("from,to,note\nP,Q,\"two\nlines\"\n\nQ,,x", 5, "`to` is empty"),
        ("from,to,km\nP,Q,far", 2, r#"`km` is "far""#),
        ("from,to,km,length\nP,Q,1,2", 1, "mean the same"),
        ("id,from,to\n1,P,Q\n1,Q,R", 3, r#"link "1" is a duplicate"#),
        ("A,B\nB,C\nC,D", 1, "both a heading and a node"),
        ("here,there\nBergen,Voss", 1, "needs a header"),
        ("here,there,far\n2,3,5\n3,1,4", 1, "needs a header"),
        ("from,to,km\nP,Q,1\n\nfrom,to,count\nP,Q,2", 4, "second table"),
    ];
    for (text, line, words) in cases {
        assert_says(&refusal(text), line, words);
    }
}

#[test]
fn names_that_nearly_match_get_a_warning() {
    assert!(warns(&load("from,to\nOslo,Voss\nOSLO,Hamar"), WarningKind::Name, "line 3"));
    assert_eq!(nodes(load("from,to\nS\u{E8}te,Nice\nSe\u{300}te,Lyon").instance()).len(), 3);
}

#[test]
fn demands_are_a_list_or_a_matrix() {
    let (list, matrix) = (file("demands.csv"), file("matrix.csv"));
    let forms = [
        list.clone(),
        list.replace("Oslo", "OSLO"),
        "Source;Destination;Traffic (Tbit/s)\nOslo;Bodø;0,2505\nHamar;Bergen;1,2\nBergen;Oslo;40 Gbps"
            .to_owned(),
        "demand,a,z,count\nx,Oslo,Bodø,3\ny,Hamar,Bergen,12\nz,Bergen,Oslo,1\nw,Oslo,Hamar,0".to_owned(),
        matrix.clone(),
        matrix.replace("Gbit/s", "Forecast in Gbps\n").replace(',', ";").replace('.', ","),
        matrix.replace("Hamar\n", "Hamar,Total,Notes\n").replace("40,-,,", "40,-,,,40,checked")
            + "Total,40,1200,250.5,0",
        ",Bodø,Bergen,Oslo\nOslo,3\nHamar,,12\nBergen,,,1".to_owned(),
    ];
    for form in forms {
        let mut found = demands(with_demands(&form).unwrap().instance());
        found.sort();
        assert_eq!(found, ["Bergen Oslo 1", "Hamar Bergen 12", "Oslo Bodø 3"], "{form}");
    }
}

#[test]
fn a_matrix_may_have_nodes_that_look_like_headings_or_numbers() {
    for [a, b] in [["A", "B"], ["1", "2"]] {
        let options = ReadOptions::new().with_demands_bytes(format!(",{a},{b}\n{a},0,4\n{b},5,0"));
        let instance = load_with(format!("from,to\n{a},{b}"), &options).into_instance();
        assert_eq!(demands(&instance), [format!("{a} {b} 4"), format!("{b} {a} 5")]);
    }
}

#[test]
fn doubtful_demands_are_refused_with_their_line() {
    let cases = [
        ("from,to,count\nOslo,Voss,1", 2, r#"unknown node "Voss""#),
        ("from,to,count\nOslo,Bergen,1.5", 2, r#"`count` is "1.5""#),
        ("from,to,count\nOslo,Bergen,600000\nBergen,Oslo,600000", 3, "`count`"),
        ("from,to,mcfp\nOslo,Bergen,2", 2, "`mcfp` is 2"),
        (",Oslo,Bergen\nOslo,0,1,2\nBergen,1,0", 2, "names no node"),
        (",Oslo,Bergen\nOslo,0,1\nBergen,1,0\nOslo,0,2", 4, "two rows"),
    ];
    for (text, line, words) in cases {
        assert_says(&with_demands(text).unwrap_err(), line, words);
    }
    assert_eq!(refusal(file("demands.csv")).setting(), Some(Setting::DemandsFile));
    assert!(with_demands(&file("links.csv")).unwrap_err().to_string().contains("no demands"));
}

use lightpath_io::*;
use lightpath_model::Position;

use crate::*;

#[test]
fn sndlib_is_the_same_in_both_forms() {
    let (text, xml) = (load(file("ring.txt")), load(file("ring.xml")));
    assert_eq!((text.format(), xml.format()), (Format::SndlibNative, Format::SndlibXml));
    assert_eq!(text.instance(), xml.instance());
    assert_eq!(links(text.instance()), ["Oslo Bergen", "Bergen Bodø", "Bodø Hamar", "Hamar Oslo"]);
    assert_eq!(demands(text.instance()), ["Oslo Bodø 3", "Hamar Bergen 1"]);
    assert_eq!(
        text.instance().network().nodes()[0].position(),
        Some(Position::Globe { lon: 10.75, lat: 59.91 })
    );
    for loaded in [text, xml] {
        assert!(
            warns(&loaded, WarningKind::Dropped, "admissible")
                && warns(&loaded, WarningKind::Dropped, "limit")
        );
    }
}

#[test]
fn one_point_off_the_globe_puts_all_on_a_plane() {
    let instance = load(edited("ring.txt", "67.28", "167.28")).into_instance();
    assert_eq!(instance.network().nodes()[0].position(), Some(Position::Plane { x: 10.75, y: 59.91 }));
}

#[test]
fn the_zoo_is_the_same_in_both_forms() {
    let (gml, graphml) = (load(file("zoo.gml")), load(file("zoo.graphml")));
    assert_eq!((gml.format(), graphml.format()), (Format::Gml, Format::Graphml));
    assert_eq!(gml.instance(), graphml.instance());
    assert_eq!(nodes(gml.instance()), ["Zürich", "Bern & Thun", "None #2", "None #3"]);
    assert_eq!(
        links(gml.instance()),
        ["Zürich Bern & Thun", "Bern & Thun Zürich", "Bern & Thun None #2", "None #3 Zürich"]
    );
    let found =
        |kind| gml.warnings().iter().find(|w| w.kind() == kind).map(|w| (w.line().unwrap(), w.count()));
    assert_eq!(found(WarningKind::Name), Some((6, 2)));
    assert_eq!(found(WarningKind::ParallelLinks), Some((10, 1)));
    assert_eq!(found(WarningKind::SelfLoop), Some((12, 1)));
    assert_eq!(found(WarningKind::MissingPosition), Some((6, 2)));
    assert!(warns(&gml, WarningKind::Dropped, "`Country`"));
}

#[test]
fn a_directed_graph_has_its_opposite_edges_paired() {
    for text in
        [edited("zoo.gml", "label", "directed 1 label"), edited("zoo.graphml", "undirected", "directed")]
    {
        let loaded = load(text);
        assert_eq!(loaded.instance().network().link_count(), 3);
        assert!(warns(&loaded, WarningKind::OneWayLinks, "no opposite"));
    }
}

#[test]
fn a_changed_name_never_takes_that_of_another_node() {
    let loaded = load(edited("zoo.gml", "Z&#252;rich", "None #2"));
    assert_eq!(nodes(loaded.instance()), ["None #2", "Bern & Thun", "None #2-2", "None #3"]);
}

#[test]
fn a_drawing_from_yed_gives_names_and_places() {
    let text = r#"<graphml xmlns:y="y"><key id="g" for="node" yfiles.type="nodegraphics"/><graph><node id="n0"><data key="g">
        <y:ShapeNode><y:Geometry x="1" y="2"/><y:NodeLabel>Hub</y:NodeLabel></y:ShapeNode></data></node></graph></graphml>"#;
    let instance = load(text).into_instance();
    assert_eq!(
        (nodes(&instance), instance.network().nodes()[0].position()),
        (vec!["Hub"], Some(Position::Plane { x: 1.0, y: 2.0 }))
    );
}

#[test]
fn node_link_json_pairs_parallel_edges_by_likeness() {
    let instance = load(file("node-link.json")).into_instance();
    assert_eq!(links(&instance), ["Lyon Nice 300", "Lyon Nice 470", "Nice Sète 290.5"]);
    assert_eq!(risks(&instance), [("rhone", vec![0]), ("coast", vec![0, 2])]);
    assert_eq!(demands(&instance), ["Lyon Nice 2", "Lyon Sète 1"]);
    assert_eq!(load(edited("node-link.json", "edges", "links")).instance(), &instance);
    assert_eq!(load(edited("node-link.json", r#""peak": 3"#, r#""peak": NaN"#)).instance(), &instance);
}

#[test]
fn node_link_json_may_refer_to_nodes_by_position_or_by_any_value() {
    let by_position = r#"{"nodes": [{"id": "p"}, {"id": "q"}], "links": [{"source": 1, "target": 0}]}"#;
    assert_eq!(links(load(by_position).instance()), ["q p"]);
    let grid =
        r#"{"nodes": [{"id": [0, 0]}, {"id": [0, 1]}], "edges": [{"source": [0,0], "target": [0, 1]}]}"#;
    assert_eq!(links(load(grid).instance()), ["[0,0] [0,1]"]);
}

#[test]
fn net2plan_gives_the_lowest_layer_with_its_risks_and_demands() {
    let loaded = load(file("layers.n2p"));
    let instance = loaded.instance();
    assert_eq!(links(instance), ["Vigo León 260", "Vigo León 260", "León Gijón 105"]);
    assert_eq!(
        (risks(instance), demands(instance)),
        (vec![("srg-30", vec![1, 2])], vec!["Vigo Gijón 3".to_owned()])
    );
    assert!(instance.network().has_node_failures() && warns(&loaded, WarningKind::NodeFailures, "srg-31"));
}

#[test]
fn net2plan_layers_that_look_alike_need_a_choice() {
    let uncoupled = edited("layers.n2p", r#"upperLayerLinkId="20""#, "");
    let error = refusal(&uncoupled);
    assert_eq!((error.kind(), error.setting()), (ReadErrorKind::Ambiguous, Some(Setting::Layer)));
    assert_eq!(
        links(load_with(&uncoupled, &ReadOptions::new().with_layer("packets")).instance()),
        ["Vigo Gijón 1"]
    );
    assert_eq!(load(uncoupled.replace("Lower", "WDM")).instance().network().link_count(), 3);
}

#[test]
fn the_first_version_of_net2plan_counts_by_position() {
    let instance = load(file("first-version.n2p")).into_instance();
    assert_eq!(
        (links(&instance), demands(&instance)),
        (vec!["West East 55".to_owned()], vec!["East West 3".to_owned()])
    );
    assert_eq!(risks(&instance), [("srg-0", vec![0])]);
}

#[test]
fn gnpy_chains_fold_into_links() {
    let loaded = load(file("gnpy.json"));
    assert_eq!(
        (nodes(loaded.instance()), links(loaded.instance())),
        (vec!["Cork", "Bray"], vec!["Cork Bray 200.3".to_owned()])
    );
    assert!(warns(&loaded, WarningKind::Dropped, "\"stub\" reaches no node"));
}

#[test]
fn a_request_for_node_disjointness_turns_node_failures_on() {
    let with =
        |services: String| load_with(file("gnpy.json"), &ReadOptions::new().with_demands_bytes(services));
    let loaded = with(file("gnpy-services.json"));
    assert_eq!(demands(loaded.instance()), ["Cork Bray 3", "Bray Cork 3", "Cork Bray 1"]);
    assert!(
        loaded.instance().network().has_node_failures()
            && warns(&loaded, WarningKind::NodeFailures, "\"1\" and \"2\"")
    );
    assert!(warns(&loaded, WarningKind::Dropped, "explicit route"));
    assert!(
        !with(edited("gnpy-services.json", "node link", "link")).instance().network().has_node_failures()
    );
    assert_eq!(refusal(file("gnpy-services.json")).setting(), Some(Setting::DemandsFile));
}

#[test]
fn a_bad_file_is_refused_with_its_cause_and_line() {
    let cases = [
        ("ring.txt", "( Bodø Hamar )", "( Bodø Hammer )", 17, r#"link "L3" names the unknown node "Hammer""#),
        ("ring.txt", "5.32", "5,32", 9, r#"`longitude` is "5,32""#),
        ("ring.txt", "250000.00", "-4", 22, "negative"),
        ("ring.txt", "D2", "D1", 23, "duplicate"),
        ("ring.xml", "<y>60.39</y>", "", 7, "`y` is missing"),
        ("ring.xml", "</links>", "</link>", 16, "broken XML"),
        ("zoo.gml", "id 3", "id 2", 7, r#"node "2" is a duplicate"#),
        ("zoo.gml", "source 3", "source 9", 13, r#"unknown node "9""#),
        ("zoo.gml", "source 3", "source 3 source 1", 13, r#"`source` is both "3" and "1""#),
        ("zoo.gml", "source 3", "cost -2 source 3", 13, "`cost` is -2"),
        ("zoo.graphml", "47.37", "north", 10, r#"`Latitude` is "north""#),
        ("zoo.graphml", "</graph>", "</graph><graph/>", 19, "second graph"),
        ("node-link.json", r#""target": 2"#, r#""target": 3"#, 15, r#"unknown node "3""#),
        ("layers.n2p", "12 15 20", "12 99", 19, r#"unknown link "99""#),
        ("gnpy.json", r#""to_node": "stub""#, r#""to_node": "out 2""#, 9, r#"meet at "out 2""#),
        ("gnpy.json", r#""m""#, r#""ft""#, 9, r#"`length_units` is "ft""#),
    ];
    for (name, old, new, line, words) in cases {
        assert_says(&refusal(edited(name, old, new)), line, words);
    }
}

#[test]
fn a_file_that_is_cut_off_is_refused() {
    let names = [
        "format-1/instance.json",
        "ring.xml",
        "zoo.gml",
        "zoo.graphml",
        "node-link.json",
        "layers.n2p",
        "gnpy.json",
    ];
    for text in names.map(file) {
        for end in 0..text.trim_end().len() {
            assert!(parse_instance(&text.as_bytes()[..end], &ReadOptions::new()).is_err(), "{end} of {text}");
        }
    }
    let text = file("ring.txt");
    assert_says(&refusal(&text[..text.find("  D2").unwrap()]), 22, "cut off");
}

#[test]
fn node_link_json_may_call_the_ends_otherwise_and_list_each_way() {
    let text = r#"{"name": "pair", "nodes": [{"id": 0}, {"id": 1}], "links": [
        {"id": 0, "src": 0, "dst": 1, "length": 70, "slots": 320},
        {"id": 1, "src": 1, "dst": 0, "length": 70, "slots": 320}]}"#;
    for text in [text.to_owned(), text.replace("src", "from").replace("dst", "to")] {
        let instance = load(text).into_instance();
        assert_eq!(
            (links(&instance), instance.network().wavelengths()),
            (vec!["0 1 70".to_owned()], Some(320))
        );
    }
    let options = with_column(ColumnRole::From, "here").with_column(ColumnRole::To, "there");
    let renamed = text.replace("src", "here").replace("dst", "there");
    assert_eq!(links(load_with(renamed, &options).instance()), ["0 1 70"]);
}

#[test]
fn infinity_is_no_traffic() {
    let text = |amount| {
        format!(
            r#"{{"graph": {{"demands": {{"P": {{"Q": {amount}}}}}}}, "nodes": ["P", "Q"],
        "edges": [{{"source": "P", "target": "Q", "capacity": Infinity}}]}}"#
        )
    };
    assert_says(&refusal(text("Infinity")), 1, "is Infinity");
    assert!(warns(&load(text("NaN")), WarningKind::Dropped, "empty"));
    assert_eq!(demands(load(text("2")).instance()), ["P Q 2"]);
}

#[test]
fn sndlib_has_routing_units_and_other_units() {
    let text = |unit: &str, demand: &str| {
        format!(
            "META (\n unit = {unit}\n)\nNODES (\n P ( 1 2 ) () ()\n Q ()\n)\nLINKS (\n L ( P Q )\n)\n\
                 DEMANDS (\n D ( P Q ) {demand} UNLIMITED\n)"
        )
    };
    for (unit, demand, count) in
        [("", "4 10", 40), ("MBITPERSEC", "2500 100", 3), ("BITSPERSEC", "1 3e11", 3)]
    {
        assert_eq!(load(text(unit, demand)).instance().connection_count(), count, "{unit}");
    }
    assert!(warns(&load(text("ERLANG", "1 3")), WarningKind::Assumed, "\"ERLANG\""));
    assert_says(&refusal(text("", "0 3")), 12, "routing unit");
    let xml = edited("ring.xml", "<demandValue>", "<routingUnit>2</routingUnit><demandValue>");
    assert_eq!(demands(load(xml).instance())[0], "Oslo Bodø 5");
    assert!(warns(&load(edited("ring.xml", "MBITPERSEC", "CALLS")), WarningKind::Assumed, "\"CALLS\""));
}

const NET2PLAN_4: &str = r#"<network version="4">
    <node id="7" name="Vigo"/><node id="5" name="León"/><node id="6" name="Lugo"/>
    <node id="8" name="ANY"><tag value="$$$TAGNODE_INDICATIONVIRTUALORIGINNODE"/></node>
    <layer id="1" name="WDM" demandTrafficUnitsName="Erlang">
     <link id="10" originNodeId="8" destinationNodeId="7"/><link id="11" originNodeId="8" destinationNodeId="6"/>
     <link id="12" originNodeId="7" destinationNodeId="5"/><link id="13" originNodeId="5" destinationNodeId="6"/>
     <demand id="20" ingressNodeId="8" egressNodeId="5" offeredTraffic="1"/>
     <demand id="21" ingressNodeId="7" egressNodeId="5" offeredTraffic="2"/>
    </layer>
    <srg id="30"><link linkId="10"/><link linkId="12"/><link linkId="13"/></srg></network>"#;

#[test]
fn net2plan_has_links_without_a_layer_in_its_risks_and_virtual_nodes() {
    let loaded = load(NET2PLAN_4);
    assert_eq!(nodes(loaded.instance()), ["Vigo", "León", "Lugo"]);
    assert_eq!(links(loaded.instance()), ["Vigo León", "León Lugo"]);
    assert_eq!(risks(loaded.instance()), [("srg-30", vec![0, 1])]);
    assert_eq!(demands(loaded.instance()), ["Vigo León 2"]);
    assert!(
        warns(&loaded, WarningKind::Dropped, "anycast demand")
            && warns(&loaded, WarningKind::Assumed, "Erlang")
    );
}

#[test]
fn the_nodes_of_net2plans_traffic_files_are_positions() {
    let with = |traffic: &str| {
        parse_instance(NET2PLAN_4.as_bytes(), &ReadOptions::new().with_demands_bytes(traffic))
    };
    let traffic = r#"<network version="3"><node id="5" name="Node 0"/><node id="6" name="Node 1"/><node id="7" name="Node 2"/>
        <layer id="0"><demand id="0" ingressNodeId="5" egressNodeId="7" offeredTraffic="3"/></layer></network>"#;
    let oldest = r#"<network><demandSet><demandEntry ingressNodeId="0" egressNodeId="2" offeredTrafficInErlangs="3"/>
        </demandSet></network>"#;
    for traffic in [traffic, oldest] {
        assert_eq!(demands(with(traffic).unwrap().instance()), ["Vigo Lugo 3"]);
    }
    let larger = traffic.replace("<layer", r#"<node id="8" name="Node 3"/><layer"#);
    assert_says(&with(&larger).unwrap_err(), 2, "has 4 of them where the network has 3");
}

#[test]
fn lemons_format_gives_nodes_edges_and_risks() {
    let loaded = load(file("regions.lgf"));
    let instance = loaded.instance();
    assert_eq!((loaded.format(), instance.network().wavelengths()), (Format::Lgf, Some(40)));
    assert_eq!(
        links(instance),
        ["Bad Tölz Passau 170", "Passau Hof 225.5", "Hof Ulm 255", "Ulm Bad Tölz 140"]
    );
    assert_eq!(risks(instance), [("srlgs-1", vec![0, 3]), ("srlgs-2", vec![1, 2])]);
    assert_eq!(instance.network().nodes()[2].position(), Some(Position::Globe { lon: 9.99, lat: 48.4 }));
    let arcs =
        load("@nodes\nlabel\n0\n1\n2\n@arcs\nlabel\n0 1 a\n1 0 b\n1 2 c\n2 1 d\n@srlgs\nb d").into_instance();
    assert_eq!((links(&arcs).len(), risks(&arcs)), (2, vec![("srlgs-1", vec![0, 1])]));
    for captions in ["-", ""] {
        assert_eq!(links(load(format!("@nodes\nlabel\n0\n1\n@edges\n{captions}\n0 1")).instance()), ["0 1"]);
    }
    assert_says(&refusal(edited("regions.lgf", "b c", "b z")), 14, r#"unknown link "z""#);
    assert_says(&refusal(edited("regions.lgf", "255\t40", "255")), 12, "2 values for 3 captions");
}

#[test]
fn lgf_has_escapes_and_a_value_for_each_direction() {
    let text = r#"@nodes
label name
0 "The \"Old\" Mill \\"
1 "K\303\266ln\x21"
@edges
    label +length_km -length_km +channels -channels +duct -duct
0 1 e     5          700        8         4         1     2"#;
    let instance = load(text).into_instance();
    assert_eq!(links(&instance), [r#"The "Old" Mill \ Köln! 700"#]);
    assert_eq!(
        (instance.network().wavelengths(), risks(&instance)),
        (Some(4), vec![("1", vec![0]), ("2", vec![0])])
    );
}

//! GNPy's workbooks, and the forms of its JSON.

use lightpath_io::*;

use crate::workbooks::of_tables;
use crate::*;

const NODES: &str = "City,Latitude,Longitude,Type\nCork,1,1,ROADM\nBray,2,2,ROADM\nTuam,3,3,ILA\nBirr,4,4,ILA\nTrim,5,5,FUSED\nNaas,6,6,";
const LINKS: &str = "Made up\n,,east,,,west\nNode A,Node Z,Distance (km),Fiber type,Cable id,Distance (km),Fiber type,Cable id\n\
    Birr,Trim,20,SSMF,K2\nCork,Birr,10,SSMF,K1,11,SSMF,K9\nBray,Trim,30,SSMF,K3\n\
    Cork,Tuam,40,,K1\nTuam,Bray,50\nTuam,Naas,\nNaas,Bray,5";
const SERVICES: &str = "route id,Source,Destination,TRX type,System: spacing,System: nb of channels,routing: disjoint from,path bandwidth\n\
    a,Cork,trx Bray,Voyager,50,80,,300\nb,Bray,Tuam,Voyager,50,80,a,";

#[test]
fn a_workbook_has_spans_between_amplifiers_and_a_sheet_of_services() {
    let equipment = "Node A,Node Z,amp type\nCork,Birr,booster";
    let loaded =
        load(of_tables(&[("Nodes", NODES), ("Links", LINKS), ("Eqpt", equipment), ("Service", SERVICES)]));
    let instance = loaded.instance();
    assert_eq!(nodes(instance), ["Cork", "Bray", "Tuam"]);
    assert_eq!(links(instance), ["Cork Bray 61", "Cork Tuam 40", "Tuam Bray 50", "Tuam Bray 85"]);
    assert_eq!(risks(instance), [("K1", vec![0, 1]), ("K2", vec![0]), ("K3", vec![0]), ("K9", vec![0])]);
    assert_eq!(
        (demands(instance), instance.demands()[0].name()),
        (vec!["Cork Bray 3".to_owned(), "Bray Tuam 1".to_owned()], "a")
    );
    assert!(instance.network().has_node_failures());
    assert!(warns(&loaded, WarningKind::Dropped, "Eqpt") && warns(&loaded, WarningKind::Assumed, "80 km"));
}

#[test]
fn an_amplifier_with_traffic_stays_a_node_and_a_duct_may_name_a_span() {
    let sheets = [
        ("Nodes", NODES),
        ("Links", LINKS),
        ("Demands", "from,to\nBirr,Bray"),
        ("Ducts", "duct,fibres\nrail,Trim-Bray"),
    ];
    let instance = load(of_tables(&sheets)).into_instance();
    assert_eq!(links(&instance)[..2], ["Birr Bray 50", "Cork Birr 11"]);
    assert_eq!(risks(&instance).last(), Some(&("rail", vec![0])));
}

/// Each fibre is its two sites, its cable and its length.
fn topology(fibres: &[(&str, &str, &str, f64)]) -> String {
    let mut elements =
        Vec::from(["P", "Q", "R"].map(|site| format!(r#"{{"uid": "roadm {site}", "type": "Roadm"}}"#)));
    let mut connections = Vec::new();
    for (index, (from, to, cable, km)) in fibres.iter().enumerate() {
        let uid =
            if cable.is_empty() { format!("f{index}") } else { format!("fiber ({from} -> {to})-{cable}") };
        elements.push(format!(
            r#"{{"uid": "{uid}", "type": "Fiber", "params": {{"length": {km}, "length_units": "km"}}}}"#
        ));
        connections.push(format!(r#"{{"from_node": "roadm {from}", "to_node": "{uid}"}}"#));
        connections.push(format!(r#"{{"from_node": "{uid}", "to_node": "roadm {to}"}}"#));
    }
    format!(r#"{{"elements": [{}], "connections": [{}]}}"#, elements.join(","), connections.join(","))
}

#[test]
fn parallel_fibres_are_paired_by_their_cable_or_else_by_length() {
    let paired = |fibres: &[_]| links(load(topology(fibres)).instance());
    let by_length =
        [("P", "Q", "", 50.0), ("P", "Q", "", 120.0), ("Q", "P", "", 121.0), ("Q", "P", "", 51.0)];
    assert_eq!(paired(&by_length), ["P Q 51", "P Q 121"]);
    assert_eq!(paired(&by_length[..3]), ["P Q 50", "P Q 121"]);
    let by_cable =
        [("P", "Q", "K1", 50.0), ("P", "Q", "K2", 52.0), ("Q", "P", "K2", 50.0), ("Q", "P", "K1", 53.0)];
    assert_eq!(paired(&by_cable), ["P Q 53", "P Q 52"]);
}

#[test]
fn a_cable_that_several_links_share_is_a_risk() {
    let text = topology(&[
        ("P", "Q", "K1_(1/1)", 5.0),
        ("Q", "P", "K1", 5.0),
        ("P", "R", "K1", 6.0),
        ("Q", "R", "K2", 7.0),
    ]);
    assert_eq!(risks(load(&text).instance()), [("K1", vec![0, 1])]);
    assert_eq!(risks(load_with(text, &with_column(ColumnRole::Ignore, "cable")).instance()), []);
}

#[test]
fn yang_names_and_the_wrapper_of_the_api_change_nothing() {
    let (network, services) = (file("gnpy.json"), file("gnpy-services.json"));
    let expected = load_with(&network, &ReadOptions::new().with_demands_bytes(&services)).into_instance();
    let prefixed = network.replace(r#""type": ""#, r#""type": "gnpy-network-topology:"#);
    let prefixed = prefixed.replace(r#"units": ""#, r#"units": "gnpy-network-topology:"#);
    let wrapped = format!(
        r#"{{"gnpy-api:api": {{"gnpy-eqpt-config:equipment": {{"Edfa": []}},
            "gnpy-network-topology:topology": {prefixed}, "gnpy-path-computation:services": {services}}}}}"#
    );
    assert_eq!(load(wrapped).instance(), &expected);
}

#[test]
fn what_a_request_says_of_its_spectrum_is_not_dropped_in_silence() {
    let with = |fields: &str| {
        let services =
            edited("gnpy-services.json", "\"path_bandwidth\"", &format!("{fields}, \"path_bandwidth\""));
        load_with(file("gnpy.json"), &ReadOptions::new().with_demands_bytes(services))
    };
    let fixed = with(r#""spacing": 75e9, "effective-freq-slot": [{"N": 0, "M": 6}]"#);
    assert!(
        warns(&fixed, WarningKind::Dropped, "`effective-freq-slot`")
            && warns(&fixed, WarningKind::Dropped, "`spacing`")
    );
    let open = with(r#""spacing": null, "effective-freq-slot": [{"N": null, "M": null}]"#);
    assert_eq!(open.warnings(), with(r#""trx_mode": null"#).warnings());
}

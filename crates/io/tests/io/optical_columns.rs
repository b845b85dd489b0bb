//! Columns of widths, lengths, protection and regenerators.

use lightpath_io::*;
use lightpath_model::*;

use crate::workbooks::of_tables;
use crate::*;

const LINKS: &str = "from,to,km\nP,Q,40\nQ,R,50";

fn read(demands: &str) -> Result<Loaded, ReadError> {
    parse_instance(LINKS.as_bytes(), &ReadOptions::new().with_demands_bytes(demands))
}

#[track_caller]
fn demand(headings: &str, cells: &str) -> Demand {
    read(&format!("from,to,{headings}\nP,Q,{cells}")).unwrap().instance().demands()[0].clone()
}

#[test]
fn a_demand_has_a_width() {
    for heading in [
        "slots",
        "Slices",
        "No. of slots",
        "required_FSUs",
        "Width (slots)",
        "Slot count",
        "numSlots",
        "Nbr Slices",
    ] {
        let demand = demand(heading, "4");
        assert_eq!((demand.count(), demand.slots()), (1, Some(4)), "{heading}");
    }
    assert_eq!(demand("Width (GHz)", "37.5").slots(), Some(3));
    let counted = demand("count,slots", "2,50 GHz");
    assert_eq!((counted.count(), counted.slots()), (2, Some(4)));
    for bad in ["0", "2.5", "5000", "-1"] {
        assert_eq!(read(&format!("from,to,slots\nP,Q,{bad}")).unwrap_err().line(), Some(2));
    }
}

#[test]
fn a_width_comes_before_a_bit_rate_on_its_row() {
    let loaded = read("from,to,Gbit/s,slots\nP,Q,2x400G,6\nP,R,300,").unwrap();
    let sizes: Vec<_> =
        loaded.instance().demands().iter().map(|demand| (demand.count(), demand.slots())).collect();
    assert_eq!(sizes, [(2, Some(6)), (3, None)]);
    assert!(warns(&loaded, WarningKind::Dropped, "its bit rate is not used"));
}

#[test]
fn a_demand_has_a_greatest_length() {
    let cases = [
        ("max_length", "300"),
        ("Maximum distance (m)", "300000"),
        ("Reach", "300 km"),
        ("max length", "300"),
    ];
    for (heading, cell) in cases {
        let demand = demand(heading, cell);
        assert_eq!((demand.count(), demand.reach_km()), (1, Some(300.0)), "{heading}");
    }
    assert_eq!(demand("max_length", "UNLIMITED").reach_km(), None);
    assert_says(&read("from,to,Reach (km)\nP,Q,N/A").unwrap_err(), 2, "\"N/A\"");
    assert!(warns(&read("from,to,max_length\nP,Q,9").unwrap(), WarningKind::Assumed, "read as kilometres"));
    let options = ReadOptions::new().with_demands_bytes("from,to,reach\nP,Q,9");
    assert_says(&refusal_with("from,to\nP,Q", &options), 2, "link \"P-Q\" has none");
}

#[test]
fn a_demand_has_a_protection() {
    let cases = [
        ("1+1", Some(Protection::Dedicated)),
        ("1 + 1 protection", Some(Protection::Dedicated)),
        ("None", Some(Protection::None)),
        ("unprotected", Some(Protection::None)),
        ("no", Some(Protection::None)),
        ("Shared", Some(Protection::Shared)),
        ("OLP", Some(Protection::Dedicated)),
        ("SNC/N", Some(Protection::Dedicated)),
        ("ODUk SNCP", Some(Protection::Dedicated)),
        ("Y-cable", Some(Protection::Dedicated)),
        ("1+1+R", Some(Protection::Dedicated)),
        ("OCh 1+1 (revertive)", Some(Protection::Dedicated)),
        ("SNCP + restoration", Some(Protection::Dedicated)),
        ("1:3", Some(Protection::Shared)),
        ("GMPLS restoration", Some(Protection::Shared)),
        ("shared-mesh", Some(Protection::Shared)),
        ("Not protected", Some(Protection::None)),
        ("ungeschützt", Some(Protection::None)),
        ("Sin protección", Some(Protection::None)),
        ("yes", None),
        ("-", None),
        ("", None),
    ];
    for (cell, protection) in cases {
        for heading in ["protection", "Protection type", "Protected?", "Schutz"] {
            assert_eq!(demand(heading, cell).protection(), protection, "{heading}: {cell}");
        }
    }
    assert_says(&read("from,to,protection\nP,Q,1+1\nP,R,1+2").unwrap_err(), 3, "\"1+2\"");
    assert_says(&read("from,to,Protection class\nP,Q,Gold").unwrap_err(), 2, "\"Gold\"");
    assert_eq!(demand("Service class", "SNCP").protection(), Some(Protection::Dedicated));
    assert_doubts(read("from,to,Product\nP,Q,1+1\nP,R,Wave"), "Product");
    let routes = read("from,to,Protection path\nP,Q,P-R-Q").unwrap();
    assert!(warns(&routes, WarningKind::Dropped, "`Protection path`"));
}

#[test]
fn a_node_has_regenerators() {
    let pools =
        |loaded: Loaded| Vec::from_iter(loaded.instance().network().nodes().iter().map(Node::regenerators));
    let expected = [Pool::NONE, Pool::AtMost(4), Pool::Unlimited];
    for heading in ["regenerators", "No. of regens", "3R", "Wavelength converters"] {
        let nodes = format!("site,type,{heading}\nP,ROADM,\nQ,ILA,4\nR,ROADM,yes");
        assert_eq!(pools(load(of_tables(&[("Nodes", &nodes), ("Links", LINKS)]))), expected, "{heading}");
    }
    let graph = r#"{"nodes": [{"id": 1, "regenerators": false}, {"id": 2, "regenerators": 4}, {"id": 3, "regenerators": true}],
                    "links": [{"source": 1, "target": 2}]}"#;
    assert_eq!(pools(load(graph)), expected);
    assert_says(&refusal(graph.replace("4", "\"some\"")), 1, "yes, no or a whole number");
    let bad = of_tables(&[("Sites", "name,regenerators\nP,some"), ("Links", LINKS)]);
    assert_says(&refusal(bad), 2, "yes, no or a whole number");
}

#[test]
fn a_demand_cannot_ask_for_a_channel() {
    for (heading, cell) in [("ITU channel", "21"), ("Frequency (THz)", "193.1"), ("Channel", "C21")] {
        assert_doubts(read(&format!("from,to,count,{heading}\nP,Q,1,{cell}")), heading);
    }
}

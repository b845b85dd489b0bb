//! Mean times to failure and to repair in foreign files.

use lightpath_io::*;
use lightpath_model::*;

use crate::workbooks::of_tables;
use crate::*;

fn of_link(loaded: &Loaded) -> [Option<f64>; 2] {
    let link = &loaded.instance().network().links()[0];
    [link.mttf_hours(), link.mttr_hours()]
}

fn of_risk(loaded: &Loaded) -> [Option<f64>; 2] {
    let risk = &loaded.instance().network().risks()[0];
    [risk.mttf_hours(), risk.mttr_hours()]
}

#[test]
fn a_link_has_times_in_any_unit() {
    let tables = [
        "from,to,mttf_hours,mttr_hours\nP,Q,17520,12",
        "from,to,MTBF (years),Repair time (min)\nP,Q,2,720",
        "from;to;Mean time to failure;MTTR\nP;Q;730 days;0,5 d",
        "from,to,MTTF,MTTR\n,,years,h\nP,Q,2,12",
        "from,to,MTTF (h),MTTR (h)\nP,Q,17520,4\nQ,P,90000,12",
    ];
    for table in tables {
        assert_eq!(of_link(&load(table)), [Some(17520.0), Some(12.0)], "{table}");
    }
    assert!(warns(&load("from,to,MTTF\nP,Q,9"), WarningKind::Assumed, "read as hours"));
}

#[test]
fn a_time_that_would_be_misread_is_left_out_with_a_warning() {
    for (heading, cell) in
        [("MTBF per km", "9"), ("MTBF (FIT)", "9"), ("Duct MTTF", "9"), ("MTTF", "long"), ("MTTF", "0")]
    {
        let loaded = load(format!("from,to,{heading}\nP,Q,{cell}"));
        assert!(of_link(&loaded) == [None, None] && warns(&loaded, WarningKind::Dropped, ""), "{heading}");
    }
}

#[test]
fn spans_between_amplifiers_fail_in_series() {
    let links = "from,to,MTTF (h),MTTR (h)\nP,Q,1000,4\nQ,R,3000,12";
    let nodes = "site,type,MTTF (h)\nP,ROADM,70000\nQ,ILA,\nR,ROADM,";
    let loaded = load(of_tables(&[("Nodes", nodes), ("Links", links)]));
    // In 3,000 hours there are four failures, and 3 × 4 + 12 hours of repairs.
    assert_eq!(of_link(&loaded), [Some(750.0), Some(6.0)]);
    assert_eq!(loaded.instance().network().nodes()[0].mttf_hours(), Some(70000.0));
}

#[test]
fn a_risk_has_times_beside_its_links_or_apart_from_them() {
    let links = "id,from,to,duct\nF1,P,Q,rail\nF2,Q,R,rail";
    for ducts in
        ["duct,fibres,MTTF (h),MTTR (h)\nrail,F1,5000,48", "duct,owner,MTTF (h),MTTR (h)\nRail,us,5000,48"]
    {
        let second_file = load_with(links, &ReadOptions::new().with_risks_bytes(ducts));
        for loaded in [second_file, load(of_tables(&[("Links", links), ("Ducts", ducts)]))] {
            assert_eq!(of_risk(&loaded), [Some(5000.0), Some(48.0)], "{ducts}");
            assert_eq!(risks(loaded.instance()), [("rail", vec![0, 1])]);
        }
    }
}

#[test]
fn net2plans_risk_groups_keep_their_times() {
    assert_eq!(of_risk(&load(file("first-version.n2p"))), [Some(100.0), Some(1.0)]);
    let loaded = load(file("layers.n2p"));
    assert_eq!(of_risk(&loaded), [Some(9000.0), Some(12.0)]);
    let of_nodes: Vec<_> = loaded.instance().network().nodes().iter().filter_map(Node::mttf_hours).collect();
    assert_eq!(of_nodes, [9000.0]);
    assert_eq!(of_risk(&load(edited("layers.n2p", "9000", "1.7976931348623157E308"))), [None, Some(12.0)]);
}

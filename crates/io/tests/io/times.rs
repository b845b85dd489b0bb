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
fn a_time_that_would_be_misread_stops_the_reading() {
    let cases = [
        ("MTBF per km", "9"),
        ("MTTR (shifts)", "9"),
        ("Duct MTTF", "9"),
        ("MTTF", "long"),
        ("Failure rate", "0.1"),
        ("Availability", "high"),
        ("Availability", "12"),
        ("FIT/km", "300"),
        ("MTTR (min)", "4:30"),
        ("Downtime (min)", "50"),
        ("Annual failure rate (%)", "2"),
    ];
    for (heading, cell) in cases {
        assert_doubts(parse(format!("from,to,{heading}\nP,Q,{cell}")), heading);
    }
    assert_doubts(parse("graph [ node [ id 1 availability 0.999 ] ]"), "availability");
    let unknown = load("from,to,MTTF\nP,Q,0");
    assert!(of_link(&unknown) == [None, None] && warns(&unknown, WarningKind::Dropped, "not known"));
}

#[track_caller]
fn assert_times(headings: &str, cells: &str, expected: [Option<f64>; 2]) {
    let found = of_link(&load(format!("from;to;km;{headings}\nP;Q;500;{cells}")));
    let is_near = |side: usize| match (found[side], expected[side]) {
        (Some(found), Some(expected)) => (found / expected - 1.0).abs() < 1e-9,
        (found, expected) => found == expected,
    };
    assert!(is_near(0) && is_near(1), "{headings}: {cells} gives {found:?}");
}

#[test]
fn a_rate_of_failures_gives_the_time_to_failure() {
    // Each is two failures a year on 500 km.
    let cases = [
        ("Cuts per year", "2"),
        ("Fibre cuts/yr", "2"),
        ("Cable cuts p.a.", "2"),
        ("Annual failures", "2"),
        ("Ausfälle pro Jahr", "2,0"),
        ("Coupures par an", "2"),
        ("Cortes por año", "2"),
        ("Faults in 5 years", "10"),
        ("Cuts per 1000 km per year", "4"),
        ("Cuts/1,000km/year", "4"),
        ("Failure rate (1/km/yr)", "0.004"),
        ("cuts_per_100km_year", "0.4"),
    ];
    for (heading, cell) in cases {
        assert_times(heading, cell, [Some(4380.0), None]);
    }
    for (heading, cell) in
        [("FIT", "200000"), ("FIT/km", "400"), ("Failure rate (FIT per km)", "400"), ("MTBF (FIT)", "2e5")]
    {
        assert_times(heading, cell, [Some(5000.0), None]);
    }
    assert_times("Cuts per year", "0", [Some(lightpath_model::limits::MAX_MAGNITUDE), None]);
    let sections = load("Fibre ID,from,to,km,duct,FIT/km\nF,P,Q,100,D1,400\nF,P,Q,400,D2,400");
    assert_eq!(of_link(&sections), [Some(5000.0), None]);
}

#[test]
fn an_availability_fills_in_the_missing_times() {
    let cases = [
        ("Availability", "0.999"),
        ("Availability (%)", "99,900"),
        ("Link availability", "99.9 %"),
        ("Verfügbarkeit", "99,9%"),
        ("Disponibilité", "0,999"),
        ("Uptime", "99.9"),
        ("SLA", "99.9%"),
        ("Unavailability", "1e-3"),
        ("Downtime (min/year)", "525.6"),
        ("Outage hours per year", "8.76"),
    ];
    for (heading, cell) in cases {
        assert_times(heading, cell, [Some(11_988.0), Some(12.0)]);
    }
    assert_times("MTTR (h);Availability", "4;0.999", [Some(3996.0), Some(4.0)]);
    assert_times("Cuts per year;Availability", "2;0.999", [Some(4380.0), Some(4380.0 / 999.0)]);
    let all_three = load("from,to,MTTF (h),MTTR (h),Availability\nP,Q,1000,10,0.9999");
    assert!(
        of_link(&all_three) == [Some(1000.0), Some(10.0)]
            && warns(&all_three, WarningKind::Dropped, "disagrees")
    );
}

#[test]
fn a_repair_may_be_a_duration() {
    for cell in [
        "28:30",
        "28:30:00",
        "1 day, 4:30:00",
        "1 days 04:30:00",
        "1d 4h 30m",
        "28h30",
        "P1DT4H30M",
        "28,5 Stunden",
    ] {
        for heading in ["MTTR", "Time to repair (hh:mm)", "Reparaturzeit", "Temps de réparation"] {
            assert_times(heading, cell, [None, Some(28.5)]);
        }
    }
    for format in ["[h]:mm:ss", "h:mm", "d hh:mm"] {
        let mut book = rust_xlsxwriter::Workbook::new();
        let sheet = book.add_worksheet();
        sheet.write_row(0, 0, ["from", "to", "MTTR (min)"]).unwrap().write_row(1, 0, ["P", "Q"]).unwrap();
        sheet
            .write_with_format(1, 2, 28.5 / 24.0, &rust_xlsxwriter::Format::new().set_num_format(format))
            .unwrap();
        assert_eq!(of_link(&load(book.save_to_buffer().unwrap())), [None, Some(28.5)], "{format}");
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

//! What is not in service carries nothing.

use lightpath_io::*;

use crate::workbooks::of_tables;
use crate::*;

fn table(heading: &str, [first, second]: [&str; 2]) -> String {
    format!("from,to,{heading}\nP,Q,{first}\nQ,R,{second}")
}

#[test]
fn a_link_that_is_not_in_service_is_left_out_unless_it_is_asked_for() {
    let cases = [
        ("Status", ["Active", "Decommissioned"], Status::Decommissioned),
        ("Fibre status", ["IN_SERVICE", "Ceased (2024)"], Status::Decommissioned),
        ("Operational state", ["up", "down"], Status::Down),
        ("Lifecycle", ["3 - Live", "1 - Planned"], Status::Planned),
        ("status", ["operational", "underConstruction"], Status::Planned),
        ("Status", ["", "Planned Q3 2027"], Status::Planned),
        ("Cable status", ["Lit", "Out of service"], Status::Down),
        ("Betriebsstatus", ["in Betrieb", "stillgelegt"], Status::Decommissioned),
        ("État", ["En service", "Planifié"], Status::Planned),
        ("Estado", ["Activo", "Dado de baja"], Status::Decommissioned),
        ("Phase", ["Existing", "Proposed"], Status::Planned),
        ("In service?", ["yes", "no"], Status::Down),
        ("is_active", ["TRUE", "FALSE"], Status::Down),
        ("Active", ["x", ""], Status::Down),
        ("Decommissioned", ["", "yes"], Status::Decommissioned),
        ("Availability", ["Available", "Future"], Status::Planned),
    ];
    for (heading, cells, status) in cases {
        let loaded = load(table(heading, cells));
        assert_eq!(
            (links(loaded.instance()), nodes(loaded.instance())),
            (vec!["P Q".into()], vec!["P", "Q", "R"]),
            "{heading}"
        );
        assert!(warns(&loaded, WarningKind::Dropped, &format!("\"Q-R\" is {status}")), "{heading}");
        let options = ReadOptions::new().with_included_statuses([status]);
        assert_eq!(links(load_with(table(heading, cells), &options).instance()), ["P Q", "Q R"], "{heading}");
    }
    let graph = r#"{"nodes": [1, 2], "edges": [{"source": 1, "target": 2}, {"source": 2, "target": 1, "status": "planned"}]}"#;
    assert_eq!(links(load(graph).instance()), ["1 2"]);
}

#[test]
fn a_status_that_is_not_clear_stops_the_reading() {
    let cases = [
        ("Status", ["Active", "Amber"]),
        ("Status", ["1", "2"]),
        ("Status", ["Active", "Active (to be removed)"]),
        ("Decommissioned", ["", "2024-03-01"]),
        ("Decommission date", ["", "2024-03-01"]),
        ("Survey status", ["Complete", "Pending"]),
        ("Notes", ["along the railway", "decommissioned"]),
    ];
    for (heading, cells) in cases {
        assert_doubts(parse(table(heading, cells)), heading);
    }
    for (heading, cells) in
        [("State", ["Texas", "Ohio"]), ("In service", ["2019", "2021"]), ("Leased", ["yes", "no"])]
    {
        assert_eq!(links(load(table(heading, cells)).instance()).len(), 2, "{heading}");
    }
    assert_says(
        &refusal("Fibre ID,from,to,duct,Status\nF,P,Q,D1,Active\nF,P,Q,D2,Planned"),
        2,
        "but not on another",
    );
}

#[test]
fn a_list_of_risks_may_name_a_link_that_is_left_out() {
    let links = "id,from,to,Status\nF1,P,Q,Retired\nF2,Q,P,Active\nF3,Q,R,Planned\nF4,R,P,Active";
    let options = ReadOptions::new().with_risks_bytes("duct,fibres\nrail,F1; F4; Q-R\nroad,P-Q");
    assert_eq!(risks(load_with(links, &options).instance()), [("rail", vec![1]), ("road", vec![0])]);
}

#[test]
fn a_site_takes_its_links_with_it_and_a_ceased_demand_is_not_wanted() {
    let book = of_tables(&[
        ("Sites", "name,Status\nP,Live\nQ,Live\nR,Planned"),
        ("Links", "from,to\nP,Q\nQ,R"),
        ("Demands", "from,to,count,Status\nP,Q,1,Live\nQ,P,2,Planned\nP,Q,4,Cancelled"),
    ]);
    let graph =
        r#"graph [ node [ id 1 status "live" ] node [ id 2 status "planned" ] edge [ source 1 target 2 ] ]"#;
    assert_eq!(load(graph).instance().network().link_count(), 0);
    let instance = load(book).into_instance();
    assert_eq!(
        (links(&instance), demands(&instance)),
        (vec!["P Q".into()], vec!["P Q 1".into(), "Q P 2".into()])
    );
}

#[test]
fn a_link_keeps_its_name_when_the_one_beside_it_is_left_out() {
    let instance = load("from,to,Status\nP,Q,Retired\nP,Q,Active\nP,Q,Active").into_instance();
    assert_eq!(Vec::from_iter(instance.network().links().iter().map(|link| link.name())), ["P-Q-2", "P-Q-3"]);
}

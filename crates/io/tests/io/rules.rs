//! A demand's rules, from tables, options and instance files.

use lightpath_io::*;
use lightpath_model::*;

use crate::*;

const LINKS: &str = "id,from,to,km,duct\nF1,A,New York,10,rail\nF2,New York,C,10,\nF3,C,D,10,\nF4,D,A,10,\n";

fn read(demands: &str, options: ReadOptions) -> Result<Vec<Rules>, ReadError> {
    let loaded = parse_instance(LINKS.as_bytes(), &options.with_demands_bytes(demands))?;
    Ok(loaded.instance().demands().iter().map(|demand| demand.rules().clone()).collect())
}

#[test]
fn each_rule_has_its_usual_headings() {
    let ([new_york, c], rules) = ([1, 2].map(NodeId::new), Rules::new);
    let avoided = [Failure::Node(c), Failure::Link(LinkId::new(0)), Failure::Risk(RiskId::new(0))];
    for (heading, cell, wanted) in [
        ("Via", "New York > C", rules().with_via([new_york, c])),
        ("Must pass through", "New York", rules().with_via([new_york])),
        ("Exclude", "C; link:F1; rail", rules().with_avoid(avoided)),
        ("max_hops", "3", rules().with_max_hops(3)),
        ("Hop limit", "unlimited", rules()),
        ("max_km", "700", rules().with_max_km(700.0)),
        ("Max route length (m)", "7000", rules().with_max_km(7.0)),
        ("Same wavelength", "yes", rules().with_same_wavelength(true)),
        ("Avoid", "-", rules()),
        ("Latency", "low", rules()),
    ] {
        assert_eq!(
            read(&format!("from,to,{heading}\nA,D,{cell}\n"), ReadOptions::new()).unwrap(),
            [wanted],
            "{heading}"
        );
    }
}

#[test]
fn a_latency_is_a_length() {
    for (heading, cell) in [
        ("Max latency (ms)", "4.9"),
        ("Max RTT", "9.8 ms"),
        ("Delay (µs)", "4900"),
        ("Round-trip delay (us)", "9800"),
    ] {
        let km = read(&format!("from,to,{heading}\nA,D,{cell}\n"), ReadOptions::new()).unwrap()[0].max_km();
        assert!((km.expect(heading) - 1000.0).abs() < 1e-9, "{heading}: {km:?}");
    }
}

#[test]
fn the_way_back_passes_the_nodes_backwards() {
    let rules = read("from,to,via,bidirectional\nA,D,New York | C,yes\n", ReadOptions::new()).unwrap();
    assert_eq!([rules[0].via(), rules[1].via()], [[1, 2].map(NodeId::new), [2, 1].map(NodeId::new)]);
}

#[test]
fn the_tighter_of_an_option_and_a_demand_counts() {
    let rules = read(
        "from,to,max hops,max_km\nA,D,2,90\nA,C,5,10\n",
        ReadOptions::new().with_max_hops(3).with_max_km(50.0),
    );
    assert_eq!(
        rules.unwrap(),
        [(2, 50.0), (3, 10.0)].map(|(hops, km)| Rules::new().with_max_hops(hops).with_max_km(km))
    );
}

#[test]
fn a_wrong_rule_names_its_demand_and_its_line() {
    for (cells, words) in [
        ("C; Reno,", "`via` names the unknown node \"Reno\""),
        (",road", "`avoid` names \"road\""),
        ("C,C", "`via` has node \"C\""),
    ] {
        let error =
            read(&format!("id,from,to,via,avoid\ngold,A,D,{cells}\n"), ReadOptions::new()).unwrap_err();
        assert_says(&error, 2, &format!("demand \"gold\": {words}"));
    }
    let json = r#"{"format": "lightpath-instance/3", "demands": [{"id": "gold", "from": "A", "to": "D", "avoid": ["risk:road"]}]}"#;
    let error = read(json, ReadOptions::new()).unwrap_err().to_string();
    assert!(error.contains("gold") && error.contains("risk:road"), "{error}");
}

#[test]
fn a_simulation_has_max_km_as_a_reach() {
    let options =
        ReadOptions::new().with_simulated_traffic(true).with_demands_bytes("from,to,max km\nA,D,300\n");
    let loaded = load_with(LINKS, &options);
    assert_eq!(
        (loaded.instance().demands()[0].reach_km(), loaded.instance().format_version()),
        (Some(300.0), 2)
    );
}

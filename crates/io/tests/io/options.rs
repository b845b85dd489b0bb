use lightpath_io::*;

use crate::*;

fn with_amount(amount: &str, options: ReadOptions) -> Result<Loaded, ReadError> {
    parse_instance(b"from,to\nP,Q", &options.with_demands_bytes(format!("from,to,traffic\nP,Q,{amount}")))
}

fn costs(loaded: &Loaded) -> Vec<f64> {
    loaded.instance().network().links().iter().map(|link| link.cost()).collect()
}

#[test]
fn traffic_is_rounded_up_to_connections() {
    let cases = [
        ("300 Gbit/s", None, 3),
        ("300.1 Gbit/s", None, 4),
        ("1.1 Tbps", None, 11),
        ("1 Mbit/s", None, 1),
        ("300 Gbit/s", Some(40.0), 8),
        ("2.5", None, 3),
        ("4096", None, 4096),
        ("4097", None, 41),
        ("250", Some(10.0), 25),
    ];
    for (amount, line_rate, count) in cases {
        let loaded =
            with_amount(amount, line_rate.into_iter().fold(ReadOptions::new(), ReadOptions::with_line_rate))
                .unwrap();
        assert_eq!(loaded.instance().connection_count(), count, "{amount}");
        assert!(warns(&loaded, WarningKind::TrafficConverted, &format!("{count} in all")));
    }
}

#[test]
fn traffic_past_the_limit_is_left_out_only_if_it_has_no_unit() {
    let loaded = with_amount("3e9", ReadOptions::new()).unwrap();
    let warning = &loaded.warnings()[0];
    assert_eq!((warning.kind(), warning.setting()), (WarningKind::TrafficLeftOut, Some(Setting::LineRate)));
    assert_eq!((loaded.instance().network().link_count(), loaded.instance().demands().len()), (1, 0));
    assert_eq!(
        with_amount("3e9", ReadOptions::new().with_line_rate(1e9)).unwrap().instance().connection_count(),
        3
    );
    assert_eq!(with_amount("3e9 Gbps", ReadOptions::new()).unwrap_err().kind(), ReadErrorKind::TooLarge);
}

#[test]
fn options_out_of_range_are_refused() {
    let rates = [0.0, -1.0, f64::NAN, f64::INFINITY].map(|rate| ReadOptions::new().with_line_rate(rate));
    let traffic = [Traffic::uniform(0), Traffic::uniform(u32::MAX), Traffic::random(u32::MAX, 0)];
    for options in rates.into_iter().chain(traffic.map(|traffic| ReadOptions::new().with_traffic(traffic))) {
        assert_eq!(refusal_with(file("links.csv"), &options).kind(), ReadErrorKind::Options);
    }
    let random = ReadOptions::new().with_traffic(Traffic::random(5, 0));
    assert_eq!(refusal_with("graph [ node [ id 1 ] ]", &random).kind(), ReadErrorKind::Options);
}

#[test]
fn uniform_traffic_joins_every_pair() {
    let options = ReadOptions::new().with_traffic(Traffic::uniform(2));
    let loaded = load_with(file("ring.txt"), &options);
    assert_eq!(
        (loaded.instance().connection_count(), loaded.generated_traffic()),
        (4 * 3 * 2, Some(Traffic::uniform(2)))
    );
    assert!(warns(&loaded, WarningKind::Dropped, "replaced"));
    assert_eq!(load_with(file("ring.txt"), &options.with_bidirectional(true)).instance().demands().len(), 6);
}

#[test]
fn random_traffic_is_even_and_follows_its_seed() {
    let draw = |seed| {
        load_with(file("links.csv"), &ReadOptions::new().with_traffic(Traffic::random(12_000, seed)))
            .into_instance()
    };
    let instance = draw(1);
    assert!(instance == draw(1) && instance != draw(2));
    assert_eq!((instance.connection_count(), instance.demands().len()), (12_000, 12));
    assert!(instance.demands().iter().all(|demand| (850..1150).contains(&demand.count())));
}

#[test]
fn costs_follow_hops_or_lengths() {
    let by = |costs| ReadOptions::new().with_costs(costs);
    assert_eq!(costs(&load_with(file("format-1/instance.json"), &by(Costs::Hops))), [1.0; 5]);
    // A degree along the equator is 111.195 km.
    let gml =
        "graph [ node [ id 1 lon 0 lat 0 ] node [ id 2 lon 1 lat 0 ] node [ id 3 ] edge [ source 1 target 2 ]
               edge [ source 1 target 3 km 88.805 ] edge [ source 2 target 3 ] ]";
    assert_eq!(costs(&load_with(gml, &by(Costs::Length))), [111.195, 88.805, 100.0]);
    let plane = "graph [ node [ id 1 x 0 y 0 ] node [ id 2 x 3 y 4 ] edge [ source 1 target 2 ] ]";
    assert_eq!(costs(&load_with(plane, &by(Costs::Length))), [5.0]);
    assert_eq!(costs(&load_with("from,to,km\nP,Q,0", &by(Costs::Length))), [0.001]);
    assert_eq!(refusal_with("from,to\nP,Q", &by(Costs::Length)).setting(), Some(Setting::Costs));
}

#[test]
fn a_second_file_of_any_format_calls_the_nodes_by_name() {
    let with = |second: String| {
        demands(load_with(file("links.csv"), &ReadOptions::new().with_demands_bytes(second)).instance())
    };
    assert_eq!(with(file("ring.xml")), ["Oslo Bodø 3", "Hamar Bergen 1"]);
    assert_eq!(
        with(file("first-version.n2p").replace("West", "Bergen").replace("East", "Oslo")),
        ["Oslo Bergen 3"]
    );
    let own = r#"{"format": "lightpath-instance/1", "demands": [{"id": "d", "from": "Oslo", "to": "Bergen", "routes": [["L1"]]}]}"#;
    assert_eq!(with(own.to_owned()), ["Oslo Bergen 1"]);
}

#[test]
fn ids_stand_for_nodes_only_where_no_name_looks_like_one() {
    let options = ReadOptions::new().with_demands_bytes("from,to,count\n0,1,2");
    assert_eq!(demands(load_with(file("zoo.gml"), &options).instance()), ["Zürich Bern & Thun 2"]);
    let shifted = "graph [ node [ id 0 label \"1\" ] node [ id 1 label \"2\" ] ]";
    assert_says(&refusal_with(shifted, &options), 2, r#"unknown node "0""#);
}

#[test]
fn errors_and_warnings_name_the_right_file() {
    let folder = tempfile::tempdir().unwrap();
    let [first, second] = ["first", "second"].map(|name| folder.path().join(name));
    write_atomically(&first, file("links.csv")).unwrap();
    write_atomically(&second, file("demands.csv")).unwrap();
    let options = ReadOptions::new().with_demands_file(&second).with_node_failures(true);
    let loaded = read_instance(&first, &options).unwrap();
    assert!(loaded.instance().network().has_node_failures());
    assert_eq!(loaded.warnings()[0].path(), Some(&*second));
    write_atomically(&second, "from,to\nOslo,Voss").unwrap();
    assert_eq!(read_instance(&first, &options).unwrap_err().path(), Some(&*second));
}

#[test]
fn a_strict_reading_stops_at_the_first_warning() {
    let strict = ReadOptions::new().with_strict(true);
    let error = refusal_with("from,to,km,owner\nP,Q,1,us\nQ,Q,1,us", &strict);
    assert_says(&error, 3, "self-loop");
    assert!(error.kind() == ReadErrorKind::Strict && error.to_string().contains("1 more"), "{error}");
    let settled = strict.with_column(ColumnRole::Ignore, "owner").with_line_rate(50.0);
    let loaded =
        load_with("from,to,km,owner\nP,Q,1,us", &settled.with_demands_bytes("from,to,Gbit/s\nP,Q,100"));
    assert_eq!(loaded.instance().connection_count(), 2);
}

#[test]
fn what_a_plan_would_take_for_granted_is_listed() {
    use Assumption::*;
    let assumed = |links: &str, demands: &str, options: ReadOptions| {
        load_with(links, &options.with_demands_bytes(demands)).assumptions().to_vec()
    };
    assert_eq!(
        assumed("from,to,km\nP,Q,9", "from,to\nP,Q", ReadOptions::new()),
        [NoDemandBack, OneConnectionPerRow, CostsByHops, NoWavelengthLimit, NoRisks]
    );
    let (links, by_hops) =
        ("from,to,km,duct,wavelengths\nP,Q,9,rail,8", ReadOptions::new().with_costs(Costs::Hops));
    assert_eq!(assumed(links, "from,to,count\nP,Q,1\nQ,P,2", by_hops.clone()), [OneWayDemands]);
    assert_eq!(assumed(links, "from,to,count\nP,Q,1", by_hops.with_bidirectional(true)), [TwoWayDemands]);
}

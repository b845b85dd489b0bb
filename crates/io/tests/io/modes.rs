//! Modes from a second file or a built-in set, the other options about optics, and traffic with bit rates.

use lightpath_io::*;
use lightpath_model::generators::check;
use lightpath_model::*;
use proptest::prelude::*;

use crate::workbooks::of_tables;
use crate::*;

const RING: &str = "from,to,km\nP,Q,40\nQ,R,50\nR,P,60";

/// Each mode as "name Gbit/s slots reach".
fn modes(loaded: &Loaded) -> Vec<String> {
    let line = |mode: &Mode| {
        let reach = mode.reach_km().map(|km| format!(" {km}")).unwrap_or_default();
        format!("{} {} {}{reach}", mode.name(), mode.gbps(), mode.slots())
    };
    loaded.instance().network().modes().iter().map(line).collect()
}

fn with_modes(file: impl AsRef<[u8]>) -> ReadOptions {
    ReadOptions::new().with_modes_bytes(file)
}

fn pluggables() -> ReadOptions {
    ReadOptions::new().with_mode_set(ModeSet::Pluggables)
}

fn sizes(loaded: &Loaded) -> Vec<(u32, f64)> {
    loaded.instance().demands().iter().map(|demand| (demand.count(), demand.gbps().unwrap())).collect()
}

#[test]
fn a_table_of_modes_has_widths_in_ghz() {
    let loaded = load_with(RING, &with_modes(file("modes.csv")));
    assert_eq!(modes(&loaded), ["metro 400 7 450", "région 200 5 1200", "long haul 100 4"]);
    assert_eq!(loaded.warnings(), []);
}

#[test]
fn every_form_of_one_mode_reads_the_same() {
    let json = r#"{"id": "x", "gbps": 400, "slots": 6, "reach_km": 600}"#;
    let forms = [
        "name,gbps,slots,reach_km\nx,400,6,600".into(),
        "Our modes\n\nModulation;Line rate (Tbit/s);Spacing [GHz];Max. distance (m)\nx;0,4;75;600000".into(),
        "Mode\tBit rate\tWidth\tReach\tBaud rate (GBd)\nx\t400G\t75 GHz\t600 km\t60".into(),
        "mode,capacity,width,reach\n,Gbit/s,GHz,km\nx,400,75,600".into(),
        "id gbps slices km\nx 400 6 600".into(),
        format!("[{json}]").into_bytes(),
        format!(r#"{{"modes": [{json}]}}"#).into_bytes(),
        format!(
            r#"{{"grid": {{"first_thz": 191, "slot_ghz": 6.25}}, "modes": [{}]}}"#,
            json.replace(" 6,", " 12,")
        )
        .into_bytes(),
        of_tables(&[
            ("Demands", "id,from,to,Gbit/s\nd,P,Q,10"),
            ("Optics", "mode,Gbit/s,slots,km\nx,400,6,600"),
        ]),
    ];
    for form in forms {
        assert_eq!(
            modes(&load_with(RING, &with_modes(&form))),
            ["x 400 6 600"],
            "{}",
            String::from_utf8_lossy(&form)
        );
    }
}

#[test]
fn a_width_in_ghz_is_rounded_up_to_the_slots_of_the_grid() {
    let loaded = load_with(RING, &pluggables().with_grid(Grid::new(191.3, 50.0)));
    assert_eq!(modes(&loaded), ["400G 400 2 600", "300G 300 2 1800", "200G 200 2 3000", "100G 100 1 3000"]);
    assert!(warns(&loaded, WarningKind::Assumed, "75 GHz are rounded up"));
    assert!(loaded.assumptions().contains(&Assumption::ReachByRuleOfThumb));
}

#[test]
fn a_bad_or_unclear_table_of_modes_is_refused_with_its_line() {
    let cases = [
        ("mode,Gbit/s,width\nx,400,50", 2, "GHz or in slots"),
        ("mode,Gbit/s,slots,Portée\nx,400,6,600", 1, "reach=\"Portée\""),
        ("mode,Gbit/s,slots\nx,400,6\ny,,6", 3, "no bit rate"),
        ("mode,Gbit/s,slots\nx,-400,6", 2, "above 0"),
        ("mode,Gbit/s,slots\nx,400,", 2, "must be a width"),
        ("mode,Gbit/s,slots\nx,400,1.5", 2, "whole number"),
        ("mode,Gbit/s,GHz,km\nx,400,-75,1", 2, "above 0"),
        ("mode,Gbit/s,GHz,km\nx,400,75,0", 2, "above 0"),
        ("[{\"id\": \"x\",\n\"gbs\": 1}]", 2, "`gbs` is an unknown field"),
    ];
    for (file, line, words) in cases {
        assert_says(&refusal_with(RING, &with_modes(file)), line, words);
    }
    for file in [RING, "[]", "{}", "mode,Gbit/s,slots"] {
        assert!(refusal_with(RING, &with_modes(file)).to_string().contains("holds no modes"), "{file}");
    }
    let stated = with_modes("mode,Gbit/s,width,Portée\nx,400,6,600").with_column(ColumnRole::Slots, "width");
    assert_eq!(modes(&load_with(RING, &stated.with_column(ColumnRole::Reach, "portée"))), ["x 400 6 600"]);
}

#[test]
fn options_stand_in_place_of_the_files_optics() {
    let options = ReadOptions::new()
        .with_modes([Mode::new("only", 100.0)])
        .with_guard_slots(0)
        .with_reach_km(900.0)
        .with_regenerators_at(["A, D", "Far"])
        .with_regenerator_cost(7.0);
    let loaded = load_with(file("format-2/instance.json"), &options);
    let network = loaded.instance().network();
    assert_eq!(modes(&loaded), ["only 100 1"]);
    assert_eq!(
        (network.guard_slots(), network.reach_km(), network.regenerator_cost()),
        (0, Some(900.0), 7.0)
    );
    let pools: Vec<_> = network.nodes().iter().map(|node| node.regenerators() == Pool::Unlimited).collect();
    assert_eq!((pools, network.pool(NodeId::new(2))), (vec![true, false, false, true, true], Pool::NONE));
    assert_eq!(loaded.instance().demands(), load(file("format-2/instance.json")).instance().demands());

    let capital =
        load_with("from;to\nWashington, DC;DC", &ReadOptions::new().with_regenerators_at(["Washington, DC"]));
    assert_eq!(capital.instance().network().pool(NodeId::new(1)), Pool::NONE);
}

#[test]
fn an_option_that_does_not_fit_is_named() {
    let new = ReadOptions::new;
    let cases = [
        ("from,to\nP,Q", new().with_reach_km(10.0), Setting::Reach),
        ("from,to\nP,Q", pluggables(), Setting::Modes),
        (RING, new().with_reach_km(f64::NAN), Setting::Reach),
        (RING, new().with_guard_slots(usize::MAX), Setting::GuardSlots),
        (RING, pluggables().with_grid(Grid::new(191.3, 0.0)), Setting::Grid),
        (RING, new().with_regenerators_at(["P,S"]), Setting::Regenerators),
        (RING, new().with_regenerator_cost(-1.0), Setting::RegeneratorCost),
        (RING, pluggables().with_traffic_gbps([100.0]), Setting::Traffic),
        (RING, pluggables().with_traffic(Traffic::uniform(1)).with_traffic_gbps([0.0]), Setting::TrafficGbps),
        (RING, new().with_traffic(Traffic::uniform(1)).with_traffic_gbps([10.0]), Setting::Modes),
    ];
    for (network, options, setting) in cases {
        assert_eq!(refusal_with(network, &options).setting(), Some(setting), "{options:?}");
    }
    assert_eq!(refusal_with(RING, &pluggables().with_wavelength_capacity(4)).kind(), ReadErrorKind::Model);
}

#[test]
fn an_instance_file_may_leave_its_modes_to_the_options() {
    let file = r#"{"format": "lightpath-instance/2", "nodes": [{"id": "A"}, {"id": "B"}],
        "links": [{"id": "AB", "ends": ["A", "B"], "length_km": 5}],
        "demands": [{"id": "d", "from": "A", "to": "B", "gbps": 800}]}"#;
    assert_eq!(refusal(file).setting(), Some(Setting::Modes));
    assert_eq!(sizes(&load_with(file, &pluggables())), [(1, 800.0)]);
    let without_sizes = load_with(file.replace("\"gbps\": 800", "\"count\": 2"), &pluggables());
    assert_eq!(sizes(&without_sizes), [(2, 100.0)]);
    assert!(warns(&without_sizes, WarningKind::Assumed, "carries 100 Gbit/s"));
}

#[test]
fn with_modes_traffic_becomes_bit_rates() {
    let read = |table: &str, options: ReadOptions| load_with(RING, &options.with_demands_bytes(table));
    let split = read("id,from,to,Gbit/s\na,P,Q,10\nb,P,R,950\nc,Q,R,2x400G", pluggables());
    assert_eq!(sizes(&split), [(1, 10.0), (2, 400.0), (1, 150.0), (2, 400.0)]);
    assert_eq!(split.instance().demands()[2].name(), "b-rest");
    assert!(warns(&split, WarningKind::TrafficConverted, "950 Gbit/s are split into connections of 400"));
    assert_eq!(sizes(&read("from,to,Gbit/s\nP,Q,950", pluggables().with_line_rate(1000.0))), [(1, 950.0)]);
    assert_eq!(sizes(&read("from,to,Mbit/s\nP,Q,800000", pluggables())), [(2, 400.0)]);
    assert_eq!(sizes(&read("from,to,count\nP,Q,3", pluggables())), [(3, 100.0)]);
    assert_eq!(sizes(&read("from,to,traffic\nP,Q,3", pluggables())), [(3, 100.0)]);
    assert_eq!(
        sizes(&read("from,to,traffic\nP,Q,250", pluggables().with_line_rate(200.0))),
        [(1, 200.0), (1, 50.0)]
    );
}

#[test]
fn splitting_keeps_the_traffic_in_the_fewest_connections() {
    check(200, &(1u32..50_000, 1u32..9000), |(tenths, most_tenths)| {
        let [gbps, most] = [tenths, most_tenths].map(|tenths| f64::from(tenths) / 10.0);
        let options =
            pluggables().with_line_rate(most).with_demands_bytes(format!("from,to,Gbit/s\nP,Q,{gbps}"));
        let sizes = sizes(&load_with(RING, &options));
        let total: f64 = sizes.iter().map(|&(count, each)| f64::from(count) * each).sum();
        prop_assert!((total - gbps).abs() < 1e-6 && sizes.iter().all(|&(_, each)| each <= most));
        prop_assert_eq!(sizes.iter().map(|&(count, _)| count).sum::<u32>(), tenths.div_ceil(most_tenths));
        Ok(())
    })
    .unwrap();
}

#[test]
fn generated_connections_draw_their_bit_rates() {
    let options = pluggables().with_traffic(Traffic::random(3000, 5));
    let sizes = sizes(&load_with(RING, &options.with_traffic_gbps([100.0, 400.0, 400.0])));
    let count = |gbps| sizes.iter().filter(|size| size.1 == gbps).map(|size| size.0).sum::<u32>();
    assert_eq!(count(100.0) + count(400.0), 3000);
    assert!((900..1100).contains(&count(100.0)), "{}", count(100.0));
}

/// A mode's name, Gbit/s, slots and reach.
type Figures = (String, f64, usize, Option<f64>);

fn figures(modes: &str, options: ReadOptions) -> Result<Vec<Figures>, ReadError> {
    let loaded = parse_instance(b"from,to,km\nP,Q,1", &options.with_modes_bytes(modes))?;
    let modes = loaded.instance().network().modes().iter();
    Ok(modes.map(|mode| (mode.name().to_owned(), mode.gbps(), mode.slots(), mode.reach_km())).collect())
}

#[test]
fn a_spectral_efficiency_gives_the_bit_rate_of_a_slot() {
    let table = "name,maximum_length,spectral_efficiency,minimum_osnr,inband_xt\n8QAM,900,3,17,-19";
    assert_eq!(figures(table, ReadOptions::new()).unwrap(), [("8QAM".into(), 37.5, 1, Some(900.0))]);
    let on_a_grid = ReadOptions::new().with_grid(Grid::new(191.3, 25.0));
    assert_eq!(figures(table, on_a_grid).unwrap(), [("8QAM".into(), 75.0, 1, Some(900.0))]);
    let wide = "Modulation,Bits per symbol,Width (GHz)\nQPSK,2,50";
    assert_eq!(figures(wide, ReadOptions::new()).unwrap(), [("QPSK".into(), 100.0, 4, None)]);
}

#[test]
fn modes_may_be_listed_by_bit_rate_and_modulation() {
    let set = r#"{"100": {"QPSK": {"max_length": 4000, "slots_needed": 3}}}"#;
    let sets = format!(r#"{{"near": {}, "far": {set}}}"#, set.replace("4000", "70"));
    let reaching = |km| [("100G QPSK".to_owned(), 100.0, 3, Some(km))];
    assert_eq!(figures(set, ReadOptions::new()).unwrap(), reaching(4000.0));
    assert_eq!(figures(&sets, ReadOptions::new()).unwrap(), reaching(70.0));
    assert_eq!(figures(&sets, with_column(ColumnRole::Ignore, "near")).unwrap(), reaching(4000.0));
    assert_says(&figures(&set.replace('3', "0"), ReadOptions::new()).unwrap_err(), 1, "slots_needed");
}

#[test]
fn a_reach_that_is_not_known_is_not_endless() {
    let reach =
        |cell| figures(&format!("mode,Gbit/s,slots,reach (km)\nfast,400,6,{cell}"), ReadOptions::new());
    for cell in ["n/a", "NA", "-", "?", "tbd", "null"] {
        assert_says(&reach(cell).unwrap_err(), 2, cell);
    }
    for cell in ["", "unlimited", "∞"] {
        assert_eq!(reach(cell).unwrap()[0].3, None);
    }
}

//! The size of a demand is read, or stops the reading.

use lightpath_io::*;

use crate::*;

const TRIANGLE: &str = "from,to\nP,Q\nQ,R\nR,P";

fn read(demands: &str, options: ReadOptions) -> Result<Loaded, ReadError> {
    parse_instance(TRIANGLE.as_bytes(), &options.with_demands_bytes(demands))
}

/// One demand with these cells under these headings.
fn row(headings: &str, cells: &str) -> Result<Loaded, ReadError> {
    read(&format!("from,to,{headings}\nP,Q,{cells}"), ReadOptions::new())
}

#[track_caller]
fn assert_connections(headings: &str, cells: &str, expected: usize) {
    let found = row(headings, cells).map(|loaded| loaded.instance().connection_count());
    assert_eq!(found.map_err(|error| error.to_string()), Ok(expected), "{headings}: {cells}");
}

#[test]
fn traffic_is_read_under_any_heading_with_a_unit() {
    let headings = "Required capacity (Gbit/s)|Forecast 2030 [Gbps]|peak_gbps|sizeGbps|Bedarf in GBit/s|Débit (Gb/s)|\
                    Whatever (G)|Q4 gigabits per second|Max rate (Gb)|带宽(Gbps)|path bandwidth|TRAFFIC GB/S";
    for heading in headings.split('|') {
        assert_connections(heading, "800", 8);
    }
    assert_connections("Committed (Mbit/s)", "250000", 3);
    assert_connections("Total Tbps", "1.2", 12);
    assert_eq!(
        read("from,to,Wanted\n,,Gbit/s\nP,Q,800", ReadOptions::new()).unwrap().instance().connection_count(),
        8
    );
}

#[test]
fn counts_are_told_by_their_words() {
    for heading in [
        "No. of circuits",
        "Lambdas required",
        "# waves",
        "Anzahl",
        "num_requests",
        "Demand size",
        "100GE ports",
    ] {
        assert_connections(heading, "3", 3);
    }
    assert_connections("10G,100G,400G", "2,,1", 6);
    assert_connections("Number of services,Size (Gbit/s)", "2,400", 8);
}

#[test]
fn a_cell_may_name_its_services() {
    let cells = [
        ("100GE", 1),
        ("400GbE", 4),
        ("10 GigE", 1),
        ("4x100G", 4),
        ("2 × 400 Gbit/s", 8),
        ("100G x 3", 3),
        ("3*200G", 6),
        ("1.6T", 16),
        ("400GBASE-LR8", 4),
        ("OTU4", 1),
        ("2xOTUC4", 8),
        ("STM-64", 1),
        ("2x100G + 400G", 6),
    ];
    for (cell, count) in cells {
        for heading in ["Bandwidth", "Rate", "Traffic (Mbit/s)"] {
            assert_connections(heading, cell, count);
        }
    }
    for heading in ["Service type", "Interface", "Demand"] {
        assert_connections(&format!("qty,{heading}"), "2,400GE", 8);
    }
    assert_connections("traffic", "2.5e+02", 250);
    assert_eq!(
        demands(read(",P,Q\nP,,2x200G\nQ,100GE,", ReadOptions::new()).unwrap().instance()),
        ["P Q 4", "Q P 1"]
    );
    for cell in ["Infinity", "inf", "4x", "100 GB/s", "10G or 100G"] {
        assert_says(&row("Bandwidth", cell).unwrap_err(), 2, "must be a number");
    }
    assert_says(&read(",P,Q\nP,0,Inf\nQ,1,0", ReadOptions::new()).unwrap_err(), 2, "\"Inf\"");
}

#[test]
fn what_may_be_a_size_or_a_limit_stops_the_reading() {
    let headings = "Traffic (Erlang)|Volume (TB/month)|Traffic (GB/s)|Traffic (100 Gbit/s)|Load (furlongs)|Tarve|slot|\
                    First slot|Max spans|Disjoint from";
    for heading in headings.split('|') {
        assert_doubts(row(heading, "3"), heading);
        let table = format!("from,to,{heading}\nP,Q,3");
        for (role, count) in [(ColumnRole::Traffic, 3), (ColumnRole::Ignore, 1)] {
            assert_eq!(
                read(&table, with_column(role, heading)).unwrap().instance().connection_count(),
                count,
                "{heading}"
            );
        }
    }
    assert_doubts(row("2025 (Gbit/s),2030 (Gbit/s)", "100,400"), "2030 (Gbit/s)");
    assert_doubts(row("Gbit/s,Wavelengths needed", "400,4"), "Wavelengths needed");
}

#[test]
fn other_columns_of_demands_get_a_warning() {
    for (heading, cell) in [
        ("Priority", "3"),
        ("Order no", "17"),
        ("Year", "2030"),
        ("Customer", "Bank"),
        ("Traffic type", "IP"),
    ] {
        let loaded = row(heading, cell).unwrap();
        assert!(warns(&loaded, WarningKind::Dropped, heading), "{heading}");
        assert!(loaded.assumptions().contains(&Assumption::OneConnectionPerRow));
    }
    assert_connections("Gbit/s,Tarve", "200,7", 2);
}

#[test]
fn traffic_below_the_line_rate_becomes_a_rate() {
    let sizes = |table: &str, options: ReadOptions| {
        let instance = read(table, options).unwrap().into_instance();
        instance.demands().iter().map(|demand| (demand.count(), demand.rate())).collect::<Vec<_>>()
    };
    let tenths = || ReadOptions::new().with_wavelength_capacity(10);
    let table = "from,to,Gbit/s\nP,Q,10\nP,Q,25\nP,Q,0.1\nP,Q,95\nP,Q,250\nP,Q,3x30G";
    assert_eq!(
        sizes(table, tenths()),
        [(1, Some(1)), (1, Some(3)), (1, Some(1)), (1, None), (3, None), (3, Some(3))]
    );
    assert_eq!(sizes("from,to,Gbit/s\nP,Q,100", tenths().with_line_rate(400.0)), [(1, Some(3))]);
    assert_eq!(sizes("from,to,count\nP,Q,2", tenths()), [(2, None)]);
    assert_eq!(sizes("from,to,count,rate\nP,Q,2,4", tenths()), [(2, Some(4))]);
    assert_eq!(sizes("from,to,Gbit/s,rate\nP,Q,100,4", tenths()), [(3, Some(4))]);
    assert_eq!(row("count,rate", "2,4").unwrap_err().setting(), Some(Setting::WavelengthCapacity));
    assert_eq!(
        read(table, ReadOptions::new().with_wavelength_capacity(0)).unwrap_err().kind(),
        ReadErrorKind::Options
    );
}

#[test]
fn two_way_demands_do_not_double_a_symmetric_matrix() {
    let both_ways = |table| read(table, ReadOptions::new().with_bidirectional(true)).unwrap();
    let merged = both_ways(",P,Q,R\nP,0,2,1\nQ,2,0,0\nR,1,0,0");
    assert_eq!(demands(merged.instance()), ["P Q 2", "P R 1"]);
    assert!(warns(&merged, WarningKind::Assumed, "symmetric"));
    let listed = both_ways("from,to,count\nP,Q,2\nQ,P,2");
    assert!(listed.instance().connection_count() == 4 && warns(&listed, WarningKind::Assumed, "doubles"));
    let uneven = both_ways(",P,Q\nP,0,2\nQ,3,0");
    assert!(uneven.instance().connection_count() == 5 && warns(&uneven, WarningKind::Assumed, "both ways"));
    assert_eq!(both_ways("from,to,count\nP,Q,2").warnings(), []);
}

#[test]
fn the_unknown_unit_of_a_matrix_is_named() {
    let loaded = read("Traffic (Erlang),P,Q\nP,0,2\nQ,3,0", ReadOptions::new()).unwrap();
    assert!(warns(&loaded, WarningKind::Assumed, "Erlang"));
}

#[test]
fn a_row_may_have_its_own_unit_and_direction() {
    let table = "from,to,Bandwidth,Unit,Direction\nP,Q,200,Gbit/s,both\nP,R,300000,Mbps,one-way";
    assert_eq!(demands(read(table, ReadOptions::new()).unwrap().instance()), ["P Q 2", "Q P 2", "P R 3"]);
    assert_says(&read(&table.replace("Mbps", "calls"), ReadOptions::new()).unwrap_err(), 3, "\"calls\"");
    assert_eq!(
        links(load("from,to,length,length_units\nP,Q,1500,m\nQ,R,2,km").instance()),
        ["P Q 1.5", "Q R 2"]
    );
}

#[test]
fn a_bare_number_beside_the_traffic_may_be_a_factor() {
    let table =
        |numbers: [u32; 2]| format!("No.,from,to,Gbit/s\n{},P,Q,100\n{},P,R,100", numbers[0], numbers[1]);
    assert_eq!(read(&table([1, 2]), ReadOptions::new()).unwrap().instance().connection_count(), 2);
    assert_doubts(read(&table([4, 4]), ReadOptions::new()), "No.");
    assert_connections("Ports,Gbit/s", "4,100", 4);
    assert_doubts(row("count,Size", "4,100"), "Size");
    assert_doubts(row("Line rate", "400"), "Line rate");
    assert_doubts(row("Units", "3"), "Units");
}

#[test]
fn shares_and_erlangs_are_the_weights_of_a_simulation() {
    let simulated = || ReadOptions::new().with_simulated_traffic(true);
    let tables = [
        "0,0.9,0\n0,0,0.1\n0,0,0",
        ",P,Q,R\nP,,90%,\nQ,,,10%\nR,,,",
        "Traffic (Erlang),P,Q,R\nP,0,4.5,0\nQ,0,0,0.5\nR,0,0,0",
        "from,to,Erlangs\nP,Q,4.5\nQ,R,0.5\nR,P,0",
        "from;to;Offered load (Erl)\nP;Q;4,5\nQ;R;0,5",
        "from,to,Traffic share (%)\nP,Q,90\nQ,R,10",
        "from,to,probability\nP,Q,0.9\nQ,R,0.1",
        "from,to,Gbit/s,weight\nP,Q,100,9\nQ,R,400,1",
    ];
    for table in tables {
        for options in [
            simulated(),
            simulated().with_line_rate(400.0).with_modes([lightpath_model::Mode::new("100G", 100.0)]),
        ] {
            let loaded = read(table, options).unwrap();
            let &[often, seldom] = loaded.traffic_weights().expect(table) else { panic!("{table}") };
            assert!((often / seldom - 9.0).abs() < 1e-9, "{table}");
        }
    }
    let weights = |table| read(table, ReadOptions::new()).unwrap().traffic_weights().map(<[f64]>::to_vec);
    assert_eq!(weights("from,to,traffic\nP,Q,2.5\nQ,R,1"), Some(vec![2.5, 1.0]));
    assert_eq!(weights("from,to,traffic\nP,Q,2\nQ,R,1"), None);
    assert_eq!(weights("from,to,Gbit/s\nP,Q,250"), None);
    assert_says(&read("from,to,Erlang\nP,Q,-1", simulated()).unwrap_err(), 2, "negative");
}

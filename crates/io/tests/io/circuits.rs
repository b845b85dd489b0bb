//! Circuits in service, from tables and from the files of other tools.

use lightpath_io::*;
use lightpath_model::*;

use crate::*;

/// A ring with a chord. The names hold the signs that routes are written with.
const LINKS: &str = "id,from,to,km,duct\nF-1,Palo-Alto,San Jose,30,101\nF-2,San Jose,Fremont,25,\n\
    F-3,Fremont,Oakland,45,\nF-4,Oakland,Palo-Alto,50,\nF-5,Palo-Alto,Fremont,28,101\n";

fn options() -> ReadOptions {
    ReadOptions::new().with_bidirectional(true).with_wavelengths(96).with_grid(Grid::new(191.325, 50.0))
}

fn read_on(links: &str, circuits: &str, options: &ReadOptions) -> Result<Loaded, ReadError> {
    parse_instance(links.as_bytes(), &options.clone().with_circuits_bytes(circuits))
}

#[track_caller]
fn read(circuits: &str) -> Loaded {
    read_on(LINKS, circuits, &options()).unwrap_or_else(|error| panic!("{error}\n{circuits}"))
}

fn circuits(loaded: &Loaded) -> &Circuits {
    loaded.in_service().unwrap().circuits()
}

/// Each as "name: links @ slots / ...".
pub(crate) fn shown(loaded: &Loaded) -> Vec<String> {
    let network = loaded.instance().network();
    let segment = |segment: Segment<'_>| {
        let links: Vec<_> = segment.fibres().iter().map(|fibre| network.link_name(fibre.link())).collect();
        format!("{} @ {:?}", links.join(" "), segment.tuning().range())
    };
    let line = |connection: &Connection| {
        let paths =
            connection.lightpaths().map(|path| Vec::from_iter(path.segments().map(segment)).join(", "));
        format!(
            "{}: {}",
            loaded.instance().demand_name(connection.demand()),
            Vec::from_iter(paths).join(" / ")
        )
    };
    circuits(loaded).plan().connections().iter().map(line).collect()
}

#[test]
fn every_layout_gives_the_same_circuits() {
    let layouts = [
        "Circuit,Working route,Protection route,Wavelength,Protection wavelength\n\
         bank,Palo-Alto > San Jose > Fremont,Palo-Alto > Oakland > Fremont,3,5\nweb,Oakland > Fremont,,0,\n",
        "Service ID;A end;Z end;Primary fibres;Primary wavelength;Backup fibres;Backup wavelength\n\
         bank;Palo-Alto;Fremont;F-1, F-2;3;F-4, F-3;5\nweb;Oakland;Fremont;F-3;0;n/a;\n",
        "Circuit,Role,Route,Wavelength\nbank,protect,Palo-Alto - Oakland - Fremont,5\n\
         web,working,Oakland - Fremont,0\nbank,working,Palo-Alto - San Jose - Fremont,3\n",
        "Circuit,Path,Hop,Fibre,Wavelength,From,To\n,,-,,-,,\nbank,W,2,F-2,3,San Jose,Fremont\nbank,W,1,F-1,3,Palo-Alto,San Jose\n\
         bank,P,1,F-4,5,Palo-Alto,Oakland\nbank,P,2,F-3,5,Oakland,Fremont\nweb,W,1,F-3,0,Oakland,Fremont\n",
        "Circuit,Role,From,To,Wavelength\nbank,main,San Jose,Fremont,3\n,main,Palo-Alto,San Jose,3\n\
         ,spare,Palo-Alto,Oakland,5\n,spare,Oakland,Fremont,5\nweb,main,Oakland,Fremont,0\n",
        "Circuit,Role,From,To,Via,Wavelength\nbank,working,Palo-Alto,Fremont,San Jose,3\n\
         bank,backup,Palo-Alto,Fremont,Oakland,5\nweb,working,Oakland,Fremont,,0\n",
        "Circuit,Role,Node 1,Node 2,Node 3,Wavelength\nbank,working,Palo-Alto,San Jose,Fremont,3\n\
         bank,backup,Fremont,Oakland,Palo-Alto,5\nweb,working,Oakland,Fremont,,0\n",
        "Circuit,Role,Seq,Node,Wavelength\nbank,working,1,Palo-Alto,3\nbank,working,2,San Jose,3\nbank,working,3,Fremont,3\n\
         bank,backup,1,Palo-Alto,5\nbank,backup,2,Oakland,5\nbank,backup,3,Fremont,5\n\
         web,working,1,Oakland,0\nweb,working,2,Fremont,0\n",
        "Circuit,Role,From,To,Wavelength\nbank,Working,Palo-Alto,San Jose,3\n,,San Jose,Fremont,\n\
         ,Protect,Palo-Alto,Oakland,5\n,,Oakland,Fremont,\nweb,Working,Oakland,Fremont,0\n",
        "Circuit,Leg,Fibre,Wavelength\nbank,A,F-1,3\n,,F-2,\n,B,F-4,5\n,,F-3,\nweb,A,Oakland > Fremont,0\n",
        "Circuit,Path,Route,Card slot,Wavelength\nbank,1,Palo-Alto - Fremont via San Jose,7,3\n\
         bank,2,Palo-Alto to Fremont (via Oakland),8,5\nweb,1,Oakland - Fremont,9,0\n",
        "Circuit,Protection,Route,Slot,Wavelength\nbank,Working,F-1 F-2,7,3\nbank,Protection,F-4 F-3,7,5\n\
         web,Working,Oakland Fremont,7,0\n",
        "Circuit,Protection,Route,Wavelength\nbank,1+1,F-1 F-2,3\nweb,none,Oakland Fremont,0\nbank,1+1,F-4 F-3,5\n",
        "Circuit,Protected by,From,To,Route,Wavelength\nbank,other,Palo-Alto,Fremont,via San Jose,3\n\
         other,,Palo-Alto,Fremont,via Oakland,5\nweb,,Oakland,Fremont,F-3,0\n",
        "Circuit,Direction,Route,Backup route,Wavelength,Backup wavelength\nbank,A-Z,F-1 F-2,F-4 F-3,3,5\n\
         bank,Z-A,F-2 F-1,F-3 F-4,3,5\nweb,A-Z,Oakland Fremont,unprotected,0,\n",
    ];
    for layout in layouts {
        let loaded = read(layout);
        assert_eq!(shown(&loaded), ["bank: F-1 F-2 @ 3..4 / F-4 F-3 @ 5..6", "web: F-3 @ 0..1"], "{layout}");
        assert_eq!(demands(loaded.instance()), ["Palo-Alto Fremont 1", "Oakland Fremont 1"], "{layout}");
        assert!(audit(loaded.instance(), circuits(&loaded)).is_clean(), "{layout}");
    }
}

#[test]
fn a_route_may_have_any_usual_sign() {
    for sign in ["-", " - ", ">", " -> ", "=>", " → ", "–", "/", " | ", ";", ", ", " ", "<->", "\n"] {
        for names in [&["Palo-Alto", "san jose", "Fremont"][..], &["F-1", "F-2"]] {
            let loaded = read(&format!("circuit,route,wavelength\nc,\"{}\",1\n", names.join(sign)));
            assert_eq!(shown(&loaded), ["c: F-1 F-2 @ 1..2"], "{sign:?}");
        }
    }
}

#[test]
fn spectrum_may_be_written_in_any_usual_way() {
    // Slot 15 lies from 192.075 to 192.125 THz.
    for (heading, cell, slots) in [
        ("Wavelength", "15", 15..16),
        ("ITU channel", "21", 15..16),
        ("Channel", "C21", 15..16),
        ("Channel", "H21", 16..17),
        ("Frequency (THz)", "192.1", 15..16),
        ("Wavelength", "1560.61 nm", 15..16),
        ("Spectrum", "N=-160 M=4", 15..16),
        ("Spectrum", "192.075-192.175 THz", 15..17),
        ("Slots", "15-17", 15..18),
    ] {
        let loaded = read(&format!("circuit,route,{heading}\nc,F-1,{cell}\n"));
        assert_eq!(shown(&loaded), [format!("c: F-1 @ {slots:?}")], "{heading} {cell}");
    }
    assert_eq!(shown(&read("circuit,route,N,M\nc,F-1,-156,8\n")), ["c: F-1 @ 15..17"]);
}

#[test]
fn a_bare_channel_that_fits_two_readings_stops_the_run() {
    let table = "circuit,route,Channel\nc,F-1,21\n";
    assert_eq!(read_on(LINKS, table, &options()).unwrap_err().setting(), Some(Setting::ChannelNumbers));
    for (numbers, slot) in
        [(ChannelNumbers::Itu, 15), (ChannelNumbers::FromZero, 21), (ChannelNumbers::FromOne, 20)]
    {
        let loaded = read_on(LINKS, table, &options().with_channel_numbers(numbers)).unwrap();
        assert_eq!(shown(&loaded), [format!("c: F-1 @ {slot}..{}", slot + 1)]);
    }
}

#[test]
fn a_route_that_does_not_join_up_is_a_fault_and_no_error() {
    let loaded = read(
        "circuit,from,to,route,wavelength\ngap,Palo-Alto,Oakland,F-1 F-3,0\nfar,San Jose,Oakland,San Jose > Oakland,1\n\
         bare,Oakland,Fremont,,2\nlost,Reno,Oakland,Reno > Oakland,3\nfine,Oakland,Fremont,F-3,4\n",
    );
    let found = audit(loaded.instance(), circuits(&loaded));
    let mut faulty: Vec<_> = found.faults().iter().filter_map(|fault| found.demand_name_of(fault)).collect();
    faulty.sort_unstable();
    assert_eq!(faulty, ["bare", "far", "gap", "lost"]);
    assert!(loaded.in_service().unwrap().to_repair().unwrap_err().to_string().contains("\"lost\""));
}

#[test]
fn what_might_be_misread_stops_the_run() {
    let twins = "from,to,km\nA,B,10\nA,B,20\n";
    for (links, table, words) in [
        (twins, "circuit,route,wavelength\nc,A > B,0\n", "parallel links"),
        (LINKS, "circuit,route,role,wavelength\nc,F-1,left,0\n", "\"left\""),
        (LINKS, "circuit,route,protection,wavelength\nc,F-1,platinum,0\n", "\"platinum\""),
        (LINKS, "circuit,route,wavelength,Plan B way\nc,F-5,0,F-4 F-3\n", "Plan B way"),
        (LINKS, "circuit,route,wavelength,regenerators\nc,F-1 F-2,0,Oakland\n", "not on the route"),
        (LINKS, "circuit,route,wavelength,count\nc,F-1,0,3\n", "must be 1"),
        (LINKS, "customer,price\nbank,10\n", "holds no circuits"),
    ] {
        let error = read_on(links, table, &options()).expect_err(table).to_string();
        assert!(error.contains(words), "{error}");
    }
    let by_length = read_on(twins, "circuit,route,km,wavelength\nc,A > B,20,0\n", &options()).unwrap();
    assert_eq!(shown(&by_length), ["c: A-B-2 @ 0..1"]);
}

#[test]
fn a_ceased_circuit_is_left_out_and_a_missing_wavelength_is_found() {
    let loaded = read("circuit,route,wavelength,status\na,F-1,,live\nb,F-1,0,live\nc,F-1,1,ceased\n");
    assert_eq!(shown(&loaded), ["a: F-1 @ 1..2", "b: F-1 @ 0..1"]);
    assert!(warns(&loaded, WarningKind::Dropped, "\"c\" has ceased"));
    assert!(warns(&loaded, WarningKind::Assumed, "no wavelength"));
}

#[test]
fn a_path_is_lit_until_it_has_ceased_itself() {
    let loaded = read(
        "circuit,route,backup route,wavelength,status,backup status\na,F-5,F-4 F-3,0,Active,Ceased\n\
         b,F-1,,0,Pending disconnect,\nc,F-2,,0,To be ceased,\nd,F-2,F-1 F-5,1,Ceased,\n",
    );
    assert_eq!(shown(&loaded), ["a: F-5 @ 0..1", "b: F-1 @ 0..1", "c: F-2 @ 0..1"]);
}

#[test]
fn a_width_that_is_guessed_brings_a_warning() {
    let (table, flexible) =
        ("circuit,route,THz,Gbit/s\nc,F-1,191.325,100\n", options().with_grid(Grid::new(191.3, 12.5)));
    let loaded = read_on(LINKS, table, &flexible).unwrap();
    assert!(shown(&loaded) == ["c: F-1 @ 0..4"] && warns(&loaded, WarningKind::Assumed, "50 GHz"));
    let modes =
        [Mode::new("near", 100.0).with_slots(2).with_reach_km(10.0), Mode::new("far", 100.0).with_slots(4)];
    let loaded = read_on(LINKS, table, &flexible.with_modes(modes)).unwrap();
    assert!(shown(&loaded) == ["c: F-1 @ 0..4"] && warns(&loaded, WarningKind::Assumed, "narrowest mode"));
}

#[test]
fn the_titles_of_sheets_tell_what_they_hold() {
    let book = |sheets: &[(&str, &str)]| {
        let cell = |text: &str| format!("<table:table-cell><text:p>{text}</text:p></table:table-cell>");
        let row = |line: &str| {
            format!("<table:table-row>{}</table:table-row>", String::from_iter(line.split(',').map(cell)))
        };
        let sheet = |(title, rows): &(&str, &str)| {
            format!(
                "<table:table table:name=\"{title}\">{}</table:table>",
                String::from_iter(rows.lines().map(row))
            )
        };
        let spaces = ["office", "table", "text"]
            .map(|name| format!("xmlns:{name}=\"urn:oasis:names:tc:opendocument:xmlns:{name}:1.0\""));
        let sheets = String::from_iter(sheets.iter().map(sheet));
        format!(
            "<office:document {}><office:body><office:spreadsheet>{sheets}</office:spreadsheet></office:body></office:document>",
            spaces.join(" ")
        )
    };
    let (direct, round) = ("circuit,route,wavelength\nc,F-5,0", "circuit,route,wavelength\nc,F-4 F-3,1");
    assert_eq!(
        shown(&read(&book(&[("Working", direct), ("Protection", round)]))),
        ["c: F-5 @ 0..1 / F-4 F-3 @ 1..2"]
    );
    assert_eq!(shown(&read(&book(&[("Ceased circuits", direct), ("Live", round)]))), ["c: F-4 F-3 @ 1..2"]);
    let apart = book(&[
        ("Circuits", "circuit,from,to,wavelength\nc,Palo-Alto,Fremont,0"),
        ("Hops", "circuit,seq,fibre\nc,1,F-4\nc,2,F-3"),
    ]);
    assert!(read_on(LINKS, &apart, &options()).unwrap_err().to_string().contains("into one table"));
}

#[test]
fn a_change_of_wavelength_is_a_regenerator() {
    for table in [
        "circuit,route,wavelength,regenerators\nc,F-1 F-2 F-3,1 > 2,Fremont\n",
        "circuit,route,wavelength\nc,Palo-Alto > San Jose > Fremont (3R) > Oakland,1 > 2\n",
        "circuit,hop,fibre,wavelength\nc,1,F-1,1\nc,2,F-2,1\nc,3,F-3,2\n",
    ] {
        assert_eq!(shown(&read(table)), ["c: F-1 F-2 @ 1..2, F-3 @ 2..3"], "{table}");
    }
    let one_list = read("circuit,route,backup route,wavelength,regenerators\nc,F-1 F-2,F-4 F-3,0,Oakland\n");
    assert_eq!(shown(&one_list), ["c: F-1 F-2 @ 0..1 / F-4 @ 0..1, F-3 @ 0..1"]);
}

#[test]
fn a_circuit_serves_a_demand_by_name_or_else_by_its_ends() {
    let options =
        options().with_demands_bytes("id,from,to,count\nbank,Palo-Alto,San Jose,2\n,Fremont,Oakland,3\n");
    let table = "circuit,route,wavelength\nbank,F-1,0\n,F-3,0\nshop,F-3,1\nweb,F-1,1\n";
    let loaded = read_on(LINKS, table, &options).unwrap();
    let wanted: Vec<_> =
        loaded.instance().demands().iter().map(|demand| (demand.name(), demand.count())).collect();
    assert_eq!(wanted, [("bank", 2), ("Fremont-Oakland", 2), ("shop", 1), ("web", 1)]);
    assert!(warns(&loaded, WarningKind::Assumed, "\"web\" has the ends of demand \"bank\""));
}

#[test]
fn net2plan_has_routes_with_their_backups_and_slots() {
    let text = file("routes.n2p");
    let loaded = read_on(&text, &text, &ReadOptions::new()).unwrap();
    assert_eq!(shown(&loaded), ["A-C: A-B B-C @ 4..5 / A-C @ 7..8"]);
    assert_eq!(loaded.in_service().unwrap().protection(), Some(Protection::Dedicated));
}

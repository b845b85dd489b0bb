//! The workbook of a plan, read back by `calamine`.

use std::io::{Cursor, Read};

use calamine::{Data, Reader, Xlsx};
use lightpath_io::{Handover, WorkbookError, parse_plan, plan_to_xlsx};
use lightpath_model::*;

use crate::{file, load};

struct Workbook(Vec<u8>);

impl Workbook {
    fn of(instance: &Instance, plan: &Plan, handover: &Handover) -> Self {
        Self(plan_to_xlsx(instance, plan, handover).unwrap())
    }

    fn open(&self) -> Xlsx<Cursor<&[u8]>> {
        Xlsx::new(Cursor::new(&self.0[..])).unwrap()
    }

    /// The cells below a heading.
    #[track_caller]
    fn column(&self, sheet: &str, heading: &str) -> Vec<Data> {
        let cells = self.open().worksheet_range(sheet).unwrap();
        let position = cells.headers().unwrap().iter().position(|found| found == heading).expect(heading);
        cells.rows().skip(1).map(|row| row[position].clone()).collect()
    }

    /// They must be numbers, and not text that looks like them.
    #[track_caller]
    fn numbers(&self, sheet: &str, heading: &str) -> Vec<f64> {
        let number =
            |cell| if let Data::Float(number) = cell { number } else { panic!("{heading}: {cell:?}") };
        self.column(sheet, heading).into_iter().map(number).collect()
    }

    fn summary(&self, item: &str) -> Vec<Data> {
        let lines = self.column("Summary", "Item").into_iter().zip(self.column("Summary", "Value"));
        lines.filter(|(found, _)| found == item).map(|(_, value)| value).collect()
    }

    fn part(&self, name: &str) -> String {
        let mut text = String::new();
        zip::ZipArchive::new(Cursor::new(&self.0))
            .unwrap()
            .by_name(name)
            .unwrap()
            .read_to_string(&mut text)
            .unwrap();
        text
    }
}

fn texts<const N: usize>(texts: [&str; N]) -> [Data; N] {
    texts.map(|text| if text.is_empty() { Data::Empty } else { Data::String(text.to_owned()) })
}

fn flexible() -> (Instance, Plan, Workbook) {
    let loaded = load(file("format-2/instance.json"));
    let plan = parse_plan(file("format-2/plan.json").as_bytes(), loaded.instance()).unwrap();
    let handover = Handover::new().with_input(&loaded).with_warning("a draft");
    let workbook = Workbook::of(loaded.instance(), &plan, &handover);
    (loaded.into_instance(), plan, workbook)
}

/// One link between two nodes, with one connection on wavelength 0 for each demand.
fn span(
    builder: &mut NetworkBuilder,
    names: [&str; 3],
    demands: impl Fn(Demand) -> Vec<Demand>,
) -> (Instance, Plan) {
    let [a, b] = [names[0], names[1]].map(|name| builder.add_node(name));
    let link = builder.add_link(Link::new(names[2], a, b));
    let instance = Instance::new(builder.build().unwrap(), demands(Demand::new(names[2], a, b))).unwrap();
    let path = Lightpath::new(Route::from_links(instance.network(), a, [link]).unwrap(), Wavelength::new(0));
    let connections = instance.demand_ids().map(|demand| Connection::new(demand, path.clone())).collect();
    let plan = Plan::new(&instance, Protection::None, connections, vec![]);
    (instance, plan)
}

#[test]
fn the_summary_has_the_figures_of_the_plan_file_and_the_notes() {
    let (.., workbook) = flexible();
    let figures =
        [("Wavelength-links", 50.0), ("Wavelengths in use", 35.0), ("Regenerators", 3.0), ("Cost", 57.5)];
    for (item, figure) in
        figures.into_iter().chain([("Connections blocked", 2.0), ("Longest route (km)", 2200.0)])
    {
        assert_eq!(workbook.summary(item), [Data::Float(figure)], "{item}");
    }
    assert_eq!(workbook.summary("Warning"), texts(["a draft"]));
    let assumed = format!("{:?}", workbook.summary("Assumed"));
    assert!(assumed.contains("one-way demands") && assumed.contains("2 cuts a year"), "{assumed}");
}

#[test]
fn each_segment_and_each_blocked_demand_has_a_row() {
    let (.., workbook) = flexible();
    let numbers = |heading| workbook.numbers("Lightpaths", heading);
    assert_eq!(numbers("Connection"), [0.0, 0.0, 0.0, 0.0, 1.0, 1.0, 1.0, 2.0]);
    assert_eq!(numbers("Wavelength"), [0.0, 7.0, 20.0, 20.0, 62.0, 70.0, 70.0, 40.0]);
    assert_eq!(
        numbers("Slots").iter().zip(numbers("Hops")).map(|(slots, hops)| slots * hops).sum::<f64>(),
        50.0
    );
    assert_eq!(numbers("Length (km)")[..5], [500.0, 550.0, 1800.0, 400.0, 1050.0]);
    assert_eq!(
        (numbers("Centre (THz)")[0], numbers("ITU n")[0], numbers("ITU m")[0]),
        (191.34375, -281.0, 7.0)
    );
    assert_eq!(workbook.column("Lightpaths", "Mode")[..5], texts(["near", "near", "far", "near", ""]));
    assert_eq!(workbook.column("Lightpaths", "Nodes")[3..5], texts(["C > D", "A > B > D"]));
    assert_eq!(workbook.column("Lightpaths", "Protection")[6..], texts(["dedicated", "none"]));
    assert_eq!(workbook.column("Blocked", "Reason"), texts(["no-regenerator", "out-of-reach"]));
    assert_eq!(workbook.column("Blocked", "Cause")[..1], texts(["those at C are used up"]));
}

#[test]
fn fibres_nodes_and_availability_have_their_figures() {
    let (instance, plan, workbook) = flexible();
    assert_eq!(workbook.numbers("Fibres", "Working")[..4], [13.0, 0.0, 11.0, 0.0]);
    assert_eq!(workbook.numbers("Fibres", "Spare")[4..8], [15.0, 0.0, 11.0, 0.0]);
    assert_eq!(workbook.numbers("Fibres", "Free")[6..8], [68.0, 79.0]);
    assert_eq!(workbook.numbers("Nodes", "Transponders"), [3.0, 1.0, 0.0, 2.0, 0.0]);
    assert_eq!(workbook.numbers("Nodes", "Transponders of dedicated backups"), [1.0, 0.0, 0.0, 1.0, 0.0]);
    assert_eq!(workbook.numbers("Nodes", "Working regenerators"), [0.0, 1.0, 0.0, 0.0, 0.0]);
    assert_eq!(workbook.numbers("Nodes", "Spare regenerators"), [0.0, 0.0, 2.0, 0.0, 0.0]);

    let availability =
        FailureAnalysis::new(&instance, &plan).unwrap().availability(FailureDefaults::new()).unwrap();
    assert!(
        workbook
            .numbers("Availability", "Low")
            .into_iter()
            .eq(availability.connections().iter().map(|c| c.low))
    );
    let unprotected = 1.0 - 8760.0 / 8772.5 * 90_000.0 / 90_048.0;
    assert!(
        (workbook.numbers("Availability", "Minutes down a year")[2] - unprotected * 525_600.0).abs() < 1e-6
    );
}

#[test]
fn every_header_is_frozen_and_the_bytes_repeat() {
    let (.., workbook) = flexible();
    assert_eq!(
        workbook.open().sheet_names(),
        ["Summary", "Lightpaths", "Blocked", "Fibres", "Nodes", "Availability"]
    );
    for sheet in 1..=6 {
        let xml = workbook.part(&format!("xl/worksheets/sheet{sheet}.xml"));
        assert!(xml.contains(r#"ySplit="1""#) && xml.contains(r#"state="frozen""#), "{xml}");
    }
    assert!(workbook.part("docProps/core.xml").contains("2000-01-01") && workbook.0 == flexible().2.0);
}

#[test]
fn names_stay_as_they_are_and_none_becomes_a_formula() {
    for names in
        [["=1+1", "+SUM(A1)", "@x"], ["007", " Zürich 東京 ", "<r>&amp;</r>"], ["-2", "_x0041_", "{=A1}"]]
    {
        let (instance, plan) = span(&mut Network::builder(), names, |demand| vec![demand]);
        let workbook = Workbook::of(&instance, &plan, &Handover::new());
        let row = ["From", "To", "Demand"].map(|heading| workbook.column("Lightpaths", heading).remove(0));
        assert_eq!(row, texts(names));
        for sheet in workbook.open().sheet_names() {
            assert_eq!(workbook.open().worksheet_formula(&sheet).unwrap().used_cells().count(), 0);
        }
        assert!(workbook.column("Availability", "No availability")[0].to_string().contains(names[2]));
    }
}

#[test]
fn a_name_too_long_for_a_cell_says_that_it_is_cut() {
    let (instance, plan) =
        span(&mut Network::builder(), ["A", "B", &"🙂".repeat(20_000)], |demand| vec![demand]);
    let cell = Workbook::of(&instance, &plan, &Handover::new()).column("Fibres", "Link")[0].to_string();
    assert!(cell.starts_with("🙂🙂") && cell.ends_with("a cell holds no more)"));
}

#[test]
fn groomed_connections_share_a_transponder_and_two_way_ones_need_no_more() {
    let halves = |d: Demand| vec![Demand::new("other", d.from(), d.to()).with_rate(1), d.with_rate(1)];
    let (instance, plan) =
        span(Network::builder().wavelength_capacity(2).bidirectional(true), ["A", "B", "AB"], halves);
    let workbook = Workbook::of(&instance, &plan, &Handover::new());
    for heading in ["Carriers sent", "Carriers received", "Transponders"] {
        assert_eq!(workbook.numbers("Nodes", heading), [1.0, 1.0]);
    }
    let invalid = Plan::new(&instance, Protection::None, vec![], vec![]);
    assert!(matches!(
        plan_to_xlsx(&instance, &invalid, &Handover::new()),
        Err(WorkbookError::InvalidPlan(_))
    ));
}

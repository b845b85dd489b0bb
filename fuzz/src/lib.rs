//! What the fuzz targets share.

mod cases;

pub use cases::{instance, options, plan};
use libfuzzer_sys::Corpus;
use lightpath::io::*;
use lightpath::{DoubleFailureOptions, FailureAnalysis, FailureDefaults, Instance, Mode, Plan};

/// Nodes of the seed files, for inputs that are read as a second file.
const NETWORK: &[u8] = b"from,to\nOslo,Bergen\nBod\xC3\xB8,Hamar\nCork,east terminal\nP,Q\nLyon,Nice\nA,C";

/// Reads any bytes as a network, as its risks and as its demands. Whatever is accepted must survive being written.
pub fn read(bytes: &[u8], format: Format) -> Corpus {
    let options = match bytes.len() % 6 {
        0 => ReadOptions::new().with_costs(Costs::Length).with_bidirectional(true),
        1 => ReadOptions::new().with_line_rate(10.0).with_one_way_links(true).with_decimal_comma(true),
        2 => ReadOptions::new().with_wavelength_capacity(10).with_wavelengths(8).with_risk_separators(["/"]),
        3 => ReadOptions::new().with_modes([Mode::new("any", 400.0)]).with_regenerators_everywhere(),
        _ => ReadOptions::new(),
    };
    let first = parse_instance(bytes, &options);
    let is_other_format = first.as_ref().is_ok_and(|loaded| loaded.format() != format);
    let as_risks = parse_instance(NETWORK, &options.clone().with_risks_bytes(bytes));
    for outcome in [first, as_risks, parse_instance(NETWORK, &options.with_demands_bytes(bytes))] {
        match outcome {
            Ok(loaded) => check_writers(loaded.instance()),
            Err(error) => assert!(error.line() != Some(0) && !error.to_string().is_empty()),
        }
    }
    if is_other_format { Corpus::Reject } else { Corpus::Keep }
}

/// Reads any bytes as the modes of a network with lengths and traffic.
pub fn read_modes(bytes: &[u8]) {
    let options = ReadOptions::new().with_modes_bytes(bytes).with_demands_bytes("from,to,Gbit/s\nP,Q,950");
    match parse_instance(b"from,to,km\nP,Q,40", &options) {
        Ok(loaded) => check_writers(loaded.instance()),
        Err(error) => assert!(error.line() != Some(0) && !error.to_string().is_empty()),
    }
}

fn check_writers(instance: &Instance) {
    let read_back =
        |text: &str| parse_instance(text.as_bytes(), &ReadOptions::new()).unwrap().into_instance();
    let (json, network) = (instance_to_json(instance), instance.network());
    assert_eq!(&read_back(&json), instance);
    let graphml = network_to_graphml(network);
    let is_lossless = !graphml.contains(|letter| matches!(letter, '\u{2400}'..='\u{241F}' | '\u{FFFD}'));
    if is_lossless {
        assert_eq!(read_back(&graphml).network(), network);
    }
    assert!(!network_to_dot(network).is_empty() && !network_to_geojson(network).is_empty());
}

/// A valid plan must stay the same through its file.
pub fn check_plan_file(instance: &Instance, plan: &Plan) {
    let read_back = parse_plan(plan_to_json(instance, plan).as_bytes(), instance).unwrap();
    assert_eq!((read_back.connections(), read_back.blocked()), (plan.connections(), plan.blocked()));
    assert_eq!(lightpath::verify(instance, &read_back).unwrap(), plan.figures(instance));
    assert!(plan_to_csv(instance, plan).lines().count() > plan.connections().len());
}

/// A valid plan has figures that lie in their ranges, and does not differ from its own file.
pub fn check_analysis(instance: &Instance, plan: &Plan) {
    let analysis = FailureAnalysis::new(instance, plan).unwrap();
    let survival = analysis
        .double_failures(&DoubleFailureOptions::new().with_all_failures(true))
        .unwrap()
        .losses
        .survival();
    assert!((0.0..=1.0).contains(&survival));
    for figures in analysis.availability(FailureDefaults::new()).iter().flat_map(|found| found.connections())
    {
        assert!(
            [0.0, figures.low, figures.estimate, figures.high, 1.0].is_sorted(),
            "{figures:?} in {instance:#?}"
        );
    }
    let named = NamedPlan::parse(plan_to_json(instance, plan).as_bytes()).unwrap();
    assert!(PlanDiff::between(&named, &NamedPlan::new(instance, plan)).changes().is_empty());
}

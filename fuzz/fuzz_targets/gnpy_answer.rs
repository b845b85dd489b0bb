#![no_main]

use std::sync::LazyLock;

use libfuzzer_sys::fuzz_target;
use lightpath::Grid;
use lightpath::io::gnpy::{Options, Requests};
use lightpath::io::{ReadOptions, parse_instance, parse_plan};

macro_rules! fixture {
    ($name:literal) => {
        include_bytes!(concat!("../../crates/io/tests/files/hand-off/", $name))
    };
}

static REQUESTS: LazyLock<Requests> = LazyLock::new(|| {
    let options = ReadOptions::new()
        .with_demands_bytes(fixture!("demands.csv"))
        .with_modes_bytes(fixture!("modes.csv"))
        .with_regenerators_everywhere()
        .with_grid(Grid::new(191.3, 12.5))
        .with_bidirectional(true);
    let loaded = parse_instance(fixture!("topology.json"), &options).unwrap();
    let plan = parse_plan(fixture!("plan.json"), loaded.instance()).unwrap();
    Requests::new(loaded.instance(), &plan, loaded.gnpy_topology().unwrap(), &Options::new()).unwrap()
});

fuzz_target!(|bytes: &[u8]| match REQUESTS.parse_answer(bytes) {
    Ok(verdicts) => assert_eq!(verdicts.len(), REQUESTS.all().len()),
    Err(error) => assert!(error.line() != Some(0) && !error.to_string().is_empty()),
});

#![no_main]

use std::sync::LazyLock;

use libfuzzer_sys::fuzz_target;
use lightpath::Network;
use lightpath::io::{ReadOptions, parse_instance};
use lightpath::sim::{Simulation, Study, Trace, chart};

static NETWORK: LazyLock<Network> = LazyLock::new(|| {
    let file = include_bytes!("../../crates/io/tests/files/format-2/instance.json");
    parse_instance(file, &ReadOptions::new()).unwrap().instance().network().clone()
});

// What is accepted must survive being written, and so must the study of a trace.
fuzz_target!(|text: &str| {
    if let Ok(study) = Study::from_json(text) {
        check(&study);
    } else if let Ok(trace) = Trace::from_csv(text, &NETWORK) {
        assert_eq!(Trace::from_csv(&trace.to_csv(&NETWORK), &NETWORK).unwrap(), trace);
        let load = trace.load();
        Simulation::new(&NETWORK, trace).with_threads(1).run(&[load]).iter().for_each(check);
    }
});

fn check(study: &Study) {
    assert_eq!(&Study::from_json(&study.to_json()).unwrap(), study);
    assert_eq!(study.merge(study).is_ok(), study.points().is_empty());
    assert!(study.to_csv().lines().count() > study.points().len());
    assert!(!chart([study]).is_empty() && !study.to_string().is_empty());
}

#![no_main]

use libfuzzer_sys::fuzz_target;
use lightpath::io::{ReadOptions, parse_instance};
use lightpath::{Algorithm, Budget, Grid, Mode, Pipeline, PlanOptions, audit, verify};

const LINKS: &[u8] =
    b"id,from,to,km,duct\nF1,A,B,30,x\nF2,B,C,25,\nF3,C,D,45,\nF4,D,A,50,\nF5,A,C,28,x\nF6,C,D,60,";

fuzz_target!(|bytes: &[u8]| {
    let options = ReadOptions::new().with_circuits_bytes(bytes);
    let options = match bytes.len() % 4 {
        0 => options.with_bidirectional(true).with_wavelengths(4),
        1 => options.with_wavelengths(96).with_grid(Grid::new(191.325, 50.0)),
        2 => options
            .with_modes([Mode::new("any", 400.0)])
            .with_regenerators_everywhere()
            .with_grid(Grid::new(191.3, 12.5)),
        _ => options.with_demands_bytes("from,to,Gbit/s\nA,C,150").with_wavelength_capacity(4),
    };
    let loaded = match parse_instance(LINKS, &options) {
        Ok(loaded) => loaded,
        Err(error) => return assert!(error.line() != Some(0) && !error.to_string().is_empty()),
    };
    let (instance, in_service) = (loaded.instance(), loaded.in_service().unwrap());
    let found = audit(instance, in_service.circuits());
    assert!(found.faults().iter().all(|fault| !fault.describe(instance).is_empty()));
    let Ok(kept) = in_service.to_repair() else { return };
    let options = PlanOptions::new(kept.protection()).with_kept(kept).with_threads(1);
    let options = options.with_budget(Budget::new().with_iterations(10));
    let repaired = Pipeline::new(Algorithm::Greedy).with_repair(true).run(instance, &options).unwrap().plan;
    verify(instance, &repaired).unwrap();
});

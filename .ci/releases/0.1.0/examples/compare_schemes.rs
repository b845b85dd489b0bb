//! Every protection scheme on one network: the file that is named, or else NSFNET.
//!
//!     cargo run --release -p lightpath --example compare_schemes [FILE]

use std::error::Error;
use std::path::Path;
use std::time::Instant;

use lightpath::io::{ReadOptions, read_instance};
use lightpath::protection::Feature;
use lightpath::{Algorithm, PlanError, PlanOptions, Planner, Protection, samples};

fn main() -> Result<(), Box<dyn Error>> {
    let instance = match std::env::args_os().nth(1) {
        Some(path) => read_instance(Path::new(&path), &ReadOptions::default())?.into_instance(),
        None => samples::nsfnet(),
    };
    let algorithms = [
        Algorithm::Colouring,
        Algorithm::Jwa,
        Algorithm::Swa,
        Algorithm::ThreeStage,
        Algorithm::Greedy,
        Algorithm::Search,
    ];
    println!("protection algorithm    working    spare    total wavelengths blocked seconds");
    for &protection in Protection::ALL {
        for algorithm in algorithms.into_iter().filter(|a| a.supports(Feature::Protection(protection))) {
            let start = Instant::now();
            let figures = match algorithm.plan(&instance, &PlanOptions::new(protection)) {
                Err(PlanError::Unsupported { feature, .. }) => {
                    println!("{protection:10} {algorithm:11} cannot honour {feature}");
                    continue;
                }
                answer => answer?.figures(&instance),
            };
            println!(
                "{protection:10} {algorithm:11} {:8} {:8} {:8} {:11} {:7} {:7.3}",
                figures.working_wavelength_links,
                figures.spare_wavelength_links,
                figures.wavelength_links,
                figures.wavelengths,
                figures.blocked,
                start.elapsed().as_secs_f64(),
            );
        }
    }
    Ok(())
}

//! A wavelength policy of one's own: checked against the contract, then compared with the built-in ones.
//!
//!     cargo run -p lightpath --features proptest --example own_policy

use std::error::Error;

use lightpath::protection::ThreeStage;
use lightpath::wavelength::{self, Fit, Occupancy, WavelengthPolicy, contract};
use lightpath::{PlanOptions, Planner, Random, Wavelength, samples, verify};

/// The wavelength that shares the most hops, and among those the one that is lit on the most fibres.
struct ShareThenPack;

impl WavelengthPolicy for ShareThenPack {
    fn name(&self) -> &str {
        "share-then-pack"
    }

    fn choose(&self, fit: &Fit, occupancy: &Occupancy, _: &mut Random) -> Option<Wavelength> {
        fit.candidates()
            .iter()
            .max_by_key(|&wavelength| (fit.shared_hops(wavelength), occupancy.usage(wavelength)))
    }
}

fn report(policy: impl WavelengthPolicy + 'static) -> Result<(), Box<dyn Error>> {
    contract::check_policy(&policy)?;
    let (instance, name) = (samples::nsfnet(), policy.name().to_owned());
    let plan = ThreeStage::new().with_backup_policy(policy).plan(&instance, &PlanOptions::default())?;
    let figures = verify(&instance, &plan)?;
    println!("{name:16} {:16} {:12}", figures.wavelength_links, figures.wavelengths);
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    println!("backup policy    wavelength-links  wavelengths");
    report(ShareThenPack)?;
    report(wavelength::FirstFit)?;
    report(wavelength::LastFit)?;
    report(wavelength::RandomFit)?;
    report(wavelength::MostUsed)?;
    report(wavelength::LeastUsed)?;
    report(wavelength::MostShared)
}

//! A provisioner of one's own: checked against the contract, and compared with ours in the simulator.
//!
//! `cargo run -p lightpath --features proptest,sim --example own_provisioner`

use std::error::Error;

use lightpath::online::{Admission, LiveOptions, OnlineAlgorithm, ProvisionError, Provisioner, contract};
use lightpath::protection::Placement;
use lightpath::routing::{KShortestPaths, PathMatrix};
use lightpath::samples;
use lightpath::sim::{RandomWorkload, Simulation};

/// Of the four shortest routes, takes the one whose busiest fibre is the least busy.
struct LeastLoaded;

impl Provisioner for LeastLoaded {
    fn name(&self) -> &str {
        "least-loaded"
    }

    fn propose(&self, admission: &mut Admission<'_>) -> Result<Option<Placement>, ProvisionError> {
        let occupancy = admission.ledger().occupancy();
        let shortest = KShortestPaths::new(admission.query());
        let shortest = shortest.map_err(|error| ProvisionError::strategy(self.name(), error))?;
        let mut routes: Vec<_> = shortest.take(4).collect();
        routes.sort_by_key(|route| route.fibres().iter().map(|&fibre| occupancy.load(fibre)).max());
        Ok(routes.iter().find_map(|route| admission.complete(route)))
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    contract::check_provisioner(|_| LeastLoaded)?;

    let instance = samples::nsfnet();
    let network = instance.network().with_wavelengths(16)?;
    let matrix = PathMatrix::dpm(&network, 20, 10)?;
    let ours = [OnlineAlgorithm::FirstFit, OnlineAlgorithm::Dpm, OnlineAlgorithm::Layered];
    let ours = ours.map(|algorithm| algorithm.provisioner(matrix.clone()));
    for provisioner in ours.into_iter().chain([Box::new(LeastLoaded) as Box<dyn Provisioner>]) {
        let study = Simulation::new(&network, RandomWorkload::new(&instance))
            .with_live_options(LiveOptions::default().with_provisioner(provisioner))
            .with_requests(10_000)
            .run(&[90.0, 110.0])?;
        println!("{}\n{study}", study.label());
    }
    Ok(())
}

//! A provisioner that learns which fibres run full, and routes round them.
//!
//! `cargo run -p lightpath --example learning_provisioner`

use std::collections::BTreeMap;

use lightpath::online::{Admission, LiveOptions, ProvisionError, StatefulProvisioner};
use lightpath::protection::Placement;
use lightpath::routing::KShortestPaths;
use lightpath::sim::{RandomWorkload, Simulation};
use lightpath::{FibreId, Protection, Route, samples};

/// Each replication starts from its own clone, so the state needs no lock.
#[derive(Clone, Default)]
struct Wary {
    /// For each fibre, a running mean of how often a route over it had no room.
    trouble: BTreeMap<FibreId, f64>,
}

impl StatefulProvisioner for Wary {
    fn propose(&mut self, admission: &mut Admission<'_>) -> Result<Option<Placement>, ProvisionError> {
        let mut routes: Vec<Route> =
            KShortestPaths::new(admission.query()).into_iter().flatten().take(4).collect();
        let price = |route: &Route| -> f64 {
            route.fibres().iter().map(|fibre| 1.0 + 5.0 * self.trouble.get(fibre).unwrap_or(&0.0)).sum()
        };
        routes.sort_by(|a, b| price(a).total_cmp(&price(b)));
        Ok(routes.iter().find_map(|route| {
            let placement = admission.complete(route);
            for &fibre in route.fibres() {
                let trouble = self.trouble.entry(fibre).or_default();
                *trouble += 0.01 * (f64::from(placement.is_none()) - *trouble);
            }
            placement
        }))
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let instance = samples::nsfnet();
    let options = LiveOptions::new(Protection::None).with_stateful_provisioner(Wary::default());
    let simulation =
        Simulation::new(&instance.network().with_wavelengths(16)?, RandomWorkload::new(&instance));
    println!("{}", simulation.with_live_options(options).with_requests(20_000).run(&[160.0, 200.0])?);
    Ok(())
}

//! Plans under pressure: scarce and overloaded spectrum, and best effort under overlapping regional risks.

use std::error::Error;
use std::time::{Duration, Instant};

use lightpath_benches::instance;
use lightpath_design::MeshGenerator;
use lightpath_protection::{Greedy, PlanOptions, Planner, Search};

fn main() -> Result<(), Box<dyn Error>> {
    scarce_spectrum()?;
    regional_risks()
}

fn scarce_spectrum() -> Result<(), Box<dyn Error>> {
    let (ample, options) = (instance("germany50", 50), PlanOptions::default());
    for wavelengths in [128, 96, 40] {
        let instance = ample.with_network(ample.network().with_wavelengths(wavelengths)?)?;
        let first = Greedy::new().plan(&instance, &options)?;
        let best = Search::new().plan(&instance, &options.clone().with_time_limit(Duration::from_secs(5)))?;
        for (name, plan) in [("greedy", first), ("search", best)] {
            let (served, channels) = (plan.connections().len(), plan.summary().wavelength_links);
            println!("{wavelengths} wavelengths, {name}: {served} connections on {channels} channels");
        }
    }
    Ok(())
}

fn regional_risks() -> Result<(), Box<dyn Error>> {
    for (nodes, discs) in [(40, 100), (60, 150), (80, 200)] {
        let generator = MeshGenerator::new(nodes).with_demands(500).with_regional_risks(discs, 150.0);
        let (instance, start) = (generator.generate()?, Instant::now());
        let plan = Greedy::new().plan(&instance, &PlanOptions::default().with_best_effort(true))?;
        let (seconds, connections) = (start.elapsed().as_secs_f64(), plan.connections());
        let exposed = connections.iter().filter(|connection| connection.is_exposed(&instance)).count();
        println!("{nodes} nodes, {discs} discs: {seconds:.2} s, {exposed} of {} exposed", connections.len());
    }
    Ok(())
}

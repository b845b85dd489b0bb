//! What wavelength conversion is worth, offline and online. A converter is a regenerator in a network with no reach.

use std::error::Error;

use lightpath::online::LiveOptions;
use lightpath::sim::{RandomWorkload, Simulation};
use lightpath::{Budget, Instance, PlanOptions, Pool, Protection, samples};

const MOVES: u64 = 20_000;
const WAVELENGTHS: usize = 16;
const LOAD: f64 = 130.0;

fn main() -> Result<(), Box<dyn Error>> {
    let nsfnet = samples::nsfnet();
    println!("| converters at each node | channels of a shared plan | in use | blocking at {LOAD} Erlang |");
    println!("|---|--:|--:|--:|");
    for (name, pool) in [("none", Pool::NONE), ("2", Pool::AtMost(2)), ("any number", Pool::Unlimited)] {
        let mut builder = nsfnet.network().to_builder();
        let network = builder.map_nodes(|node| node.with_regenerators(pool)).regenerator_cost(0.0).build()?;

        let options = PlanOptions::new(Protection::Shared).with_budget(Budget::new().with_iterations(MOVES));
        let plan = lightpath::plan(&nsfnet.with_network(network.clone())?, &options)?;

        let scarce = Instance::new(network.with_wavelengths(WAVELENGTHS)?, [])?;
        let study = Simulation::new(scarce.network(), RandomWorkload::new(&scarce))
            .with_live_options(LiveOptions::new(Protection::Shared))
            .with_requests(8000)
            .with_replications(2)
            .run(&[LOAD])?;
        let (summary, blocking) = (plan.summary(), study.points()[0].blocking());
        println!(
            "| {name} | {} | {} | {:.2}% |",
            summary.wavelength_links,
            summary.regenerators,
            100.0 * blocking
        );
    }
    Ok(())
}

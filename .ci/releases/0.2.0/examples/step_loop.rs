//! The caller owns the loop: it sees each request, and places or refuses it.
//!
//! `cargo run -p lightpath --example step_loop`

use std::error::Error;

use lightpath::online::LiveOptions;
use lightpath::protection::Placement;
use lightpath::sim::{RandomWorkload, Simulation};
use lightpath::{Protection, samples};

const LOAD: f64 = 260.0;

/// The blocking if no lightpath may have more than `most_hops`.
fn blocking(simulation: &Simulation, most_hops: usize) -> Result<f64, Box<dyn Error>> {
    let mut stepper = simulation.stepper(LOAD, 0)?;
    while stepper.next_request()?.is_some() {
        let cheapest = stepper.admission()?.cheapest_working();
        match cheapest.filter(|lightpath| lightpath.route().len() <= most_hops) {
            Some(lightpath) => _ = stepper.place(Placement::new(lightpath))?,
            None => _ = stepper.refuse()?,
        }
    }
    Ok(stepper.finish().points()[0].blocking())
}

fn main() -> Result<(), Box<dyn Error>> {
    let instance = samples::nsfnet();
    let simulation =
        Simulation::new(&instance.network().with_wavelengths(16)?, RandomWorkload::new(&instance))
            .with_live_options(LiveOptions::new(Protection::None))
            .with_requests(20_000)
            .with_replications(1);
    // Every run meets the same arrivals. Under a heavy load it pays to refuse long detours.
    for most_hops in [3, 4, 6, 13] {
        println!("at most {most_hops:>2} hops: blocking {:.4}", blocking(&simulation, most_hops)?);
    }
    println!("layered:         blocking {:.4}", simulation.run(&[LOAD])?.points()[0].blocking());
    Ok(())
}

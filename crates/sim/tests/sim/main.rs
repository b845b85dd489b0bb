//! The simulator, against closed formulas and traces worked out by hand.

mod flexible;
mod memory;
mod statistics;
mod stepping;
mod studies;
mod traces;

use lightpath_model::{Demand, Instance, Link, Network, NodeId, Protection};
use lightpath_protection::online::{FirstFit, LiveOptions};
use lightpath_routing::PathMatrix;
use lightpath_sim::{RandomWorkload, Simulation, Workload};

/// One link with traffic one way.
fn link(wavelengths: usize) -> Instance {
    let mut builder = Network::builder();
    let [a, b] = ["A", "B"].map(|name| builder.add_node(name));
    builder.add_link(Link::new("AB", a, b));
    Instance::new(builder.wavelengths(wavelengths).build().unwrap(), [Demand::new("d", a, b)]).unwrap()
}

/// A ring of six with two chords, and no demands.
fn mesh() -> Instance {
    let mut builder = Network::builder();
    (0..6).for_each(|node| _ = builder.add_node(node.to_string()));
    for (a, b) in (0..6).map(|node| (node, (node + 1) % 6)).chain([(0, 3), (1, 4)]) {
        builder.add_link(Link::new(format!("{a}-{b}"), NodeId::new(a), NodeId::new(b)));
    }
    Instance::new(builder.wavelengths(4).build().unwrap(), []).unwrap()
}

fn poisson(instance: &Instance) -> Simulation {
    Simulation::new(instance.network(), RandomWorkload::new(instance))
}

fn unprotected(network: &Network, workload: impl Workload + 'static) -> Simulation {
    let first_fit = FirstFit::new(PathMatrix::dpm(network, 1, 0).unwrap());
    Simulation::new(network, workload)
        .with_live_options(LiveOptions::new(Protection::None).with_provisioner(first_fit))
}

//! Availability and several failures at once, against lists of all states and against the live network.

mod contests;
mod limits;
mod live;
mod pairs;
mod plans;
mod rules;
mod targets;
mod times;

use lightpath::{Availability, Failure, FailureAnalysis, FailureDefaults, Instance, Network, Plan};

fn availability(instance: &Instance, plan: &Plan) -> Availability {
    FailureAnalysis::new(instance, plan).unwrap().availability(FailureDefaults::new()).unwrap()
}

fn failures(network: &Network) -> Vec<Failure> {
    network.failure_ids().filter_map(|id| network.failure(id)).collect()
}

/// The mean times to failure and to repair that the network states.
fn hours(network: &Network, failure: Failure) -> [f64; 2] {
    let hours = match failure {
        Failure::Link(id) => network.link(id).map(|link| [link.mttf_hours(), link.mttr_hours()]),
        Failure::Risk(id) => network.risk(id).map(|risk| [risk.mttf_hours(), risk.mttr_hours()]),
        Failure::Node(id) => network.node(id).map(|node| [node.mttf_hours(), node.mttr_hours()]),
        _ => None,
    };
    hours.unwrap().map(Option::unwrap)
}

fn down_share(network: &Network, failure: Failure) -> f64 {
    let [mttf, mttr] = hours(network, failure);
    mttr / (mttf + mttr)
}

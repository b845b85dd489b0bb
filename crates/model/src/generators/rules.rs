//! Rules that are tight enough to change a route, and now and then to leave none.

use super::simple_routes;
use crate::{Failure, LinkId, Network, NodeId, Random, RiskId, Rules};

/// The chance of each rule by itself.
const SHARE: f64 = 0.3;
/// Limits and stops are taken from one of so many routes.
const CANDIDATE_ROUTES: usize = 16;

pub(super) fn build(network: &Network, [from, to]: [NodeId; 2], random: &mut Random) -> Rules {
    let mut rules = Rules::new().with_same_wavelength(random.chance(SHARE));
    let routes: Vec<_> = simple_routes(network, from, to).take(CANDIDATE_ROUTES).collect();
    let Some(route) = random.pick(&routes) else { return rules };
    if random.chance(SHARE) {
        let mut via: Vec<_> = route.nodes(network).filter(|_| random.chance(0.4)).take(3).collect();
        if random.chance(0.2) {
            via.push(NodeId::new(random.below(network.node_count())));
        }
        rules = rules.with_via(via);
    }
    if random.chance(SHARE) {
        let failure = match random.below(3) {
            0 => Failure::Node(NodeId::new(random.below(network.node_count()))),
            1 if !network.risks().is_empty() => {
                Failure::Risk(RiskId::new(random.below(network.risks().len())))
            }
            _ => Failure::Link(LinkId::new(random.below(network.link_count()))),
        };
        let is_passed = rules.via().iter().any(|&node| failure == Failure::Node(node));
        rules = rules.with_avoid((!is_passed).then_some(failure));
    }
    if random.chance(SHARE) {
        rules = rules.with_max_hops(route.len() + random.below(2));
    }
    let length = network.length_along(route.fibres());
    if random.chance(SHARE) && network.has_lengths() && length > 0.0 {
        rules = rules.with_max_km(length);
    }
    rules
}

use proptest::collection::vec;
use proptest::prelude::*;

use super::optics::REACHES_KM;
use super::pick::{Pick, picks};
use super::{Generator, Variation, simple_routes};
use crate::{Demand, Network, NodeId, Protection, Random, Route, Signal};

/// Fixed routes are drawn from this many of a demand's simple routes.
const CANDIDATE_ROUTES: usize = 32;

#[derive(Clone, Debug)]
pub(super) struct Recipe {
    ends: [Pick; 2],
    count: u32,
    mcfp: f64,
    rate: Option<Pick>,
    routes: Vec<Pick>,
    slots: Option<usize>,
    gbps: Option<f64>,
    reach_km: Option<f64>,
    protection: Option<Protection>,
    /// The seed of its rules, if it has any.
    rules: Option<u64>,
}

impl Recipe {
    /// As much of its size and reach as suits the network.
    fn signal(&self, network: &Network) -> Signal {
        let signal = match (self.gbps, self.slots) {
            (Some(gbps), _) if !network.modes().is_empty() => Signal::default().with_gbps(gbps),
            (_, Some(slots)) if network.wavelength_capacity() == 1 => Signal::default().with_slots(slots),
            _ => Signal::default(),
        };
        self.reach_km.filter(|_| network.has_lengths()).map_or(signal, |reach| signal.with_reach_km(reach))
    }
}

pub(super) fn recipes(generator: &Generator) -> impl Strategy<Value = Vec<Recipe>> + use<> {
    use Variation::*;
    let switches = [Counts, Mcfp, FixedRoutes, Widths, Reach, Classes].map(|v| generator.switch(v));
    // For these two the network's own switch decides.
    let [groomed, has_modes] =
        [Grooming, Modes].map(|variation| generator.clone().with(variation) == *generator);
    let has_rules = generator.clone().with(Rules) == *generator;
    let rules =
        if has_rules { proptest::option::weighted(0.7, any::<u64>()).boxed() } else { Just(None).boxed() };
    let demand = (picks(), picks(), proptest::option::weighted(0.4, vec(Pick::any(), 1..=5)), rules);
    (vec(demand, generator.demands.clone()), switches).prop_map(move |(demands, switches)| {
        let [counts, mcfps, fixed, widths, reaches, classes] = switches;
        let recipe = |(ends, [count, mcfp, rate, slots, gbps, reach, class], routes, rules): (
            _,
            [Pick; 7],
            Option<_>,
            _,
        )| {
            Recipe {
                ends,
                count: if counts { count.of(&[1, 1, 2, 3]) } else { 1 },
                mcfp: if mcfps { mcfp.of(&[0.0, 0.0, 0.05, 0.1, 0.2, 0.35, 1.0]) } else { 0.0 },
                rate: groomed.then_some(rate),
                routes: routes.filter(|_| fixed).unwrap_or_default(),
                // The widest ones make blocks cross from one word of a mask into the next.
                slots: widths.then(|| slots.of(&[1, 2, 2, 3, 3, 4, 7, 45, 70])),
                gbps: gbps
                    .of(&[None, Some(100.0), Some(200.0), Some(400.0), Some(150.0)])
                    .filter(|_| has_modes),
                reach_km: REACHES_KM.get(reach.below(3 * REACHES_KM.len())).copied().filter(|_| reaches),
                protection: Protection::ALL.get(class.below(4)).copied().filter(|_| classes),
                rules,
            }
        };
        demands.into_iter().map(recipe).collect()
    })
}

pub(super) fn build(network: &Network, recipes: &[Recipe]) -> Vec<Demand> {
    let demand = |(index, recipe): (usize, &Recipe)| {
        let [from, to] = Pick::two(recipe.ends, network.node_count()).map(NodeId::new);
        let mut demand = Demand::new(format!("d{index}"), from, to)
            .with_count(recipe.count)
            .with_mcfp(recipe.mcfp)
            .with_signal(recipe.signal(network))
            .with_protection(recipe.protection);
        if let Some(seed) = recipe.rules {
            demand = demand.with_rules(super::rules::build(network, [from, to], &mut Random::new(seed)));
        }
        let capacity = network.wavelength_capacity();
        if let Some(rate) = recipe.rate.filter(|_| capacity > 1) {
            demand = demand.with_rate(capacity - rate.below(capacity as usize) as u32);
        }
        let wanted = if recipe.routes.is_empty() { 0 } else { CANDIDATE_ROUTES };
        let mut candidates: Vec<Route> = simple_routes(network, from, to).take(wanted).collect();
        let chosen = recipe.routes.iter().take(candidates.len());
        let routes: Vec<Route> = chosen.map(|pick| candidates.remove(pick.below(candidates.len()))).collect();
        if routes.is_empty() { demand } else { demand.with_routes(routes) }
    };
    recipes.iter().enumerate().filter(|_| network.node_count() >= 2).map(demand).collect()
}

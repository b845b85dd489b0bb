use proptest::collection::vec;
use proptest::prelude::*;

use super::{Generator, Pick, Variation, picks, simple_routes};
use crate::{Demand, Network, NodeId, Route};

/// Fixed routes are drawn from this many of a demand's simple routes.
const CANDIDATE_ROUTES: usize = 32;

#[derive(Clone, Debug)]
pub(super) struct Recipe {
    ends: [Pick; 2],
    count: u32,
    mcfp: f64,
    rate: Option<Pick>,
    routes: Vec<Pick>,
}

pub(super) fn recipes(generator: &Generator) -> impl Strategy<Value = Vec<Recipe>> + use<> {
    let switches = [Variation::Counts, Variation::Mcfp, Variation::FixedRoutes].map(|v| generator.switch(v));
    let groomed = generator.clone().with(Variation::Grooming) == *generator;
    let demand = (picks(), picks(), proptest::option::weighted(0.4, vec(Pick::any(), 1..=5)));
    (vec(demand, generator.demands.clone()), switches).prop_map(move |(demands, [counts, mcfps, fixed])| {
        let recipe = |(ends, [count, mcfp, rate], routes): (_, [Pick; 3], Option<_>)| Recipe {
            ends,
            count: if counts { count.of(&[1, 1, 2, 3]) } else { 1 },
            mcfp: if mcfps { mcfp.of(&[0.0, 0.0, 0.05, 0.1, 0.2, 0.35, 1.0]) } else { 0.0 },
            rate: groomed.then_some(rate),
            routes: routes.filter(|_| fixed).unwrap_or_default(),
        };
        demands.into_iter().map(recipe).collect()
    })
}

pub(super) fn build(network: &Network, recipes: &[Recipe]) -> Vec<Demand> {
    let demand = |(index, recipe): (usize, &Recipe)| {
        let [from, to] = Pick::two(recipe.ends, network.node_count()).map(NodeId::new);
        let mut demand =
            Demand::new(format!("d{index}"), from, to).with_count(recipe.count).with_mcfp(recipe.mcfp);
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

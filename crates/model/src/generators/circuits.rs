//! Circuits that were laid without a look at each other, or at the risks.

use crate::{
    Connection, Demand, Instance, Lightpath, Network, Plan, Protection, Random, Route, Shape, Shapes,
    Wavelength,
};

/// The shares of the connections that are not lit, that have no backup, and of the lightpaths whose route is lost.
const UNLIT_SHARE: f64 = 0.1;
const BARE_SHARE: f64 = 0.15;
const LOST_SHARE: f64 = 0.05;
/// So few that lightpaths meet.
const FIRST_SLOTS: usize = 4;

pub(super) fn build(instance: &Instance, protection: Protection, seed: u64) -> Plan {
    let (network, mut random, mut connections) = (instance.network(), Random::new(seed), Vec::new());
    for (id, demand) in instance.demand_ids().zip(instance.demands()) {
        for _ in 0..demand.count() {
            if random.chance(UNLIT_SHARE) {
                continue;
            }
            let mut connection = Connection::new(id, lightpath(network, demand, None, &mut random));
            if demand.protection().unwrap_or(protection) != Protection::None && !random.chance(BARE_SHARE) {
                let backup = lightpath(network, demand, Some(connection.working().route()), &mut random);
                connection = connection.with_backup(backup);
            }
            connections.push(connection);
        }
    }
    Plan::new(instance, protection, connections, Vec::new())
}

fn lightpath(network: &Network, demand: &Demand, beside: Option<&Route>, random: &mut Random) -> Lightpath {
    let fixed = demand.routes().and_then(|routes| random.pick(routes)).cloned();
    let route = fixed
        .or_else(|| random_route(network, demand, beside, random))
        .filter(|_| !random.chance(LOST_SHARE));
    let Some(route) = route else { return Lightpath::default() };
    let (shapes, first) = (Shapes::of(network, demand.signal()), random.below(FIRST_SLOTS));
    let at = |shape: Shape| {
        shape.at(Wavelength::new(
            (first * shape.slots()).min(network.wavelength_limit().saturating_sub(shape.slots())),
        ))
    };
    let lit =
        shapes.light(network, &route, |_, shape| Some((shape.slots() as f64, at(shape))), |_| Some(1.0));
    lit.map_or_else(|| Lightpath::tuned(route, at(shapes.furthest())), |(_, path)| path)
}

/// By a depth-first search in a random order, which tries the links of `beside` last.
fn random_route(
    network: &Network,
    demand: &Demand,
    beside: Option<&Route>,
    random: &mut Random,
) -> Option<Route> {
    let (mut is_seen, mut route) = (vec![false; network.node_count()], Route::new());
    let mut here = demand.from();
    while here != demand.to() {
        is_seen[here.index()] = true;
        let mut hops: Vec<_> =
            network.hops_from(here).iter().filter(|hop| !is_seen[hop.to.index()]).collect();
        random.shuffle(&mut hops);
        let is_beside = |link| beside.is_some_and(|other| other.links().any(|own| own == link));
        here = match hops.into_iter().min_by_key(|hop| is_beside(hop.fibre.link())) {
            Some(hop) => {
                route.push(hop.fibre);
                hop.to
            }
            None => network.fibre_ends(route.pop()?)?[0],
        };
    }
    Some(route)
}

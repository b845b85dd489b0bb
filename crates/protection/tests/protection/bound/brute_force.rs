//! The best plan if wavelengths could be converted, by trying all routes. No real plan is better.

use lightpath_model::generators::simple_routes;
use lightpath_model::*;

#[derive(Clone, Debug)]
pub(crate) struct Choice {
    pub(crate) working: Route,
    pub(crate) backup: Option<Route>,
    pub(crate) lost: Vec<FailureId>,
    switching: Vec<FailureId>,
}

/// Every valid way to carry a connection, with as many failures unprotected as may be.
pub(crate) fn choices(
    network: &Network,
    demand: &Demand,
    protection: Protection,
    best_effort: bool,
) -> Vec<Choice> {
    let any = || simple_routes(network, demand.from(), demand.to()).collect();
    let routes: Vec<Route> = demand.routes().map_or_else(any, <[Route]>::to_vec);
    let backups = routes.iter().filter(|_| protection != Protection::None).map(Some);
    let (mut all, mut hits) = (Vec::new(), Vec::new());
    for working in &routes {
        network.failures_hitting(working, &mut hits);
        for backup in backups.clone().chain([None]) {
            let (lost, switching): (Vec<_>, _) =
                hits.iter().partition(|&&failure| backup.is_none_or(|route| network.cuts(failure, route)));
            let choice = Choice { working: working.clone(), backup: backup.cloned(), lost, switching };
            let allowed = network.allowed_exposure(demand.mcfp());
            if protection == Protection::None || best_effort {
                all.push(choice);
            } else if choice.exposure(network) <= allowed {
                choice.add_widest(network, allowed, 0, &mut all);
            }
        }
    }
    all
}

impl Choice {
    fn exposure(&self, network: &Network) -> f64 {
        self.lost.iter().map(|&failure| network.failure_weight(failure)).sum()
    }

    /// Adds each way to give up more failures, from position `first` on, that leaves room for no other.
    fn add_widest(self, network: &Network, allowed: f64, first: usize, all: &mut Vec<Self>) {
        let fits = |&position: &usize| {
            self.exposure(network) + network.failure_weight(self.switching[position]) <= allowed
        };
        for position in (first..self.switching.len()).filter(fits) {
            let mut wider = self.clone();
            wider.lost.push(wider.switching.remove(position));
            wider.add_widest(network, allowed, position, all);
        }
        // A backup that serves nothing is no better than none.
        let is_idle = self.backup.is_some() && self.switching.is_empty();
        if !is_idle && !(0..self.switching.len()).any(|position| fits(&position)) {
            all.push(self);
        }
    }
}

/// The least value of any choices for the connections that `plan` serves.
pub(crate) fn least_value(instance: &Instance, plan: &Plan, objective: Objective) -> f64 {
    let network = instance.network();
    let demands = plan.connections().iter().map(|connection| instance.demand(connection.demand()).unwrap());
    let exposed = plan.connections().iter().filter(|connection| connection.is_exposed(instance));
    let exposed: Vec<&str> = exposed.map(|connection| instance.demand_name(connection.demand())).collect();
    let all = |demand: &Demand| choices(network, demand, plan.protection(), exposed.contains(&demand.name()));
    let options: Vec<_> = demands.map(|demand| (demand.rate_in(network), all(demand))).collect();
    let value = |chosen: &[(u32, &Choice)]| value(network, plan.protection(), objective, chosen);
    let mut best = f64::INFINITY;
    let mut stack = vec![Vec::new()];
    while let Some(chosen) = stack.pop() {
        match (value(&chosen), options.get(chosen.len())) {
            (so_far, _) if so_far >= best => {}
            (so_far, None) => best = so_far,
            (_, Some((rate, next))) => {
                stack.extend(next.iter().map(|next| [&chosen[..], &[(*rate, next)]].concat()))
            }
        }
    }
    best
}

fn value(network: &Network, protection: Protection, objective: Objective, chosen: &[(u32, &Choice)]) -> f64 {
    let (mut cost, mut wavelengths, mut sharing) = (0.0, 0, 0);
    for fibre in network.link_ids().flat_map(LinkId::fibres) {
        let is_here =
            |other: &FibreId| *other == fibre || (network.is_bidirectional() && *other == fibre.reversed());
        let uses = |route: &Route| route.fibres().iter().any(is_here);
        let working = chosen.iter().filter(|(_, choice)| uses(&choice.working));
        let backups = chosen.iter().filter(|(_, choice)| choice.backup.as_ref().is_some_and(uses));
        let under = |failure: &FailureId| -> u32 {
            let is_on =
                |choice: &Choice| protection == Protection::Dedicated || choice.switching.contains(failure);
            backups.clone().filter(|(_, choice)| is_on(choice)).map(|(rate, _)| rate).sum()
        };
        let spare = backups.clone().flat_map(|(_, choice)| &choice.switching).map(under).max().unwrap_or(0);
        let load = spare + working.clone().map(|(rate, _)| rate).sum::<u32>();
        let channels = load.div_ceil(network.wavelength_capacity());
        cost += f64::from(channels) * network.links()[fibre.link().index()].cost();
        wavelengths = wavelengths.max(channels);
        sharing += working.count().saturating_sub(1);
    }
    match objective {
        Objective::Wavelengths => wavelengths.into(),
        Objective::Mlps { weight } => cost + weight * sharing as f64,
        _ => cost,
    }
}

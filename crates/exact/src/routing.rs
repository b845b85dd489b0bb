//! ILP3: routes first, and wavelengths afterwards.

use lightpath_model::{
    BlockReason, Blocked, Budget, Connection, Demand, DemandId, Instance, Lightpath, Objective, Progress,
    Protection, Wavelength,
};
use lightpath_protection::{PlanError, PlanOptions};
use rayon::prelude::*;

use crate::model::{Encoding, WavelengthLayers, variables_per_layer};
use crate::outcome::Incumbent;
use crate::scope::{Rules, Scope, WantedConnections};
use crate::settings::IlpSettings;
use crate::solver::{MAX_VARIABLES, run};
use crate::stages::{Stages, share_of};
use crate::{Formulation, Status};

/// The variables of the largest program that routing hands to the solver.
pub(crate) fn variables(rules: &Rules, demands: &[Demand]) -> u64 {
    if rules.objective == Objective::Wavelengths {
        return variables_per_layer(rules, demands, MAX_VARIABLES);
    }
    let alone = |demand: &Demand| variables_per_layer(rules, [&demand.clone().with_count(1)], MAX_VARIABLES);
    demands.iter().map(alone).max().unwrap_or(0)
}

/// Pairs of routes as connections whose wavelengths mean nothing yet.
pub(crate) fn route(settings: &IlpSettings, scope: &Scope, budget: &Budget) -> Result<Incumbent, PlanError> {
    if scope.rules.objective == Objective::Wavelengths {
        return route_together(settings, &scope.rules, &scope.requests, &share_of(budget, 0.7));
    }
    // Nothing couples two connections, so one of each demand stands for all.
    let quiet = budget.inner().with_iterations(budget.iterations());
    let route_alone = |request: &WantedConnections| {
        let single = WantedConnections { demand: request.demand.clone().with_count(1), ..request.clone() };
        route_together(settings, &scope.rules, &[single], &quiet)
    };
    let mut all = Incumbent { bound: Some(0.0), ..Incumbent::default() };
    let batch = 16 * rayon::current_num_threads();
    for (number, requests) in scope.requests.chunks(batch).enumerate() {
        budget.report(&Progress::new("routing", (number * batch) as f64 / scope.requests.len() as f64));
        for (request, alone) in requests.iter().zip(requests.par_iter().map(route_alone).collect::<Vec<_>>())
        {
            let (alone, count) = (alone?, request.demand.count());
            all.connections.extend(alone.connections.iter().cycle().take(count as usize).cloned());
            all.blocked
                .extend(alone.blocked.iter().map(|entry| Blocked::new(request.id, count, entry.reason())));
            all.bound = all.bound.map(|sum| sum + f64::from(count) * alone.bound.unwrap_or(0.0));
        }
    }
    Ok(all)
}

fn route_together(
    settings: &IlpSettings,
    rules: &Rules,
    requests: &[WantedConnections],
    budget: &Budget,
) -> Result<Incumbent, PlanError> {
    let mut best = Incumbent::default();
    for WantedConnections { id, demand, pair } in requests {
        let Some(pair) = pair else {
            best.blocked.push(Blocked::new(*id, demand.count(), BlockReason::NotFound));
            continue;
        };
        let [working, backup] =
            [pair.working(), pair.backup()].map(|route| Lightpath::new(route.clone(), Wavelength::new(0)));
        let connection = Connection::new(*id, working).with_backup(backup);
        best.connections.extend(std::iter::repeat_n(connection, demand.count() as usize));
    }
    if budget.is_spent() {
        return Ok(best);
    }
    let encoding = Encoding::new(rules, requests, WavelengthLayers::Unlimited);
    let start = encoding.encode(rules, &best.connections);
    let solution = run(&*settings.solver, &encoding.program, start.as_deref(), budget)?;
    if let Some(values) = solution.values() {
        (best.connections, best.blocked) = (encoding.decode(rules, values), Vec::new());
    } else if let ([request], Status::Infeasible) = (requests, solution.status()) {
        best.blocked = vec![Blocked::new(request.id, request.demand.count(), BlockReason::NoDisjointPair)];
    }
    best.raise_bound(solution.bound());
    Ok(best)
}

/// Gives routed connections their wavelengths: by the heuristics, and by the model on given routes where
/// that could do better and fits the solver.
pub(crate) fn assign(
    settings: &IlpSettings,
    routed: Incumbent,
    instance: &Instance,
    options: &PlanOptions,
) -> Result<Incumbent, PlanError> {
    let routes = |connection: &Connection| {
        connection.lightpaths().map(|path| path.route().clone()).collect::<Vec<_>>()
    };
    let mut pairs: Vec<_> =
        routed.connections.iter().map(|connection| (connection.demand(), routes(connection))).collect();
    pairs.sort();
    let (mut owners, mut demands) = (Vec::<DemandId>::new(), Vec::new());
    for same in pairs.chunk_by(|a, b| a == b) {
        let (owner, routes) = same[0].clone();
        let demand = &instance.demands()[owner.index()];
        let pinned = Demand::new(owners.len().to_string(), demand.from(), demand.to());
        demands.push(pinned.with_count(same.len() as u32).with_routes(routes));
        owners.push(owner);
    }
    let pinned = instance
        .with_demands(demands)
        .map_err(|error| PlanError::strategy(Formulation::Ilp3.name(), error))?;
    let scope =
        Scope::new(&pinned, Scope::rules(Formulation::Grooming, &pinned, options), None, &Budget::new())?;
    let mut stages = Stages::new(settings, &scope, &pinned, options)?;

    // Routing bounds dedicated plans alone, and their cost does not depend on the wavelengths.
    let is_dedicated = options.protection() == Protection::Dedicated;
    let bound = routed.bound.filter(|_| is_dedicated);
    stages.best.raise_bound(bound);
    if !(is_dedicated && options.objective() == Objective::WavelengthLinks && stages.best.blocked.is_empty())
    {
        stages.solve()?;
    }
    let best = stages.best;
    let connections = best.connections.into_iter().map(|connection| {
        let owner = owners[connection.demand().index()];
        connection.with_demand(owner)
    });
    let blocked = best
        .blocked
        .iter()
        .map(|entry| Blocked::new(owners[entry.demand().index()], entry.count(), entry.reason()));
    let blocked = blocked.chain(routed.blocked).collect();
    Ok(Incumbent { connections: connections.collect(), blocked, bound, is_infeasible: best.is_infeasible })
}

//! Every valid plan of a tiny instance, judged by the verifier alone.

use lightpath_model::generators::simple_routes;
use lightpath_model::*;

/// The figures of each plan that serves every connection, on interchangeable wavelengths.
pub(crate) fn all_plans(instance: &Instance, protection: Protection) -> Vec<Figures> {
    let wanted = instance.demand_ids().zip(instance.demands());
    let wanted: Vec<DemandId> = wanted.flat_map(|(id, demand)| vec![id; demand.count() as usize]).collect();
    let mut all = Vec::new();
    extend(instance, protection, &wanted, &mut Vec::new(), &mut all);
    all
}

fn extend(
    instance: &Instance,
    protection: Protection,
    wanted: &[DemandId],
    chosen: &mut Vec<Connection>,
    all: &mut Vec<Figures>,
) {
    let waiting = wanted.iter().map(|&demand| Blocked::new(demand, 1, BlockReason::NotFound)).collect();
    let Ok(figures) = verify(instance, &Plan::new(instance, protection, chosen.clone(), waiting)) else {
        return;
    };
    let Some((&id, rest)) = wanted.split_first() else { return all.push(figures) };
    let demand = &instance.demands()[id.index()];
    let routes: Vec<Route> = simple_routes(instance.network(), demand.from(), demand.to()).collect();
    // Of the wavelengths that are not in use yet, the lowest stands for all.
    let paths = |used: usize| {
        routes
            .iter()
            .flat_map(move |route| (0..=used).map(|w| Lightpath::new(route.clone(), Wavelength::new(w))))
    };
    for working in paths(figures.wavelengths) {
        let used = figures.wavelengths.max(working.wavelength().index() + 1);
        let alone = Connection::new(id, working);
        let choices: Vec<Connection> = match protection {
            Protection::None => vec![alone],
            _ => paths(used).map(|backup| alone.clone().with_backup(backup)).collect(),
        };
        for connection in choices {
            chosen.push(connection);
            extend(instance, protection, rest, chosen, all);
            chosen.pop();
        }
    }
}

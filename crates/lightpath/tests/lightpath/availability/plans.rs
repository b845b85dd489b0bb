//! Random valid plans that share far more, and in odder ways, than a planner's would.

use lightpath::generators::{Generator, Variation, simple_routes};
use lightpath::*;
use proptest::prelude::*;

/// Draws for each connection, before it is given up.
const TRIES: usize = 30;

/// Small instances with these variations, whose failures are each down about `down` of the time, and a plan.
pub(crate) fn cases(generator: Generator, down: f64) -> impl Strategy<Value = (Instance, Plan)> {
    let generator = generator.without(Variation::Islands).without(Variation::FixedRoutes);
    (generator.with_demands(4..=9).instances(), any::<u64>()).prop_map(move |(instance, seed)| {
        let mut random = Random::new(seed);
        let instance = instance.with_network(with_times(instance.network(), down, &mut random)).unwrap();
        let plan = random_plan(&instance, &mut random);
        (instance, plan)
    })
}

pub(crate) fn every_feature() -> Generator {
    Generator::all_features().with_all_extensions()
}

pub(crate) fn with_times(network: &Network, down: f64, random: &mut Random) -> Network {
    let mut draw = || {
        let mttr = [6.0, 12.0, 24.0][random.below(3)];
        (mttr / down * (0.5 + random.unit()), mttr)
    };
    let mut builder = network.to_builder();
    builder.clear_risks();
    for risk in network.risks() {
        let (mttf, mttr) = draw();
        builder.add_risk(risk.clone().with_mttf_hours(mttf).with_mttr_hours(mttr));
    }
    builder.map_links(|link| {
        let (mttf, mttr) = draw();
        link.with_mttf_hours(mttf).with_mttr_hours(mttr)
    });
    builder.map_nodes(|node| {
        let (mttf, mttr) = draw();
        node.with_mttf_hours(mttf).with_mttr_hours(mttr)
    });
    builder.build().unwrap()
}

fn random_plan(instance: &Instance, random: &mut Random) -> Plan {
    let mut connections = Vec::new();
    for (id, demand) in instance.demand_ids().zip(instance.demands()) {
        let routes: Vec<Route> =
            simple_routes(instance.network(), demand.from(), demand.to()).take(30).collect();
        for _ in 0..demand.count() {
            for _ in 0..TRIES {
                let Some(connection) = random_connection(instance, id, &routes, random) else { continue };
                connections.push(connection);
                if verify(instance, &plan_of(instance, &connections)).is_ok() {
                    break;
                }
                connections.pop();
            }
        }
    }
    plan_of(instance, &connections)
}

fn plan_of(instance: &Instance, connections: &[Connection]) -> Plan {
    let blocked = instance.demand_ids().zip(instance.demands()).filter_map(|(id, demand)| {
        let left = demand.count() - connections.iter().filter(|c| c.demand() == id).count() as u32;
        (left > 0).then(|| Blocked::new(id, left, BlockReason::NotFound))
    });
    Plan::new(instance, Protection::Shared, connections.to_vec(), blocked.collect()).with_best_effort(true)
}

/// Each backup serves all failures that it avoids and that none before it serves.
fn random_connection(
    instance: &Instance,
    id: DemandId,
    routes: &[Route],
    random: &mut Random,
) -> Option<Connection> {
    let (network, demand) = (instance.network(), instance.demand(id)?);
    let route = random.pick(routes)?;
    let mut connection = Connection::new(id, light(network, demand, route, random.below(8), random)?);
    if demand.protection() == Some(Protection::None) {
        return Some(connection);
    }
    let mut open = Vec::new();
    network.failures_hitting(route, &mut open);
    for _ in 0..1 + random.below(4) {
        let route = random.pick(routes)?;
        let (left, served): (Vec<_>, Vec<_>) =
            open.iter().partition(|&&failure| network.cuts(failure, route));
        if !served.is_empty() {
            let backup = Backup::new(light(network, demand, route, random.below(2), random)?);
            connection =
                connection.with_backup(if left.is_empty() { backup } else { backup.with_only_for(served) });
            open = left;
        }
    }
    Some(connection.with_unprotected(open))
}

fn light(
    network: &Network,
    demand: &Demand,
    route: &Route,
    first: usize,
    random: &mut Random,
) -> Option<Lightpath> {
    let shapes = Shapes::of(network, demand.signal());
    let can_regenerate = |fibre: &FibreId| network.pool(network.fibre_ends(*fibre).unwrap()[0]) != Pool::NONE;
    let pieces: Vec<_> =
        route.fibres().chunk_by(|_, next| !can_regenerate(next) || random.chance(0.4)).collect();
    let segments = pieces.into_iter().map(|fibres| {
        Some(Segment::new(fibres, shapes.for_fibres(network, fibres)?.at(Wavelength::new(first))))
    });
    Some(Lightpath::from_segments(segments.collect::<Option<Vec<_>>>()?))
}

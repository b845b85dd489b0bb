//! Small instances, options and plans from a fuzzer's bytes.

use libfuzzer_sys::arbitrary::{Result, Unstructured};
use lightpath::*;

fn some<T>(
    bytes: &mut Unstructured,
    most: usize,
    mut make: impl FnMut(&mut Unstructured, usize) -> Result<T>,
) -> Result<Vec<T>> {
    (0..bytes.int_in_range(0..=most)?).map(|index| make(bytes, index)).collect()
}

fn magnitude(bytes: &mut Unstructured) -> Result<f64> {
    bytes.choose(&[1.0, 1.0, 1.0, 1.0, 2.0, 3.0, 0.1, 17.25, 1e-9, 1e15]).copied()
}

fn two_nodes(bytes: &mut Unstructured, nodes: usize) -> Result<[NodeId; 2]> {
    let first = bytes.choose_index(nodes)?;
    Ok([first, (first + 1 + bytes.choose_index(nodes - 1)?) % nodes].map(NodeId::new))
}

/// A walk from `from` that stops at `to`. It need not get there, nor be simple.
fn walk(bytes: &mut Unstructured, network: &Network, [from, to]: [NodeId; 2]) -> Result<Route> {
    let (mut route, mut here) = (Route::new(), from);
    while here != to && route.len() < network.node_count() {
        let Ok(hop) = bytes.choose(network.hops_from(here)) else { break };
        route.push(hop.fibre);
        here = hop.to;
    }
    Ok(route)
}

/// Whether to use a field of format 2. A case has each with even chances, or none at all.
fn extends(bytes: &mut Unstructured, is_allowed: bool) -> Result<bool> {
    Ok(is_allowed && bytes.arbitrary()?)
}

fn kilometres(bytes: &mut Unstructured) -> Result<f64> {
    bytes.choose(&[100.0, 100.0, 200.0, 300.0, 0.1, 0.2, 0.3, 450.5, 1e-9, 1e15]).copied()
}

fn hours(bytes: &mut Unstructured, is_allowed: bool) -> Result<Option<f64>> {
    extends(bytes, is_allowed)?.then(|| magnitude(bytes)).transpose()
}

fn width(bytes: &mut Unstructured) -> Result<usize> {
    bytes.choose(&[1, 1, 2, 2, 3, 5, 63, 64, 65, 130]).copied()
}

fn add_optics(bytes: &mut Unstructured, builder: &mut NetworkBuilder) -> Result<()> {
    some(bytes, 3, |bytes, index| {
        let mode =
            Mode::new(format!("m{index}"), *bytes.choose(&[100.0, 200.0, 37.5])?).with_slots(width(bytes)?);
        Ok(builder.add_mode(if bytes.arbitrary()? { mode.with_reach_km(kilometres(bytes)?) } else { mode }))
    })?;
    builder.guard_slots(*bytes.choose(&[0, 0, 1])?).regenerator_cost(*bytes.choose(&[1.0, 0.0, 20.0, 1e15])?);
    builder.reach_km(extends(bytes, true)?.then(|| kilometres(bytes)).transpose()?);
    builder.grid(extends(bytes, true)?.then(|| Grid::new(191.3, 12.5)));
    Ok(())
}

fn network(bytes: &mut Unstructured, is_extended: bool) -> Result<Network> {
    let mut builder = Network::builder();
    // With no count there are 4,096, and a case then takes as long as a hundred others.
    let count = *bytes.choose(&[8, 1, 2, 3, 5, 8, 16, 64, 65, 200])?;
    let wavelengths = Some(count).filter(|_| bytes.arbitrary::<u8>() != Ok(200));
    let capacity = *bytes.choose(&[1, 1, 2, 4, 48])?;
    builder.wavelengths(wavelengths).wavelength_capacity(capacity);
    builder.bidirectional(bytes.arbitrary()?).node_failures(bytes.arbitrary()?);
    let is_flexible = is_extended && capacity == 1;
    if is_flexible {
        add_optics(bytes, &mut builder)?;
    }
    let nodes = bytes.int_in_range(2..=7)?;
    for index in 0..nodes {
        let pools = [Pool::NONE, Pool::AtMost(1), Pool::AtMost(2), Pool::Unlimited];
        let pool = if extends(bytes, is_flexible)? { *bytes.choose(&pools)? } else { Pool::NONE };
        let node = Node::new(format!("n{index}")).with_failure_weight(magnitude(bytes)?);
        builder.add_node(node.with_regenerators(pool).with_mttf_hours(hours(bytes, is_extended)?));
    }
    let links = some(bytes, 13, |bytes, index| {
        let [a, b] = two_nodes(bytes, nodes)?;
        let unavailable =
            some(bytes, 2, |bytes, _| bytes.choose_index(wavelengths.unwrap_or(3)).map(Wavelength::new))?;
        let mut link = Link::new(format!("l{index}"), a, b).with_unavailable(unavailable);
        if is_extended {
            link = link.with_length_km(kilometres(bytes)?).with_mttr_hours(hours(bytes, true)?);
        }
        Ok(builder.add_link(link.with_cost(magnitude(bytes)?).with_failure_weight(magnitude(bytes)?)))
    })?;
    some(bytes, 4, |bytes, index| {
        let members = some(bytes, links.len().min(4), |bytes, _| bytes.choose(&links).copied())?;
        let mut risk = Risk::new(format!("r{index}"), members).with_failure_weight(magnitude(bytes)?);
        if bytes.arbitrary()? {
            let [a, b] = two_nodes(bytes, nodes + 1)?;
            risk = risk.with_ends(format!("n{a}"), format!("n{b}"));
        }
        Ok(builder.add_risk(risk.with_mttf_hours(hours(bytes, is_extended)?)))
    })?;
    Ok(builder.build().expect("every part is in range"))
}

fn signal(bytes: &mut Unstructured, network: &Network) -> Result<Signal> {
    let mut signal = Signal::default();
    if extends(bytes, !network.modes().is_empty())? {
        signal = signal.with_gbps(*bytes.choose(&[100.0, 400.0, 0.1, 112.5, 1e15])?);
    } else if extends(bytes, network.wavelength_capacity() == 1)? {
        signal = signal.with_slots(width(bytes)?);
    }
    Ok(if bytes.arbitrary()? { signal.with_reach_km(kilometres(bytes)?) } else { signal })
}

/// Up to 7 nodes, 13 links and 6 demands, with any of an instance's fields.
pub fn instance(bytes: &mut Unstructured) -> Result<Instance> {
    let is_extended = bytes.ratio(3, 4)?;
    let network = network(bytes, is_extended)?;
    let demands = some(bytes, 6, |bytes, index| {
        let [from, to] = two_nodes(bytes, network.node_count())?;
        let mut demand = Demand::new(format!("d{index}"), from, to)
            .with_count(bytes.int_in_range(0..=3)?)
            .with_mcfp(*bytes.choose(&[0.0, 0.0, 0.0, 0.05, 0.25, 0.5, 1.0])?);
        if bytes.arbitrary()? {
            demand = demand.with_rate(bytes.int_in_range(1..=network.wavelength_capacity())?);
        }
        if extends(bytes, is_extended)? {
            demand = demand.with_signal(signal(bytes, &network)?);
        }
        if extends(bytes, is_extended)? {
            demand = demand.with_protection(*bytes.choose(Protection::ALL)?);
        }
        let most_routes = *bytes.choose(&[0, 0, 4])?;
        let mut routes = some(bytes, most_routes, |bytes, _| walk(bytes, &network, [from, to]))?;
        routes.retain(|route| route.check(&network, from, to).is_ok());
        Ok(if routes.is_empty() { demand } else { demand.with_routes(routes) })
    })?;
    Ok(Instance::new(network, demands).expect("every demand is in range"))
}

/// Any options, with a budget of a few steps.
pub fn options(bytes: &mut Unstructured) -> Result<PlanOptions> {
    Ok(PlanOptions::new(*bytes.choose(Protection::ALL)?)
        .with_objective(*bytes.choose(Objective::ALL)?)
        .with_best_effort(bytes.arbitrary()?)
        .with_seed(bytes.arbitrary::<u8>()?.into())
        .with_threads(1)
        .with_budget(Budget::new().with_iterations(bytes.int_in_range(0..=40)?)))
}

fn first_slot(bytes: &mut Unstructured) -> Result<Wavelength> {
    Ok(Wavelength::new(*bytes.choose(&[0, 0, 1, 2, 63, 64, 4095, 4096, usize::MAX])?))
}

fn tuning(bytes: &mut Unstructured) -> Result<Tuning> {
    let slots = if bytes.ratio(15, 16)? { width(bytes)? } else { *bytes.choose(&[0, 4096, usize::MAX])? };
    let mode = bytes.choose(&[None, None, Some(0), Some(1), Some(3)])?.map(ModeId::new);
    Ok(Tuning::new(first_slot(bytes)?, slots).with_mode(mode))
}

/// A plan that may break any rule, also with ids that the instance lacks.
pub fn plan(bytes: &mut Unstructured, instance: &Instance) -> Result<Plan> {
    let network = instance.network();
    let demand =
        |bytes: &mut Unstructured| bytes.int_in_range(0..=instance.demands().len()).map(DemandId::new);
    let failures = |bytes: &mut Unstructured| {
        some(bytes, 4, |bytes, _| bytes.int_in_range(0..=network.failure_count()).map(FailureId::new))
    };
    let lightpath = |bytes: &mut Unstructured, id| -> Result<Lightpath> {
        let route = match instance.demand(id) {
            Some(demand) if bytes.ratio(15, 16)? => walk(bytes, network, [demand.from(), demand.to()])?,
            _ => some(bytes, 4, |bytes, _| Ok(FibreId::new(bytes.arbitrary::<u8>()?.into())))?
                .into_iter()
                .collect(),
        };
        if bytes.arbitrary()? || route.is_empty() {
            return Ok(Lightpath::new(route, first_slot(bytes)?));
        }
        let hops = bytes.int_in_range(1..=route.len())?;
        let segments = route.fibres().chunks(hops).map(|fibres| Ok(Segment::new(fibres, tuning(bytes)?)));
        Ok(Lightpath::from_segments(segments.collect::<Result<Vec<_>>>()?))
    };
    let connections = some(bytes, 6, |bytes, _| {
        let id = demand(bytes)?;
        let connection = Connection::new(id, lightpath(bytes, id)?).with_unprotected(failures(bytes)?);
        let backups = some(bytes, 3, |bytes, _| {
            let backup = Backup::new(lightpath(bytes, id)?);
            Ok(if bytes.arbitrary()? { backup.with_only_for(failures(bytes)?) } else { backup })
        })?;
        Ok(backups.into_iter().fold(connection, Connection::with_backup))
    })?;
    let blocked = some(bytes, 6, |bytes, _| {
        Ok(Blocked::new(
            demand(bytes)?,
            *bytes.choose(&[1, 2, 3, 0, u32::MAX])?,
            *bytes.choose(BlockReason::ALL)?,
        ))
    })?;
    Ok(Plan::new(instance, *bytes.choose(Protection::ALL)?, connections, blocked)
        .with_best_effort(bytes.arbitrary()?))
}

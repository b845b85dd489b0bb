//! Two connections in a tiny network, against a list of all their lightpaths. It uses the format's formulas alone.

use lightpath_model::generators::{Generator, Variation, config, simple_routes};
use lightpath_model::*;
use lightpath_protection::{PlanOptions, Planner, Search, lower_bound};
use proptest::prelude::*;
use proptest::sample::select;

const SLOTS: usize = 5;
const MOST_CHOICES: usize = 1500;

/// Sets of channels, of nodes that regenerate, and of failures, as bits.
#[derive(Clone, Copy, Default)]
struct Path {
    channels: u128,
    sites: u32,
    failures: u64,
}

#[derive(Clone, Copy)]
struct Choice {
    working: Path,
    backup: Path,
    shares: bool,
}

fn widths(network: &Network, demand: &Demand, length: f64) -> Option<usize> {
    let reaches = |reach: Option<f64>| reach.is_none_or(|reach| length <= reach * (1.0 + 1e-9));
    let modes = network.modes().iter().filter(|mode| reaches(mode.reach_km()));
    let width = match demand.gbps() {
        Some(gbps) => modes.map(|mode| (gbps / mode.gbps() - 1e-9).ceil() as usize * mode.slots()).min()?,
        None => demand.slots().unwrap_or(1),
    };
    (reaches(network.reach_km()) && reaches(demand.reach_km())).then_some(width + network.guard_slots())
}

/// Every way to light the rest of a route after `path`.
fn light(network: &Network, demand: &Demand, rest: &[FibreId], path: Path, all: &mut Vec<Path>) {
    for hops in 1..=rest.len() {
        let (fibres, end) = (&rest[..hops], network.fibre_ends(rest[hops - 1]).unwrap()[1]);
        let Some(width) = widths(network, demand, network.length_along(fibres)) else { continue };
        for first in 0..(SLOTS + 1).saturating_sub(width) {
            let mut path = path;
            for fibre in fibres.iter().flat_map(|&f| [f, f.reversed()].into_iter().take(network.directions()))
            {
                path.channels |= ((1 << width) - 1) << (SLOTS * fibre.index() + first);
            }
            if hops == rest.len() {
                all.push(path);
            } else if network.pool(end) != Pool::NONE {
                light(
                    network,
                    demand,
                    &rest[hops..],
                    Path { sites: path.sites | 1 << end.index(), ..path },
                    all,
                );
            }
        }
    }
}

fn choices(network: &Network, demand: &Demand, protection: Protection) -> Vec<Choice> {
    let (mut paths, mut hits) = (Vec::new(), Vec::new());
    for route in simple_routes(network, demand.from(), demand.to()) {
        network.failures_hitting(&route, &mut hits);
        let failures = hits.iter().map(|failure| 1 << failure.index()).sum();
        light(network, demand, route.fibres(), Path { failures, ..Path::default() }, &mut paths);
    }
    let protection = demand.protection().unwrap_or(protection);
    let backups = if protection == Protection::None { vec![Path::default()] } else { paths.clone() };
    let pairs = paths.iter().flat_map(|&working| backups.iter().map(move |&backup| (working, backup)));
    let disjoint = pairs.filter(|(working, backup)| working.failures & backup.failures == 0);
    let choice = |(working, backup)| Choice { working, backup, shares: protection == Protection::Shared };
    disjoint.map(choice).take(MOST_CHOICES + 1).collect()
}

/// The cost and the slots in use, if the two fit together.
fn values(network: &Network, a: &Choice, b: &Choice) -> Option<[f64; 2]> {
    let share = a.shares && b.shares && a.working.failures & b.working.failures == 0;
    let [ours, theirs] = [a, b].map(|choice| choice.working.channels | choice.backup.channels);
    let may_meet = if share { a.backup.channels & b.backup.channels } else { 0 };
    if ours & theirs != may_meet {
        return None;
    }
    let (mut cost, mut slots) = (0.0, 0);
    for node in network.node_ids() {
        let [w1, b1, w2, b2] =
            [a.working, a.backup, b.working, b.backup].map(|path| path.sites >> node.index() & 1);
        let needed = w1 + w2 + if share { b1 | b2 } else { b1 + b2 };
        network.pool(node).holds(needed as usize).then_some(())?;
        cost += f64::from(needed) * network.regenerator_cost();
    }
    for fibre in 0..network.fibre_count() {
        let lit = (ours | theirs) >> (SLOTS * fibre) & ((1 << SLOTS) - 1);
        cost += f64::from(lit.count_ones()) * network.links()[fibre / 2].cost();
        slots |= lit;
    }
    Some([cost, slots.count_ones().into()])
}

#[test]
#[ignore = "slow"]
fn slow_the_search_and_the_bound_enclose_the_optimum() {
    let variations = [Variation::Risks, Variation::Bidirectional, Variation::NodeFailures];
    let generator = variations.into_iter().fold(Generator::new().with_all_extensions(), Generator::with);
    let cases = (generator.with_nodes(3..=5).with_demands(2..=2).instances(), select(Protection::ALL));
    let (compared, optimal) = (std::cell::Cell::new(0), std::cell::Cell::new(0));
    proptest!(config(500), |((instance, protection) in cases)| {
        let instance = instance.with_network(instance.network().with_wavelengths(SLOTS)?)?;
        let network = instance.network();
        let [first, second] = [0, 1].map(|index| choices(network, &instance.demands()[index], protection));
        let pairs = first.iter().flat_map(|a| second.iter().map(move |b| (a, b)));
        if first.len().max(second.len()) > MOST_CHOICES {
            return Ok(());
        }
        let all = pairs.filter_map(|(a, b)| values(network, a, b));
        let least = all.reduce(|a, b| [a[0].min(b[0]), a[1].min(b[1])]);
        for (position, objective) in [Objective::WavelengthLinks, Objective::Wavelengths].into_iter().enumerate() {
            let options = PlanOptions::new(protection).with_objective(objective).with_threads(1);
            let plan = Search::new().plan(&instance, &options.clone().with_budget(Budget::new().with_iterations(400)))?;
            let figures = verify(&instance, &plan)?;
            prop_assert_eq!(figures.blocked == 0, least.is_some(), "{:?}", plan);
            let Some(least) = least.map(|least| least[position]) else { continue };
            let (bound, value) = (lower_bound(&instance, &plan, &options)?, figures.value(objective));
            prop_assert!(bound <= least + 1e-9 && least <= value + 1e-9, "{bound} {least} {value} for {objective}");
            prop_assert!(!plan.summary().optimal || value <= least + 1e-9);
            compared.set(compared.get() + 1);
            optimal.set(optimal.get() + usize::from(value <= least + 1e-9));
        }
    });
    let (compared, optimal) = (compared.get(), optimal.get());
    assert!(compared > 150 && optimal * 100 >= compared * 97, "{optimal} of {compared}");
}

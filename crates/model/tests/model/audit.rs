//! The audit, against a count of every channel and against the verifier.

use std::collections::{BTreeMap, BTreeSet};

use lightpath_model::generators::{Generator, config};
use lightpath_model::*;
use proptest::prelude::*;

fn any_circuits() -> impl Strategy<Value = (Instance, Plan)> {
    Generator::all_features().with_all_extensions().circuits()
}

/// A channel, or the regenerators of a node.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Resource {
    Channel(Channel),
    Pool(NodeId),
}

fn resources(network: &Network, path: &Lightpath) -> Vec<Resource> {
    path.channels(network)
        .map(Resource::Channel)
        .chain(path.regenerators(network).map(Resource::Pool))
        .collect()
}

/// The lightpaths that are on under a failure, each with its connection and its rank.
fn lit<'a>(
    instance: &Instance,
    plan: &'a Plan,
    failure: Option<FailureId>,
) -> Vec<(usize, usize, &'a Lightpath)> {
    let mut on = Vec::new();
    for (position, connection) in plan.connections().iter().enumerate() {
        let protection = plan.protection_of(instance, connection.demand());
        let is_switched = failure.is_some_and(|failure| {
            is_hit(instance, connection.working(), failure) && !is_dropped(instance, connection, failure)
        });
        let paths = connection.lightpaths().enumerate();
        let is_on = |&(rank, _): &(usize, _)| rank == 0 || protection == Protection::Dedicated || is_switched;
        on.extend(paths.filter(is_on).map(|(rank, path)| (position, rank, path)));
    }
    on
}

fn is_hit(instance: &Instance, path: &Lightpath, failure: FailureId) -> bool {
    let network = instance.network();
    let is_own_end = |node| network.failure(failure) == Some(Failure::Node(node));
    path.route().links().any(|link| network.links_cut_by(failure).contains(&link))
        && !path.route().ends(network).unwrap().into_iter().any(is_own_end)
}

fn is_dropped(instance: &Instance, connection: &Connection, failure: FailureId) -> bool {
    let is_whole = |backup: &Backup| {
        !backup.lightpath().route().is_empty() && !is_hit(instance, backup.lightpath(), failure)
    };
    is_hit(instance, connection.working(), failure) && !connection.backups().iter().any(is_whole)
}

fn overloaded(instance: &Instance, plan: &Plan, failure: Option<FailureId>) -> BTreeSet<Resource> {
    let (network, mut loads) = (instance.network(), BTreeMap::<Resource, u32>::new());
    for (position, _, path) in lit(instance, plan, failure) {
        let rate = instance.demands()[plan.connections()[position].demand().index()].rate_in(network);
        resources(network, path).into_iter().for_each(|resource| *loads.entry(resource).or_default() += rate);
    }
    loads.retain(|resource, load| match *resource {
        Resource::Channel(_) => *load > network.wavelength_capacity(),
        Resource::Pool(node) => !network.pool(node).holds(*load as usize),
    });
    loads.into_keys().collect()
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn it_finds_what_a_count_of_every_channel_does((instance, plan) in any_circuits()) {
        let (found, network) = (audit(&instance, &plan.clone().into()), instance.network());
        prop_assume!(found.plan().connections() == plan.connections());
        for failure in network.failure_ids() {
            let (full, on) = (overloaded(&instance, &plan, Some(failure)), lit(&instance, &plan, Some(failure)));
            for (position, connection) in plan.connections().iter().enumerate() {
                let findings = &found.connections()[position];
                prop_assert_eq!(findings.dropped_by.contains(&failure), is_dropped(&instance, connection, failure));
                let is_shared = plan.protection_of(&instance, connection.demand()) == Protection::Shared;
                let mut backups = on.iter().filter(|&&(own, rank, _)| own == position && rank > 0 && is_shared);
                let is_contested = backups.any(|(.., path)| resources(network, path).iter().any(|one| full.contains(one)));
                prop_assert_eq!(findings.contested_in.contains(&failure), is_contested);
            }
        }
        let (full, on, mut pairs) = (overloaded(&instance, &plan, None), lit(&instance, &plan, None), Vec::new());
        for (number, one) in on.iter().enumerate() {
            let meets = |other: &&(_, _, &Lightpath)| {
                one.2.channels(network).any(|own| full.contains(&Resource::Channel(own)) && other.2.channels(network).any(|same| same == own))
            };
            pairs.extend(on[number + 1..].iter().filter(meets).map(|other| [(one.0, one.1), (other.0, other.1)]));
        }
        let listed = found.clashes().iter().map(|clash| clash.paths.map(|path| (path.connection, path.backup.map_or(0, |backup| backup + 1))));
        prop_assert_eq!(listed.collect::<Vec<_>>(), pairs);
    }

    #[test]
    fn it_is_clean_exactly_if_the_verifier_accepts((instance, plan) in Generator::all_features().with_all_extensions().with_demands(1..=2).circuits()) {
        let whole = Plan::of_some(&instance, plan.protection(), plan.connections().to_vec());
        prop_assert_eq!(audit(&instance, &plan.into()).is_clean(), verify(&instance, &whole).is_ok());
    }

    #[test]
    fn its_analysis_loses_what_it_lists((instance, plan) in any_circuits()) {
        let timed = instance.network().to_builder().map_links(|link| link.with_mttf_hours(500.0)).build()?;
        let instance = instance.with_network(timed)?;
        let (found, network) = (audit(&instance, &plan.into()), instance.network());
        let analysis = found.analysis();
        let availability = analysis.availability(FailureDefaults::new())?;
        analysis.double_failures(&DoubleFailureOptions::new().with_all_failures(true))?;
        for failure in network.failure_ids() {
            let impact = analysis.impact(network.failure(failure).unwrap());
            let lost = |position| impact.lost.iter().find(|loss| loss.connection == position).map(|loss| loss.cause);
            let down = availability.times().unavailability(network.failure(failure).unwrap());
            for (position, findings) in found.connections().iter().enumerate() {
                let (cause, figures) = (lost(position), availability.connections()[position]);
                let is_dropped = matches!(cause, Some(LossCause::Unprotected | LossCause::BackupCut));
                prop_assert_eq!(is_dropped, findings.dropped_by.contains(&failure));
                prop_assert!(cause != Some(LossCause::SpareTaken) || findings.contested_in.contains(&failure));
                prop_assert!(0.0 <= figures.low && figures.low <= figures.estimate && figures.estimate <= figures.high);
                // It is down at least while that failure is.
                prop_assert!(!is_dropped || figures.high <= 1.0 - down + 1e-12);
                prop_assert!(!findings.contested_in.contains(&failure) || figures.low <= 1.0 - down + 1e-12);
            }
        }
    }
}

#[test]
fn every_fault_of_a_lightpath_is_listed() {
    let mut builder = Network::builder();
    let [a, b] = ["A", "B"].map(|name| builder.add_node(name));
    let link =
        builder.add_link(Link::new("AB", a, b).with_length_km(900.0).with_unavailable([Wavelength::new(3)]));
    let network = builder.reach_km(500.0).build().unwrap();
    let path = Lightpath::new(Route::from_links(&network, a, [link]).unwrap(), Wavelength::new(3));
    let instance = Instance::new(network, [Demand::new("d", a, b)]).unwrap();
    let connections = [path, Lightpath::default()].map(|path| Connection::new(DemandId::new(0), path));
    let circuits = Circuits::from(Plan::new(&instance, Protection::None, connections.into(), vec![]));
    let found = audit(&instance, &circuits.with_broken(1, None, "no link joins them").with_ceased("gone"));

    let kinds: Vec<_> = found.faults().iter().map(Fault::kind).collect();
    assert_eq!(kinds, ["out-of-reach", "broken-rule", "broken-route", "not-wanted", "not-wanted"]);
    assert_eq!(found.faults()[2].describe(&instance), "working path: no link joins them");
    assert_eq!(found.analysis().availability(FailureDefaults::new()).unwrap().connections()[1].high, 0.0);
}

#[test]
fn the_list_of_clashes_has_an_end() {
    let mut builder = Network::builder();
    let [a, b] = ["A", "B"].map(|name| builder.add_node(name));
    let link = builder.add_link(Link::new("AB", a, b));
    let network = builder.build().unwrap();
    let path = Lightpath::new(Route::from_links(&network, a, [link]).unwrap(), Wavelength::new(0));
    let instance = Instance::new(network, [Demand::new("d", a, b).with_count(50_000)]).unwrap();
    let plan =
        Plan::new(&instance, Protection::None, vec![Connection::new(DemandId::new(0), path); 50_000], vec![]);
    assert_eq!(audit(&instance, &plan.into()).clashes().len(), Audit::MOST_CLASHES);
}

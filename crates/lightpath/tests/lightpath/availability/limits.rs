//! The two limits, against a list of all states of all failures.

use std::collections::BTreeSet;

use lightpath::generators::{Generator, Variation, config};
use lightpath::*;
use proptest::prelude::*;

use super::plans::{cases, every_feature, with_times};
use super::rules::{Rules, fates};
use super::{availability, down_share, failures};

const MOST_FAILURES: usize = 12;

/// A set of failures, with a bit for each.
type Set = usize;

fn set(failures: impl IntoIterator<Item = FailureId>) -> Set {
    failures.into_iter().fold(0, |set, failure| set | 1 << failure.index())
}

/// The probability of each set that just its failures are down.
fn states(network: &Network) -> Vec<f64> {
    failures(network).into_iter().fold(vec![1.0], |states, failure| {
        let down = down_share(network, failure);
        [1.0 - down, down].iter().flat_map(|share| states.iter().map(move |state| state * share)).collect()
    })
}

fn probability(states: &[f64], holds: impl Fn(Set) -> bool) -> f64 {
    states.iter().enumerate().filter(|&(down, _)| holds(down)).map(|(_, probability)| probability).sum()
}

fn small(generator: Generator) -> impl Strategy<Value = (Instance, Plan)> {
    let cases = cases(generator.with_nodes(3..=5), 0.1);
    cases.prop_filter("too many states", |(instance, _)| instance.network().failure_count() <= MOST_FAILURES)
}

/// One connection's sets of failures.
struct Exposure {
    own_ends: Set,
    working: Set,
    /// For each backup: those that it serves, those that cut it, and its rivals.
    backups: Vec<[Set; 3]>,
}

impl Exposure {
    fn new(rules: &Rules<'_>, number: usize) -> Self {
        let connection = &rules.plan.connections()[number];
        let hits = rules.cutting(number, connection.working());
        let backups = connection.backups().iter().enumerate().map(|(position, backup)| {
            let served =
                hits.iter().copied().filter(|&failure| connection.backup_under(failure) == Some(position));
            [set(served), set(rules.cutting(number, backup.lightpath())), set(rules.rivals(number, position))]
        });
        let own_ends = set(rules.instance.network().failure_ids().filter(|&id| rules.is_own_end(number, id)));
        Self { own_ends, backups: backups.collect(), working: set(hits) }
    }

    /// Whether it is in service at worst, and at best.
    fn in_service(&self, down: Set) -> [bool; 2] {
        let down = down & !self.own_ends;
        let called: Vec<_> = self.backups.iter().filter(|[served, ..]| served & down != 0).collect();
        let unserved = self.backups.iter().fold(self.working, |left, [served, ..]| left & !served);
        let has_whole_backup = called.iter().any(|[_, cutting, _]| cutting & down == 0);
        let rivals = called.iter().fold(0, |all, [.., rivals]| all | rivals);
        let is_uncontested = rivals & down == 0 || ((rivals | self.working) & down).count_ones() == 1;
        match called.len() + usize::from(unserved & down != 0) {
            0 => [true, true],
            1 | 2 => [has_whole_backup && is_uncontested, has_whole_backup],
            _ => [false, true],
        }
    }
}

proptest! {
    #![proptest_config(config(150))]

    #[test]
    fn all_states_give_the_limits((instance, plan) in small(every_feature())) {
        let (rules, states) = (Rules::new(&instance, &plan), states(instance.network()));
        for (number, figures) in availability(&instance, &plan).connections().iter().enumerate() {
            let exposure = Exposure::new(&rules, number);
            let [low, high] = [0, 1].map(|limit| probability(&states, |down| exposure.in_service(down)[limit]));
            prop_assert!((figures.low - low).abs() < 1e-12, "{number}: {figures:?}, not {low}");
            prop_assert!((figures.high - high).abs() < 1e-12, "{number}: {figures:?}, not {high}");
            prop_assert!(figures.low <= figures.estimate && figures.estimate <= figures.high);

            let served = exposure.backups.iter().fold(0, |all, [served, ..]| all | served);
            let is_alone = |down: Set| (down & !exposure.own_ends).count_ones() == 1 && down & served != 0;
            let unprotected = probability(&states, |down| down & exposure.working == 0);
            prop_assert!((figures.low_as(Protection::None) - unprotected).abs() < 1e-12);
            prop_assert!((figures.low_as(Protection::Shared) - unprotected - probability(&states, is_alone)).abs() < 1e-12);
        }
    }

    #[test]
    fn no_order_of_failures_leaves_the_limits((instance, plan) in small(every_feature()), seed: u64) {
        let (rules, analysis) = (Rules::new(&instance, &plan), FailureAnalysis::new(&instance, &plan)?);
        let exposures: Vec<_> = (0..plan.connections().len()).map(|number| Exposure::new(&rules, number)).collect();
        let (network, mut random) = (instance.network(), Random::new(seed));
        let mut ids: Vec<_> = network.failure_ids().collect();
        for _ in 0..50 {
            random.shuffle(&mut ids);
            let down = &ids[..1 + random.below(3)];
            let fates = fates(&analysis.impact_in_turn(down.iter().filter_map(|&id| network.failure(id))));
            for (number, exposure) in exposures.iter().enumerate() {
                let [at_worst, at_best] = exposure.in_service(set(down.iter().copied()));
                match fates.get(&number) {
                    Some(Err(LossCause::EndNode)) => {}
                    Some(Err(_)) => prop_assert!(!at_worst, "{number} under {down:?}"),
                    _ => prop_assert!(at_best, "{number} under {down:?}"),
                }
            }
        }
    }

    #[test]
    fn a_planned_backup_has_the_two_formulas(
        instance in Generator::all_features().without(Variation::Grooming).without(Variation::Mcfp).instances(),
        protection in proptest::sample::select(Protection::ALL),
        seed: u64,
    ) {
        let instance = instance.with_network(with_times(instance.network(), 0.01, &mut Random::new(seed)))?;
        let plan = Algorithm::Greedy.plan(&instance, &PlanOptions::new(protection))?;
        let (rules, network) = (Rules::new(&instance, &plan), instance.network());
        let channels = |connection: &Connection| -> BTreeSet<Channel> {
            connection.backups().iter().flat_map(|backup| backup.lightpath().channels(network)).collect()
        };
        for (number, figures) in availability(&instance, &plan).connections().iter().enumerate() {
            let up = |sets: &[&BTreeSet<FailureId>]| -> f64 {
                let counts = |id: &FailureId| sets.iter().any(|set| set.contains(id)) && !rules.is_own_end(number, *id);
                network.failure_ids().filter(counts).map(|id| 1.0 - down_share(network, network.failure(id).unwrap())).product()
            };
            let connection = &plan.connections()[number];
            let w = &rules.cutting(number, connection.working());
            let mut c = BTreeSet::new();
            for (other, rival) in plan.connections().iter().enumerate() {
                if other != number && !channels(rival).is_disjoint(&channels(connection)) {
                    c.extend(rules.cutting(other, rival.working()));
                }
            }
            let [low, high] = match connection.backups() {
                [] => [up(&[w]); 2],
                backups => {
                    let b = &rules.cutting(number, backups[0].lightpath());
                    [up(&[w]) + up(&[b, &c]) - up(&[w, b, &c]), up(&[w]) + up(&[b]) - up(&[w, b])]
                }
            };
            prop_assert!((figures.low - low).abs() < 1e-12 && (figures.high - high).abs() < 1e-12, "{number}: {figures:?}");
            prop_assert!((figures.low_as(Protection::Dedicated) - high).abs() < 1e-12);
            prop_assert!(!c.is_empty() || (figures.low == figures.high && figures.estimate == figures.high));
        }
    }
}

#[test]
fn a_backup_for_each_of_forty_links_stays_within_its_limits() {
    let mut builder = Network::builder();
    let nodes: Vec<_> = (0..=40).map(|number| builder.add_node(format!("N{number}"))).collect();
    let mut add = |name: &str, hop: usize| {
        builder.add_link(
            Link::new(format!("{name}{hop}"), nodes[hop], nodes[hop + 1]).with_mttf_hours(99.0 * 12.0),
        )
    };
    let [main, side] = ["main", "side"].map(|name| (0..40).map(|hop| add(name, hop)).collect::<Vec<_>>());
    let network = builder.build().unwrap();
    let path = |detour, wavelength| {
        let links = (0..40).map(|hop| if Some(hop) == detour { side[hop] } else { main[hop] });
        Lightpath::new(Route::from_links(&network, nodes[0], links).unwrap(), Wavelength::new(wavelength))
    };
    let connection = (0..40).fold(Connection::new(DemandId::new(0), path(None, 0)), |connection, hop| {
        connection.with_backup(Backup::new(path(Some(hop), 1)).with_only_for([FailureId::new(hop)]))
    });
    let instance = Instance::new(network, [Demand::new("d", nodes[0], nodes[40])]).unwrap();
    let plan = Plan::new(&instance, Protection::Shared, vec![connection], vec![]);

    // It survives one cut of its working path, if the link beside that is up.
    let truth = 0.99f64.powi(40) + 40.0 * 0.01 * 0.99f64.powi(40);
    let figures = availability(&instance, &plan).connections()[0];
    assert!((figures.low - truth).abs() < 1e-12 && figures.high >= truth, "{figures:?}");
}

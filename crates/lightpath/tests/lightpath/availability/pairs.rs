//! The study of all pairs.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use lightpath::generators::config;
use lightpath::*;
use proptest::prelude::*;

use super::down_share;
use super::plans::{cases, every_feature};
use super::rules::{Fates, Rules};

/// Two failures, the connections that they drop, and the traffic of those.
type Row = ([Failure; 2], u64, f64);

fn traffic(instance: &Instance, plan: &Plan, number: usize) -> f64 {
    let (network, connection) = (instance.network(), &plan.connections()[number]);
    let demand = |connection: &Connection| instance.demand(connection.demand()).unwrap();
    if plan.connections().iter().all(|connection| demand(connection).gbps().is_some()) {
        return demand(connection).gbps().unwrap();
    }
    let slots = match connection.working().tuning().mode() {
        Some(mode) => network.mode(mode).unwrap().slots_for(demand(connection).gbps().unwrap()),
        None => demand(connection).slots().unwrap_or(1),
    };
    slots as f64 * (f64::from(demand(connection).rate_in(network)) / f64::from(network.wavelength_capacity()))
}

fn worst(rows: &[Row], length: usize, score: impl Fn(&Row) -> f64) -> Vec<Row> {
    let mut rows: Vec<Row> = rows.iter().copied().filter(|row| score(row) > 0.0).collect();
    rows.sort_by(|a, b| score(b).total_cmp(&score(a)));
    rows.into_iter().take(length).collect()
}

proptest! {
    #![proptest_config(config(100))]

    #[test]
    fn the_study_sums_and_ranks_every_pair(
        (instance, plan) in cases(every_feature(), 0.01),
        all_failures: bool,
        length in 0..5usize,
    ) {
        let (network, rules) = (instance.network(), Rules::new(&instance, &plan));
        let count = if all_failures { network.failure_count() } else { network.link_count() };
        let (mut rows, mut counted) = (Vec::new(), Vec::new());
        for pair in (0..count).flat_map(|a| (a + 1..count).map(move |b| [a, b].map(FailureId::new))) {
            let mut fates = rules.play(&pair.into(), &Fates::new());
            fates.retain(|_, fate| *fate != Err(LossCause::EndNode));
            let lost: Vec<usize> = fates.iter().filter(|(_, fate)| fate.is_err()).map(|(&number, _)| number).collect();
            let dropped = lost.iter().map(|&number| traffic(&instance, &plan, number)).sum();
            rows.push((pair.map(|id| network.failure(id).unwrap()), lost.len() as u64, dropped));
            counted.extend(fates.into_values());
        }

        let options = DoubleFailureOptions::new().with_all_failures(all_failures).with_worst(length);
        let options = options.with_expected_loss(FailureDefaults::new());
        let study = FailureAnalysis::new(&instance, &plan)?.double_failures(&options)?;
        prop_assert_eq!((study.pairs, study.losses.hit, study.stopped), (rows.len() as u64, counted.len() as u64, None));
        let causes = [LossCause::Unprotected, LossCause::BackupCut, LossCause::SpareTaken];
        let expected = causes.map(|cause| counted.iter().filter(|&&fate| fate == Err(cause)).count() as u64);
        prop_assert_eq!([study.losses.unprotected, study.losses.backup_cut, study.losses.contested], expected);

        let listed = |pairs: &[PairLoss]| -> Vec<Row> {
            pairs.iter().map(|pair| (pair.failures, pair.losses.hit - pair.losses.survivors(), pair.traffic)).collect()
        };
        let expected_loss = |&([a, b], _, traffic): &Row| 525_600.0 * down_share(network, a) * down_share(network, b) * traffic;
        prop_assert_eq!(listed(&study.worst_by_traffic), worst(&rows, length, |row| row.2));
        prop_assert_eq!(listed(&study.worst_by_expected_loss), worst(&rows, length, expected_loss));
    }
}

#[test]
fn a_study_reports_progress_and_stops_when_asked() {
    let mut builder = Network::builder();
    let [a, b] = ["A", "B"].map(|name| builder.add_node(name));
    (0..100).for_each(|number| _ = builder.add_link(Link::new(format!("L{number}"), a, b)));
    let instance = Instance::new(builder.build().unwrap(), [Demand::new("d", a, b)]).unwrap();
    let plan = Algorithm::Greedy.plan(&instance, &PlanOptions::default()).unwrap();
    let analysis = FailureAnalysis::new(&instance, &plan).unwrap();
    let study = |budget| analysis.double_failures(&DoubleFailureOptions::new().with_budget(budget)).unwrap();

    let (token, heard) = (CancelToken::new(), Arc::new(Mutex::new(Vec::new())));
    let (switch, fractions) = (token.clone(), heard.clone());
    let halfway = study(Budget::new().with_cancel(token).with_progress(move |progress| {
        fractions.lock().unwrap().push(progress.fraction);
        if progress.fraction >= 0.5 {
            switch.cancel();
        }
    }));
    assert_eq!(halfway.stopped, Some(Stop::Cancelled));
    assert!((2475..3000).contains(&halfway.pairs), "{}", halfway.pairs);
    assert!(heard.lock().unwrap().is_sorted_by(|a, b| a < b));
    assert_eq!(study(Budget::new().with_time_limit(Duration::ZERO)).stopped, Some(Stop::TimeLimit));
    assert_eq!((study(Budget::new()).pairs, study(Budget::new()).stopped), (4950, None));
}

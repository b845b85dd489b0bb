//! Against the live network, which has its own account of failures.

use lightpath::generators::config;
use lightpath::online::{self, ConnectionState, LiveNetwork, LiveOptions};
use lightpath::*;
use proptest::prelude::*;

use super::plans::{cases, every_feature, with_times};
use super::{availability, failures, hours};

/// The lightpath or the cause of loss of each connection that is cut.
type Carriers = Vec<(usize, Result<Lightpath, LossCause>)>;

fn carriers_in(live: &LiveNetwork) -> Carriers {
    let carriers =
        live.connections().enumerate().filter_map(|(number, connection)| match connection.state() {
            ConnectionState::Working => None,
            ConnectionState::Lost(cause) => Some((number, Err(cause))),
            _ => Some((number, Ok(connection.active_path()?.clone()))),
        });
    carriers.collect()
}

fn carriers_of(impact: &Impact<'_>) -> Carriers {
    let mut carriers: Carriers = impact.lost.iter().map(|loss| (loss.connection, Err(loss.cause))).collect();
    carriers.extend(impact.switched.iter().map(|switch| (switch.connection, Ok(switch.lightpath.clone()))));
    carriers.sort_by_key(|&(number, _)| number);
    carriers
}

proptest! {
    #![proptest_config(config(100))]

    #[test]
    fn the_live_network_ends_where_the_analysis_does((instance, plan) in cases(every_feature(), 0.1), seed: u64) {
        let (analysis, mut random) = (FailureAnalysis::new(&instance, &plan)?, Random::new(seed));
        let mut live = online::resume(&instance, &plan, &LiveOptions::default())?;
        let mut all = failures(instance.network());
        all.extend(instance.network().node_ids().map(Failure::Node));
        for _ in 0..10 {
            let down: Vec<Failure> = (0..1 + random.below(3)).map(|_| *random.pick(&all).unwrap()).collect();
            live.fail_together(down.clone())?;
            prop_assert_eq!(carriers_in(&live), carriers_of(&analysis.impact_together(down.clone())));
            live.repair_together(down.clone())?;
            for &failure in &down {
                live.fail(failure)?;
            }
            prop_assert_eq!(carriers_in(&live), carriers_of(&analysis.impact_in_turn(down.clone())));
            live.repair_together(down)?;
        }
    }
}

const RUNS: u64 = 20;
const EVENTS: usize = 5000;

/// The share of time that each connection is down, with exponential times to failure and to repair.
fn simulate(instance: &Instance, plan: &Plan, seed: u64) -> Vec<f64> {
    let (network, mut random) = (instance.network(), Random::new(seed));
    let mut live = online::resume(instance, plan, &LiveOptions::default()).unwrap();
    let failures = failures(network);
    let mut next: Vec<f64> =
        failures.iter().map(|&failure| hours(network, failure)[0] * random.exponential()).collect();
    let (mut now, mut hours_down) = (0.0, vec![0.0; plan.connections().len()]);
    for _ in 0..EVENTS {
        let due = (0..next.len()).min_by(|&a, &b| next[a].total_cmp(&next[b])).unwrap();
        for (connection, down) in live.connections().zip(&mut hours_down) {
            *down += if connection.active_path().is_none() { next[due] - now } else { 0.0 };
        }
        now = next[due];
        let (failure, [mttf, mttr]) = (failures[due], hours(network, failures[due]));
        if live.down().contains(&failure) {
            live.repair(failure).unwrap();
            next[due] += mttf * random.exponential();
        } else {
            live.fail(failure).unwrap();
            next[due] += mttr * random.exponential();
        }
    }
    hours_down.into_iter().map(|hours| hours / now).collect()
}

/// The mean, and its standard error.
fn mean_of(runs: impl Iterator<Item = f64> + Clone) -> (f64, f64) {
    let mean = runs.clone().sum::<f64>() / RUNS as f64;
    let variance = runs.map(|run| (run - mean).powi(2)).sum::<f64>() / (RUNS - 1) as f64;
    (mean, (variance / RUNS as f64).sqrt())
}

/// Plans some of the sample's demands, and holds a simulation against the figures.
fn assert_simulation_agrees(builder: &NetworkBuilder, change: impl Fn(Demand) -> Demand) {
    let network = with_times(&builder.build().unwrap(), 0.02, &mut Random::new(0));
    let demands = samples::nsfnet().demands().iter().step_by(9).cloned().map(change).collect::<Vec<_>>();
    let instance = Instance::new(network, demands).unwrap();
    let plan = Algorithm::Greedy.plan(&instance, &PlanOptions::default()).unwrap();
    let runs: Vec<_> = (0..RUNS).map(|seed| simulate(&instance, &plan, seed)).collect();

    let mut sums = [0.0; 3];
    for (number, figures) in availability(&instance, &plan).connections().iter().enumerate() {
        let [least, estimate, most] = [figures.high, figures.estimate, figures.low].map(|share| 1.0 - share);
        let (found, error) = mean_of(runs.iter().map(|run| run[number]));
        assert!(
            least - 4.0 * error < found && found < most + 4.0 * error,
            "{found} is not from {least} to {most}"
        );
        assert!((found - estimate).abs() < 0.1 * estimate + 4.0 * error, "{found} is not near {estimate}");
        sums = [sums[0] + least, sums[1] + estimate, sums[2] + most];
    }
    // Over all connections the noise is small enough to tell the estimate from either limit.
    let ([least, estimate, most], (found, error)) = (sums, mean_of(runs.iter().map(|run| run.iter().sum())));
    assert!(least + 4.0 * error < found && found < most - 4.0 * error, "{found} ± {error}: {sums:?}");
    assert!((found - estimate).abs() < 0.03 * estimate + 3.0 * error, "{found} ± {error}: {sums:?}");
}

#[test]
fn failures_and_repairs_land_between_the_limits_and_near_the_estimate() {
    let mut builder = samples::nsfnet().network().to_builder();
    builder.add_risk(Risk::new("duct", [3, 10].map(LinkId::new)));
    assert_simulation_agrees(&builder, |demand| demand);
}

#[test]
#[ignore = "slow"]
fn slow_so_they_do_with_grooming() {
    let mut builder = samples::nsfnet().network().to_builder();
    assert_simulation_agrees(builder.wavelength_capacity(5), |demand| demand.with_rate(2));
}

#[test]
#[ignore = "slow"]
fn slow_so_they_do_with_blocks_of_slots_and_shared_regenerators() {
    let mut builder = samples::nsfnet().network().to_builder();
    builder.map_links(|link| link.with_length_km(100.0)).reach_km(200.0).regenerator_cost(20.0);
    builder.map_nodes(|node| node.with_regenerators(Pool::Unlimited));
    assert_simulation_agrees(&builder, |demand| {
        let slots = 1 + demand.to().index() % 3;
        demand.with_slots(slots)
    });
}

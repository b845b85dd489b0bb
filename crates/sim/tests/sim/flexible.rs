//! Requests of several sizes, against closed formulas.

use lightpath_model::*;
use lightpath_protection::online::{LiveOptions, Request};
use lightpath_sim::*;

const A: NodeId = NodeId::new(0);
const B: NodeId = NodeId::new(1);

/// One link of 100 km, with all traffic one way.
fn link(slots: usize) -> Instance {
    let mut builder = Network::builder();
    let _ = ["A", "B"].map(|name| builder.add_node(name));
    builder.add_link(Link::new("AB", A, B).with_length_km(100.0));
    builder.add_mode(Mode::new("near", 100.0).with_reach_km(50.0));
    builder.add_mode(Mode::new("far", 50.0));
    Instance::new(builder.wavelengths(slots).build().unwrap(), [Demand::new("d", A, B)]).unwrap()
}

fn unprotected(instance: &Instance, workload: impl Workload + 'static) -> Simulation {
    Simulation::new(instance.network(), workload).with_live_options(LiveOptions::new(Protection::None))
}

/// Kaufman and Roberts: the chance that so many slots are in use, if every request that fits in number is served.
fn occupancies(slots: usize, classes: &[(usize, f64)]) -> Vec<f64> {
    let mut weights = vec![1.0];
    for used in 1..=slots {
        let fitting = classes.iter().filter(|&&(width, _)| width <= used);
        weights.push(
            fitting.map(|&(width, load)| width as f64 * load * weights[used - width]).sum::<f64>()
                / used as f64,
        );
    }
    weights.iter().map(|weight| weight / weights.iter().sum::<f64>()).collect()
}

#[test]
fn replanning_on_one_link_gives_the_formula_of_kaufman_and_roberts() {
    let (instance, chances) = (link(7), occupancies(7, &[(1, 1.0), (3, 1.0)]));
    let [narrow, wide] = [1, 3].map(|width| chances[8 - width..].iter().sum::<f64>());
    let workload = RandomWorkload::new(&instance).with_sizes(Sizes::parse_gbps("50,150").unwrap());
    let simulation = unprotected(&instance, workload).with_requests(12_000).with_confidence(0.999);
    let study = simulation.clone().with_replanning(60).run(&[2.0]).unwrap();
    let point = &study.points()[0];
    let encloses = |[low, high]: [f64; 2], value: f64| (low..=high).contains(&value) && high - low < 0.06;
    assert!(encloses(point.blocking_interval(), (narrow + wide) / 2.0), "{study}");
    assert!(encloses(point.bandwidth_blocking_interval(), (narrow + 3.0 * wide) / 4.0), "{study}");
    let in_use: f64 = chances.iter().zip(0..).map(|(chance, used)| chance * f64::from(used)).sum();
    assert!((point.spectrum_use() - in_use / 14.0).abs() < 0.02, "{study}");
    assert_eq!(point.mode_shares(), [("near", 0.0), ("far", 1.0)]);
    assert!(
        point.replanned() > 0 && point.blocking() < simulation.run(&[2.0]).unwrap().points()[0].blocking()
    );
    assert_eq!(Study::from_json(&study.to_json()).unwrap(), study);
}

#[test]
fn the_load_at_a_wanted_blocking_is_that_of_erlang_b() {
    let instance = link(10);
    let simulation =
        unprotected(&instance, RandomWorkload::new(&instance)).with_requests(40_000).with_confidence(0.999);
    let load = 5.084;
    assert!((occupancies(10, &[(1, load)])[10] - 0.02).abs() < 1e-4);
    for guess in [0.3, 50.0] {
        let capacity = simulation.load_at(0.02, guess).unwrap();
        let [low, high] = capacity.interval();
        assert!((low..=high).contains(&load) && high - low < 0.6, "{capacity:?}");
    }
    assert!(matches!(simulation.load_at(1e-6, 1.0), Err(SimError::InvalidOption { .. })));
    let too_wide = RandomWorkload::new(&instance).with_sizes(Sizes::parse_slots("11").unwrap());
    assert!(matches!(
        unprotected(&instance, too_wide).with_requests(200).load_at(0.5, 1.0),
        Err(SimError::NoSuchLoad(_))
    ));
}

#[test]
fn truncated_holding_times_and_sizes_have_their_means() {
    let (instance, count) = (link(10), 100_000);
    let workload = RandomWorkload::new(&instance)
        .with_holding(Truncated)
        .with_sizes(Sizes::parse_slots("1:14,2:3,3:2,4:1").unwrap());
    let arrivals: Vec<Arrival> = workload.arrivals(1.0, Random::new(0)).take(count).collect();
    let mean = |value: fn(&Arrival) -> f64| arrivals.iter().map(value).sum::<f64>() / count as f64;
    let beyond = (-2.0f64).exp();
    assert!((mean(|arrival| arrival.holding) - (1.0 - 3.0 * beyond) / (1.0 - beyond)).abs() < 0.005);
    assert!((mean(|arrival| arrival.request.signal().slots().unwrap() as f64) - 1.5).abs() < 0.01);
    for text in ["", "0-4", "5-4", "1.5", "1:0", "1:x", "5000", "-1"] {
        assert!(Sizes::parse_slots(text).is_err(), "{text}");
    }
}

#[test]
fn a_trace_keeps_sizes_and_classes_and_the_new_causes_are_counted() {
    let instance = link(4);
    let requests = [
        Request::new(A, B).with_gbps(150.0),
        Request::new(A, B).with_slots(2).with_protection(Protection::None),
        Request::new(B, A).with_reach_km(10.0),
    ];
    let trace = Trace::new(
        requests.into_iter().zip(0..).map(|(request, time)| Arrival::new(time.into(), 9.0, request)),
    )
    .unwrap();
    assert_eq!(Trace::from_csv(&trace.to_csv(instance.network()), instance.network()).unwrap(), trace);

    let study = unprotected(&instance, trace.clone()).run(&[trace.load()]).unwrap();
    let counts = [BlockReason::NoWavelength, BlockReason::OutOfReach]
        .map(|r| study.points()[0].blocked_by(Cause::Refused(r)));
    assert_eq!(counts, [1, 1]);
    assert!(study.to_json().contains("lightpath-study/2"));
    assert_eq!(Study::from_json(&study.to_json()).unwrap(), study);
}

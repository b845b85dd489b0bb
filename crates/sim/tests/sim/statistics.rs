use lightpath_model::{Demand, Instance, NodeId, Random};
use lightpath_sim::*;

use crate::{link, mesh, unprotected};

fn erlang_b(load: f64, servers: usize) -> f64 {
    (1..=servers).fold(1.0, |fewer, count| load * fewer / (count as f64 + load * fewer))
}

fn on_link(wavelengths: usize) -> Simulation {
    let instance = link(wavelengths);
    unprotected(instance.network(), RandomWorkload::new(&instance))
}

fn covers(point: &Point, truth: f64) -> bool {
    let [low, high] = point.blocking_interval();
    (low..=high).contains(&truth)
}

#[test]
fn the_intervals_cover_erlang_b_95_times_in_100() {
    // Common blocking, long bursts, and a handful of losses in a run.
    for (wavelengths, load, requests, share) in
        [(8, 6.0, 2500, 0.92..=0.98), (40, 36.0, 5000, 0.92..=0.98), (20, 10.0, 2000, 0.92..=1.0)]
    {
        let (simulation, truth) = (on_link(wavelengths).with_requests(requests), erlang_b(load, wavelengths));
        let run = |seed| simulation.clone().with_seed(seed).run(&[load]).unwrap();
        let covered = (0..400).filter(|&seed| covers(&run(seed).points()[0], truth)).count();
        assert!(share.contains(&(covered as f64 / 400.0)), "{covered} of 400 at load {load}");
    }
}

#[test]
fn erlang_b_holds_for_constant_holding_times_and_for_groomed_units() {
    let instance = link(5);
    let constant = unprotected(instance.network(), RandomWorkload::new(&instance).with_holding(Constant));
    let network = link(2).network().to_builder().wavelength_capacity(6).build().unwrap();
    let small = Instance::new(network, [instance.demands()[0].clone().with_rate(2)]).unwrap();
    let groomed = unprotected(small.network(), RandomWorkload::new(&small));
    for (simulation, servers) in [(constant, 5), (groomed, 6)] {
        let study = simulation.with_confidence(0.999).run(&[4.0]).unwrap();
        assert!(covers(&study.points()[0], erlang_b(4.0, servers)), "{study}");
    }
}

#[test]
fn the_buffer_makes_a_queue_with_one_place_to_wait() {
    let (load, servers) = (4.0, 5);
    let waiting = erlang_b(load, servers) * load / servers as f64;
    let study = on_link(servers).with_buffer(true).with_confidence(0.999).run(&[load]).unwrap();
    let point = &study.points()[0];
    assert!(covers(point, waiting / (1.0 + waiting)), "{study}");
    assert_eq!(point.blocked_by(Cause::BufferFull), point.blocked());
}

#[test]
fn without_a_loss_the_interval_starts_at_zero_and_shrinks_with_the_run() {
    let high = |requests| {
        let study = on_link(30).with_requests(requests).run(&[2.0]).unwrap();
        let [low, high] = study.points()[0].blocking_interval();
        assert_eq!((study.points()[0].requests(), study.points()[0].blocked(), low), (requests, 0, 0.0));
        high
    };
    assert!(high(1) > 0.5 && (3e-3..1e-2).contains(&high(1001)) && (3e-4..1e-3).contains(&high(10_000)));
}

#[test]
fn it_stops_at_the_wanted_precision_or_at_the_most_requests() {
    let study = on_link(8).with_requests(2000).with_precision(0.05, 60_000).run(&[7.0, 0.5]).unwrap();
    let [busy, idle] = study.points() else { panic!() };
    assert!(busy.precision() <= 0.05 && (4000..60_000).contains(&busy.requests()), "{study}");
    assert!(idle.precision() > 0.05 && idle.requests() == 60_000, "{study}");
}

#[test]
fn pairs_are_uniform_without_demands_and_follow_the_counts_with_them() {
    let share = |instance: &Instance, pair: [usize; 2]| {
        let workload = RandomWorkload::new(instance);
        let requests = workload.arrivals(1.0, Random::new(0)).take(30_000).map(|arrival| arrival.request);
        requests.filter(|request| [request.from(), request.to()] == pair.map(NodeId::new)).count() as f64
            / 30_000.0
    };
    for pair in [[0, 1], [5, 4], [2, 5]] {
        assert!((share(&mesh(), pair) * 30.0 - 1.0).abs() < 0.12);
    }
    let demand = |to, count| Demand::new(format!("d{to}"), NodeId::new(0), NodeId::new(to)).with_count(count);
    let skewed = mesh().with_demands([demand(1, 3), demand(2, 0), demand(3, 1)]).unwrap();
    assert!((share(&skewed, [0, 1]) - 0.75).abs() < 0.01 && share(&skewed, [0, 2]) == 0.0);
}

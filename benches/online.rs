//! Requests a second on one thread, with the simulator's own work, and the allocations that they make.

use std::num::NonZeroUsize;
use std::sync::Arc;

use criterion::{Criterion, SamplingMode, Throughput, criterion_group, criterion_main};
use lightpath_benches::instance;
use lightpath_model::{Instance, Mode, Protection};
use lightpath_protection::online::*;
use lightpath_protection::with_threads;
use lightpath_routing::{PathMatrix, RouteOrder};
use lightpath_sim::{RandomWorkload, Simulation, Sizes};

/// The network of an instance with this many wavelengths, and no demands.
fn uniform(name: &str, nodes: usize, wavelengths: usize) -> Instance {
    let network =
        instance(name, nodes).network().with_wavelengths(wavelengths).expect("the count is in range");
    Instance::new(network, []).expect("it has no demands")
}

/// Times one case, and checks that a run of twice the length allocates next to nothing more, beyond the
/// `excused` allocations that the case explains.
fn bench(
    criterion: &mut Criterion,
    name: &str,
    simulation: Simulation,
    load: f64,
    requests: u64,
    excused: u64,
) {
    let simulation = simulation.with_replications(1).with_warm_up(0);
    // The counter sees one thread, so the run must take place on the one that measures.
    let allocations = |requests| {
        let run =
            || drop(simulation.clone().with_requests(requests).run(&[load]).expect("the case is valid"));
        with_threads(NonZeroUsize::new(1), || allocation_counter::measure(run).count_total)
    };
    let mut is_checked = false;
    let mut group = criterion.benchmark_group("online");
    group.sample_size(10).sampling_mode(SamplingMode::Flat).throughput(Throughput::Elements(requests));
    group.bench_function(name, |bencher| {
        if !std::mem::replace(&mut is_checked, true) {
            allocations(2 * requests);
            let added = allocations(2 * requests).saturating_sub(allocations(requests));
            eprintln!("\n{name}: {added} allocations in {requests} further requests");
            assert!(added <= 20 + requests / 1000 + excused, "requests allocate");
        }
        let simulation = simulation.clone().with_requests(requests);
        bencher.iter(|| simulation.run(&[load]).expect("the case is valid"));
    });
}

fn online(criterion: &mut Criterion) {
    let nsfnet = uniform("nobel-us", 14, 16);
    let first_fit = FirstFit::new(PathMatrix::dpm(nsfnet.network(), 3, 0).expect("the shape is in range"));
    let simulation = Simulation::new(nsfnet.network(), RandomWorkload::new(&nsfnet))
        .with_live_options(LiveOptions::new(Protection::None).with_provisioner(first_fit));
    bench(criterion, "nsfnet/unprotected-first-fit", simulation, 200.0, 1_000_000, 0);

    let europe = uniform("europe19", 19, 32);
    let matrix = Arc::new(PathMatrix::dpm(europe.network(), 20, 10).expect("the shape is in range"));
    let cases: [(Box<dyn Provisioner>, u64); 4] = [
        (Box::new(FirstFit::new(matrix.clone())), 100_000),
        (Box::new(Anneal::new(matrix.clone())), 5000),
        (Box::new(Dpm::new(matrix)), 100_000),
        (Box::new(Layered::new()), 50_000),
    ];
    for (provisioner, requests) in cases {
        let name = format!("europe19/{}", provisioner.name());
        let simulation = Simulation::new(europe.network(), RandomWorkload::new(&europe).with_mcfp(0.03))
            .with_live_options(LiveOptions::default().with_provisioner(provisioner))
            .with_buffer(true);
        bench(criterion, &name, simulation, 300.0, requests, 0);
    }
}

/// The standard settings of dynamic flexible grids, with the literature's four formats.
fn flexible(criterion: &mut Criterion) {
    let sizes = |most| Sizes::gbps_range(25..=most).expect("the range is valid");
    let study = |instance: &Instance, most, options| {
        let workload = RandomWorkload::new(instance).with_sizes(sizes(most));
        Simulation::new(instance.network(), workload).with_live_options(options)
    };
    let unprotected = LiveOptions::new(Protection::None);
    let nsfnet = flexible_instance("dynamic/deeprmsa-nsfnet", 14);
    let matrix = |order| {
        PathMatrix::dpm(nsfnet.network(), 5, 0)
            .and_then(|matrix| matrix.with_order(order))
            .expect("it has lengths")
    };
    let cases: [(Box<dyn Provisioner>, u64); 3] = [
        (Box::new(FirstFit::new(matrix(RouteOrder::Length))), 500_000),
        (Box::new(Mscl::new(matrix(RouteOrder::Hops))), 50_000),
        (Box::new(Layered::new()), 50_000),
    ];
    // The first refusal of each kind of request is remembered: one for each node pair and rate.
    let kinds = 14 * 13 * 76;
    for (provisioner, requests) in cases {
        let name = format!("deeprmsa-nsfnet/{}", provisioner.name());
        bench(
            criterion,
            &name,
            study(&nsfnet, 100, unprotected.clone().with_provisioner(provisioner)),
            171.7,
            requests,
            kinds,
        );
    }
    let japan = flexible_instance("dynamic/mask-jpn48", 48);
    // Routes of over 12 hops allocate, and this network has them. The check still fails if all requests do.
    let requests = 20_000;
    bench(criterion, "mask-jpn48/layered", study(&japan, 50, unprotected), 220.0, requests, requests / 2);
}

/// The instance of this name, or a mesh of links of 500 km with 100 slots that stands in for it.
fn flexible_instance(name: &str, nodes: usize) -> Instance {
    let found = instance(name, nodes);
    let mut builder = found.network().to_builder();
    if found.network().modes().is_empty() {
        builder.wavelengths(100).map_links(|link| link.with_length_km(500.0));
        builder.add_mode(Mode::new("BPSK", 12.5));
        for (name, gbps, reach_km) in [("QPSK", 25.0, 2500.0), ("8QAM", 37.5, 1250.0), ("16QAM", 50.0, 625.0)]
        {
            builder.add_mode(Mode::new(name, gbps).with_reach_km(reach_km));
        }
    }
    Instance::new(builder.build().expect("the modes are valid"), []).expect("it has no demands")
}

criterion_group!(benches, online, flexible);
criterion_main!(benches);

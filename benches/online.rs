//! Requests a second on one thread, with the simulator's own work, and the allocations that they make.

use std::num::NonZeroUsize;
use std::sync::Arc;

use criterion::{Criterion, SamplingMode, Throughput, criterion_group, criterion_main};
use lightpath_benches::instance;
use lightpath_model::{Instance, Protection};
use lightpath_protection::online::*;
use lightpath_protection::with_threads;
use lightpath_routing::PathMatrix;
use lightpath_sim::{RandomWorkload, Simulation};

/// The network of an instance with this many wavelengths, and no demands.
fn uniform(name: &str, nodes: usize, wavelengths: usize) -> Instance {
    let network =
        instance(name, nodes).network().with_wavelengths(wavelengths).expect("the count is in range");
    Instance::new(network, []).expect("it has no demands")
}

/// Times one case, and checks that a run of twice the length allocates next to nothing more.
fn bench(criterion: &mut Criterion, name: &str, simulation: Simulation, load: f64, requests: u64) {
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
            assert!(added <= 20 + requests / 1000, "requests allocate");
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
    bench(criterion, "nsfnet/unprotected-first-fit", simulation, 200.0, 1_000_000);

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
        bench(criterion, &name, simulation, 300.0, requests);
    }
}

criterion_group!(benches, online);
criterion_main!(benches);

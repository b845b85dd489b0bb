//! Availability and all pairs of cuts, for a shared plan of 10,000 demands on 500 nodes. Both run on one thread,
//! and their times include verifying and indexing the plan.

use criterion::{Criterion, SamplingMode, criterion_group, criterion_main};
use lightpath_benches::instance;
use lightpath_model::{DoubleFailureOptions, FailureAnalysis, FailureDefaults};
use lightpath_protection::{Greedy, PlanOptions, Planner};

fn availability(criterion: &mut Criterion) {
    let instance = instance("mesh500", 500);
    let mut builder = instance.network().to_builder();
    let network = builder.map_links(|link| link.with_length_km(100.0)).build().expect("a length is valid");
    let instance = instance.with_network(network).expect("the demands are the same");
    let plan = Greedy::new().plan(&instance, &PlanOptions::default()).expect("greedy honours the instance");
    let analysis = || FailureAnalysis::new(&instance, &plan).expect("the plan is valid");

    let mut group =
        criterion.benchmark_group(format!("availability/{}", instance.name().unwrap_or_default()));
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    let defaults = FailureDefaults::new();
    group.bench_function("connections", |bencher| bencher.iter(|| analysis().availability(defaults)));
    let options = DoubleFailureOptions::new().with_expected_loss(defaults);
    group.bench_function("all-pairs", |bencher| bencher.iter(|| analysis().double_failures(&options)));
}

criterion_group!(benches, availability);
criterion_main!(benches);

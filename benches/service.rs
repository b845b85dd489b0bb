//! 10,000 circuits on 500 nodes: their audit beside `verify`, and their repair after ten new ducts beside `greedy`.

use criterion::{Criterion, SamplingMode, criterion_group, criterion_main};
use lightpath_benches::instance;
use lightpath_model::{Circuits, Instance, NodeId, Random, Risk, audit, verify};
use lightpath_protection::{Greedy, PlanOptions, Planner, Replanner};

/// Each new duct holds two links that leave one node, which has a third.
fn surveyed(instance: &Instance, ducts: usize) -> Instance {
    let network = instance.network();
    let mut nodes: Vec<NodeId> =
        network.node_ids().filter(|&node| network.hops_from(node).len() > 2).collect();
    Random::new(0).shuffle(&mut nodes);
    let mut builder = network.to_builder();
    for node in nodes.into_iter().take(ducts) {
        let links = network.hops_from(node).iter().take(2).map(|hop| hop.fibre.link());
        builder.add_risk(Risk::new(format!("found at {node}"), links));
    }
    instance.with_network(builder.build().expect("the ducts are valid")).expect("the demands are the same")
}

fn service(criterion: &mut Criterion) {
    let (instance, options) = (instance("mesh500", 500), PlanOptions::default());
    let plan = Greedy::new().plan(&instance, &options).expect("greedy honours the instance");
    let (surveyed, circuits) = (surveyed(&instance, 10), Circuits::from(plan.clone()));
    let keeping = options.clone().with_kept(plan.clone());

    let mut group = criterion.benchmark_group(format!("service/{}", instance.name().unwrap_or_default()));
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    group.bench_function("verify", |bencher| bencher.iter(|| verify(&instance, &plan).expect("it is valid")));
    group.bench_function("audit", |bencher| bencher.iter(|| audit(&instance, &circuits)));
    group.bench_function("audit-with-ducts", |bencher| bencher.iter(|| audit(&surveyed, &circuits)));
    group.bench_function("greedy", |bencher| {
        bencher.iter(|| Greedy::new().plan(&surveyed, &options).expect("it plans"))
    });
    group.bench_function("repair", |bencher| {
        bencher.iter(|| Replanner::new().repair(&surveyed, &keeping).expect("it repairs"))
    });
}

criterion_group!(benches, service);
criterion_main!(benches);

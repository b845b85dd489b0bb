//! The pair routers, and Yen's paths, over the demands of each instance.

use std::hint::black_box;

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use lightpath_benches::instance;
use lightpath_model::Budget;
use lightpath_routing::*;

fn pairs(criterion: &mut Criterion) {
    for (name, nodes) in
        [("nobel-us", 14), ("janos-us-ducts", 26), ("cost266-srlg", 37), ("germany50", 50), ("mesh500", 500)]
    {
        let (instance, mut scratch, budget) = (instance(name, nodes), RoutingScratch::new(), Budget::new());
        let demands = instance.demands().iter().take(2500);
        let queries: Vec<_> =
            demands.map(|demand| RouteQuery::for_demand(instance.network(), demand)).collect();
        let mut group = criterion.benchmark_group(format!("pairs/{}", instance.name().unwrap_or(name)));
        group.sample_size(10).throughput(Throughput::Elements(queries.len() as u64));
        let routers: [&dyn PairRouter; 5] =
            [&ExactRouter::default(), &Suurballe::new(), &Bhandari::new(), &TwoStep::new(), &DuctLayer];
        for router in routers {
            if !matches!(router.pair(&queries[0], &mut scratch, &budget), Err(RoutingError::Unsupported(_))) {
                group.bench_function(router.name(), |bencher| {
                    bencher.iter(|| {
                        queries.iter().for_each(|q| _ = black_box(router.pair(q, &mut scratch, &budget)))
                    });
                });
            }
        }
        group.bench_function("yen-20", |bencher| {
            bencher.iter(|| {
                queries.iter().flat_map(|&q| KShortestPaths::new(q)).flat_map(|k| k.take(20)).count()
            });
        });
    }
}

criterion_group!(benches, pairs);
criterion_main!(benches);

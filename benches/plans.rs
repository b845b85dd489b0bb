//! Whole plans with shared protection on one thread, and their verification.

use criterion::{Criterion, criterion_group, criterion_main};
use lightpath_benches::instance;
use lightpath_model::{Budget, verify};
use lightpath_protection::{ColouringPlanner, Greedy, PlanOptions, Planner, Search, ThreeStage};

fn plans(criterion: &mut Criterion) {
    for (name, nodes) in [("nobel-us", 14), ("germany50", 50)] {
        let (instance, options) = (instance(name, nodes), PlanOptions::default().with_threads(1));
        let mut group = criterion.benchmark_group(format!("plans/{}", instance.name().unwrap_or(name)));
        group.sample_size(10);
        let planners: [&dyn Planner; 4] =
            [&Greedy::new(), &ThreeStage::new(), &ColouringPlanner::jwa(), &ColouringPlanner::swa()];
        for planner in planners {
            group
                .bench_function(planner.name(), |bencher| bencher.iter(|| planner.plan(&instance, &options)));
        }
        let short = options.clone().with_budget(Budget::new().with_iterations(5000));
        group.bench_function("search-5000-moves", |bencher| {
            bencher.iter(|| Search::new().plan(&instance, &short))
        });
        let plan = Greedy::new().plan(&instance, &options).expect("greedy honours the instance");
        group.bench_function("verify", |bencher| bencher.iter(|| verify(&instance, &plan)));
    }
}

criterion_group!(benches, plans);
criterion_main!(benches);

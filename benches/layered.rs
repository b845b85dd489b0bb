//! The layered search for a shared backup, beside one Dijkstra for each of 64 wavelengths.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use lightpath_benches::instance;
use lightpath_model::{FailureId, LinkSet, NodeId, Protection};
use lightpath_protection::{Greedy, Ledger, Load, PlanOptions, Planner, SpareLedger};
use lightpath_wavelength::{Chunk, LayeredQuery, LayeredSearch};

/// A backup that is wanted beside those in the ledger.
struct Wanted {
    ends: [NodeId; 2],
    failures: Vec<FailureId>,
    avoided: LinkSet,
}

impl Wanted {
    fn load(&self) -> Load<'_> {
        Load::backup(1, Protection::Shared, &self.failures)
    }
}

/// The plain method, given the same masks, scratch space, an early exit and the best weight so far.
#[derive(Default)]
struct PerWavelength {
    shared: Vec<u64>,
    weights: Vec<u64>,
    heap: BinaryHeap<Reverse<(u64, NodeId)>>,
}

impl PerWavelength {
    fn run(&mut self, ledger: &dyn Ledger, wanted: &Wanted) -> Option<u64> {
        let (network, free) =
            (ledger.occupancy().network(), ledger.occupancy().free_everywhere(Chunk::default()));
        self.shared.resize(network.fibre_count(), 0);
        ledger.shared_everywhere(wanted.load(), Chunk::default(), &mut self.shared);
        let mut least = u64::MAX;
        for bit in (0..64).map(|wavelength| 1 << wavelength) {
            self.weights.clear();
            self.weights.resize(network.node_count(), u64::MAX);
            self.weights[wanted.ends[0].index()] = 0;
            self.heap.clear();
            self.heap.push(Reverse((0, wanted.ends[0])));
            while let Some(Reverse((weight, node))) = self.heap.pop().filter(|next| next.0.0 < least) {
                if node == wanted.ends[1] {
                    least = weight;
                }
                for hop in
                    network.hops_from(node).iter().filter(|hop| !wanted.avoided.contains(hop.fibre.link()))
                {
                    let (is_shared, is_free) =
                        (self.shared[hop.fibre.index()] & bit != 0, free[hop.fibre.index()] & bit != 0);
                    let weight = weight + if is_shared { 0 } else { u64::from(hop.weight) };
                    if (is_shared || is_free) && weight < self.weights[hop.to.index()] {
                        self.weights[hop.to.index()] = weight;
                        self.heap.push(Reverse((weight, hop.to)));
                    }
                }
            }
        }
        (least < u64::MAX).then_some(least)
    }
}

fn layered(criterion: &mut Criterion) {
    for (name, nodes) in [("nobel-us", 14), ("germany50", 50)] {
        let whole = instance(name, nodes);
        let network = whole.network().with_wavelengths(64).expect("64 is in range");
        let demands = whole.demands().iter().step_by(whole.demands().len().div_ceil(650)).cloned();
        let instance =
            lightpath_model::Instance::new(network.clone(), demands).expect("the demands are valid");
        let plan =
            Greedy::new().plan(&instance, &PlanOptions::default()).expect("greedy honours the instance");
        let (ledger, mut wanted): (&mut dyn Ledger, _) = (&mut SpareLedger::new(&network), Vec::new());
        for connection in plan.connections() {
            ledger.hold_connection(connection, 1, Protection::Shared).expect("the plan is valid");
            let (route, mut failures, mut avoided) =
                (connection.working().route(), Vec::new(), LinkSet::new());
            network.failures_hitting(route, &mut failures);
            avoided.insert_cut_by(&network, &failures);
            wanted.extend(route.ends(&network).map(|ends| Wanted { ends, failures, avoided }));
        }

        let (mut search, mut plain) = (LayeredSearch::new(), PerWavelength::default());
        let mut at_once = |wanted: &Wanted| {
            let query = LayeredQuery::new(wanted.ends[0], wanted.ends[1]).avoiding(&wanted.avoided);
            search.run(ledger.occupancy(), &ledger.sharing(wanted.load()), &query)
        };
        assert!(wanted.iter().all(|wanted| at_once(wanted) == plain.run(ledger, wanted)));
        let mut group = criterion.benchmark_group(format!("layered/{}", whole.name().unwrap_or(name)));
        group.sample_size(20).throughput(Throughput::Elements(wanted.len() as u64));
        group.bench_function("all-at-once", |bencher| {
            bencher.iter(|| wanted.iter().filter_map(&mut at_once).sum::<u64>())
        });
        group.bench_function("dijkstra-per-wavelength", |bencher| {
            bencher.iter(|| wanted.iter().filter_map(|wanted| plain.run(ledger, wanted)).sum::<u64>());
        });
    }
}

criterion_group!(benches, layered);
criterion_main!(benches);

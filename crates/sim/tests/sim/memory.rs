use std::sync::Arc;

use allocation_counter::measure;
use lightpath_model::{Protection, Random};
use lightpath_protection::online::*;
use lightpath_protection::with_threads;
use lightpath_routing::PathMatrix;
use lightpath_sim::{RandomWorkload, Simulation, Workload};

use crate::mesh;

#[test]
fn after_the_warm_up_no_request_allocates() {
    let instance = mesh();
    let matrix = Arc::new(PathMatrix::dpm(instance.network(), 5, 3).unwrap());
    let provisioners: [Arc<dyn Provisioner>; 4] = [
        Arc::new(FirstFit::new(matrix.clone())),
        Arc::new(Anneal::new(matrix.clone()).with_schedule(2, 6.0, 1.0, 0.7).unwrap()),
        Arc::new(Dpm::new(matrix)),
        Arc::new(Layered::new()),
    ];
    let workload = RandomWorkload::new(&instance).with_mcfp(0.13);
    for (provisioner, &protection) in
        provisioners.iter().flat_map(|p| Protection::ALL.iter().map(move |q| (p, q)))
    {
        let options = LiveOptions::new(protection).with_provisioner(provisioner.clone());
        let mut live = LiveNetwork::new(instance.network(), &options).unwrap();
        let (mut arrivals, mut held) =
            (workload.arrivals(1.0, Random::new(0)).zip((0..30).cycle()), [None; 30]);
        let mut play = |count| {
            for (arrival, slot) in arrivals.by_ref().take(count) {
                held[slot].into_iter().try_for_each(|id| live.release(id)).unwrap();
                held[slot] = live.provision(&arrival.request).ok().map(LiveConnection::id);
            }
        };
        assert!(measure(|| play(10_000)).count_total > 0);
        assert_eq!(measure(|| play(5000)).count_total, 0, "{options:?}");
    }
}

#[test]
fn a_longer_run_takes_no_more_memory() {
    let simulation = Simulation::new(mesh().network(), RandomWorkload::new(&mesh()))
        .with_buffer(true)
        .with_replications(1);
    // The counter sees one thread, so the run must take place on the one that measures.
    let run = |requests| {
        let simulation = simulation.clone().with_requests(requests);
        with_threads(std::num::NonZeroUsize::new(1), || measure(|| drop(simulation.run(&[20.0]).unwrap())))
    };
    let (short, long) = (run(10_000), run(40_000));
    assert!(short.bytes_max > 10_000 && long.bytes_max <= short.bytes_max + 1024, "{short:?} {long:?}");
    assert!(long.count_total <= short.count_total + 10, "{short:?} {long:?}");
}

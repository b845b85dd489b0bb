use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, Mutex};

use lightpath_model::*;
use lightpath_protection::Placement;
use lightpath_protection::online::*;
use lightpath_routing::PathMatrix;
use lightpath_sim::*;

use crate::{link, mesh, poisson};

const LOADS: [f64; 2] = [25.0, 15.0];

fn annealing() -> Simulation {
    let anneal = Anneal::new(PathMatrix::dpm(mesh().network(), 4, 2).unwrap())
        .with_schedule(3, 6.0, 1.0, 0.7)
        .unwrap();
    poisson(&mesh())
        .with_live_options(LiveOptions::default().with_provisioner(anneal))
        .with_requests(2000)
        .with_replications(3)
}

#[test]
fn the_seed_changes_the_result_and_the_threads_do_not() {
    let [one, three] = [1, 3].map(|threads| annealing().with_threads(threads).run(&LOADS).unwrap());
    assert_eq!(one, three);
    assert_ne!(
        one.points()[0].blocked(),
        annealing().with_seed(1).run(&LOADS).unwrap().points()[0].blocked()
    );
}

#[test]
fn replications_that_ran_alone_merge_into_the_whole() {
    let alone = |index| annealing().with_only_replication(index).run(&LOADS).unwrap().to_json();
    let [a, b, c] = [2, 0, 1].map(|index| Study::from_json(&alone(index)).unwrap());
    let whole = annealing().run(&LOADS).unwrap();
    assert_eq!(a.merge(&b).unwrap().merge(&c).unwrap(), whole);
    assert!(matches!(whole.merge(&b), Err(SimError::RepeatedReplication { index: 0, .. })));

    let relaxed = Simulation::new(mesh().network(), RandomWorkload::new(&mesh()).with_mcfp(0.2));
    let run = |simulation: Simulation| simulation.with_requests(10).run(&[1.0]).unwrap();
    for (other, part) in [(relaxed, "workload"), (poisson(&link(1)), "network"), (annealing(), "algorithm")] {
        let refusal = run(poisson(&mesh())).merge(&run(other));
        assert!(matches!(refusal, Err(SimError::DifferentSetting(found)) if found == part));
    }
    for damaged in [
        alone(0).replace("\"batches\":[[", "\"batches\":[[9"),
        alone(0).replace("study/1", "study/3"),
        String::new(),
    ] {
        assert!(matches!(Study::from_json(&damaged), Err(SimError::NotAStudy(_))));
    }
}

/// Notes each request, and spends random numbers as another provisioner would not.
struct Spy(Mutex<Vec<Request>>, usize);

impl Provisioner for Spy {
    fn propose(&self, admission: &mut Admission<'_>) -> Result<Option<Placement>, ProvisionError> {
        self.0.lock().unwrap().push(admission.request().clone());
        (0..self.1).for_each(|_| _ = admission.random().bits());
        Layered::new().propose(admission)
    }
}

#[test]
fn every_provisioner_meets_the_same_arrivals() {
    let [calm, busy] = [0, 5].map(|draws| {
        let spy = Arc::new(Spy(Mutex::default(), draws));
        let options = LiveOptions::default().with_provisioner(spy.clone());
        poisson(&mesh())
            .with_live_options(options)
            .with_replications(1)
            .with_requests(200)
            .run(&[3.0])
            .unwrap();
        spy.0.lock().unwrap().clone()
    });
    assert!(calm.len() >= 230 && calm == busy);
}

#[test]
fn every_report_has_each_point() {
    let study = annealing().with_label("a <b> & c").run(&[0.1, 25.0]).unwrap();
    let point = &study.points()[1];
    let json: serde_json::Value = serde_json::from_str(&study.to_json()).unwrap();
    assert_eq!(json["points"][1]["blocking_interval"][1], point.blocking_interval()[1]);
    assert_eq!(json["points"][1]["blocked_by_cause"]["no-wavelength"], point.blocked());

    let csv = study.to_csv();
    let rows: Vec<Vec<&str>> = csv.lines().map(|line| line.split(',').collect()).collect();
    let column = rows[0].iter().position(|&name| name == "shared_hops").unwrap();
    assert_eq!(
        (rows.len(), rows[2].len(), rows[2][column].parse()),
        (3, rows[0].len(), Ok(point.shared_hops()))
    );
    assert!(
        study.to_string().lines().nth(2).unwrap().ends_with(&format!("no-wavelength {}", point.blocked()))
    );

    let svg = chart([&study]);
    assert!(svg.contains("a &lt;b&gt; &amp; c") && svg.matches("Erlang: ").count() == 2);
    assert!([svg, chart([])].iter().all(|svg| !svg.contains("NaN") && !svg.contains("inf")));
}

#[test]
fn a_cancelled_run_returns_what_it_counted() {
    let (token, reports) = (CancelToken::new(), AtomicU32::new(0));
    let budget = Budget::new().with_cancel(token.clone()).with_progress(move |_| {
        if reports.fetch_add(1, Ordering::Relaxed) == 2 {
            token.cancel();
        }
    });
    let study = annealing().with_requests(1 << 40).with_budget(budget).run(&[5.0]).unwrap();
    assert!(!study.is_complete() && (1000..100_000).contains(&study.points()[0].requests()));
}

struct Backwards;

impl Durations for Backwards {
    fn draw(&self, _: &mut Random) -> f64 {
        -1.0
    }
}

#[test]
fn bad_options_and_workloads_are_errors() {
    let plain = || poisson(&link(1));
    for loads in [&[][..], &[0.0], &[-1.0], &[f64::NAN], &[f64::INFINITY], &[2.0, 2.0]] {
        assert!(matches!(plain().run(loads), Err(SimError::InvalidOption { .. })));
    }
    for simulation in [
        plain().with_requests(0),
        plain().with_requests(u64::MAX),
        plain().with_replications(0),
        plain().with_only_replication(4),
        plain().with_confidence(1.0),
        plain().with_precision(f64::NAN, 10),
    ] {
        assert!(matches!(simulation.run(&[1.0]), Err(SimError::InvalidOption { .. })));
    }
    let run = |workload| Simulation::new(link(1).network(), workload).run(&[1.0]).unwrap_err();
    assert!(matches!(run(RandomWorkload::new(&link(1)).with_gaps(Backwards)), SimError::InvalidArrival(1)));
    assert!(matches!(
        run(RandomWorkload::new(&link(1)).with_mcfp(2.0)),
        SimError::Provision { arrival: 1, .. }
    ));
    assert!(matches!(run(RandomWorkload::new(&mesh())), SimError::Provision { .. }));
    let lonely = Instance::new(Network::builder().build().unwrap(), []).unwrap();
    assert!(matches!(run(RandomWorkload::new(&lonely)), SimError::NoRequests));
}

//! The caller's own loop, and a provisioner that learns.

use std::sync::Arc;

use lightpath_model::{FibreId, Lightpath, Protection, Route, Wavelength};
use lightpath_protection::Placement;
use lightpath_protection::online::*;
use lightpath_routing::{KShortestPaths, PathMatrix};
use lightpath_sim::{SimError, Simulation, Stepper, Study};

use crate::{mesh, poisson};

/// Plays every replication with `choose`, and merges them.
fn stepped(
    simulation: &Simulation,
    load: f64,
    choose: impl Fn(&mut Stepper<'_>) -> Option<Placement>,
) -> Study {
    let replicate = |index| {
        let mut stepper = simulation.stepper(load, index).unwrap();
        while stepper.next_request().unwrap().is_some() {
            match choose(&mut stepper) {
                Some(placement) => _ = stepper.place(placement).unwrap(),
                None => _ = stepper.refuse().unwrap(),
            }
        }
        stepper.finish()
    };
    (0..4).map(replicate).reduce(|all, one| all.merge(&one).unwrap()).unwrap()
}

#[test]
fn a_stepper_that_asks_a_built_in_provisioner_gives_the_figures_of_the_simulation() {
    let instance = mesh();
    let matrix = Arc::new(PathMatrix::dpm(instance.network(), 4, 3).unwrap());
    let provisioners: [Arc<dyn Provisioner>; 4] = [
        Arc::new(FirstFit::new(matrix.clone())),
        Arc::new(Anneal::new(matrix.clone()).with_schedule(5, 6.0, 1.0, 0.7).unwrap()),
        Arc::new(Dpm::new(matrix)),
        Arc::new(Layered::new()),
    ];
    for provisioner in provisioners {
        for buffer in [false, true] {
            let live = LiveOptions::default().with_provisioner(provisioner.clone());
            let simulation =
                poisson(&instance).with_live_options(live).with_buffer(buffer).with_requests(1000);
            let expected = simulation.run(&[14.0]).unwrap();
            assert!(expected.points()[0].blocked() > 10);
            assert_eq!(stepped(&simulation, 14.0, |stepper| stepper.propose().unwrap()), expected);
            let ask =
                |stepper: &mut Stepper<'_>| provisioner.propose(&mut stepper.admission().unwrap()).unwrap();
            assert_eq!(stepped(&simulation, 14.0, ask), expected);
        }
    }
}

#[test]
fn a_request_awaits_exactly_one_valid_answer() {
    let simulation = poisson(&mesh()).with_requests(8).with_warm_up(0);
    assert!(matches!(simulation.stepper(1.0, 4), Err(SimError::InvalidOption { .. })));
    let mut stepper = simulation.stepper(1.0, 0).unwrap();
    assert!(matches!(stepper.refuse(), Err(SimError::OutOfTurn)));
    stepper.next_request().unwrap();
    assert!(matches!(stepper.next_request(), Err(SimError::OutOfTurn)));
    let nonsense = Placement::new(Lightpath::new(Route::from_iter([FibreId::new(99)]), Wavelength::new(0)));
    assert!(matches!(stepper.place(nonsense), Err(SimError::Provision { arrival: 1, .. })));
    assert!(stepper.provision().unwrap().is_some() && stepper.live().len() == 1);
    let study = stepper.finish();
    assert!(!study.is_complete() && study.points()[0].requests() == 1);
}

/// Prefers the rank of route that has served it most often.
#[derive(Clone, Default)]
struct Learner {
    successes: [u32; 3],
}

impl StatefulProvisioner for Learner {
    fn propose(&mut self, admission: &mut Admission<'_>) -> Result<Option<Placement>, ProvisionError> {
        let favourite = (0..3).max_by_key(|&rank| self.successes[rank]).unwrap();
        let rank = if admission.random().chance(0.4) { admission.random().below(3) } else { favourite };
        let route = KShortestPaths::new(admission.query()).unwrap().nth(rank);
        let placement = route.and_then(|route| admission.complete(&route));
        self.successes[rank] = if placement.is_some() { self.successes[rank] + 1 } else { 0 };
        Ok(placement)
    }
}

#[test]
fn a_provisioner_that_learns_gives_the_same_figures_on_any_threads() {
    let live = LiveOptions::new(Protection::None).with_stateful_provisioner(Learner::default());
    let simulation = poisson(&mesh()).with_live_options(live).with_requests(2000);
    let [one, three] =
        [1, 3].map(|threads| simulation.clone().with_threads(threads).run(&[10.0, 20.0]).unwrap());
    assert!(one == three && one.points()[1].blocked() > 0);
}

#[test]
fn an_owned_stepper_outlives_its_simulation_on_another_thread() {
    let simulation = poisson(&mesh()).with_requests(500).with_warm_up(30).with_replications(1);
    let (expected, mut stepper) =
        (simulation.run(&[14.0]).unwrap(), simulation.owned_stepper(14.0, 0).unwrap());
    drop(simulation);
    let play = move || {
        let mut warm_up = 0;
        while stepper.next_request().unwrap().is_some() {
            warm_up += u32::from(stepper.is_warming_up());
            stepper.provision().unwrap();
        }
        (warm_up, stepper.finish())
    };
    assert_eq!(std::thread::spawn(play).join().unwrap(), (30, expected));
}

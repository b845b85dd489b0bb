use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use lightpath_model::generators::config;
use lightpath_model::*;
use lightpath_protection::*;
use proptest::prelude::*;
use proptest::sample::select;

use super::{torus, whole_wavelengths};

fn moves(count: u64) -> PlanOptions {
    PlanOptions::default().with_budget(Budget::new().with_iterations(count))
}

proptest! {
    #![proptest_config(config(150))]

    #[test]
    fn it_is_never_worse_than_its_start_nor_below_the_bound(
        instance in whole_wavelengths().with_demands(1..=14).instances(),
        protection in select(Protection::ALL),
        objective in select(Objective::ALL),
    ) {
        let options = moves(600).with_protection(protection).with_objective(objective);
        let start = verify(&instance, &Greedy::new().plan(&instance, &options)?)?;
        let plan = Search::new().plan(&instance, &options)?;
        let found = verify(&instance, &plan)?;
        let value = found.value(objective);
        prop_assert!((found.blocked, value) <= (start.blocked, start.value(objective) * (1.0 + 1e-9)));
        prop_assert!(lower_bound(&instance, &plan, &options)? <= value * (1.0 + 1e-9));
        if plan.summary().optimal {
            let other = Search::new().plan(&instance, &options.with_seed(1))?.figures(&instance);
            prop_assert!((found.blocked, value) <= (other.blocked, other.value(objective) * (1.0 + 1e-9)));
        }
    }
}

#[test]
fn the_plan_does_not_depend_on_the_threads() {
    // Enough connections for the wavelengths to be dealt out among several chains.
    let light = torus(4);
    let heavy =
        light.with_demands(light.demands().iter().map(|demand| demand.clone().with_count(8))).unwrap();
    for (instance, protection, objective, count) in [
        (&heavy, Protection::Shared, Objective::WavelengthLinks, 30_000),
        (&light, Protection::Shared, Objective::Wavelengths, 3000),
        (&light, Protection::Dedicated, Objective::Wavelengths, 3000),
    ] {
        let options = moves(count).with_protection(protection).with_objective(objective);
        let [one, three] =
            [1, 3].map(|n| Search::new().plan(instance, &options.clone().with_threads(n)).unwrap());
        assert!(one == three, "{protection} {objective}");
        let start = Greedy::new().plan(instance, &options).unwrap();
        assert!(
            verify(instance, &one).unwrap().value(objective) < start.figures(instance).value(objective),
            "{protection} {objective}"
        );
    }
}

#[test]
fn it_packs_a_torus_into_the_wavelengths_of_its_bisection() {
    // 8 nodes send to 8 others over 8 fibres.
    let options = moves(400_000).with_protection(Protection::None).with_objective(Objective::Wavelengths);
    let plan = Search::new().plan(&torus(4), &options).unwrap();
    assert_eq!((plan.summary().wavelengths, plan.summary().optimal), (8, true));
}

#[test]
fn serving_more_comes_first() {
    for (protection, wavelengths) in
        [(Protection::None, 8), (Protection::Shared, 11), (Protection::Dedicated, 18)]
    {
        let instance = torus(4);
        let instance =
            instance.with_network(instance.network().with_wavelengths(wavelengths).unwrap()).unwrap();
        let options = moves(8000).with_protection(protection);
        let served = |planner: &dyn Planner| {
            verify(&instance, &planner.plan(&instance, &options).unwrap()).unwrap().served
        };
        assert!(served(&Search::new()) > served(&Greedy::new()), "{protection}");
    }
}

#[test]
fn it_reports_its_best_value_and_returns_it_when_cancelled() {
    let (token, heard) = (CancelToken::new(), Arc::new(Mutex::new(Vec::new())));
    let listener = {
        let (token, heard) = (token.clone(), Arc::clone(&heard));
        move |progress: &Progress| {
            let mut heard = heard.lock().unwrap();
            heard.extend(progress.best);
            if heard.len() == 5 {
                token.cancel();
            }
        }
    };
    let budget = Budget::new().with_iterations(50_000).with_cancel(token).with_progress(listener);
    let instance = torus(4);
    let plan = Search::new().plan(&instance, &PlanOptions::default().with_budget(budget)).unwrap();
    let heard = heard.lock().unwrap();
    assert!(heard.len() == 5 && heard.is_sorted_by(|a, b| a >= b));
    assert_eq!(verify(&instance, &plan).unwrap().cost, heard[4]);
}

/// Names slots twice, and offers routes and placements of other connections.
struct Reckless(Arc<AtomicUsize>);

impl Ruin for Reckless {
    fn related(&self, draft: &Draft<'_>, first: Slot, _: &mut Random, slots: &mut Vec<Slot>) {
        slots.extend([first, first].into_iter().chain(draft.slots().take(2)));
    }
}

impl Insertion for Reckless {
    fn offer(&self, inserter: &mut Inserter<'_, '_>) {
        let Some(own) = inserter.previous() else { return };
        let other =
            inserter.draft().slots().find_map(|slot| inserter.draft().placement(slot)).unwrap().clone();
        assert!(!inserter.offer_route(other.working().route()) && !inserter.offer_route(&Route::new()));
        assert!(
            !inserter.offer_placement(other)
                && !inserter.offer_placement(Placement::new(own.working().clone()))
        );
        self.0.fetch_add(inserter.offer_placement(own.clone()).into(), Ordering::Relaxed);
    }
}

#[test]
fn foreign_operators_take_part_and_cannot_damage_the_plan() {
    let (instance, accepted) = (torus(3), Arc::new(AtomicUsize::new(0)));
    let reckless = || Reckless(Arc::clone(&accepted));
    let search = Search::new().with_ruin(reckless(), 1.0).with_insertion(reckless(), 1.0);
    assert_eq!(verify(&instance, &search.plan(&instance, &moves(2000)).unwrap()).unwrap().blocked, 0);
    assert!(accepted.load(Ordering::Relaxed) > 0);
    let unsound = Search::new().with_ruin(reckless(), f64::NAN).plan(&instance, &moves(1));
    assert!(matches!(unsound, Err(PlanError::InvalidOption { .. })));
}

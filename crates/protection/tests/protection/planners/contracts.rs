//! The contract checks of operators and ledgers, on sound ones and on wrong ones.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use lightpath_grooming::Grooming;
use lightpath_model::*;
use lightpath_protection::contract::{check_insertion, check_ledger, check_planner, check_ruin};
use lightpath_protection::*;
use lightpath_wavelength::{Chunk, Occupancy};

struct Names<F>(F);

impl<F: Fn(&Draft<'_>, &mut Random) -> Option<Slot> + Send + Sync> Ruin for Names<F> {
    fn related(&self, draft: &Draft<'_>, _: Slot, random: &mut Random, slots: &mut Vec<Slot>) {
        slots.extend(self.0(draft, random));
    }
}

struct Offers(fn(&mut Inserter<'_, '_>) -> bool);

impl Insertion for Offers {
    fn offer(&self, inserter: &mut Inserter<'_, '_>) {
        self.0(inserter);
    }
}

#[test]
fn ruins_that_keep_state_are_caught() {
    let sound = |draft: &Draft<'_>, random: &mut Random| draft.slots().nth(random.below(draft.slots().len()));
    check_ruin(&Names(sound)).unwrap();

    let calls = AtomicUsize::new(0);
    let counting =
        |draft: &Draft<'_>, _: &mut Random| draft.slots().nth(calls.fetch_add(1, Ordering::Relaxed) % 2);
    assert!(check_ruin(&Names(counting)).unwrap_err().reason.contains("and then"));

    let highest = Mutex::new(None);
    let hoarding = |draft: &Draft<'_>, _: &mut Random| {
        let mut highest = highest.lock().unwrap();
        *highest = draft.slots().last().max(*highest);
        *highest
    };
    assert!(check_ruin(&Names(hoarding)).unwrap_err().reason.contains("no slot of the draft"));
}

#[test]
fn insertions_that_offer_nonsense_or_nothing_are_caught() {
    check_insertion(&Offers(|inserter| inserter.offer_cheapest_working())).unwrap();
    check_insertion(&Offers(|inserter| {
        inserter.previous().is_some_and(|old| inserter.offer_placement(old.clone()))
    }))
    .unwrap();
    let backwards = Offers(|inserter| {
        inserter.previous().is_some_and(|old| inserter.offer_route(&old.working().route().reversed()))
    });
    let bare = Offers(|inserter| {
        inserter.previous().is_some_and(|old| inserter.offer_placement(Placement::new(old.working().clone())))
    });
    for (insertion, reason) in
        [(backwards, "no simple path"), (bare, "`mcfp`"), (Offers(|_| false), "ever accepted")]
    {
        let breach = check_insertion(&insertion).unwrap_err();
        assert!(breach.reason.contains(reason), "{breach}");
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Flaw {
    /// It books every shared backup under its first failure alone.
    ForgetsFailures,
    HidesSharing,
    NeverReleases,
}

#[derive(Clone, Debug)]
struct Flawed(SpareLedger, Flaw);

impl Accounting for Flaw {
    fn ledger(&self, network: &Network) -> Box<dyn Ledger> {
        Box::new(Flawed(SpareLedger::new(network), *self))
    }

    fn grooms(&self) -> bool {
        false
    }
}

impl Flawed {
    fn booked<'a>(&self, load: Load<'a>) -> Load<'a> {
        match load.role() {
            Role::Shared(failures) if self.1 == Flaw::ForgetsFailures => {
                Load::backup(1, Protection::Shared, &failures[..1])
            }
            _ => load,
        }
    }
}

impl Ledger for Flawed {
    fn occupancy(&self) -> &Occupancy {
        self.0.occupancy()
    }

    fn hold(&mut self, path: &Lightpath, load: Load<'_>) -> Result<(), LedgerError> {
        self.0.hold(path, self.booked(load))
    }

    fn release(&mut self, path: &Lightpath, load: Load<'_>) -> Result<(), LedgerError> {
        let load = self.booked(load);
        if self.1 == Flaw::NeverReleases {
            self.0.clone().release(path, load)
        } else {
            self.0.release(path, load)
        }
    }

    fn may_share(&self, load: Load<'_>, chunk: Chunk) -> bool {
        self.1 != Flaw::HidesSharing && self.0.may_share(load, chunk)
    }

    fn shared_along(&self, load: Load<'_>, chunk: Chunk, fibres: &[FibreId], shared: &mut [u64]) {
        self.0.shared_along(self.booked(load), chunk, fibres, shared);
    }

    fn shared_everywhere(&self, load: Load<'_>, chunk: Chunk, shared: &mut [u64]) {
        self.0.shared_everywhere(self.booked(load), chunk, shared);
    }

    fn duplicate(&self) -> Box<dyn Ledger> {
        Box::new(self.clone())
    }
}

#[test]
fn our_ledgers_keep_their_contract_and_flawed_ones_are_caught() {
    check_ledger(&WholeWavelengths).unwrap();
    for grooming in Grooming::ALL {
        check_ledger(grooming).unwrap();
    }
    for (flaw, reason) in [
        (Flaw::ForgetsFailures, "carries 2 units"),
        (Flaw::HidesSharing, "`may_share` denies"),
        (Flaw::NeverReleases, " lit "),
    ] {
        let breach = check_ledger(&flaw).unwrap_err();
        assert!(breach.reason.contains(reason), "{breach}");
    }
}

#[test]
fn a_breach_names_its_options() {
    struct Idle;
    impl Planner for Idle {
        fn plan(&self, instance: &Instance, options: &PlanOptions) -> Result<Plan, PlanError> {
            Ok(Plan::new(instance, options.protection(), vec![], vec![]))
        }
    }
    let case = check_planner(&Idle).unwrap_err().case;
    assert!(
        ["protection: ", "objective: ", "best_effort: false"].iter().all(|option| case.contains(option)),
        "{case}"
    );
}

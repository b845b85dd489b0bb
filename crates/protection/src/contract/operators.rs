//! The contracts of a search's operators. A search turns down what they get wrong, so only these checks
//! show it.

use std::cell::Cell;

use lightpath_model::generators::{Breach, Generator, Variation, check};
use lightpath_model::{Instance, Protection, Random};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::TestCaseResult;

use crate::draft::{Draft, Slot, Terms, Worker};
use crate::options::PlanOptions;
use crate::placing::Placement;
use crate::planners::Greedy;
use crate::search::{Insertion, Ruin};

const CASES: u32 = 128;

/// A breach prints this, so each option has its name there.
#[derive(Clone, Debug)]
struct Case {
    instance: Instance,
    protection: Protection,
    seed: u64,
}

/// Checks a ruin operator on the drafts of small instances, with each slot as the first, placed and not.
///
/// It must not panic, must name only slots of the draft, and must name the same ones again for the same
/// draft and generator.
///
/// # Errors
/// The first rule that it breaks, with a small case.
pub fn check_ruin(ruin: &(impl Ruin + ?Sized)) -> Result<(), Breach> {
    for_each_slot(|draft, first, _, seed| {
        let [named, again] = [(); 2].map(|()| {
            let mut slots = Vec::new();
            ruin.related(draft, first, &mut Random::new(seed), &mut slots);
            slots
        });
        let stranger = named.iter().find(|&&slot| draft.demand(slot).is_none());
        prop_assert!(
            stranger.is_none(),
            "for {first:?} it names {stranger:?}, which is no slot of the draft"
        );
        prop_assert!(named == again, "for {first:?} it names {named:?} and then {again:?}");
        Ok(())
    })
}

/// Checks an insertion operator on the drafts of small instances, for each slot, with and without a former
/// placement.
///
/// It must not panic, must offer only what could serve the demand if there were room, must come to the same
/// placement again for the same draft and generator, and must place something.
///
/// # Errors
/// The first rule that it breaks, with a small case.
pub fn check_insertion(insertion: &(impl Insertion + ?Sized)) -> Result<(), Breach> {
    let placed = Cell::new(false);
    for_each_slot(|draft, slot, previous, seed| {
        if draft.placement(slot).is_some() {
            return Ok(());
        }
        let mut mistake = None;
        let mut find = || {
            let terms = Terms { previous, ..Terms::default() };
            let found = draft.find_place(&mut Worker::new(Random::new(seed)), slot, terms, |inserter| {
                insertion.offer(inserter);
                mistake = inserter.mistake.take();
            });
            found.map(|found| found.map(|found| found.item))
        };
        let (found, again) = (find()?, find()?);
        if let Some(mistake) = mistake {
            let demand = draft.problem.demand(slot).name();
            return Err(TestCaseError::fail(format!("an offer for \"{demand}\" cannot serve it: {mistake}")));
        }
        prop_assert!(found == again, "it finds {found:?} and then {again:?}");
        placed.set(placed.get() || found.is_some());
        Ok(())
    })?;
    check(1, &Just(()), |()| {
        prop_assert!(placed.get(), "none of its offers is ever accepted");
        Ok(())
    })
}

/// Calls `test` for each slot of a first plan: as it is, just emptied, and as if it had never been filled.
fn for_each_slot(
    test: impl Fn(&Draft<'_>, Slot, Option<&Placement>, u64) -> TestCaseResult,
) -> Result<(), Breach> {
    let instances = Generator::all_features().without(Variation::Grooming).instances();
    let cases = (instances, select(Protection::ALL), any::<u64>());
    let cases = cases.prop_map(|(instance, protection, seed)| Case { instance, protection, seed });
    check(CASES, &cases, |Case { instance, protection, seed }| {
        let (greedy, options) = (Greedy::new(), PlanOptions::new(protection));
        let problem = greedy.problem(&instance, &options)?;
        let (mut draft, _) = greedy.draft(&problem)?;
        for slot in draft.slots() {
            test(&draft, slot, None, seed)?;
            let Some(placement) = draft.remove(slot)? else { continue };
            test(&draft, slot, Some(&placement), seed)?;
            test(&draft, slot, None, seed)?;
            draft.insert(slot, placement)?;
        }
        Ok(())
    })
}

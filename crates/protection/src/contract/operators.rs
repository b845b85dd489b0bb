//! The contracts of a search's operators. A search turns down what they get wrong, so only these checks
//! show it.

use std::cell::Cell;

use lightpath_model::generators::{Breach, Generator, Variation, check};
use lightpath_model::{Instance, Protection, Random};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::TestCaseResult;

use crate::draft::{ConnectionIndex, Draft, Terms, Worker};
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

/// Checks a ruin operator on the drafts of small instances, with each connection as the first, placed and not.
///
/// It must not panic, must name only connections of the draft, and must name the same ones again for the same
/// draft and generator.
///
/// # Errors
/// The first rule that it breaks, with a small case.
pub fn check_ruin(ruin: &(impl Ruin + ?Sized)) -> Result<(), Breach> {
    for_each_connection(|draft, first, _, seed| {
        let [named, again] = [(); 2].map(|()| {
            let mut connections = Vec::new();
            ruin.related(draft, first, &mut Random::new(seed), &mut connections);
            connections
        });
        let stranger = named.iter().find(|&&connection| draft.demand(connection).is_none());
        prop_assert!(
            stranger.is_none(),
            "for {first:?} it names {stranger:?}, which is no slot of the draft"
        );
        prop_assert!(named == again, "for {first:?} it names {named:?} and then {again:?}");
        Ok(())
    })
}

/// Checks an insertion operator on the drafts of small instances, for each connection, with and without a former
/// placement.
///
/// It must not panic, must offer only what could serve the demand if there were room, must come to the same
/// placement again for the same draft and generator, and must place something.
///
/// # Errors
/// The first rule that it breaks, with a small case.
pub fn check_insertion(insertion: &(impl Insertion + ?Sized)) -> Result<(), Breach> {
    let placed = Cell::new(false);
    for_each_connection(|draft, connection, previous, seed| {
        if draft.placement(connection).is_some() {
            return Ok(());
        }
        let mut mistake = None;
        let mut find = || {
            let terms = Terms { previous, ..Terms::default() };
            let found =
                draft.find_place(&mut Worker::new(Random::new(seed)), connection, terms, |inserter| {
                    insertion.offer(inserter);
                    mistake = inserter.mistake.take();
                });
            found.map(|found| found.map(|found| found.item))
        };
        let (found, again) = (find()?, find()?);
        if let Some(mistake) = mistake {
            let demand = draft.problem.demand(connection).name();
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

/// Calls `test` for each connection of a first plan: as it is, just taken out, and as if it had never been placed.
fn for_each_connection(
    test: impl Fn(&Draft<'_>, ConnectionIndex, Option<&Placement>, u64) -> TestCaseResult,
) -> Result<(), Breach> {
    let instances = Generator::all_features().without(Variation::Grooming).instances();
    let cases = (instances, select(Protection::ALL), any::<u64>());
    let cases = cases.prop_map(|(instance, protection, seed)| Case { instance, protection, seed });
    check(CASES, &cases, |Case { instance, protection, seed }| {
        let (greedy, options) = (Greedy::new(), PlanOptions::new(protection));
        let problem = greedy.problem(&instance, &options)?;
        let (mut draft, _) = greedy.draft(&problem)?;
        for connection in draft.connections() {
            test(&draft, connection, None, seed)?;
            let Some(placement) = draft.remove(connection)? else { continue };
            test(&draft, connection, Some(&placement), seed)?;
            test(&draft, connection, None, seed)?;
            draft.insert(connection, placement)?;
        }
        Ok(())
    })
}

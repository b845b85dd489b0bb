//! Fitting more connections into the wavelengths, or all of them into fewer.

mod evictor;
mod squeezer;
mod table;
mod tolls;

use evictor::Evictor;
use lightpath_model::{Objective, Progress, Random, Wavelength, WavelengthMask};
use rayon::prelude::*;
use squeezer::Squeezer;

use super::Search;
use super::pace::{Epoch, Pace};
use crate::PlanError;
use crate::draft::Draft;

/// One thread's attempt to fit the waiting connections of its draft into the allowed wavelengths.
trait Packer<'p>: Send {
    fn draft(&self) -> &Draft<'p>;

    /// Goes on from another draft, keeping what it has learnt about the connections.
    fn restart(&mut self, draft: Draft<'p>);

    /// Moves until at most `goal` connections wait or the epoch is over, and returns the number of moves.
    fn run(&mut self, search: &Search, epoch: Epoch<'_>, goal: usize) -> Result<u64, PlanError>;
}

/// Serves as many connections as it can until the pace reaches `until`. With all served and the fewest
/// wavelengths as the objective, it goes on to give up one wavelength after another, down to `floor`.
///
/// It leaves the best state in `draft`.
pub(super) fn pack<'p>(
    search: &Search,
    draft: &mut Draft<'p>,
    pace: &mut Pace<'_>,
    until: f64,
    floor: usize,
) -> Result<(), PlanError> {
    let problem = draft.problem;
    let shrinks = problem.options.objective() == Objective::Wavelengths;
    let mut start = draft.clone();
    if shrinks && draft.unplaced() == 0 {
        start.allow_only_used();
    }
    let evicts = Evictor::suits(&start) && !search.has_own_operators();
    // An eviction takes a fraction of the time of a ruin and its repair.
    let steps_per_move = if evicts { 8 } else { 1 };
    let mut random = Random::stream(problem.options.seed(), 2);
    let packer = |_| -> Box<dyn Packer<'p> + 'p> {
        let (draft, random) = (start.clone(), Random::new(random.bits()));
        if evicts { Box::new(Evictor::new(draft, random)) } else { Box::new(Squeezer::new(draft, random)) }
    };
    let mut packers: Vec<_> = (0..pace.chains(1, problem.slots.len())).map(packer).collect();

    let mut best = (draft.score(), draft.placements().to_vec());
    while let Some(leader) = packers.iter().map(|packer| packer.draft()).min_by_key(|draft| draft.unplaced())
    {
        let score = leader.score();
        if score < best.0 {
            best = (score, leader.placements().to_vec());
        }
        problem.budget.report(&Progress::new("packing", pace.fraction()).with_best(problem.value(best.0)));
        if pace.fraction() >= until {
            break;
        }
        if score.unplaced == 0 {
            let mut next = leader.clone();
            if !shrinks || score.wavelengths <= floor || !give_up_a_wavelength(&mut next)? {
                break;
            }
            packers.iter_mut().for_each(|packer| packer.restart(next.clone()));
        }
        // Stopping at each clear gain lets it be recorded, and a short epoch lets the others follow soon.
        let goal = best.0.unplaced - best.0.unplaced.div_ceil(50);
        let epoch =
            pace.epoch(packers.len()).times(steps_per_move).at_most(4 * problem.slots.len() as u64 + 256);
        let moves =
            packers.par_iter_mut().map(|packer| packer.run(search, epoch, goal)).sum::<Result<u64, _>>()?;
        pace.count(moves / steps_per_move);
    }
    Ok(draft.restore(&best.1)?)
}

/// Empties and bars the least used wavelength that no kept connection is on.
fn give_up_a_wavelength(draft: &mut Draft<'_>) -> Result<bool, PlanError> {
    draft.allow_only_used();
    let mut kept = WavelengthMask::empty(draft.allowed.width());
    kept.extend(draft.problem.kept().iter().flat_map(|c| c.lightpaths()).map(|path| path.wavelength()));
    let usage = |wavelength: &Wavelength| draft.ledger.occupancy().usage(*wavelength);
    let Some(wavelength) = draft.allowed.iter().filter(|&w| !kept.contains(w)).min_by_key(usage) else {
        return Ok(false);
    };
    draft.apply(draft.slots_on_wavelength(wavelength).map(|slot| (slot, None)).collect())?;
    draft.allowed.remove(wavelength);
    Ok(true)
}

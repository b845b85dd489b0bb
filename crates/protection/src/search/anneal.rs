//! Annealing of the cost, on several chains at once.

use lightpath_model::{Progress, Random, Wavelength, WavelengthMask};
use rayon::prelude::*;

use super::Search;
use super::chain::Chain;
use super::pace::Pace;
use super::record::Record;
use super::tune::tune;
use crate::PlanError;
use crate::draft::{Draft, Slot};

/// Anneals until the budget is used or the weight is down to `floor`, and leaves the best state in `draft`.
pub(super) fn anneal(
    search: &Search,
    draft: &mut Draft<'_>,
    pace: &mut Pace<'_>,
    floor: f64,
) -> Result<(), PlanError> {
    let problem = draft.problem;
    let count = if pace.is_timed() { rayon::current_num_threads() } else { tune!("CH", 2.0) as usize };
    let mut random = Random::stream(problem.options.seed(), 1);
    let mut chains: Vec<_> =
        (0..count).map(|_| Chain::new(draft.clone(), Random::new(random.bits()))).collect();
    let mut best = Record::new(draft);
    let channel = problem.mean_weight * problem.network.directions() as f64;
    let start = pace.fraction();
    let mut total = 0;
    let split = tune!("SPLIT", 0.0) > 0.0;
    chains.iter_mut().for_each(|chain| chain.set_movable(draft.slots()));
    while pace.fraction() < 1.0 && (best.score.unplaced > 0 || best.score.weight > floor) {
        let done = (pace.fraction() - start) / (1.0 - start);
        let (hot, cold) = (tune!("T0", 0.3), tune!("T1", 0.05));
        let temperature = channel * hot * (cold / hot).powf(done);
        let epoch = pace.epoch(count);
        if split {
            let parts = divide(draft, count, &mut random);
            let run = |(chain, (allowed, slots)): (&mut Chain<'_>, (WavelengthMask, Vec<Slot>))| {
                chain.draft.restore(draft.placements())?;
                chain.draft.allowed = allowed;
                chain.set_movable(slots.into_iter());
                chain.record.score.unplaced = 0;
                chain.record.score.weight = 0.0;
                chain.run(search, epoch, temperature)
            };
            let moves = chains.par_iter_mut().zip(parts).map(run).sum::<Result<u64, PlanError>>()?;
            pace.count(moves);
            total += moves;
            let changes = chains.iter().flat_map(|chain| {
                let changed = chain
                    .movable()
                    .iter()
                    .filter(|&&slot| chain.draft.placement(slot) != draft.placement(slot));
                changed.map(|&slot| (slot, chain.draft.placement(slot).cloned()))
            });
            let changes: Vec<_> = changes.collect();
            changes.iter().for_each(|&(slot, _)| best.note(slot));
            draft.apply(changes)?;
            best.update(draft);
        } else {
            let moves = chains
                .par_iter_mut()
                .map(|chain| chain.run(search, epoch, temperature))
                .sum::<Result<u64, _>>()?;
            pace.count(moves);
            total += moves;
            for chain in &chains {
                if chain.record.score < best.score {
                    best.clone_from(&chain.record);
                }
            }
        }
        problem
            .budget
            .report(&Progress::new("searching", pace.fraction()).with_best(problem.value(best.score)));
    }
    if tune!("V", 0.0) > 0.0 {
        let mut w: Vec<_> =
            best.placements.iter().flatten().filter_map(|p| p.backup()).map(|b| b.wavelength()).collect();
        w.sort();
        w.dedup();
        eprintln!("moves {total} backup wavelengths {} from {:?}", w.len(), w.first());
    }
    Ok(draft.restore(&best.placements)?)
}

/// Deals the wavelengths out at random. Each connection goes with the wavelength of its backup.
fn divide(draft: &Draft<'_>, count: usize, random: &mut Random) -> Vec<(WavelengthMask, Vec<Slot>)> {
    let wavelengths: Vec<Wavelength> = draft.allowed.iter().collect();
    let mut parts = vec![(WavelengthMask::empty(draft.allowed.width()), Vec::new()); count];
    let mut owner = vec![0; draft.allowed.width()];
    let mut order: Vec<usize> = (0..count).collect();
    for hand in wavelengths.chunks(count) {
        random.shuffle(&mut order);
        for (&wavelength, &part) in hand.iter().zip(&order) {
            parts[part].0.insert(wavelength);
            owner[wavelength.index()] = part;
        }
    }
    for slot in draft.slots() {
        let path = draft.placement(slot).map(|placement| placement.backup().unwrap_or(placement.working()));
        let part = path.map_or_else(|| random.below(count), |path| owner[path.wavelength().index()]);
        parts[part].1.push(slot);
    }
    parts
}

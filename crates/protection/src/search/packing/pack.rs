use lightpath_model::{Connection, Lightpath, Random, Wavelength, WavelengthMask};

use super::annealing::AnnealingPacker;
use super::evictor::Evictors;
use super::packer::Packer;
use crate::draft::Draft;
use crate::error::PlanError;
use crate::search::best::Best;
use crate::search::meter::BudgetMeter;
use crate::search::operators::Operators;

/// A tie-break ends after this many moves without a gain, plus some for each connection.
const TIE_PATIENCE: u64 = 600;
const TIE_PATIENCE_PER_CONNECTION: u64 = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::search) enum Aim {
    ServeAll,
    /// Serve all, and then give up one wavelength after another, down to a number that cannot be beaten.
    FewestWavelengths {
        floor: usize,
    },
    /// Give up wavelengths as long as the objective's value stays.
    FewerWavelengthsAtNoCost,
}

/// Packs until the aim is reached or the meter runs out, and leaves the best state in `draft`.
pub(in crate::search) fn pack<'p>(
    draft: &mut Draft<'p>,
    operators: Operators<'_>,
    meter: &mut BudgetMeter<'_>,
    aim: Aim,
) -> Result<(), PlanError> {
    let (floor, patience) = match aim {
        Aim::ServeAll => (usize::MAX, u64::MAX),
        Aim::FewestWavelengths { floor } => (floor, u64::MAX),
        Aim::FewerWavelengthsAtNoCost => {
            (1, TIE_PATIENCE + TIE_PATIENCE_PER_CONNECTION * draft.connections().len() as u64)
        }
    };
    if meter.is_over() || draft.unplaced() == 0 && draft.wavelengths() <= floor {
        return Ok(());
    }
    let mut packer = packer(draft, operators, meter, aim);
    let (mut best, mut last_gain) = (Best::of(draft), meter.moves_made());
    while !meter.is_over() && meter.moves_made() - last_gain < patience {
        let leader = packer.leader();
        if leader.unplaced() == 0 && leader.score() <= best.score {
            let mut next = leader.clone();
            if next.wavelengths() <= floor || !give_up_a_wavelength(&mut next)? {
                break;
            }
            packer.restart(&next);
        }
        // Stopping at each clear gain lets it be recorded.
        packer.play_round(meter, best.score.unplaced - best.score.unplaced.div_ceil(50))?;
        if best.update(packer.leader()) {
            last_gain = meter.moves_made();
        }
        meter.report("packing", best.score.value);
    }
    best.restore(draft)
}

fn packer<'a, 'p: 'a>(
    draft: &Draft<'p>,
    operators: Operators<'a>,
    meter: &BudgetMeter<'_>,
    aim: Aim,
) -> Box<dyn Packer<'p> + 'a> {
    let mut start = draft.clone();
    if start.unplaced() == 0 {
        start.allow_only_used();
    }
    let (chains, keeps_cost) =
        (meter.chains(draft.connections().len()), aim == Aim::FewerWavelengthsAtNoCost);
    let mut random = Random::stream(draft.problem.options.seed(), 2);
    // Evictions know the weight of a connection, but not its primary sharing.
    let knows_the_cost = !keeps_cost || draft.problem.sharing_price == 0.0;
    if Evictors::suit(&start) && operators.are_built_in() && knows_the_cost {
        Box::new(Evictors::new(&start, chains, keeps_cost, &mut random))
    } else {
        Box::new(AnnealingPacker::new(&start, operators, chains, &mut random))
    }
}

/// Empties and bars the least used wavelength that no kept connection is on.
fn give_up_a_wavelength(draft: &mut Draft<'_>) -> Result<bool, PlanError> {
    draft.allow_only_used();
    let mut kept = WavelengthMask::empty(draft.allowed.width());
    let segments = draft.problem.kept().iter().flat_map(Connection::lightpaths).flat_map(Lightpath::segments);
    kept.extend(segments.flat_map(|segment| segment.tuning().wavelengths()));
    // A hole in the middle would stand in the way of every block.
    let (allowed, has_blocks) = (&draft.allowed, draft.problem.has_blocks());
    let is_inside = |wavelength: Wavelength| {
        let neighbours = [wavelength.index().wrapping_sub(1), wavelength.index() + 1].map(Wavelength::new);
        has_blocks && neighbours.iter().all(|&other| allowed.contains(other) && !kept.contains(other))
    };
    let usage = |wavelength: &Wavelength| draft.ledger().occupancy().usage(*wavelength);
    let Some(wavelength) =
        draft.allowed.iter().filter(|&w| !kept.contains(w) && !is_inside(w)).min_by_key(usage)
    else {
        return Ok(false);
    };
    draft
        .apply(draft.connections_on_wavelength(wavelength).map(|connection| (connection, None)).collect())?;
    draft.allowed.remove(wavelength);
    Ok(true)
}

//! The rule `same_wavelength`: a backup that starts and ends on the block and the mode of its working path.
//!
//! The first segments of the two are lit alike, and so are the last. Where either is not regenerated, that makes all of
//! them one *knot*, and otherwise two. Each knot gets the narrowest shape that lights all its segments.

use lightpath_model::{Amounts, Lightpath, Segment, Tuning, Wavelength, WavelengthMask};

use super::blocks::FittingBlocks;
use crate::ledger::Load;
use crate::placing::task::PlacementTask;

/// The slots on which a backup can be tied to a working path: those with room along its ends, or if it is pinned its own.
pub(crate) fn slots_to_tie_on(
    task: &PlacementTask<'_>,
    working: &Lightpath,
    is_pinned: bool,
) -> WavelengthMask {
    let mut slots = WavelengthMask::empty(task.allowed.width());
    for segment in ends(working) {
        if is_pinned {
            slots.extend(segment.tuning().wavelengths().filter(|&slot| task.allowed.contains(slot)));
        } else {
            slots.extend(starts(task, segment, 1, task.working_load()));
        }
    }
    slots
}

/// The two lightpaths with their ends retuned, if there is room. A working path that `is_pinned` stays as it is.
pub(crate) fn tie(
    task: &PlacementTask<'_>,
    [working, backup]: [&Lightpath; 2],
    load: Load<'_>,
    is_pinned: bool,
) -> Option<[Lightpath; 2]> {
    let ([first, last], [backup_first, backup_last]) = (ends(working), ends(backup));
    let knot = |own: &[Segment<'_>], others: &[Segment<'_>]| block_for(task, own, others, load, is_pinned);
    let blocks = if working.is_regenerated() && backup.is_regenerated() {
        [knot(&[first], &[backup_first])?, knot(&[last], &[backup_last])?]
    } else {
        [knot(&[first, last], &[backup_first, backup_last])?; 2]
    };
    Some([working, backup].map(|path| {
        let (mut tied, last) = (path.clone(), path.segments().len() - 1);
        for (position, tuning) in tied.tunings_mut().enumerate() {
            if position == 0 || position == last {
                *tuning = blocks[usize::from(position > 0)];
            }
        }
        tied
    }))
}

/// The block of one knot. It is the backup's own if it can be, which was chosen for what it shares.
fn block_for(
    task: &PlacementTask<'_>,
    of_working: &[Segment<'_>],
    of_backup: &[Segment<'_>],
    load: Load<'_>,
    is_pinned: bool,
) -> Option<Tuning> {
    let amounts =
        of_working.iter().chain(of_backup).map(|segment| Amounts::along(task.network, segment.fibres()));
    let most = amounts.fold(Amounts::ZERO, Amounts::max);
    let mut shapes = task.shapes().all().iter().filter(|shape| shape.allows(most));
    if is_pinned {
        let block = of_working[0].tuning();
        let is_lit_alike = of_working.iter().all(|segment| segment.tuning() == block);
        return (is_lit_alike && shapes.any(|shape| shape.at(block.wavelength()) == block)).then_some(block);
    }
    let shape = shapes.next()?;
    let mut common = starts(task, of_working[0], shape.slots(), task.working_load());
    let loads = of_working[1..].iter().map(|segment| (segment, task.working_load()));
    for (&segment, load) in loads.chain(of_backup.iter().map(|segment| (segment, load))) {
        let own = starts(task, segment, shape.slots(), load);
        common.retain(|start| own.binary_search(start).is_ok());
    }
    let wished = Some(of_backup[0].tuning().wavelength()).filter(|start| common.contains(start));
    Some(shape.at(wished.or(common.first().copied())?))
}

/// The first segment and the last, which may be one.
fn ends(path: &Lightpath) -> [Segment<'_>; 2] {
    let whole = Segment::new(path.route().fibres(), path.tuning());
    [path.segments().next().unwrap_or(whole), path.segments().last().unwrap_or(whole)]
}

/// The first slots of the blocks that have room on a segment, in ascending order.
fn starts(task: &PlacementTask<'_>, segment: Segment<'_>, slots: usize, load: Load<'_>) -> Vec<Wavelength> {
    let mut blocks = FittingBlocks::new(slots);
    blocks.measure(task, segment.fibres(), load, 0..usize::MAX);
    blocks.starts().collect()
}

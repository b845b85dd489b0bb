//! Modes as the simulator FUSION lists them: by bit rate, and then by modulation. A file may have several sets.

use lightpath_model::Mode;
use lightpath_model::limits::{MAX_MODES, MAX_WAVELENGTHS};

use super::modes::ModeDraft;
use crate::error::Result;
use crate::json::{Object, loose_number};
use crate::units::number;
use crate::warning::Warnings;
use crate::{ColumnRole, ReadOptions, Setting, WarningKind};

/// Empty if the file has another shape.
pub(crate) fn modes_by_bit_rate(
    file: &Object<'_>,
    options: &ReadOptions,
    warnings: &mut Warnings,
) -> Result<Vec<ModeDraft>> {
    if is_set(file) {
        return modes_of_set(file);
    }
    let mut sets = Vec::new();
    for (name, value) in file.fields() {
        let ignored = options.stated(&name).find(|stated| stated.role == ColumnRole::Ignore);
        match ignored {
            Some(stated) => warnings.note_applied(stated),
            None => sets.extend(value.object().ok().filter(is_set).map(|set| (name, set))),
        }
    }
    let Some(((name, set), others)) = sets.split_first() else { return Ok(Vec::new()) };
    if !others.is_empty() {
        let message = format_args!(
            "of {} sets of modes, \"{name}\" is read; ignore=\"{name}\" takes the next",
            sets.len()
        );
        warnings.add(WarningKind::Assumed, set.spot(), message).settled_by(Setting::Columns);
    }
    modes_of_set(set)
}

fn is_set(object: &Object<'_>) -> bool {
    object.fields().next().is_some() && object.fields().all(|(key, _)| number(&key).is_some())
}

fn modes_of_set(set: &Object<'_>) -> Result<Vec<ModeDraft>> {
    let mut modes = Vec::new();
    for (gbps, modulations) in set.fields() {
        for (modulation, figures) in modulations.object()?.fields() {
            let figures = figures.object()?;
            let (slots, reach) = (figures.need("slots_needed")?, figures.need("max_length")?);
            let is_width =
                |slots: &f64| slots.fract() == 0.0 && (1.0..=MAX_WAVELENGTHS as f64).contains(slots);
            let slots = Some(loose_number(slots)?)
                .filter(is_width)
                .ok_or_else(|| slots.must_be("a number of slots"))?;
            let mode = Mode::new(format!("{gbps}G {modulation}"), number(&gbps).unwrap_or_default())
                .with_slots(slots as usize)
                .with_reach_km(loose_number(reach)?);
            figures.spot().push(&mut modes, mode.into(), "modes", MAX_MODES)?;
        }
    }
    Ok(modes)
}

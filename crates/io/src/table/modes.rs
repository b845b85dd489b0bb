//! The transponder modes in a list.

use lightpath_model::limits::{MAX_MODES, MAX_WAVELENGTHS};
use lightpath_model::{Grid, Mode};

use super::column::{Column, has_role};
use super::entry::Entry;
use super::list::List;
use crate::columns::{Sense, Subject};
use crate::draft::Draft;
use crate::error::Result;
use crate::names::Names;
use crate::optics::{DEFAULT_SLOT_GHZ, ModeDraft, Width};
use crate::traffic::Volume;
use crate::warning::Warnings;
use crate::{ColumnRole, ReadError, ReadOptions, Setting, WarningKind};

/// Whether these head a list of modes. A list of demands has bit rates too, but between two ends.
pub(super) fn head_modes(columns: &[Column<'_>]) -> bool {
    [ColumnRole::Traffic, ColumnRole::Efficiency]
        .into_iter()
        .any(|role| has_role(columns, Subject::Mode, role))
        && !has_role(columns, Subject::Demand, ColumnRole::From)
}

pub(super) fn add_modes(
    mut list: List<'_>,
    draft: &mut Draft<'_>,
    options: &ReadOptions,
    warnings: &mut Warnings,
) -> Result<()> {
    list.interpret(Subject::Mode, options, warnings)?;
    let (rate, reach) = (list.column(ColumnRole::Traffic)?, list.column(ColumnRole::Reach)?);
    let name = list.all(ColumnRole::Id).chain(list.all(ColumnRole::Name)).next();
    let width = list.column(ColumnRole::Slots)?;
    let efficiency = list.column(ColumnRole::Efficiency)?;
    if let Some(column) = efficiency.filter(|_| rate.is_some()) {
        warnings.unused(&column.name);
    }
    let efficiency = efficiency.filter(|_| rate.is_none());
    check_unread(&list, width.or(efficiency), reach)?;
    let mut names = Names::beside([]);
    for entry in list.entries(options, warnings)? {
        let (gbps, width) = match efficiency {
            Some(column) => by_efficiency(&entry, column, width, options, warnings)?,
            None => (bit_rate(&entry, rate, warnings)?, width_of(&entry, width, warnings)?),
        };
        let wish = entry.text(name)?.map_or_else(|| format!("{gbps}G"), str::to_owned);
        let mut mode = Mode::new(names.fresh(wish.clone()), gbps);
        if mode.name() != wish {
            let message =
                format_args!("several modes are called \"{wish}\"; this one becomes \"{}\"", mode.name());
            warnings.add(WarningKind::Name, entry.spot, message);
        }
        check_reach_is_known(&entry, reach)?;
        if let Some(reach_km) = entry.reach_km(reach, warnings)? {
            mode = mode.with_reach_km(positive(reach_km, &entry, reach)?);
        }
        entry.spot.push(&mut draft.modes, ModeDraft { mode, width }, "modes", MAX_MODES)?;
    }
    Ok(())
}

/// A width or a reach under a heading that is not known must not leave the modes without one.
fn check_unread(list: &List<'_>, width: Option<&Column<'_>>, reach: Option<&Column<'_>>) -> Result<()> {
    let (what, role) = match (width, reach) {
        (None, _) => ("each mode's width", ColumnRole::Slots),
        (_, None) => ("each mode's reach", ColumnRole::Reach),
        _ => return Ok(()),
    };
    let may_hold_it = |column: &&Column<'_>| {
        let is_known =
            column.heading.has_any(&[Sense::Property, Sense::Status, Sense::ForeignUnit, Sense::Remark]);
        let is_known = is_known || column.heading.mentions(&["snr", "xt", "kurtosis"]);
        column.meaning.role().is_none() && !is_known && column.all_cells(|cell| cell.is_number())
    };
    match list.columns.iter().find(may_hold_it) {
        Some(column) => Err(ReadError::doubtful(&column.name, what, &[role]).at(list.spot)),
        None => Ok(()),
    }
}

/// In a vendor's table a dash is a mode without a figure, and not one without a limit.
fn check_reach_is_known(entry: &Entry<'_>, column: Option<&Column<'_>>) -> Result<()> {
    match entry.text(column)? {
        Some(text) if !text.contains(char::is_alphanumeric) && text != "∞" => {
            positive(0.0, entry, column).map(drop)
        }
        _ => Ok(()),
    }
}

/// The Gbit/s and the width of a carrier with so many bit/s in each Hz. Without a width it is one slot.
fn by_efficiency(
    entry: &Entry<'_>,
    column: &Column<'_>,
    width: Option<&Column<'_>>,
    options: &ReadOptions,
    warnings: &mut Warnings,
) -> Result<(f64, Width)> {
    let slot_ghz = options.optics.grid.map_or(DEFAULT_SLOT_GHZ, Grid::slot_ghz);
    let ghz = match width.map(|column| width_of(entry, Some(column), warnings)).transpose()? {
        Some(Width::Ghz(ghz)) => ghz,
        Some(Width::Slots(slots)) => slots as f64 * slot_ghz,
        None => slot_ghz,
    };
    let efficiency = positive(entry.number(Some(column))?.unwrap_or(0.0), entry, Some(column))?;
    Ok((efficiency * ghz, Width::Ghz(ghz)))
}

fn bit_rate(entry: &Entry<'_>, column: Option<&Column<'_>>, warnings: &mut Warnings) -> Result<f64> {
    let Some((column, cell)) = entry.cell_in(column) else {
        return Err(entry.spot.error("a mode has no bit rate").settled_by(Setting::Columns));
    };
    let gbps = match entry.notation.traffic(cell, &column.name, entry.spot, column.unit)?[..] {
        [(times, Volume::Gbps(gbps))] => times * gbps,
        [(times, Volume::Unitless(gbps))] => {
            if !column.is_stated() {
                let message = format_args!("`{}` has no unit, and is read as Gbit/s", column.name);
                warnings.once(WarningKind::Assumed, entry.spot, message).settled_by(Setting::Columns);
            }
            times * gbps
        }
        _ => 0.0,
    };
    positive(gbps, entry, Some(column))
}

fn width_of(entry: &Entry<'_>, column: Option<&Column<'_>>, warnings: &mut Warnings) -> Result<Width> {
    let Some(column) = column else {
        let message = "the modes have no widths, and take one slot each";
        warnings.once(WarningKind::Assumed, entry.spot, message).settled_by(Setting::Columns);
        return Ok(Width::Slots(1));
    };
    let name = &column.name;
    // "Width: 50" may be 50 GHz or 50 slots, and so may "Slot width".
    let counts_slots = column.is_stated() || column.heading.counts_slots();
    if !counts_slots && entry.quantity(column)?.is_some_and(|(_, unit)| unit.is_none()) {
        let message =
            format_args!("`{name}` may be in GHz or in slots; add `(GHz)` to it, or give slots=\"{name}\"");
        return Err(entry.spot.ambiguous(message).settled_by(Setting::Columns));
    }
    match entry.width(Some(column))? {
        Some(Width::Ghz(ghz)) => positive(ghz, entry, Some(column)).map(Width::Ghz),
        Some(Width::Slots(0)) | None => {
            Err(entry.spot.error(format_args!("`{name}` must be a width, of 1 to {MAX_WAVELENGTHS} slots")))
        }
        Some(slots) => Ok(slots),
    }
}

fn positive(number: f64, entry: &Entry<'_>, column: Option<&Column<'_>>) -> Result<f64> {
    if number > 0.0 {
        return Ok(number);
    }
    let (name, text) = (column.map_or("", |column| &column.name), entry.need(column)?);
    Err(entry.spot.error(format_args!("`{name}` is \"{text}\", but must be one number above 0")))
}

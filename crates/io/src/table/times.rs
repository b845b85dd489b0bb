//! The columns of how often links, nodes or risks fail, and for how long.

use lightpath_model::FailureDefaults;
use lightpath_model::limits::MAX_MAGNITUDE;

use super::column::Column;
use super::entry::Entry;
use super::list::List;
use super::sheet::{Cell, CellKind};
use crate::columns::{Exposure, Heading, Uptime};
use crate::draft::Times;
use crate::error::Result;
use crate::units::{HOURS_A_YEAR, hours_in, number};
use crate::warning::Warnings;
use crate::{ColumnRole, ReadError, Setting, WarningKind};

pub(super) struct TimeColumns<'l, 's> {
    mttf: Option<&'l Column<'s>>,
    mttr: Option<&'l Column<'s>>,
    rate: Option<&'l Column<'s>>,
    availability: Option<&'l Column<'s>>,
}

impl<'l, 's> TimeColumns<'l, 's> {
    /// Of two such as "MTTF" and "MTBF", which differ by a repair time, the first is read.
    pub(super) fn new(list: &'l List<'s>, warnings: &mut Warnings) -> Self {
        let roles = [ColumnRole::Mttf, ColumnRole::Mttr, ColumnRole::FailureRate, ColumnRole::Availability];
        let [mttf, mttr, rate, availability] = roles.map(|role| {
            for other in list.all(role).skip(1) {
                warnings.unused(&other.name);
            }
            list.all(role).next()
        });
        Self { mttf, mttr, rate, availability }
    }

    /// The times of a node or a risk, which has no length.
    pub(super) fn read(&self, entry: &Entry<'_>, warnings: &mut Warnings) -> Result<Times> {
        self.read_along(None, entry, warnings)
    }

    /// Whether failures are counted by the kilometre, so that those of a link's sections add up.
    pub(super) fn go_by_length(&self) -> bool {
        self.mttf.is_none() && self.rate.is_some_and(|column| column.heading.exposure().km.is_some())
    }

    pub(super) fn read_along(
        &self,
        km: Option<f64>,
        entry: &Entry<'_>,
        warnings: &mut Warnings,
    ) -> Result<Times> {
        let (mttf_hours, mttr_hours) =
            (hours(entry, self.mttf, warnings)?, hours(entry, self.mttr, warnings)?);
        let mut times = Times::known(mttf_hours, mttr_hours);
        if times != (Times { mttf_hours, mttr_hours }) {
            let message = "a mean time is 0, negative or endless, and counts as not known";
            warnings.add(WarningKind::Dropped, entry.spot, message);
        }
        if let Some((column, cell)) = entry.cell_in(self.rate) {
            let by_rate = hours_between_failures(entry, column, cell, km)?;
            let stated = *times.mttf_hours.get_or_insert(by_rate);
            warn_if_apart(stated, by_rate, entry, column, warnings);
        }
        if let Some((column, cell)) = entry.cell_in(self.availability) {
            let down = share_down(entry, column, cell)?;
            times = with_share_down(times, down);
            if let Times { mttf_hours: Some(mttf), mttr_hours: Some(mttr) } = times {
                warn_if_apart(mttr / (mttf + mttr), down, entry, column, warnings);
            }
        }
        Ok(times)
    }
}

fn hours(entry: &Entry<'_>, column: Option<&Column<'_>>, warnings: &mut Warnings) -> Result<Option<f64>> {
    let Some((column, cell)) = entry.cell_in(column) else { return Ok(None) };
    // Under "MTTR (min)", 4:30 may be minutes and seconds.
    let is_unclear = cell.text.matches(':').count() == 1 && column.unit.is_some_and(|unit| unit < 1.0);
    if let Some(hours) = hours_in(&cell.text).filter(|_| !is_unclear && cell.kind != CellKind::Number) {
        return Ok(Some(hours));
    }
    let quantity = entry.quantity(column).map_err(|error| error.or_settled_by(Setting::Columns))?;
    let Some((time, unit)) = quantity else { return Ok(None) };
    if unit.is_none() && !column.is_stated() {
        let message = format_args!("`{}` has no unit, and is read as hours", column.name);
        warnings.once(WarningKind::Assumed, entry.spot, message).settled_by(Setting::Columns);
    }
    Ok(Some(time * unit.unwrap_or(1.0)))
}

/// A rate without a period is one for a year.
fn hours_between_failures(
    entry: &Entry<'_>,
    column: &Column<'_>,
    cell: &Cell,
    km: Option<f64>,
) -> Result<f64> {
    let is_its_unit = |unit: &str| Heading::new(unit).exposure().hours.map(|_| 1.0);
    let (failures, own_unit) = entry.notation.number(cell, &column.name, entry.spot, is_its_unit)?;
    let Exposure { hours, km: per_km } = column.heading.exposure();
    let own =
        own_unit.map(|_| Heading::new(cell.text.trim_start_matches(|c: char| !c.is_alphabetic())).exposure());
    let (hours, per_km) = own.map_or((hours, per_km), |own| (own.hours, own.km.or(per_km)));
    let stretches = match (per_km, km) {
        (None, _) => 1.0,
        (Some(per_km), Some(km)) => km / per_km,
        (Some(_), None) => return Err(refusal(entry, column, cell, "needs a length, and this row has none")),
    };
    if failures < 0.0 || column.name.contains('%') {
        return Err(refusal(
            entry,
            column,
            cell,
            "must be a number of failures, of 0 or more and not in percent",
        ));
    }
    Ok((hours.unwrap_or(HOURS_A_YEAR) / (failures * stretches).abs()).min(MAX_MAGNITUDE))
}

fn share_down(entry: &Entry<'_>, column: &Column<'_>, cell: &Cell) -> Result<f64> {
    let text = cell.usable(&column.name, entry.spot)?;
    // A share has no thousands, so either mark is the decimal one.
    let share = number(&text.trim_end_matches('%').replace(',', "."));
    let is_percent = text.ends_with('%');
    let down = match column.heading.uptime().unwrap_or(Uptime::ShareUp) {
        // A workbook keeps 99.9% as 0.999, whatever the heading says.
        Uptime::ShareUp => {
            share.map(|up| if is_percent || up > 1.0 { (100.0 - up) / 100.0 } else { 1.0 - up })
        }
        Uptime::ShareDown if is_percent => share.map(|down| down / 100.0),
        Uptime::ShareDown if column.name.contains('%') && cell.kind == CellKind::Number => {
            return Err(refusal(
                entry,
                column,
                cell,
                "may be a share or a percentage; give the availability",
            ));
        }
        Uptime::ShareDown => share.map(|down| if column.name.contains('%') { down / 100.0 } else { down }),
        Uptime::TimeDown(share_each) => entry.number(Some(column))?.map(|time| time * share_each),
    };
    let wanted = "must come to an availability from 0.5 to 1, such as 0.999 or 99.9%";
    down.filter(|down| (0.0..=0.5).contains(down)).ok_or_else(|| refusal(entry, column, cell, wanted))
}

/// Fills in the times that are missing, so that a thing is down for this share of all time.
fn with_share_down(times: Times, down: f64) -> Times {
    // Taking a share from 1 leaves noise in its last digits.
    let down = (down * 1e13).round() / 1e13;
    let up_for_each_down = (1.0 - down) / down;
    let mttr_hours = times.mttr_hours.unwrap_or_else(|| {
        let by_mttf = times.mttf_hours.map(|mttf| mttf / up_for_each_down).filter(|mttr| *mttr > 0.0);
        by_mttf.unwrap_or(FailureDefaults::new().repair_hours())
    });
    let mttf_hours = times.mttf_hours.unwrap_or((mttr_hours * up_for_each_down).min(MAX_MAGNITUDE));
    Times { mttf_hours: Some(mttf_hours), mttr_hours: Some(mttr_hours) }
}

/// Figures that are worked out from each other differ only by their rounding.
fn warn_if_apart(read: f64, other: f64, entry: &Entry<'_>, column: &Column<'_>, warnings: &mut Warnings) {
    if (read - other).abs() > 0.2 * read.max(other) + 1e-9 {
        let message = format_args!("`{}` disagrees with the mean times on its row, which count", column.name);
        warnings.add(WarningKind::Dropped, entry.spot, message).settled_by(Setting::Columns);
    }
}

fn refusal(entry: &Entry<'_>, column: &Column<'_>, cell: &Cell, problem: &str) -> ReadError {
    let message = format_args!("`{}` is \"{}\", but {problem}", column.name, cell.text);
    entry.spot.error(message).settled_by(Setting::Columns)
}

//! The columns of mean times to failure and to repair, in a list of links, nodes or risks.

use super::column::Column;
use super::entry::Entry;
use super::list::List;
use crate::draft::Times;
use crate::error::Result;
use crate::warning::Warnings;
use crate::{ColumnRole, Setting, WarningKind};

pub(super) struct TimeColumns<'l, 's> {
    mttf: Option<&'l Column<'s>>,
    mttr: Option<&'l Column<'s>>,
}

impl<'l, 's> TimeColumns<'l, 's> {
    /// Of two such as "MTTF" and "MTBF", which differ by a repair time, the first is read.
    pub(super) fn new(list: &'l List<'s>, warnings: &mut Warnings) -> Self {
        let mut first = |role| {
            for other in list.all(role).skip(1) {
                warnings.unused(&other.name);
            }
            list.all(role).next()
        };
        Self { mttf: first(ColumnRole::Mttf), mttr: first(ColumnRole::Mttr) }
    }

    pub(super) fn read(&self, entry: &Entry<'_>, warnings: &mut Warnings) -> Result<Times> {
        let (mttf_hours, mttr_hours) =
            (hours(entry, self.mttf, warnings)?, hours(entry, self.mttr, warnings)?);
        let times = Times::known(mttf_hours, mttr_hours);
        if times != (Times { mttf_hours, mttr_hours }) {
            let message = "a mean time is 0, negative or endless, and counts as not known";
            warnings.add(WarningKind::Dropped, entry.spot, message);
        }
        Ok(times)
    }
}

fn hours(entry: &Entry<'_>, column: Option<&Column<'_>>, warnings: &mut Warnings) -> Result<Option<f64>> {
    let Some(column) = column else { return Ok(None) };
    let Some((time, unit)) = entry.quantity(column)? else { return Ok(None) };
    if unit.is_none() && !column.is_stated() {
        let message = format_args!("`{}` has no unit, and is read as hours", column.name);
        warnings.once(WarningKind::Assumed, entry.spot, message).settled_by(Setting::Columns);
    }
    Ok(Some(time * unit.unwrap_or(1.0)))
}

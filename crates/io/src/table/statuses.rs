//! Leaves out the rows of what is not in service.

use super::column::Column;
use super::entry::Entry;
use super::list::List;
use super::sheet::Cell;
use crate::error::Result;
use crate::terms::{STATUS_WORDS, status_named, yes_or_no};
use crate::warning::Warnings;
use crate::{ColumnRole, ReadOptions, Setting, Status, WarningKind};

pub(super) struct StatusColumns<'l, 's> {
    columns: Vec<&'l Column<'s>>,
    /// What is taken in beside that which is in service.
    included: Vec<Status>,
}

impl<'l, 's> StatusColumns<'l, 's> {
    pub(super) fn new(list: &'l List<'s>, options: &ReadOptions) -> Self {
        Self { columns: list.all(ColumnRole::Status).collect(), included: options.included_statuses.clone() }
    }

    /// A demand that is not in service yet, or is down, is wanted all the same.
    pub(super) fn of_demands(list: &'l List<'s>, options: &ReadOptions) -> Self {
        let mut statuses = Self::new(list, options);
        statuses.included.extend([Status::Planned, Status::Down]);
        statuses
    }

    /// The status for which the row is left out, if it is.
    pub(super) fn excluding(&self, entry: &Entry<'_>, warnings: &mut Warnings) -> Result<Option<Status>> {
        let mut excluding = None;
        for column in &self.columns {
            let status = status_of(entry, column, warnings)?;
            if status != Status::InService && !self.included.contains(&status) {
                excluding = excluding.or(Some(status));
            }
        }
        Ok(excluding)
    }
}

/// Says that `what` is left out. Each status has a warning of its own.
pub(super) fn warn_of_leaving_out(what: &str, status: Status, entry: &Entry<'_>, warnings: &mut Warnings) {
    let (kind, message) = (WarningKind::Dropped, format!("{what} is {status}, and is left out"));
    let warning = match status {
        Status::Planned => warnings.add(kind, entry.spot, message),
        Status::Down => warnings.add(kind, entry.spot, message),
        Status::InService | Status::Decommissioned => warnings.add(kind, entry.spot, message),
    };
    warning.settled_by(Setting::IncludedStatuses);
}

fn status_of(entry: &Entry<'_>, column: &Column<'_>, warnings: &mut Warnings) -> Result<Status> {
    let marked = column.heading.marked_status();
    let wanted = if marked.is_some() { "yes or no" } else { STATUS_WORDS };
    entry.text(Some(column))?;
    let stated = entry.word(Some(column), wanted, |cell| status_in(cell, marked));
    if let Some(status) = stated.map_err(|error| error.settled_by(Setting::Columns))? {
        return Ok(status);
    }
    // Where rows are only ticked, a blank is a "no".
    if marked.is_some() && column.all_cells(|cell| yes_or_no(&cell.text) == Some(true)) {
        return Ok(status_of_mark(false, marked));
    }
    if marked.is_none_or(|marked| marked == Status::InService) && !column.samples.is_empty() {
        let message = format_args!("`{}` is empty, and counts as in service", column.name);
        warnings.add(WarningKind::Assumed, entry.spot, message);
    }
    Ok(Status::InService)
}

/// `marked` is what a "yes" means, if the heading says.
pub(super) fn status_in(cell: &Cell, marked: Option<Status>) -> Option<Status> {
    yes_or_no(&cell.text).map(|is_yes| status_of_mark(is_yes, marked)).or_else(|| status_named(&cell.text))
}

fn status_of_mark(is_yes: bool, marked: Option<Status>) -> Status {
    match (is_yes, marked.unwrap_or(Status::InService)) {
        (true, status) => status,
        (false, Status::InService) => Status::Down,
        (false, _) => Status::InService,
    }
}

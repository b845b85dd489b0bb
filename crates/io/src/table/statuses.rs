//! Leaves out the rows of what is not in service.

use std::collections::{HashMap, HashSet};

use super::column::Column;
use super::entry::Entry;
use super::fibres::fibre_key;
use super::list::List;
use crate::draft::{Draft, LinkDraft};
use crate::error::Result;
use crate::terms::{STATUS_WORDS, status_in, yes_or_no};
use crate::warning::Warnings;
use crate::{ColumnRole, ReadOptions, Setting, Status, WarningKind};

pub(super) struct StatusColumns<'l, 's> {
    columns: Vec<&'l Column<'s>>,
    options: &'l ReadOptions,
}

impl<'l, 's> StatusColumns<'l, 's> {
    pub(super) fn new(list: &'l List<'s>, options: &'l ReadOptions) -> Self {
        Self { columns: list.all(ColumnRole::Status).collect(), options }
    }

    /// The status for which the row is left out, if it is.
    pub(super) fn excluding(&self, entry: &Entry<'_>, warnings: &mut Warnings) -> Result<Option<Status>> {
        let statuses: Vec<Status> =
            self.columns.iter().map(|column| status_of(entry, column, warnings)).collect::<Result<_>>()?;
        let excluding = statuses.into_iter().filter(|&status| self.options.leaves_out(status));
        Ok(excluding.max_by_key(|&status| status == Status::Decommissioned))
    }
}

/// The entries and the links that can be used. The draft keeps the others, as lists of risks may name them.
pub(super) fn links_in_service<'e, 'a>(
    list: &List<'_>,
    entries: Vec<Entry<'e>>,
    links: Vec<LinkDraft<'a>>,
    draft: &mut Draft<'a>,
    options: &ReadOptions,
    warnings: &mut Warnings,
) -> Result<(Vec<Entry<'e>>, Vec<LinkDraft<'a>>)> {
    let statuses = StatusColumns::new(list, options);
    let naming: Vec<_> = list.all(ColumnRole::Id).chain(list.all(ColumnRole::Name)).collect();
    let names_in = |entry: &Entry<'e>| {
        naming.iter().filter_map(|column| Some(&*entry.filled(column)?.text)).collect::<Vec<_>>()
    };
    let key = |entry: &Entry<'e>, link: &LinkDraft<'_>| Some(fibre_key(names_in(entry).first()?, link));
    let (mut kept, mut left_out) = ((Vec::new(), Vec::new()), HashSet::new());
    let mut passed_over: HashMap<[String; 2], usize> = HashMap::new();
    for (entry, mut link) in entries.into_iter().zip(links) {
        let of_a_site = link.ends.iter().find_map(|end| Some((end, *draft.closed_sites.get(end)?)));
        let (what, status) = match (statuses.excluding(&entry, warnings)?, of_a_site) {
            (Some(status), _) => (
                format!(
                    "link \"{}\"",
                    names_in(&entry).first().map_or(link.ends.join("-"), |&name| name.to_owned())
                ),
                status,
            ),
            (None, Some((site, status))) => (format!("a link ends at \"{site}\", which"), status),
            (None, None) => {
                link.left_out_before = passed_over.remove(&link.ends).unwrap_or(0);
                kept.extend([(entry, link)]);
                continue;
            }
        };
        warn_of_leaving_out(&what, status, &entry, warnings);
        *passed_over.entry(link.ends.clone()).or_default() += 1;
        left_out.extend(key(&entry, &link));
        link.aliases.extend(names_in(&entry).into_iter().map(str::to_owned));
        draft.links_left_out.push(link);
    }
    let mut rows = kept.0.iter().zip(&kept.1).filter(|_| !left_out.is_empty());
    if let Some((entry, link)) =
        rows.find(|(entry, link)| key(entry, link).is_some_and(|key| left_out.contains(&key)))
    {
        let message =
            format_args!("link \"{}\" is in service on this row, but not on another", names_in(entry)[0]);
        return Err(link.spot.ambiguous(message).settled_by(Setting::IncludedStatuses));
    }
    Ok(kept)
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
    let stated = entry.word(Some(column), wanted, |cell| status_in(&cell.text, marked));
    if let Some(status) = stated.map_err(|error| error.settled_by(Setting::Columns))? {
        return Ok(status);
    }
    // Where rows are only ticked, a blank is a "no".
    if marked.is_some() && column.all_cells(|cell| yes_or_no(&cell.text) == Some(true)) {
        return Ok(if marked == Some(Status::InService) { Status::Down } else { Status::InService });
    }
    if marked.is_none_or(|marked| marked == Status::InService) && !column.samples.is_empty() {
        let message = format_args!("`{}` is empty, and counts as in service", column.name);
        warnings.add(WarningKind::Assumed, entry.spot, message);
    }
    Ok(Status::InService)
}

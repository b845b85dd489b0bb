//! A list of ducts or other risks, each with its links.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::column::Column;
use super::list::List;
use super::risk_columns::risks_by_entry;
use super::sheet::Sheet;
use super::times::TimeColumns;
use crate::columns::{Meaning, Sense, Subject};
use crate::draft::{Draft, Group, Member, Times};
use crate::error::Result;
use crate::warning::Warnings;
use crate::{ColumnRole, ReadOptions};

/// Marks the columns of risks and of their links, and tells whether there are both, or else risks with their
/// times. `is_expected` says that the name of the sheet, or the way that the file was given, speaks of
/// risks.
pub(super) fn mark_risks_and_links(columns: &mut [Column<'_>], is_expected: bool) -> bool {
    let having = |columns: &[Column<'_>], role| -> Vec<usize> {
        (0..columns.len()).filter(|&i| columns[i].meaning_for(Subject::Risk).role() == Some(role)).collect()
    };
    let (risks, links) = (having(columns, ColumnRole::Risks), having(columns, ColumnRole::Links));
    let has_links = !links.is_empty() || !having(columns, ColumnRole::From).is_empty();
    // Cables lie in ducts as fibres do.
    let cable = risks.iter().find(|&&position| columns[position].heading.risk_word() == Some("cable"));
    if let Some(&position) =
        cable.filter(|_| links.is_empty() && risks.len() > 1 && (is_expected || !has_links))
    {
        columns[position].preset = Some(Meaning::Worded(ColumnRole::Links));
        return true;
    }
    let is_name = |column: &&mut Column<'_>| {
        column.heading.has(Sense::Identifier) && column.heading.has_only(&[Sense::Identifier])
            || column.heading.has_word("group")
    };
    if let Some(column) =
        columns.iter_mut().find(is_name).filter(|_| risks.is_empty() && has_links && is_expected)
    {
        column.preset = Some(Meaning::Worded(ColumnRole::Risks));
        return true;
    }
    let has_times = columns.iter().any(is_time);
    !risks.is_empty() && (has_links || (has_times && only_describes(columns)))
}

/// Whether the columns tell facts about risks, such as their owners, and cannot hold their links.
pub(super) fn only_describes(columns: &[Column<'_>]) -> bool {
    let is_fact = |column: &&Column<'_>| {
        column.heading.describes() || column.heading.has(Sense::Remark) || is_time(column)
    };
    columns.len() > 1 && columns.iter().filter(is_fact).count() + 1 == columns.len()
}

fn is_time(column: &Column<'_>) -> bool {
    use ColumnRole::{Availability, FailureRate, Mttf, Mttr};
    matches!(column.meaning_for(Subject::Risk).role(), Some(Mttf | Mttr | FailureRate | Availability))
}

pub(super) fn add_risks<'s>(
    mut list: List<'s>,
    draft: &mut Draft<'s>,
    options: &ReadOptions,
    warnings: &mut Warnings,
) -> Result<()> {
    list.interpret(Subject::Risk, options, warnings)?;
    list.widen(ColumnRole::Links, options);
    let (from, to) = (list.column(ColumnRole::From)?, list.column(ColumnRole::To)?);
    let weight = list.column(ColumnRole::FailureWeight)?;
    let times = TimeColumns::new(&list, warnings);
    let name_column = list.all(ColumnRole::Risks).next();
    let link_columns: BTreeMap<usize, &Column<'_>> =
        list.all(ColumnRole::Links).map(|column| (column.index, column)).collect();
    let entries = list.entries(options, warnings)?;
    let names = risks_by_entry(&list, &entries, &draft.links, options, warnings)?;
    // A link may be in no duct, but a blank in a list of ducts may be meant as the duct above.
    let needs_a_risk = list.columns.first().is_some_and(|first| first.is(ColumnRole::Risks));
    for (entry, names) in entries.iter().zip(names) {
        let mut members = Vec::new();
        for &column in entry.row.cells.iter().filter_map(|cell| link_columns.get(&cell.column)) {
            members.extend(entry.text(Some(column))?.map(|text| Member::Listed(text.to_owned())));
        }
        if link_columns.is_empty() && from.or(to).is_some() {
            members.push(Member::Between([entry.need(from)?, entry.need(to)?].map(str::to_owned)));
        }
        if names.is_empty() && needs_a_risk && !members.is_empty() {
            entry.need(name_column)?;
        }
        let members: Rc<[Member]> = members.into();
        for name in names {
            let (failure_weight, times) = (entry.number(weight)?, times.read(entry, warnings)?);
            draft.add_group(Group {
                name,
                members: members.clone(),
                failure_weight,
                times,
                spot: entry.spot,
            })?;
        }
    }
    Ok(())
}

/// Reads rows without a header, each a risk's name and then its links.
pub(super) fn add_bare_risks<'s>(sheet: &'s Sheet, draft: &mut Draft<'s>) -> Result<()> {
    for row in sheet.rows.iter().filter(|row| !row.is_comment()) {
        let spot = sheet.spot(row);
        let mut texts =
            row.cells.iter().map(|cell| cell.usable("the row", spot)).collect::<Result<Vec<_>>>()?;
        let first = texts.remove(0);
        let (name, first_link) = first.split_once(':').unwrap_or((first, ""));
        let members =
            [first_link].into_iter().chain(texts).map(|text| Member::Listed(text.to_owned())).collect();
        draft.add_group(Group {
            name: name.trim().to_owned(),
            members,
            failure_weight: None,
            times: Times::default(),
            spot,
        })?;
    }
    Ok(())
}

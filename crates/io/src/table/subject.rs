//! Whether a list of pairs of nodes holds links or demands.

use super::column::Column;
use super::layout::{names_demands, names_links};
use super::list::List;
use crate::ColumnRole;
use crate::columns::{Meaning, Sense, Subject};
use crate::text::plain;

pub(super) fn is_amount(column: &Column<'_>) -> bool {
    let role = column.meaning_for(Subject::Demand).role();
    matches!(role, Some(ColumnRole::Count | ColumnRole::Traffic))
        && !column.heading.has_any(&[Sense::Link, Sense::Risk])
}

/// What a list of pairs of nodes is about, by the name of its sheet or else by its other columns.
pub(super) fn subject_of(list: &List<'_>) -> Option<Subject> {
    let suggests_links = |column: &Column<'_>| {
        use ColumnRole::{Cost, FailureWeight, Length, Risks, Unavailable};
        let meaning = column.meaning_for(Subject::Link);
        matches!(meaning.role(), Some(Length | Cost | FailureWeight | Risks | Unavailable))
            && meaning != Meaning::Worded(Length)
    };
    // A link too can have a bandwidth, or wavelengths.
    let suggests_demands = |column: &Column<'_>| {
        let (name, words) =
            (plain(&column.name), ["count", "connections", "lightpaths", "traffic", "demand"]);
        match column.meaning_for(Subject::Demand) {
            Meaning::Usual(ColumnRole::Mcfp) | Meaning::Stated(ColumnRole::Mcfp) => true,
            Meaning::Usual(ColumnRole::Count | ColumnRole::Traffic) => {
                words.iter().any(|word| name.contains(word))
            }
            _ => false,
        }
    };
    let by_columns = (list.columns.iter().any(suggests_links), list.columns.iter().any(suggests_demands));
    match ((names_links(list.sheet), names_demands(list.sheet)), by_columns) {
        ((true, false), _) => Some(Subject::Link),
        ((false, true), _) | (_, (false, true)) => Some(Subject::Demand),
        (_, (true, false)) if !list.columns.iter().any(is_amount) => Some(Subject::Link),
        _ => None,
    }
}

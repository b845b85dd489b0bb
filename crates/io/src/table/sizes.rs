//! Which columns give the size of a demand. That depends on what other columns there are.

use super::column::Column;
use super::number::states_bit_rate;
use super::sheet::Cell;
use crate::columns::{Meaning, Sense};
use crate::place::Spot;
use crate::text::plain;
use crate::warning::Warnings;
use crate::{ColumnRole, ReadOptions, Setting, WarningKind};

const MAYBE_A_FACTOR: Meaning =
    Meaning::Doubtful("how often each demand's traffic is wanted", &[ColumnRole::Count]);

pub(super) fn settle_sizes(
    columns: &mut [Column<'_>],
    options: &ReadOptions,
    warnings: &mut Warnings,
    spot: Spot<'_>,
) {
    settle_the_heading_demand(columns);
    if !options.is_for_simulation {
        settle_weights(columns);
    }
    let has = |role| columns.iter().any(|column| column.is(role));
    let (has_traffic, has_count) = (has(ColumnRole::Traffic), has(ColumnRole::Count));
    let has_size = has_traffic
        || has_count
        || has(ColumnRole::Rate)
        || has(ColumnRole::Slots)
        || has(ColumnRole::Weight);
    for column in columns {
        let has_bit_rates = || column.samples.iter().any(|cell| states_bit_rate(cell));
        let counts_wavelengths = column.heading.has_any(&[Sense::Channels, Sense::Channel]);
        column.meaning = match column.meaning {
            Meaning::Other if column.preset.is_some() => Meaning::Other,
            Meaning::Other if !has_traffic && column.all_cells(states_bit_rate) => {
                let message =
                    format_args!("`{}` is read as the traffic, as its cells are bit rates", column.name);
                warnings.add(WarningKind::Assumed, spot, message).settled_by(Setting::Columns);
                Meaning::Worded(ColumnRole::Traffic)
            }
            Meaning::Other if !has_traffic && !column.heading.has(Sense::Remark) && has_bit_rates() => {
                Meaning::MAYBE_SIZE
            }
            Meaning::Other if !has_size && column.all_cells(Cell::is_amount) && !is_no_size(column) => {
                Meaning::MAYBE_SIZE
            }
            Meaning::Other if !has_count && may_count(column) => MAYBE_A_FACTOR,
            // Beside the traffic, this may be what the traffic comes to, and no factor of it.
            Meaning::Worded(ColumnRole::Count) if has_traffic && counts_wavelengths => MAYBE_A_FACTOR,
            // Without a unit, the size of each service would be read as so many connections.
            Meaning::Worded(ColumnRole::Traffic)
                if has_count && column.unit.is_none() && !has_bit_rates() =>
            {
                Meaning::MAYBE_SIZE
            }
            doubt if doubt == Meaning::MAYBE_SIZE && has_traffic => Meaning::Other,
            meaning => meaning,
        };
    }
}

/// Erlangs and shares say how often a simulation asks for each demand. To a plan they are no size.
fn settle_weights(columns: &mut [Column<'_>]) {
    const ROLES: &[ColumnRole] = &[ColumnRole::Traffic, ColumnRole::Count, ColumnRole::Weight];
    let has_traffic = columns.iter().any(|column| column.is(ColumnRole::Traffic));
    for column in columns.iter_mut().filter(|column| column.meaning == Meaning::Worded(ColumnRole::Weight)) {
        let may_be_size = column.heading.has_any(&[Sense::ForeignUnit, Sense::Traffic]) && !has_traffic;
        column.meaning = match may_be_size {
            true => Meaning::Doubtful("the size of each demand, or its weight in a simulation", ROLES),
            false => Meaning::Other,
        };
    }
}

/// "Demand" heads names if its cells are words, or if another column has the amounts.
fn settle_the_heading_demand(columns: &mut [Column<'_>]) {
    let is_amount = |column: &&Column<'_>| {
        (column.is(ColumnRole::Count) || column.is(ColumnRole::Traffic)) && !column.is_worded()
    };
    let has_other_amount = columns.iter().filter(is_amount).count() > 1;
    let has_id = columns.iter().any(|column| column.is(ColumnRole::Id));
    for column in columns.iter_mut().filter(|column| !column.is_stated() && plain(&column.name) == "demand") {
        let has_words = column.samples.iter().all(|cell| !cell.is_amount() && !states_bit_rate(cell));
        if has_words || (has_other_amount && !column.all_cells(states_bit_rate)) {
            column.meaning = if has_id { Meaning::Other } else { Meaning::Usual(ColumnRole::Id) };
        }
    }
}

/// Whether the heading of a column of numbers says that they are something else than sizes.
fn is_no_size(column: &Column<'_>) -> bool {
    let senses =
        [Sense::Property, Sense::Status, Sense::Identifier, Sense::Number, Sense::Remark, Sense::Site];
    let heading = &column.heading;
    heading.has_any(&senses) || heading.is_length() || heading.has_word("unnamed") || column.name == "#"
}

/// A bare "No." numbers the rows if its cells rise. Otherwise it may count.
fn may_count(column: &Column<'_>) -> bool {
    let is_bare = column.name == "#"
        || (column.heading.has(Sense::Number) && column.heading.has_only(&[Sense::Number]));
    let numbers: Option<Vec<u64>> = column.samples.iter().map(|cell| cell.text.parse().ok()).collect();
    let numbers_the_rows = |numbers: &[u64]| match numbers {
        [only] => *only <= 1,
        _ => numbers.is_sorted_by(|before, after| before < after),
    };
    is_bare && numbers.is_some_and(|numbers| !numbers_the_rows(&numbers))
}

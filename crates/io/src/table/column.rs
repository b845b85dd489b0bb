use std::borrow::Cow;

use super::sheet::{Cell, Row};
use crate::columns::{Heading, Meaning, Stated, Subject, find_ends};
use crate::units::{ghz_per, hours_per, km_per};
use crate::{ColumnRole, ReadOptions};

pub(super) struct Column<'s> {
    pub(super) index: usize,
    pub(super) name: Cow<'s, str>,
    pub(super) heading: Heading,
    /// What the options say of this heading.
    pub(super) stated: Vec<Stated>,
    /// What its place or its format says, whatever its words.
    pub(super) preset: Option<Meaning>,
    /// Its first cells that say anything.
    pub(super) samples: Vec<&'s Cell>,
    /// Set once the subject of its list is known.
    pub(super) meaning: Meaning,
    /// The kilometres, Gbit/s, GHz or hours in its unit.
    pub(super) unit: Option<f64>,
}

impl<'s> Column<'s> {
    pub(super) fn new(index: usize, name: impl Into<Cow<'s, str>>, options: &ReadOptions) -> Self {
        let name = name.into();
        Self {
            index,
            heading: Heading::new(&name),
            stated: options.stated(&name).collect(),
            name,
            preset: None,
            samples: Vec::new(),
            meaning: Meaning::Other,
            unit: None,
        }
    }

    pub(super) fn stated_for(&self, subject: Subject) -> Option<Stated> {
        self.stated.iter().copied().find(|stated| stated.role.fits(subject))
    }

    /// What it means before its cells are looked at.
    pub(super) fn meaning_for(&self, subject: Subject) -> Meaning {
        let stated = self.stated_for(subject).map(|stated| Meaning::Stated(stated.role));
        stated.or(self.preset).unwrap_or_else(|| self.heading.meaning(subject))
    }

    pub(super) fn is(&self, role: ColumnRole) -> bool {
        self.meaning.role() == Some(role)
    }

    pub(super) fn is_stated(&self) -> bool {
        matches!(self.meaning, Meaning::Stated(_))
    }

    pub(super) fn is_worded(&self) -> bool {
        matches!(self.meaning, Meaning::Worded(_))
    }

    /// Takes in a unit from the row below the heading, where that is what makes it spectrum or a rate of failure.
    pub(super) fn add_unit(&mut self, unit: &str, subject: Subject) {
        use ColumnRole::{Availability, Available, FailureRate, Spacing, Unavailable, Wavelengths, Weight};
        let name = format!("{} ({unit})", self.name);
        let heading = Heading::new(&name);
        let meaning = if self.is_stated() { self.meaning } else { heading.meaning(subject) };
        let roles = [Wavelengths, Unavailable, Available, Spacing, Availability, FailureRate, Weight];
        if self.preset.is_none() && meaning.role().is_some_and(|role| roles.contains(&role)) {
            (self.name, self.heading, self.meaning) = (name.into(), heading, meaning);
        }
    }

    pub(super) fn any_cell(&self, test: impl Fn(&Cell) -> bool) -> bool {
        self.samples.iter().any(|cell| test(cell))
    }

    /// Whether it has cells, and all of them pass.
    pub(super) fn all_cells(&self, test: impl Fn(&Cell) -> bool) -> bool {
        !self.samples.is_empty() && self.samples.iter().all(|cell| test(cell))
    }
}

/// What tells the factor of a unit behind a number with this role.
pub(super) fn unit_reader(role: ColumnRole) -> Option<fn(&str) -> Option<f64>> {
    match role {
        ColumnRole::Length | ColumnRole::Reach => Some(km_per),
        ColumnRole::Slots => Some(ghz_per),
        ColumnRole::Mttf | ColumnRole::Mttr => Some(hours_per),
        _ => None,
    }
}

/// The columns of a row, unless it is plainly no header.
pub(super) fn columns_of<'s>(row: &'s Row, options: &ReadOptions) -> Option<Vec<Column<'s>>> {
    const WIDEST: usize = 1000;
    let is_data =
        row.cells.len() <= 3 && row.cells.iter().any(Cell::is_numeric) && options.columns.is_empty();
    if is_data || row.cells.iter().all(Cell::is_number) || row.cells.len() > WIDEST {
        return None;
    }
    let mut columns: Vec<_> =
        row.cells.iter().map(|cell| Column::new(cell.column, &*cell.text, options)).collect();
    for (column, _) in columns.iter_mut().zip(&row.cells).filter(|(_, cell)| cell.is_numeric()) {
        // Such a number is the position of a column in a list without a header.
        column.stated.retain(|stated| !matches!(stated.role, ColumnRole::From | ColumnRole::To));
    }
    mark_ends(&mut columns);
    Some(columns)
}

pub(super) fn mark_ends(columns: &mut [Column<'_>]) {
    let is_ignored =
        |column: &Column<'_>| column.stated.iter().any(|stated| stated.role == ColumnRole::Ignore);
    let names = columns.iter().map(|column| if is_ignored(column) { "" } else { &*column.name });
    let Some(ends) = find_ends(names) else { return };
    for (positions, role) in ends.into_iter().zip([ColumnRole::From, ColumnRole::To]) {
        for position in positions {
            columns[position].preset = Some(Meaning::Usual(role));
        }
    }
}

pub(super) fn has_role(columns: &[Column<'_>], subject: Subject, role: ColumnRole) -> bool {
    columns.iter().any(|column| column.meaning_for(subject).role() == Some(role))
}

//! The columns of a table of circuits, taken together.

use std::collections::HashSet;

use super::column::Column;
use super::headings::{self, Field};
use crate::circuit_draft::Gazetteer;
use crate::columns::find_ends;
use crate::error::Result;
use crate::table::sheet::{Cell, Row, Sheet};
use crate::terms::path_rank_named;
use crate::text::plain;
use crate::warning::Warnings;
use crate::{ColumnRole, ReadError, ReadOptions, Setting};

const MOST_TITLE_ROWS: usize = 50;
const MOST_COLUMNS: usize = 1000;
const MOST_ROWS_SAMPLED: usize = 3000;

pub(super) struct Header<'s> {
    pub(super) sheet: &'s Sheet,
    pub(super) row: &'s Row,
    pub(super) body: &'s [Row],
    pub(super) columns: Vec<Column<'s>>,
    /// That of all its rows, where working paths and backups have a sheet each.
    pub(super) rank: Option<usize>,
}

/// Whether a row is the header again, as on each page of a printout.
pub(super) fn is_repeat(row: &Row, header: &Row) -> bool {
    row.cells.iter().map(|cell| &cell.text).eq(header.cells.iter().map(|cell| &cell.text))
}

impl<'s> Header<'s> {
    /// The first row that heads routes, or the ends of hops.
    pub(super) fn find(sheet: &'s Sheet, names: &Gazetteer<'_>, options: &ReadOptions) -> Option<Self> {
        let candidates = (0..sheet.rows.len().min(MOST_TITLE_ROWS)).filter(|&position| {
            let cells = &sheet.rows[position].cells;
            (cells.len() > 1 || sheet.rows.iter().all(|row| row.cells.len() == 1))
                && cells.len() <= MOST_COLUMNS
        });
        candidates.map(|position| Self::at(sheet, position, names, options)).find(Self::heads_circuits)
    }

    fn at(sheet: &'s Sheet, position: usize, names: &Gazetteer<'_>, options: &ReadOptions) -> Self {
        let (row, body) = (&sheet.rows[position], &sheet.rows[position + 1..]);
        let has = |wanted: &str| row.cells.iter().any(|cell| plain(&cell.text) == wanted);
        let is_ours = ["connection", "demand", "role", "wavelength", "links", "onlyfor", "unprotected"]
            .into_iter()
            .all(has);
        let first_rows: Vec<&Row> =
            body.iter().take(MOST_ROWS_SAMPLED).filter(|other| !is_repeat(other, row)).collect();
        let column = |cell| Column::new(cell, &first_rows, is_ours, options);
        let mut header =
            Self { sheet, row, body, rank: None, columns: row.cells.iter().map(column).collect() };
        if !is_ours {
            header.mark_ends();
            let has_others =
                |field: Field| header.columns.iter().filter(|column| column.field == field).count() > 1;
            let (has_spectra, has_stops) = (has_others(Field::Spectrum), has_others(Field::Stop));
            for column in header.columns.iter_mut().filter(|column| column.stated.is_none()) {
                column.judge_by_cells(names, has_spectra, has_stops);
            }
        }
        header
    }

    /// The ends of hops go by a word such as "hop" if the circuit's ends have columns too.
    fn mark_ends(&mut self) {
        let is_open = |column: &Column<'_>| {
            column.stated.is_none() && !matches!(column.field, Field::Spectrum | Field::SpectrumEnd)
        };
        let has_third_stop = self.columns.iter().filter(|column| column.field == Field::Stop).count() > 2;
        let whole: Vec<String> = self.columns.iter().map(|column| column.name.to_owned()).collect();
        let of_hops = self
            .columns
            .iter()
            .map(|column| headings::without_hop(&column.heading).unwrap_or_default())
            .collect();
        for (names, fields) in [(whole, [Field::From, Field::To]), (of_hops, [Field::HopFrom, Field::HopTo])]
        {
            let open = |(name, column): (&'_ String, &Column<'_>)| {
                is_open(column) && !(has_third_stop && column.field == Field::Stop) && !name.is_empty()
            };
            let names: Vec<&str> = names
                .iter()
                .zip(&self.columns)
                .map(|pair| if open(pair) { pair.0.as_str() } else { "" })
                .collect();
            let Some(ends) = find_ends(names.into_iter()) else { continue };
            for (positions, field) in ends.into_iter().zip(fields) {
                if !self.has(field) {
                    (self.columns[positions[0]].field, self.columns[positions[0]].rank) = (field, None);
                }
            }
        }
        self.mark_a_second_pair();
    }

    /// In `Circuit, A end, Z end, From, To` the likelier pair is the hop's.
    fn mark_a_second_pair(&mut self) {
        let left =
            self.columns.iter().map(|column| if column.field == Field::Unknown { column.name } else { "" });
        if let Some(ends) = find_ends(left).filter(|_| !self.has(Field::HopFrom) && !self.has_routes()) {
            for (positions, [own, hop]) in
                ends.into_iter().zip([[Field::From, Field::HopFrom], [Field::To, Field::HopTo]])
            {
                self.columns
                    .iter_mut()
                    .filter(|column| column.field == own)
                    .for_each(|column| column.field = hop);
                self.columns[positions[0]].field = own;
            }
        }
    }

    fn mark_backup_ids(&mut self) {
        let Some(id) = self.column(Field::Id, 0).or(self.column(Field::Name, 0)).map(|column| column.index)
        else {
            return;
        };
        let ids: HashSet<&str> = self.body.iter().filter_map(|row| Some(&*row.cell(id)?.text)).collect();
        let is_of_ids = |column: &&mut Column<'_>| {
            column.index != id && column.holds_backup_ids(|text| ids.contains(text))
        };
        for column in self.columns.iter_mut().filter(is_of_ids) {
            (column.field, column.rank) = (Field::BackupId, None);
        }
    }

    /// By a title such as `Protection paths`.
    pub(super) fn rank_by_title(&self) -> Option<usize> {
        let has_roles = self.has(Field::Role) || self.has_backup_routes();
        path_rank_named(self.sheet.title().trim_end_matches('s')).filter(|_| !has_roles)
    }

    pub(super) fn has_backup_routes(&self) -> bool {
        self.columns.iter().any(|column| column.tells_the_way() && column.rank > Some(0))
    }

    /// Whether it has more of a way than the ends.
    pub(super) fn tells_ways(&self) -> bool {
        self.has(Field::Sequence)
            || self.has(Field::HopFrom)
            || self.columns.iter().any(Column::tells_the_way)
    }

    fn heads_circuits(&self) -> bool {
        let has_ends = self.has(Field::From) && self.has(Field::To) || self.has(Field::HopFrom);
        let tells_more = self.has_spectrum()
            || [Field::Role, Field::Sequence, Field::Via].into_iter().any(|field| self.has(field));
        let is_data = self.row.cells.iter().any(Cell::is_number);
        !is_data && (self.has_routes() || has_ends && tells_more)
    }

    pub(super) fn has(&self, field: Field) -> bool {
        self.columns.iter().any(|column| column.field == field)
    }

    pub(super) fn has_routes(&self) -> bool {
        self.columns.iter().any(|column| matches!(column.field, Field::Route(_) | Field::Stop))
    }

    pub(super) fn has_a_hop_on_each_row(&self) -> bool {
        self.has(Field::HopFrom)
            || !self.has_routes() && !self.has(Field::Via)
            || self.columns.iter().any(|column| column.holds_single_names)
    }

    pub(super) fn has_spectrum(&self) -> bool {
        self.has(Field::Spectrum)
    }

    pub(super) fn is_ours(&self) -> bool {
        self.has(Field::Position)
    }

    pub(super) fn known_columns(&self) -> usize {
        self.columns.iter().filter(|column| column.field != Field::Unknown).count()
    }

    /// The column with this field for the path of a rank: its own, or else one for every path.
    pub(super) fn column(&self, field: Field, rank: usize) -> Option<&Column<'s>> {
        let with_rank =
            |rank| self.columns.iter().find(|column| column.field == field && column.rank == rank);
        with_rank(Some(rank)).or_else(|| with_rank(None))
    }

    /// Stops at a column that may change the answer and is not understood, and keeps one of each that says the same.
    pub(super) fn settle(
        &mut self,
        names: &Gazetteer<'_>,
        has_grid: bool,
        warnings: &mut Warnings,
    ) -> Result<()> {
        let spot = self.sheet.spot(self.row);
        self.mark_backup_ids();
        for column in &self.columns {
            column.stated.into_iter().for_each(|stated| warnings.note_applied(stated));
            let routes = [ColumnRole::Route, ColumnRole::BackupRoute];
            let doubt = match column.field {
                Field::Path => ReadError::doubtful(
                    column.name,
                    "which path a row is of, or its protection",
                    &[ColumnRole::PathRole, ColumnRole::Protection],
                ),
                Field::Unknown if column.holds_routes(names, 2) => {
                    ReadError::doubtful(column.name, "routes", &routes)
                }
                _ => continue,
            };
            return Err(doubt.at(spot));
        }
        self.keep_one_of_each(has_grid, warnings)?;
        self.columns
            .iter_mut()
            .try_for_each(|column| column.choose_reading(names).map_err(|error| error.at(spot)))
    }

    fn keep_one_of_each(&mut self, has_grid: bool, warnings: &mut Warnings) -> Result<()> {
        let (spot, merit) = (self.sheet.spot(self.row), |column: &Column<'_>| column.merit(has_grid));
        for position in 0..self.columns.len() {
            let column = &self.columns[position];
            let is_alike = |other: &&Column<'_>| {
                (other.field, other.rank) == (column.field, column.rank) && other.index != column.index
            };
            let is_better = |other: &Column<'_>| (merit(other), column.index) > (merit(column), other.index);
            match (column.field, self.columns.iter().filter(is_alike).find(|other| is_better(other))) {
                (Field::Unknown, _) => warnings.unused(column.name),
                (Field::Ignored | Field::Stop | Field::Status, _) | (_, None) => {}
                (Field::Route(_) | Field::Role | Field::Protection | Field::Sequence, Some(other))
                    if merit(other) == merit(column) =>
                {
                    let message = format_args!(
                        "the columns `{}` and `{1}` mean the same; remove one, or leave it out with ignore=\"{1}\"",
                        other.name, column.name
                    );
                    return Err(spot.ambiguous(message).settled_by(Setting::Columns));
                }
                (field, Some(other)) => {
                    // A channel and its frequency often stand side by side.
                    let is_restated =
                        (column.is_physical() || other.is_physical()) && !column.may_be_of_a_shelf();
                    if field != Field::Spectrum || !is_restated {
                        warnings.unused(column.name);
                    }
                    self.columns[position].field = Field::Ignored;
                }
            }
        }
        Ok(())
    }
}

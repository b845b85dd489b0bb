//! The columns of a table of circuits, by their headings and their cells.

use lightpath_model::Protection;

use super::headings::{self, Field, is_a_lower_end};
use crate::circuit_draft::{Gazetteer, Reading};
use crate::columns::{Heading, Stated, find_ends};
use crate::error::Result;
use crate::table::sheet::{Cell, Row, Sheet};
use crate::terms::{Status, path_rank_named, protection_named, status_named, yes_or_no};
use crate::text::plain;
use crate::units::{gbps_of_signal, is_blank};
use crate::warning::Warnings;
use crate::{ColumnRole, ReadError, ReadOptions, Setting};

const MOST_TITLE_ROWS: usize = 50;
const MOST_COLUMNS: usize = 1000;
/// The cells of a column that are looked at to tell what it holds.
const MOST_SAMPLES: usize = 60;

pub(super) struct Column<'s> {
    pub(super) index: usize,
    pub(super) name: &'s str,
    pub(super) heading: Heading,
    pub(super) field: Field,
    /// Of the one path that it is about.
    pub(super) rank: Option<usize>,
    stated: Option<Stated>,
    /// It is of routes, and each cell names one node or one link.
    holds_single_names: bool,
    samples: Vec<&'s Cell>,
}

pub(super) struct Header<'s> {
    pub(super) sheet: &'s Sheet,
    pub(super) row: &'s Row,
    pub(super) body: &'s [Row],
    pub(super) columns: Vec<Column<'s>>,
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
        let column = |cell: &'s Cell| {
            let heading = Heading::new(&cell.text);
            let stated = options.stated(&cell.text).find(|stated| headings::of_stated(stated.role).is_some());
            let ours = headings::of_ours(&plain(&cell.text)).map(|field| (field, None));
            let (field, rank) = match stated.and_then(|stated| headings::of_stated(stated.role)) {
                _ if is_ours && ours.is_some() => ours.unwrap_or((Field::Unknown, None)),
                Some(stated) => stated,
                None if is_ours => (Field::Unknown, None),
                None => headings::of_words(&heading),
            };
            let filled = body.iter().take(50 * MOST_SAMPLES).filter_map(|row| row.cell(cell.column));
            let samples = filled
                .filter(|own| !is_blank(&own.text) && own.text != cell.text)
                .take(MOST_SAMPLES)
                .collect();
            Column {
                index: cell.column,
                name: &cell.text,
                heading,
                field,
                rank,
                stated,
                holds_single_names: false,
                samples,
            }
        };
        let mut header = Self { sheet, row, body, columns: row.cells.iter().map(column).collect() };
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
        // In `Circuit, A end, Z end, From, To` the likelier pair is the hop's.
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
        // A frequency leaves no doubt, but needs a grid.
        let merit = |column: &Column<'_>| {
            let is_physical = column.heading.has_spectral_unit() || column.heading.mentions(&["freq", "itu"]);
            (
                column.stated.is_some(),
                column.field == Field::Spectrum && is_physical == has_grid,
                !column.samples.is_empty(),
            )
        };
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
                (field, Some(_)) => {
                    if field != Field::Spectrum {
                        warnings.unused(column.name);
                    }
                    self.columns[position].field = Field::Ignored;
                }
            }
        }
        self.columns
            .iter_mut()
            .try_for_each(|column| column.choose_reading(names).map_err(|error| error.at(spot)))
    }
}

impl Column<'_> {
    fn all_cells(&self, test: impl Fn(&str) -> bool) -> bool {
        !self.samples.is_empty() && self.samples.iter().all(|cell| test(&cell.text))
    }

    /// Whether most of its cells are routes of at least so many hops.
    fn holds_routes(&self, names: &Gazetteer<'_>, hops: usize) -> bool {
        let is_route = |cell: &&&Cell| {
            let legs = |reading| names.pure_legs(&cell.text, reading).filter(|legs| legs.len() >= hops);
            !cell.is_number() && legs(Reading::Nodes).or_else(|| legs(Reading::Links)).is_some()
        };
        2 * self.samples.iter().filter(is_route).count() > self.samples.len()
    }

    fn judge_by_cells(&mut self, names: &Gazetteer<'_>, has_spectra: bool, has_stops: bool) {
        let is_role = |text: &str| path_rank_named(text).is_some();
        let has_both_roles = self.all_cells(is_role)
            && [true, false].iter().all(|&wanted| {
                self.samples.iter().any(|cell| (path_rank_named(&cell.text) == Some(0)) == wanted)
            });
        let is_scheme = |cell: &&Cell| {
            !cell.is_number()
                && yes_or_no(&cell.text).is_none()
                && protection_named(&cell.text)
                    .is_some_and(|sort| sort.is_some_and(|sort| sort != Protection::None))
        };
        let has_schemes =
            self.all_cells(|text| protection_named(text).is_some()) && self.samples.iter().any(is_scheme);
        let is_number = |text: &str| text.parse::<f64>().is_ok();
        self.field = match self.field {
            Field::Path
            | Field::Unknown
            | Field::Route(_)
            | Field::Protection
            | Field::Status
            | Field::Mode
            | Field::Id
            | Field::Name
                if has_both_roles && !has_schemes =>
            {
                Field::Role
            }
            Field::Route(None) if self.all_cells(is_role) => Field::Role,
            Field::Path if self.holds_routes(names, 1) => Field::Route(None),
            Field::Path if self.heading.mentions(&["protect", "schutz"]) => Field::Protection,
            Field::Path if self.all_cells(|text| yes_or_no(text).is_some()) || has_schemes => Field::Path,
            Field::Path => Field::Route(None),
            Field::Role | Field::Mode | Field::Unknown if has_schemes => Field::Protection,
            Field::Unknown
                if self.all_cells(|text| status_named(text).is_some())
                    && self
                        .samples
                        .iter()
                        .any(|cell| status_named(&cell.text) == Some(Status::Decommissioned)) =>
            {
                Field::Status
            }
            Field::Unknown if self.all_cells(|text| !is_number(text) && gbps_of_signal(text).is_some()) => {
                Field::Gbps
            }
            // `Hops` and `Links` may count them.
            Field::Route(_)
                if self.all_cells(is_number)
                    && !self.all_cells(|text| names.link(text).is_some() || names.node(text).is_some()) =>
            {
                Field::Unknown
            }
            Field::Route(None) if self.all_cells(is_number) => Field::Unknown,
            Field::Sequence
                if !self.samples.is_empty()
                    && !self.all_cells(|text| {
                        text.starts_with(|letter: char| letter.is_ascii_digit())
                            && is_number(&text.replace(',', "."))
                    }) =>
            {
                if self.holds_routes(names, 1) {
                    Field::Route(None)
                } else {
                    Field::Unknown
                }
            }
            Field::Stop if !has_stops => Field::Unknown,
            // `Slots` beside another column of spectrum counts them.
            Field::Spectrum
                if has_spectra
                    && self.heading.has_word("slots")
                    && !is_a_lower_end(&self.heading)
                    && self.all_cells(is_number) =>
            {
                Field::Width
            }
            field => field,
        };
        if matches!(self.field, Field::Role | Field::Protection | Field::Status | Field::Gbps) {
            self.rank = None;
        }
    }

    /// Takes the names in a column of routes for nodes or for links, whichever makes more of them routes.
    fn choose_reading(&mut self, names: &Gazetteer<'_>) -> Result<()> {
        if let Field::Route(Some(reading)) = self.field {
            let is_name = |text: &str| {
                if reading == Reading::Nodes {
                    names.node(text).is_some()
                } else {
                    names.link(text).is_some()
                }
            };
            let is_plural = self.heading.words().any(|word| word.ends_with('s'));
            self.holds_single_names = !is_plural
                && 2 * self.samples.iter().filter(|cell| is_name(&cell.text)).count() > self.samples.len();
        }
        if self.field != Field::Route(None) {
            return Ok(());
        }
        let [as_nodes, as_links] = [Reading::Nodes, Reading::Links].map(|reading| {
            let legs = self.samples.iter().map(|cell| names.pure_legs(&cell.text, reading));
            legs.map(|legs| legs.map(|legs| legs.len())).collect::<Vec<_>>()
        });
        let [nodes, links] = [&as_nodes, &as_links].map(|lengths| lengths.iter().flatten().count());
        // `A-B` is the same route either way, but `1-2-3` is not.
        let differs = as_nodes.iter().zip(&as_links).any(|(nodes, links)| links > nodes && nodes.is_some());
        if nodes == links && differs {
            return Err(ReadError::doubtful(
                self.name,
                "routes of nodes or of links",
                &[ColumnRole::Route, ColumnRole::Links],
            ));
        }
        self.field = Field::Route(Some(if links > nodes { Reading::Links } else { Reading::Nodes }));
        Ok(())
    }
}

//! One column of a table of circuits, by its heading and its cells.

use lightpath_model::Protection;

use super::headings::{self, Field, is_a_lower_end};
use crate::circuit_draft::{Gazetteer, Reading};
use crate::columns::{Heading, Stated};
use crate::error::Result;
use crate::table::sheet::{Cell, Row};
use crate::terms::{Status, path_rank_named, protection_named, status_named, yes_or_no};
use crate::text::plain;
use crate::units::{gbps_of_signal, is_blank};
use crate::{ColumnRole, ReadError, ReadOptions};

/// The cells of a column that are looked at to tell what it holds.
const MOST_SAMPLES: usize = 60;
/// For a working path and its backup. Alone, such a sign could mean either.
const PAIRS_OF_SIGNS: [[&str; 2]; 4] = [["1", "2"], ["a", "b"], ["p", "s"], ["p", "b"]];

pub(super) struct Column<'s> {
    pub(super) index: usize,
    pub(super) name: &'s str,
    pub(super) heading: Heading,
    pub(super) field: Field,
    /// Of the one path that it is about.
    pub(super) rank: Option<usize>,
    pub(super) stated: Option<Stated>,
    /// It is of routes, and each cell names one node or one link.
    pub(super) holds_single_names: bool,
    /// What it writes for a backup, if it tells the two paths apart by a pair of signs.
    sign_of_backup: Option<&'static str>,
    samples: Vec<&'s Cell>,
}

fn is_number(text: &str) -> bool {
    text.parse::<f64>().is_ok()
}

impl<'s> Column<'s> {
    /// By its heading. In a file that `is_ours`, only our own headings count.
    pub(super) fn new(cell: &'s Cell, body: &[&'s Row], is_ours: bool, options: &ReadOptions) -> Self {
        let heading = Heading::new(&cell.text);
        let stated = options.stated(&cell.text).find(|stated| headings::of_stated(stated.role).is_some());
        let as_stated = stated.and_then(|stated| headings::of_stated(stated.role));
        let (field, rank) = if is_ours {
            let ours = headings::of_ours(&plain(&cell.text)).map(|field| (field, None));
            ours.or(as_stated).unwrap_or((Field::Unknown, None))
        } else {
            as_stated.unwrap_or_else(|| headings::of_words(&heading))
        };
        let filled = body.iter().filter_map(|row| row.cell(cell.column));
        let samples = filled.filter(|own| !is_blank(&own.text)).take(MOST_SAMPLES).collect();
        let (index, name) = (cell.column, &cell.text);
        let column = Self {
            index,
            name,
            heading,
            field,
            rank,
            stated,
            holds_single_names: false,
            sign_of_backup: None,
            samples,
        };
        let may_hold_roles =
            field == Field::Role || stated.is_none() && column.heading.words_are_among(&["path", "route"]);
        match column.find_pair_of_signs().filter(|_| may_hold_roles) {
            Some([_, backup]) => {
                Self { field: Field::Role, rank: None, sign_of_backup: Some(backup), ..column }
            }
            None => column,
        }
    }

    pub(super) fn tells_the_way(&self) -> bool {
        matches!(self.field, Field::Route(_) | Field::Via | Field::Stop)
    }

    /// Of two that say the same, the greater is read. A frequency leaves no doubt, but needs a grid.
    pub(super) fn merit(&self, has_grid: bool) -> [bool; 4] {
        let suits_the_grid = self.field == Field::Spectrum && self.is_physical() == has_grid;
        [self.stated.is_some(), !self.samples.is_empty(), !self.may_be_of_a_shelf(), suits_the_grid]
    }

    pub(super) fn is_physical(&self) -> bool {
        self.heading.has_spectral_unit() || self.heading.mentions(&["freq", "itu"])
    }

    pub(super) fn may_be_of_a_shelf(&self) -> bool {
        self.heading.words_are_among(&["slot", "no", "number"])
    }

    /// 0 for a working path, and backups from 1.
    pub(super) fn rank_in(&self, text: &str) -> Option<usize> {
        let by_mark = || yes_or_no(text).map(usize::from).filter(|_| !is_number(text));
        match self.sign_of_backup {
            Some(sign) => Some(usize::from(text.eq_ignore_ascii_case(sign))).filter(|_| text.len() == 1),
            None => path_rank_named(text).or_else(by_mark),
        }
    }

    /// Whether it names the working paths too, so that a blank cell says nothing.
    pub(super) fn names_working_paths(&self) -> bool {
        self.any_cell(|text| self.rank_in(text) == Some(0))
    }

    /// Whether it is about backups, and names other circuits.
    pub(super) fn holds_backup_ids(&self, is_id: impl Fn(&str) -> bool) -> bool {
        let is_about_backups = self.rank == Some(1) || self.heading.mentions(&["protect", "backup", "mate"]);
        is_about_backups && self.stated.is_none() && self.all_cells(is_id)
    }

    fn find_pair_of_signs(&self) -> Option<[&'static str; 2]> {
        PAIRS_OF_SIGNS.into_iter().find(|pair| {
            self.all_cells(|text| pair.iter().any(|sign| text.eq_ignore_ascii_case(sign)))
                && pair.iter().all(|sign| self.any_cell(|text| text.eq_ignore_ascii_case(sign)))
        })
    }

    fn any_cell(&self, test: impl Fn(&str) -> bool) -> bool {
        self.samples.iter().any(|cell| test(&cell.text))
    }

    fn all_cells(&self, test: impl Fn(&str) -> bool) -> bool {
        !self.samples.is_empty() && self.samples.iter().all(|cell| test(&cell.text))
    }

    /// Whether most of its cells are routes of at least so many hops.
    pub(super) fn holds_routes(&self, names: &Gazetteer<'_>, hops: usize) -> bool {
        let is_route = |cell: &&&Cell| {
            let legs = |reading| names.pure_legs(&cell.text, reading).filter(|legs| legs.len() >= hops);
            !cell.is_number() && legs(Reading::Nodes).or_else(|| legs(Reading::Links)).is_some()
        };
        2 * self.samples.iter().filter(is_route).count() > self.samples.len()
    }

    fn holds_roles(&self) -> bool {
        self.all_cells(|text| path_rank_named(text).is_some())
    }

    fn holds_both_roles(&self) -> bool {
        let is_working = |text: &str| path_rank_named(text) == Some(0);
        self.holds_roles() && self.any_cell(is_working) && !self.all_cells(is_working)
    }

    /// Kinds of protection, and more than a yes or a no.
    fn holds_schemes(&self) -> bool {
        let is_scheme = |cell: &&Cell| {
            let is_a_word = !cell.is_number() && yes_or_no(&cell.text).is_none();
            is_a_word && protection_named(&cell.text).flatten().is_some_and(|kind| kind != Protection::None)
        };
        self.all_cells(|text| protection_named(text).is_some()) && self.samples.iter().any(is_scheme)
    }

    /// Statuses, of which one changes the answer.
    fn holds_statuses(&self) -> bool {
        self.all_cells(|text| status_named(text).is_some())
            && self.any_cell(|text| status_named(text) == Some(Status::Decommissioned))
    }

    fn holds_no_sequence(&self) -> bool {
        let is_place = |text: &str| {
            text.starts_with(|sign: char| sign.is_ascii_digit()) && is_number(&text.replace(',', "."))
        };
        !self.samples.is_empty() && !self.all_cells(is_place)
    }

    /// Corrects what the heading said. The flags tell whether the table has several columns of spectrum, and of stops.
    pub(super) fn judge_by_cells(&mut self, names: &Gazetteer<'_>, has_spectra: bool, has_stops: bool) {
        use Field::{Gbps, Id, Mode, Name, Path, Role, Route, Sequence, Spectrum, Stop, Unknown, Width};
        let (has_schemes, has_numbers) = (self.holds_schemes(), self.all_cells(is_number));
        let is_name = |text: &str| names.link(text).is_some() || names.node(text).is_some();
        // `Slots` beside another column of spectrum counts them.
        let counts_slots =
            has_spectra && has_numbers && self.heading.has_word("slots") && !is_a_lower_end(&self.heading);
        self.field = match self.field {
            Path | Unknown | Route(_) | Field::Protection | Field::Status | Mode | Id | Name
                if self.holds_both_roles() && !has_schemes =>
            {
                Role
            }
            Route(None) if self.holds_roles() => Role,
            Path if self.holds_routes(names, 1) => Route(None),
            Path if self.heading.mentions(&["protect", "schutz"]) => Field::Protection,
            Path if has_schemes || self.all_cells(|text| yes_or_no(text).is_some()) => Path,
            Path => Route(None),
            Role | Mode | Unknown if has_schemes => Field::Protection,
            Unknown if self.holds_statuses() => Field::Status,
            Unknown if self.all_cells(|text| !is_number(text) && gbps_of_signal(text).is_some()) => Gbps,
            // `Hops` and `Links` may count them.
            Route(reading) if has_numbers && (reading.is_none() || !self.all_cells(is_name)) => Unknown,
            Sequence if self.holds_no_sequence() && self.holds_routes(names, 1) => Route(None),
            Sequence if self.holds_no_sequence() => Unknown,
            Stop if !has_stops => Unknown,
            Spectrum if counts_slots => Width,
            field => field,
        };
        if matches!(self.field, Role | Field::Protection | Gbps) {
            self.rank = None;
        }
    }

    /// Takes the names in a column of routes for nodes or for links, whichever makes more of them routes.
    pub(super) fn choose_reading(&mut self, names: &Gazetteer<'_>) -> Result<()> {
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

//! Tells what each sheet of a file is for, and reads them all into one draft.

use super::grid::MatrixCells;
use super::headerless::HeaderlessList;
use super::layout::{Layout, may_hold_risks, names_demands, names_links, names_risks};
use super::list::List;
use super::matrix::{self, Content};
use super::risks::{add_bare_risks, add_risks, mark_risks_and_links};
use super::sheet::Sheet;
use super::subject::{is_amount, subject_of};
use super::{demands, links, modes, nodes};
use crate::columns::Subject;
use crate::draft::{Draft, NodeDraft};
use crate::error::Result;
use crate::options::Demands;
use crate::place::Spot;
use crate::purpose::Purpose;
use crate::text::plain;
use crate::warning::Warnings;
use crate::{ColumnRole, ReadError, ReadErrorKind, ReadOptions, Setting, WarningKind};

enum Table<'s> {
    List(List<'s>),
    Matrix(MatrixCells<'s>),
}

impl Table<'_> {
    fn sheet(&self) -> &Sheet {
        match self {
            Self::List(list) => list.sheet,
            Self::Matrix(grid) => grid.sheet,
        }
    }
}

/// The tables of a file, by what they hold.
#[derive(Default)]
struct Tables<'s> {
    nodes: Vec<Table<'s>>,
    links: Vec<Table<'s>>,
    demands: Vec<Table<'s>>,
    risks: Vec<List<'s>>,
    bare_risks: Option<&'s Sheet>,
    /// The nodes of a list without a header, if they are numbers.
    numbered_nodes: Vec<String>,
    /// Those whose use depends on what else the file has.
    unclear_lists: Vec<List<'s>>,
    unclear_matrices: Vec<MatrixCells<'s>>,
    unread: Vec<&'s Sheet>,
}

pub(crate) fn read<'s>(
    sheets: &'s [Sheet],
    purpose: Purpose,
    options: &ReadOptions,
    warnings: &mut Warnings,
) -> Result<Draft<'s>> {
    if purpose == Purpose::Modes {
        return read_modes(sheets, options, warnings);
    }
    let tables = Tables::find(sheets, purpose, options, warnings)?;
    let mut draft = Draft::default();
    if let Some(Table::List(list)) = only(tables.nodes, "nodes")?.filter(|_| purpose != Purpose::Risks) {
        nodes::add_nodes(list, &mut draft, options, warnings)?;
    }
    // The risks beside another network's links are that network's.
    let keeps_risks = tables.links.is_empty() || !matches!(purpose, Purpose::Demands { .. });
    if purpose == Purpose::Network {
        for key in tables.numbered_nodes.into_iter().filter(|_| sheets.len() == 1) {
            draft.add_node(NodeDraft { key, ..NodeDraft::default() })?;
        }
        match only(tables.links, "links")? {
            Some(Table::List(list)) => links::add_links(list, &mut draft, options, warnings)?,
            Some(Table::Matrix(grid)) => matrix::add_links(&grid, &mut draft, options, warnings)?,
            None => {}
        }
        nodes::add_named_nodes(&mut draft, warnings)?;
    }
    for list in tables.risks.into_iter().filter(|_| keeps_risks) {
        add_risks(list, &mut draft, options, warnings)?;
    }
    if let Some(sheet) = tables.bare_risks {
        add_bare_risks(sheet, &mut draft)?;
    }
    if !wants_demands(purpose, options) {
        draft.flows.has_unread = !tables.demands.is_empty();
        return Ok(draft);
    }
    match only(tables.demands, "demands")? {
        Some(Table::List(list)) => demands::add_demands(list, &mut draft.flows, options, warnings)?,
        Some(Table::Matrix(grid)) => matrix::add_traffic(&grid, &mut draft.flows, options, warnings)?,
        None => {}
    }
    Ok(draft)
}

/// The other sheets of a workbook may hold the network itself, and are not looked at.
fn read_modes<'s>(sheets: &'s [Sheet], options: &ReadOptions, warnings: &mut Warnings) -> Result<Draft<'s>> {
    let mut lists = Vec::new();
    for sheet in sheets {
        let ignored = options.stated(sheet.title()).find(|stated| stated.role == ColumnRole::Ignore);
        if let Some(stated) = ignored.filter(|_| !sheet.is_alone) {
            warnings.note_applied(stated);
        } else if let Some(Layout::Modes(list)) = Layout::find(sheet, Purpose::Modes, options)? {
            lists.push(list);
        }
    }
    if let [first, second, ..] = &lists[..] {
        let [first, title] = [first, second].map(|list| list.sheet.title());
        return Err(second.doubt(format_args!(
            "the sheets \"{first}\" and \"{title}\" both seem to hold modes; leave one out, as in ignore=\"{title}\""
        )));
    }
    let mut draft = Draft::default();
    if let Some(list) = lists.pop() {
        modes::add_modes(list, &mut draft, options, warnings)?;
    }
    Ok(draft)
}

fn wants_demands(purpose: Purpose, options: &ReadOptions) -> bool {
    match purpose {
        Purpose::Network => options.demands == Demands::Own,
        Purpose::Demands { .. } => true,
        Purpose::Risks | Purpose::Modes => false,
    }
}

fn only<'s>(mut tables: Vec<Table<'s>>, what: &str) -> Result<Option<Table<'s>>> {
    if let [first, second, ..] = &tables[..] {
        let [first, second] = [first, second].map(|table| table.sheet().title());
        let message = format!(
            "the sheets \"{first}\" and \"{second}\" both seem to hold {what}; call them \"Links\" and \
             \"Demands\", or leave one out, as in ignore=\"{second}\""
        );
        return Err(Spot::Unknown.ambiguous(message).settled_by(Setting::Columns));
    }
    Ok(tables.pop())
}

impl<'s> Tables<'s> {
    fn find(
        sheets: &'s [Sheet],
        purpose: Purpose,
        options: &ReadOptions,
        warnings: &mut Warnings,
    ) -> Result<Self> {
        let mut tables = Self::default();
        let has_links_sheet = sheets.iter().any(|sheet| plain(sheet.title()) == "links");
        for sheet in sheets.iter().filter(|sheet| !sheet.rows.is_empty()) {
            let ignored = options.stated(sheet.title()).find(|stated| stated.role == ColumnRole::Ignore);
            if let Some(stated) = ignored.filter(|_| !sheet.is_alone) {
                warnings.note_applied(stated);
            } else if has_links_sheet && ["eqpt", "roadms"].contains(&&*plain(sheet.title())) {
                let message = format_args!("the equipment in sheet \"{}\" is not used", sheet.title());
                warnings.add(WarningKind::Dropped, Spot::Unknown, message);
            } else {
                tables.add(sheet, purpose, options, warnings)?;
            }
        }
        tables.settle_lists(purpose, sheets.len());
        tables.settle_matrices(purpose, options);
        tables.check_unread(purpose, options, warnings)?;
        let count = tables.nodes.len() + tables.links.len() + tables.demands.len() + tables.risks.len();
        if count == 0 && tables.bare_risks.is_none() {
            let first = sheets.iter().find(|sheet| !sheet.rows.is_empty());
            return Err(
                first.map_or(ReadError::new(ReadErrorKind::UnknownFormat, "the file is empty"), no_header)
            );
        }
        Ok(tables)
    }

    fn add(
        &mut self,
        sheet: &'s Sheet,
        purpose: Purpose,
        options: &ReadOptions,
        warnings: &mut Warnings,
    ) -> Result<()> {
        match Layout::find(sheet, purpose, options)? {
            Some(Layout::Nodes(list)) => self.nodes.push(Table::List(list)),
            Some(Layout::Risks(list)) => self.risks.push(list),
            Some(Layout::Matrix(grid)) => self.unclear_matrices.push(grid),
            Some(Layout::Pairs(list)) => match subject_of(&list).filter(|_| !names_risks(sheet)) {
                Some(Subject::Link) if purpose != Purpose::Risks => self.links.push(Table::List(list)),
                Some(Subject::Demand) => self.demands.push(Table::List(list)),
                _ => self.unclear_lists.push(list),
            },
            Some(Layout::Headerless(bare)) => self.add_bare(&bare, purpose, options, warnings)?,
            None if purpose == Purpose::Risks && sheet.is_alone => self.bare_risks = Some(sheet),
            Some(Layout::Modes(_)) | None => self.unread.push(sheet),
        }
        Ok(())
    }

    fn add_bare(
        &mut self,
        bare: &HeaderlessList<'s>,
        purpose: Purpose,
        options: &ReadOptions,
        warnings: &mut Warnings,
    ) -> Result<()> {
        let is_demands =
            !names_links(bare.sheet) && (purpose != Purpose::Network || names_demands(bare.sheet));
        let subject = if is_demands { Subject::Demand } else { Subject::Link };
        match bare.lists(subject, options, warnings)? {
            (list, None) if is_demands => self.demands.push(Table::List(list)),
            (list, requests) => {
                self.numbered_nodes = bare.numbered_nodes(&list).unwrap_or_default();
                self.links.push(Table::List(list));
                self.demands.extend(requests.map(Table::List));
            }
        }
        Ok(())
    }

    fn settle_lists(&mut self, purpose: Purpose, sheet_count: usize) {
        let has_amount = |list: &List<'_>| list.columns.iter().any(is_amount);
        let mut lists = std::mem::take(&mut self.unclear_lists);
        // Of the sheets "Cables" and "Ducts", the first has the links if no other has.
        let holds_ducts =
            |list: &List<'_>| names_risks(list.sheet) && !plain(list.sheet.title()).contains("cable");
        lists.sort_by_key(|list| (names_risks(list.sheet), holds_ducts(list), has_amount(list)));
        for mut list in lists {
            let is_expected =
                purpose == Purpose::Risks || (names_risks(list.sheet) && !self.links.is_empty());
            if is_expected {
                match mark_risks_and_links(&mut list.columns, true) {
                    true => self.risks.push(list),
                    false => self.unread.push(list.sheet),
                }
                continue;
            }
            let is_links = match purpose {
                Purpose::Demands { .. } => !has_amount(&list) && sheet_count > 1,
                _ => self.links.is_empty() || !has_amount(&list),
            };
            if is_links { &mut self.links } else { &mut self.demands }.push(Table::List(list));
        }
    }

    fn settle_matrices(&mut self, purpose: Purpose, options: &ReadOptions) {
        let mut grids = std::mem::take(&mut self.unclear_matrices);
        let content = |grid: &MatrixCells<'_>| match (names_links(grid.sheet), names_demands(grid.sheet)) {
            (_, true) => Some(Content::Traffic),
            (true, false) => Some(Content::Links),
            (false, false) => matrix::captioned(grid),
        };
        // A matrix of lengths says more than one of adjacency.
        grids
            .sort_by_key(|grid| (content(grid).is_none(), matrix::captioned(grid) != Some(Content::Lengths)));
        let has_list = !self.links.is_empty();
        for grid in grids {
            let needs_links = purpose == Purpose::Network && self.links.is_empty();
            let is_links = match content(&grid) {
                _ if grid.sheet.is_alone && matrix::is_stated(options, needs_links) => needs_links,
                Some(content) => content != Content::Traffic,
                None => needs_links,
            };
            match is_links {
                false => self.demands.push(Table::Matrix(grid)),
                true if has_list => self.unread.push(grid.sheet),
                true => self.links.push(Table::Matrix(grid)),
            }
        }
    }

    /// A sheet that is not read gets a warning, unless it may hold links, risks or traffic.
    fn check_unread(&self, purpose: Purpose, options: &ReadOptions, warnings: &mut Warnings) -> Result<()> {
        for sheet in &self.unread {
            let lacks_links = purpose == Purpose::Network && self.links.is_empty() && names_links(sheet);
            let lacks_demands =
                wants_demands(purpose, options) && self.demands.is_empty() && names_demands(sheet);
            if sheet.is_alone || lacks_links || (lacks_demands && sheet.rows.len() > 1) {
                return Err(no_header(sheet));
            }
            let name = sheet.title();
            if !matches!(purpose, Purpose::Demands { .. }) && may_hold_risks(sheet, options) {
                let message = format!(
                    "the sheet may hold ducts or other shared risks, but has no columns such as `duct` \
                     and `fibres`; name them as in risks=HEADING and links=HEADING, or leave it out with \
                     ignore=\"{name}\""
                );
                return Err(sheet.spot(&sheet.rows[0]).ambiguous(message).settled_by(Setting::Columns));
            }
            let message = format_args!(
                "sheet \"{name}\" has no table of links, nodes, demands or risks, and is not read"
            );
            warnings.add(WarningKind::Dropped, Spot::Unknown, message);
        }
        Ok(())
    }
}

fn no_header(sheet: &Sheet) -> ReadError {
    const MOST_SHOWN: usize = 8;
    let Some(row) = sheet
        .rows
        .iter()
        .find(|row| row.cells.len() > 1 && !row.is_comment())
        .filter(|_| sheet.rows.len() > 1)
    else {
        let message = "the file is in no format that Lightpath reads; a table needs a header such as `from,to`, and rows";
        return ReadError::new(ReadErrorKind::UnknownFormat, message).at(sheet.spot(&sheet.rows[0]));
    };
    let cells = row
        .cells
        .iter()
        .take(MOST_SHOWN)
        .map(|cell| format!("`{}`", &cell.text[..cell.text.floor_char_boundary(40)]));
    let message = format!(
        "this looks like a table that starts with {}, but is in no format that Lightpath reads; a list \
         needs a header that names its two ends, such as `from,to`, or else from=HEADING and to=HEADING; \
         a matrix must be square",
        cells.collect::<Vec<_>>().join(", ")
    );
    ReadError::new(ReadErrorKind::UnknownFormat, message).at(sheet.spot(row)).settled_by(Setting::Columns)
}

//! Links, nodes and demands in CSV files and workbooks.

mod csv;
mod entries;
mod header;
mod layout;
mod list;
mod matrix;
mod number;
mod sheet;
mod xlsx;

pub(crate) use csv::csv;
use header::Column;
use layout::{Layout, names_demands, names_links};
use list::List;
use sheet::Sheet;
pub(crate) use xlsx::workbook;

use crate::draft::Draft;
use crate::error::Result;
use crate::place::Spot;
use crate::purpose::Purpose;
use crate::warning::Warnings;
use crate::{ReadError, ReadErrorKind, ReadOptions, WarningKind};

enum Table<'s> {
    List(List<'s>),
    /// With the position of its header and the column of its labels.
    Matrix(&'s Sheet, [usize; 2]),
}

/// The tables of a file, by what they hold.
#[derive(Default)]
struct Tables<'s> {
    nodes: Vec<Table<'s>>,
    links: Vec<Table<'s>>,
    demands: Vec<Table<'s>>,
}

pub(crate) fn read<'s>(
    sheets: &'s [Sheet],
    purpose: Purpose,
    options: &ReadOptions,
    warnings: &mut Warnings,
) -> Result<Draft<'s>> {
    let tables = Tables::find(sheets, purpose, warnings)?;
    let mut draft = Draft::default();
    if let Some(Table::List(list)) = only(&tables.nodes, "nodes")? {
        entries::add_nodes(list, &mut draft, options, warnings)?;
    }
    if purpose == Purpose::Network
        && let Some(Table::List(list)) = only(&tables.links, "links")?
    {
        entries::add_links(list, &mut draft, options, warnings)?;
    }
    match only(&tables.demands, "demands")? {
        Some(Table::List(list)) => entries::add_demands(list, &mut draft.flows, options, warnings)?,
        Some(&Table::Matrix(sheet, place)) => {
            matrix::read(sheet, place, &mut draft.flows, options, warnings)?
        }
        None => {}
    }
    Ok(draft)
}

fn only<'t, 's>(tables: &'t [Table<'s>], what: &str) -> Result<Option<&'t Table<'s>>> {
    let name = |table: &Table<'s>| match table {
        Table::List(List { sheet, .. }) | Table::Matrix(sheet, _) => sheet.name.clone().unwrap_or_default(),
    };
    match tables {
        [first, second, ..] => Err(Spot::Unknown.ambiguous(format_args!(
            "the sheets \"{}\" and \"{}\" both seem to hold {what}; hide one, or call them \"Links\" and \"Demands\"",
            name(first),
            name(second)
        ))),
        _ => Ok(tables.first()),
    }
}

impl<'s> Tables<'s> {
    fn find(sheets: &'s [Sheet], purpose: Purpose, warnings: &mut Warnings) -> Result<Self> {
        let (mut tables, mut unclear) = (Self::default(), Vec::new());
        for sheet in sheets.iter().filter(|sheet| !sheet.rows.is_empty()) {
            let name = sheet.name.as_deref().unwrap_or_default();
            match Layout::find(sheet, purpose) {
                Some((header, Layout::Nodes(columns))) => {
                    tables.nodes.push(Table::List(List::new(sheet, header, columns)?))
                }
                Some((header, Layout::Pairs(columns))) => {
                    let list = List::new(sheet, header, columns)?;
                    match purpose_of(&list) {
                        Some(Purpose::Network) => tables.links.push(Table::List(list)),
                        Some(Purpose::Demands) => tables.demands.push(Table::List(list)),
                        None => unclear.push(list),
                    }
                }
                Some((header, Layout::Matrix(labels))) if !names_distances(name) => {
                    tables.demands.push(Table::Matrix(sheet, [header, labels]));
                }
                _ if sheets.len() == 1 => return Err(no_header(sheet)),
                _ => {
                    let message = format_args!(
                        "sheet \"{name}\" has no table of links, nodes or demands, and is not read"
                    );
                    warnings.add(WarningKind::Dropped, Spot::Unknown, message);
                }
            }
        }
        let has_amount = |list: &List<'_>| list.columns.iter().any(Column::is_amount);
        unclear.sort_by_key(has_amount);
        for list in unclear {
            let is_links = match purpose {
                Purpose::Network => tables.links.is_empty() || !has_amount(&list),
                Purpose::Demands => !has_amount(&list) && sheets.len() > 1,
            };
            if is_links { &mut tables.links } else { &mut tables.demands }.push(Table::List(list));
        }
        let is_unread_links = |sheet: &&Sheet| {
            sheet.name.as_deref().is_some_and(names_links)
                && !sheet.rows.is_empty()
                && purpose == Purpose::Network
        };
        if let Some(sheet) = sheets.iter().find(is_unread_links).filter(|_| tables.links.is_empty()) {
            return Err(no_header(sheet));
        }
        if tables.nodes.len() + tables.links.len() + tables.demands.len() == 0 {
            let first = sheets.iter().find(|sheet| !sheet.rows.is_empty());
            return Err(
                first.map_or(ReadError::new(ReadErrorKind::UnknownFormat, "the file is empty"), no_header)
            );
        }
        Ok(tables)
    }
}

fn names_distances(sheet_name: &str) -> bool {
    let name = sheet_name.to_lowercase();
    !names_demands(&name)
        && (names_links(&name)
            || ["dist", "length", "cost", "adjacen"].iter().any(|word| name.contains(word)))
}

/// What a list of pairs of nodes is for, by the name of its sheet or else by its other columns.
fn purpose_of(list: &List<'_>) -> Option<Purpose> {
    let name = list.sheet.name.as_deref().unwrap_or_default();
    let any = |test: fn(&Column<'_>) -> bool| list.columns.iter().any(test);
    let by_columns = (any(|column| column.suggests_links()), any(|column| column.suggests_demands()));
    match ((names_links(name), names_demands(name)), by_columns) {
        ((true, false), _) => Some(Purpose::Network),
        ((false, true), _) | (_, (false, true)) => Some(Purpose::Demands),
        (_, (true, false)) if !any(|column| column.is_amount()) => Some(Purpose::Network),
        _ => None,
    }
}

fn no_header(sheet: &Sheet) -> ReadError {
    let message = "the file is in no format that Lightpath reads; a table needs a header that names the two ends, \
                   such as `from,to` or `source,target`, or must be a matrix of traffic";
    ReadError::new(ReadErrorKind::UnknownFormat, message).at(sheet.spot(&sheet.rows[0]))
}

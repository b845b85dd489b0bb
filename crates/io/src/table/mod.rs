//! Links, nodes, demands, risks and modes in text tables and workbooks.
//!
//! A file becomes `sheet`s of cells. `layout` tells what shape each has, `tables` what it is for, and
//! `meanings` what each column holds. Then `links`, `nodes`, `demands`, `risks`, `modes` or `matrix`
//! read it.

mod circuits;
mod column;
mod csv;
mod demands;
mod entry;
mod evidence;
mod fibres;
mod grid;
mod headerless;
mod layout;
mod link_counts;
mod link_spectrum;
mod links;
mod list;
mod matrix;
mod meanings;
mod modes;
mod nodes;
mod number;
mod risk_columns;
mod risks;
mod row_count;
mod rule_columns;
mod separator;
mod sheet;
mod sizes;
mod spaced;
mod statuses;
mod subject;
mod tables;
mod text_sheet;
mod times;
mod workbook;

pub(crate) use circuits::{circuit_sheet, read_circuits};
pub(crate) use links::add_edges;
pub(crate) use sheet::{Cell, CellKind, Row, Sheet, is_comment};
pub(crate) use spaced::words_of;
pub(crate) use tables::read;
pub(crate) use text_sheet::{bracketed_numbers, text_sheet};
pub(crate) use workbook::{flat_ods, workbook};

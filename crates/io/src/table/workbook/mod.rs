//! The visible sheets of a workbook.

mod archive;
mod book;
mod ods;
mod open;
mod xls;
mod xlsx;

pub(crate) use open::{flat_ods, workbook};

//! The largest files that the readers accept. The limits of an instance itself are in
//! [`lightpath_model::limits`].

/// Bytes in a network or traffic file.
pub const MAX_FILE_BYTES: usize = 256 << 20;
/// Bytes in a plan file.
pub const MAX_PLAN_BYTES: usize = 1 << 30;
/// Levels of brackets or elements inside one another.
pub const MAX_NESTING: usize = 100;
/// Bytes that a workbook unpacks to.
pub const MAX_UNPACKED_BYTES: usize = 64 << 20;
/// Sheets in a workbook.
pub const MAX_SHEETS: usize = 100;
/// Filled cells in a CSV file or a workbook.
pub const MAX_CELLS: usize = 5_000_000;
/// Elements in an XML file.
pub const MAX_ELEMENTS: usize = 5_000_000;
/// Attributes of one node, link or XML element.
pub const MAX_ATTRIBUTES: usize = 5_000;
/// Lines with any text in a CSV file, as many as a sheet has rows.
pub const MAX_ROWS: usize = 1 << 20;
/// Columns in a CSV file, as many as a sheet has.
pub const MAX_COLUMNS: usize = 1 << 14;

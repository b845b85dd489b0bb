//! A study as text.

mod json;
mod svg;
mod table;

pub use svg::chart;

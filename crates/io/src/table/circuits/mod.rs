//! Circuits in a table, with a row for each circuit, each path or each hop.
//!
//! `headings`, `column` and `header` tell what each column holds, and for which path. `rows` then need no layout: each gives a
//! piece of one path or of several, and the pieces with one id make up a circuit.

mod cells;
mod column;
mod header;
mod headings;
mod paths;
mod piece;
mod rows;

use self::header::Header;
use super::separator::sample;
use super::sheet::Sheet;
use super::text_sheet::{separated, stated_separator};
use crate::circuit_draft::{Circuit, Gazetteer, Lighting};
use crate::columns::{Heading, Sense};
use crate::error::Result;
use crate::place::Spot;
use crate::{ReadError, ReadErrorKind, ReadOptions, Setting, WarningKind};

/// The text as a sheet, under the separator that gives it the best header.
pub(crate) fn circuit_sheet(text: &str, names: &Gazetteer<'_>, options: &ReadOptions) -> Result<Sheet> {
    let merit = |&separator: &char| {
        let sheet = sample(text, separator);
        Header::find(&sheet, names, options).map_or(0, |header| header.known_columns())
    };
    let best = || ['|', '\t', ';', ','].into_iter().max_by_key(merit);
    separated(text, stated_separator(text).or_else(best).unwrap_or(','))
}

pub(crate) fn read_circuits(
    sheets: &[Sheet],
    names: &Gazetteer<'_>,
    lighting: &mut Lighting<'_>,
) -> Result<Vec<Circuit>> {
    let mut headers: Vec<_> =
        sheets.iter().filter_map(|sheet| Header::find(sheet, names, lighting.options)).collect();
    let all = headers.len();
    // A sheet of links or of ducts may look like one of routes.
    let is_called_so = |header: &Header<'_>| {
        let title = Heading::new(header.sheet.title());
        title.has_any(&[Sense::Service, Sense::Connections, Sense::Channels])
            || title.mentions(&["route", "path"])
    };
    let tests: [&dyn Fn(&Header<'_>) -> bool; 3] =
        [&|header| header.is_ours(), &|header| header.has_spectrum(), &is_called_so];
    for test in tests {
        if headers.iter().any(test) {
            headers.retain(test);
        }
    }
    let Some(first) = headers.first() else {
        let message = "the file holds no circuits; it needs a table with columns such as `circuit`, `route` and `wavelength`";
        return Err(ReadError::new(ReadErrorKind::Content, message).settled_by(Setting::Columns));
    };
    if headers.len() < all && !first.is_ours() {
        let titles: Vec<_> = headers.iter().map(|header| format!("\"{}\"", header.sheet.title())).collect();
        let message = format_args!("of the sheets, circuits are read from {} alone", titles.join(", "));
        lighting.warnings.add(WarningKind::Dropped, Spot::Unknown, message);
    }
    rows::circuits(headers, names, lighting)
}

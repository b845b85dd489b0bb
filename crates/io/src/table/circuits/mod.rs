//! Circuits in a table, with a row for each circuit, each path or each hop.
//!
//! `headings`, `column` and `header` tell what each column holds, and for which path. `rows` then need no layout:
//! each gives a `piece` of one path or of several, and `groups` makes a circuit of the pieces with one id.

mod cells;
mod column;
mod groups;
mod header;
mod headings;
mod paths;
mod piece;
mod rows;

use self::header::Header;
use self::headings::Field;
use super::separator::sample;
use super::sheet::Sheet;
use super::text_sheet::{separated, stated_separator};
use crate::circuit_draft::{Circuit, Gazetteer, Lighting};
use crate::columns::{Heading, Sense};
use crate::error::Result;
use crate::place::Spot;
use crate::terms::{Status, status_named};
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
    // A sheet of links or of ducts may look like one of routes.
    let is_called_so = |header: &Header<'_>| {
        let title = Heading::new(header.sheet.title());
        title.has_any(&[Sense::Service, Sense::Connections, Sense::Channels])
            || title.mentions(&["route", "path"])
            || header.rank_by_title().is_some()
    };
    let is_in_service = |header: &Header<'_>| {
        !header.sheet.title().split(' ').any(|word| status_named(word) == Some(Status::Decommissioned))
    };
    let tests: [&dyn Fn(&Header<'_>) -> bool; 4] =
        [&|header| header.is_ours(), &is_in_service, &|header| header.has_spectrum(), &is_called_so];
    let mut left_out = Vec::new();
    for test in tests {
        if headers.iter().any(test) {
            left_out.extend(headers.extract_if(.., |header| !test(header)));
        }
    }
    if headers.iter().any(|header| header.rank_by_title() == Some(0)) {
        headers.iter_mut().for_each(|header| header.rank = header.rank_by_title());
    }
    let has_hops =
        |header: &&Header<'_>| header.has(Field::Id) && header.tells_ways() && is_in_service(header);
    if let (Some(ends), Some(hops)) =
        (headers.iter().find(|header| !header.tells_ways()), left_out.iter().find(has_hops))
    {
        let [ends, hops] = [ends, hops].map(|header| header.sheet.title());
        let message = format!(
            "sheet \"{ends}\" has the circuits, and \"{hops}\" their routes; put both into one table"
        );
        return Err(ReadError::new(ReadErrorKind::Ambiguous, message));
    }
    let Some(first) = headers.first() else {
        let message = "the file holds no circuits; it needs a table with columns such as `circuit`, `route` and `wavelength`";
        return Err(ReadError::new(ReadErrorKind::Content, message).settled_by(Setting::Columns));
    };
    if !left_out.is_empty() && !first.is_ours() {
        let titles: Vec<_> = headers.iter().map(|header| format!("\"{}\"", header.sheet.title())).collect();
        let message = format_args!("of the sheets, circuits are read from {} alone", titles.join(", "));
        lighting.warnings.add(WarningKind::Dropped, Spot::Unknown, message);
    }
    rows::circuits(headers, names, lighting)
}

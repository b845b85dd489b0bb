//! The names of risks in the columns of a list.

use std::collections::{BTreeMap, HashSet};

use lightpath_model::limits::MAX_RISKS;

use super::column::Column;
use super::entry::Entry;
use super::list::{Dialect, List};
use crate::columns::{Meaning, Subject};
use crate::draft::LinkDraft;
use crate::error::Result;
use crate::lists::{Separators, items, split_column};
use crate::text::folded;
use crate::warning::Warnings;
use crate::{ColumnRole, ReadOptions, Setting, WarningKind};

/// The risks that each entry names. The ends of the `links` tell a name such as `Oslo/Voss` from a list.
pub(super) fn risks_by_entry(
    list: &List<'_>,
    entries: &[Entry<'_>],
    links: &[LinkDraft<'_>],
    options: &ReadOptions,
    warnings: &mut Warnings,
) -> Result<Vec<Vec<String>>> {
    let columns: BTreeMap<usize, &Column<'_>> =
        list.all(ColumnRole::Risks).map(|column| (column.index, column)).collect();
    check_for_marks(list)?;
    // All columns are one body of evidence, since one may name alone what another has in a list.
    let (mut places, mut texts) = (Vec::new(), Vec::new());
    for (position, entry) in entries.iter().enumerate() {
        for (cell, &column) in
            entry.row.cells.iter().filter_map(|cell| Some((cell, columns.get(&cell.column)?)))
        {
            places.push((position, column));
            texts.push(cell.usable(&column.name, entry.spot)?);
        }
    }
    let nodes: HashSet<&str> =
        links.iter().filter(|_| !texts.is_empty()).flat_map(|link| &link.ends).map(String::as_str).collect();
    let is_node = |name: &str| nodes.contains(name);
    let separators =
        options.risk_separators.as_deref().map_or(Separators::Inferred(&is_node), Separators::Stated);
    let names = split_column(&texts, separators).map_err(|unclear| {
        let (position, column) = places[unclear.cell];
        let separator = match unclear.separator.map(str::trim) {
            Some("") => "spaces".to_owned(),
            Some(sign) => format!("`{sign}`"),
            None => "some sign".to_owned(),
        };
        let (name, text) = (&column.name, unclear.text);
        let message = format!(
            "`{name}` holds \"{text}\", which may be one risk, or several with {separator} between them"
        );
        entries[position].spot.ambiguous(message).settled_by(Setting::RiskSeparators)
    })?;

    let prefixes = Prefixes::new(list);
    let mut risks = vec![Vec::new(); entries.len()];
    for (((position, column), text), names) in places.into_iter().zip(texts).zip(names) {
        let spot = entries[position].spot;
        let has_bare_comma = text.contains(',') && !text.starts_with(['[', '{', '(', '"', '\'']);
        if options.risk_separators.is_none() && (has_bare_comma || names.len() > items(text).len()) {
            let message = format_args!("\"{text}\" is read as a list of risks");
            warnings.add(WarningKind::Assumed, spot, message).settled_by(Setting::RiskSeparators);
        }
        for name in names {
            spot.push(&mut risks[position], prefixes.name(column, name), "risks", MAX_RISKS)?;
        }
    }
    Ok(risks)
}

/// Columns such as `SRLG 1` and `SRLG 2` may each stand for one risk, and mark its links.
fn check_for_marks(list: &List<'_>) -> Result<()> {
    let is_marked = |column: &&Column<'_>| {
        matches!(column.meaning, Meaning::Usual(_))
            && column.name.ends_with(|letter: char| letter.is_ascii_digit())
            && column.all_cells(|cell| ["0", "1", "x", "y", "n"].contains(&&*folded(&cell.text)))
    };
    let mut filled = list.all(ColumnRole::Risks).filter(|column| !column.samples.is_empty());
    match filled.clone().nth(1) {
        Some(column) if filled.all(|column| is_marked(&column)) => Err(list.doubt(format_args!(
            "`{0}` may mark the links of one risk; list each link's risks by name, or say risks=\"{0}\" \
             if its cells are names",
            column.name
        ))),
        _ => Ok(()),
    }
}

/// Duct 1 is not cable 1, so in a table with several sorts of risk each name gets its sort before it.
struct Prefixes {
    has_several_sorts: bool,
    /// Under headings such as "Duct" and "Also shares trench", a "D1" is more likely one thing than two.
    spares_words: bool,
}

impl Prefixes {
    fn new(list: &List<'_>) -> Self {
        let sorts: HashSet<&str> = list.all(ColumnRole::Risks).map(sort_of).collect();
        let is_unusual =
            |column: &Column<'_>| !matches!(column.heading.meaning(Subject::Link), Meaning::Usual(_));
        Self {
            has_several_sorts: sorts.len() > 1 && list.dialect != Dialect::Attributes,
            spares_words: list.all(ColumnRole::Risks).any(is_unusual),
        }
    }

    fn name(&self, column: &Column<'_>, name: &str) -> String {
        let is_spared = self.spares_words && name.contains(char::is_alphabetic);
        if self.has_several_sorts && !is_spared {
            format!("{} {name}", sort_of(column))
        } else {
            name.to_owned()
        }
    }
}

fn sort_of<'c>(column: &'c Column<'_>) -> &'c str {
    column.heading.risk_word().unwrap_or("risk")
}

//! What the cells of a column say of its meaning. They bear a heading out, or speak where it does not.

use super::column::Column;
use super::link_counts::{is_size, spacing_in};
use super::number::states_bit_rate;
use super::sheet::Cell;
use crate::columns::{Heading, Meaning, Sense, Subject};
use crate::spectrum::{OpticalBand, is_range_of_light, names_spectrum};
use crate::terms::{protection_named, status_in, status_named};
use crate::text::plain;
use crate::units::{gbps_per, hours_in, hours_per, km_per, number};
use crate::{ColumnRole, Status};

/// The cells of an unknown column that are searched for a sign of something else.
const LOOKED_AT: usize = 20;

/// `has_numbering` tells that the options say what bare numbers of channels mean.
pub(super) fn in_the_light_of_cells(column: &Column<'_>, subject: Subject, has_numbering: bool) -> Meaning {
    let has_amounts = column.samples.iter().any(|cell| cell.is_amount() || states_bit_rate(cell));
    let is_unit = |cell: &Cell| {
        if subject == Subject::Link { km_per(&cell.text) } else { gbps_per(&cell.text) }.is_some()
    };
    let heading = &column.heading;
    let meaning = match column.meaning {
        Meaning::Worded(ColumnRole::Unit) if !column.any_cell(is_unit) => Meaning::Other,
        // "Direction" may also be east and west.
        Meaning::Worded(ColumnRole::TwoWay)
            if column.all_cells(|cell| cell.is_two_way().is_none())
                && !heading.mentions(&["bidir", "duplex", "twoway"]) =>
        {
            Meaning::Other
        }
        Meaning::Usual(ColumnRole::Risks) | Meaning::Worded(ColumnRole::Risks) => of_risks(column),
        Meaning::Usual(ColumnRole::Rate) if !column.samples.iter().all(|cell| cell.is_number()) => {
            Meaning::Usual(ColumnRole::Traffic)
        }
        Meaning::Worded(ColumnRole::Traffic) if subject == Subject::Link => Meaning::MAYBE_CAPACITY,
        // "Availability" may also head "Available" and "Planned".
        Meaning::Worded(ColumnRole::Availability)
            if !has_amounts && column.any_cell(|cell| status_in(&cell.text, None).is_some()) =>
        {
            Meaning::Worded(ColumnRole::Status)
        }
        // "In service" may also head dates.
        Meaning::Worded(ColumnRole::Status)
            if heading.marked_status() == Some(Status::InService)
                && column.all_cells(|cell| status_in(&cell.text, None).is_none()) =>
        {
            Meaning::Other
        }
        // "Protection" may also head routes, or the names of other services.
        Meaning::Worded(ColumnRole::Protection)
            if column.all_cells(|cell| protection_named(&cell.text).is_none())
                && !heading.is_plainly_protection() =>
        {
            Meaning::Other
        }
        Meaning::Worded(ColumnRole::Length | ColumnRole::Weight | ColumnRole::MaxLatency) if !has_amounts => {
            Meaning::Other
        }
        Meaning::Worded(ColumnRole::Count) if heading.gbps_each.is_some() => column.meaning,
        Meaning::Worded(ColumnRole::Count) if column.all_cells(states_bit_rate) => {
            Meaning::Worded(ColumnRole::Traffic)
        }
        Meaning::Worded(ColumnRole::Traffic | ColumnRole::Count) if !has_amounts && column.unit.is_none() => {
            Meaning::Other
        }
        Meaning::Worded(ColumnRole::Spacing) if !column.any_cell(|cell| spacing_in(cell).is_some()) => {
            Meaning::Other
        }
        Meaning::Worded(ColumnRole::Wavelengths) => of_spectrum(column),
        // "Used channels: 12" may be twelve of them, or number 12.
        Meaning::Worded(ColumnRole::Unavailable)
            if heading.has(Sense::Occupied)
                && !(has_numbering || heading.has(Sense::Itu))
                && column.all_cells(|cell| number(&cell.text).is_some() && !names_spectrum(&cell.text)) =>
        {
            Meaning::MAYBE_IN_USE
        }
        doubt if doubt == Meaning::MAYBE_SIZE && !has_amounts => Meaning::Other,
        Meaning::Doubtful(..) if column.all_cells(|cell| is_among(cell, NO)) => Meaning::Other,
        meaning => meaning,
    };
    let is_unknown = meaning == Meaning::Other && column.preset.is_none() && !column.samples.is_empty();
    if is_unknown { by_cells_alone(column, subject).unwrap_or(meaning) } else { meaning }
}

/// What a column holds whose heading says nothing that a plan depends on.
fn by_cells_alone(column: &Column<'_>, subject: Subject) -> Option<Meaning> {
    let first = || column.samples.iter().take(LOOKED_AT);
    let heading = &column.heading;
    let is_in_use = heading.has_any(&[Sense::Occupied, Sense::Unavailable]);
    let is_light =
        |cell: &&Cell| names_spectrum(&cell.text) && (is_in_use || plain(&cell.text).ends_with("thz"));
    match subject {
        Subject::Link if first().any(|cell| names_a_risk(cell)) => Some(Meaning::MAYBE_RISKS),
        Subject::Link if column.all_cells(names_bands) => Some(Meaning::Worded(ColumnRole::Band)),
        Subject::Link if first().any(is_light) => Some(Meaning::MAYBE_SPECTRUM),
        Subject::Link if heading.has_word("sla") && column.all_cells(is_availability) => {
            Some(Meaning::Worded(ColumnRole::Availability))
        }
        Subject::Link
            if heading.mentions(&["repair", "restor"])
                && column.all_cells(|cell| hours_in(&cell.text).or(hours_per(unit_in(cell))).is_some()) =>
        {
            Some(Meaning::Worded(ColumnRole::Mttr))
        }
        Subject::Link
            if heading.has_no_known_word() && column.all_cells(|cell| km_per(unit_in(cell)) >= Some(1.0)) =>
        {
            Some(Meaning::Worded(ColumnRole::Length))
        }
        Subject::Link | Subject::Node
            if heading.mentions(&["decommission", "retire", "cease", "stillleg"])
                && !column.all_cells(|cell| is_among(cell, NO)) =>
        {
            Some(Meaning::Doubtful("what is no longer in service, which a column `Status` would tell", &[]))
        }
        Subject::Link => as_status(column, |status| status != Status::InService),
        Subject::Demand
            if heading.names_a_channel()
                && column.all_cells(|cell| heading.has(Sense::Itu) || names_spectrum(&cell.text)) =>
        {
            Some(Meaning::Doubtful(
                "the channel of a circuit that is in service, and no demand can ask for one",
                &[],
            ))
        }
        Subject::Demand => {
            as_protection(column).or_else(|| as_status(column, |status| status == Status::Decommissioned))
        }
        Subject::Node => as_status(column, |status| status != Status::InService),
        _ => None,
    }
}

/// A column of nothing but statuses is read if its heading may mean that. Any other that has one is in doubt.
fn as_status(column: &Column<'_>, matters: fn(Status) -> bool) -> Option<Meaning> {
    let status = |cell: &Cell| status_named(&cell.text).filter(|_| cell.text.len() > 2);
    let is_plain = |cell: &Cell| {
        ["decom", "planned", "ceased", "retired"].iter().any(|word| plain(&cell.text).starts_with(word))
    };
    let mut telling = column.samples.iter().filter(|cell| status(cell).is_some_and(matters)).peekable();
    telling.peek()?;
    let may_be_status = column.heading.words_are_among(&["state", "estado", "phase", "stage", "condition"]);
    let are_all = column.all_cells(|cell| status(cell).is_some())
        && column.any_cell(|cell| status(cell) == Some(Status::InService));
    if may_be_status {
        Some(Meaning::Worded(ColumnRole::Status))
    } else {
        (are_all || telling.any(|cell| is_plain(cell)))
            .then_some(Meaning::Doubtful("what is in service", &[ColumnRole::Status]))
    }
}

/// "Yes", "shared" and "hot" may be said of anything, but not "1+1" or "SNCP".
fn as_protection(column: &Column<'_>) -> Option<Meaning> {
    let is_scheme = |cell: &Cell| {
        let text = cell.text.to_lowercase();
        ["1+", "1:1", "1:n", "snc", "olp", "protected", "restoration"].iter().any(|sign| text.contains(sign))
            && protection_named(&text).is_some()
    };
    column.any_cell(is_scheme).then_some(Meaning::MAYBE_PROTECTION)
}

/// "Channels" and "Spectrum (THz)" may head how much a link has, which parts, or its bands.
fn of_spectrum(column: &Column<'_>) -> Meaning {
    let heading = &column.heading;
    let is_free = heading.mentions(&[
        "free",
        "avail",
        "usable",
        "spare",
        "frei",
        "verfugbar",
        "libre",
        "liber",
        "disponib",
    ]);
    let is_amount = |cell: &Cell| {
        let is_pair = is_free && !heading.has_spectral_unit() && cell.text.contains(',');
        is_size(cell)
            && !is_pair
            && !(names_spectrum(&cell.text) && heading.has_spectral_unit() && !heading.has_word("ghz"))
    };
    let lists_channels = is_free && heading.has(Sense::Itu) && !heading.counts();
    if column.all_cells(|cell| is_range_of_light(&cell.text)) || lists_channels {
        Meaning::Worded(ColumnRole::Available)
    } else if heading.has_word("nm") && !is_free {
        // The wavelength at which its loss is measured.
        Meaning::Other
    } else if column.all_cells(is_amount) && (heading.has(Sense::Slots) || !heading.has(Sense::Frequency)) {
        column.meaning
    } else if is_free && !column.samples.is_empty() {
        Meaning::Worded(ColumnRole::Available)
    } else if heading.has(Sense::Slots) && column.all_cells(|cell| OpticalBand::listed(&cell.text).is_some())
    {
        Meaning::Worded(ColumnRole::Band)
    } else {
        Meaning::MAYBE_SPECTRUM
    }
}

/// What follows the number that a cell starts with.
fn unit_in(cell: &Cell) -> &str {
    if cell.is_amount() { cell.text.trim_start_matches(|letter: char| !letter.is_alphabetic()) } else { "" }
}

/// A lone "C" may be anything.
fn names_bands(cell: &Cell) -> bool {
    cell.text.len() > 2 && OpticalBand::listed(&cell.text).is_some()
}

fn is_availability(cell: &Cell) -> bool {
    let share = number(&cell.text.trim_end_matches('%').replace(',', "."));
    share.is_some_and(|share| (0.9..1.0).contains(&share) || (90.0..100.0).contains(&share))
}

const NO: &str = "no false nein non";
const YES_OR_GRADE: &str = "yes true ja oui si sí high medium low";
const MARKS: &str = "0 1 y n x";

fn is_among(cell: &Cell, words: &str) -> bool {
    words.split(' ').any(|word| cell.text.eq_ignore_ascii_case(word))
}

/// A column may say whether there is a risk, or how great it is, without saying which links share it.
fn of_risks(column: &Column<'_>) -> Meaning {
    // Under "SRLG" or "Duct no.", a 1 is an id. Under "In shared trench" it is a mark.
    let has_ids = !column.is_worded()
        || column.heading.has_any(&[Sense::Identifier, Sense::Number])
        || ["item", "value", "list"].iter().any(|word| column.heading.has_word(word));
    let is_no_name = |cell: &Cell| {
        let is_share = cell.text.ends_with('%')
            || (cell.text.starts_with("0.") && cell.text != "0.0" && cell.is_number());
        is_among(cell, NO) || is_among(cell, YES_OR_GRADE) || is_share || (!has_ids && is_among(cell, MARKS))
    };
    if column.all_cells(|cell| is_among(cell, NO)) {
        Meaning::Other
    } else if column.all_cells(is_no_name) {
        Meaning::MAYBE_RISKS
    } else {
        column.meaning
    }
}

/// Whether it reads like "Duct 7".
fn names_a_risk(cell: &Cell) -> bool {
    cell.text.contains(|letter: char| letter.is_ascii_digit()) && {
        let words = Heading::new(&cell.text);
        words.has(Sense::Risk) && words.has_only(&[Sense::Risk, Sense::Sharing])
    }
}

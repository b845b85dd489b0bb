//! Numbers as people write them, with a decimal point or comma and with marks between thousands.

use super::sheet::{Cell, CellKind, Sheet};
use crate::error::Result;
use crate::place::Spot;
use crate::traffic::Volume;
use crate::units::{gbps_of_signal, gbps_per, number};
use crate::{ReadOptions, Setting};

/// How one table writes its numbers.
#[derive(Clone, Copy)]
pub(super) struct Notation {
    /// The decimal mark, if the table or the options settle it.
    mark: Option<char>,
    is_stated: bool,
    /// Whether `1.234` is a little more than one where nothing says otherwise.
    expects_point: bool,
}

impl Notation {
    /// Learns the decimal mark from the cells that hold numbers.
    pub(super) fn of<'c>(
        sheet: &Sheet,
        cells: impl Iterator<Item = &'c Cell>,
        options: &ReadOptions,
    ) -> Self {
        let texts = cells.filter(|cell| cell.kind == CellKind::Text).map(|cell| split_unit(&cell.text).0);
        let mut marks = texts.filter_map(|text| match [read(text, '.'), read(text, ',')] {
            [Some(_), None] => Some('.'),
            [None, Some(_)] => Some(','),
            _ => None,
        });
        let first = marks.next();
        let is_mixed = marks.any(|mark| Some(mark) != first);
        let stated = options.decimal_comma.map(|is_comma| if is_comma { ',' } else { '.' });
        Self {
            mark: stated.or(first.filter(|_| !is_mixed)),
            is_stated: stated.is_some(),
            expects_point: sheet.expects_point && !is_mixed,
        }
    }

    pub(super) fn decimal_mark(self) -> Option<char> {
        self.mark
    }

    /// The number in a cell, and what `unit_of` makes of the unit behind it, if it has one.
    pub(super) fn number(
        self,
        cell: &Cell,
        field: &str,
        spot: Spot<'_>,
        unit_of: fn(&str) -> Option<f64>,
    ) -> Result<(f64, Option<f64>)> {
        let whole = cell.usable(field, spot)?;
        let refused = || spot.error(format_args!("`{field}` is \"{whole}\", but must be a number"));
        if cell.kind == CellKind::Number {
            return Ok((number(whole).ok_or_else(refused)?, None));
        }
        let (text, unit) = split_unit(whole);
        let unit = if unit.is_empty() { None } else { Some(unit_of(unit).ok_or_else(refused)?) };
        let value = match (read(text, '.'), read(text, ','), self.mark) {
            (.., Some(mark)) if self.is_stated => read(text, mark),
            (Some(point), Some(comma), mark) if point != comma => Some(match mark {
                Some(',') => comma,
                Some(_) => point,
                None if self.expects_point && text.contains('.') => point,
                None => {
                    let message = format!("`{field}` is \"{whole}\", which may be {point} or {comma}");
                    return Err(spot.ambiguous(message).settled_by(Setting::DecimalComma));
                }
            }),
            (point, comma, _) => point.or(comma),
        };
        Ok((value.ok_or_else(refused)?, unit))
    }

    /// The services in a cell such as `250`, `100GE` or `2x100G + OTU2`, each with how many there are.
    /// `unit` is that of a bare number.
    pub(super) fn traffic(
        self,
        cell: &Cell,
        field: &str,
        spot: Spot<'_>,
        unit: Option<f64>,
    ) -> Result<Vec<(f64, Volume)>> {
        let mut services = Vec::new();
        for (count, size) in self::services(cell.usable(field, spot)?) {
            let volume = match gbps_of_signal(size) {
                Some(gbps) => Volume::Gbps(gbps),
                None => {
                    let size = Cell { text: size.to_owned(), ..*cell };
                    let (amount, own_unit) = self.number(&size, field, spot, gbps_behind_a_number)?;
                    Volume::new(amount, own_unit.or(unit))
                }
            };
            services.push((count, volume));
        }
        Ok(services)
    }
}

/// Whether a cell is a bit rate by itself, with no heading to say so.
pub(super) fn states_bit_rate(cell: &Cell) -> bool {
    services(&cell.text).into_iter().all(|(_, size)| {
        let (digits, unit) = split_unit(size);
        let is_number = read(digits, '.').or(read(digits, ',')).is_some();
        // "5m" and "2t" may be anything.
        gbps_of_signal(size).is_some() || (is_number && gbps_per(unit).is_some())
    })
}

fn gbps_behind_a_number(unit: &str) -> Option<f64> {
    match unit {
        "M" => Some(1e-3),
        "T" | "TE" | "TbE" => Some(1e3),
        _ => gbps_per(unit),
    }
}

/// The count and the size of each term of a sum.
fn services(text: &str) -> Vec<(f64, &str)> {
    // The plus of `2e+3` or `+5` is part of a number.
    let is_sum = text.split('+').all(|term| term.contains(char::is_alphabetic));
    if is_sum { text.split('+').map(counted).collect() } else { vec![counted(text)] }
}

/// 4 and "100G" for `4x100G`, `100G LAN x 4` or `4*100GBASE-LR4`.
fn counted(term: &str) -> (f64, &str) {
    let count_of = |text: &str| text.trim().parse::<u32>().ok().map(f64::from);
    let (count, size) = match term.split_once(['x', 'X', '×', '*']) {
        Some((first, second)) => match (count_of(first), count_of(second)) {
            (Some(count), _) => (count, second),
            (None, Some(count)) => (count, first),
            (None, None) => (1.0, term),
        },
        None => (1.0, term),
    };
    let small = size.to_ascii_lowercase();
    let medium = ["base", " eth", " lan", " wan"].iter().filter_map(|medium| small.find(medium)).min();
    (count, size[..medium.filter(|&offset| offset > 0).unwrap_or(size.len())].trim())
}

fn split_unit(text: &str) -> (&str, &str) {
    let (digits, unit) = text.split_at(text.trim_end_matches(|letter: char| !letter.is_ascii_digit()).len());
    (digits, unit.trim_start_matches(['.', ',']).trim())
}

/// The number that `text` is with this decimal mark, if it is one.
fn read(text: &str, mark: char) -> Option<f64> {
    let (sign, text) = match text.strip_prefix(['-', '\u{2212}']) {
        Some(rest) => ("-", rest),
        None => ("", text.strip_prefix('+').unwrap_or(text)),
    };
    let (text, exponent) = text.split_at(text.find(['e', 'E']).unwrap_or(text.len()));
    let (whole, fraction) = text.split_once(mark).unwrap_or((text, ""));
    let groups: Vec<&str> = whole.split(['.', ',', ' ', '\u{202F}', '\u{2009}', '\'', '\u{2019}']).collect();
    let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let is_grouped = (1..=3).contains(&groups[0].len())
        && !groups[0].starts_with('0')
        && exponent.is_empty()
        && groups[1..].iter().all(|group| group.len() == 3);
    let is_number = groups.iter().all(|group| is_digits(group))
        && is_digits(fraction)
        && (groups.len() == 1 || is_grouped);
    is_number.then(|| number(&format!("{sign}{}.{fraction}{exponent}", groups.concat()))).flatten()
}

//! Numbers and units as foreign files spell them.

use lightpath_model::Pool;

use crate::error::Result;
use crate::place::Spot;
use crate::text::plain;

/// A finite number in the notation of programs.
pub(crate) fn number(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|number: &f64| number.is_finite())
}

/// The Gbit/s in one of this unit.
pub(crate) fn gbps_per(unit: &str) -> Option<f64> {
    let (is_bytes, unit) = (may_be_bytes(unit), plain(unit));
    let prefixes = [("kilo", 1e-6), ("mega", 1e-3), ("giga", 1.0), ("tera", 1e3)];
    let letters = [("k", 1e-6), ("m", 1e-3), ("g", 1.0), ("t", 1e3), ("", 1e-9)];
    let (rest, factor) = prefixes
        .into_iter()
        .chain(letters)
        .find_map(|(prefix, factor)| Some((unit.strip_prefix(prefix)?, factor)))?;
    let per_second = ["", "s", "ps", "sec", "persec", "persecond"];
    let is_bit_rate = ["bits", "bit", "b"]
        .iter()
        .filter_map(|bit| rest.strip_prefix(bit))
        .any(|time| per_second.contains(&time));
    let is_ethernet = ["g", "ge", "gbe", "gig", "gige"].contains(&&*unit);
    ((is_bit_rate && unit != "b" && !is_bytes) || is_ethernet).then_some(factor)
}

/// Whether the text has a unit such as `GB/s`, which is bytes by the book and bits in loose writing.
pub(crate) fn may_be_bytes(text: &str) -> bool {
    text.match_indices('B').any(|(offset, _)| {
        let (mut before, after) = (text[..offset].chars().rev(), &text[offset + 1..]);
        let has_prefix = before.next().is_some_and(|letter| "kKMGT".contains(letter))
            && !before.next().is_some_and(char::is_alphabetic);
        let ends_there = !after.starts_with(char::is_alphabetic) && !after.starts_with("/S");
        has_prefix && (ends_there || after.starts_with("ps") || after.starts_with("yte"))
    })
}

/// The Gbit/s of a signal that is known by its name, such as `OTU4` or `STM-64`. Those of OTN are the
/// round figures of their payloads.
pub(crate) fn gbps_of_signal(name: &str) -> Option<f64> {
    let name = plain(&name[..name.floor_char_boundary(20)]);
    let level = |prefixes: &[&str]| prefixes.iter().find_map(|prefix| name.strip_prefix(prefix));
    let times = |prefixes, gbps: f64| {
        Some(f64::from(level(prefixes)?.trim_end_matches('c').parse::<u16>().ok()?) * gbps)
    };
    match level(&["otu", "odu"]) {
        Some("0") => Some(1.25),
        Some("1") => Some(2.5),
        Some("2" | "2e") => Some(10.0),
        Some("3") => Some(40.0),
        Some("4") => Some(100.0),
        Some(_) => times(&["otuc", "oduc"], 100.0),
        None if ["gbe", "gige"].contains(&&*name) => Some(1.0),
        None => times(&["stm"], 0.155_52).or(times(&["oc", "sts"], 0.051_84)),
    }
}

/// The kilometres in one of this unit.
pub(crate) fn km_per(unit: &str) -> Option<f64> {
    match plain(unit).trim_end_matches('s') {
        "km" | "kilometre" | "kilometer" => Some(1.0),
        "m" | "metre" | "meter" => Some(1e-3),
        "mi" | "mile" => Some(1.609_344),
        _ => None,
    }
}

pub(crate) const HOURS_A_YEAR: f64 = 8760.0;

/// The hours in one of this unit.
pub(crate) fn hours_per(unit: &str) -> Option<f64> {
    match plain(unit).trim_end_matches('s') {
        "sec" | "second" => Some(1.0 / 3600.0),
        "min" | "minute" | "minuten" | "minuto" | "minuti" => Some(1.0 / 60.0),
        "h" | "hr" | "hour" | "std" | "stunde" | "stunden" | "heure" | "hora" | "ore" | "uur" | "小时" => {
            Some(1.0)
        }
        "d" | "day" | "tage" | "tagen" | "jour" | "dia" | "día" | "giorni" | "dagen" | "天" => Some(24.0),
        "week" | "wochen" | "semaine" | "semana" => Some(168.0),
        "month" | "monat" | "monate" | "moi" | "mese" => Some(730.0),
        "y" | "yr" | "year" | "annum" | "jahr" | "jahre" | "an" | "annee" | "année" | "ano" | "año"
        | "anno" | "anni" | "jaar" | "年" => Some(HOURS_A_YEAR),
        _ => None,
    }
}

/// The hours in a duration of several parts, such as `4:30`, `1d 12h`, `2 days 04:00:00` or `PT4H30M`.
pub(crate) fn hours_in(duration: &str) -> Option<f64> {
    let text = duration.trim().to_lowercase();
    let iso =
        text.strip_prefix('p').filter(|rest| !rest.split('t').next().is_some_and(|days| days.contains('m')));
    let mut rest = iso.map_or(text.clone(), |parts| parts.replace('t', " "));
    let (mut hours, mut parts) = (0.0, usize::from(iso.is_some()));
    if let Some(colon) = rest.find(':') {
        let clock = rest.split_off(rest[..colon].rfind(' ').map_or(0, |space| space + 1));
        let fields: Vec<f64> =
            clock.trim_end_matches([' ', 'h']).split(':').map(number).collect::<Option<_>>()?;
        if fields.len() > 3
            || fields.iter().any(|field| field.is_sign_negative())
            || fields[1..].iter().any(|&field| field >= 60.0)
        {
            return None;
        }
        (hours, parts) = (fields.iter().rev().fold(0.0, |smaller, field| field + smaller / 60.0), 2);
    }
    let (mut rest, mut last_unit) = (rest.trim_end_matches([' ', ',']).trim_start(), f64::INFINITY);
    while !rest.is_empty() {
        let (digits, after) =
            rest.split_at(rest.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(rest.len()));
        let (unit, after) = after.split_at(after.find(|c: char| c.is_ascii_digit()).unwrap_or(after.len()));
        let factor = match unit.trim_matches([' ', ',']) {
            "m" => 1.0 / 60.0,
            // As in `4h30`.
            "" if last_unit == 1.0 => 1.0 / 60.0,
            "s" => 1.0 / 3600.0,
            unit => hours_per(unit)?,
        };
        if factor >= last_unit {
            return None;
        }
        (hours, parts, last_unit, rest) = (hours + number(digits)? * factor, parts + 1, factor, after);
    }
    (parts > 1).then_some(hours)
}

/// The GHz in one of this unit.
pub(crate) fn ghz_per(unit: &str) -> Option<f64> {
    match &*plain(unit) {
        "ghz" => Some(1.0),
        "thz" => Some(1e3),
        _ => None,
    }
}

/// The weight of one of this unit of offered traffic.
pub(crate) fn weight_per(unit: &str) -> Option<f64> {
    match &*unit.to_lowercase() {
        "%" => Some(0.01),
        "e" | "erl" | "erlang" | "erlangs" => Some(1.0),
        _ => None,
    }
}

/// What [`pool_named`] takes, for messages.
pub(crate) const POOL_WORDS: &str = "yes, no or a whole number";

/// The regenerators that a number or a word gives a node.
pub(crate) fn pool_named(word: &str) -> Option<Pool> {
    match &*word.trim().to_lowercase() {
        "yes" | "y" | "x" | "true" | "any" | "unlimited" | "inf" | "∞" => Some(Pool::Unlimited),
        "no" | "n" | "false" => Some(Pool::NONE),
        other => {
            let is_count = |count: &f64| count.fract() == 0.0 && (0.0..=u32::MAX.into()).contains(count);
            number(other).filter(is_count).map(|count| Pool::AtMost(count as u32))
        }
    }
}

/// Rounds away the noise that sums and changes of unit leave in a length.
pub(crate) fn to_millimetres(km: f64) -> f64 {
    (km * 1e6).round() / 1e6
}

/// Whether people write this for "nothing".
pub(crate) fn is_blank(text: &str) -> bool {
    ["", "-", "--", "\u{2013}", "\u{2014}", "n/a", "na", "nan", "none", "null"]
        .iter()
        .any(|blank| text.eq_ignore_ascii_case(blank))
}

/// The number in the field `name`.
pub(crate) fn number_in(name: &str, text: &str, spot: Spot<'_>) -> Result<f64> {
    number(text).ok_or_else(|| spot.error(format_args!("`{name}` is \"{text}\", but must be a number")))
}

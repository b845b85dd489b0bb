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

/// The hours in one of this unit.
pub(crate) fn hours_per(unit: &str) -> Option<f64> {
    match plain(unit).trim_end_matches('s') {
        "min" | "minute" => Some(1.0 / 60.0),
        "h" | "hr" | "hour" | "std" => Some(1.0),
        "d" | "day" => Some(24.0),
        "week" => Some(168.0),
        "month" => Some(730.0),
        "y" | "yr" | "year" => Some(8760.0),
        _ => None,
    }
}

/// The GHz in one of this unit.
pub(crate) fn ghz_per(unit: &str) -> Option<f64> {
    (plain(unit) == "ghz").then_some(1.0)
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

//! Numbers and units as foreign files spell them.

use crate::error::Result;
use crate::place::Spot;
use crate::text::plain;

/// A finite number in the notation of programs.
pub(crate) fn number(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|number: &f64| number.is_finite())
}

/// The Gbit/s in one of this unit.
pub(crate) fn gbps_per(unit: &str) -> Option<f64> {
    let unit = plain(unit);
    let prefixes = [("kilo", 1e-6), ("mega", 1e-3), ("giga", 1.0), ("tera", 1e3)];
    let letters = [("k", 1e-6), ("m", 1e-3), ("g", 1.0), ("t", 1e3), ("", 1e-9)];
    let (rest, factor) = prefixes
        .into_iter()
        .chain(letters)
        .find_map(|(prefix, factor)| Some((unit.strip_prefix(prefix)?, factor)))?;
    let per_second = ["bps", "bs", "bit", "bits", "bitss", "bitps", "bitsec", "bitpersec", "bitpersecond"];
    (per_second.contains(&rest) || unit == "g").then_some(factor)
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

/// Rounds away the noise that sums and changes of unit leave in a length.
pub(crate) fn to_millimetres(km: f64) -> f64 {
    (km * 1e6).round() / 1e6
}

/// What follows one of the `stems` in a [plain] name: nothing, or a unit.
pub(crate) fn unit_after<'a>(name: &'a str, stems: &[&str]) -> Option<&'a str> {
    let unit = stems.iter().find_map(|stem| name.strip_prefix(stem))?;
    Some(unit.strip_prefix("in").filter(|unit| !unit.is_empty()).unwrap_or(unit))
}

/// If a [plain] name is that of a link's length: the kilometres in its unit, where it has one.
pub(crate) fn length_name(name: &str) -> Option<Option<f64>> {
    let name = unit_after(name, &["link", "fibre", "fiber", "span", "route", "cable"]).unwrap_or(name);
    match unit_after(name, &["length", "distance", "dist", "len"]) {
        Some("") => Some(None),
        Some(unit) => km_per(unit).map(Some),
        None => km_per(name).filter(|_| name != "m" && name != "ms").map(Some),
    }
}

/// If a [plain] name is that of the ducts or other risks of a link: its word for them.
pub(crate) fn risk_name(name: &str) -> Option<&'static str> {
    let words = ["duct", "cable", "conduit", "trench", "srlg", "srg", "sharedrisk", "risk"];
    let endings = ["", "id", "name", "no", "number", "group", "groupid", "linkgroup", "ref", "code"];
    let name = name.trim_end_matches(|letter: char| letter.is_ascii_digit() || letter == 's');
    words.into_iter().find(|word| name.strip_prefix(word).is_some_and(|rest| endings.contains(&rest)))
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

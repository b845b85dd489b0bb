//! The headings that need no interpreting, whatever their cells hold.

use std::sync::LazyLock;

use super::role::ColumnRole;
use crate::units::{gbps_per, km_per};

/// The role of a heading without its case, spaces and signs, and the factor of its unit.
pub(super) fn usual_role(name: &str) -> Option<(ColumnRole, Option<f64>)> {
    let counts =
        ["count", "connections", "lightpaths", "wavelengths", "lambdas", "channels", "quantity", "qty"];
    let role = match name {
        "id" | "link" | "linkid" | "edge" | "edgeid" | "demandid" | "requestid" | "serviceid" | "nodeid"
        | "siteid" => ColumnRole::Id,
        "name" | "label" | "linkname" | "demandname" | "node" | "nodename" | "site" | "sitename" | "city" => {
            ColumnRole::Name
        }
        "cost" | "linkcost" => ColumnRole::Cost,
        "failureweight" => ColumnRole::FailureWeight,
        "unavailable" => ColumnRole::Unavailable,
        "rate" => ColumnRole::Rate,
        "mcfp" => ColumnRole::Mcfp,
        "lon" | "long" | "lng" | "longitude" => ColumnRole::Longitude,
        "lat" | "latitude" => ColumnRole::Latitude,
        "x" => ColumnRole::X,
        "y" => ColumnRole::Y,
        "type" | "nodetype" | "sitetype" => ColumnRole::SiteType,
        // GNPy's name, which is in Gbit/s.
        "pathbandwidth" => return Some((ColumnRole::Traffic, Some(1.0))),
        _ if counts.contains(&after(name, &["numberof", "noof", "num"]).unwrap_or(name)) => ColumnRole::Count,
        _ if is_risks(name) => ColumnRole::Risks,
        _ => {
            let length = length_unit(name).map(|unit| (ColumnRole::Length, unit));
            return length.or_else(|| Some((ColumnRole::Traffic, traffic_unit(name)?)));
        }
    };
    Some((role, None))
}

/// What follows one of the `stems`: nothing, or a unit.
fn after<'a>(name: &'a str, stems: &[&str]) -> Option<&'a str> {
    let unit = stems.iter().find_map(|stem| name.strip_prefix(stem))?;
    Some(unit.strip_prefix("in").filter(|unit| !unit.is_empty()).unwrap_or(unit))
}

fn is_risks(name: &str) -> bool {
    let words = ["duct", "cable", "conduit", "trench", "srlg", "srg", "sharedrisk", "risk"];
    let endings = ["", "id", "name", "no", "number", "group", "groupid", "linkgroup", "ref", "code"];
    let name = name.trim_end_matches(|letter: char| letter.is_ascii_digit() || letter == 's');
    words.into_iter().any(|word| name.strip_prefix(word).is_some_and(|rest| endings.contains(&rest)))
}

/// If the name is that of a length: the kilometres in its unit, where it has one.
fn length_unit(name: &str) -> Option<Option<f64>> {
    let name = after(name, &["link", "fibre", "fiber", "span", "route", "cable"]).unwrap_or(name);
    match after(name, &["length", "distance", "dist", "len"]) {
        Some("") => Some(None),
        Some(unit) => km_per(unit).map(Some),
        None => km_per(name).filter(|_| name != "m" && name != "ms").map(Some),
    }
}

/// If the name is that of an amount of traffic: the Gbit/s in its unit, where it has one.
fn traffic_unit(name: &str) -> Option<Option<f64>> {
    static STEMS: LazyLock<Vec<&str>> = LazyLock::new(|| {
        let stems = "offeredtraffic traffic demandvalue demands demand bandwidth bw volume amount value load \
                     bitrate datarate rate capacity";
        stems.split_whitespace().collect()
    });
    match after(name, &STEMS) {
        Some("") => Some(None),
        unit => gbps_per(unit.unwrap_or(name)).filter(|_| name != "g").map(Some),
    }
}

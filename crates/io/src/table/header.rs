//! What the names in a header row mean.

use super::sheet::{Cell, Row};
use crate::text::plain;
use crate::units::{gbps_per, length_name, risk_name, unit_after};

/// Names for the two ends of a link or a demand, the likeliest first.
const ENDS: &[[&str; 2]] = &[
    ["from", "to"],
    ["source", "target"],
    ["source", "destination"],
    ["source", "dest"],
    ["source", "sink"],
    ["src", "dst"],
    ["src", "dest"],
    ["origin", "destination"],
    ["ingress", "egress"],
    ["a", "b"],
    ["a", "z"],
    ["1", "2"],
    ["start", "end"],
    ["u", "v"],
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Meaning {
    From,
    To,
    Id,
    Name,
    /// With the kilometres in its unit.
    Length(Option<f64>),
    Cost,
    FailureWeight,
    /// With its word for them.
    Risks(&'static str),
    Count,
    /// With the Gbit/s in its unit.
    Traffic(Option<f64>),
    Rate,
    Mcfp,
    Longitude,
    Latitude,
    X,
    Y,
    Other,
}

#[derive(Clone)]
pub(super) struct Column<'s> {
    pub(super) index: usize,
    pub(super) name: &'s str,
    pub(super) meaning: Meaning,
}

impl Column<'_> {
    /// Whether only a list of links would have it.
    pub(super) fn suggests_links(&self) -> bool {
        matches!(
            self.meaning,
            Meaning::Length(_) | Meaning::Cost | Meaning::FailureWeight | Meaning::Risks(_)
        )
    }

    pub(super) fn is_amount(&self) -> bool {
        matches!(self.meaning, Meaning::Count | Meaning::Traffic(_))
    }

    /// Whether only a list of demands would have it: a link too can have a bandwidth, or wavelengths.
    pub(super) fn suggests_demands(&self) -> bool {
        let name = plain(self.name);
        let words = ["count", "connections", "lightpaths", "traffic", "demand"];
        self.meaning == Meaning::Mcfp || (self.is_amount() && words.iter().any(|word| name.contains(word)))
    }
}

/// The columns of a row, unless it is plainly no header.
pub(super) fn columns(row: &Row) -> Option<Vec<Column<'_>>> {
    const WIDEST: usize = 1000;
    let is_data = row.cells.len() <= 3 && row.cells.iter().any(Cell::is_numeric);
    if is_data || row.cells.len() > WIDEST {
        return None;
    }
    let names: Vec<String> = row.cells.iter().map(|cell| plain(&cell.text)).collect();
    let ends: Vec<&str> = names.iter().map(|name| end_name(name)).collect();
    let pair = ENDS.iter().find(|pair| pair.iter().all(|end| ends.contains(end)));
    let meanings = names.iter().zip(ends).map(|(name, end)| match pair {
        Some(&[from, _]) if end == from => Meaning::From,
        Some(&[_, to]) if end == to => Meaning::To,
        _ => meaning(name),
    });
    let mut columns: Vec<_> = row
        .cells
        .iter()
        .zip(meanings)
        .map(|(cell, meaning)| Column { index: cell.column, name: &cell.text, meaning })
        .collect();
    // Beside another amount, "demand" heads the names.
    if columns.iter().filter(|column| column.is_amount()).count() > 1 {
        names
            .iter()
            .zip(&mut columns)
            .filter(|(name, _)| *name == "demand")
            .for_each(|(_, column)| column.meaning = Meaning::Id);
    }
    Some(columns)
}

/// "from" for "From node", and "a" for "Site A" or "A end".
fn end_name(name: &str) -> &str {
    if name.bytes().all(|byte| byte.is_ascii_digit()) {
        return "";
    }
    let places = ["node", "site", "city", "location", "endpoint", "end", "pop", "roadm", "side"];
    let name = ["id", "name"].iter().find_map(|suffix| name.strip_suffix(suffix)).unwrap_or(name);
    let bare = places.iter().find_map(|place| name.strip_suffix(place).or(name.strip_prefix(place)));
    bare.filter(|bare| !bare.is_empty()).unwrap_or(name)
}

fn meaning(name: &str) -> Meaning {
    let counted = unit_after(name, &["numberof", "noof", "num"]).unwrap_or(name);
    match name {
        "id" | "link" | "linkid" | "edge" | "edgeid" | "demandid" | "requestid" | "serviceid" | "nodeid"
        | "siteid" => Meaning::Id,
        "name" | "label" | "linkname" | "demandname" | "node" | "nodename" | "site" | "sitename" | "city" => {
            Meaning::Name
        }
        "cost" | "linkcost" => Meaning::Cost,
        "failureweight" => Meaning::FailureWeight,
        "rate" => Meaning::Rate,
        "mcfp" => Meaning::Mcfp,
        "lon" | "long" | "lng" | "longitude" => Meaning::Longitude,
        "lat" | "latitude" => Meaning::Latitude,
        "x" => Meaning::X,
        "y" => Meaning::Y,
        _ if [
            "count",
            "connections",
            "lightpaths",
            "wavelengths",
            "lambdas",
            "channels",
            "quantity",
            "qty",
        ]
        .contains(&counted) =>
        {
            Meaning::Count
        }
        _ => length_name(name)
            .map(Meaning::Length)
            .or(risk_name(name).map(Meaning::Risks))
            .or(traffic_name(name).map(Meaning::Traffic))
            .unwrap_or(Meaning::Other),
    }
}

/// If a plain name is that of an amount of traffic: the Gbit/s in its unit, where it has one.
fn traffic_name(name: &str) -> Option<Option<f64>> {
    let stems = [
        "offeredtraffic",
        "traffic",
        "demandvalue",
        "demands",
        "demand",
        "bandwidth",
        "bw",
        "volume",
        "amount",
        "value",
        "load",
        "bitrate",
        "datarate",
        "rate",
        "capacity",
    ];
    match unit_after(name, &stems) {
        Some("") => Some(None),
        unit => gbps_per(unit.unwrap_or(name)).filter(|_| name != "g").map(Some),
    }
}

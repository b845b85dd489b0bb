//! The two columns that hold the ends of a link or a demand. They are told as a pair: "A" means little
//! without "B" or "Z".

use super::words::without_accents;
use crate::text::plain;

/// The likeliest first.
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
    ["src", "tgt"],
    ["src", "target"],
    ["source", "dst"],
    ["origin", "dest"],
    ["orig", "dest"],
    ["tail", "head"],
    ["near", "far"],
    ["local", "remote"],
    ["von", "nach"],
    ["von", "bis"],
    ["quelle", "ziel"],
    ["start", "ziel"],
    ["origine", "destination"],
    ["de", "vers"],
    ["de", "a"],
    ["origen", "destino"],
    ["desde", "hasta"],
    ["origem", "destino"],
    ["origine", "destinazione"],
    ["da", "a"],
    ["van", "naar"],
    ["fra", "til"],
    ["fran", "till"],
    ["起点", "终点"],
    ["s", "d"],
    ["s", "t"],
    ["i", "j"],
];

/// The positions of the headings of the first end and of the second. There may be several of either.
pub(crate) fn find_ends<'h>(headings: impl Iterator<Item = &'h str>) -> Option<[Vec<usize>; 2]> {
    let simplified = |heading: &str| plain(&without_accents(heading).take(60).collect::<String>());
    let names: Vec<String> = headings.map(simplified).collect();
    let ends: Vec<&str> = names.iter().map(|name| end_name(name)).collect();
    let pair = ENDS.iter().find(|pair| pair.iter().all(|end| ends.contains(end)))?;
    Some(pair.map(|end| (0..ends.len()).filter(|&position| ends[position] == end).collect()))
}

/// "from" for "From node", and "a" for "Site A" or "A end".
fn end_name(name: &str) -> &str {
    if name.bytes().all(|byte| byte.is_ascii_digit()) {
        return "";
    }
    let places = [
        "node", "site", "city", "location", "endpoint", "end", "pop", "roadm", "side", "vertex", "station",
        "knoten", "standort", "noeud", "nodo",
    ];
    let name = ["id", "name"].iter().find_map(|suffix| name.strip_suffix(suffix)).unwrap_or(name);
    let bare = places.iter().find_map(|place| name.strip_suffix(place).or(name.strip_prefix(place)));
    bare.filter(|bare| !bare.is_empty()).unwrap_or(name)
}

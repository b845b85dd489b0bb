//! SNDlib's native text: sections in round brackets, with one node, link or demand on each line.

use crate::ReadError;
use crate::WarningKind;
use crate::draft::{Draft, LinkDraft, NodeDraft, Point};
use crate::error::Result;
use crate::limits::MAX_ATTRIBUTES;
use crate::place::Spot;
use crate::traffic::{Flow, Volume};
use crate::units::{gbps_per, number_in};
use crate::warning::Warnings;

pub(super) const UNUSED_MODULES: &str = "the capacities and costs of the links' modules are not used";
pub(super) const UNUSED_PATHS: &str = "the admissible paths are dropped: a demand may take any route";
pub(super) const UNUSED_HOP_LIMIT: &str = "a demand's limit on the length of its paths is dropped";

/// The Gbit/s in the unit of the meta section.
pub(super) fn traffic_unit(unit: &str, spot: Spot<'_>, warnings: &mut Warnings) -> Option<f64> {
    let gbps = gbps_per(unit);
    if gbps.is_none() && !unit.is_empty() {
        warnings.unknown_unit(unit, spot);
    }
    gbps
}

/// A demand's value counts routing units, each of which takes that much capacity.
pub(super) fn volume(value: f64, routing_unit: f64, unit: Option<f64>, spot: Spot<'_>) -> Result<Volume> {
    if routing_unit <= 0.0 {
        return Err(spot.error(format_args!("the routing unit is {routing_unit}, but must be positive")));
    }
    Ok(Volume::new(value * routing_unit, unit))
}

pub(super) fn is_it(text: &str) -> bool {
    let is_section =
        |line| matches!(words(line).take(3).collect::<Vec<_>>()[..], ["META" | "NODES" | "DEMANDS", "("]);
    text.trim_start().starts_with("?SNDlib") || lines(text).next().is_some_and(is_section)
}

pub(super) fn read<'a>(text: &'a str, warnings: &mut Warnings) -> Result<Draft<'a>> {
    let mut reader = Reader { draft: Draft::default(), unit: None, warnings };
    let (mut section, mut depth) = ("", 0usize);
    for line in lines(text) {
        let spot = Spot::of(text, line);
        let words: Vec<&str> = words(line).take(MAX_ATTRIBUTES + 1).collect();
        if words.len() > MAX_ATTRIBUTES {
            return Err(ReadError::too_many("words on one line", MAX_ATTRIBUTES).at(spot));
        }
        match (depth, section, &words[..]) {
            (0, _, [name, "("]) => (section, depth) = (name, 1),
            (0, _, [_, "(", ")"]) => {}
            (0, ..) => {
                return Err(
                    spot.syntax(format_args!("expected a section such as `NODES (`, but found `{line}`"))
                );
            }
            (1, _, [")"]) => depth = 0,
            (_, "META", _) => reader.meta(line, spot),
            (_, "NODES", _) => reader.node(&words, spot)?,
            (_, "LINKS", _) => reader.link(&words, spot)?,
            (_, "DEMANDS", _) => reader.demand(&words, spot)?,
            _ => {
                reader.skip(section, spot);
                let count = |bracket| words.iter().filter(|&&word| word == bracket).count();
                depth = (depth + count("(")).saturating_sub(count(")"));
            }
        }
    }
    if depth > 0 {
        let end = Spot::at(text, text.trim_end().len());
        return Err(end.syntax(format_args!("the file is cut off: `{section}` has no closing bracket")));
    }
    Ok(reader.draft)
}

fn lines(text: &str) -> impl Iterator<Item = &str> {
    let lines = text.lines().map(|line| line.split('#').next().unwrap_or(line).trim());
    lines.filter(|line| !line.is_empty() && !line.starts_with("?SNDlib"))
}

/// A bracket is a word, with or without spaces around it.
fn words(line: &str) -> impl Iterator<Item = &str> {
    let parts = line.split_whitespace().flat_map(|word| word.split_inclusive(['(', ')']));
    let parts =
        parts.flat_map(|part| <[&str; 2]>::from(part.split_at(part.trim_end_matches(['(', ')']).len())));
    parts.filter(|part| !part.is_empty())
}

struct Reader<'a, 'w> {
    draft: Draft<'a>,
    unit: Option<f64>,
    warnings: &'w mut Warnings,
}

impl<'a> Reader<'a, '_> {
    fn meta(&mut self, line: &str, spot: Spot<'_>) {
        if let Some((_, unit)) =
            line.split_once('=').filter(|(key, _)| key.trim().eq_ignore_ascii_case("unit"))
        {
            self.unit = traffic_unit(unit.trim(), spot, self.warnings);
        }
    }

    fn skip(&mut self, section: &str, spot: Spot<'_>) {
        match section {
            "ADMISSIBLE_PATHS" => {
                self.warnings.once(WarningKind::Dropped, spot, UNUSED_PATHS);
            }
            _ => self.warnings.unused(section),
        }
    }

    fn node(&mut self, words: &[&str], spot: Spot<'a>) -> Result<()> {
        // The lists for a node's hardware and options are empty in every version so far.
        let mut filled = words;
        while let [rest @ .., "(", ")"] = filled {
            filled = rest;
        }
        let (key, point) = match filled {
            [key] => (key, None),
            [key, "(", x, y, ")"] => {
                let x = number_in("longitude", x.trim_end_matches(','), spot)?;
                (key, Some(Point::Unlabelled(x, number_in("latitude", y, spot)?)))
            }
            _ => return Err(malformed(words, "NAME ( LONGITUDE LATITUDE )", spot)),
        };
        self.draft.add_node(NodeDraft { key: (*key).to_owned(), point, spot, ..NodeDraft::default() })
    }

    fn link(&mut self, words: &[&str], spot: Spot<'a>) -> Result<()> {
        let &[name, "(", from, to, ")", ..] = words else {
            return Err(malformed(words, "NAME ( SOURCE TARGET ) ...", spot));
        };
        self.warnings.once(WarningKind::Dropped, spot, UNUSED_MODULES);
        let ends = [from, to].map(str::to_owned);
        self.draft.add_link(LinkDraft { name: Some(name.to_owned()), ends, spot, ..LinkDraft::default() })
    }

    fn demand(&mut self, words: &[&str], spot: Spot<'a>) -> Result<()> {
        let &[name, "(", from, to, ")", routing_unit, amount, hop_limit] = words else {
            return Err(malformed(words, "NAME ( SOURCE TARGET ) ROUTING_UNIT VALUE MAX_PATH_LENGTH", spot));
        };
        if hop_limit != "UNLIMITED" {
            self.warnings.add(WarningKind::Dropped, spot, UNUSED_HOP_LIMIT);
        }
        let routing_unit = number_in("routing_unit", routing_unit, spot)?;
        let volume = volume(number_in("demand_value", amount, spot)?, routing_unit, self.unit, spot)?;
        self.draft.flows.add(Flow::new([from, to], volume, spot).named(name))
    }
}

fn malformed(words: &[&str], shape: &str, spot: Spot<'_>) -> ReadError {
    spot.syntax(format_args!("expected `{shape}`, but found `{}`", words.join(" ")))
}

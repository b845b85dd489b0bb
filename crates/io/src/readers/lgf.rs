//! LEMON's graph format: sections that start with `@`, each a row of captions and then a row for each
//! node or edge. Studies of regional failures add `@srlgs`, with the labels of one risk's edges on each row.

use std::collections::HashMap;

use super::graph::{Attribute, Graph, Record};
use crate::ColumnRole::{Availability, Cost, FailureRate, FailureWeight, Length, Mttf, Mttr, Wavelengths};
use crate::columns::{Heading, Subject};
use crate::draft::{Direction, Draft};
use crate::error::Result;
use crate::limits::MAX_ATTRIBUTES;
use crate::lists::top_level_parts;
use crate::place::Spot;
use crate::units::number;
use crate::{ReadError, WarningKind};

const MOST_SECTIONS: usize = 100;
const NODES: [&str; 4] = ["@nodes", "@red_nodes", "@blue_nodes", "@nodeset"];

fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'))
}

pub(super) fn is_it(text: &str) -> bool {
    let starts_nodes = |line: &str| line.split_whitespace().next().is_some_and(|word| NODES.contains(&word));
    lines(text).next().is_some_and(|line| line.starts_with('@')) && lines(text).any(starts_nodes)
}

pub(super) fn read<'a>(text: &'a str, mut graph: Graph<'a, '_>) -> Result<Draft<'a>> {
    let mut own = Record::new(Spot::Unknown);
    let mut lines = lines(text).peekable();
    for count in 1.. {
        let Some(title) = lines.next() else { break };
        if count > MOST_SECTIONS {
            return Err(ReadError::too_many("sections", MOST_SECTIONS).at(Spot::of(text, title)));
        }
        let section = title.split_whitespace().next().unwrap_or(title);
        let mut rows = std::iter::from_fn(|| lines.next_if(|line| !line.starts_with('@')))
            .map(|line| (tokens(line), Spot::of(text, line)));
        match section {
            _ if NODES.contains(&section) => add_nodes(rows, &mut graph)?,
            "@arcs" => add_edges(rows, Direction::OneWay, &mut graph)?,
            "@edges" | "@uedges" => add_edges(rows, Direction::TwoWay, &mut graph)?,
            "@attributes" => {
                rows.try_for_each(|(tokens, _)| own.add(tokens[0].clone(), tokens[1..].join(" ")))?
            }
            _ => {
                let list = |(tokens, _): Line<'a>| {
                    Attribute::List(tokens.into_iter().map(|token| Attribute::Text(token.into())).collect())
                };
                graph.add_nested(
                    &section[1..],
                    Attribute::List(rows.map(list).collect()),
                    Spot::of(text, title),
                );
            }
        }
    }
    graph.finish(own)
}

/// The tokens of a line, of which there is one at least.
type Line<'a> = (Vec<String>, Spot<'a>);

fn tokens(line: &str) -> Vec<String> {
    // In octal, an escaped quote or backslash cannot be taken for the end of a token.
    let line = line.replace("\\\\", "\\134").replace("\\\"", "\\042");
    let parts = top_level_parts(&line, char::is_whitespace).into_iter().filter(|part| !part.is_empty());
    parts
        .map(|token| {
            unescaped(token.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(token))
        })
        .collect()
}

/// The escapes are those of C. LEMON writes each byte of a letter beyond ASCII as one.
fn unescaped(token: &str) -> String {
    let mut parts = token.split('\\');
    let mut bytes = parts.next().unwrap_or_default().as_bytes().to_vec();
    for part in parts {
        let code = |digits: &str, radix: u32, most: usize| {
            let length = digits.chars().take(most).take_while(|digit| digit.is_digit(radix)).count();
            Some((u8::from_str_radix(&digits[..length], radix).ok()?, part.len() - digits.len() + length))
        };
        let by_letter = || {
            let position = "abfnrtv'?".find(part.chars().next()?)?;
            Some((b"\x07\x08\x0C\n\r\t\x0B'?"[position], 1))
        };
        let escape = part.strip_prefix('x').map_or_else(|| code(part, 8, 3), |digits| code(digits, 16, 2));
        let (byte, length) = escape.or_else(by_letter).unwrap_or((b'\\', 0));
        bytes.push(byte);
        bytes.extend(part[length..].bytes());
    }
    String::from_utf8(bytes)
        .unwrap_or_else(|error| error.as_bytes().iter().copied().map(char::from).collect())
}

/// An edge may have a value for each direction, under `+name` and `-name`. A link has one: the worse, or both
/// where they are lists.
fn for_both_directions(
    captions: &[String],
    values: &[String],
    spot: Spot<'_>,
    graph: &mut Graph<'_, '_>,
) -> (Vec<String>, Vec<String>) {
    let mut merged: (Vec<String>, Vec<String>) = Default::default();
    let mut positions = HashMap::new();
    for (caption, value) in captions.iter().zip(values) {
        let name = caption.strip_prefix(['+', '-']).unwrap_or(caption);
        let position = *positions.entry(name).or_insert(merged.1.len());
        let figures = merged.1.get(position).and_then(|other| number(other)).zip(number(value));
        let role = || {
            let stated = graph.options.stated(name).find(|stated| stated.role.fits(Subject::Link));
            stated.map(|stated| stated.role).or_else(|| Heading::new(name).meaning(Subject::Link).role())
        };
        let worse = match figures
            .filter(|(one, other)| one != other)
            .and_then(|figures| Some((figures, role()?)))
        {
            Some(((one, other), Length | Cost | FailureWeight | FailureRate | Mttr)) => Some(one.max(other)),
            Some(((one, other), Wavelengths | Mttf | Availability)) => Some(one.min(other)),
            _ => None,
        };
        if let Some(worse) = worse {
            let message =
                format_args!("`{name}` is {} one way and {value} back; {worse} counts", merged.1[position]);
            graph.warnings.add(WarningKind::Assumed, spot, message);
            merged.1[position] = worse.to_string();
        } else if figures.is_none_or(|(one, other)| one != other) {
            merged.extend([(name.to_owned(), value.clone())]);
        }
    }
    merged
}

fn record<'t, 'a>(captions: &'t [String], values: &'t [String], spot: Spot<'a>) -> Result<Record<'t, 'a>> {
    if values.len() != captions.len() {
        let (values, captions) = (values.len(), captions.len());
        return Err(
            spot.syntax(format_args!("broken LGF: this row has {values} values for {captions} captions"))
        );
    }
    let mut record = Record::new(spot);
    for (caption, value) in captions.iter().zip(values).take(MAX_ATTRIBUTES + 1) {
        let is_position = ["coords", "coordinates", "coord", "position"].contains(&&**caption);
        record.add(if is_position { "pos" } else { caption }, &**value)?;
    }
    Ok(record)
}

fn add_nodes<'a>(mut rows: impl Iterator<Item = Line<'a>>, graph: &mut Graph<'a, '_>) -> Result<()> {
    let captions = rows.next().map(|(captions, _)| captions).unwrap_or_default();
    for (values, spot) in rows {
        let mut record = record(&captions, &values, spot)?;
        graph.add_node(record.need("label", "node")?, record)?;
    }
    Ok(())
}

fn add_edges<'a>(
    rows: impl Iterator<Item = Line<'a>>,
    direction: Direction,
    graph: &mut Graph<'a, '_>,
) -> Result<()> {
    let mut rows = rows.peekable();
    // Edges without values have the caption `-`, or a blank line.
    let is_node = |token: &String| graph.draft.nodes.iter().any(|node| node.key == *token);
    let captions = rows.next_if(|(tokens, _)| tokens.len() != 2 || !tokens.iter().all(is_node));
    let captions =
        captions.map(|(captions, _)| captions).filter(|captions| captions != &["-"]).unwrap_or_default();
    for (tokens, spot) in rows {
        let [from, to, values @ ..] = &tokens[..] else {
            return Err(spot.syntax("broken LGF: an edge needs two nodes"));
        };
        let has_pairs =
            values.len() == captions.len() && captions.iter().any(|caption| caption.starts_with(['+', '-']));
        let merged = has_pairs.then(|| for_both_directions(&captions, values, spot, graph));
        let (captions, values) =
            merged.as_ref().map_or((&captions[..], values), |(captions, values)| (captions, values));
        let mut record = record(captions, values, spot)?;
        let label = record.take(&["label"])?;
        // `@srlgs` calls an edge by its label, whatever else names it.
        graph.add_edge([from.clone(), to.clone()], direction, label.as_deref(), record)?;
        if let Some(edge) = graph.edges.last_mut() {
            edge.aliases.extend(label.map(String::from));
        }
    }
    Ok(())
}

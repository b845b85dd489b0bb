//! The Graph Modelling Language: keys with a number, a string or a list in square brackets.

use std::borrow::Cow;

use super::graph::{Attribute, Graph, Record};
use crate::draft::{Direction, Draft};
use crate::error::Result;
use crate::limits::MAX_NESTING;
use crate::place::Spot;

pub(super) fn is_it(text: &str) -> bool {
    let mut parser = Parser { file: text, rest: text };
    // A few lines such as `Creator "yFiles"` may come first.
    let entries = std::iter::from_fn(|| parser.entry(0).ok().flatten());
    entries.take(20).find(|entry| entry.value.is_none()).is_some_and(|entry| entry.is("graph"))
}

pub(super) fn read<'a>(text: &'a str, graph: Graph<'a, '_>) -> Result<Draft<'a>> {
    let mut parser = Parser { file: text, rest: text };
    let (mut unread, mut draft) = (Some(graph), None);
    while let Some(entry) = parser.entry(0)? {
        match entry.value {
            None if entry.is("graph") => {
                let graph =
                    unread.take().ok_or_else(|| entry.spot.ambiguous("the file holds a second graph"))?;
                draft = Some(parser.graph(graph, entry.spot)?);
            }
            None => drop(parser.list(1)?),
            Some(_) => {}
        }
    }
    Ok(draft.unwrap_or_default())
}

struct Parser<'a> {
    file: &'a str,
    rest: &'a str,
}

struct Entry<'a> {
    key: &'a str,
    /// `None` where a list opens.
    value: Option<Cow<'a, str>>,
    spot: Spot<'a>,
}

impl Entry<'_> {
    fn is(&self, key: &str) -> bool {
        self.key.eq_ignore_ascii_case(key)
    }
}

impl<'a> Parser<'a> {
    fn graph(&mut self, mut graph: Graph<'a, '_>, spot: Spot<'a>) -> Result<Draft<'a>> {
        let mut own = Record::new(spot);
        while let Some(entry) = self.entry(1)? {
            if let Some(value) = entry.value {
                own.add(entry.key, value)?;
            } else if entry.is("node") {
                let mut record = self.record(entry.spot)?;
                graph.add_node(record.need("id", "node")?, record)?;
            } else if entry.is("edge") {
                let mut record = self.record(entry.spot)?;
                let ends = [record.need("source", "edge")?, record.need("target", "edge")?];
                graph.add_edge(ends, Direction::TwoWay, None, record)?;
            } else {
                graph.add_nested(entry.key, self.list(2)?, entry.spot);
            }
        }
        let direction = Direction::of(own.flag("directed")?);
        for edge in &mut graph.edges {
            edge.direction = direction;
        }
        graph.finish(own)
    }

    /// Reads to the end of a node or an edge.
    fn record(&mut self, spot: Spot<'a>) -> Result<Record<'a, 'a>> {
        let mut record = Record::new(spot);
        while let Some(entry) = self.entry(2)? {
            record.add_nested(entry.key.into(), self.value_of(entry, 2)?)?;
        }
        Ok(record)
    }

    fn value_of(&mut self, entry: Entry<'a>, depth: usize) -> Result<Attribute<'a>> {
        match entry.value {
            // NetworkX marks a list of one item so.
            Some(value) if value == "_networkx_list_start" => Ok(Attribute::List(Vec::new())),
            Some(value) => Ok(Attribute::Text(value)),
            None if depth == MAX_NESTING => Err(entry.spot.too_deep()),
            None => self.list(depth + 1),
        }
    }

    /// Reads to the end of a list. It has keys with values, or as people write it, values alone.
    fn list(&mut self, depth: usize) -> Result<Attribute<'a>> {
        let (mut parts, mut items) = (Vec::new(), Vec::new());
        loop {
            let before = self.rest;
            match self.token()? {
                token if parts.is_empty() && token.starts_with('"') => {
                    items.push(Attribute::Text(unescape(&token[1..token.len() - 1])))
                }
                token if parts.is_empty() && token.starts_with(|letter: char| letter.is_ascii_digit()) => {
                    items.push(Attribute::Text(token.into()))
                }
                "," if !items.is_empty() => {}
                "]" if !items.is_empty() => return Ok(Attribute::List(items)),
                token if !items.is_empty() => {
                    return Err(Spot::of(self.file, token)
                        .syntax(format_args!("broken GML: expected a value or `]`, but found `{token}`")));
                }
                _ => {
                    self.rest = before;
                    let Some(entry) = self.entry(depth)? else { return Ok(Attribute::Block(parts)) };
                    parts.push((entry.key.into(), self.value_of(entry, depth)?));
                }
            }
        }
    }

    /// The next key and value, or `None` at the end of the list at this depth.
    fn entry(&mut self, depth: usize) -> Result<Option<Entry<'a>>> {
        let key = self.token()?;
        let spot = Spot::of(self.file, key);
        let cut_off =
            || Spot::at(self.file, self.file.trim_end().len()).syntax("the GML is cut off: a `]` is missing");
        match key {
            "" if depth == 0 => return Ok(None),
            "" => return Err(cut_off()),
            "]" if depth > 0 => return Ok(None),
            _ if key.starts_with(|letter: char| letter.is_alphabetic() || letter == '_') => {}
            _ => return Err(spot.syntax(format_args!("broken GML: expected a key, but found `{key}`"))),
        }
        let cut_off = || spot.syntax(format_args!("the GML is cut off or broken: `{key}` has no value"));
        let value = match self.token()? {
            "" | "]" => return Err(cut_off()),
            "[" => None,
            quoted if quoted.starts_with('"') => Some(unescape(&quoted[1..quoted.len() - 1])),
            word => Some(word.into()),
        };
        Ok(Some(Entry { key, value, spot }))
    }

    /// A bracket, a string with its quotes, or a word; empty at the end.
    fn token(&mut self) -> Result<&'a str> {
        self.rest = self.rest.trim_start();
        while self.rest.starts_with('#') {
            self.rest = self.rest.trim_start_matches(|letter| letter != '\n').trim_start();
        }
        let length = match self.rest.as_bytes().first() {
            Some(b'[' | b']') => 1,
            Some(b'"') => {
                let unclosed =
                    || Spot::of(self.file, self.rest).syntax("the GML is cut off: a string has no end");
                self.rest[1..].find('"').ok_or_else(unclosed)? + 2
            }
            _ => self.rest.find(|c: char| c.is_whitespace() || "[]\"".contains(c)).unwrap_or(self.rest.len()),
        };
        let token;
        (token, self.rest) = self.rest.split_at(length);
        Ok(token)
    }
}

/// Replaces character references. An `&` that starts none stays as it is.
fn unescape(text: &str) -> Cow<'_, str> {
    let Some((start, rest)) = text.split_once('&') else { return text.into() };
    let mut plain = start.to_owned();
    for part in rest.split('&') {
        let (letter, rest) =
            part.split_once(';').and_then(|(name, rest)| Some((entity(name)?, rest))).unwrap_or(('&', part));
        plain.push(letter);
        plain.push_str(rest);
    }
    plain.into()
}

fn entity(name: &str) -> Option<char> {
    /// The names of U+00C0 to U+00FF, which GML takes from HTML.
    const LATIN_1: &str = "Agrave Aacute Acirc Atilde Auml Aring AElig Ccedil Egrave Eacute Ecirc Euml Igrave \
        Iacute Icirc Iuml ETH Ntilde Ograve Oacute Ocirc Otilde Ouml times Oslash Ugrave Uacute Ucirc Uuml Yacute \
        THORN szlig agrave aacute acirc atilde auml aring aelig ccedil egrave eacute ecirc euml igrave iacute icirc \
        iuml eth ntilde ograve oacute ocirc otilde ouml divide oslash ugrave uacute ucirc uuml yacute thorn yuml";
    let code = match (name, name.strip_prefix('#')) {
        (_, Some(digits)) => match digits.strip_prefix(['x', 'X']) {
            Some(digits) => u32::from_str_radix(digits, 16).ok()?,
            None => digits.parse().ok()?,
        },
        ("amp", _) => '&'.into(),
        ("lt", _) => '<'.into(),
        ("gt", _) => '>'.into(),
        ("quot", _) => '"'.into(),
        ("apos", _) => '\''.into(),
        _ => 0xC0 + LATIN_1.split(' ').position(|known| known == name)? as u32,
    };
    char::from_u32(code)
}

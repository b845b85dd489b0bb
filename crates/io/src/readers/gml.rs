//! The Graph Modelling Language: keys with a number, a string or a list in square brackets.

use std::borrow::Cow;

use super::record::Record;
use crate::draft::{Direction, Draft};
use crate::error::Result;
use crate::limits::MAX_NESTING;
use crate::place::Spot;
use crate::warning::Warnings;

pub(super) fn is_it(text: &str) -> bool {
    let mut parser = Parser { file: text, rest: text };
    // A few lines such as `Creator "yFiles"` may come first.
    let entries = std::iter::from_fn(|| parser.entry(0).ok().flatten());
    entries.take(20).find(|entry| entry.value.is_none()).is_some_and(|entry| entry.is("graph"))
}

pub(super) fn read<'a>(text: &'a str, warnings: &mut Warnings) -> Result<Draft<'a>> {
    let mut parser = Parser { file: text, rest: text };
    let mut draft = None;
    while let Some(entry) = parser.entry(0)? {
        match entry.value {
            None if entry.is("graph") && draft.is_some() => {
                return Err(entry.spot.ambiguous("the file holds a second graph"));
            }
            None if entry.is("graph") => draft = Some(parser.graph(entry.spot, warnings)?),
            None => parser.list(1, None, &mut Record::new(entry.spot))?,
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
    fn graph(&mut self, spot: Spot<'a>, warnings: &mut Warnings) -> Result<Draft<'a>> {
        let (mut draft, mut graph) = (Draft::default(), Record::new(spot));
        while let Some(entry) = self.entry(1)? {
            if let Some(value) = entry.value {
                graph.add(entry.key, value)?;
                continue;
            }
            let mut record = Record::new(entry.spot);
            self.list(2, Some(""), &mut record)?;
            if entry.is("node") {
                let key = record.need("id", "node")?;
                draft.add_node(record.into_node(key, warnings)?)?;
            } else if entry.is("edge") {
                let ends = [record.need("source", "edge")?, record.need("target", "edge")?];
                draft.add_link(record.into_link(ends, Direction::TwoWay, warnings)?)?;
            } else {
                warnings.unused(entry.key);
            }
        }
        let direction = Direction::of(graph.flag("directed")?);
        draft.links.iter_mut().for_each(|link| link.direction = direction);
        graph.describe(&mut draft, warnings)?;
        Ok(draft)
    }

    /// Reads to the end of a list. With a `prefix` its values go into `record`, as do those of `graphics`.
    fn list(&mut self, depth: usize, prefix: Option<&str>, record: &mut Record<'a, 'a>) -> Result<()> {
        while let Some(entry) = self.entry(depth)? {
            match (&entry.value, prefix) {
                (None, _) if depth == MAX_NESTING => return Err(entry.spot.too_deep()),
                (None, Some("")) if entry.is("graphics") => {
                    self.list(depth + 1, Some("graphics "), record)?
                }
                (None, _) => self.list(depth + 1, None, record)?,
                // NetworkX marks a list of one item so.
                (Some(value), _) if value == "_networkx_list_start" => {}
                (Some(value), Some(prefix)) => record.add(format!("{prefix}{}", entry.key), value.clone())?,
                (Some(_), None) => {}
            }
        }
        Ok(())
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

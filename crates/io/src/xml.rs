//! XML elements that know their line.

use lightpath_model::limits::MAX_NODES;
use roxmltree::{Document, Node, ParsingOptions};

use crate::ReadError;
use crate::error::Result;
use crate::limits::{MAX_ATTRIBUTES, MAX_ELEMENTS, MAX_NESTING};
use crate::place::Spot;
use crate::units::number_in;

#[derive(Clone, Copy)]
pub(crate) struct Element<'d, 'a> {
    file: &'a str,
    node: Node<'d, 'a>,
}

pub(crate) fn parse(file: &str) -> Result<Document<'_>> {
    check_limits(file)?;
    let text = file.trim_start();
    let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    Document::parse_with_options(text, options).map_err(|error| {
        use roxmltree::Error::{UnclosedRootNode, UnexpectedEndOfStream};
        let blank_lines = file[..file.len() - text.len()].matches('\n').count();
        match error {
            UnclosedRootNode | UnexpectedEndOfStream => {
                Spot::at(file, file.trim_end().len()).syntax(format_args!("the XML is cut off: {error}"))
            }
            _ => {
                Spot::Line(blank_lines + error.pos().row as usize).syntax(format_args!("broken XML: {error}"))
            }
        }
        .caused_by(error)
    })
}

/// Refuses, before a tree is built, whatever would make that large or slow.
fn check_limits(file: &str) -> Result<()> {
    const MAX_NAMESPACES: usize = 200;
    if let Some((offset, _)) = file.match_indices("xmlns:").nth(MAX_NAMESPACES) {
        return Err(ReadError::too_many("namespaces", MAX_NAMESPACES).at(Spot::at(file, offset)));
    }
    if let Some(offset) = file.find("<!ENTITY") {
        return Err(Spot::at(file, offset).syntax("XML that declares entities is not read"));
    }
    // The readers count exactly. Twice the limit leaves room for elements that only refer to a node.
    if let Some((offset, _)) = file.match_indices("<node ").nth(2 * MAX_NODES) {
        return Err(ReadError::too_many("nodes", MAX_NODES).at(Spot::at(file, offset)));
    }
    let (mut rest, mut depth, mut elements) = (file, 0usize, 0);
    while let Some((_, tag)) = rest.split_once('<') {
        let spot = Spot::of(file, tag);
        let skipped = [("!--", "-->"), ("![CDATA[", "]]>"), ("?", "?>"), ("!", ">")];
        let skipped = skipped.into_iter().find(|(start, _)| tag.starts_with(start));
        elements += usize::from(!tag.starts_with('/'));
        if elements > MAX_ELEMENTS {
            return Err(ReadError::too_many("XML elements", MAX_ELEMENTS).at(spot));
        }
        if let Some((_, end)) = skipped {
            rest = tag.split_once(end).map_or("", |(_, rest)| rest);
            continue;
        }
        let (mut quote, mut attributes) = (None, 0);
        let end = tag.bytes().position(|byte| {
            match (quote, byte) {
                (None, b'"' | b'\'') => (quote, attributes) = (Some(byte), attributes + 1),
                (Some(open), _) if open == byte => quote = None,
                _ => {}
            }
            quote.is_none() && byte == b'>'
        });
        if attributes > MAX_ATTRIBUTES {
            return Err(ReadError::too_many("attributes of one element", MAX_ATTRIBUTES).at(spot));
        }
        let (inside, after) = tag.split_at(end.unwrap_or(tag.len()));
        depth = if inside.starts_with('/') {
            depth.saturating_sub(1)
        } else {
            depth + usize::from(!inside.ends_with('/'))
        };
        if depth > MAX_NESTING {
            return Err(spot.too_deep());
        }
        rest = after;
    }
    Ok(())
}

impl<'d, 'a> Element<'d, 'a> {
    pub(crate) fn root(file: &'a str, document: &'d Document<'a>) -> Self {
        Self { file, node: document.root_element() }
    }

    pub(crate) fn name(self) -> &'d str {
        self.node.tag_name().name()
    }

    pub(crate) fn spot(self) -> Spot<'a> {
        Spot::of(self.file, &self.node.document().input_text()[self.node.range()])
    }

    pub(crate) fn children(self, name: &str) -> impl Iterator<Item = Self> + Clone {
        self.node.children().map(move |node| Self { node, ..self }).filter(move |child| child.name() == name)
    }

    pub(crate) fn elements(self) -> impl Iterator<Item = Self> {
        self.node.children().filter(Node::is_element).map(move |node| Self { node, ..self })
    }

    pub(crate) fn descendants(self, name: &str) -> impl Iterator<Item = Self> + Clone {
        self.node
            .descendants()
            .map(move |node| Self { node, ..self })
            .filter(move |inner| inner.name() == name)
    }

    pub(crate) fn child(self, name: &str) -> Option<Self> {
        self.children(name).next()
    }

    pub(crate) fn need_child(self, name: &str) -> Result<Self> {
        self.child(name).ok_or_else(|| self.missing(name))
    }

    pub(crate) fn get(self, name: &str) -> Option<&'d str> {
        self.node.attribute(name)
    }

    /// The attribute with this name in any namespace.
    pub(crate) fn get_local(self, name: &str) -> Option<&'d str> {
        self.node.attributes().find(|attribute| attribute.name() == name).map(|attribute| attribute.value())
    }

    /// Whether any namespace has an attribute with this name and value.
    pub(crate) fn has_attribute_value(self, name: &str, value: &str) -> bool {
        self.node.attributes().any(|attribute| attribute.name() == name && attribute.value() == value)
    }

    /// All the text inside a paragraph of OpenDocument, which has elements for spaces and line ends.
    pub(crate) fn office_text(self) -> String {
        let part = |node: Node<'d, 'a>| match node.tag_name().name() {
            "s" | "tab" => Some(" "),
            "line-break" => Some("\n"),
            _ => node.text().filter(|_| node.is_text()),
        };
        self.node.descendants().filter_map(part).collect()
    }

    pub(crate) fn need(self, name: &str) -> Result<&'d str> {
        self.get(name).ok_or_else(|| self.missing(name))
    }

    /// The first of these attributes that it has, as a number.
    pub(crate) fn number(self, names: &[&str]) -> Result<Option<f64>> {
        let found = names.iter().find_map(|name| Some((name, self.get(name)?)));
        found.map(|(name, text)| number_in(name, text, self.spot())).transpose()
    }

    /// The text directly inside it, without the spaces around that.
    pub(crate) fn text(self) -> String {
        let parts = self.node.children().filter(Node::is_text).filter_map(|part| part.text());
        parts.collect::<String>().trim().to_owned()
    }

    pub(crate) fn text_number(self) -> Result<f64> {
        number_in(self.name(), &self.text(), self.spot())
    }

    pub(crate) fn missing(self, name: &str) -> ReadError {
        self.spot().error(format_args!("`{name}` is missing from this `{}`", self.name()))
    }
}

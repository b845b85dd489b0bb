//! Tells the format of a file from its content, and reads it.

use super::graph::Graph;
use super::{edge_dicts, gml, gnpy, graphml, lgf, likeness, net2plan, node_link, sndlib_native, sndlib_xml};
use crate::draft::Draft;
use crate::error::Result;
use crate::file::check_size;
use crate::json::{self, Object};
use crate::limits::MAX_FILE_BYTES;
use crate::purpose::Purpose;
use crate::table::Sheet;
use crate::warning::Warnings;
use crate::xml::{self, Element};
use crate::{Format, ReadError, ReadErrorKind, ReadOptions, WarningKind, table, text};

pub(crate) enum Contents<'a> {
    Native(Object<'a>),
    Foreign(Box<Draft<'a>>),
}

/// Hands the contents to `finish`, as they borrow from the decoded text.
pub(crate) fn read_contents<T>(
    bytes: &[u8],
    purpose: Purpose,
    options: &ReadOptions,
    warnings: &mut Warnings,
    finish: impl FnOnce(Contents<'_>, &mut Warnings) -> Result<T>,
) -> Result<(Format, T)> {
    check_size(bytes.len() as u64, MAX_FILE_BYTES)?;
    let outcome = Reader { purpose, options, warnings, finish }.read(bytes);
    if warnings.has(WarningKind::Encoding) {
        outcome.map_err(ReadError::after_guessed_encoding)
    } else {
        outcome
    }
}

struct Reader<'r, F> {
    purpose: Purpose,
    options: &'r ReadOptions,
    warnings: &'r mut Warnings,
    finish: F,
}

impl<T, F: FnOnce(Contents<'_>, &mut Warnings) -> Result<T>> Reader<'_, F> {
    fn read(mut self, bytes: &[u8]) -> Result<(Format, T)> {
        if let Some((format, sheets)) = table::workbook(bytes, self.warnings)? {
            return self.tables(format, &sheets);
        }
        if let Some(format) = likeness::of_bytes(bytes) {
            return Err(unknown(format));
        }
        let text = text::decode(bytes, self.options.code_page()?, self.warnings)?;
        if self.purpose == Purpose::Modes && text.trim_start().starts_with(['{', '[']) {
            return self.json_of_modes(&text);
        }
        if let Some(rows) = table::bracketed_numbers(&text) {
            return self.text_table(&rows);
        }
        let (format, draft) = match text.trim_start().as_bytes() {
            [b'{', ..] | [b'[', b'[' | b'{' | b']' | b'"' | b'\n', ..] => return self.json(&text),
            [b'<', ..] => return self.xml(&text),
            _ if sndlib_native::is_it(&text) => {
                (Format::SndlibNative, sndlib_native::read(&text, self.warnings)?)
            }
            _ if gml::is_it(&text) => (Format::Gml, gml::read(&text, self.graph())?),
            _ if lgf::is_it(&text) => (Format::Lgf, lgf::read(&text, self.graph())?),
            _ if edge_dicts::is_it(&text) => (Format::SpacedText, edge_dicts::read(&text, self.graph())?),
            _ => return self.text_table(&text),
        };
        self.foreign(format, draft)
    }

    fn graph<'a>(&mut self) -> Graph<'a, '_> {
        Graph::new(self.purpose, self.options, self.warnings)
    }

    fn foreign(self, format: Format, draft: Draft<'_>) -> Result<(Format, T)> {
        Ok((format, (self.finish)(Contents::Foreign(draft.into()), self.warnings)?))
    }

    fn tables(self, format: Format, sheets: &[Sheet]) -> Result<(Format, T)> {
        let draft = table::read(sheets, self.purpose, self.options, self.warnings)?;
        self.foreign(format, draft)
    }

    /// Any text may be a table, so where it is none, the error is about the format that it looks like.
    fn text_table(self, text: &str) -> Result<(Format, T)> {
        let explained = |error: ReadError| {
            let is_about_shape = !matches!(error.kind(), ReadErrorKind::TooLarge | ReadErrorKind::Content);
            likeness::of_text(text).filter(|_| is_about_shape).map_or(error, unknown)
        };
        let sheets = [table::text_sheet(text, self.purpose, self.options).map_err(explained)?];
        // Many formats have lines of words, which might pass for a list of edges.
        if let Some(format) = likeness::of_text(text).filter(|_| sheets[0].is_spaced()) {
            return Err(unknown(format));
        }
        let draft = table::read(&sheets, self.purpose, self.options, self.warnings).map_err(explained)?;
        self.foreign(if sheets[0].is_spaced() { Format::SpacedText } else { Format::Csv }, draft)
    }

    fn json(mut self, text: &str) -> Result<(Format, T)> {
        let mut mended = String::new();
        let file = json::parse_python(text, &mut mended)?;
        let is_ours = file.get("format").is_some_and(|format| format.spelling().starts_with("lightpath"));
        if !is_ours && gnpy::is_it(&file) {
            let draft = gnpy::read(file, self.options, self.warnings)?;
            return self.foreign(Format::Gnpy, draft);
        }
        let is_list_of_risks = self.purpose == Purpose::Risks && file.get("format").is_none();
        if !is_ours && (node_link::is_it(&file) || is_list_of_risks) {
            let draft = node_link::read(&file, is_list_of_risks, self.graph())?;
            return self.foreign(Format::NodeLink, draft);
        }
        // An instance file that lacks its `format` is best told so.
        if file.get("format").or(file.get("nodes")).is_none() {
            return Err(unknown(likeness::of_json(
                &file.fields().map(|(key, _)| key.into()).collect::<Vec<_>>(),
            )));
        }
        // Our own format has no `NaN`, and the strict parser says where it stands.
        let file = if file.is_within(text) { file } else { json::parse(text)? };
        Ok((Format::Lightpath, (self.finish)(Contents::Native(file), self.warnings)?))
    }

    fn json_of_modes(self, text: &str) -> Result<(Format, T)> {
        let is_list = text.trim_start().starts_with('[');
        let text = if is_list { format!("{{\"modes\": {text}}}") } else { text.to_owned() };
        Ok((Format::Lightpath, (self.finish)(Contents::Native(json::parse(&text)?), self.warnings)?))
    }

    fn xml(mut self, text: &str) -> Result<(Format, T)> {
        if text.trim_start().get(..14).is_some_and(|start| start.eq_ignore_ascii_case("<!DOCTYPE html")) {
            return Err(unknown(likeness::of_xml("html")));
        }
        let document = xml::parse(text)?;
        let root = Element::root(text, &document);
        let (format, draft) = match root.name() {
            "graphml" => (Format::Graphml, graphml::read(root, self.graph())?),
            "network" if root.child("networkStructure").or(root.child("demands")).is_some() => {
                (Format::SndlibXml, sndlib_xml::read(root, self.warnings)?)
            }
            "network" => (Format::Net2Plan, net2plan::read(root, self.options, self.warnings)?),
            "document" if root.child("body").is_some() => {
                let sheets = table::flat_ods(root, self.warnings)?;
                return self.tables(Format::Ods, &sheets);
            }
            other => return Err(unknown(likeness::of_xml(other))),
        };
        drop(document);
        self.foreign(format, draft)
    }
}

/// `what` may go on with advice, behind a semicolon.
fn unknown(what: impl AsRef<str>) -> ReadError {
    let (what, advice) = what.as_ref().split_at(what.as_ref().find(';').unwrap_or(what.as_ref().len()));
    let message = format_args!("this looks like {what}, and is in no format that Lightpath reads{advice}");
    ReadError::new(ReadErrorKind::UnknownFormat, message)
}

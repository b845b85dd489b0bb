//! Tells the format of a file from its content, and reads it.

use super::{gml, gnpy, graphml, net2plan, node_link, sndlib_native, sndlib_xml};
use crate::draft::Draft;
use crate::error::Result;
use crate::file::check_size;
use crate::json::{self, Object};
use crate::limits::MAX_FILE_BYTES;
use crate::purpose::Purpose;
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
    let outcome = read_any(bytes, purpose, options, warnings, finish);
    if warnings.has(WarningKind::Encoding) {
        outcome.map_err(ReadError::after_guessed_encoding)
    } else {
        outcome
    }
}

fn read_any<T>(
    bytes: &[u8],
    purpose: Purpose,
    options: &ReadOptions,
    warnings: &mut Warnings,
    finish: impl FnOnce(Contents<'_>, &mut Warnings) -> Result<T>,
) -> Result<(Format, T)> {
    if bytes.starts_with(b"PK\x03\x04") {
        let sheets = table::workbook(bytes, warnings)?;
        let draft = table::read(&sheets, purpose, options, warnings)?;
        return Ok((Format::Xlsx, finish(Contents::Foreign(draft.into()), warnings)?));
    }
    let text = text::decode(bytes, options.code_page()?, warnings)?;
    let (mut mended, sheets);
    let (format, draft) = match text.trim_start().as_bytes() {
        [b'{', ..] | [b'[', b'[' | b'{' | b']' | b'"' | b'\n', ..] => {
            mended = String::new();
            let file = json::parse_python(&text, &mut mended)?;
            match json_format(&file) {
                Some(Format::Gnpy) => (Format::Gnpy, gnpy::read(file, warnings)?),
                Some(Format::NodeLink) => (Format::NodeLink, node_link::read(&file, warnings)?),
                Some(format) => {
                    // Our own format has no `NaN`, and the strict parser says where it stands.
                    let file = if file.is_within(&text) { file } else { json::parse(&text)? };
                    return Ok((format, finish(Contents::Native(file), warnings)?));
                }
                None => return Err(unknown("JSON with no `format`, no `nodes` and no `elements`")),
            }
        }
        [b'<', ..] => read_xml(&text, options, warnings)?,
        _ if sndlib_native::is_it(&text) => (Format::SndlibNative, sndlib_native::read(&text, warnings)?),
        _ if gml::is_it(&text) => (Format::Gml, gml::read(&text, warnings)?),
        _ => {
            sheets = [table::csv(&text, purpose)?];
            (Format::Csv, table::read(&sheets, purpose, options, warnings)?)
        }
    };
    Ok((format, finish(Contents::Foreign(draft.into()), warnings)?))
}

fn unknown(what: impl std::fmt::Display) -> ReadError {
    ReadError::new(
        ReadErrorKind::UnknownFormat,
        format_args!("this is {what}, and in no format that Lightpath reads"),
    )
}

fn json_format(file: &Object<'_>) -> Option<Format> {
    let format = file.get("format").map(|format| format.spelling());
    if format.as_ref().is_some_and(|format| format.starts_with("lightpath")) {
        Some(Format::Lightpath)
    } else if gnpy::is_it(file) {
        Some(Format::Gnpy)
    } else if node_link::is_it(file) {
        Some(Format::NodeLink)
    } else {
        // An instance file that lacks its `format` is best told so.
        format.map(drop).or(file.get("nodes").map(drop)).map(|()| Format::Lightpath)
    }
}

fn read_xml<'a>(
    text: &'a str,
    options: &ReadOptions,
    warnings: &mut Warnings,
) -> Result<(Format, Draft<'a>)> {
    let document = xml::parse(text)?;
    let root = Element::root(text, &document);
    match root.name() {
        "graphml" => Ok((Format::Graphml, graphml::read(root, warnings)?)),
        "network" if root.child("networkStructure").or(root.child("demands")).is_some() => {
            Ok((Format::SndlibXml, sndlib_xml::read(root, warnings)?))
        }
        "network" => Ok((Format::Net2Plan, net2plan::read(root, options, warnings)?)),
        other => Err(unknown(format_args!("XML with the root element `{other}`"))),
    }
}

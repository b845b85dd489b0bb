//! From bytes to text, for every reader.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::Result;
use crate::{ReadError, ReadErrorKind, Warning, WarningKind};

/// A place in a file. Its line is counted only when a message needs it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) enum Spot<'a> {
    #[default]
    Unknown,
    Line(usize),
    /// Just after this start of the text.
    After(&'a [u8]),
}

impl<'a> Spot<'a> {
    pub(crate) fn at(text: &'a str, offset: usize) -> Self {
        text.as_bytes().get(..offset).map_or(Self::Unknown, Self::After)
    }

    /// Where `part`, a slice of `text`, starts.
    pub(crate) fn of(text: &'a str, part: &str) -> Self {
        Self::at(text, part.as_ptr().addr().wrapping_sub(text.as_ptr().addr()))
    }

    pub(crate) fn line(self) -> Option<usize> {
        match self {
            Self::Unknown => None,
            Self::Line(line) => Some(line),
            Self::After(start) => Some(1 + start.iter().filter(|&&byte| byte == b'\n').count()),
        }
    }
}

/// The text of a file, with `\n` for every line end.
pub(crate) fn decode<'a>(bytes: &'a [u8], warnings: &mut Vec<Warning>) -> Result<Cow<'a, str>> {
    let marked = Encoding::for_bom(bytes).or_else(|| Some((unmarked_utf16(bytes)?, 0)));
    let (encoding, start) = marked.unwrap_or((UTF_8, 0));
    let text = match encoding.decode_without_bom_handling_and_without_replacement(&bytes[start..]) {
        Some(text) => text,
        None if marked.is_some() => {
            let message = format!("the text is damaged: it is not valid {}", encoding.name());
            return Err(ReadError::new(ReadErrorKind::Syntax, message));
        }
        None => {
            warnings.push(Warning::new(WarningKind::Encoding, "the text is not UTF-8; read as Windows-1252"));
            WINDOWS_1252.decode_without_bom_handling(bytes).0
        }
    };
    if text.trim().is_empty() {
        return Err(ReadError::new(ReadErrorKind::UnknownFormat, "the file is empty"));
    }
    Ok(if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n").into() } else { text })
}

/// Every format starts with Latin letters or signs, of which one byte in UTF-16 is zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    match bytes {
        [1..=255, 0, 1..=255, 0, ..] => Some(UTF_16LE),
        [0, 1..=255, 0, 1..=255, ..] => Some(UTF_16BE),
        _ => None,
    }
}

//! From bytes to text, for every reader.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use unicode_normalization::UnicodeNormalization;

use crate::error::Result;
use crate::place::Spot;
use crate::warning::Warnings;
use crate::{ReadError, ReadErrorKind, Setting, WarningKind};

/// The text of a file, with `\n` for every line end.
///
/// Unicode is recognised. Anything else is in the `code_page`, or in the one that the file declares.
pub(crate) fn decode<'a>(
    bytes: &'a [u8],
    code_page: Option<&'static Encoding>,
    warnings: &mut Warnings,
) -> Result<Cow<'a, str>> {
    let unknown = |message| ReadError::new(ReadErrorKind::UnknownFormat, message);
    let text = match bytes {
        [0x1F, 0x8B, ..] => return Err(unknown("this is a gzip archive; unpack it first")),
        [0xFF, 0xFE, 0, 0, rest @ ..] => utf32(rest, u32::from_le_bytes)?.into(),
        [0, 0, 0xFE, 0xFF, rest @ ..] => utf32(rest, u32::from_be_bytes)?.into(),
        _ => match Encoding::for_bom(bytes).map(|(encoding, _)| encoding).or(unmarked_utf16(bytes)) {
            Some(encoding) => strictly(bytes, encoding)?,
            None => unmarked(bytes, code_page, warnings)?,
        },
    };
    let text: Cow<'a, str> = match text {
        Cow::Borrowed(text) => trimmed(text).into(),
        Cow::Owned(ref text) => trimmed(text).to_owned().into(),
    };
    if text.trim().is_empty() {
        return Err(unknown("the file is empty"));
    }
    if let Some(offset) = text.find('\0') {
        return Err(unknown("a zero byte: the file is not text, nor a workbook").at(Spot::at(&text, offset)));
    }
    if !text.contains('\r') {
        return Ok(text);
    }
    Ok(text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n").into())
}

/// Without byte-order marks, and without the Ctrl-Z with which old Windows tools end a file.
fn trimmed(text: &str) -> &str {
    text.trim_start_matches('\u{FEFF}').trim_end_matches(['\u{1A}', '\0'])
}

fn damaged(encoding: &str) -> ReadError {
    ReadError::new(
        ReadErrorKind::Syntax,
        format_args!("the text is damaged or cut off: it is not valid {encoding}"),
    )
}

fn strictly<'a>(bytes: &'a [u8], encoding: &'static Encoding) -> Result<Cow<'a, str>> {
    encoding
        .decode_without_bom_handling_and_without_replacement(bytes)
        .ok_or_else(|| damaged(encoding.name()))
}

fn utf32(bytes: &[u8], number: fn([u8; 4]) -> u32) -> Result<String> {
    let letter = |chunk: &[u8]| char::from_u32(number(chunk.try_into().ok()?));
    bytes.chunks(4).map(letter).collect::<Option<_>>().ok_or_else(|| damaged("UTF-32"))
}

/// Every format starts with Latin letters or signs, of which one byte in UTF-16 is zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    match bytes {
        [1..=255, 0, 1..=255, 0, ..] => Some(UTF_16LE),
        [0, 1..=255, 0, 1..=255, ..] => Some(UTF_16BE),
        _ => None,
    }
}

fn unmarked<'a>(
    bytes: &'a [u8],
    code_page: Option<&'static Encoding>,
    warnings: &mut Warnings,
) -> Result<Cow<'a, str>> {
    // Text in a code page is next to never valid UTF-8, and editors that save UTF-8 leave a declaration as it was.
    let valid = match str::from_utf8(bytes) {
        Ok(text) => return Ok(text.into()),
        Err(error) => error.valid_up_to(),
    };
    if let Some(encoding) = code_page.or_else(|| declared(bytes)) {
        return strictly(bytes, encoding).map_err(|error| error.settled_by(Setting::Encoding));
    }
    let (mut sound, mut stray) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        sound += chunk.valid().chars().filter(|letter| !letter.is_ascii()).count();
        stray += chunk.invalid().len();
    }
    if sound >= stray {
        let message = format!("the text is UTF-8 except for the byte 0x{:02X}", bytes[valid]);
        return Err(Spot::After(&bytes[..valid]).ambiguous(message).settled_by(Setting::Encoding));
    }
    let sample = &bytes[valid.saturating_sub(8)..bytes.len().min(valid + 8)];
    let sample = WINDOWS_1252.decode_without_bom_handling(sample).0.replace(char::is_control, " ");
    let message =
        format!("the text is not UTF-8, and is read as Windows-1252, which gives \"{}\"", sample.trim());
    warnings.add(WarningKind::Encoding, Spot::After(&bytes[..valid]), message).settled_by(Setting::Encoding);
    Ok(WINDOWS_1252.decode_without_bom_handling(bytes).0)
}

/// The code page in an XML declaration.
fn declared(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]);
    let declaration = start.trim_start().strip_prefix("<?xml")?.split_once("?>")?.0;
    let label = declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    Encoding::for_label(label.as_bytes()).filter(|&encoding| encoding.output_encoding() != UTF_8)
}

/// A name without case, spaces and signs, so that "Length (km)" and "length_km" are the same.
pub(crate) fn plain(name: &str) -> String {
    name.chars().filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// What is left of a name without the ways in which two people may type it: case, spaces, the width of
/// its letters, the form of its accents and a full stop behind it.
pub(crate) fn folded(name: &str) -> String {
    let letters = name.trim_end_matches('.').nfkc().filter(|letter| !letter.is_whitespace());
    letters.flat_map(char::to_lowercase).collect()
}

/// `7` for the `7.0`, `7,00` or `7.000e+00` that a program makes of an id. Any other name stays as it is.
pub(crate) fn without_zero_fraction(name: &str) -> Cow<'_, str> {
    // Three zeros may be thousands.
    let is_zero =
        |fraction: &str| ![0, 3].contains(&fraction.len()) && fraction.bytes().all(|digit| digit == b'0');
    let has_exponent = ["e+0", "E+0", "e-0", "E-0"].iter().any(|start| name.contains(start));
    let is_whole = |number: &f64| has_exponent && number.fract() == 0.0 && number.abs() < 1e10;
    match (name.split_once(['.', ',']), name.parse().ok().filter(is_whole)) {
        (_, Some(whole)) => whole.to_string().into(),
        (Some((whole, fraction)), _) if is_zero(fraction) && whole.parse::<i64>().is_ok() => whole.into(),
        _ => name.into(),
    }
}

/// As [`folded`], and one for `7` and `7.0`.
pub(crate) fn node_key(name: &str) -> String {
    folded(&without_zero_fraction(name))
}

/// As [`folded`], and one for the ways to write an id: `D1`, `D-1` and `d_01`, or `7` and `7.0`.
pub(crate) fn risk_key(name: &str) -> String {
    let name = folded(name);
    let name = without_zero_fraction(&name);
    let (stem, rest) = name.split_at(name.find(|letter: char| !letter.is_alphabetic()).unwrap_or(0));
    match rest.trim_start_matches(['-', '_', '#']).parse::<u64>() {
        Ok(number) if !stem.is_empty() => format!("{stem}{number}"),
        _ => name.to_string(),
    }
}

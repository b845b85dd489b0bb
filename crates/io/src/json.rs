//! JSON text, split only as far as it is looked at, so that each value knows its line.

use std::borrow::Cow;
use std::error::Error;
use std::fmt;

use lightpath_model::records::{self, Fault, Source};
use lightpath_model::{Meta, ModelError, Problem};
use serde::de::{Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use crate::error::{Result, model_error};
use crate::limits::MAX_NESTING;
use crate::place::Spot;
use crate::{ReadError, ReadErrorKind, Setting};

const MAX_FIELDS: usize = lightpath_model::limits::MAX_CONNECTIONS;

pub(crate) type Value<'a> = records::Value<'a, Json<'a>>;
pub(crate) type Object<'a> = records::Object<'a, Json<'a>>;

/// A value as its file spells it.
#[derive(Clone, Copy)]
pub(crate) struct Json<'a> {
    file: &'a str,
    raw: &'a str,
}

/// Checks the syntax of a whole file, which must hold an object.
pub(crate) fn parse(file: &str) -> Result<Object<'_>> {
    check_nesting(file)?;
    let raw = file.trim_start();
    if !raw.starts_with('{') {
        serde_json::from_str::<IgnoredAny>(file).map_err(|error| syntax_error(file, error))?;
        return Err(ReadError::new(ReadErrorKind::UnknownFormat, "the file must hold one JSON object"));
    }
    Value::file(Json { file, raw }, "").object()
}

fn syntax_error(file: &str, error: serde_json::Error) -> ReadError {
    let message = match error.is_eof() {
        true => format!("the JSON is cut off: {error}"),
        false => {
            let line = file.lines().nth(error.line().saturating_sub(1)).unwrap_or_default();
            let [start, end] = [error.column().saturating_sub(30), error.column() + 15];
            let near = line[line.floor_char_boundary(start)..line.floor_char_boundary(end)].trim();
            format!("broken JSON near `{near}`: {error}")
        }
    };
    ReadError::new(ReadErrorKind::Syntax, message).at(Spot::Line(error.line())).caused_by(error)
}

/// The bytes outside strings, with their offsets.
fn unquoted_bytes(file: &str) -> impl Iterator<Item = (usize, u8)> {
    let (mut quoted, mut escaped) = (false, false);
    file.bytes().enumerate().filter(move |&(_, byte)| {
        quoted ^= byte == b'"' && !escaped;
        escaped = quoted && byte == b'\\' && !escaped;
        !quoted
    })
}

fn check_nesting(file: &str) -> Result<()> {
    let mut depth = 0usize;
    for (offset, byte) in unquoted_bytes(file) {
        match byte {
            b'[' | b'{' if depth == MAX_NESTING => return Err(Spot::at(file, offset).too_deep()),
            b'[' | b'{' => depth += 1,
            b']' | b'}' => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    Ok(())
}

/// Stands for Python's `Infinity`, which JSON lacks.
const INFINITY: &str = "9e999999";

/// As [`parse`], with `null` for the `NaN` that Python writes, and a number out of range for its `Infinity`.
/// `mended` then holds the text.
pub(crate) fn parse_python<'a>(file: &'a str, mended: &'a mut String) -> Result<Object<'a>> {
    let error = match parse(file) {
        Err(error) if error.kind() == ReadErrorKind::Syntax => error,
        parsed => return parsed,
    };
    let mut copied = 0;
    for (offset, _) in unquoted_bytes(file).filter(|(_, byte)| b"NI-".contains(byte)) {
        let word = ["NaN", "Infinity", "-Infinity"].into_iter().find(|word| file[offset..].starts_with(word));
        if let Some(word) = word.filter(|_| offset >= copied) {
            mended.extend([&file[copied..offset], if word == "NaN" { "null" } else { INFINITY }]);
            copied = offset + word.len();
        }
    }
    if copied == 0 {
        return Err(error);
    }
    mended.push_str(&file[copied..]);
    parse(mended)
}

fn unquote(raw: &str) -> Option<Cow<'_, str>> {
    let inner = raw.strip_prefix('"')?.strip_suffix('"')?;
    if inner.contains('\\') { serde_json::from_str(raw).ok().map(Cow::Owned) } else { Some(inner.into()) }
}

impl<'a> Json<'a> {
    pub(crate) fn spot(self) -> Spot<'a> {
        Spot::of(self.file, self.raw)
    }

    pub(crate) fn raw(self) -> &'a str {
        self.raw
    }

    /// Whether it was read from this very text.
    pub(crate) fn is_within(self, file: &str) -> bool {
        std::ptr::eq(self.file, file)
    }

    pub(crate) fn is_infinite(self) -> bool {
        self.raw == INFINITY
    }

    /// A string without its quotes, or any other value as the file spells it.
    pub(crate) fn spelling(self) -> Cow<'a, str> {
        unquote(self.raw).unwrap_or(self.raw.into())
    }

    fn split_object(self) -> Result<Vec<(&'a str, Self)>> {
        // Only the outermost object runs to the end. Its syntax is not checked yet, and lines count from the top.
        let is_outermost = self.raw.as_bytes().as_ptr_range().end == self.file.as_bytes().as_ptr_range().end;
        let text = if is_outermost { self.file } else { self.raw };
        let mut parser = serde_json::Deserializer::from_str(text);
        let fields =
            parser.deserialize_map(FieldsIn(self.file)).and_then(|fields| parser.end().map(|()| fields));
        fields.map_err(|error| match error.is_data() {
            true => ReadError::too_many("fields in one object", MAX_FIELDS).at(self.spot()),
            false => syntax_error(text, error),
        })
    }
}

/// A number, which foreign files may put in quotes.
pub(crate) fn loose_number(value: Value<'_>) -> Result<f64> {
    crate::units::number(&value.spelling()).ok_or_else(|| value.must_be("a number"))
}

impl Source for Json<'_> {
    type Error = ReadError;

    fn is_null(self) -> bool {
        self.raw == "null"
    }

    fn is_integer(self) -> bool {
        self.raw.parse::<i64>().is_ok()
    }

    fn is_list(self) -> bool {
        self.raw.starts_with('[')
    }

    fn as_flag(self) -> Option<bool> {
        self.raw.parse().ok()
    }

    fn as_number(self) -> Option<f64> {
        self.raw.parse().ok()
    }

    fn as_text<'a>(self) -> Option<Cow<'a, str>>
    where
        Self: 'a,
    {
        unquote(self.raw)
    }

    fn as_meta(self) -> Result<Meta, Box<dyn Error + Send + Sync>> {
        Ok(to_meta(serde_json::from_str(self.raw)?))
    }

    fn as_items(self, limit: usize) -> Option<impl ExactSizeIterator<Item = Self> + Clone> {
        // The syntax is known to be right, so only the limit can fail.
        let items = serde_json::Deserializer::from_str(self.raw).deserialize_seq(ItemsUpTo(limit)).ok()?;
        Some(items.into_iter().map(move |raw| Self { raw, ..self }))
    }

    fn as_fields<'a>(self) -> Option<Result<Vec<(&'a str, Self)>>>
    where
        Self: 'a,
    {
        self.raw.starts_with('{').then(|| self.split_object())
    }

    fn key_name(key: &str) -> Cow<'_, str> {
        if !key.contains('\\') {
            return key.into();
        }
        serde_json::from_str(&format!("\"{key}\"")).map_or(key.into(), Cow::Owned)
    }

    fn shown(self) -> String {
        let is_short = self.raw.len() <= 200 && !self.raw.contains('\n');
        let shown = match self.raw.as_bytes().first() {
            Some(b'[') if !is_short => "a list",
            Some(b'{') if !is_short => "an object",
            _ if self.is_infinite() => "Infinity",
            _ => self.raw,
        };
        shown.to_owned()
    }

    fn refuse(self, message: String) -> ReadError {
        self.spot().error(message)
    }

    fn refuse_for(culprit: Option<Self>, error: ModelError) -> ReadError {
        let lacks_modes = error.field == "gbps" && matches!(error.problem, Problem::Needs(_));
        let error = model_error(error).at(culprit.map(Self::spot).unwrap_or_default());
        if lacks_modes { error.settled_by(Setting::Modes) } else { error }
    }

    fn with_fault(error: ReadError, fault: Fault) -> ReadError {
        error.with_kind(match fault {
            Fault::UnknownFormat => ReadErrorKind::UnknownFormat,
            Fault::Version => ReadErrorKind::Version,
            Fault::TooLarge => ReadErrorKind::TooLarge,
            Fault::InvalidPlan => ReadErrorKind::InvalidPlan,
        })
    }

    fn with_cause(error: ReadError, cause: Box<dyn Error + Send + Sync>) -> ReadError {
        error.caused_by(cause)
    }
}

fn to_meta(value: serde_json::Value) -> Meta {
    use serde_json::Value::*;
    match value {
        Null => Meta::Null,
        Bool(flag) => flag.into(),
        Number(number) => {
            number.as_i64().map(Meta::from).or(number.as_f64().map(Meta::from)).unwrap_or_default()
        }
        String(text) => text.into(),
        Array(items) => Meta::List(items.into_iter().map(to_meta).collect()),
        Object(fields) => Meta::map(fields.into_iter().map(|(key, value)| (key, to_meta(value)))),
    }
}

struct ItemsUpTo(usize);

impl<'a> Visitor<'a> for ItemsUpTo {
    type Value = Vec<&'a str>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list")
    }

    fn visit_seq<A: SeqAccess<'a>>(self, mut list: A) -> Result<Self::Value, A::Error> {
        let mut items = Vec::new();
        while let Some(item) = list.next_element::<&RawValue>()? {
            if items.len() == self.0 {
                return Err(serde::de::Error::custom("too many"));
            }
            items.push(item.get());
        }
        Ok(items)
    }
}

/// Splits an object of this file.
struct FieldsIn<'a>(&'a str);

impl<'a> Visitor<'a> for FieldsIn<'a> {
    type Value = Vec<(&'a str, Json<'a>)>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'a>>(self, mut object: A) -> Result<Self::Value, A::Error> {
        let mut fields = Vec::new();
        while let Some((key, value)) = object.next_entry::<&RawValue, &RawValue>()? {
            if fields.len() == MAX_FIELDS {
                return Err(serde::de::Error::custom("too many"));
            }
            let quoted = key.get();
            fields.push((&quoted[1..quoted.len() - 1], Json { file: self.0, raw: value.get() }));
        }
        Ok(fields)
    }
}

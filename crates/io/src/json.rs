//! JSON read one level at a time, so that each value knows its line and a list is counted before
//! anything is built from it.

use std::borrow::Cow;
use std::collections::HashSet;
use std::fmt;

use lightpath_model::Meta;
use serde::de::{Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use crate::error::Result;
use crate::limits::MAX_NESTING;
use crate::place::Spot;
use crate::{ReadError, ReadErrorKind};

const MAX_FIELDS: usize = lightpath_model::limits::MAX_CONNECTIONS;

/// A well-formed JSON value, not yet interpreted.
#[derive(Clone, Copy)]
pub(crate) struct Value<'a> {
    file: &'a str,
    raw: &'a str,
    field: &'a str,
    owner: Owner<'a>,
}

/// What a message calls the object that holds a value.
#[derive(Clone, Copy)]
pub(crate) enum Owner<'a> {
    File,
    Named(&'static str, &'a str),
    Numbered(&'static str, usize),
}

pub(crate) struct Object<'a> {
    value: Value<'a>,
    fields: Vec<(&'a str, &'a str)>,
}

/// Checks the syntax of a whole file, which must hold an object.
pub(crate) fn parse(file: &str) -> Result<Object<'_>> {
    check_nesting(file)?;
    let raw = file.trim_start();
    if !raw.starts_with('{') {
        serde_json::from_str::<IgnoredAny>(file).map_err(|error| syntax_error(file, error))?;
        return Err(ReadError::new(ReadErrorKind::UnknownFormat, "the file must hold one JSON object"));
    }
    Value { file, raw, field: "", owner: Owner::File }.object_in(file)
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

impl<'a> Value<'a> {
    pub(crate) fn spot(self) -> Spot<'a> {
        Spot::of(self.file, self.raw)
    }

    /// The value as the file spells it.
    pub(crate) fn raw(self) -> &'a str {
        self.raw
    }

    pub(crate) fn owned_by(self, owner: Owner<'a>) -> Self {
        Self { owner, ..self }
    }

    /// An error that names the owner, the field and the line, and goes on with `problem`.
    pub(crate) fn error(self, problem: impl fmt::Display) -> ReadError {
        let message = format!("{}`{}` {problem}", self.owner, self.field);
        ReadError::new(ReadErrorKind::Content, message).at(self.spot())
    }

    pub(crate) fn must_be(self, wanted: impl fmt::Display) -> ReadError {
        let is_short = self.raw.len() <= 200 && !self.raw.contains('\n');
        let found = match self.raw.as_bytes().first() {
            Some(b'[') if !is_short => "a list",
            Some(b'{') if !is_short => "an object",
            _ if self.is_infinite() => "Infinity",
            _ => self.raw,
        };
        self.error(format_args!("is {found}, but must be {wanted}"))
    }

    pub(crate) fn is_null(self) -> bool {
        self.raw == "null"
    }

    pub(crate) fn is_infinite(self) -> bool {
        self.raw == INFINITY
    }

    pub(crate) fn text(self) -> Result<Cow<'a, str>> {
        unquote(self.raw).ok_or_else(|| self.must_be("text in quotes"))
    }

    /// A string without its quotes, or any other value as the file spells it.
    pub(crate) fn spelling(self) -> Cow<'a, str> {
        unquote(self.raw).unwrap_or(self.raw.into())
    }

    /// A number, which foreign files may put in quotes.
    pub(crate) fn loose_number(self) -> Result<f64> {
        crate::units::number(&self.spelling()).ok_or_else(|| self.must_be("a number"))
    }

    pub(crate) fn number(self) -> Result<f64> {
        self.raw
            .parse()
            .ok()
            .filter(|number: &f64| number.is_finite())
            .ok_or_else(|| self.must_be("a number"))
    }

    pub(crate) fn whole(self, least: usize, most: usize) -> Result<usize> {
        match self.raw.parse::<f64>() {
            Ok(number) if number.fract() == 0.0 && (least as f64..=most as f64).contains(&number) => {
                Ok(number as usize)
            }
            _ => Err(self.must_be(format_args!("a whole number from {least} to {most}"))),
        }
    }

    pub(crate) fn flag(self) -> Result<bool> {
        self.raw.parse().map_err(|_| self.must_be("true or false"))
    }

    pub(crate) fn meta(self) -> Result<Meta> {
        serde_json::from_str(self.raw)
            .map(to_meta)
            .map_err(|error| self.error("holds a number out of range or a broken escape").caused_by(error))
    }

    /// The items of a list of at most `limit`.
    pub(crate) fn list(self, limit: usize) -> Result<impl ExactSizeIterator<Item = Self> + Clone> {
        if !self.raw.starts_with('[') {
            return Err(self.must_be("a list"));
        }
        let items = serde_json::Deserializer::from_str(self.raw).deserialize_seq(Items(limit));
        // The syntax is known to be right, so only the limit can fail.
        let too_many =
            |_| ReadError::too_many(format_args!("entries in `{}`", self.field), limit).at(self.spot());
        Ok(items.map_err(too_many)?.into_iter().map(move |raw| Self { raw, ..self }))
    }

    pub(crate) fn pair(self) -> Result<[Self; 2]> {
        let items: Vec<Self> = self.list(2).into_iter().flatten().collect();
        items.try_into().map_err(|_| self.must_be("a list of two"))
    }

    pub(crate) fn object(self) -> Result<Object<'a>> {
        if self.raw.starts_with('{') { self.object_in(self.raw) } else { Err(self.must_be("an object")) }
    }

    fn object_in(self, text: &'a str) -> Result<Object<'a>> {
        let mut parser = serde_json::Deserializer::from_str(text);
        let fields = parser.deserialize_map(Fields).and_then(|fields| parser.end().map(|()| fields));
        let fields = fields.map_err(|error| match error.is_data() {
            true => ReadError::too_many("fields in one object", MAX_FIELDS).at(self.spot()),
            false => syntax_error(text, error),
        })?;
        let object = Object { value: self, fields };
        match object.repeated_field() {
            Some(value) => Err(value.error("is given twice")),
            None => Ok(object),
        }
    }
}

impl<'a> Object<'a> {
    pub(crate) fn spot(&self) -> Spot<'a> {
        self.value.spot()
    }

    /// Whether it was read from this very text.
    pub(crate) fn is_within(&self, file: &str) -> bool {
        std::ptr::eq(self.value.file, file)
    }

    /// Makes messages call it by its `key` field, if it has one.
    pub(crate) fn named_by(mut self, kind: &'static str, key: &str) -> Self {
        if let Some(name) = self.get(key) {
            self.value.owner = Owner::Named(kind, name.raw);
        }
        self
    }

    pub(crate) fn fields(&self) -> impl Iterator<Item = (Cow<'a, str>, Value<'a>)> {
        self.fields.iter().map(|&(key, raw)| {
            let field = &key[1..key.len() - 1];
            (unquote(key).unwrap_or(field.into()), Value { raw, field, ..self.value })
        })
    }

    pub(crate) fn get(&self, key: &str) -> Option<Value<'a>> {
        self.fields().find(|(name, _)| name == key).map(|(_, value)| value)
    }

    /// A field for which `null` means the same as absence.
    pub(crate) fn filled(&self, key: &str) -> Option<Value<'a>> {
        self.get(key).filter(|value| !value.is_null())
    }

    pub(crate) fn need(&self, key: &'a str) -> Result<Value<'a>> {
        self.get(key).ok_or_else(|| Value { field: key, ..self.value }.error("is missing"))
    }

    /// The items of a list that may be absent.
    pub(crate) fn items(&self, key: &str, limit: usize) -> Result<impl Iterator<Item = Value<'a>> + use<'a>> {
        Ok(self.get(key).map(|value| value.list(limit)).transpose()?.into_iter().flatten())
    }

    pub(crate) fn meta(&self) -> Result<Meta> {
        self.get("meta").map_or(Ok(Meta::Null), Value::meta)
    }

    /// The value at the end of a path through nested objects.
    pub(crate) fn find(&self, path: &[&str]) -> Option<Value<'a>> {
        let (first, rest) = path.split_first()?;
        rest.iter().try_fold(self.filled(first)?, |value, key| value.object().ok()?.filled(key))
    }

    /// Refuses any field but these.
    pub(crate) fn allow(&self, known: &[&str]) -> Result<()> {
        match self.fields().find(|(name, _)| !known.contains(&&**name)) {
            Some((_, value)) => {
                Err(value.error(format_args!("is an unknown field; expected one of: {}", known.join(", "))))
            }
            None => Ok(()),
        }
    }

    fn repeated_field(&self) -> Option<Value<'a>> {
        const FEW: usize = 8;
        let repeated = if self.fields.len() <= FEW {
            let earlier = |index, name: &str| self.fields().take(index).any(|(other, _)| other == name);
            self.fields().enumerate().find(|(index, (name, _))| earlier(*index, name)).map(|(_, field)| field)
        } else {
            let mut seen = HashSet::new();
            self.fields().find(|(name, _)| !seen.insert(name.clone()))
        };
        repeated.map(|(_, value)| value)
    }
}

impl fmt::Display for Owner<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::File => Ok(()),
            Self::Named(kind, raw) => match unquote(raw) {
                Some(name) => write!(f, "{kind} \"{name}\": "),
                None => write!(f, "{kind} {raw}: "),
            },
            Self::Numbered(kind, index) => write!(f, "{kind} {index}: "),
        }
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

struct Items(usize);

impl<'a> Visitor<'a> for Items {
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

struct Fields;

impl<'a> Visitor<'a> for Fields {
    type Value = Vec<(&'a str, &'a str)>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'a>>(self, mut object: A) -> Result<Self::Value, A::Error> {
        let mut fields = Vec::new();
        while let Some((key, value)) = object.next_entry::<&RawValue, &RawValue>()? {
            if fields.len() == MAX_FIELDS {
                return Err(serde::de::Error::custom("too many"));
            }
            fields.push((key.get(), value.get()));
        }
        Ok(fields)
    }
}

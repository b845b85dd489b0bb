//! JSON laid out for people and for `diff`: a line for each field of the file and each object of its lists.

use lightpath_model::records::{self, Data};
use serde::{Serialize, Serializer};

/// A number that is written without a point when it is whole.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Number(pub(crate) f64);

impl Serialize for Number {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if self.0.fract() == 0.0 && self.0.abs() <= 1e15 {
            serializer.serialize_i64(self.0 as i64)
        } else {
            serializer.serialize_f64(self.0)
        }
    }
}

/// What stands before the first item of a list, before each other one, and after the last.
type ListStyle = [&'static str; 3];
const ON_LINES: ListStyle = ["\n  ", ",\n  ", "\n ]"];
const SPACED: ListStyle = ["", ", ", "]"];
const TIGHT: ListStyle = ["", ",", "]"];

/// An object being written.
pub(crate) struct Fields<'a> {
    out: &'a mut Vec<u8>,
    is_top: bool,
    is_empty: bool,
}

pub(crate) fn document(fill: impl FnOnce(&mut Fields<'_>)) -> String {
    let mut out = b"{\n ".to_vec();
    fill(&mut Fields { out: &mut out, is_top: true, is_empty: true });
    out.extend(b"\n}\n");
    String::from_utf8(out).expect("JSON is UTF-8")
}

impl Fields<'_> {
    pub(crate) fn put(&mut self, key: &str, value: impl Serialize) -> &mut Self {
        self.key(key).value(value)
    }

    pub(crate) fn put_some(&mut self, key: &str, value: Option<impl Serialize>) -> &mut Self {
        match value {
            Some(value) => self.put(key, value),
            None => self,
        }
    }

    pub(crate) fn put_unless<T: Serialize + PartialEq>(
        &mut self,
        key: &str,
        value: T,
        default: T,
    ) -> &mut Self {
        self.put_some(key, (value != default).then_some(value))
    }

    /// Adds the fields of a record.
    pub(crate) fn record(&mut self, record: records::Fields<'_>) {
        for (key, data) in record.0 {
            self.put_data(&key, data);
        }
    }

    pub(crate) fn put_data(&mut self, key: &str, data: Data<'_>) -> &mut Self {
        let style = self.list_style();
        if matches!(data, Data::Absent) { self } else { self.key(key).data(data, style) }
    }

    pub(crate) fn list(&mut self, key: &str, items: impl IntoIterator<Item: Serialize>) -> &mut Self {
        self.key(key).brackets(items, SPACED, |out, item| out.value(item))
    }

    pub(crate) fn object(&mut self, key: &str, fill: impl FnOnce(&mut Fields<'_>)) -> &mut Self {
        self.key(key).braces(fill)
    }

    pub(crate) fn objects<T>(
        &mut self,
        key: &str,
        items: impl IntoIterator<Item = T>,
        mut fill: impl FnMut(&mut Fields<'_>, T),
    ) -> &mut Self {
        let style = self.list_style();
        self.key(key).brackets(items, style, |out, item| out.braces(|fields| fill(fields, item)))
    }

    fn data(&mut self, data: Data<'_>, style: ListStyle) -> &mut Self {
        match data {
            Data::Flag(flag) => self.value(flag),
            Data::Whole(number) => self.value(number),
            Data::Number(number) => self.value(Number(number)),
            Data::Text(text) => self.text(&text),
            Data::Pair(names) => self.value(names),
            Data::Meta(meta) => self.value(&*meta),
            Data::Record(record) => self.braces(|fields| fields.record(record)),
            Data::Stream(items) => self.brackets(items, style, |out, item| out.data(item, TIGHT)),
            _ => self.raw("null"),
        }
    }

    fn list_style(&self) -> ListStyle {
        if self.is_top { ON_LINES } else { SPACED }
    }

    fn brackets<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        [first, next, last]: ListStyle,
        mut write: impl FnMut(&mut Self, T) -> &mut Self,
    ) -> &mut Self {
        self.raw("[");
        let mut any = false;
        for item in items {
            write(self.raw(if any { next } else { first }), item);
            any = true;
        }
        self.raw(if any { last } else { "]" })
    }

    fn braces(&mut self, fill: impl FnOnce(&mut Fields<'_>)) -> &mut Self {
        self.raw("{");
        fill(&mut Fields { out: self.out, is_top: false, is_empty: true });
        self.raw("}")
    }

    fn key(&mut self, key: &str) -> &mut Self {
        if !std::mem::take(&mut self.is_empty) {
            self.raw(if self.is_top { ",\n " } else { ", " });
        }
        self.text(key).raw(": ")
    }

    fn value(&mut self, value: impl Serialize) -> &mut Self {
        serde_json::to_writer(&mut *self.out, &value).expect("plain data goes into memory without fail");
        self
    }

    /// Names are most of a plan, and nearly none needs an escape.
    fn text(&mut self, text: &str) -> &mut Self {
        let needs_escape = text.bytes().any(|byte| byte < b' ' || byte == b'"' || byte == b'\\');
        if needs_escape { self.value(text) } else { self.raw("\"").raw(text).raw("\"") }
    }

    fn raw(&mut self, text: &str) -> &mut Self {
        self.out.extend_from_slice(text.as_bytes());
        self
    }
}

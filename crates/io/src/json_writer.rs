//! JSON laid out for people and for `diff`: a line for each field of the file and each object of its lists.

use lightpath_model::{Meta, Pool};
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

    pub(crate) fn meta(&mut self, meta: &Meta) -> &mut Self {
        self.put_unless("meta", meta, &Meta::Null)
    }

    pub(crate) fn pool(&mut self, pool: Pool) -> &mut Self {
        match pool {
            Pool::AtMost(count) => self.put_unless("regenerators", count, 0),
            _ => self.put("regenerators", true),
        }
    }

    pub(crate) fn times(&mut self, mttf_hours: Option<f64>, mttr_hours: Option<f64>) -> &mut Self {
        self.put_some("mttf_hours", mttf_hours.map(Number)).put_some("mttr_hours", mttr_hours.map(Number))
    }

    pub(crate) fn list(&mut self, key: &str, items: impl IntoIterator<Item: Serialize>) -> &mut Self {
        self.key(key).raw("[");
        for (index, item) in items.into_iter().enumerate() {
            self.raw(if index == 0 { "" } else { ", " }).value(item);
        }
        self.raw("]")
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
        let [first, next, last] = if self.is_top { ["\n  ", ",\n  ", "\n ]"] } else { ["", ", ", "]"] };
        self.key(key).raw("[");
        let mut any = false;
        for item in items {
            self.raw(if any { next } else { first }).braces(|fields| fill(fields, item));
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
        self.value(key).raw(": ")
    }

    fn value(&mut self, value: impl Serialize) -> &mut Self {
        serde_json::to_writer(&mut *self.out, &value).expect("plain data goes into memory without fail");
        self
    }

    fn raw(&mut self, text: &str) -> &mut Self {
        self.out.extend_from_slice(text.as_bytes());
        self
    }
}

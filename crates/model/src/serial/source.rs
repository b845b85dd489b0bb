//! Reading what a serde format gave. It has no lines, so an error is its message alone.

use std::borrow::Cow;
use std::error::Error;

use crate::records::{Data, Source};
use crate::{Meta, ModelError};

impl Source for &Data<'_> {
    type Error = String;

    fn is_null(self) -> bool {
        matches!(self, Data::Meta(meta) if meta.is_null())
    }

    fn is_integer(self) -> bool {
        matches!(self, Data::Whole(_))
    }

    fn is_list(self) -> bool {
        matches!(self, Data::List(_))
    }

    fn as_flag(self) -> Option<bool> {
        if let &Data::Flag(flag) = self { Some(flag) } else { None }
    }

    fn as_number(self) -> Option<f64> {
        match *self {
            Data::Whole(number) => Some(number as f64),
            Data::Meta(Cow::Owned(Meta::Integer(number))) => Some(number as f64),
            Data::Number(number) | Data::Meta(Cow::Owned(Meta::Number(number))) => Some(number),
            _ => None,
        }
    }

    fn as_text<'a>(self) -> Option<Cow<'a, str>>
    where
        Self: 'a,
    {
        if let Data::Text(text) = self { Some(Cow::Borrowed(text)) } else { None }
    }

    fn as_meta(self) -> Result<Meta, Box<dyn Error + Send + Sync>> {
        Ok(if let Data::Meta(meta) = self { meta.as_ref().clone() } else { Meta::Null })
    }

    fn as_items(self, limit: usize) -> Option<impl ExactSizeIterator<Item = Self> + Clone> {
        match self {
            Data::List(items) if items.len() <= limit => Some(items.iter()),
            _ => None,
        }
    }

    fn as_fields<'a>(self) -> Option<Result<Vec<(&'a str, Self)>, String>>
    where
        Self: 'a,
    {
        let Data::Record(fields) = self else { return None };
        Some(Ok(fields.0.iter().map(|(key, data)| (key.as_ref(), data)).collect()))
    }

    fn shown(self) -> String {
        match (self.as_number(), self.as_text()) {
            (Some(number), _) => number.to_string(),
            (_, Some(text)) => format!("{text:?}"),
            _ if self.is_null() => "null".to_owned(),
            _ => "of another type".to_owned(),
        }
    }

    fn refuse(self, message: String) -> String {
        message
    }

    fn refuse_for(_: Option<Self>, error: ModelError) -> String {
        error.to_string()
    }
}

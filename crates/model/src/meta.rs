use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

/// Free-form data that travels with an object and that no planner reads. It has the shape of JSON.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Meta {
    /// Nothing.
    #[default]
    Null,
    /// True or false.
    Bool(bool),
    /// A whole number.
    Integer(i64),
    /// Any other number.
    Number(f64),
    /// Text.
    Text(String),
    /// A list.
    List(Vec<Meta>),
    /// Values by name.
    Map(BTreeMap<String, Meta>),
}

impl Meta {
    /// A map of these entries.
    pub fn map<K: Into<String>>(entries: impl IntoIterator<Item = (K, Meta)>) -> Self {
        Self::Map(entries.into_iter().map(|(key, value)| (key.into(), value)).collect())
    }

    /// The value under `key`, if this is a map that has it.
    pub fn get(&self, key: &str) -> Option<&Meta> {
        match self {
            Self::Map(entries) => entries.get(key),
            _ => None,
        }
    }

    /// Whether this holds nothing.
    pub fn is_null(&self) -> bool {
        matches!(self, Self::Null)
    }
}

macro_rules! meta_from {
    ($($source:ty => $variant:ident),*) => {$(
        impl From<$source> for Meta {
            fn from(value: $source) -> Self {
                Self::$variant(value.into())
            }
        }
    )*};
}

meta_from!(bool => Bool, i64 => Integer, f64 => Number, &str => Text, String => Text, Vec<Meta> => List);

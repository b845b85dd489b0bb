//! What a record holds, in no syntax.

use std::borrow::Cow;

use super::layout::{Kind, Layout};
use crate::Meta;

/// The value of a field.
#[non_exhaustive]
#[expect(missing_debug_implementations, reason = "it may hold an iterator")]
pub enum Data<'a> {
    Absent,
    Flag(bool),
    Whole(u64),
    Number(f64),
    Text(Cow<'a, str>),
    /// A list of two names, which a file has without a space between them.
    Pair([&'a str; 2]),
    /// Free-form data, or `null`.
    Meta(Cow<'a, Meta>),
    Record(Fields<'a>),
    /// A list whose items are made as they are written, so that a large file is never held twice.
    Stream(Box<dyn Iterator<Item = Self> + 'a>),
    /// A list that can be looked at more than once.
    #[cfg(feature = "serde")]
    List(Vec<Self>),
    /// A summary as a binary format has it, with its notes apart from its figures.
    #[cfg(feature = "serde")]
    Summary(Box<crate::Summary>),
}

/// The fields that a record has, by their names.
#[derive(Default)]
#[expect(missing_debug_implementations, reason = "it may hold an iterator")]
pub struct Fields<'a>(pub Vec<(Cow<'a, str>, Data<'a>)>);

impl<'a> Fields<'a> {
    pub(crate) fn put(&mut self, key: &'a str, data: Data<'a>) {
        if !matches!(data, Data::Absent) {
            self.0.push((key.into(), data));
        }
    }

    pub(crate) fn get(&self, key: &str) -> Option<&Data<'a>> {
        self.0.iter().find(|(name, _)| name == key).map(|(_, data)| data)
    }

    /// The lowest version of the format that has all these fields, and all within them.
    pub(super) fn version(self, layout: &Layout) -> u32 {
        let needed = |(key, data): (Cow<'_, str>, Data<'_>)| {
            layout.field(&key).map(|field| field.since.max(data.version(field.kind)))
        };
        self.0.into_iter().filter_map(needed).max().unwrap_or(1)
    }
}

impl<'a> Data<'a> {
    /// A list of what `write` makes of each item.
    pub(super) fn list<T, D: Into<Self>>(
        items: impl IntoIterator<Item = T, IntoIter: 'a>,
        write: impl Fn(T) -> D + 'a,
    ) -> Self {
        Self::Stream(Box::new(items.into_iter().map(move |item| write(item).into())))
    }

    /// As [`list`](Self::list), but left out if it is empty.
    pub(super) fn filled_list<T, D: Into<Self>>(items: &'a [T], write: impl Fn(&'a T) -> D + 'a) -> Self {
        if items.is_empty() { Self::Absent } else { Self::list(items, write) }
    }

    fn version(self, kind: Kind) -> u32 {
        match (self, kind) {
            (Self::Record(fields), Kind::Record(layout)) => fields.version(layout),
            (Self::Stream(items), Kind::List(&kind)) => {
                items.map(|item| item.version(kind)).fold(1, u32::max)
            }
            _ => 1,
        }
    }
}

/// A value, unless it is the default.
pub(super) fn unless<T: PartialEq>(value: T, default: T) -> Option<T> {
    (value != default).then_some(value)
}

macro_rules! data_from {
    ($($value:ident: $source:ty => $data:expr,)*) => {$(
        impl<'a> From<$source> for Data<'a> {
            fn from($value: $source) -> Self {
                $data
            }
        }
    )*};
}

data_from! {
    flag: bool => Self::Flag(flag),
    count: u32 => Self::Whole(count.into()),
    count: usize => Self::Whole(count as u64),
    number: f64 => Self::Number(number),
    text: &'a str => Self::Text(text.into()),
    text: String => Self::Text(text.into()),
    fields: Fields<'a> => Self::Record(fields),
    meta: &'a Meta => if meta.is_null() { Self::Absent } else { Self::Meta(Cow::Borrowed(meta)) },
}

impl<T: Into<Self>> From<Option<T>> for Data<'_> {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Absent, T::into)
    }
}

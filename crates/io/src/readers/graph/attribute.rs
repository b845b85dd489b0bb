use std::borrow::Cow;

/// The value of an attribute, which may hold others.
pub(crate) enum Attribute<'t> {
    Text(Cow<'t, str>),
    List(Vec<Self>),
    /// Named parts. A name may be repeated.
    Block(Vec<(Cow<'t, str>, Self)>),
}

impl Attribute<'_> {
    pub(super) fn text(&self) -> Option<&str> {
        match self {
            Self::Text(text) => Some(text),
            Self::List(_) | Self::Block(_) => None,
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        match self {
            Self::Text(text) => text.is_empty(),
            Self::List(items) => items.iter().all(Self::is_empty),
            Self::Block(parts) => parts.iter().all(|(_, part)| part.is_empty()),
        }
    }
}

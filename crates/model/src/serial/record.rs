//! What all records share.

use thiserror::Error;

use crate::{ModelError, Network, NodeId, Route, RouteError};

/// Defines a record. Its optional fields are left out of text formats where they are `None`.
macro_rules! record {
    (
        $(#[$attribute:meta])*
        struct $name:ident {
            required { $($required:ident: $required_type:ty,)* }
            optional { $($optional:ident: $optional_type:ty,)* }
        }
    ) => {
        #[derive(serde::Deserialize)]
        $(#[$attribute])*
        pub(super) struct $name {
            $(pub(super) $required: $required_type,)*
            $(pub(super) $optional: Option<$optional_type>,)*
        }

        impl serde::Serialize for $name {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                use serde::ser::SerializeStruct;
                let is_binary = !serializer.is_human_readable();
                let length = <[&str]>::len(&[$(stringify!($required)),*])
                    $(+ usize::from(is_binary || self.$optional.is_some()))*;
                let mut fields = serializer.serialize_struct(stringify!($name), length)?;
                $(fields.serialize_field(stringify!($required), &self.$required)?;)*
                $(if is_binary || self.$optional.is_some() {
                    fields.serialize_field(stringify!($optional), &self.$optional)?;
                })*
                fields.end()
            }
        }
    };
}
pub(super) use record;

/// Why a record stands for nothing. It reaches the caller as the format's own error.
#[derive(Debug, Error)]
pub(super) enum RecordError {
    #[error(transparent)]
    Model(#[from] ModelError),
    #[error(transparent)]
    Route(#[from] RouteError),
    #[error("the format is \"{found}\", and this version reads \"{known}/1\" and \"{known}/2\"")]
    Format { found: String, known: &'static str },
    #[error("there is no {kind} \"{name}\"")]
    Unknown { kind: &'static str, name: String },
    #[error("a position is either `lon` and `lat`, or `x` and `y`")]
    Position,
    #[error("a lightpath has either `links` and `wavelength`, or nothing but a list of `segments`")]
    Segments,
    #[error("it refers to a {0} that the instance does not have")]
    Foreign(&'static str),
    #[error("{place}: {error}")]
    At { place: String, error: Box<Self> },
}

impl RecordError {
    /// This error inside the item of this kind and name or number.
    pub(super) fn at(self, kind: &str, name: impl std::fmt::Debug) -> Self {
        Self::At { place: format!("{kind} {name:?}"), error: Box::new(self) }
    }
}

pub(super) fn check_format(found: &str, known: &'static str) -> Result<(), RecordError> {
    let is_known = matches!(found.strip_prefix(known), Some("/1" | "/2"));
    if is_known { Ok(()) } else { Err(RecordError::Format { found: found.to_owned(), known }) }
}

pub(super) fn look_up<T>(kind: &'static str, name: &str, found: Option<T>) -> Result<T, RecordError> {
    found.ok_or_else(|| RecordError::Unknown { kind, name: name.to_owned() })
}

/// A value, unless it is the default.
pub(super) fn unless<T: PartialEq>(value: T, default: T) -> Option<T> {
    (value != default).then_some(value)
}

pub(super) fn unless_empty<T>(list: Vec<T>) -> Option<Vec<T>> {
    (!list.is_empty()).then_some(list)
}

pub(super) fn link_names(route: &Route, network: &Network) -> Vec<String> {
    route.links().map(|link| network.link_name(link).to_owned()).collect()
}

pub(super) fn route_over(names: &[String], network: &Network, from: NodeId) -> Result<Route, RecordError> {
    let links = names.iter().map(|name| look_up("link", name, network.find_link(name)));
    Ok(Route::from_links(network, from, links.collect::<Result<Vec<_>, _>>()?)?)
}

use std::collections::HashMap;
use std::fmt;

use thiserror::Error;

use crate::LinkId;
use crate::limits::MAX_MAGNITUDE;

/// Why a network or an instance was refused. It names the field as an instance file spells it.
#[derive(Clone, Debug, PartialEq, Error)]
#[non_exhaustive]
pub struct ModelError {
    /// The object at fault, or `None` for a field of the network itself.
    pub item: Option<Item>,
    /// The field at fault.
    pub field: &'static str,
    /// What is wrong with it.
    pub problem: Problem,
}

impl fmt::Display for ModelError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(item) = &self.item {
            write!(f, "{} \"{}\": ", item.kind, item.name)?;
        }
        write!(f, "`{}` {}", self.field, self.problem)
    }
}

/// An object of an instance.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Item {
    /// What sort of object it is.
    pub kind: ItemKind,
    /// Its position among those of its sort.
    pub index: usize,
    /// Its name.
    pub name: String,
}

/// The sorts of object in an instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ItemKind {
    /// A node.
    Node,
    /// A link.
    Link,
    /// A risk.
    Risk,
    /// A demand.
    Demand,
    /// A transponder mode.
    Mode,
}

impl fmt::Display for ItemKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Node => "node",
            Self::Link => "link",
            Self::Risk => "risk",
            Self::Demand => "demand",
            Self::Mode => "mode",
        })
    }
}

/// What is wrong with a field.
#[derive(Clone, Debug, PartialEq, Error)]
#[non_exhaustive]
pub enum Problem {
    /// An earlier object of the same sort has this name.
    #[error("is a duplicate")]
    Duplicate,
    /// The field needs a value.
    #[error("is empty")]
    Empty,
    /// A number is not one of those allowed.
    #[error("is {value}, but must be {allowed}")]
    OutOfRange {
        /// The number.
        value: String,
        /// The range in words.
        allowed: String,
    },
    /// An id belongs to no object of this network.
    #[error("refers to {kind} number {index}, which the network does not have")]
    Unknown {
        /// The sort of object.
        kind: ItemKind,
        /// The id's position.
        index: usize,
    },
    /// A link or a demand starts where it ends.
    #[error("has node \"{0}\" at both ends")]
    SameEnds(String),
    /// A size is past its limit in [`limits`](crate::limits).
    #[error("makes {found} {what}, and the limit is {limit}")]
    TooMany {
        /// What was counted.
        what: &'static str,
        /// How many there are.
        found: u64,
        /// How many there may be.
        limit: usize,
    },
    /// One of a demand's fixed routes is no simple path between its ends.
    #[error("has a broken route at position {index}: {source}")]
    BrokenRoute {
        /// The route's position.
        index: usize,
        /// What breaks it.
        source: RouteError,
    },
    /// The field rules out this other one.
    #[error("cannot stand beside {0}")]
    Beside(&'static str),
    /// The field means nothing without this other one.
    #[error("needs {0}")]
    Needs(&'static str),
    /// A reach cannot be kept to, since the link of this name has no length.
    #[error("needs the `length_km` of every link, and link \"{0}\" has none")]
    NoLength(String),
    /// A node is to be passed, and avoided too.
    #[error("has node \"{0}\", which is also avoided")]
    Avoided(String),
}

/// Why a route is not a simple path between two nodes.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum RouteError {
    /// It has no link.
    #[error("the route has no links")]
    Empty,
    /// It has a link that the network lacks.
    #[error("the network has no link number {0}")]
    UnknownLink(LinkId),
    /// A link does not start where the one before it ends.
    #[error("link \"{link}\" does not leave node \"{node}\"")]
    Gap {
        /// The link's name.
        link: String,
        /// The name of the node reached so far.
        node: String,
    },
    /// It comes back to the node of this name.
    #[error("the route visits node \"{0}\" twice")]
    Loop(String),
    /// It ends at another node.
    #[error("the route ends at node \"{found}\", not \"{wanted}\"")]
    WrongEnd {
        /// The name of the node where it ends.
        found: String,
        /// The name of the node where it should.
        wanted: String,
    },
}

/// A word that is none of the names of an option.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[error("unknown {what} \"{found}\"; expected one of: {}", expected.join(", "))]
pub struct UnknownName {
    what: &'static str,
    found: String,
    expected: Vec<&'static str>,
}

impl UnknownName {
    /// The choice whose name is `text`.
    ///
    /// # Errors
    /// If there is none. The message calls the option `what` and lists the names.
    pub fn parse<T: Copy>(
        what: &'static str,
        text: &str,
        choices: &[T],
        name: impl Fn(T) -> &'static str,
    ) -> Result<T, Self> {
        choices.iter().copied().find(|&choice| name(choice) == text).ok_or_else(|| Self {
            what,
            found: text.to_owned(),
            expected: choices.iter().map(|&choice| name(choice)).collect(),
        })
    }
}

/// The object under validation, so that each check is one line.
#[derive(Clone, Copy)]
pub(crate) struct Place<'a>(Option<(ItemKind, usize, &'a str)>);

impl<'a> Place<'a> {
    pub(crate) const TOP: Self = Self(None);

    pub(crate) fn of(kind: ItemKind, index: usize, name: &'a str) -> Self {
        Self(Some((kind, index, name)))
    }

    pub(crate) fn error(self, field: &'static str, problem: Problem) -> ModelError {
        let item = self.0.map(|(kind, index, name)| Item { kind, index, name: name.to_owned() });
        ModelError { item, field, problem }
    }

    #[inline]
    pub(crate) fn range(
        self,
        field: &'static str,
        holds: bool,
        value: impl fmt::Debug,
        allowed: fmt::Arguments<'_>,
    ) -> Result<(), ModelError> {
        if holds {
            return Ok(());
        }
        let value = format!("{value:?}").trim_end_matches(".0").to_owned();
        Err(self.error(field, Problem::OutOfRange { value, allowed: allowed.to_string() }))
    }

    #[inline]
    pub(crate) fn positive(self, field: &'static str, value: f64) -> Result<(), ModelError> {
        let holds = value > 0.0 && value <= MAX_MAGNITUDE;
        self.range(field, holds, value, format_args!("positive and at most {MAX_MAGNITUDE:e}"))
    }

    pub(crate) fn reach(self, reach_km: f64, link_without_length: Option<&str>) -> Result<(), ModelError> {
        self.positive("reach_km", reach_km)?;
        link_without_length
            .map_or(Ok(()), |link| Err(self.error("reach_km", Problem::NoLength(link.to_owned()))))
    }

    pub(crate) fn without_grooming(self, field: &'static str, capacity: u32) -> Result<(), ModelError> {
        match capacity {
            1 => Ok(()),
            _ => Err(self.error(field, Problem::Beside("a `wavelength_capacity` above 1"))),
        }
    }

    pub(crate) fn times(self, mttf_hours: Option<f64>, mttr_hours: Option<f64>) -> Result<(), ModelError> {
        mttf_hours.map_or(Ok(()), |hours| self.positive("mttf_hours", hours))?;
        mttr_hours.map_or(Ok(()), |hours| self.positive("mttr_hours", hours))
    }

    pub(crate) fn known(
        self,
        field: &'static str,
        kind: ItemKind,
        index: usize,
        count: usize,
    ) -> Result<(), ModelError> {
        if index < count { Ok(()) } else { Err(self.error(field, Problem::Unknown { kind, index })) }
    }

    pub(crate) fn at_most(
        self,
        field: &'static str,
        what: &'static str,
        found: u64,
        limit: usize,
    ) -> Result<(), ModelError> {
        if found <= limit as u64 {
            Ok(())
        } else {
            Err(self.error(field, Problem::TooMany { what, found, limit }))
        }
    }
}

/// Maps each name to its position, refusing empty and repeated ones.
pub(crate) fn index_names<'a>(
    kind: ItemKind,
    names: impl ExactSizeIterator<Item = &'a str>,
) -> Result<HashMap<String, usize>, ModelError> {
    let mut positions = HashMap::with_capacity(names.len());
    for (index, name) in names.enumerate() {
        let place = Place::of(kind, index, name);
        if name.is_empty() {
            return Err(place.error("id", Problem::Empty));
        }
        if positions.insert(name.to_owned(), index).is_some() {
            return Err(place.error("id", Problem::Duplicate));
        }
    }
    Ok(positions)
}

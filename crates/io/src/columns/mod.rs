//! What a column of a table, or an attribute of a graph, means.
//!
//! A heading is cut into `words`, the `vocabulary` gives each word its sense, and the `rules`
//! turn the senses into a [`Meaning`]. A heading that may stand for a risk, a size or a limit is never
//! left without one: it gets its role, or a doubt that stops the reading.
//!
//! A new role needs a variant in `role`, its words in `vocabulary`, a rule in `rules` or in the file of
//! its topic, and a line in the reader of its list in `table`.

mod ends;
mod heading;
mod lifecycle;
mod meaning;
mod of_links;
mod optical;
mod reliability;
mod role;
mod route_rules;
mod rules;
mod spectral;
mod usual;
mod vocabulary;
mod words;

pub(crate) use ends::find_ends;
pub(crate) use heading::Heading;
pub(crate) use meaning::Meaning;
pub(crate) use reliability::{Exposure, Uptime};
pub use role::ColumnRole;
pub(crate) use role::{Stated, Subject};
pub(crate) use vocabulary::Sense;
pub(crate) use words::without_accents;

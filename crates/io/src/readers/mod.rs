//! A reader for each foreign format but tables.

mod detect;
mod edge_dicts;
mod gml;
mod gnpy;
mod gnpy_services;
mod graph;
mod graphml;
mod lgf;
mod likeness;
mod net2plan;
mod net2plan_routes;
mod node_link;
mod sndlib_native;
mod sndlib_xml;

pub(crate) use gnpy::site_name;
pub(crate) use net2plan_routes::net2plan_circuits;

pub(crate) use detect::{Contents, read_contents};

//! Networks and plans in other programs' formats.

mod dot;
mod geojson;
mod graphml;
mod plan_csv;
mod risks;

pub use dot::network_to_dot;
pub use geojson::network_to_geojson;
pub use graphml::network_to_graphml;
pub use plan_csv::plan_to_csv;

//! Networks and plans in other programs' formats.

mod cells;
mod dot;
mod geojson;
mod graphml;
mod optical_columns;
mod plan_csv;
mod risks;

pub(crate) use cells::{failure_list, only_for_list, risk_list, unguarded};
pub use dot::network_to_dot;
pub use geojson::network_to_geojson;
pub use graphml::network_to_graphml;
pub use plan_csv::plan_to_csv;

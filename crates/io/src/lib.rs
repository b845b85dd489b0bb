//! Reads networks, traffic and plans from files, and writes them.
//!
//! ```
//! use lightpath_io::{ReadOptions, instance_to_json, parse_instance};
//!
//! let file = r#"{"format": "lightpath-instance/1",
//!                "nodes": [{"id": "A"}, {"id": "B"}],
//!                "links": [{"id": "AB", "ends": ["A", "B"]}],
//!                "demands": [{"id": "d1", "from": "A", "to": "B", "count": 2}]}"#;
//! let instance = parse_instance(file.as_bytes(), &ReadOptions::default())?.into_instance();
//! assert_eq!(instance.connection_count(), 2);
//! assert!(instance_to_json(&instance).contains("\"AB\""));
//! # Ok::<(), lightpath_io::ReadError>(())
//! ```

mod assumption;
mod circuit_draft;
mod circuits;
mod columns;
mod costs;
mod diff;
mod draft;
mod error;
mod file;
mod format;
pub mod gnpy;
mod handover;
mod json;
mod json_writer;
pub mod limits;
mod link_marks;
mod lists;
mod load;
mod loaded;
mod names;
mod native;
mod optics;
mod options;
mod place;
mod purpose;
mod read;
mod readers;
mod report;
mod setting;
mod spectrum;
mod table;
mod terms;
mod text;
mod traffic;
mod units;
mod warning;
mod writers;
mod xlsx;
mod xml;

pub use assumption::Assumption;
pub use circuits::InService;
pub use columns::ColumnRole;
pub use costs::Costs;
pub use diff::{Change, ChangeKind, NamedConnection, NamedLightpath, NamedPlan, NamedSegment, PlanDiff};
pub use error::{ReadError, ReadErrorKind, WriteError};
pub use file::write_atomically;
pub use format::Format;
pub use handover::Handover;
pub use loaded::Loaded;
pub use native::{
    instance_to_json, parse_kept_plan, parse_plan, plan_to_json, read_kept_plan, read_plan,
    read_plan_strictly,
};
pub use optics::ModeSet;
pub use options::ReadOptions;
pub use read::{parse_circuits, parse_instance, read_circuits, read_instance};
pub use report::{audit_to_html, plan_to_html, plan_to_html_with};
pub use setting::Setting;
pub use spectrum::ChannelNumbers;
pub use terms::Status;
pub use traffic::Traffic;
pub use warning::{Warning, WarningKind};
pub use writers::{network_to_dot, network_to_geojson, network_to_graphml, plan_to_csv};
pub use xlsx::{WorkbookError, audit_to_xlsx, plan_to_xlsx};

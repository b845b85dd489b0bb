//! Hands a plan to [GNPy](https://gnpy.readthedocs.io), which works out the quality of each signal.
//!
//! A network that is read from GNPy's JSON has a [`Topology`]. With it, [`Requests`] turns each lit segment of a
//! plan into a service request with its route and its slot pinned, and reads a [`Verdict`] on each from the answer.
//!
//! ```no_run
//! use lightpath_io::{ReadOptions, gnpy, read_instance, read_plan};
//! use lightpath_model::Grid;
//!
//! let options = ReadOptions::new().with_bidirectional(true).with_grid(Grid::new(191.3, 50.0));
//! let loaded = read_instance("topology.json", &options.with_demands_file("demands.csv"))?;
//! let plan = read_plan("plan.json", loaded.instance())?;
//! let topology = loaded.gnpy_topology().ok_or("the network is not GNPy's")?;
//!
//! let requests = gnpy::Requests::new(loaded.instance(), &plan, topology, &gnpy::Options::new())?;
//! std::fs::write("requests.json", requests.to_json("Voyager"))?;
//! // gnpy-path-request topology.json requests.json -o answer.json
//! for (request, verdict) in requests.all().iter().zip(requests.read_answer("answer.json")?) {
//!     println!("{}: {}", request.id(), verdict.outcome);
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod answer;
mod circuits;
mod error;
mod options;
mod request;
mod requests;
mod topology;
mod verdict;

pub(crate) use circuits::{circuits_of_answer, is_answer};
pub use error::ExportError;
pub use options::Options;
pub use request::Request;
pub use requests::Requests;
pub use topology::Topology;
pub use verdict::{Outcome, Verdict};

//! The compiled half of the Python package, `lightpath._core`.
//!
//! It turns names into ids and back, and has no algorithm. The package in `python/` has the public signatures and
//! their documentation, and hands its keyword arguments on as one dictionary.

mod analysis;
mod circuits;
mod environments;
mod episode;
mod error;
mod hint;
mod instance;
mod job;
mod keywords;
mod live;
mod names;
mod occupancy;
mod plan;
mod planning;
mod provisioning;
mod reading;
mod records;
mod routing;
mod simulation;
mod strategies;
mod study;
mod workers;

use pyo3::prelude::*;

#[pymodule(name = "_core")]
mod extension {
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        analysis::{availability, double_failures, impact, target_misses},
        circuits::{PyAudit, audit},
        environments::Environments,
        instance::PyInstance,
        live::PyLiveNetwork,
        occupancy::PyOccupancy,
        plan::{PyPlan, diff},
        planning::{choose_sites, integer_program, lower_bound, plan},
        reading::read,
        routing::{disjoint_pair, shortest_routes},
        simulation::{count_replications, load_at, simulate},
        strategies::{PyAdmission, PyFit},
        study::{PyStudy, chart},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pyfunction]
    fn samples() -> Vec<&'static str> {
        lightpath::samples::NAMES.to_vec()
    }

    #[pyfunction]
    fn write(py: Python<'_>, path: std::path::PathBuf, content: &[u8]) -> crate::error::Result<()> {
        Ok(py.detach(|| lightpath::io::write_atomically(path, content))?)
    }
}
